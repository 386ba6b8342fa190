"""Buildings as walls and roofs, on foundations that reach the ground."""

import numpy as np
import shapely

from ..city import Buildings, offsets, owners
from ..geometry import shapes
from ..records import Array
from ..tiles import BAY, STOREY, Surface
from . import faces
from .cover import shade

_FOOTING = 2.0  # m below the lowest corner, for ground that dips between corners
_PARAPET = 0.7  # m
_EAVES = 0.45  # m
_PITCH = (0.42, 0.75)  # rise over run
_HIGHEST_ROOF = 4.4  # m
_WIDEST_PITCHED = 24.0  # m
_PITCHED_FLOORS = 6  # the most under a pitched roof
# By BuildingType: the walls, and the share that have a pitched roof.
_WALLS = np.array(
    [Surface.HOUSE, Surface.APARTMENTS, Surface.COMMERCIAL, Surface.INDUSTRIAL, Surface.APARTMENTS]
)
_PITCHED = np.array([0.96, 0.7, 0.3, 0.0, 0.5])


def build(buildings: Buildings, ground: Array, lowest: Array) -> list[faces.Faces]:
    """`ground` is the height at the footprints' corners, and `lowest` the least on each parcel.

    A face's owner is its building.
    """
    prints = buildings.footprints
    owner, floor = prints.owner, buildings.level
    low = np.minimum(np.minimum.reduceat(ground, prints.starts), floor)
    eaves, counts = floor + buildings.height, buildings.ranges.ring_counts

    ranges, of_range = buildings.ranges.points.reshape(-1, 4, 2).copy(), owners(counts)
    # A plain building that stands free has its ridge the long way.
    length, span = _extents(ranges)
    turn = (span > length) & ((counts == 1) & ~buildings.attached)[of_range]
    ranges[turn] = np.roll(ranges[turn], -1, axis=1)
    main = ranges[offsets(counts)[:-1]]
    length, span = _extents(main)
    pitched = (shade(buildings.id + 1) < _PITCHED[buildings.type]) & (
        buildings.floors <= _PITCHED_FLOORS
    )
    pitched &= span < _WIDEST_PITCHED

    ends = prints.sides
    quads = faces.upright(
        ends,
        (np.minimum(low, lowest) - _FOOTING)[owner, None],
        (eaves + _PARAPET * ~pitched)[owner, None],
    )
    # UVs are fitted to whole bays and floors, so that no window is cut.
    bays = np.floor(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / BAY + 0.2)
    u = bays[:, None] * BAY * (0, 1, 1, 0)
    v = (quads[..., 2] - floor[owner, None]) * (STOREY * buildings.floors / buildings.height)[
        owner, None
    ]
    large = np.flatnonzero(~pitched & (np.minimum(length, span) > 9))
    return [
        faces.uniform(quads, _WALLS[buildings.type][owner], owner, np.stack([u, v], axis=-1)),
        *_lids(buildings, owner, eaves, np.where(pitched, Surface.PITCHED_ROOF, Surface.FLAT_ROOF)),
        *_pitched_roofs(
            buildings, of_range[pitched[of_range]], ranges[pitched[of_range]], eaves, span
        ),
        *_plant_rooms(buildings, large, main[large], eaves),
    ]


def _extents(quads: Array) -> tuple[Array, Array]:
    """Along the ridge, and across it."""
    sides = np.linalg.norm(np.roll(quads, -1, axis=1) - quads, axis=2)
    return np.maximum(sides[:, 0::2].mean(axis=1), 0.1), np.maximum(
        sides[:, 1::2].mean(axis=1), 0.1
    )


