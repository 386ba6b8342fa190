"""Samples a design onto the fine grid that every later stage reads."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import ndimage

from ..errors import CityError
from ..geometry import bins
from ..geometry.raster import Raster
from ..model.city import City
from ..model.design import NOTHING_PAINTED, Design, Paint, check_extent
from ..model.layers import (
    AGENT_RULES,
    HEIGHT,
    JOBS,
    LAYERS,
    LOCK,
    MASK_LEVEL,
    PARK,
    PLACE,
    POPULATION,
    ROAD_DENSITY,
    TORTUOSITY,
    WATER,
    Layer,
)
from ..records import Array
from ..runtime.cache import latest, of_same
from . import founding, paint_sampling, regions, water
from .surface import TopSurface, greys

LARGEST_SITE = 100_000.0  # m
COARSE = 8  # fine cells along a cell of the behavioural grid
FAR = 400.0  # m; distances are capped here, so that an edit changes none beyond it
_WHOLE_TERRAIN = 12_000.0  # m; a larger terrain is sampled only around its paint
_SURROUNDINGS = 4096.0  # m around the paint, for those whom it draws
_KEEP_OUT_REACH = 36.0  # m
_FINEST_CELL = 4.0  # m
_SMALL_SET = 3200.0  # m; only a terrain this small is sampled that finely
_MOST_CELLS = 1536  # along a side
_RELIEF_SMOOTHING = 14.0  # m; roads bridge bumps smaller than this by cut and fill


@dataclass(frozen=True)
class Site:
    """Distances are in metres, and negative inside the thing that they are measured to."""

    height: Raster
    relief: Raster  # smoothed height
    shore: Raster  # distance to water
    edge: Raster  # distance to the terrain's edge or a hole in it
    park: Raster  # distance to a painted park
    keep_out: Raster  # distance to a keep-out object, capped close by
    place: Raster  # see regions.assigned
    painted_water: Raster  # grey
    water_level: Raster  # of the nearest water; far below the ground if there is none
    population: Raster  # painted, per hectare
    jobs: Raster  # painted, per hectare
    building_height: Raster  # these three as painted, or 0
    road_density: Raster
    tortuosity: Raster
    agent_rules: dict[str, Raster]  # those that are painted; 0 where they are not
    locked: Raster  # distance to what is locked
    locked_parcels: Raster  # distance to the built ones among that
    masks: dict[str, Raster]  # see City
    centres: Array  # see founding.centres; none where the paint makes the city
    sea: float | None
    surface: TopSurface

    def slope(self, points: Array) -> Array:
        rise = self.relief.gradient(points, self.relief.cell)
        return np.asarray(np.sqrt(rise[..., 0] ** 2 + rise[..., 1] ** 2))

    def slope_on(self, grid: Raster) -> Array:
        """In the middle of each cell. It is shared."""
        frame = grid.low, grid.high, grid.cell
        return of_same("slope", [self.relief], lambda: self.slope(grid.centres()), frame)

    def barred(self, points: Array) -> Array:
        """The distance to wherever the artist wants no road."""
        rasters = (self.park, self.keep_out, self.locked)
        return np.asarray(np.minimum.reduce([raster.sample(points) for raster in rasters]))

    def dry(self, points: Array) -> Array:
        """The distance to wherever there is no ground to stand on."""
        return np.asarray(np.minimum(self.shore.sample(points), self.edge.sample(points)))


def survey(
    design: Design, surface: TopSurface, previous: City | None = None, *, fresh: bool = False
) -> Site:
    """A lock needs a previous city, and holds the water and parks that it had."""
    check_extent(surface.high - surface.low)
    if design.needs_paint:
        centres = np.empty((0, 3))
    elif previous and not fresh and _stays_put(design, surface, previous):
        centres = previous.centres
    else:
        centres = founding.centres(design, surface)
    grid = _grid(design, surface, centres)
    shape, frame = grid.values.shape, (surface.terrain.fingerprint, grid.low, grid.high, grid.cell)

    def filled(number: float) -> Array:
        return latest(f"filled {number}", shape, lambda: np.full(shape, number, np.float32))

    triangle, weights, heights = latest(
        "located", frame, lambda: surface.locate(grid.centres().reshape(-1, 2))
    )
    blank = filled(0.0)

    sampled = {
        name: paint_sampling.sampled(LAYERS[name], paint, surface, grid, (triangle, weights))
        for name, paint in design.paint.items()
    }

    def grey(layer: Layer) -> Array:
        return sampled[layer.name].grey if layer.name in sampled else blank

    def value(layer: Layer) -> Array:
        return sampled[layer.name].value if layer.name in sampled else blank

    def distance(name: str, mask: Array) -> Raster:
        inputs = (grid.cell, shape, np.packbits(mask))
        return grid.like(latest(name, inputs, lambda: distance_to(mask, grid.cell)))

    locked = (grey(LOCK) > MASK_LEVEL) & (previous is not None)
    held, masks = {}, {}
    for layer in (WATER, PARK):
        if layer.name not in design.paint and not (previous and previous.masks):
            masks[layer] = blank
            continue
        levels = np.rint(255 * grey(layer)).astype(np.uint8)
        if previous and locked.any():
            before = previous.masks.get(layer.name)
            levels[locked] = before.at(grid.centres()[locked]) if before else 0
        if levels.any():
            held[layer.name] = grid.like(levels)
        masks[layer] = levels / np.float32(255) if levels.any() else blank
    place = of_same(
        "place",
        [grey(PLACE)],
        lambda: regions.assigned(design, grid, grey(PLACE)),
        (frame, [region.outline for region in design.regions], len(design.place_types)),
    )
    place, population, jobs = regions.densities(design, place, value(POPULATION), value(JOBS))
    if design.needs_paint and not population.any() and not jobs.any():
        raise CityError(NOTHING_PAINTED)
    settings, reach = design.settings, _KEEP_OUT_REACH + 2 * grid.cell
    keep_out = latest(
        "keep out", (frame, design.keep_out), lambda: regions.keep_out(design, grid, reach)
    )
    land = latest(
        "land",
        (frame, held.get(WATER.name), settings.use_sea, settings.sea_level),
        lambda: _land(design, grid.like(heights.reshape(shape)), masks[WATER]),
    )
    return Site(
        **land,
        park=distance("park", masks[PARK] > MASK_LEVEL),
        keep_out=grid.like(keep_out),
        place=grid.like(place),
        population=grid.like(population),
        jobs=grid.like(jobs),
        building_height=grid.like(value(HEIGHT)),
        road_density=grid.like(value(ROAD_DENSITY)),
        tortuosity=grid.like(value(TORTUOSITY)),
        agent_rules={
            layer.name: grid.like(value(layer))
            for layer in AGENT_RULES
            if layer.name in design.paint
        },
        locked=distance("lock", locked),
        locked_parcels=grid.like(filled(FAR)),
        masks=held,
        centres=centres,
        surface=surface,
    )


def _land(design: Design, grid: Raster, painted_water: Array) -> dict[str, Any]:
    """What of a site depends only on water and on the grid's heights, which are NaN in a void."""
    void, sea = np.isnan(grid.values), water.sea_surface(design)
    height = _spread(grid.values, ~void).astype(np.float32)
    flooded = height <= (-np.inf if sea is None else sea)
    painted = (painted_water > MASK_LEVEL) & ~flooded
    wet = flooded | painted
    if (wet | void).all():
        raise CityError("The whole terrain is water. Lower the Sea Level or erase some Water.")
    level = water.painted_levels(height, painted, grid.cell)
    if sea is not None:
        level = np.where(flooded, sea, np.maximum(level, sea + 0.1))
    level = (
        _spread(level, wet)
        if painted.any()
        else np.full(void.shape, -1e6 if sea is None else sea, np.float32)
    )
    relief = ndimage.gaussian_filter(np.where(wet, level, height), _RELIEF_SMOOTHING / grid.cell)
    masks = (wet, np.pad(void, 1, constant_values=True))
    with ThreadPoolExecutor() as pool:
        shore, edge = pool.map(lambda mask: distance_to(mask, grid.cell), masks)
    rasters = {
        "height": height,
        "relief": relief,
        "shore": shore,
        "edge": edge[1:-1, 1:-1].copy(),
        "painted_water": painted_water * ~flooded,
        "water_level": level,
    }
    return {"sea": sea, **{name: grid.like(values) for name, values in rasters.items()}}


