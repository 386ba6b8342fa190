"""Reads what can stand in a camera's view: the land, the water, the buildings and the props."""

from dataclasses import dataclass, replace
from enum import IntEnum, auto
from functools import cached_property

import bpy
import numpy as np

from ....core.errors import CityError
from ....core.geometry.raster import Raster
from ....core.model import overrides
from ....core.model.city import Buildings, City, Roads
from ....core.model.design import Terrain
from ....core.model.layers import WATER
from ....core.model.looks import built_in, dating
from ....core.model.motion import AIRBORNE, PEOPLE, TRAFFIC, TRAMS
from ....core.model.sites import Structure
from ....core.model.tiles import BUILT, REPLACED
from ....core.records import Array, Table
from ... import terrain
from ...storage import looks
from ...wrappers import arrays

_KIND = "cb_instances"  # the custom property that says what an instancer holds
_LAND_CELLS = 240  # along the longer side of the terrain
_LAND_SAMPLES = 300_000  # points on the terrain, which is about five to a cell
_FORMER_FLOORS = 2  # of whatever stood on a lot before its present building
_MOULDED = (1700, 1935)  # the years between which fronts were built with mouldings
_CLUSTER = 150.0  # m; the side of the cells in which tall buildings count together
_TALLNESS = 3  # the power of its height by which a building counts towards the centre


class PropKind(IntEnum):
    """The kinds of prop that a camera tells apart."""

    FURNITURE = 0
    TREE = auto()
    SIGN = auto()  # or a traffic signal
    PERSON = auto()
    PARKED = auto()
    DRIVEN = auto()


# The kind of prop in each instancer, with its radius, its underside and its top in metres.
_SMALL = (PropKind.FURNITURE, 0.5, 0, 1.5)
_SIZES = {
    "trees": (PropKind.TREE, 3.8, 2.6, 11.5),
    "parked": (PropKind.PARKED, 1.7, 0, 1.8),
    "lamps": (PropKind.FURNITURE, 0.3, 0, 7),
    "signals": (PropKind.SIGN, 0.3, 0, 7),
    TRAFFIC: (PropKind.DRIVEN, 3.0, 0, 2.4),  # it has longer vehicles than those that are parked
    TRAMS: (PropKind.DRIVEN, 6.0, 0, 3.5),
    PEOPLE: (PropKind.PERSON, 0.3, 0, 1.8),
}


@dataclass(frozen=True)
class Props(Table):
    """Trees, vehicles and the like, each as an upright cylinder. All lengths are in metres."""

    places: Array  # (n, 2)
    radius: Array
    underside: Array  # world height
    top: Array  # world height
    kind: Array  # members of PropKind


@dataclass(frozen=True)
class Centre:
    """The tallest cluster of buildings, in metres."""

    place: Array  # x and y
    foot: float  # the height of its ground
    top: float  # the height of its highest roof
    town: float  # the radius around it that holds half of all buildings


@dataclass(frozen=True)
class Scenery:
    """A city and its surroundings as they are shown, in world metres."""

    buildings: Buildings
    is_plain: Array  # whether each of those is likely to be in a style without mouldings
    roads: Roads
    land: Raster  # the height of the ground or the water; NaN beyond the terrain
    water: Raster  # whether each cell of `land` is water
    props: Props
    monuments: Array  # (n, 2): the corners of churches and the like, which are not `buildings`
    modelled_within: float  # m from the camera, beyond which shaders draw the facades
    aspect: float  # the picture's height over its width

    @cached_property
    def eaves(self) -> Array:
        """The world height of each building's eaves, in metres."""
        return np.asarray(self.buildings.level + self.buildings.height)

    @cached_property
    def centre(self) -> Centre:
        """The tallest cluster of buildings, which in an even town is its densest part."""
        buildings, places = self.buildings, self.buildings.places
        weight = buildings.height**_TALLNESS * np.sqrt(np.abs(buildings.footprints.areas))
        around = sums_around(places, weight, _CLUSTER, places)
        away = np.linalg.norm(places - places[around.argmax()], axis=1)
        near = away < 2 * _CLUSTER
        return Centre(
            np.average(places[near], axis=0, weights=weight[near]),
            float(np.average(buildings.level[near], weights=weight[near])),
            float(self.eaves[near].max()),
            float(np.median(away)),
        )


def sums_around(places: Array, amounts: Array, cell: float, points: Array) -> Array:
    """Returns the sum of the places' amounts in the three by three cells around each point."""
    grid = Raster.covering(places.min(axis=0) - 3 * cell, places.max(axis=0) + 3 * cell, cell)
    sums = _totals(grid, places, amounts)
    for axis in (0, 1):
        sums = sums + np.roll(sums, 1, axis) + np.roll(sums, -1, axis)
    return grid.like(sums).pick(points)


