"""Coordinate reference systems, through PROJ. Points are rows of east and north, in that order."""

import math
from typing import Any

import numpy as np
import rasterio
from rasterio import warp
from rasterio.crs import CRS

from ..errors import CityError
from ..records import Array
from .geography import Origin, wrapped

DEGREES = "EPSG:4326"
_AT_ONCE = 200_000  # points; rasterio makes a Python number of each


class UnplacedError(Exception):
    """A coordinate system cannot say where on Earth a point is."""


def converted(points: Array, source: str, target: str) -> Array:
    """Returns points (n, 2) in another coordinate system, or raises an UnplacedError.

    `source` and `target` are WKT or codes that we have checked, never a file's own words.
    """
    found = np.empty((len(points), 2))
    try:
        with rasterio.Env():
            for start in range(0, len(points), _AT_ONCE):
                x, y = points[start : start + _AT_ONCE, :2].T.tolist()
                found[start : start + _AT_ONCE] = np.transpose(warp.transform(source, target, x, y))
    except Exception as error:  # GDAL's own errors have no public class
        raise UnplacedError(str(error)) from error
    if not np.isfinite(found).all() or (target == DEGREES and (np.abs(found[:, 1]) > 90.01).any()):
        raise UnplacedError("the coordinates lie outside their projection")
    return found


def horizontal(crs: CRS) -> dict[str, Any]:
    """Returns a coordinate system without its part for heights, as PROJJSON."""
    return _parts(crs.to_dict(projjson=True))[0]


def horizontal_wkt(crs: CRS) -> str:
    """Returns a coordinate system without its part for heights, as WKT."""
    whole = crs.to_dict(projjson=True)
    return str((CRS.from_dict(whole["components"][0]) if "components" in whole else crs).to_wkt())


def _parts(described: dict[str, Any]) -> list[dict[str, Any]]:
    """Returns the systems that a compound one in PROJJSON is made of, the horizontal one first."""
    return [part.get("source_crs", part) for part in described.get("components", [described])]


def _size(axis: dict[str, Any]) -> float:
    """Returns an axis's unit in metres, or in radians."""
    unit = axis.get("unit", "metre")
    named = {"metre": 1.0, "degree": math.pi / 180}
    return float(unit["conversion_factor"] if isinstance(unit, dict) else named.get(unit, 1.0))


def height_unit(crs: CRS) -> float | None:
    """Returns the metres in a coordinate system's unit of height, or None if it has none.

    A unit of depth is negative.
    """
    for part in _parts(crs.to_dict(projjson=True)):
        for axis in part.get("coordinate_system", {}).get("axis", ()):
            if axis["direction"] in ("up", "down"):
                return _size(axis) * (1 if axis["direction"] == "up" else -1)
    return None


def stated_size(crs: str, place: Array) -> Array:
    """Returns the metres in a unit east and a unit north, as the map states them.

    For degrees that is on a sphere, which serves for other planets.
    """
    described = horizontal(CRS.from_user_input(crs))
    unit = _size(described["coordinate_system"]["axis"][0])
    if not is_geographic(crs):
        return np.full(2, unit)
    shape = (described.get("datum") or described["datum_ensemble"])["ellipsoid"]
    radius = shape.get("semi_major_axis") or shape["radius"]
    return np.asarray(unit * radius * np.array([math.cos(unit * place[1]), 1]))


def is_geographic(crs: str) -> bool:
    """Returns whether a coordinate system is in longitudes and latitudes, and not projected."""
    return bool(CRS.from_user_input(crs).is_geographic)


def on_the_ground(crs: str, place: Array, steps: Array) -> tuple[Origin, Array]:
    """Returns where on Earth a map's point is, and two steps from it in true metres east and north.

    The steps, in the map's units, and what they become are the columns of 2 x 2 matrices.
    """
    longitude, latitude = converted(place[None], crs, DEGREES)[0].tolist()
    true = f"+proj=aeqd +datum=WGS84 +lon_0={longitude!r} +lat_0={latitude!r}"
    ends = converted(np.concatenate([place + steps.T / 2, place - steps.T / 2]), crs, DEGREES)
    ends = converted(ends, DEGREES, true)
    return Origin(float(wrapped(longitude)), latitude), (ends[:2] - ends[2:]).T


def to_metres(origin: Origin, degrees: Array) -> Array:
    """Returns world points (n, 2) in metres for longitudes and latitudes, by any projection."""
    if origin.projection is None:
        return origin.to_metres(degrees)
    crs, axes = origin.projection.crs, np.reshape(origin.projection.axes, (2, 2))
    anchor = _checked(np.array([[origin.longitude, origin.latitude]]), DEGREES, crs)
    apart = _checked(degrees, DEGREES, crs) - anchor
    if period := _period(crs, origin):
        apart[:, 0] = (apart[:, 0] + period / 2) % period - period / 2
    return np.asarray(apart @ axes.T + (origin.x, origin.y))


def to_degrees(origin: Origin, points: Array) -> Array:
    """Returns world points, (n, 2) or (n, 3) in metres, with longitude and latitude for x and y.

    It follows the origin's projection, if there is one. Heights stay as they are.
    """
    if origin.projection is None:
        return origin.to_degrees(points)
    crs, axes = origin.projection.crs, np.reshape(origin.projection.axes, (2, 2))
    anchor = _checked(np.array([[origin.longitude, origin.latitude]]), DEGREES, crs)
    found = points.astype(float)
    apart = (points[:, :2] - (origin.x, origin.y)) @ np.linalg.inv(axes).T
    found[:, :2] = _checked(anchor + apart, crs, DEGREES)
    found[:, 0] = wrapped(found[:, 0])
    return found


def _period(crs: str, origin: Origin) -> float:
    """Returns how far a world map jumps at 180°, if the origin is near that; or else 0."""
    if abs(origin.longitude) < 170:
        return 0.0
    ends = [(side * (180 - 1e-9), origin.latitude) for side in (-1, 1)]
    jump = float(np.ptp(_checked(np.array(ends), DEGREES, crs)[:, 0]))
    return jump if jump > 100 else 0.0


def _checked(points: Array, source: str, target: str) -> Array:
    """Returns points in another coordinate system, or raises a CityError if they lie outside it."""
    try:
        return converted(points, source, target)
    except UnplacedError as error:
        raise CityError(
            "Those places lie outside the projection of the terrain's file. Check its Latitude "
            "and Longitude, or turn on Centre on Terrain."
        ) from error
