"""Makes the decks of bridges, with their parapets."""

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from ...roads.grading import KERB
from .. import faces
from ..look_map import LookMap
from ..roads.bridges import CONCRETE, DECK_DEPTH
from .steps import railing
from .tile_surface import Deck, TileSurface

_UPSTAND, _PARAPET = 0.35, 1.2  # m high: the concrete, and the railing on it
_STEEL = (0.2, 0.23, 0.24)


def decks(tile_surface: TileSurface, looks: LookMap) -> tuple[Array, Array, list[faces.Faces]]:
    """Returns the (n, 3, 3) triangles of a tile's bridges that are driven on, and those walked on.

    The third item is their structure: undersides, kerbs, parapets and railings. Before there
    are kerbs, all of that is stone.
    """
    tiers, none = (
        [_tier(tile_surface, deck, looks) for deck in tile_surface.decks],
        np.empty((0, 3, 3)),
    )
    driven, walked = (np.concatenate([none, *(tier[n] for tier in tiers)]) for n in (0, 1))
    return driven, walked, [part for tier in tiers for part in tier[2]]


def _tier(
    tile_surface: TileSurface, own: Deck, looks: LookMap
) -> tuple[Array, Array, list[faces.Faces]]:
    pieces, (road, deck, driven, beside) = tile_surface.pieces, own
    plan, walked = tile_surface.corners[..., :2], deck & ~driven

    def walls(inside: Array, outside: Array, bottom: float, top: float) -> Array:
        triangle = np.flatnonzero(inside)
        row, side = np.nonzero(np.append(outside, False)[pieces.across[triangle]])
        triangle = triangle[row]
        level = np.stack([road[triangle, side], road[triangle, (side + 1) % 3]], axis=1)
        return faces.upright(
            pieces.points[pieces.sides(triangle, side)], level + bottom, level + top
        )

    rails = walls(deck, beside, KERB + _UPSTAND, KERB + _PARAPET)
    concrete = (
        faces.at_height(plan[deck], road[deck] - DECK_DEPTH)[:, ::-1],
        walls(walked, driven, 0.0, KERB),
        walls(deck, beside, -DECK_DEPTH, KERB + _UPSTAND),
    )

    def modern(part: Array) -> Array:
        return np.asarray(looks.in_period("has_kerbs")[looks.at(part[:, 0, :2])])

    solid = [
        faces.uniform(
            part, np.where(modern(part), Surface.CONCRETE, Surface.RETAINING_WALL), cb_tint=CONCRETE
        )
        for part in (*concrete, rails[~modern(rails)])
    ]
    return (
        faces.at_height(plan[driven], road[driven]),
        faces.at_height(plan[walked], road[walked] + KERB),
        [*solid, railing(rails[modern(rails)], _STEEL)],
    )
