"""The land that highways, railways, canals and walls take, and the roads that they cut."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet

from ..blocks.outlines import SHORE_GAP, VERGE
from ..geometry.proximity import Proximity, any_within
from ..incremental.courses import CANAL, WALL, Column
from ..model.city import Network
from ..model.railway_standards import CORRIDOR
from ..model.road_classes import IS_FAST, STEP, RoadClass
from ..model.sites import WALL_CORRIDOR
from ..records import Array, Table, concatenate
from ..roads import network as net
from ..roads import passes, rail_crossings, reachability
from ..site import canals
from ..site.survey import Site

# The cosine between a barrier and a street or a major road, from which that does not cross it.
_ALONG = (0.85, 0.97)
_BESIDE = 0.7  # the cosine to a barrier, under which its edge is turning round its end
_PAVED = 3.0  # m by which a road's pavement may lie within that edge
_LEADING_ON = 35.0  # m from a highway's end, within which a major road may be its way on
_SCRAP = 30.0  # m; less road than this is not worth a crossing, once a barrier has cut it off
_REACH = 30.0  # m from a barrier's edge; more than half of any generated road's corridor
_BANK = 0.25  # fine cells by which a canal's water may lie beyond its width


@dataclass(frozen=True)
class Barriers(Table):
    """Short strips of land on which no lot may lie, and which few roads cross."""

    axes: Array  # (strips, 2, 2)
    reach: Array  # m from each axis to the nearest lot

    @property
    def middles(self) -> Array:
        """The middle of each strip, as (strips, 2)."""
        return np.asarray(self.axes.mean(axis=1))

    def land(self, margin: float = 0.0) -> shapely.Geometry:
        """Returns the land that they take, with a margin in metres."""
        lines = shapely.linestrings(self.axes)
        return shapely.union_all(shapely.buffer(lines, self.reach + margin, quad_segs=3))


def of_roads(roads: Network) -> Barriers:
    """Returns the highways and the ramps among some roads, with their verges."""
    fast = net.select(roads, IS_FAST[roads.road_class])
    return Barriers(net.segments(fast), net.corridors(fast) + VERGE)


def of_courses(courses: Array, site: Site, track: Network) -> Barriers:
    """Returns the canals and the walls among some courses, and what is in the open of a track."""
    walls, dug = (courses[courses[:, Column.KIND] == kind] for kind in (WALL, CANAL))
    cell, rails = site.shore.cell, net.segments(rail_crossings.in_the_open(track))
    banks = canals.half_widths(dug[:, Column.KEY], cell) + _BANK * cell + SHORE_GAP
    return concatenate(
        [
            Barriers(walls[:, :4].reshape(-1, 2, 2), np.full(len(walls), WALL_CORRIDOR)),
            Barriers(dug[:, :4].reshape(-1, 2, 2), banks),
            Barriers(rails, np.full(len(rails), CORRIDOR)),
        ]
    )


def _cosines(barriers: Barriers, rows: Array, vectors: Array) -> Array:
    """Returns how nearly (n, 2) vectors run along some strips, from 0 for across to 1."""
    axes = (barriers.axes[:, 1] - barriers.axes[:, 0])[rows]
    lengths = np.linalg.norm(vectors, axis=1) * np.linalg.norm(axes, axis=1)
    return np.asarray(np.abs((vectors * axes).sum(axis=1)) / lengths)


def _met(roads: Network, barriers: Barriers) -> tuple[Array, Array]:
    """Returns which segments lie on the land of some barriers, and which of all run across them."""
    near = Proximity(barriers.axes, barriers.reach, _REACH)
    gap, row = near.gaps(net.midpoints(roads))
    gap = np.minimum(gap, near.gaps(roads.points)[0][roads.ends].min(axis=1))
    across = _cosines(barriers, row, net.vectors(roads)) < np.choose(roads.major, _ALONG)
    return (row >= 0) & (gap < net.corridors(roads) - _PAVED), across


def cut_by(roads: Network, barriers: Barriers, site: Site) -> Network:
    """Returns the roads without the generated ones that are in the way of some new barriers.

    A major road that goes right across stays. So does a street that others depend on, which
    becomes a distributor, since only those have bridges. A road that ran along a barrier is led
    along its edge instead, if it is a major one or others depend on it.
    """
    if not len(barriers.reach):
        return roads
    met, across = _met(roads, barriers)
    met &= ~(roads.drawn | roads.locked | IS_FAST[roads.road_class])
    local = roads.road_class != RoadClass.HIGHWAY  # which joins nothing that it only crosses
    ends = net.tips(net.select(roads, ~local))
    met &= ~(roads.major & any_within(ends, net.midpoints(roads), _LEADING_ON))
    clear, usable = local & ~met, local & (~met | (across & ~roads.traits["turning"]))
    through = clear | (usable & roads.major)
    lasting = _without_scraps(roads, through, met) & clear
    stays = passes.untrimmed(roads, lasting, through)
    stays = passes.connecting(roads, stays, usable)
    roads = reachability.reclassed(roads, stays & met & ~roads.major, RoadClass.DISTRIBUTOR)
    return _with_bypasses(roads, stays | ~local, barriers, site)


def _with_bypasses(roads: Network, stays: Array, barriers: Barriers, site: Site) -> Network:
    """Returns the segments that stay, with roads beside some barriers for those that do not."""
    count, local = len(roads.points), stays & (roads.road_class != RoadClass.HIGHWAY)
    group, piece = (net.components(count, roads.ends[own]) for own in (~stays, local))
    cuts, joined = (
        np.intersect1d(roads.ends[local], roads.ends[~stays]),
        DisjointSet(piece.tolist()),
    )
    found, on_major = (
        net.select(roads, stays),
        np.isin(np.arange(count), roads.ends[local & roads.major]),
    )
    for number in np.unique(group[cuts]):
        gone = np.flatnonzero(~stays & (group[roads.ends[:, 0]] == number))
        lead = gone[np.argsort(roads.width[gone])[len(gone) // 2]]
        kind = net.traits(RoadClass(roads.road_class[lead]), width=roads.width[lead])
        edges = barriers.land(net.corridors(roads)[gone].max() - _PAVED / 2).boundary
        own = cuts[group[cuts] == number]
        for one, other, path in _arcs(shapely.get_parts(edges), roads.points[own], barriers):
            is_needed = not joined.connected(piece[own[one]], piece[own[other]])
            is_major = roads.major[lead] and on_major[own].sum() > 1
            if (is_needed or is_major) and _is_open(path, site):
                joined.merge(piece[own[one]], piece[own[other]])
                bypass = net.from_lines(np.array([shapely.LineString(path)]), kind)
                found = passes.planarise(net.merge(found, bypass), path)
    return found


def _arcs(edges: Array, ends: Array, barriers: Barriers) -> Iterator[tuple[int, int, Array]]:
    """Yields the rows of neighbours among (n, 2) `ends`, and the path along an edge between them.

    No path goes round the end of a barrier, since the rest of that lies there.
    """
    points, near = shapely.points(ends), Proximity(barriers.axes, barriers.reach, _REACH)
    nearest = shapely.distance(edges[:, None], points).argmin(axis=0)
    for number in np.unique(nearest):
        edge, rows = edges[number], np.flatnonzero(nearest == number)
        along = shapely.line_locate_point(edge, points[rows])
        rows, along = rows[np.argsort(along)], np.sort(along)
        lengths = (np.roll(along, -1) - along) % edge.length
        for one, other, start, length in zip(rows, np.roll(rows, -1), along, lengths, strict=True):
            if length > STEP:
                steps = np.linspace(0, length, int(length / STEP) + 2)
                arc = shapely.line_interpolate_point(edge, (start + steps) % edge.length)
                arc = shapely.get_coordinates(arc)
                if _cosines(barriers, near.gaps(arc[1:])[1], np.diff(arc, axis=0)).min() > _BESIDE:
                    yield (
                        one,
                        other,
                        net.resample(np.vstack([ends[one], arc[1:-1], ends[other]]), STEP),
                    )


def _is_open(path: Array, site: Site) -> bool:
    """Returns whether (n, 2) points keep off water, parks, railways, locks and kept-out land."""
    return bool(np.minimum(site.to_water_or_edge(path), site.to_barrier(path)).min() > 0)


def clear_of(roads: Network, barriers: Barriers) -> Network:
    """Returns the roads without the generated streets on some barriers, which none may cross."""
    if not len(barriers.reach):
        return roads
    met = _met(roads, barriers)[0] & ~(roads.major | roads.locked)
    return net.select(roads, _without_scraps(roads, ~met, met))


def _without_scraps(roads: Network, present: Array, cut: Array) -> Array:
    """Returns the `present` segments, but for the short pieces that the `cut` ones alone join."""
    part = net.components(len(roads.points), roads.ends[present])
    worth = (net.lengths(roads) + _SCRAP * (roads.drawn | roads.locked)) * present
    scrap = np.bincount(part[roads.ends[:, 0]], worth, len(part)) < _SCRAP
    scrap &= np.bincount(part[roads.ends[cut]].ravel(), minlength=len(part)) > 0
    return np.asarray(present & ~scrap[part[roads.ends[:, 0]]])
