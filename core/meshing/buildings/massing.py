"""The mass of each building: its tiers, its mansard, and the level faces that close them."""

from dataclasses import replace

import numpy as np
import shapely

from ...geometry import shapes
from ...geometry.polygons import Polygons
from ...model.city import Buildings
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from . import towers
from .styling import Styled
from .towers import Tier as Tier
from .walls import SurveyedBuildings

PARAPET = 0.75  # m
LEAN = 1.25  # m by which a mansard's top is set in


def tiers(buildings: Buildings, styled: Styled) -> list[Tier]:
    """Returns the tiers of the buildings. The first is the footprints, and only towers have more.

    A building's own tiers come from the ground up, and hold the floor area of `Buildings.tiers`.
    """
    footprints, found = buildings.footprints, []
    floors, shares = buildings.tiers
    tops, owner = np.cumsum(floors, axis=1) * buildings.storey[:, None], footprints.owner
    shaped = (floors[:, 1] > 0) & (np.diff(footprints.bounds) == 4)
    for level in range(floors.shape[1]):
        present = (floors[:, level] > 0) & ~(shaped & (level > 0))
        rows, scale = np.flatnonzero(present), np.sqrt(shares[present, level])
        if not len(rows):
            continue
        rings, room = footprints, None
        if level:
            rings = towers.scaled(footprints[rows], scale)
            middle = footprints.middles[rows, None]
            main = buildings.ranges.points.reshape(-1, 4, 2)[buildings.ranges.starts[rows] // 4]
            room = middle + (main - middle) * scale[:, None, None]
        bottom = tops[rows, level] - floors[rows, level] * buildings.storey[rows]
        last, sides = floors[rows, level + 1 :].sum(axis=1) == 0, np.flatnonzero(present[owner])
        found.append(Tier(rows, rings, sides, scale, bottom, tops[rows, level], last, room))
    return found + towers.shafts(buildings, styled.roof.rule, np.flatnonzero(shaped))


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


def wall_tops(built: SurveyedBuildings, tier: Tier) -> Array:
    """Returns the metres above the ground floor at which a tier's walls end, without a parapet."""
    mansard = built.styled.roof.form[tier.rows] == RoofForm.MANSARD
    return np.asarray(tier.top - mansard * built.buildings.storey[tier.rows])


def tops(built: SurveyedBuildings, stack: list[Tier]) -> list[faces.Faces]:
    """Returns the mansards of all tiers, and level faces that close what a roof leaves open.

    A face's owner is its building's row. The walls themselves are made by `facades`.
    """
    styled, found = built.styled, []
    for tier in stack:
        rows, own, rings = tier.rows, tier.rings.owner, tier.rings
        level, mansard = built.buildings.level[rows], styled.roof.form[rows] == RoofForm.MANSARD
        if mansard.any():
            party = np.isfinite(built.walls.neighbour[tier.sides])
            leaning = rings.offset(-LEAN * (mansard[own] & ~party))
            rings = replace(
                rings, points=np.where(mansard[own, None], leaning.points, rings.points)
            )
            quads = faces.between(
                faces.at_height(tier.rings.sides, (level + wall_tops(built, tier))[own, None]),
                faces.at_height(rings.sides, (level + tier.top)[own, None]),
            )[mansard[own]]
            row, party = rows[own][mansard[own]], party[mansard[own]]
            surface = np.where(party, styled.wall[row], Surface.MANSARD)
            tint = np.where(party[:, None], styled.tint[row], 0.6 * styled.roof.tint[row])
            found.append(faces.uniform(quads, surface, row, cb_tint=tint))
        roof = styled.roof
        found += lids(rings, level + tier.top, roof.surface[rows], rows, roof.tint[rows])
    return found
