"""Lays flights of steps, with a handrail, on the paths that are too steep to walk."""

import numpy as np

from ...model.city import Paths
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from .steps import railing
from .tile_surface import TileSurface

_RISER, _GOING = 0.16, 0.1  # m: the height of a step, and how finely its length is found
_GENTLEST = 0.1  # rise over run; where a path is gentler, it has a landing
_HANDRAIL = (2.0, 0.95)  # m: the length of each piece, and its height
_STONE = (0.3, 0.28, 0.24)
_SHADES = (0.4,) * 4 + (1.1,) + (0.45,) * 4 + (0.95,)  # of the sides and the treads of two steps


def of(paths: Paths, tile_surface: TileSurface) -> list[faces.Faces]:
    """Returns the steps and handrails of all paths, as far as they are on one tile."""
    points = tile_surface.pieces.points
    near = (paths.ends.max(axis=1) > points.min(axis=0)) & (
        paths.ends.min(axis=1) < points.max(axis=0)
    )
    steep = paths.only(near.all(axis=1) & paths.is_stepped)
    return [
        part
        for ends, width in zip(steep.ends, steep.width, strict=True)
        for part in _flights(ends, width, tile_surface)
    ]


def _flights(ends: Array, width: float, tile_surface: TileSurface) -> list[faces.Faces]:
    length, _, right = (each[0] for each in faces.frames(ends[None]))
    middle = np.linspace(ends[0], ends[1], int(length / _GOING))
    edges = np.stack([middle + right * side * (width / 2 - 0.05) for side in (1, -1)], axis=1)
    ground = tile_surface.locate(edges.reshape(-1, 2))[1].reshape(-1, 2)
    tread = np.ceil(np.nan_to_num(ground.max(axis=1), nan=-1e6) / _RISER + 0.05)
    bounds = np.flatnonzero(np.diff(tread, prepend=np.inf, append=np.inf))
    first, last = bounds[:-1], bounds[1:].clip(max=len(tread) - 1)
    stepped = np.isfinite(ground[first, 0] + ground[first, 1]) & (last > first)
    stepped &= (last - first) * _GOING < _RISER / _GENTLEST
    first, last = first[stepped], last[stepped]
    rings = np.stack([edges[first, 0], edges[last, 0], edges[last, 1], edges[first, 1]], axis=1)
    foot = ground[first].min(axis=1) - 2 * _RISER
    steps = faces.boxes(rings, foot, _RISER * tread[first], Surface.CONCRETE, 0, tint=_STONE)
    steps.attributes["cb_tint"] *= np.resize(_SHADES, len(steps.sizes))[:, None]

    posts = np.arange(0, len(tread), round(_HANDRAIL[0] / _GOING))
    pairs = np.stack([posts[:-1], posts[1:]], axis=1)
    beside = np.searchsorted(first, pairs)
    pairs = pairs[(beside[:, 1] > beside[:, 0]) & (tread[pairs] > -1e5).all(axis=1)]
    level = ground.max(axis=1)[pairs]
    return [steps, railing(faces.upright(edges[pairs, 0], level, level + _RISER + _HANDRAIL[1]))]
