"""Works out where the sun is over a year."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..records import Array

BEARINGS, LEVELS = 256, 64
_DAYS, _TIMES = 122, 720  # sampled in a year, and in a day


class Path(NamedTuple):
    """Sums up a year of daytime, as bearings that each have the sun for equally long."""

    headings: Array  # (BEARINGS, 2); unit vectors in plan
    rises: Array  # (BEARINGS, LEVELS); rise over run at even shares of that time, from the lowest


def declination(day: Array) -> Array:
    """Returns the sun's declination in radians (Spencer 1971), on days that count from 0."""
    turns = 2 * np.pi * np.multiply.outer(day, np.arange(1, 4)) / 365
    cosines, sines = (-0.399912, -0.006758, -0.002697), (0.070257, 0.000907, 0.00148)
    return np.asarray(0.006918 + np.cos(turns) @ cosines + np.sin(turns) @ sines)


def directions(latitude: float, day: Array, hour: Array) -> Array:
    """Returns (..., 3) unit vectors to the sun, as east, north and up.

    The latitude is in degrees, days count from 0, and hours are in solar time.
    """
    tilt, angle, place = declination(day), np.radians(15 * (hour - 12)), np.radians(latitude)
    equatorial = np.cos(tilt) * np.cos(angle)
    east = -np.cos(tilt) * np.sin(angle)
    north = np.cos(place) * np.sin(tilt) - np.sin(place) * equatorial
    return np.stack([east, north, np.sin(place) * np.sin(tilt) + np.cos(place) * equatorial], -1)


@lru_cache(4)
def yearly_path(latitude: float) -> Path:
    """Returns where the sun is in a year's daytime, at a latitude in degrees."""
    day, hour = np.meshgrid(
        (np.arange(_DAYS) + 0.5) * 365 / _DAYS, (np.arange(_TIMES) + 0.5) * 24 / _TIMES
    )
    sun = directions(latitude, day, hour).reshape(-1, 3)
    sun = sun[sun[:, 2] > 0]
    bearing, rise = np.arctan2(sun[:, 0], sun[:, 1]), sun[:, 2] / np.hypot(sun[:, 0], sun[:, 1])
    parts = np.array_split(np.argsort(bearing, kind="stable"), BEARINGS)
    middle = np.array([np.median(bearing[part]) for part in parts])
    rises = np.array(
        [np.quantile(rise[part], (np.arange(LEVELS) + 0.5) / LEVELS) for part in parts]
    )
    return Path(np.stack([np.sin(middle), np.cos(middle)], axis=1), rises)