def _stays_put(design: Design, surface: TopSurface, previous: City) -> bool:
    """Whether the centres of the previous city hold, so that no stroke of paint moves them."""
    on_terrain = (surface.locate(previous.centres[:, :2])[0] >= 0).all()
    return bool(previous.fingerprints.style == design.style() and on_terrain)


def _grid(design: Design, surface: TopSurface, centres: Array) -> Raster:
    low, high = surface.low, surface.high
    if (high - low).max() > _WHOLE_TERRAIN:
        reach = founding.radius(design)
        used = [_used_points(design, surface), centres[:, :2] - reach, centres[:, :2] + reach]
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


def _used_points(design: Design, surface: TopSurface) -> Array:
    """Points around all that has paint, a drawn road or a region on it."""
    used = [line.reshape(-1, 2) for line in (design.roads, *(r.outline for r in design.regions))]
    for name, paint in design.paint.items():
        inputs = surface.terrain.fingerprint, paint.fingerprint
        used.append(latest(f"span {name}", inputs, partial(_painted, paint, LAYERS[name], surface)))
    found = np.concatenate(used)
    found = found[np.isfinite(found[:, 0] + found[:, 1])]
    if design.needs_paint and not len(found):
        raise CityError(NOTHING_PAINTED)
    return np.asarray(found)


