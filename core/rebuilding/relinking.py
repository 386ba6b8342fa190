"""The short streets that mend a network after a move, so that all of it can be reached again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..geometry.proximity import any_within
from ..layouts.shared_roads.linking import MOST_LINKS, Linker
from ..model.city import Network
from ..model.road_classes import IS_FAST, STEP, RoadClass
from ..records import Array, concatenate
from ..roads import network as net
from ..roads import passes
from ..roads.routing import router
from ..site.survey import Site
from . import barriers
from .barriers import Barriers

NEAR = 45.0  # m from a change, within which a dead end is dropped or led on
_LED_WITHIN = 32.0  # m from a change, which a street that is led on never leaves
_FURTHEST = 80.0  # m that it is led, which takes it across the land of a former highway
_LONGEST_LINK = 90.0  # m of straight street, to a piece that a move has cut off
_ROOM, _STEEPEST = 5.0, 0.17  # m from water or a barrier, and rise over run, for such a street
_HALF_A_STREET = 3.0  # m
_STUB = 22.0  # m; a shorter dead end serves nothing
# The land ahead of a dead end at the origin, which heads along the real axis; in metres.
_FAN = np.array([3, 26 - 18j, 34, 26 + 18j])
_FROM_A_TIP = 0.6  # the share of its length that a link counts for, if it starts at a dead end
_ENTERED = 5.5  # m from a kerb, within which a site has that road's access


@dataclass(frozen=True)
class Surroundings:
    """Where a move has happened, and what a new street must keep off there."""

    site: Site
    changes: Array  # (n, 2) points along all that it has left and covered
    taken: shapely.Geometry  # the land of sites, highways, ramps and walls

    @classmethod
    def of(
        cls, site: Site, changes: Array, roads: Network, grounds: Array, new: Barriers
    ) -> "Surroundings":
        """Gathers what is near some changes, given the sites' polygons and the `new` barriers."""
        near = net.select(roads, any_within(changes, net.midpoints(roads), 2 * _LONGEST_LINK))
        strips = concatenate([barriers.of_roads(near), new]).land(-_HALF_A_STREET)
        taken = shapely.union_all([*shapely.buffer(grounds, _HALF_A_STREET), strips])
        shapely.prepare(taken)
        return cls(site, changes, taken)

    def allows(self, path: Array) -> bool:
        """Returns whether a street may run along (n, 2) points, between two roads."""
        site, step = self.site, np.linalg.norm(path[1] - path[0])
        rise = np.abs(np.diff(site.relief.sample(path))) / step
        free = np.minimum(site.to_water_or_edge(path), site.to_barrier(path))[1:-1] > _ROOM
        clear = not self.taken.intersects(shapely.LineString(path))
        return bool(free.all() and rise.max() < _STEEPEST and clear)


def tidied(roads: Network, settled: Array, around: Surroundings) -> Network:
    """Leads the dead ends near a move on to the next road, or drops the short ones.

    Those at the `settled` (n, 2) points stay as they are.
    """

    def loose(network: Network) -> Array:
        tips = (net.degrees(network) == 1) & any_within(around.changes, network.points, NEAR)
        return np.asarray(tips & ~any_within(settled, network.points, 1.0))

    chains = net.chains(roads)
    short = loose(roads)[chains.end_nodes()].any(axis=1)
    short &= chains.total(net.lengths(roads)) < _STUB
    held = roads.drawn | roads.locked | IS_FAST[roads.road_class]
    before = roads = net.select(roads, ~chains.spread(short) | held)
    leading = ~(roads.drawn | IS_FAST[roads.road_class] | roads.traits["turning"])
    for row, side in np.argwhere(loose(roads)[roads.ends] & leading[:, None]):
        tip, behind = before.points[before.ends[row, [side, 1 - side]]]
        if not any_within(net.tips(roads), tip[None], 0.1)[0]:  # another was led to it
            continue
        for path in _ways_on(tip, (tip - behind) / np.linalg.norm(tip - behind), roads):
            if around.allows(path) and any_within(around.changes, path, _LED_WITHIN).all():
                link = net.from_segments(np.stack([path[:-1], path[1:]], 1), before.traits[[row]])
                roads = passes.planarise(net.merge(roads, net.flagged(link, locked=False)), path)
                break
    return roads


