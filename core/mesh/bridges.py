"""Decks, parapets and piers."""

import numpy as np
from scipy.spatial import KDTree

from ..city import Roads, offsets
from ..records import Array
from ..roads import network as net
from ..site.survey import Site
from ..tiles import Surface
from . import faces
from .grading import KERB
from .mosaic import Mosaic

_DECK = 1.5  # m deep
_PARAPET = 1.0  # m high
_SPAN = 38.0  # m between piers
_PIER = 1.1  # m, half its thickness


def decks(
    pieces: Mosaic, road: Array, driven: Array, deck: Array, beside: Array
) -> tuple[faces.Faces, list[faces.Faces]]:
    """The carriageway of a tile's bridges, and the structure around it.

    `beside` marks the triangles towards which a deck needs a parapet.
    """
    plan, walked = pieces.points[pieces.triangles], deck & ~driven

    def walls(inside: Array, outside: Array, bottom: float, top: float) -> faces.Faces:
        triangle = np.flatnonzero(inside)
        row, side = np.nonzero(np.append(outside, False)[pieces.across[triangle]])
        triangle = triangle[row]
        level = np.stack([road[triangle, side], road[triangle, (side + 1) % 3]], axis=1)
        ends = pieces.points[pieces.sides(triangle, side)]
        return faces.uniform(faces.upright(ends, level + bottom, level + top), Surface.CONCRETE)

    return faces.uniform(faces.at_height(plan[driven], road[driven]), Surface.ASPHALT), [
        faces.uniform(faces.at_height(plan[walked], road[walked] + KERB), Surface.PAVEMENT),
        faces.uniform(faces.at_height(plan[deck], road[deck] - _DECK)[:, ::-1], Surface.CONCRETE),
        walls(walked, driven, 0.0, KERB),
        walls(deck, beside, -_DECK, KERB + _PARAPET),
    ]


def piers(roads: Roads, site: Site) -> faces.Faces:
    quads, starts = [np.empty((0, 4, 3))], offsets(roads.sizes)
    below = KDTree(roads.points[~np.repeat(roads.bridge, roads.sizes), :2])
    for road in np.flatnonzero(roads.bridge):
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
    return faces.uniform(np.concatenate(quads), Surface.CONCRETE)
