"""Gives the roofs of outbuildings their boards, and annexes a porch and what a home has on top."""

from typing import Any

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..modules import house_parts, roof_huts, roof_windows
from ..modules.fittings import Fittings, Maker, Spots
from . import roof_edges, roofs
from .choices import draw

_BOARD = (0.06, 0.18)  # m by which the board round a roof stands out, and hangs down
_VENT = (0.22, 0.22, 0.23)


def make(
    ids: Array, slopes: Array, walls: Array, floor: Array, coats: Array, *, homes: Array
) -> list[faces.Faces]:
    """Returns the trim of some structures, whose rows are the owners of the faces.

    Each has two quads in `slopes` and four in `walls`, the height of its `floor` in metres, and the
    colours of its wall, its boards and its roof in `coats`. The `homes` get the most.
    """
    rows = np.repeat(np.arange(len(ids)), 6)
    # The edge of a slope runs down one verge, along the eaves and up the other verge.
    edge = slopes[:, [3, 0, 1, 2]]
    along, out = (
        faces.at_height(each, 0.0)[:, None] for each in faces.frames(slopes[:, :2, :2])[1:]
    )
    rim = edge + _BOARD[0] * (along * [[-1], [-1], [1], [1]] + out * [[0], [1], [1], [0]])
    found = []
    for lower, upper in ((rim - (0, 0, _BOARD[1]), rim), (rim, edge)):
        pairs = (each[:, [[0, 1], [1, 2], [2, 3]]].reshape(-1, 2, 3) for each in (lower, upper))
        found.append(
            faces.uniform(faces.between(*pairs), Surface.TRIM, rows, cb_tint=coats[rows, 1])
        )

    stamps, rows = Fittings(np.zeros(len(ids), bool), coats), np.flatnonzero(homes)
    ridges = slopes[2 * rows][:, [3, 2]]
    capping = house_parts.ridge_cap
    roof_edges.lay(stamps, capping, rows, ridges, far=capping)
    for side in (0, 1):
        _on_slopes(stamps, rows, ids[rows] + side, slopes[2 * rows + side])
    _doors(stamps, rows, walls.reshape(-1, 4, 4, 3)[rows], floor[rows])
    return found + stamps.distant


def _on_slopes(stamps: Fittings, rows: Array, ids: Array, slopes: Array) -> None:
    """Adds vents to each of some slopes, and a skylight or a chimney to some."""
    uphill = slopes[:, 3] - slopes[:, 0]
    run = np.hypot(*uphill[:, :2].T)
    way, tilt = uphill[:, :2] / run[:, None], np.arctan2(uphill[:, 2], run)
    luck, place = draw(ids, "on an annexe"), draw(ids, "place on an annexe")

    def add(maker: Maker, own: Array, u: Array, v: float, **options: Any) -> None:
        spots = Spots(rows, roofs.within(slopes, u, v), way).only(own)
        stamps.add(maker, spots, far=maker, **options)

    for u in (0.2, 0.7):
        own = luck > 0.3
        add(roof_windows.loft_vent, own, u + 0.1 * place, 0.78, tilt=tilt[own], paint=_VENT)
    own = luck < 0.55
    add(roof_windows.skylight, own, 0.2 + 0.6 * place, 0.3, tilt=tilt[own])
    add(house_parts.vent_pipe, luck < 0.8, 0.9 - 0.8 * place, 0.55)
    add(roof_huts.flue, luck > 0.7, 0.35 + 0.3 * place, 0.6)


def _doors(stamps: Fittings, rows: Array, walls: Array, floor: Array) -> None:
    """Adds a lobby to the longer of the first two `walls` of each annexe."""
    length = np.linalg.norm(walls[:, :2, 1, :2] - walls[:, :2, 0, :2], axis=2)
    ends = walls[np.arange(len(rows)), length.argmax(axis=1), :2, :2]
    spots = Spots(rows, faces.at_height(ends.mean(axis=1), floor), faces.frames(ends)[1])
    stamps.add(house_parts.lobby, spots, far=house_parts.lobby)