def _ways_on(tip: Array, way: Array, roads: Network) -> Iterator[Array]:
    """Yields paths from a dead end: to the road straight ahead, and to one that it just misses."""
    near = net.select(roads, any_within(tip[None], net.midpoints(roads), _FURTHEST + STEP))
    lines = shapely.multilinestrings(shapely.linestrings(net.segments(near)))
    fan = complex(*tip) + complex(*way) * _FAN
    ray = shapely.LineString([tip + way, tip + _FURTHEST * way])
    for ahead in (ray, shapely.Polygon(np.column_stack([fan.real, fan.imag]))):
        if len(met := shapely.get_coordinates(ahead & lines)):
            end = met[np.linalg.norm(met - tip, axis=1).argmin()]
            yield net.resample(np.array([tip, end]), STEP)


def _joinable(roads: Network) -> Array:
    """Returns which nodes a new street may start from."""
    barred = IS_FAST[roads.road_class] | roads.remote | roads.traits["turning"]
    barred |= roads.traits["bridge"] | roads.traits["tunnel"]
    return np.bincount(roads.ends[barred].ravel(), minlength=len(roads.points)) == 0


def in_one_piece(roads: Network, around: Surroundings, linker: Linker) -> Network:
    """Returns the roads with a link to each piece that is cut off.

    That is a short street near the move, or where none fits, the cheapest road over the land.
    """
    for _ in range(MOST_LINKS):
        if not (part := net.components(len(roads.points), roads.ends)).max():
            break
        smallest = part == np.bincount(part).argmin()
        path = next(filter(around.allows, _straight_links(roads, smallest, around)), None)
        if path is None:
            own = smallest[roads.ends].all(axis=1)
            one, others = (linker.joinable(net.select(roads, side)) for side in (own, ~own))
            link = router(around.site).connect(one, others, RoadClass.DISTRIBUTOR, net.tips(roads))
        else:
            link = net.from_path(path, RoadClass.STREET)
        roads = passes.planarise(net.merge(roads, link), net.midpoints(link))
    return roads


def _straight_links(roads: Network, piece: Array, around: Surroundings) -> Iterator[Array]:
    """Yields paths from the nodes of a piece to the other roads, the least harmful first."""
    usable = _joinable(roads)
    starts, others = roads.points[piece & usable], roads.points[~piece & usable]
    if not (len(starts) and len(others)):
        return
    away, nearest = KDTree(others).query(starts)
    cost = away * np.where((net.degrees(roads) == 1)[piece & usable], _FROM_A_TIP, 1)
    astray = KDTree(around.changes).query(np.stack([starts, others[nearest]]))[0].max(axis=0)
    order = np.argsort(cost + _LONGEST_LINK * np.maximum(astray / _LED_WITHIN - 1, 0))
    for row in order[away[order] < _LONGEST_LINK]:
        yield net.resample(np.array([starts[row], others[nearest[row]]]), STEP)


def drives(roads: Network, grounds: Array, around: Surroundings) -> Network:
    """Returns a street to each site that has lost its road, given their land as polygons."""
    local, found = net.select(roads, ~IS_FAST[roads.road_class]), [net.EMPTY]
    lines, starts = shapely.linestrings(net.segments(local)), roads.points[_joinable(roads)]
    for plot in grounds[shapely.dwithin(shapely.multipoints(around.changes), grounds, NEAR)]:
        if shapely.dwithin(plot, lines, local.width / 2 + _ENTERED).any():
            continue
        near = shapely.points(starts[shapely.dwithin(plot, shapely.points(starts), _LONGEST_LINK)])
        ways = shapely.shortest_line(near[np.argsort(shapely.distance(plot, near))], plot)
        ends = shapely.line_interpolate_point(ways, -_ENTERED - 1)
        for start, end in zip(shapely.get_point(ways, 0), ends, strict=True):
            path = net.resample(shapely.get_coordinates([start, end]), STEP)
            if start.distance(end) > 1 and around.allows(path):
                found.append(net.from_path(path, RoadClass.STREET))
                break
    return net.merge(*found)
