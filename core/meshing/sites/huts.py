"""Gabled huts and barns, made many at a time. Lengths are in metres."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import faces
from .carcass import TIMBER, Finish
from .setting import SetPiece, Standing

_THICKNESS = 0.1  # of a roof


def raise_huts(
    piece: SetPiece,
    huts: Sequence[Standing],
    walls: Finish,
    roofs: Finish,
    pitch: Any,
    *,
    overhang: float = 0.3,
    gables_only: bool = False,
) -> None:
    """Builds walls and a roof on each monument's rectangle, with the ridge along its longer side.

    The tints and the pitch, as rise over run, are given for each or once for all.
    """
    if not huts:
        return
    boxes = [hut.parts[0] for hut in huts]
    rings = np.array([np.roll(box.corners, int(box.depth > box.width), axis=0) for box in boxes])
    footing, eaves = np.array([(hut.footing, hut.floor + hut.height) for hut in huts]).T
    length, along, _ = faces.frames(rings[:, :2])
    span = faces.frames(rings[:, 1:3])[0]
    peak = (eaves + pitch * span / 2)[:, None]
    over = faces.rectangles(rings.mean(axis=1), along, length + 2 * overhang, span + 2 * overhang)
    ridge, apex = (faces.at_height((r[:, [1, 3]] + r[:, [2, 0]]) / 2, peak) for r in (over, rings))
    rim = np.concatenate([faces.at_height(over, (eaves - pitch * overhang)[:, None]), ridge], 1)
    tops = np.concatenate([faces.at_height(rings, eaves[:, None]), apex], axis=1)
    under, edge = rim[:, [[0, 1, 4, 5], [2, 3, 5, 4]]], rim[:, [0, 1, 4, 2, 3, 5]]
    lift = np.array([0, 0, _THICKNESS])
    parts = [
        (walls, tops[:, [[1, 2, 4], [3, 0, 5]]]),
        (roofs, under + lift),
        (TIMBER, under[:, :, ::-1]),
        (TIMBER, faces.lofted(np.stack([edge, edge + lift], axis=1))),
        *([] if gables_only else [(walls, faces.around(rings, footing, eaves))]),
    ]
    rows = np.array([hut.row for hut in huts])
    for finish, corners in parts:
        each = corners.size // (3 * corners.shape[-2] * len(huts))
        tints = np.repeat(np.broadcast_to(finish.tint, (len(huts), 3)), each, axis=0)
        made = Finish(finish.surface, tints).on(corners)
        piece.faces.append(replace(made, owner=np.repeat(rows, each)))
