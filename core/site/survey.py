"""Samples a design onto the fine grid that every later stage reads."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import ndimage

from ..errors import CityError
from ..geometry.raster import Raster
from ..model.city import City, Railways
from ..model.design import NOTHING_PAINTED, Design, check_extent
from ..model.layers import (
    AGENT_RULES,
    HEIGHT,
    JOBS,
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
from ..runtime.cache import Cache, Slot
from . import canals, founding, keep_out, mapped_land, regions, water
from .extent import fine_grid
from .paint_sampling import SampledLayers
from .surface import TopSurface

FAR = 400.0  # m; distances are capped here, so that an edit changes none beyond it
_RELIEF_SMOOTHING = 14.0  # m; roads bridge bumps smaller than this by cut and fill
STEEPEST_LAND = 0.62  # nothing is built on a greater slope

_SURFACE = Slot[TopSurface]()
_LAND = Slot[dict[str, Any]]()
_DISTANCES = Slot[Array]()
_KEEP_OUT = Slot[Array]()
_PLACE_TYPES = Slot[Array]()
_SLOPES = Slot[Array]()


@dataclass(frozen=True)
class Site:
    """A design on the fine grid.

    Distances are in metres, and negative inside the thing that they are measured to.
    """

    height: Raster
    relief: Raster  # smoothed height
    shore: Raster  # distance to water
    edge: Raster  # distance to the terrain's edge or a hole in it
    park: Raster  # distance to a painted park
    keep_out: Raster  # distance to a keep-out object, capped close by
    railway: Raster  # distance to the land that the railways take, capped close by
    railways: Railways | None  # a survey finds none, since the loop lays them
    place: Raster  # the row in Design.types that the artist gave, or -1
    painted_water: Raster  # grey
    water_level: Raster  # of the nearest water; far below the ground if there is none
    population: Raster  # painted, per hectare
    jobs: Raster  # painted, per hectare
    building_height: Raster  # this and the next two are as painted, or 0
    road_density: Raster
    tortuosity: Raster
    agent_rules: dict[str, Raster]  # those that are painted; 0 where they are not
    locked: Raster  # distance to what is locked
    locked_parcels: Raster  # distance to the built ones among that
    masks: dict[str, Raster]  # the water and parks as painted, in greys from 0 to 255
    centres: Array  # rows of x, y and weight; none where the paint makes the city
    sea: float | None  # the height of its surface, if there is one
    meetings: Array  # (n, 2): where an imported place's roads of different layers join
    surface: TopSurface
    cache: Cache  # for whatever a stage keeps from one job to the next

    def slope(self, points: Array) -> Array:
        """Returns the slope of the smoothed land at points, as rise over run."""
        rise = self.relief.gradient(points, self.relief.cell)
        return np.asarray(np.sqrt(rise[..., 0] ** 2 + rise[..., 1] ** 2))

    def slope_on(self, grid: Raster) -> Array:
        """Returns the slope in the middle of each cell of a grid, as rise over run."""
        frame = grid.low, grid.high, grid.cell
        return self.cache.get(
            _SLOPES, lambda: self.slope(grid.centres()), same=[self.relief], equal=frame
        )

    def to_barrier(self, points: Array, *, crossing: bool = False) -> Array:
        """Returns the distance from points to the nearest park, keep-out object, lock or railway.

        Railways are left out for a major road, which has a way of `crossing` them.
        """
        rasters = [self.park, self.keep_out, self.locked]
        rasters += [self.railway] if self.railways and not crossing else []
        return np.asarray(np.minimum.reduce([raster.sample(points) for raster in rasters]))

    def is_steered(self, points: Array) -> Array:
        """Returns where the artist has given a place type, or painted heights or the streets."""
        painted = self.building_height, self.road_density, self.tortuosity
        return np.asarray((self.place.at(points) >= 0) | (sum(p.at(points) for p in painted) > 0))

    def is_sea_level(self, level: Array) -> Array:
        """Returns which heights of water are the sea's. Painted water lies higher."""
        return np.asarray(level <= (-np.inf if self.sea is None else self.sea + 0.05))

    def to_water_or_edge(self, points: Array) -> Array:
        """Returns the distance from points to the nearest water, or to the terrain's edge."""
        return np.asarray(np.minimum(self.shore.sample(points), self.edge.sample(points)))


