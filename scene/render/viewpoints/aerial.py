"""Finds a camera in the air that shows the town, its water, and the horizon with some sky."""

import math
from typing import NamedTuple

import numpy as np

from ....core.geometry.raster import Raster
from ....core.model.city import City
from ....core.records import Array
from .relief import SENSOR

LENS = 32.0  # mm
# Degrees from behind the camera. From the air, light from the side or a little ahead gives shape.
SUN_SIDES = {"DAY": 76.0, "GOLDEN_HOUR": 80.0, "DUSK": 152.0}
_WIDEST = 9 / 16  # a picture that is less high than this gets a shorter lens
_SKY = 0.21  # the share of the picture's height that lies above the horizon
_FRAMED = 0.6  # the share of the buildings that the picture's width must hold
_BEARINGS, _DISTANCES = 16, (1.0, 1.2, 1.5)  # that are tried; the latter as factors
_TOWN_AT = (0.36, 0.44)  # shares of the picture's height, at which the town's middle is tried
_RAYS, _STEPS = (14, 12), 44  # across and up the picture, and along each of them
_WATER = ((0.0, 0.1, 0.2, 0.35, 0.6), (0.0, 0.6, 1.0, 0.9, 0.0))  # its worth, by its share
_CLEARANCE = 70.0  # m above the land and the highest roof


class Pose(NamedTuple):
    """Where a camera is and how it is turned."""

    eye: Array  # in world metres
    distance: float  # m in plan, to the middle of the town
    bearing: float  # radians anticlockwise from +X
    tilt: float  # radians below the horizon
    widening: float  # by which LENS is divided
    hand: float  # 1 if the sun is best on the right, or -1


def best(city: City, land: Raster, water: Raster, aspect: float) -> Pose:
    """Returns the best pose of many round a town. `aspect` is the picture's height over width."""
    buildings = city.fabric.buildings
    places = np.column_stack([buildings.places, buildings.level + buildings.height])
    places = places if len(places) else city.roads.points
    roof, places = places[:, 2].max(), places[:: 1 + len(places) // 300]
    middle = np.median(places, axis=0)
    radius = max(np.quantile(np.linalg.norm((places - middle)[:, :2], axis=1), _FRAMED), 130)
    widening = max(_WIDEST / aspect, 1)
    half = np.array([1, aspect]) / max(aspect, 1) * SENSOR / 2 / LENS * widening
    tilt = math.atan(half[1] * (1 - 2 * _SKY))
    land = land.like(np.nan_to_num(land.values, nan=np.nanmin(land.values)))
    tried = []
    for bearing in np.arange(_BEARINGS) * 2 * math.pi / _BEARINGS:
        ahead = np.array([math.cos(bearing), math.sin(bearing), 0])
        for factor in _DISTANCES:
            for share in _TOWN_AT:
                distance = factor * 1.15 * radius / half[0]
                down = tilt + math.atan(half[1] * (1 - 2 * share))
                eye = middle - distance * ahead + (0, 0, distance * math.tan(down))
                eye[2] = max(eye[2], max(land.pick(eye[None, :2])[0], roof) + _CLEARANCE)
                pose = Pose(eye, distance, bearing, tilt, widening, _hand(places, bearing))
                tried.append((_worth(pose, half, places, land, water) - 1.6 * factor, pose))
    return max(tried, key=lambda each: each[0])[1]


def _hand(places: Array, bearing: float) -> float:
    """Returns 1 if the town falls away to a camera's right, so that a low sun reaches it, or -1."""
    offsets = places - places.mean(axis=0)
    aside = offsets[:, 0] * math.sin(bearing) - offsets[:, 1] * math.cos(bearing)
    return 1.0 if aside @ offsets[:, 2] <= 0 else -1.0


def _worth(pose: Pose, half: Array, places: Array, land: Raster, water: Raster) -> float:
    """Returns how good a picture is. `half` holds the tangents of half its width and height."""
    ahead = np.array([math.cos(pose.bearing), math.sin(pose.bearing), 0])
    forward = ahead * math.cos(pose.tilt) - (0, 0, math.sin(pose.tilt))
    right = np.cross(ahead, (0, 0, 1))
    axes = np.stack([right, np.cross(right, forward), forward])
    local = (places - pose.eye) @ axes.T
    on_screen = local[:, :2] / np.maximum(local[:, 2:], 1) / half
    sights = pose.eye + (places - pose.eye)[:, None] * np.linspace(0.3, 0.95, 10)[:, None]
    shown = (np.abs(on_screen) < 0.97).all(axis=1)
    shown &= (land.pick(sights[..., :2]) < sights[..., 2]).all(axis=1)

    u, v = np.meshgrid(*(np.linspace(-0.95, 0.95, count) for count in _RAYS))
    rays = np.stack([u * half[0], v * half[1], 1 + 0 * u], axis=-1) @ axes
    steps = np.median(local[:, 2]) * np.geomspace(0.25, 8, _STEPS)
    points = pose.eye + rays[:, :, None] * steps[:, None]
    under = land.pick(points[..., :2]) > points[..., 2]
    met = np.take_along_axis(points, under.argmax(axis=2)[..., None, None], axis=2)[:, :, 0, :2]
    hit = under.any(axis=2)
    wet = hit & water.pick(met)
    # The terrain is finer than what lies beyond it, so it should fill the foreground.
    beyond = hit & ~wet & ((met < land.low) | (met > land.high)).any(axis=2)
    return float(
        2.2 * shown.mean()
        + np.interp(wet.mean(), *_WATER)
        + 1.3 * min(wet[: _RAYS[1] // 4].mean(), 0.5)  # water in front sets a town off
        + 0.4 * abs(wet[:, : _RAYS[0] // 2].mean() - wet[:, _RAYS[0] // 2 :].mean())
        + 0.5 * np.ptp(on_screen[shown, 1] if shown.any() else 0)
        - 2.0 * hit[-2:].mean()
        - 2.0 * beyond[: _RAYS[1] // 2].mean()
    )
