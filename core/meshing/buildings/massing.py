"""Makes buildings as tiers of walls, on foundations that reach the ground.

Windows are drawn by the shaders, from each wall's UVs and attributes; see docs/look.md.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry import shapes
from ...geometry.polygons import Polygons
from ...model.city import Buildings
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..faces import frames
from .styling import RoofForm
from .walls import SurveyedBuildings

PARAPET = 0.75  # m

_FOUNDATION = 5.0  # m below the lowest ground, for land that dips between corners
_PIER = 0.55  # m of wall between two windows, at the least
_MULLION = 0.07  # m between two windows that form a band
_NARROWEST = 0.6  # m of window
_LEAN = 1.25  # m by which a mansard's top is set in
_SEEN_OVER = 4  # floors by which a party wall must rise above its neighbour to get windows
_SHUTTERED = 2.15  # a bay must be this many windows wide to have room for shutters


@dataclass(frozen=True)
class Tier:
    """One step of some buildings, such as a podium or a shaft, as an upright prism in each."""

    rows: Array  # of the buildings that have this tier
    rings: Polygons  # its outline in each of them
    sides: Array  # for each side of the outlines, the row of the footprint's side under it
    scale: Array  # of the footprint, about its middle
    bottom: Array  # m above the ground floor
    top: Array  # m above the ground floor
    last: Array  # whether it is the building's highest


def tiers(buildings: Buildings) -> list[Tier]:
    """Returns the tiers of the buildings from the ground up. Only towers have more than one."""
    footprints, found = buildings.footprints, []
    floors, shares = buildings.tiers
    tops, owner = np.cumsum(floors, axis=1) * buildings.storey[:, None], footprints.owner
    for level in range(floors.shape[1]):
        present = floors[:, level] > 0
        rows, scale = np.flatnonzero(present), np.sqrt(shares[present, level])
        if not len(rows):
            continue
        rings = footprints[rows] if level else footprints
        if level:
            middle = rings.middles[rings.owner]
            rings = replace(
                rings, points=middle + (rings.points - middle) * scale[rings.owner, None]
            )
        bottom = tops[rows, level] - floors[rows, level] * buildings.storey[rows]
        last = floors[rows, level + 1 :].sum(axis=1) == 0
        found.append(
            Tier(
                rows, rings, np.flatnonzero(present[owner]), scale, bottom, tops[rows, level], last
            )
        )
    return found


def lids(
    rings: Polygons, height: Array, surface: Array, rows: Array, tint: Array
) -> list[faces.Faces]:
    """Returns a level face over each polygon, or triangles for one that has a courtyard.

    The other arrays have a row for each polygon, and `rows` become the faces' owners.
    """
    plain, owner = rings.ring_counts == 1, rings.owner
    corners = faces.at_height(rings.points, height[owner]).compress(plain[owner], axis=0)
    sizes = np.diff(rings.bounds)[plain]
    found = [faces.polygons(corners, sizes, surface[plain], rows[plain], cb_tint=tint[plain])]
    if not plain.all():
        holed = np.flatnonzero(~plain)
        pieces = shapely.constrained_delaunay_triangles(shapes.to_shapely(rings[holed]))
        triangles, index = shapely.get_parts(pieces, return_index=True)
        points, own = shapes.from_shapely(triangles).points.reshape(-1, 3, 2), holed[index]
        corners = faces.at_height(points, height[own, None])
        found.append(faces.uniform(corners, surface[own], rows[own], cb_tint=tint[own]))
    return found


def build(built: SurveyedBuildings, stack: list[Tier]) -> list[faces.Faces]:
    """Returns the walls and mansards of all tiers, and the level faces that close their tops.

    Those close whatever a roof leaves open. A face's owner is its building's row.
    """
    buildings, styled, found = built.buildings, built.styled, []
    for number, tier in enumerate(stack):
        rows, own = tier.rows, tier.rings.owner
        level, storey, form = buildings.level[rows], buildings.storey[rows], styled.roof[rows]
        mansard, sides = form == RoofForm.MANSARD, tier.rings.sides
        top = tier.top - mansard * storey
        bottom = (
            np.minimum(built.lots.lowest[rows] - level, 0) - _FOUNDATION
            if not number
            else tier.bottom
        )
        quads = faces.upright(
            sides,
            (level + bottom)[own, None],
            (level + top + PARAPET * (form == RoofForm.FLAT))[own, None],
        )
        glazed = _Glazing(built, tier, number == 0)
        found.append(glazed.faces(quads, slice(None), top, styled.wall[rows], styled.tint[rows]))

        rings = tier.rings
        if mansard.any():
            blank = np.isfinite(built.walls.neighbour[tier.sides])
            leaning = rings.offset(-_LEAN * (mansard[own] & ~blank))
            rings = replace(
                rings, points=np.where(mansard[own, None], leaning.points, rings.points)
            )
            quads = faces.between(
                faces.at_height(sides, (level + top)[own, None]),
                faces.at_height(rings.sides, (level + tier.top)[own, None]),
            )
            slates = np.full(len(rows), Surface.MANSARD)
            found += [
                glazed.faces(
                    quads, mansard[own] & ~blank, tier.top, slates, 0.6 * styled.roof_tint[rows]
                ),
                glazed.faces(
                    quads, mansard[own] & blank, top, styled.wall[rows], styled.tint[rows]
                ),
            ]
        found += lids(rings, level + tier.top, styled.roofing[rows], rows, styled.roof_tint[rows])
    return found


class _Glazing:
    """Fits whole bays to each wall of a tier, and whole floors above its ground."""

    def __init__(self, built: SurveyedBuildings, tier: Tier, grounded: bool) -> None:
        buildings, styled, walls = built.buildings, built.styled, built.walls
        walls = walls if grounded else walls.only(tier.sides)
        self._own = own = tier.rings.owner
        self._row = row = tier.rows[own]
        self._start, (length, self._along, _) = tier.rings.points, frames(tier.rings.sides)
        self._level, storey = buildings.level[row], buildings.storey[row]
        bays = walls.bays if grounded else np.maximum(np.rint(length / styled.bay[row]), 1)
        bay, (width, height, sill) = length / bays, styled.window.T.take(row, axis=1)
        width = np.where(width > styled.bay[row], bay - _MULLION, np.minimum(width, bay - _PIER))
        width = width * (width > _NARROWEST)
        height = np.minimum(height, storey - sill - 0.2 * (sill < storey / 2))

        first = tier.bottom[own]
        if grounded:
            buried = np.maximum(*walls.ground.T) - self._level - np.maximum(sill - 0.15, 0.1)
            first = np.where(walls.shop, 0, np.ceil(buried / storey)) * storey
            over = np.ceil((np.maximum(walls.neighbour, -1e6) + 2 - self._level) / storey) * storey
            party = np.isfinite(walls.neighbour)
            first = np.where(party, over, first)
            width = width * (~party | (tier.top[own] - over >= _SEEN_OVER * storey))
        shutters = styled.shutters[row] & (bay > _SHUTTERED * width)
        self._bay = np.stack([bay, storey, walls.shop & grounded], axis=1)
        self._window = np.stack([width, height, sill], axis=1)
        self._first, self._shutters = first, shutters
        # Whole bays are added, so that no two walls of a building draw the same random numbers.
        self._shift = bay * 16 * ((np.arange(len(own)) - tier.rings.starts[own]) % 16)

    def faces(
        self, quads: Array, chosen: Array | slice, top: Array, surface: Array, tint: Array
    ) -> faces.Faces:
        """Returns the `chosen` of the tier's (walls, 4, 3) quads, with their UVs and windows.

        Windows reach up to `top`, in metres above the ground floor. That, `surface` and `tint` are
        given for each building of the tier.
        """
        quads, own = quads[chosen], self._own[chosen]
        (x, y), (dx, dy) = (part[chosen].T for part in (self._start, self._along))
        uv = np.empty((len(quads), 4, 2), np.float32)
        for corner, (east, north, up) in enumerate(quads.transpose(1, 2, 0)):
            uv[:, corner, 0] = (east - x) * dx + (north - y) * dy + self._shift[chosen]
            uv[:, corner, 1] = up - self._level[chosen]
        return faces.uniform(
            quads,
            surface[own],
            self._row[chosen],
            uv,
            cb_tint=tint.take(own, axis=0),
            cb_bay=self._bay[chosen],
            cb_window=self._window[chosen],
            cb_rows=np.stack([self._first[chosen], top[own], self._shutters[chosen]], axis=1),
        )
