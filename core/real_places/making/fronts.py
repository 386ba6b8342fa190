"""Finds the side of each building that faces its street, and the quad under its main roof."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry import shapes
from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...geometry.proximity import Proximity
from ...model.city import Network
from ...model.road_classes import IS_FAST, RoadClass
from ...records import Array, Table
from ...roads import network as net

_REACH = 90.0  # m, within which a street can be a building's own
_SHARED = 0.5  # m from a wall, within which a neighbour makes it a party wall
_DEEPEST_FRONT = 25.0  # m of front garden
_A_PATH = 6.0  # m by which a walk counts as further off than a street
_SQUARE_ENOUGH = 0.55  # the greatest cosine at a corner of a quad that takes a plain roof
_SLIGHT = 0.25  # m from such a quad, within which a wall may stray
_STRETCHES = (1.3, 1.7, 2.3, 3.2, 4.5)  # by which a square within an outline is drawn out


@dataclass(frozen=True)
class Fronts(Table):
    """How each building stands to its street."""

    front: Array  # these two are as in Buildings
    inward: Array
    setback: Array  # m
    length: Array  # m, of its front wall
    street: Array  # the row of a segment, or -1
    attached: Array


def _walls(footprints: Polygons) -> tuple[Array, Array, Array, Array]:
    """Returns the length, the middle and the outward vector of each wall, and which are shared."""
    start, end = footprints.sides.transpose(1, 0, 2)
    length, middles = np.linalg.norm(end - start, axis=1), (start + end) / 2
    outward = (end - start)[:, ::-1] * (1, -1) / length[:, None]
    neighbour = containing_rows(footprints, middles + _SHARED * outward)
    return length, middles, outward, (neighbour >= 0) & (neighbour != footprints.owner)


def _share_enough(footprints: Polygons, shared: Array) -> Array:
    return np.asarray(np.bincount(footprints.owner, shared, len(footprints.ring_counts)) > 2.5)


def are_attached(footprints: Polygons) -> Array:
    """Returns which of some buildings share a wall with another of them."""
    length, _, _, party = _walls(footprints)
    return _share_enough(footprints, length * party)


def of(footprints: Polygons, roads: Network) -> Fronts:
    """Returns the fronts. Each is a long wall that is near a street, and turned towards it."""
    rows = np.flatnonzero(~IS_FAST[roads.road_class] & (roads.traits["layer"] == 0))
    rows = rows if len(rows) else np.arange(len(roads.ends))
    streets, (length, middles, outward, party) = net.select(roads, rows), _walls(footprints)
    pavements = Proximity(net.segments(streets), net.corridors(streets), _REACH)
    gap, street = pavements.gaps(middles)
    facing = (gap - pavements.gaps(middles + 0.5 * outward)[0]) / 0.5
    is_path = (streets.road_class == RoadClass.PEDESTRIAN) & (streets.width < 4)
    away = gap.clip(0) + 4 + _A_PATH * np.append(is_path, False)[street]
    score = np.sqrt(length) * (facing.clip(-1, 1) + 1.05) ** 3 / away * np.where(party, 1e-3, 1)
    order = np.lexsort((score, footprints.owner))
    best = order[footprints.bounds[1:] - 1]
    setback = np.where(street[best] >= 0, gap[best].clip(0, _DEEPEST_FRONT), 2.0)
    return Fronts(
        middles[best] + outward[best] * setback[:, None],
        -outward[best],
        setback,
        length[best],
        np.append(rows, -1)[street[best]],
        _share_enough(footprints, length * party),
    )


def within_lots(fronts: Fronts, lots: Array) -> Array:
    """Returns the fronts, each drawn back to where the way from its wall leaves its lot."""
    wall = fronts.front + fronts.inward * fronts.setback[:, None]
    rays = shapely.linestrings(np.stack([wall - 0.05 * fronts.inward, fronts.front], axis=1))
    met = shapely.distance(shapely.points(wall), shapely.intersection(rays, shapely.boundary(lots)))
    on_the_lot = shapely.intersects(lots, shapely.get_point(rays, 0))
    return np.asarray(wall - fronts.inward * (np.fmin(met, fronts.setback) * on_the_lot)[:, None])


def ranges(footprints: Array, inward: Array) -> tuple[Array, Array]:
    """Returns an (n, 4, 2) quad for each footprint with side 0 in front, and which are irregular.

    The quad of an irregular one is a rectangle within it.
    """
    plain = shapely.simplify(shapely.normalize(footprints), _SLIGHT)
    regular = (shapely.get_num_coordinates(plain) == 5) & (
        shapely.get_num_interior_rings(plain) == 0
    )
    quads = np.zeros((len(footprints), 4), complex)
    quads[regular] = shapes.from_shapely(plain[regular]).points.reshape(-1, 4, 2) @ (1, 1j)
    sides = np.roll(quads, -1, axis=1) - quads
    sides /= np.abs(sides).clip(1e-9)
    turns = np.roll(sides, -1, axis=1) * sides.conj()
    regular &= ((turns.imag > 0) & (np.abs(turns.real) < _SQUARE_ENOUGH)).all(axis=1)
    along = -1j * (inward @ (1, 1j))
    first = (sides * along.conj()[:, None]).real.argmax(axis=1)
    quads = np.take_along_axis(quads, (first[:, None] + np.arange(4)) % 4, axis=1)
    quads[~regular] = _inscribed(footprints[~regular], along[~regular])
    return np.stack([quads.real, quads.imag], axis=2), ~regular


def _inscribed(footprints: Array, along: Array) -> Array:
    """Returns the complex corners of a large rectangle within each footprint."""
    circles = shapely.maximum_inscribed_circle(footprints, 0.4)
    centre, rim = (shapely.get_coordinates(circles).reshape(-1, 2, 2) @ (1, 1j)).T
    half = np.tile(np.maximum(0.7 * np.abs(rim - centre), 0.1)[:, None], 2)

    def corners(sizes: Array, rows: Array) -> Array:
        local = (
            sizes[:, :1] * np.array([-1, 1, 1, -1]) + sizes[:, 1:] * np.array([-1, -1, 1, 1]) * 1j
        )
        return np.asarray(centre[rows, None] + local * along[rows, None])

    shapely.prepare(footprints)
    for axis in range(2):
        rows, start = np.arange(len(half)), half[:, axis].copy()
        for stretch in _STRETCHES:
            sizes = half[rows]
            sizes[:, axis] = stretch * start[rows]
            tried = corners(sizes, rows)
            boxes = shapely.polygons(np.stack([tried.real, tried.imag], axis=2))
            fits = shapely.contains(footprints[rows], boxes)
            half[rows := rows[fits]] = sizes[fits]
    return corners(half, np.arange(len(half)))
