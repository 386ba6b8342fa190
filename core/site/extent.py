"""Chooses the part of the terrain that is sampled, and how finely."""

from functools import partial

import numpy as np

from ..errors import CityError
from ..geometry import bins
from ..geometry.raster import Raster
from ..model.design import NOTHING_PAINTED, Design, Paint
from ..model.layers import LAYERS, Layer
from ..records import Array
from ..runtime.cache import Cache, Slot
from . import founding
from .surface import TopSurface, greys

LARGEST_SITE = 100_000.0  # m
COARSE = 8  # fine cells along a cell of the behavioural grid
_WHOLE_TERRAIN = 12_000.0  # m; a larger terrain is sampled only around its paint
_SURROUNDINGS = 4096.0  # m around the paint, for those whom it draws
_FINEST_CELL = 4.0  # m
_SMALL_SET = 3200.0  # m; only a terrain this small is sampled that finely
_MOST_CELLS = 1536  # along a side
_PAINTED_SQUARES = Slot[Array]()
_PROBES = Slot[tuple[Array, Array]]()
_SQUARES = Slot[Array]()


def fine_grid(design: Design, surface: TopSurface, centres: Array, cache: Cache) -> Raster:
    """Returns the empty fine grid of a site. On a large terrain it covers only what is used."""
    low, high = surface.low, surface.high
    if (high - low).max() > _WHOLE_TERRAIN:
        reach = founding.radius(design)
        used = [
            _used_points(design, surface, cache),
            centres[:, :2] - reach,
            centres[:, :2] + reach,
        ]
        first, last = bins.span(np.concatenate(used))
        low = np.maximum(low, (np.floor(first / _SURROUNDINGS) - 1) * _SURROUNDINGS)
        high = np.minimum(high, (np.ceil(last / _SURROUNDINGS) + 1) * _SURROUNDINGS)
    extent = (high - low).max()
    if extent > LARGEST_SITE:
        raise CityError(
            f"The paint spreads over {extent / 1000:.0f} km; the limit is "
            f"{LARGEST_SITE / 1000:.0f} km. Check the terrain's scale, or erase the far parts."
        )
    finest = _FINEST_CELL * (1 if extent <= _SMALL_SET else 2)
    cell = max(finest, float(2 ** np.ceil(np.log2(extent / _MOST_CELLS))))
    coarse = Raster.covering(low, high, cell * COARSE)
    return Raster.covering(coarse.low, coarse.high, cell)


def _used_points(design: Design, surface: TopSurface, cache: Cache) -> Array:
    """Returns points around all that has paint, a road or a region on it."""
    used = [line.reshape(-1, 2) for line in (design.roads, *(r.outline for r in design.regions))]
    if design.mapped:
        used.append(design.mapped.fabric.network.points)
    for name, paint in design.paint.items():
        inputs = surface.terrain.fingerprint, paint.fingerprint
        find = partial(_painted, paint, LAYERS[name], surface, cache)
        used.append(cache.get(_PAINTED_SQUARES, find, equal=inputs, variant=name))
    found = np.concatenate(used)
    found = found[np.isfinite(found[:, 0] + found[:, 1])]
    if design.traits.needs_paint and not len(found):
        raise CityError(NOTHING_PAINTED)
    return np.asarray(found)


def _painted(paint: Paint, layer: Layer, surface: TopSurface, cache: Cache) -> Array:
    """Returns the middles of the large squares that hold some paint of a layer."""
    grid, grey = Raster.covering(surface.low, surface.high, _SURROUNDINGS), paint.corners

    def points() -> Array:
        if paint.corners.ndim == 1:
            return surface.terrain.positions
        size = (surface.high - surface.low).max() / 1024
        return Raster.covering(surface.low, surface.high, size).centres().reshape(-1, 2)

    def squares() -> Array:
        """Returns the square of each point, counted from 1, or 0 for one that is not finite."""
        found = points()
        return np.asarray((1 + grid.numbers(found)) * np.isfinite(found[:, 0] + found[:, 1]))

    if grey.ndim > 1:
        located = cache.get(_PROBES, lambda: surface.locate(points())[:2], same=[surface])
        grey = greys(paint, surface.terrain, *located, layer.coded)
    own = cache.get(_SQUARES, squares, same=[surface], variant=paint.corners.ndim == 1)
    used = np.flatnonzero(np.bincount(own[grey > layer.threshold])[1:])
    return np.asarray(grid.centres().reshape(-1, 2)[used])
