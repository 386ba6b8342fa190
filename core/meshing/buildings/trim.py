"""Makes what stands out from a wall: parapets, cornices, balconies, doors, porches and signs."""

import numpy as np

from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model.city import BuildingType
from ...model.looks import colours
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..faces import frames
from ..salts import BuildingSalt
from .massing import PARAPET, Tier
from .styling import RoofForm, among
from .walls import SurveyedBuildings

_COPING = 0.32  # m across a parapet
_PROUD = 0.05  # m by which a door stands out from its wall
_DOORS = colours("5a2a22 23303c 2c3d2c 3a2a1e 1e1e20 d8d4c8 6b4a2a")
_GARAGE_DOORS = colours("d8d6ce c4bca8 8a8c8c 5c4634")
_SHOPS = colours("7a1f1f 1f3d2c 1c2c4a 202022 c9a23a d8d4c8 2a5a66 8a4a1c 4a2438 303030")
_IRON = (0.025, 0.025, 0.028)
_MOST_BALCONIES = 160  # on one wall


def edges(built: SurveyedBuildings, tier: Tier) -> list[faces.Faces]:
    """Returns the parapets and cornices along the top of a tier's walls."""
    styled, own = built.styled, tier.rings.owner
    row, found = tier.rows[own], []
    flat, party = styled.roof[row] == RoofForm.FLAT, np.isfinite(built.walls.neighbour[tier.sides])
    top = built.buildings.level[row] + tier.top[own]
    masonry = styled.wall[row, None] != Surface.CURTAIN_WALL
    tint = np.where(masonry, 0.45 * styled.tint[row] + (0.24, 0.23, 0.2), 0.3)

    def strip(chosen: Array, *profile: tuple[Array, Array]) -> None:
        rails = [faces.at_height(sides[chosen], z[chosen, None]) for sides, z in profile]
        for one, other in zip(rails, rails[1:], strict=False):
            found.append(
                faces.uniform(
                    faces.between(one, other), Surface.TRIM, row[chosen], cb_tint=tint[chosen]
                )
            )

    wall, inner = tier.rings.sides, tier.rings.offset(np.full(len(own), -_COPING)).sides
    strip(flat, (wall, top + PARAPET), (inner, top + PARAPET), (inner, top))
    depth = styled.cornice[row] * ~party
    outer = tier.rings.offset(depth).sides
    top = (
        top
        + np.where(flat, 0.5, -0.12)
        - (styled.roof[row] == RoofForm.MANSARD) * (built.buildings.storey[row] - 0.2)
    )
    strip(
        depth > 0,
        (wall, top - 0.2 - 0.8 * depth),
        (outer, top - 0.2),
        (outer, top),
        (wall, top + 0.06),
    )
    return found


class _WallPlaces:
    """Places on the walls of the footprints, each with its width and its ground's height."""

    def __init__(
        self, built: SurveyedBuildings, side: Array, bay: Array, wide: Array | float = 1.0
    ) -> None:
        """Takes the middle of `wide` bays on each wall `side`, starting at the given bay."""
        footprints = built.buildings.footprints
        sides = footprints.sides[side]
        length, self.along, self.outward = frames(sides)
        self.row, self.share = footprints.owner[side], (bay + wide / 2) / built.walls.bays[side]
        self.width = length / built.walls.bays[side] * wide
        self.middle = sides[:, 0] + self.along * (self.share * length)[:, None]
        low, high = built.walls.ground[side].T
        self.ground = low + (high - low) * self.share

    def ends(self, width: Array | float, out: Array | float) -> Array:
        """Returns (n, 2, 2) segments of a width, parallel to the wall and `out` metres from it."""
        half = self.along * np.reshape(width, (-1, 1)) / 2
        middle = self.middle + self.outward * np.reshape(out, (-1, 1))
        return np.stack([middle - half, middle + half], axis=1)

    def ledge(self, width: Array | float, depth: Array | float) -> Array:
        """Returns (n, 4, 2) rectangles against the wall, with side 0 furthest out."""
        middle = self.middle + self.outward * np.reshape(depth, (-1, 1)) / 2
        return faces.rectangles(middle, self.along, width, depth)


