"""A layer on the fine grid. After a stroke, only the cells around it are sampled again."""

from dataclasses import dataclass

import numpy as np

from ..geometry import bins
from ..geometry.raster import Raster
from ..model.design import Paint
from ..model.layers import Layer
from ..records import Array
from ..runtime.cache import updated
from .surface import TopSurface, greys


@dataclass(frozen=True)
class Sampled:
    paint: Paint
    grey: Array
    value: Array  # in the layer's unit; 0 where it has none


def sampled(
    layer: Layer, paint: Paint, surface: TopSurface, grid: Raster, located: tuple[Array, Array]
) -> Sampled:
    """`located` are the triangle and the weights under each cell. The result is shared."""
    shape = grid.values.shape

    def make(last: Sampled | None) -> Sampled:
        if last and (box := _repainted(last.paint, paint, surface)):
            window, grey, value = grid.window(*box), last.grey.copy(), last.value.copy()
        else:
            window, (grey, value) = np.s_[:, :], np.zeros((2, *shape), np.float32)
        triangle, weights = located[0].reshape(shape)[window], located[1].reshape(*shape, 3)[window]
        found = greys(paint, surface.terrain, triangle.ravel(), weights.reshape(-1, 3), layer.coded)
        grey[window] = found = found.reshape(triangle.shape)
        if layer.peak:
            value[window], painted = 0, found > 0
            value[window][painted] = layer.value(found[painted])
        return Sampled(paint, grey, value)

    frame = surface.terrain.fingerprint, grid.low, grid.high, grid.cell
    return updated(f"layer {layer.name}", frame, paint.fingerprint, make)


def _repainted(before: Paint, now: Paint, surface: TopSurface) -> tuple[Array, Array] | None:
    """A box around all that differs, if that is quick to tell."""
    if now.corners.shape != before.corners.shape or now.corners.ndim > 2:
        return None
    changed, terrain = np.flatnonzero(now.corners != before.corners), surface.terrain
    points = terrain.positions[
        changed if now.corners.ndim == 1 else terrain.triangles.flat[changed]
    ]
    if not (len(points) and np.isfinite(points).all()):
        return None
    return bins.span(points, surface.widest)
