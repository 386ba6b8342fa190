"""Makes the sawtooth roofs of factories."""

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from .choices import draw
from .roofs import CLEAR, axes, within
from .walls import SurveyedBuildings

_TOOTH = (7.0, 2.4)  # m wide and high
_ROOF_GLASS = (0.03, 0.04, 0.05)


def make(built: SurveyedBuildings, quads: Array) -> list[faces.Faces]:
    """Returns the sawtooth roofs, whose teeth each have a slope, upright glass and two ends."""
    buildings, styled = built.buildings, built.styled
    rows = owners(buildings.ranges.ring_counts)
    if not (toothed := styled.roof.form[rows] == RoofForm.SAWTOOTH).any():
        return []
    rows, quads = rows[toothed], quads[toothed]
    counts = np.maximum(np.rint(axes(quads)[0] / _TOOTH[0]), 1).astype(np.int64)
    own = owners(counts)
    share = ranks(counts) / counts[own]
    rows, level = rows[own], (buildings.level + buildings.height)[rows[own]]
    end = share + 1 / counts[own]
    places = (
        (share, 0, CLEAR),
        (end, 0, 0),
        (end, 1, 0),
        (share, 1, CLEAR),
        (end, 0, _TOOTH[1]),
        (end, 1, _TOOTH[1]),
    )
    points = np.stack(
        [faces.at_height(within(quads[own], u, v), level + z) for u, v, z in places], axis=1
    )
    shade = 0.65 + 0.45 * draw(buildings.id[rows] + ranks(counts), "tooth")
    tint = styled.roof.tint[rows] * shade[:, None]
    return [
        faces.uniform(points[:, [0, 4, 5, 3]], styled.roof.surface[rows], rows, cb_tint=tint),
        faces.uniform(points[:, [1, 2, 5, 4]], Surface.GLASS, rows, cb_tint=_ROOF_GLASS),
        *(
            faces.uniform(points[:, side], styled.wall[rows], rows, cb_tint=styled.tint[rows])
            for side in ([0, 1, 4], [2, 3, 5])
        ),
    ]
