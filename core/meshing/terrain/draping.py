"""Lays road markings, medians and barriers on a tile's surface."""

from dataclasses import replace

import numpy as np

from ...model.tiles import Surface
from .. import faces
from ..roads.bridges import CONCRETE
from ..roads.markings import MEDIAN_HEIGHT, Lines
from .cover import NOWHERE
from .tile_surface import TileSurface

_RIM = 0.18  # m; the width of each of a median's kerbs
_TRODDEN = np.array([0.85, 0.72, 0.75])  # a factor on the colour of a lawn
_BARE = (10 * NOWHERE, 10 * NOWHERE, 0.0)  # as `cb_lot`: it has no drive and no path
_NOSE = 0.3  # the share of its width that its tips have


def drape(lines: Lines, tile_surface: TileSurface) -> tuple[faces.Faces, list[faces.Faces]]:
    """Returns the faces of the paint, and those of the medians and barriers, laid on the tile."""
    quads = lines.quads.copy()
    height = tile_surface.heights(quads.reshape(-1, 3), np.repeat(lines.on_deck, 4)).reshape(-1, 4)
    # Off the tile, the profile is near enough.
    quads[..., 2] = np.where(np.abs(height - quads[..., 2]) < 1, height, quads[..., 2])
    flat = lines.height == 0
    surface = np.where(lines.is_rail, Surface.JOINERY, Surface.MARKING)[flat]
    lifted = quads[flat] + lines.lift[flat, None, None] * (0, 0, 1)
    paint = faces.uniform(lifted, surface, cb_tint=lines.tint[flat])
    return paint, _raised(replace(lines, quads=quads).only(~flat))


def _raised(lines: Lines) -> list[faces.Faces]:
    """Returns the barriers, and the medians: grass between kerbs, with narrow tips of concrete."""
    median = lines.height <= MEDIAN_HEIGHT
    tips, across = lines.tip & median[:, None], [3, 2, 1, 0]
    inwards = (1 - _NOSE) / 2 * tips[:, [0, 1, 1, 0], None]
    foot = lines.quads + inwards * (lines.quads[:, across] - lines.quads)
    top, foot = foot + lines.height[:, None, None] * (0, 0, 1), foot - (0, 0, 0.1)
    every = np.ones(len(top), bool)
    concrete = [
        faces.between(foot[shown][:, edge], top[shown][:, edge])
        for edge, shown in zip(
            ([0, 1], [2, 3], [3, 0], [1, 2]), (every, every, *lines.cut.T), strict=True
        )
    ]
    planted = median & ~tips.any(axis=1)
    rim = top[planted]
    width = np.linalg.norm(rim[:, across] - rim, axis=2, keepdims=True)
    grass = rim + _RIM / width * (rim[:, across] - rim)
    concrete += [top[~planted], *(faces.between(rim[:, e], grass[:, e]) for e in ([0, 1], [2, 3]))]
    return [
        faces.uniform(np.concatenate(concrete), Surface.CONCRETE, cb_tint=CONCRETE),
        faces.uniform(grass, Surface.GARDEN, cb_tint=_TRODDEN * lines.tint[planted], cb_lot=_BARE),
    ]
