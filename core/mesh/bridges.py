"""Decks, parapets and piers."""

import numpy as np
from scipy.spatial import KDTree

from ..city import Roads
from ..geometry.proximity import any_within
from ..memo import of_same
from ..records import Array
from ..roads import network as net
from ..site.survey import Site
from ..tiles import Surface
from . import faces
from .floor import Floor
from .grading import KERB

CONCRETE = (0.38, 0.37, 0.34)

_DECK = 1.5  # m deep
_UPSTAND, _PARAPET = 0.35, 1.2  # m high: the concrete, and the railing on it
_STEEL = (0.2, 0.23, 0.24)
_SPAN = 38.0  # m between piers
_PIER = 1.1  # m, half its thickness


def decks(floor: Floor) -> tuple[Array, Array, list[faces.Faces]]:
    """The triangles of a tile's bridges that are driven and walked on, and the structure."""
    pieces, road, driven, deck = floor.pieces, floor.aloft, floor.deck_driven, floor.deck
    plan, walked = floor.corners[..., :2], deck & ~driven

    def walls(inside: Array, outside: Array, bottom: float, top: float) -> Array:
        triangle = np.flatnonzero(inside)
        row, side = np.nonzero(np.append(outside, False)[pieces.across[triangle]])
        triangle = triangle[row]
        level = np.stack([road[triangle, side], road[triangle, (side + 1) % 3]], axis=1)
        return faces.upright(
            pieces.points[pieces.sides(triangle, side)], level + bottom, level + top
        )

    rails = walls(deck, floor.beside, KERB + _UPSTAND, KERB + _PARAPET)
    concrete = (
        faces.at_height(plan[deck], road[deck] - _DECK)[:, ::-1],
        walls(walked, driven, 0.0, KERB),
        walls(deck, floor.beside, -_DECK, KERB + _UPSTAND),
    )
    uv = faces.from_foot(rails)
    uv[..., 1] = (0, 0, 1, 1)
    return (
        faces.at_height(plan[driven], road[driven]),
        faces.at_height(plan[walked], road[walked] + KERB),
        [
            *(faces.uniform(part, Surface.CONCRETE, cb_tint=CONCRETE) for part in concrete),
            faces.uniform(rails, Surface.RAILING, uv=uv, cb_tint=_STEEL),
        ],
    )


def piers(roads: Roads, site: Site) -> faces.Faces:
    """They are shared."""
    spans, below = roads.only(np.flatnonzero(roads.bridge)), np.empty((0, 2))
    if len(spans.id):
        below = roads.points.compress(np.repeat(~roads.bridge, roads.sizes), axis=0)[:, :2]
        below = below[any_within(spans.points, below, 2 * _SPAN)]
    return of_same(
        "piers", [site.height], lambda: _piers(spans, KDTree(below), site), (spans, below)
    )


def _piers(roads: Roads, below: KDTree, site: Site) -> faces.Faces:
    quads, starts = [np.empty((0, 4, 3))], roads.bounds
    for road in range(len(roads.id)):
        points = net.resample(roads.points[starts[road] : starts[road + 1]], _SPAN)
        along = np.gradient(points[:, :2], axis=0)[1:-1]
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        along, across = along * _PIER, along[:, ::-1] * (-1, 1) * 0.42 * roads.width[road]
        middle = points[1:-1, :2]
        ring = middle[:, None] + np.stack(
            [along - across, along + across, across - along, -along - across], 1
        )
        foot = np.minimum(site.height.sample(middle), points[1:-1, 2]) - 8
        foot = np.where(
            site.shore.sample(middle) < 0, np.minimum(foot, site.water_level.at(middle) - 2), foot
        )
        clear = below.query(middle)[0] > 14 + roads.width[road] / 2  # of any road underneath
        quads.append(faces.around(ring[clear], foot[clear], points[1:-1, 2][clear] - _DECK + 0.3))
    return faces.uniform(np.concatenate(quads), Surface.CONCRETE, cb_tint=CONCRETE)
