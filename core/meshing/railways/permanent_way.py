"""Makes the ballast of the railways, and the decks of their bridges."""

import numpy as np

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
_MASONRY = (0.27, 0.22, 0.17)


def of(rails: Roads, bed: Surface) -> list[faces.Faces]:
    """Returns the faces of some lines, which are given as their formation."""
    found = []
    for row in range(len(rails.id)):
        line = Alignment(rails, row)
        along, (aside, up) = line.corners[:, None], _BALLAST.T
        uv = faces.lofted(np.stack(np.broadcast_arrays(along, aside, 0), axis=-1), closed=False)
        ballast = faces.lofted(line.at(along, aside, up), closed=False)
        found.append(faces.uniform(ballast, bed, uv=uv[..., :2]))
        found += _deck(line) if rails.bridge[row] else []
    return found


def _deck(line: Alignment) -> list[faces.Faces]:
    """Returns a trough of masonry, whose sides are the parapets."""
    (thick, high), outer = _PARAPET, line.reach
    left = [(-outer, -DECK_DEPTH), (-outer, high), (thick - outer, high), (thick - outer, 0.05)]
    aside, up = np.array([*left, *((-x, z) for x, z in left[::-1])]).T
    rings = line.at(line.corners[:, None], aside, up)
    ends = np.concatenate([rings[0].reshape(2, 4, 3), rings[-1].reshape(2, 4, 3)[:, ::-1]])
    quads = np.concatenate([faces.lofted(rings), ends[:, ::-1]])
    return [faces.uniform(quads, Surface.RETAINING_WALL, cb_tint=_MASONRY)]
