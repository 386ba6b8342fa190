"""Small designs for the solver, and ways to look at its results."""

import dataclasses

import numpy as np
import shapely

from core.design import Design, Paint, Terrain
from core.geometry import shapes
from core.places import PLACE_TYPES
from core.records import concatenate
from core.settings import Settings


def disc(x, y, radius, grey, hardness=8):
    return lambda px, py: grey * np.clip(hardness * (1 - np.hypot(px - x, py - y) / radius), 0, 1)


def both(*paints):
    return lambda x, y: np.max([paint(x, y) for paint in paints], axis=0)


def design(height=lambda x, y: 0 * x, size=2400, highway=None, settings=None, extra=None, **paints):
    """`height` and each layer's paint are functions of x and y. `extra` sets other fields."""
    steps = np.linspace(-size / 2, size / 2, 121)
    x, y = (axis.ravel() for axis in np.meshgrid(steps, steps))
    index = np.arange(len(x)).reshape(len(steps), -1)
    quads = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], -1)
    triangles = quads.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3).astype(np.int32)
    terrain = Terrain(
        np.column_stack([x, y, height(x, y)]), triangles, np.arange(len(triangles)) // 2
    )
    paint = {name: Paint(grey(x, y).astype("f4")[triangles]) for name, grey in paints.items()}
    line = np.array(highway if highway else np.empty((1, 2)), float)
    return dataclasses.replace(
        Design(
            terrain,
            paint,
            Settings(**settings or {}),
            np.stack([line[:-1], line[1:]], 1),
            np.zeros(len(line) - 1, int),
        ),
        **extra or {},
    )


def with_values(name, **values):
    """The place types, with one of them changed."""
    return {"place_types": PLACE_TYPES | {name: dataclasses.replace(PLACE_TYPES[name], **values)}}


def headings(city):
    """The middle and heading of each step of road."""
    points, road = shapely.get_coordinates(road_lines(city), return_index=True)
    same = road[1:] == road[:-1]
    steps = np.diff(points, axis=0)[same]
    return points[1:][same] - steps / 2, np.arctan2(steps[:, 1], steps[:, 0])


def buildings(city):
    return concatenate([district.buildings for district in city.districts])


def parcels(city):
    return concatenate([district.parcels for district in city.districts])


def footprints(city):
    return shapes.to_shapely(buildings(city).footprints)


def places(city):
    return shapely.get_coordinates(shapely.centroid(footprints(city)))


def road_lines(city):
    return shapes.lines(city.roads.points, city.roads.sizes)
