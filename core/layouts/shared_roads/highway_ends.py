"""Carries each highway on from its dead ends, to the terrain's edge or to a junction."""

import numpy as np
import shapely

from ...model.city import Network
from ...model.road_classes import IS_FAST, STEP, RoadClass
from ...records import Array
from ...roads import network as net
from ...roads import passes
from ...roads.routing import router
from .construction import Works

_AT_THE_EDGE = 34.0  # m from the terrain's edge, within which a highway has left it
_TURNS = np.radians([0, 12, -12, 25, -25, 45, -45, 70, -70])  # by which it may bend as it goes on
_RADIUS = 160.0  # m of that bend
_SQUARE = 0.75  # the cosine between it and a road, beyond which the two make no junction
_CLEAR = 22.0  # m from whatever it must not touch
_LONGEST_BRIDGE = 600.0  # m
_STEEPEST = 0.2  # rise over run of the land along it
_IN_TOWN, _BENT = 4.0, 250.0  # the cost of a metre in town, and of a radian, in metres outside


def carried_on(roads: Network, works: Works) -> Network:
    """Returns the roads with no highway that stops on open land in a growable cell.

    What is added is flagged as `local`, and goes again with the highway that it leads on from.
    """
    site, highway = works.site, roads.road_class == RoadClass.HIGHWAY
    if not highway.any():
        return roads
    row, side = np.nonzero((net.degrees(roads)[roads.ends] == 1) & highway[:, None])
    tips, behind = (roads.points[roads.ends[row, each]] for each in (side, 1 - side))
    loose = (site.edge.sample(tips) > _AT_THE_EDGE + roads.width[row] / 2) & works.growable.at(tips)
    loose &= site.locked.sample(tips) > _CLEAR
    aloft = roads.remote[row] | (site.shore.sample(tips) < 0)
    headings, widths = np.angle((tips - behind) @ (1, 1j)), roads.width[row]
    for n in np.flatnonzero(loose):
        tip = tips[n]
        added = _onward(tip, headings[n], roads, works, is_aloft=aloft[n])
        if added is None and aloft[n]:
            continue
        if added is None:
            local = net.select(roads, ~IS_FAST[roads.road_class] & roads.major)
            if not len(local.ends):
                continue
            goal = works.linker.joinable(local)
            added = router(site).connect(tip, goal, RoadClass.ARTERIAL, net.tips(roads))
        else:
            added = net.flagged(added, width=widths[n], local=True)
        roads = passes.planarise(net.merge(roads, added), net.midpoints(added))
    return roads


def _onward(
    tip: Array, heading: float, roads: Network, works: Works, *, is_aloft: bool
) -> Network | None:
    """Returns the cheapest highway that goes on from a dead end, if the land allows any.

    One that ends on a bridge or in a tunnel goes on over any water and any slope.
    """
    site, best, least = works.site, None, np.inf
    along = np.arange(0, np.hypot(*(site.height.high - site.height.low)), STEP)
    tree = shapely.STRtree(shapely.linestrings(net.segments(roads)))
    for turn in _TURNS:
        steps = STEP * np.exp(
            1j * (heading + np.sign(turn) * np.minimum(along / _RADIUS, abs(turn)))
        )
        path = tip + np.append(0, np.cumsum(steps)).view(float).reshape(-1, 2)
        ended = _ended(path[: np.argmax(site.edge.sample(path) < _AT_THE_EDGE / 2)], roads, tree)
        if ended is None or len(ended) < 2:
            continue
        wet, grade = site.shore.sample(ended) < 0, np.abs(np.diff(site.relief.sample(ended))) / STEP
        free = site.to_barrier(ended[1:], crossing=True).min() > _CLEAR
        free = free and (
            is_aloft or (wet.sum() * STEP < _LONGEST_BRIDGE and grade.mean() < _STEEPEST)
        )
        free = free and (site.railway.sample(ended) < _CLEAR).sum() * STEP < 6 * _CLEAR
        rate = 1 + _IN_TOWN * works.towns.built_up.at(ended) + 5 * wet
        if free and (cost := STEP * (rate.sum() + 20 * grade.sum()) + _BENT * abs(turn)) < least:
            best, least = net.from_path(ended, RoadClass.HIGHWAY), cost
    return best


def _ended(path: Array, roads: Network, tree: shapely.STRtree) -> Array | None:
    """Returns a path up to the first major road that it meets, or None if it cannot end there."""
    steps = shapely.linestrings(np.stack([path[1:-1], path[2:]], axis=1))
    step, row = tree.query(steps, "dwithin", _CLEAR / 2)
    step, row = step[roads.major[row] & (step > 0)], row[roads.major[row] & (step > 0)]
    if not len(step):
        return path
    near = (step <= step.min() + 2) & shapely.intersects(steps[step], tree.geometries[row])
    if not near.any() or IS_FAST[roads.road_class[row[step <= step.min() + 4]]].any():
        return None
    step, row = step[near][0], row[near][0]
    ahead, across = path[step + 2] - path[step + 1], net.vectors(roads)[row]
    joinable = not (roads.remote[row] or roads.locked[row] or roads.traits["ring"][row])
    if not joinable or abs(ahead @ across) > _SQUARE * STEP * np.hypot(*across):
        return None
    ends = net.segments(roads)[row]
    landing = ends[np.linalg.norm(ends - path[step + 1], axis=1).argmin()]
    return net.resample(np.vstack([path[: max(step - 1, 1)], landing]), STEP)