def balconies(built: SurveyedBuildings) -> list[faces.Faces]:
    """Returns the balconies of homes, in columns on the walls that have room before them."""
    buildings, styled, walls = built.buildings, built.styled, built.walls
    footprints = buildings.footprints
    owner, (length, _, outward) = footprints.owner, frames(footprints.sides)
    facing = np.abs((outward * buildings.inward[owner]).sum(axis=1)) > 0.7
    fit = (facing | walls.street) & ~np.isfinite(walls.neighbour) & (length > 5)
    fit &= (styled.balconies > 0)[owner] & (buildings.type <= BuildingType.APARTMENTS)[owner]
    side, bay = owners(walls.bays * fit), ranks(walls.bays * fit)
    mirrored = np.minimum(bay, walls.bays[side] - 1 - bay)
    chosen = (
        uniform_by_id(buildings.id[owner[side]] + mirrored, BuildingSalt.BALCONY_PRESENT)
        < styled.balconies[owner[side]]
    )
    side, bay = side[chosen], bay[chosen]
    floors = (buildings.tiers[0][:, 0] - 1 - (styled.roof == RoofForm.MANSARD))[owner[side]]
    floors = np.clip(floors, 0, _MOST_BALCONIES // walls.bays[side])
    side, bay, floor = np.repeat(side, floors), np.repeat(bay, floors), ranks(floors) + 1
    level = buildings.level[owner[side]] + floor * buildings.storey[owner[side]]
    clear = level > walls.ground[side].max(axis=1) + 2.2
    places, level = _WallPlaces(built, side[clear], bay[clear]), level[clear]

    rows = places.row
    railed, depth = styled.railings[rows], np.where(buildings.attached[rows], 0.65, 1.25)
    ring = places.ledge(
        np.where(railed, np.minimum(places.width - 0.5, 2.1), places.width - 0.02), depth
    )
    tint = 0.4 * styled.tint[rows] + 0.33
    found = [faces.boxes(ring, level - 0.16, level, Surface.TRIM, rows, tint=tint)]
    found.append(
        faces.uniform(
            faces.at_height(ring[:, ::-1], level[:, None] - 0.16), Surface.TRIM, rows, cb_tint=tint
        )
    )
    surface, tint = (
        np.where(railed, Surface.RAILING, Surface.TRIM),
        np.where(railed[:, None], _IRON, tint),
    )
    for edge in ([3, 0], [0, 1], [1, 2]):
        quads = faces.upright(ring[:, edge], level[:, None], level[:, None] + 1)
        found.append(faces.uniform(quads, surface, rows, faces.from_foot(quads), cb_tint=tint))
    return found


def doors(built: SurveyedBuildings) -> list[faces.Faces]:
    """Returns the front doors with their steps and porches, and the garage doors.

    Each door covers the window of its bay, on the lowest floor that is clear of the ground. Its
    attribute `cb_door` holds its width and height, and 1 for a garage or loading door.
    """
    buildings, styled, walls, found = built.buildings, built.styled, built.walls, []
    for bays, garage in ((walls.door, False), (walls.garage, True)):
        side = np.flatnonzero(
            (bays >= 0) & ~walls.shop & (frames(buildings.footprints.sides)[0] > 2.4)
        )
        places = _WallPlaces(built, side, bays[side])
        rows = places.row
        ids, storey = buildings.id[rows], buildings.storey[rows]
        floor = np.ceil((places.ground - buildings.level[rows] - 0.4) / storey)
        sill = buildings.level[rows] + floor * storey
        window, tall, above = styled.window[rows].T
        industrial = buildings.type[rows] == BuildingType.INDUSTRIAL
        loading = garage | industrial
        width = np.where(styled.shutters[rows], 2.1, 1) * window + 0.3
        width = np.minimum(np.where(loading, 3.9, np.clip(width, 1.3, 2.6)), places.width - 0.15)
        top = sill + np.where(industrial, 3.3, np.clip(above + tall + 0.15, 2.2, storey - 0.1))
        top = np.minimum(top, buildings.level[rows] + buildings.height[rows])
        bottom = np.where(loading, np.minimum(sill, places.ground), sill)
        quads = faces.upright(places.ends(width, _PROUD), bottom[:, None], top[:, None])
        tint = np.where(
            loading[:, None],
            among(_GARAGE_DOORS, uniform_by_id(ids, BuildingSalt.GARAGE_DOOR_COLOUR)),
            among(_DOORS, uniform_by_id(ids, BuildingSalt.DOOR_COLOUR)),
        )
        door = np.stack([width, top - bottom, loading], axis=1)
        found.append(
            faces.uniform(
                quads, Surface.DOOR, rows, faces.from_foot(quads), cb_tint=tint, cb_door=door
            )
        )
        if garage:
            continue
        room = np.clip(built.lots.setback[rows], 0.35, 1.3)
        step = faces.boxes(
            places.ledge(width + 0.2, room),
            places.ground - 0.6,
            sill,
            Surface.CONCRETE,
            rows,
            tint=0.4,
        )
        porch = styled.porch[rows] & ~buildings.attached[rows]
        ring, roof = (
            places.ledge(width + 0.6, room)[porch],
            top[porch, None] + (0.14, 0.14, 0.45, 0.45),
        )
        lower, upper = faces.at_height(ring, top[porch, None]), faces.at_height(ring, roof)
        found += [
            step,
            faces.solids(lower, upper, Surface.TRIM, rows[porch], styled.roof_tint[rows[porch]]),
        ]
    return found


def shops(built: SurveyedBuildings) -> list[faces.Faces]:
    """Returns a sign over every few bays of each shopfront, and often an awning under it.

    A sign's attribute `cb_sign` holds its width and height, and a draw that picks its lettering.
    """
    buildings, walls = built.buildings, built.walls
    length = frames(buildings.footprints.sides)[0]
    counts = walls.shop * np.clip(np.rint(length / 8), 1, walls.bays).astype(np.int64)
    side, nth = owners(counts), ranks(counts)
    wide = walls.bays[side] / counts[side]
    places = _WallPlaces(built, side, nth * wide, wide)
    rows = places.row
    ids = buildings.id[rows] + nth + 64 * (side - buildings.footprints.starts[rows])
    tint, top = (
        among(_SHOPS, uniform_by_id(ids, BuildingSalt.SIGN_COLOUR)),
        buildings.level[rows] + buildings.storey[rows] - 0.1,
    )
    board = faces.upright(places.ends(places.width - 0.6, 0.1), top[:, None] - 0.55, top[:, None])
    sign = np.stack(
        [
            places.width - 0.6,
            np.full(len(ids), 0.55),
            uniform_by_id(ids, BuildingSalt.SIGN_LETTERING),
        ],
        axis=1,
    )
    found = [
        faces.uniform(board, Surface.SIGN, rows, faces.from_foot(board), cb_tint=tint, cb_sign=sign)
    ]

    has_awning = (uniform_by_id(ids, BuildingSalt.AWNING_PRESENT) < 0.4) & (
        buildings.floors[rows] < 12
    )
    inner, outer = (places.ends(places.width - 0.9, out)[has_awning] for out in (0.02, 1.15))
    high, rows, tint = top[has_awning, None] - 0.58, rows[has_awning], 1.3 * tint[has_awning]
    hem, edge, root = (
        faces.at_height(ends, high - drop)
        for ends, drop in ((outer, 0.6), (outer, 0.42), (inner, 0))
    )
    return found + [
        faces.uniform(faces.between(*pair), Surface.TRIM, rows, cb_tint=tint)
        for pair in ((hem, edge), (edge, root))
    ]