def read(context: bpy.types.Context, city: City) -> Scenery:
    """Returns the scenery of a city at the terrain's Age, with the artist's changes to it."""
    scene = context.scene
    ground, unit = terrain.require(scene), terrain.metres_per_unit(scene)
    age, buildings = ground.citybrush.age, overrides.as_seen(city)[1]
    floors = np.where(buildings.built <= age, buildings.floors, _FORMER_FLOORS)
    standing = np.minimum(buildings.founded, buildings.built) <= age
    if not standing.any():
        raise CityError("There are no buildings to look at. Raise Age, or paint more and generate.")
    (land, water), structures = land_and_water(context, city), city.fabric.structures
    return Scenery(
        replace(buildings, floors=floors).only(standing),
        _plain(ground, buildings)[standing],
        city.roads,
        land,
        water,
        _props(ground, unit),
        structures.footprints[structures.kind >= Structure.CHURCH].points,
        ground.citybrush.close_distance,
        aspect(scene),
    )


def _plain(ground: bpy.types.Object, buildings: Buildings) -> Array:
    """Returns which buildings are likely to have no mouldings, by their dates.

    Their styles are drawn in the worker, with libraries that Blender must not load. With a look
    that cannot be read, none counts as plain.
    """
    settings = ground.citybrush
    try:
        look = built_in.resolved(looks.in_use(ground, ()).get(settings.look, settings.look))
    except CityError:
        return np.zeros(len(buildings.id), bool)
    date = dating.dates(buildings, look.history, settings.year)
    return np.asarray(
        (date < _MOULDED[0]) | (date > _MOULDED[1]) | (buildings.floors >= dating.TALL)
    )


def aspect(scene: bpy.types.Scene) -> float:
    """Returns the height of a scene's picture over its width."""
    render = scene.render
    return float(
        render.resolution_y * render.pixel_aspect_y / (render.resolution_x * render.pixel_aspect_x)
    )


def land_and_water(context: bpy.types.Context, city: City) -> tuple[Raster, Raster]:
    """Returns the height in metres of the ground or the water, and which cells are water."""
    with terrain.seen(context, terrain.require(context.scene)) as view:
        land = _land(view.shape)
    water = np.zeros(land.values.shape, bool)
    if city.settings.use_sea:
        water = land.values <= city.settings.sea_level
        land = land.like(np.maximum(land.values, city.settings.sea_level))
    if WATER.name in city.masks:
        water |= city.masks[WATER.name].on(land) > 127
    return land, land.like(water)


def _totals(grid: Raster, places: Array, amounts: Array) -> Array:
    shape = grid.values.shape
    numbers = np.ravel_multi_index(grid.cells(places), shape)
    return np.bincount(numbers, amounts, grid.values.size).reshape(shape)


def _land(shape: Terrain) -> Raster:
    """Returns the terrain's mean height in each cell, from points spread evenly over its faces."""
    x, y = (shape.positions[:, axis][shape.triangles.T] for axis in (0, 1))
    areas = np.abs((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]))
    running, steps = np.cumsum(np.where(np.isfinite(areas), areas, 0)), np.arange(_LAND_SAMPLES)
    rows = np.searchsorted(running, (steps + 0.5) / _LAND_SAMPLES * running[-1])
    u, v = (steps * ratio % 1 for ratio in (0.7548776662, 0.5698402910))  # these fill a square
    u, v = (np.where(u + v > 1, 1 - share, share)[:, None] for share in (u, v))
    a, b, c = shape.positions.take(shape.triangles[rows].T, axis=0)
    points = a + u * (b - a) + v * (c - a)
    points = points[np.isfinite(points[:, 2])]
    low, high = points[:, :2].min(axis=0), points[:, :2].max(axis=0)
    cell = float((high - low).max()) / _LAND_CELLS
    grid = Raster.covering(low - 2 * cell, high + 2 * cell, cell)
    sums, counts = (_totals(grid, points, each) for each in (points[:, 2], np.ones(len(points))))
    missed = counts == 0  # such a cell takes the mean of those beside it
    for each in (sums, counts):
        each += missed * sum(np.roll(each, step, axis) for step in (1, -1) for axis in (0, 1))
    return grid.like(sums / np.where(counts > 0, counts, np.nan))


def _standing(points: bpy.types.Mesh, age: float) -> Array:
    """Returns which of an instancer's points show at an age, unlike a tree that was built over."""
    standing = np.ones(len(points.vertices), bool)
    for name, holds in ((BUILT, np.less_equal), (REPLACED, np.greater)):
        if ages := points.attributes.get(name):
            standing &= holds(arrays.read(ages), age)
    return standing


def _props(ground: bpy.types.Object, unit: float) -> Props:
    found = [np.empty((0, 6))]
    for placed in (entry.object for entry in ground.citybrush.city.tiles if entry.object):
        kind = placed.get(_KIND)
        if not kind or kind in AIRBORNE or placed.get("cb_role") != "props" or placed.hide_render:
            continue
        if scales := placed.data.attributes.get("cb_scale"):
            x, y, z = arrays.positions(placed.data).T * unit
            wide, _, tall = arrays.read(scales).T
            sort, radius, underside, top = _SIZES.get(kind, _SMALL)
            heights = z + underside * tall, z + top * tall
            own = np.column_stack([x, y, radius * abs(wide), *heights, np.full(len(x), sort)])
            found.append(own[_standing(placed.data, ground.citybrush.age)])
    table = np.concatenate(found)
    return Props(table[:, :2], table[:, 2], table[:, 3], table[:, 4], table[:, 5].astype(np.int64))
