"""Makes the road, the vault and the two portals of each tunnel."""

import numpy as np

from ...model.city import Roads
from ...model.tiles import Surface
from ...roads.grading import KERB, crowns
from .. import faces
from .alignment import Alignment

ROOF = 7.4  # m from the road up to the least ground over it
BEYOND = 0.5  # m by which that ground reaches past the pavements

_WALL, _CROWN = 4.2, 6.5  # m from the road up to where the vault begins, and to its top
_LINING, _PORTAL, _LAMP = (0.3, 0.29, 0.27), (0.34, 0.33, 0.3), (8.0, 6.0, 3.2)
_PROUD = 0.25  # m by which a portal stands out from the ground behind it
_LAMPS_EVERY = 8.0  # m


def floors(roads: Roads) -> list[faces.Faces]:
    """Returns the carriageways of all tunnels."""
    rows, crown = np.flatnonzero(roads.tunnel), crowns(roads)
    return [_carriageway(Alignment(roads, row), crown[row]) for row in rows]


def tubes(roads: Roads) -> list[faces.Faces]:
    """Returns the vaults, lamps and portals of all tunnels."""
    return [part for row in np.flatnonzero(roads.tunnel) for part in _tube(Alignment(roads, row))]


def _carriageway(line: Alignment, crown: float) -> faces.Faces:
    aside = line.half_width * np.array([-1, 0, 1])
    along = np.broadcast_arrays(line.corners[:, None], np.abs(aside) - line.half_width, 0)
    uv = faces.lofted(np.stack(along, axis=-1), closed=False)[..., :2]
    floor = faces.lofted(line.at(line.corners[:, None], aside, (0, crown, 0)), closed=False)
    return faces.uniform(floor, Surface.ASPHALT, uv=uv)


def _tube(line: Alignment) -> list[faces.Faces]:
    turn, inner, kerb = np.linspace(0, np.pi, 11), line.reach - 0.3, line.half_width
    # The opening, from the foot of the right wall over to that of the left.
    aside = inner * np.concatenate([[1], np.cos(turn), [-1]])
    up = np.concatenate([[KERB], _WALL + (_CROWN - _WALL) * np.sin(turn), [KERB]])
    section = np.r_[kerb, kerb, aside, -kerb, -kerb], np.r_[0, KERB, up, KERB, 0]
    lining = faces.lofted(line.at(line.corners[:, None], *section), closed=False)
    lamps = line.stations(_LAMPS_EVERY)[1:-1, None, None] + np.array([[-0.8], [0.8]])
    lit = faces.lofted(line.at(lamps, [0.15, -0.15], _CROWN - 0.15), closed=False)
    found = [
        faces.uniform(lining, Surface.CONCRETE, cb_tint=_LINING),
        faces.uniform(lit, Surface.LETTERING, cb_tint=_LAMP),
    ]
    outer = np.sign(aside.round(6)) * (line.reach + BEYOND + 0.4) * (np.abs(aside) > 0.9 * inner)
    outer = np.where(outer == 0, aside, outer)
    top = np.concatenate([[-0.5, _WALL], np.full(len(turn) - 2, ROOF + 0.9), [_WALL, -0.5]])
    for end, within in ((0.0, 0.5), (line.length, line.length - 0.5)):
        opening, rim = line.at(end, aside, up), line.at(end, outer, top)
        out = (line.at(end) - line.at(within)) * (2, 2, 0)
        rings = np.stack([opening, opening + _PROUD * out, rim + _PROUD * out, rim - 0.8 * out])
        wall = faces.lofted(rings[:, :: 1 if end else -1], closed=False)
        found.append(faces.uniform(wall, Surface.CONCRETE, cb_tint=_PORTAL))
    return found
