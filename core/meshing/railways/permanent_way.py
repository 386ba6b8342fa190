"""Makes the ballast of the railways, and the decks of their bridges."""

import numpy as np
import shapely

from ...geometry import shapes
from ...model.city import Roads
from ...model.railway_standards import FORMATION
from ...model.tiles import Surface
from ...roads.grading import KERB
from .. import faces
from ..roads.alignment import Alignment
from ..roads.bridges import DECK_DEPTH

_TOP = KERB + FORMATION - 0.2  # m from a line's formation up to the top of its ballast
# The ballast from left to right: metres aside, and up.
_BALLAST = np.array(
    [(-4.6, 0), (-3.7, _TOP), (-0.6, _TOP), (0, _TOP - 0.12), (0.6, _TOP), (3.7, _TOP), (4.6, 0)]
)
_PARAPET = (0.4, 1.75)  # m thick, and m from the formation to its top
_MASONRY, _STEEL = (0.27, 0.22, 0.17), (0.045, 0.07, 0.065)
_RIBS_EVERY = 1.6  # m


def of(rails: Roads, roads: Roads, bed: Surface) -> list[faces.Faces]:
    """Returns the faces of some lines, given as their formation, which may span some `roads`."""
    found, below = [], shapely.multilinestrings(shapes.lines(roads.points, roads.sizes))
    spanning = shapely.intersects(below, shapes.lines(rails.points, rails.sizes))
    for row in range(len(rails.id)):
        line = Alignment(rails, row)
        along, (aside, up) = line.corners[:, None], _BALLAST.T
        uv = faces.lofted(np.stack(np.broadcast_arrays(along, aside, 0), axis=-1), closed=False)
        ballast = faces.lofted(line.at(along, aside, up), closed=False)
        found.append(faces.uniform(ballast, bed, uv=uv[..., :2]))
        if rails.bridge[row] and spanning[row] and bed == Surface.BALLAST:
            found += [_trough(line, Surface.JOINERY, _STEEL), _stiffeners(line)]
        elif rails.bridge[row]:
            found.append(_trough(line, Surface.RETAINING_WALL, _MASONRY))
    return found


def _trough(line: Alignment, surface: Surface, tint: tuple[float, float, float]) -> faces.Faces:
    """Returns a deck whose sides are its parapets, or else its girders."""
    (thick, high), outer = _PARAPET, line.reach
    left = [(-outer, -DECK_DEPTH), (-outer, high), (thick - outer, high), (thick - outer, 0.05)]
    aside, up = np.array([*left, *((-x, z) for x, z in left[::-1])]).T
    rings = line.at(line.corners[:, None], aside, up)
    ends = np.concatenate([rings[0].reshape(2, 4, 3), rings[-1].reshape(2, 4, 3)[:, ::-1]])
    quads = np.concatenate([faces.lofted(rings), ends[:, ::-1]])
    return faces.uniform(quads, surface, cb_tint=tint)


def _stiffeners(line: Alignment) -> faces.Faces:
    """Returns the upright ribs on the outside of both girders of a steel deck."""
    along, side = line.stations(_RIBS_EVERY)[:, None, None], np.array([-1, 1])[:, None]
    ring = (
        along + 0.05 * np.array([-1, 1, 1, -1]),
        side * line.reach + 0.16 * np.array([1, 1, -1, -1]),
    )
    lower, upper = (
        line.at(*ring, up).reshape(-1, 4, 3) for up in (-DECK_DEPTH, _PARAPET[1] + 0.03)
    )
    return faces.solids(lower, upper, Surface.JOINERY, 0, _STEEL)