def survey(
    design: Design, previous: City | None = None, *, fresh: bool = False, cache: Cache | None = None
) -> Site:
    """Samples a design's terrain and paint onto the fine grid.

    Under a lock, the water and parks stay as the `previous` city had them. Its centres hold too,
    unless the city is made `fresh`. The `cache` goes with the site to every later stage.
    """
    cache, terrain = cache or Cache(), design.terrain
    surface = cache.get(_SURFACE, lambda: TopSurface(terrain), equal=terrain.fingerprint)
    check_extent(surface.high - surface.low)
    centres = _centres(design, surface, None if fresh else previous)
    grid = fine_grid(design, surface, centres, cache)
    layers = SampledLayers(design, surface, grid, cache)
    locked = layers.grey(LOCK) > MASK_LEVEL
    for seen in design.locked_views:
        locked |= seen.covers(grid.centres())
    locked &= previous is not None
    masks = _masks(design, layers, locked, previous, cache)
    painted_water, parks = (
        masks[layer.name].values / np.float32(255) if layer.name in masks else layers.blank
        for layer in (WATER, PARK)
    )

    def distance(layer: Layer, mask: Array) -> Raster:
        inputs = grid.cell, mask.shape, np.packbits(mask)
        measure = partial(distance_to, mask, grid.cell)
        return grid.like(cache.get(_DISTANCES, measure, equal=inputs, variant=layer))

    place, population, jobs = _occupants(design, layers, cache)
    kept_out = cache.get(
        _KEEP_OUT,
        lambda: keep_out.distances(design, grid),
        equal=(layers.frame, design.keep_out, design.keep_out_faces),
    )
    settings = design.settings
    land = cache.get(
        _LAND,
        lambda: _land(design, layers.heights, painted_water),
        equal=(layers.frame, masks.get(WATER.name), settings.use_sea, settings.sea_level),
    )
    return Site(
        **land,
        park=distance(PARK, parks > MASK_LEVEL),
        keep_out=grid.like(kept_out),
        railway=grid.like(layers.filled(FAR)),
        railways=None,
        place=grid.like(place),
        population=grid.like(population),
        jobs=grid.like(jobs),
        building_height=grid.like(layers.value(HEIGHT)),
        road_density=grid.like(layers.value(ROAD_DENSITY)),
        tortuosity=grid.like(layers.value(TORTUOSITY)),
        agent_rules={
            layer.name: grid.like(layers.value(layer))
            for layer in AGENT_RULES
            if layer.name in design.paint
        },
        locked=distance(LOCK, locked),
        locked_parcels=grid.like(layers.filled(FAR)),
        masks=masks,
        centres=centres,
        meetings=design.mapped.meetings if design.mapped else np.empty((0, 2)),
        surface=surface,
        cache=cache,
    )


def _centres(design: Design, surface: TopSurface, previous: City | None) -> Array:
    """Returns rows of x, y and weight. The previous ones hold, so that no stroke moves them."""
    if design.traits.needs_paint:
        return np.empty((0, 3))
    if previous and previous.fingerprints.style == design.style(previous.fingerprints.place_types):
        on_terrain = surface.locate(previous.centres[:, :2])[0] >= 0
        if on_terrain.all():
            return previous.centres
    return founding.centres(design, surface)


def _masks(
    design: Design, layers: SampledLayers, locked: Array, previous: City | None, cache: Cache
) -> dict[str, Raster]:
    """Returns the water and the parks as greys from 0 to 255, leaving out a mask that is empty."""
    masks, grid = {}, layers.grid
    for layer in (WATER, PARK):
        dug = layer is WATER and len(design.canals) > 0
        mapped = design.mapped if layer is WATER else None
        if layer.name in design.paint or dug or mapped or (previous and previous.masks):
            grey = np.maximum(layers.grey(layer), canals.greys(design.canals, grid) if dug else 0)
            grey = np.maximum(grey, mapped_land.water(mapped, grid, cache)) if mapped else grey
            levels = np.rint(255 * grey).astype(np.uint8)
            if previous and locked.any():
                before = previous.masks.get(layer.name)
                levels[locked] = before.at(grid.centres()[locked]) if before else 0
            if levels.any():
                masks[layer.name] = grid.like(levels)
    return masks


def _occupants(design: Design, layers: SampledLayers, cache: Cache) -> tuple[Array, Array, Array]:
    """Returns the place type that the artist gave each cell, and its people and jobs a hectare."""
    outlines = [region.outline for region in design.regions]
    place = cache.get(
        _PLACE_TYPES,
        lambda: regions.assigned(design, layers.grid, layers.grey(PLACE)),
        same=[layers.grey(PLACE)],
        equal=(layers.frame, outlines, len(design.place_types)),
    )
    painted = layers.value(POPULATION), layers.value(JOBS)
    place, population, jobs = regions.densities(design, place, *painted)
    if design.mapped and design.settings.use_infill:
        infill = mapped_land.infill(design.mapped, layers.grid, cache)
        population = np.where(population + jobs > 0, population, infill)
    if design.traits.needs_paint and not (design.mapped or population.any() or jobs.any()):
        raise CityError(NOTHING_PAINTED)
    return place, population, jobs


def _land(design: Design, grid: Raster, painted_water: Array) -> dict[str, Any]:
    """Returns the fields of a site that depend only on water and on the grid's heights.

    Those heights are NaN where there is no terrain.
    """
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


def _spread(values: Array, known: Array) -> Array:
    """Fills each unknown cell from the nearest known one."""
    if known.all():
        return values
    nearest = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
    return np.asarray(values[tuple(nearest)])


def distance_to(mask: Array, cell: float) -> Array:
    """Returns the signed distance to a mask's outline, smoothed so that it shows no cells."""
    if mask.all() or not mask.any():
        return np.full(mask.shape, -FAR if mask.any() else FAR, np.float32)
    reach, result = int(FAR / cell) + 4, np.full(mask.shape, FAR, np.float32)
    rows, columns = (np.flatnonzero(mask.any(axis=axis)) for axis in (1, 0))
    box = tuple(slice(max(used[0] - reach, 0), used[-1] + reach) for used in (rows, columns))
    rim = mask[box] & ~ndimage.binary_erosion(mask[box], border_value=1)
    distance = np.where(mask[box], -1, 1) * ndimage.distance_transform_edt(~rim) - 0.5
    result[box] = ndimage.gaussian_filter(np.clip(distance * cell, -FAR, FAR).astype("f4"), 1)
    return result
