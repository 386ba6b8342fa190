"""Buildings as walls and roofs, on foundations that reach the ground."""

import numpy as np

from ..city import Buildings, BuildingType, offsets
from ..geometry import shapes
from ..records import Array
from ..tiles import BAY, STOREY, Surface
from . import faces
from .cover import shade

_FOOTING = 1.5  # m below the lowest corner, for ground that dips between corners
_BURIED = 2.2  # m; the most that a slope may cover of the ground floor
_PARAPET = 0.7  # m
_EAVES = 0.45  # m
_PITCH = (0.42, 0.75)  # rise over run
_HIGHEST_ROOF = 4.2  # m
_PITCHED_FLOORS = 6  # the most that apartments have under a pitched roof
_WALLS = np.array([Surface.HOUSE, Surface.APARTMENTS, Surface.COMMERCIAL, Surface.INDUSTRIAL])


def build(buildings: Buildings, ground: Array) -> list[faces.Faces]:
    """`ground` is the height at each corner of the footprints. A face's owner is its building."""
    points, sizes = buildings.footprints.points, buildings.footprints.ring_sizes
    owner, after, starts = shapes.owners(sizes), shapes.following(sizes), offsets(sizes)[:-1]
    low, high = np.minimum.reduceat(ground, starts), np.maximum.reduceat(ground, starts)
    floor = np.maximum((low + high) / 2 + 0.2, high - np.minimum(_BURIED, buildings.height / 3))
    eaves = floor + buildings.height
    whim = shade(buildings.id + 1)
    pitched = np.where(
        buildings.type == BuildingType.HOUSE,
        whim < 0.96,
        (buildings.type != BuildingType.INDUSTRIAL)
        & (buildings.floors <= _PITCHED_FLOORS)
        & (whim < 0.55),
    )
    centre, axis, half = _boxes(points, owner, starts, buildings.facing)
    pitched &= (half[:, 1] < 9.5) & (sizes == 4)

    ends = np.stack([points, points[after]], axis=1)
    bottom, top = (low - _FOOTING)[owner, None], (eaves + _PARAPET * ~pitched)[owner, None]
    quads = faces.upright(ends, bottom, top)
    # UVs are fitted to whole bays and floors, so that no window is cut.
    bays = np.floor(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / BAY + 0.2)
    u = bays[:, None] * BAY * (0, 1, 1, 0)
    v = (quads[..., 2] - floor[owner, None]) * (STOREY * buildings.floors / buildings.height)[
        owner, None
    ]
    flat = ~pitched[owner]
    return [
        faces.uniform(quads, _WALLS[buildings.type][owner], owner, np.stack([u, v], axis=-1)),
        faces.polygons(
            faces.at_height(points[flat], eaves[owner[flat]]),
            sizes[~pitched],
            Surface.FLAT_ROOF,
            np.flatnonzero(~pitched),
        ),
        *_pitched_roofs(
            buildings, np.flatnonzero(pitched), points[~flat].reshape(-1, 4, 2), eaves, axis, half
        ),
        *_plant_rooms(
            np.flatnonzero(~pitched & (half[:, 1] > 4.5)), buildings, centre, axis, half, eaves
        ),
    ]


def _boxes(points: Array, owner: Array, starts: Array, facing: Array) -> tuple[Array, Array, Array]:
    """Each footprint's middle, its long axis, and half its length and width."""
    centre = np.add.reduceat(points, starts) / np.bincount(owner)[:, None]
    axes = np.stack([facing[:, ::-1] * (-1, 1), facing], axis=1)
    local = np.einsum("nij,nj->ni", axes[owner], points - centre[owner])
    half = (np.maximum.reduceat(local, starts) - np.minimum.reduceat(local, starts)) / 2
    return centre, axes[np.arange(len(axes)), half.argmax(axis=1)], -np.sort(-half, axis=1)


def _pitched_roofs(
    buildings: Buildings, rows: Array, quads: Array, eaves: Array, axis: Array, half: Array
) -> list[faces.Faces]:
    """Gabled or hipped, with the ridge along the longer side."""
    # Turn each quad so that its sides 0 and 2 are the ones under the eaves.
    sides = np.roll(quads, -1, axis=1) - quads
    lengthwise = np.abs(np.einsum("nsj,nj->ns", sides, axis[rows])) / np.linalg.norm(sides, axis=2)
    quads = np.where(
        (lengthwise[:, 1] > lengthwise[:, 0])[:, None, None], np.roll(quads, -1, axis=1), quads
    )
    ids, level = buildings.id[rows], eaves[rows, None]
    pitch = np.interp(shade(ids + 2), (0, 1), _PITCH)
    rise = np.minimum(pitch * half[rows, 1], _HIGHEST_ROOF)[:, None]
    house = buildings.type[rows] == BuildingType.HOUSE
    hipped = shade(ids + 3) < np.where(house, 0.5, 0.3)
    gable = (quads[:, [3, 1]] + quads[:, [0, 2]]) / 2
    inset = hipped * np.minimum(0.5 * half[rows, 1] / half[rows, 0], 0.46)
    ridge = gable + (gable[:, ::-1] - gable) * inset[:, None, None]

    def overhung(points: Array) -> Array:
        middle = quads.mean(axis=1, keepdims=True)
        lengthways = (
            np.einsum("npj,nj->np", points - middle, axis[rows])[..., None] * axis[rows, None]
        )
        growth = _EAVES * house[:, None] / half[rows]
        return np.asarray(
            points
            + lengthways * growth[:, :1, None]
            + (points - middle - lengthways) * growth[:, 1:, None]
        )

    drop = (_EAVES * house / half[rows, 1])[:, None] * rise
    rim = faces.at_height(overhung(quads), level - drop + 0.03)
    crest = faces.at_height(
        np.where(hipped[:, None, None], ridge, overhung(ridge)), level + rise + 0.03
    )
    roof = np.concatenate([rim, crest], axis=1)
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


def _plant_rooms(
    rows: Array, buildings: Buildings, centre: Array, axis: Array, half: Array, eaves: Array
) -> list[faces.Faces]:
    """A box for stairs and machinery, on each large flat roof."""
    ids = buildings.id[rows]
    size = np.minimum(half[rows] * (0.16 + 0.2 * shade(ids + 4))[:, None], 7)
    along, across = axis[rows] * size[:, :1], axis[rows, ::-1] * (-1, 1) * size[:, 1:]
    middle = centre[rows] + along * (shade(ids + 5)[:, None] - 0.5)
    ring = middle[:, None] + np.stack(
        [along - across, along + across, across - along, -along - across], 1
    )
    top = eaves[rows] + 2 + np.minimum(buildings.floors[rows] / 8, 4)
    ends = np.stack([ring, np.roll(ring, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    walls = faces.upright(ends, np.repeat(eaves[rows], 4)[:, None], np.repeat(top, 4)[:, None])
    return [
        faces.uniform(walls, Surface.CONCRETE, np.repeat(rows, 4)),
        faces.uniform(faces.at_height(ring, top[:, None]), Surface.CONCRETE, rows),
    ]
