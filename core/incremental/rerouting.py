"""The least change to a city's roads with which they meet a moved site or a moved curve."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..geometry import shapes
from ..geometry.proximity import Proximity, any_within
from ..model.city import Fabric, Network
from ..model.road_classes import IS_FAST, STEP, RoadClass
from ..model.sites import Sites
from ..records import Array
from ..roads import network as net
from ..roads import passes
from ..site.survey import Site
from ..sites import placing, precincts
from . import retention
from .locks import JOINABLE_BEYOND

_ALONGSIDE = 17.0  # m between two roads, under which a parallel one leaves no room for a lot
_SAME_LINE = 0.45  # m
_PARALLEL = 0.8  # the cosine between them, from which they count as parallel
_NEAR = 45.0  # m from a change, within which roads are trimmed or led on
_LONGEST_LINK = 90.0  # m of straight street, to a piece that a move has cut off
_ROOM, _STEEPEST = 5.0, 0.17  # m from water or a barrier, and rise over run, for such a street
_STUB = 22.0  # m; a shorter dead end serves nothing
# The land ahead of a dead end at the origin, which heads along the real axis; in metres.
_FAN = np.array([3, 26 - 18j, 34, 26 + 18j])
_FRONTING = 1.0  # m beyond a pavement, within which a lot depends on its road


@dataclass(frozen=True)
class Rerouted:
    """The roads after a move, and the land on which lots must be laid again for them."""

    network: Network  # flagged as locked where the move leaves the heights alone
    planned: Network
    land: shapely.Geometry


def around(
    fabric: Fabric, drawn: Network, sites: Sites, site: Site, *, sites_went: bool
) -> Rerouted | None:
    """Returns a fabric's roads with the `drawn` ones as they are now, clear of the new `sites`.

    It returns None unless something has moved, or a curve has taken a generated road's place. So
    it does if the move leaves the roads in pieces, which the layout must answer.
    """
    old = fabric.network
    drawn = net.select(drawn, site.locked.sample(net.midpoints(drawn)) > JOINABLE_BEYOND + STEP)
    tracing, traced = _along(drawn, old), _along(old, drawn)
    came = ~tracing | retention.apart(drawn, old)
    went = old.drawn & ~old.locked & (~traced | retention.apart(old, drawn))
    adopted = ~old.drawn & ~old.locked & traced
    is_traced = adopted.any() and tracing.all()
    is_move = sites_went or (came.any() and went.any()) or is_traced
    new, enclosed = net.select(drawn, came), placing.enclosures(sites)
    changes = np.concatenate([net.midpoints(new), net.midpoints(old)[went], sites.front])
    if not is_move:
        return None
    # The streets that led round a site stay as ordinary ones, since lots front them.
    round_sites = went & _are_of_sites(old, fabric.sites.only(fabric.sites.placed))
    anew = np.concatenate([changes, net.midpoints(old)[adopted]])
    drawn = net.select(drawn, any_within(anew, net.midpoints(drawn), 2 * STEP))
    gone = (went & ~round_sites) | (~old.locked & _along(old, drawn))
    rest = net.select(net.flagged(old, drawn=old.drawn & ~round_sites), ~gone)
    roads = passes.planarise(net.merge(_dated(drawn, old), rest), anew)
    roads = _tidied(_out_of_the_way(roads, new, enclosed), net.tips(old), changes, site)
    if (joined := _in_one_piece(roads, site, enclosed)) is None:
        return None
    roads = joined
    differing = net.appended(
        net.select(roads, retention.apart(roads, old)), net.select(old, retention.apart(old, roads))
    )
    axes, places = shapely.linestrings(net.segments(differing)), net.midpoints(differing)
    planned = net.select(fabric.planned, ~_along(fabric.planned, old))
    planned = net.select(planned, ~any_within(changes, net.midpoints(planned), _NEAR))
    held = roads.locked | ~any_within(places, net.midpoints(roads), 2 * STEP)
    return Rerouted(
        net.flagged(roads, kept=True, locked=held),
        planned,
        shapely.union_all(shapely.buffer(axes, net.corridors(differing) + _FRONTING, quad_segs=2)),
    )


def _along(roads: Network, others: Network) -> Array:
    """Returns which segments lie on other roads from end to end, whatever their class and width."""
    if not len(others.ends):
        return np.zeros(len(roads.ends), bool)
    near = Proximity(net.segments(others), 0.0, _SAME_LINE)
    ends = (near.gaps(roads.points)[1] >= 0)[roads.ends].all(axis=1)
    return np.asarray(ends & (near.gaps(net.midpoints(roads))[1] >= 0))


def _are_of_sites(roads: Network, sites: Sites) -> Array:
    """Returns which segments lie where the street round a site, or the one to its front, would."""
    if not len(sites.id):
        return np.zeros(len(roads.ends), bool)
    ways = shapely.linestrings(placing.approaches(sites)[:, [0, -1]])
    own = shapely.union_all([placing.enclosures(sites).boundary, *ways]).buffer(1.0)
    return np.asarray(shapes.within(own, net.midpoints(roads)) & (roads.width == precincts.WIDTH))


def _dated(drawn: Network, old: Network) -> Network:
    """Returns the drawn roads with the age of whichever old road lay in their place."""
    row = Proximity(net.segments(old), 0.0, _SAME_LINE).gaps(net.midpoints(drawn))[1]
    return net.flagged(drawn, built=np.append(old.traits["built"], 0)[row])


def _out_of_the_way(roads: Network, new: Network, enclosed: shapely.Geometry) -> Network:
    """Returns the roads without the generated ones inside a site, or alongside a new road.

    One that others depend on stays, unless it is inside a site.
    """
    middles, movable = net.midpoints(roads), ~(roads.drawn | roads.locked)
    inside = movable & shapes.within(enclosed, middles)
    crowded = np.zeros(len(inside), bool)
    if len(new.ends):
        row = Proximity(net.segments(new), 0.0, _ALONGSIDE).gaps(middles)[1]
        ahead = np.abs((net.vectors(roads) * net.vectors(new)[row]).sum(axis=1))
        crowded = (row >= 0) & (ahead > _PARALLEL * net.lengths(roads) * net.lengths(new)[row])
    crowded &= movable & ~roads.traits["ring"] & (roads.road_class != RoadClass.HIGHWAY)
    if not (inside | crowded).any():
        return roads
    return net.select(roads, passes.connecting(roads, ~(inside | crowded), ~inside))


def _tidied(roads: Network, old_tips: Array, changes: Array, site: Site) -> Network:
    """Leads the dead ends that a move has made on to the next road, or drops the short ones."""

    def loose(network: Network) -> Array:
        tips = (net.degrees(network) == 1) & any_within(changes, network.points, _NEAR)
        return np.asarray(tips & ~any_within(old_tips, network.points, 1.0))

    chains = net.chains(roads)
    short = loose(roads)[chains.end_nodes()].any(axis=1)
    short &= chains.total(net.lengths(roads)) < _STUB
    roads = net.select(roads, ~chains.spread(short) | roads.drawn | roads.locked)
    for row, side in np.argwhere(loose(before := roads)[roads.ends] & ~roads.drawn[:, None]):
        tip, behind = before.points[before.ends[row, [side, 1 - side]]]
        way = (tip - behind) / np.linalg.norm(tip - behind)
        near = net.select(roads, any_within(tip[None], net.midpoints(roads), _NEAR + STEP))
        lines = shapely.multilinestrings(shapely.linestrings(net.segments(near)))
        met = shapely.get_coordinates(shapely.LineString([tip + way, tip + _NEAR * way]) & lines)
        if not len(met):  # a road that it would just miss serves too
            fan = complex(*tip) + complex(*way) * _FAN
            ahead = shapely.Polygon(np.column_stack([fan.real, fan.imag]))
            met = shapely.get_coordinates(ahead & lines)
        if len(met):
            end = met[np.linalg.norm(met - tip, axis=1).argmin()]
            path = net.resample(np.array([tip, end]), STEP)
            if _is_clear(path, site, shapely.Polygon()):
                link = net.from_segments(np.stack([path[:-1], path[1:]], 1), before.traits[[row]])
                roads = passes.planarise(net.merge(roads, link), path)
    return roads


def _in_one_piece(roads: Network, site: Site, enclosed: shapely.Geometry) -> Network | None:
    """Returns the roads with a short street to each piece that is cut off, or None if none fits."""
    while (part := net.components(len(roads.points), roads.ends)).max():
        smallest, usable = part == np.bincount(part).argmin(), np.ones(len(part), bool)
        usable[roads.ends[IS_FAST[roads.road_class] | roads.remote | roads.traits["turning"]]] = (
            False
        )
        starts, others = roads.points[smallest & usable], roads.points[~smallest & usable]
        if not (len(starts) and len(others)):
            return None
        away, nearest = KDTree(others).query(starts)
        is_tip = (net.degrees(roads) == 1)[smallest & usable]
        order = np.argsort(away * np.where(is_tip, 0.6, 1))
        paths = (
            net.resample(np.array([starts[row], others[nearest[row]]]), STEP)
            for row in order[away[order] < _LONGEST_LINK]
        )
        if (
            path := next((each for each in paths if _is_clear(each, site, enclosed)), None)
        ) is None:
            return None
        roads = passes.planarise(net.merge(roads, net.from_path(path, RoadClass.STREET)), path)
    return roads


def _is_clear(path: Array, site: Site, enclosed: shapely.Geometry) -> bool:
    """Returns whether a street may run along (n, 2) points, between two roads."""
    rise = np.abs(np.diff(site.relief.sample(path))) / np.linalg.norm(path[1] - path[0])
    free = np.minimum(site.to_water_or_edge(path), site.to_barrier(path))[1:-1] > _ROOM
    return bool(
        free.all() and rise.max() < _STEEPEST and not shapes.within(enclosed, path[1:-1]).any()
    )