def _lids(buildings: Buildings, owner: Array, eaves: Array, surface: Array) -> list[faces.Faces]:
    """A level face over each whole footprint, which closes it whatever its roofs leave open."""
    prints = buildings.footprints
    plain = prints.ring_counts == 1
    corners = faces.at_height(prints.points, eaves[owner])[plain[owner]]
    holed = np.flatnonzero(~plain)
    pieces = (
        shapely.constrained_delaunay_triangles(shapes.to_shapely(prints)[holed])
        if len(holed)
        else []
    )
    triangles, index = shapely.get_parts(pieces, return_index=True)
    points, rows = shapes.from_shapely(triangles).points.reshape(-1, 3, 2), holed[index]
    return [
        faces.polygons(corners, np.bincount(owner)[plain], surface[plain], np.flatnonzero(plain)),
        faces.uniform(faces.at_height(points, eaves[rows, None]), surface[rows], rows),
    ]


def _pitched_roofs(
    buildings: Buildings, rows: Array, quads: Array, eaves: Array, main_span: Array
) -> list[faces.Faces]:
    """One over each range, gabled or hipped. A wing's runs into the main one."""
    ids, level, (length, span) = buildings.id[rows], eaves[rows, None], _extents(quads)
    pitch = np.interp(shade(ids + 2), (0, 1), _PITCH)
    pitch = np.minimum(pitch, 2 * _HIGHEST_ROOF / main_span[rows])
    wing = np.diff(rows, prepend=-1) == 0
    rise = (pitch * np.minimum(span, main_span[rows] - 0.4 * wing) / 2)[:, None]
    free = ~buildings.attached[rows]
    hipped = free & (shade(ids + 3) < 0.5)
    gable = (quads[:, [3, 1]] + quads[:, [0, 2]]) / 2
    inset = hipped[:, None] * np.minimum(0.5 * span / length, 0.46)[:, None]
    inset = inset * np.stack([~wing, np.ones_like(wing)], axis=1)
    ridge = gable + (gable[:, ::-1] - gable) * inset[..., None]

    along = (gable[:, 1] - gable[:, 0]) / length[:, None] * (_EAVES * free)[:, None]
    across = along[:, ::-1] * (-1, 1)
    rim = quads + np.stack(
        [-along - across, along - across, along + across, across - along], axis=1
    )
    ridge += np.stack([-along, along], axis=1) * (~hipped & ~wing)[:, None, None]
    drop = 2 * (_EAVES * free / span)[:, None] * rise
    roof = np.concatenate(
        [faces.at_height(rim, level - drop + 0.03), faces.at_height(ridge, level + rise + 0.03)],
        axis=1,
    )
    wall = np.concatenate(
        [faces.at_height(quads, level), faces.at_height(gable, level + rise)], axis=1
    )
    ends = np.where(hipped[:, None, None], roof, wall)
    end_surface = np.where(hipped, Surface.PITCHED_ROOF, _WALLS[buildings.type[rows]])
    return [
        *(
            faces.uniform(roof[:, slope], Surface.PITCHED_ROOF, rows)
            for slope in ([0, 1, 5, 4], [2, 3, 4, 5])
        ),
        *(faces.uniform(ends[:, end], end_surface, rows) for end in ([1, 2, 5], [3, 0, 4])),
    ]


def _plant_rooms(buildings: Buildings, rows: Array, main: Array, eaves: Array) -> list[faces.Faces]:
    """A box for stairs and machinery, on each large flat roof."""
    ids, centre = buildings.id[rows], main.mean(axis=1, keepdims=True)
    scale = np.minimum(0.2 + 0.2 * shade(ids + 4), 14 / _extents(main)[0])[:, None, None]
    shift = (main[:, 1:2] - main[:, :1]) * 0.3 * (shade(ids + 5) - 0.5)[:, None, None]
    ring = centre + shift + (main - centre) * scale
    top = eaves[rows] + 2 + np.minimum(buildings.floors[rows] / 8, 4)
    return [
        faces.uniform(faces.around(ring, eaves[rows], top), Surface.CONCRETE, np.repeat(rows, 4)),
        faces.uniform(faces.at_height(ring, top[:, None]), Surface.CONCRETE, rows),
    ]