def _painted(paint: Paint, layer: Layer, surface: TopSurface) -> Array:
    """The middles of those squares, each as wide as the surroundings, that hold paint."""
    grid, grey = Raster.covering(surface.low, surface.high, _SURROUNDINGS), paint.corners

    def points() -> Array:
        if paint.corners.ndim == 1:
            return surface.terrain.positions
        size = (surface.high - surface.low).max() / 1024
        return Raster.covering(surface.low, surface.high, size).centres().reshape(-1, 2)

    def squares() -> Array:
        """Counted from 1, which leaves 0 for broken vertices."""
        found = points()
        return np.asarray((1 + grid.numbers(found)) * np.isfinite(found[:, 0] + found[:, 1]))

    if grey.ndim > 1:
        located = of_same("probes", [surface], lambda: surface.locate(points())[:2])
        grey = greys(paint, surface.terrain, *located, layer.coded)
    own = of_same(f"squares {paint.corners.ndim == 1}", [surface], squares)
    used = np.flatnonzero(np.bincount(own[grey > layer.threshold])[1:])
    return np.asarray(grid.centres().reshape(-1, 2)[used])


def _spread(values: Array, known: Array) -> Array:
    """Fill each unknown cell from the nearest known one."""
    if known.all():
        return values
    nearest = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
    return np.asarray(values[tuple(nearest)])


def distance_to(mask: Array, cell: float) -> Array:
    """Signed distance to a mask's outline, smoothed so that it shows no cells."""
    if mask.all() or not mask.any():
        return np.full(mask.shape, -FAR if mask.any() else FAR, np.float32)
    reach, result = int(FAR / cell) + 4, np.full(mask.shape, FAR, np.float32)
    rows, columns = (np.flatnonzero(mask.any(axis=axis)) for axis in (1, 0))
    box = tuple(slice(max(used[0] - reach, 0), used[-1] + reach) for used in (rows, columns))
    rim = mask[box] & ~ndimage.binary_erosion(mask[box], border_value=1)
    distance = np.where(mask[box], -1, 1) * ndimage.distance_transform_edt(~rim) - 0.5
    result[box] = ndimage.gaussian_filter(np.clip(distance * cell, -FAR, FAR).astype("f4"), 1)
    return result


STEEPEST_LAND = 0.62  # nothing is built on a greater slope
