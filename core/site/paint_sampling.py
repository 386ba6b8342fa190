"""Samples the layers on the fine grid. After a stroke, only the cells around it are sampled."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..geometry import bins
from ..geometry.raster import Raster
from ..model.design import Design, Paint
from ..model.layers import LAYERS, Layer
from ..records import Array
from ..runtime.cache import Cache, Slot
from .surface import TopSurface, greys

_SAMPLED = Slot["_Sampled"]()
_LOCATED = Slot[tuple[Array, Array, Array]]()
_FILLED = Slot[Array]()


@dataclass(frozen=True)
class _Sampled:
    paint: Paint
    grey: Array
    value: Array  # in the layer's unit; 0 where it has none


class SampledLayers:
    """The terrain's height and a design's layers, in the middle of each cell of a grid."""

    def __init__(self, design: Design, surface: TopSurface, grid: Raster, cache: Cache) -> None:
        self.grid, self._surface, self._cache = grid, surface, cache
        # All that the places of the samples depend on.
        self.frame = surface.terrain.fingerprint, grid.low, grid.high, grid.cell
        triangle, weights, heights = cache.get(
            _LOCATED, lambda: surface.locate(grid.centres().reshape(-1, 2)), equal=self.frame
        )
        shape = grid.values.shape
        self._triangle, self._weights = triangle.reshape(shape), weights.reshape(*shape, 3)
        self.heights = grid.like(heights.reshape(shape))  # NaN where there is no terrain
        self.blank = self.filled(0.0)
        self._layers = {
            name: cache.revise(
                _SAMPLED,
                partial(self._sample, LAYERS[name], paint),
                frame=self.frame,
                equal=paint.fingerprint,
                variant=name,
            )
            for name, paint in design.paint.items()
        }

    def grey(self, layer: Layer) -> Array:
        """Returns a layer's grey in each cell, from 0 to 1."""
        return self._layers[layer.name].grey if layer.name in self._layers else self.blank

    def value(self, layer: Layer) -> Array:
        """Returns a layer's value in each cell, in its own unit. It is 0 where it is unpainted."""
        return self._layers[layer.name].value if layer.name in self._layers else self.blank

    def filled(self, number: float) -> Array:
        """Returns one number in every cell, as the very same array from one job to the next."""
        shape = self.grid.values.shape
        fill = partial(np.full, shape, number, np.float32)
        return self._cache.get(_FILLED, fill, equal=shape, variant=number)

    def _sample(self, layer: Layer, paint: Paint, last: _Sampled | None) -> _Sampled:
        if last and (box := _repainted(last.paint, paint, self._surface)):
            window, grey, value = self.grid.window(*box), last.grey.copy(), last.value.copy()
        else:
            window, (grey, value) = np.s_[:, :], np.zeros((2, *self._triangle.shape), np.float32)
        triangle, weights = self._triangle[window], self._weights[window].reshape(-1, 3)
        found = greys(paint, self._surface.terrain, triangle.ravel(), weights, layer.coded)
        grey[window] = found = found.reshape(triangle.shape)
        if layer.peak:
            value[window], painted = 0, found > 0
            value[window][painted] = layer.value(found[painted])
        return _Sampled(paint, grey, value)


def _repainted(before: Paint, now: Paint, surface: TopSurface) -> tuple[Array, Array] | None:
    """Returns a box around all paint that differs, or None if that is not quick to tell."""
    if now.corners.shape != before.corners.shape or now.corners.ndim > 2:
        return None
    changed, terrain = np.flatnonzero(now.corners != before.corners), surface.terrain
    points = terrain.positions[
        changed if now.corners.ndim == 1 else terrain.triangles.flat[changed]
    ]
    if not (len(points) and np.isfinite(points).all()):
        return None
    return bins.span(points, surface.widest)
