"""Brings a moved highway's ramps along, and the stretch by which the city carries it on."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ..geometry.proximity import any_within
from ..incremental import retention
from ..layouts.shared_roads import highway_ends, interchanges
from ..layouts.shared_roads.construction import Works
from ..model.city import Network
from ..model.road_classes import IS_FAST, STEP, RoadClass
from ..records import Array
from ..roads import crossings, passes
from ..roads import network as net
from ..roads.routing import router
from ..site.survey import Site

_TIGHTEST = 130.0  # m; the radius of the bend by which a moved end rejoins its old way
_FURTHEST = 500.0  # m that an end may move, and still be led back
_SAME_END = 0.5  # m
_AT_THE_EDGE = 45.0  # m from the terrain's edge, within which a highway of any width has left it
_CLEAR = 22.0  # m from that bend to whatever it must not touch
_BY_A_RAMP = 20.0  # m from a ramp, within which a change to a highway unsettles it
_TO_ITS_CROSSING = 65.0  # m from the foot of a ramp
_ELSEWHERE = 400.0  # m from a ramp that is lost, within which another crossing may take its place


def carried_on(roads: Network, old: Network, works: Works) -> Network:
    """Returns the roads with each highway led on from an end that the `old` ones lack.

    It goes on as it did: back to its former way or road if it can, and from a dead end nowhere.
    """
    before, now, site = _drawn_ends(old), _drawn_ends(roads), works.site
    came, went = now[~any_within(before, now, 1.0)], before[~any_within(now, before, 1.0)]
    if not len(went):
        return roads
    roads = _rejoined(roads, came, went, works)
    came = came[any_within(net.tips(roads), came, _SAME_END)]
    former = went[KDTree(went).query(came)[1]]
    stopped = any_within(net.tips(old), former, _SAME_END)
    stopped &= site.edge.sample(former) > _AT_THE_EDGE
    for end, was in zip(came[~stopped], former[~stopped], strict=True):
        there = (np.linalg.norm(net.segments(roads) - was, axis=2) < _SAME_END).any(axis=1)
        there &= ~IS_FAST[roads.road_class]
        if there.any() and site.edge.sample(end[None])[0] > _AT_THE_EDGE:
            goal = net.select(roads, there)
            link = router(site).connect(end, goal, RoadClass.ARTERIAL, net.tips(roads))
            roads = passes.planarise(net.merge(roads, link), net.midpoints(link))
    loose = site.height.like(site.height.marked(came[~stopped]))
    return _with(roads, highway_ends.carried_on(_major(roads), replace(works, growable=loose)))


def _rejoined(roads: Network, came: Array, went: Array, works: Works) -> Network:
    """Returns the roads with what led on from the ends that `went` joined to those that `came`.

    As much of it goes as the bend needs, or all of it if none fits.
    """
    rows = np.flatnonzero((roads.road_class == RoadClass.HIGHWAY) & roads.local & ~roads.locked)
    sequels, stays, bends = net.select(roads, rows), np.ones(len(roads.ends), bool), []
    for nodes in net.chains(sequels).paths() if len(rows) else ():
        ends = sequels.points[nodes[[0, -1]]]
        away = KDTree(went).query(ends)[0]
        if away.min() < _FURTHEST and not any_within(_drawn_ends(roads), ends, _SAME_END).any():
            path = nodes[::-1] if away[1] < away[0] else nodes
            bend, joined = _bend(roads, came, sequels.points[path], works)
            stays[rows[np.isin(sequels.ends, path[:joined]).any(axis=1)]] = False
            bends.append(bend)
    roads = net.select(roads, stays)
    for bend in bends:
        roads = passes.planarise(net.merge(roads, bend), net.midpoints(bend))
    return roads


def _drawn_ends(roads: Network) -> Array:
    return net.tips(net.select(roads, roads.drawn & (roads.road_class == RoadClass.HIGHWAY)))


def _bend(roads: Network, ends: Array, way: Array, works: Works) -> tuple[Network, int]:
    """Returns a highway from the nearest of some dead ends to a path, and the row that it joins.

    If no bend fits, it returns no road and the length of the path.
    """
    ends = ends[any_within(net.tips(roads), ends, _SAME_END) & any_within(way[:1], ends, _FURTHEST)]
    if not len(ends):
        return net.EMPTY, len(way)
    tip, site = ends[np.linalg.norm(ends - way[0], axis=1).argmin()], works.site
    row = np.flatnonzero((net.segments(roads) == tip).all(axis=2).any(axis=1))[0]
    ahead, share = tip - net.midpoints(roads)[row], np.linspace(0, 1, 50)[:, None]
    for joined, (end, onward) in enumerate(zip(way, np.diff(way, axis=0), strict=False)):
        pull = np.linalg.norm(end - tip) / 3
        leaving, arriving = (pull * each / np.linalg.norm(each) for each in (ahead, onward))
        controls = zip((1, 3, 3, 1), (tip, tip + leaving, end - arriving, end), strict=True)
        curve = sum(w * share**n * (1 - share) ** (3 - n) * p for n, (w, p) in enumerate(controls))
        path = net.resample(np.asarray(curve), STEP)
        path[[0, -1]] = tip, end
        steps = np.vstack([ahead, np.diff(path, axis=0), onward]) @ (1, 1j)
        if pull > STEP and np.abs(np.angle(steps[1:] / steps[:-1])).max() < STEP / _TIGHTEST:
            if site.to_barrier(path[1:], crossing=True).min() < _CLEAR:
                continue
            bend = net.from_path(path, RoadClass.HIGHWAY)
            return net.flagged(bend, width=roads.width[row], local=True), joined
    return net.EMPTY, len(way)


def without_unsettled_ramps(roads: Network, changed: Array) -> Network:
    """Drops each generated ramp that lies by, or whose crossing is among, some (n, 2) points.

    Those are where a highway has come or gone.
    """
    ramp = np.flatnonzero((roads.road_class == RoadClass.RAMP) & ~(roads.drawn | roads.locked))
    if not (len(ramp) and len(changed)):
        return roads
    own, nodes = net.part(roads, ramp)
    chains = net.chains(own, cut=net.degrees(roads)[nodes] > 2)
    reach = any_within(changed, own.points, _BY_A_RAMP)
    reach |= any_within(changed, own.points, _TO_ITS_CROSSING) & _on_slow_roads(roads)[nodes]
    unsettled = chains.spread(chains.total(reach[own.ends].any(axis=1)) > 0)
    return net.select(roads, np.delete(np.arange(len(roads.ends)), ramp[unsettled]))


def with_ramps(roads: Network, old: Network, came: Network, site: Site) -> Network:
    """Returns the roads with ramps at the crossing that is nearest to each `old` one that is lost.

    If a road must then still cross on the level, any crossing near the highways that `came` may
    get them.
    """
    roads = passes.drop_loose_ramps(roads)
    lost = (old.road_class == RoadClass.RAMP) & ~old.drawn & retention.apart(old, roads)
    places = _crossings(roads)
    if not len(places):
        return roads
    if lost.any():
        nodes = np.unique(old.ends[lost])
        feet = nodes[_on_slow_roads(old)[nodes]]
        away, row = KDTree(places).query(old.points[feet if len(feet) else nodes])
        roads = _with_ramps_at(roads, places[row[away < _ELSEWHERE]], site)
    if len(crossings.separate(roads).nodes) < len(places):
        places = places[any_within(came.points, places, _ELSEWHERE)]
        roads = _with_ramps_at(roads, places, site)
    return roads


def _with_ramps_at(roads: Network, places: Array, site: Site) -> Network:
    """Returns the roads with the ramps that fit at the crossings at some (n, 2) points."""
    major = _major(roads)
    # A crossing that has kept only some of its ramps must not count as served.
    partial = any_within(places, net.midpoints(major), 2 * _TO_ITS_CROSSING)
    wanted = site.height.like(site.height.marked(places))
    return _with(roads, interchanges.add(net.flagged(major, kept=~partial), site, wanted))


def _on_slow_roads(roads: Network) -> Array:
    """Returns which nodes belong to a road that is neither a highway nor a ramp."""
    slow = roads.ends[~IS_FAST[roads.road_class]]
    return np.bincount(slow.ravel(), minlength=len(roads.points)) > 0


def _crossings(roads: Network) -> Array:
    """Returns the (n, 2) points at which another road, but for a ramp, crosses a highway."""
    own, other = (
        np.bincount(roads.ends[kind].ravel(), minlength=len(roads.points))
        for kind in (roads.road_class == RoadClass.HIGHWAY, roads.road_class != RoadClass.RAMP)
    )
    return np.asarray(roads.points[(own >= 2) & (other >= 4)])


def _major(roads: Network) -> Network:
    return net.select(roads, roads.major)


def _with(roads: Network, major: Network) -> Network:
    """Returns the streets of some roads among other major ones, with junctions where they meet."""
    new = net.midpoints(major)[retention.apart(major, _major(roads))]
    return passes.planarise(net.merge(major, net.select(roads, ~roads.major)), new)
