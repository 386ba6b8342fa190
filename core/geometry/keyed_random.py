"""Keyed randomness: every draw depends on a key and a place, never on the draws before it."""

import zlib
from typing import Any

import numpy as np

from ..records import Array

RESOLUTION = 0.1  # m; places closer than this share their draws


def mix(state: Any) -> Any:
    """Returns unsigned 64-bit integers, or arrays of them, scrambled by SplitMix64's finaliser."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


def key(seed: int, purpose: str) -> int:
    """Returns the key for one kind of decision, so that no two kinds are correlated."""
    return zlib.crc32(f"{seed}:{purpose}".encode()) + 1


def ids_at(key: int, points: Array) -> Array:
    """Returns an id for each row of coordinates. Its 53 bits survive any JSON reader exactly."""
    state = np.full(points.shape[:-1], key, np.uint64)
    for column in np.moveaxis(np.rint(points / RESOLUTION).astype(np.int64), -1, 0):
        state = mix(mix(state) + column.astype(np.uint64))
    return (state >> np.uint64(11)).astype(np.int64)


def uniform_at(key: int, points: Array) -> Array:
    """Returns a draw from [0, 1) for each point, which depends only on the key and the point."""
    return ids_at(key, points) / 2.0**53


def uniform(key: int) -> float:
    """Returns the one draw from [0, 1) that belongs to a key."""
    return float(uniform_at(key, np.zeros((1, 1)))[0])


def uniform_for(ids: Array, purpose: str) -> Array:
    """Returns what `uniform_by_id` draws when salted with a purpose, but without a kernel."""
    offset = np.uint64(zlib.crc32(purpose.encode()) * 0x9E3779B97F4A7C15 % 2**64)
    state = mix(ids.astype(np.uint64) + offset)
    return np.asarray((state >> np.uint64(40)) / 2**24, np.float32)


def noise(key: int, points: Array, wavelength: float) -> Array:
    """Returns smooth value noise within [-1, 1] at (..., 2) points.

    It rises and falls about once in a wavelength, which is in the unit of the points.
    """
    turn = 2 * np.pi * uniform(key)  # hides the lattice
    axes = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    position = points.reshape(-1, 2) @ axes * (2 / wavelength)
    corner = np.floor(position)
    part = position - corner
    u, v = (part * part * (3 - 2 * part)).T
    a, b, c, d = _around(key, corner)
    value = (a + (b - a) * u) * (1 - v) + (c + (d - c) * u) * v
    return (2 * value - 1).reshape(points.shape[:-1])


def _around(key: int, corner: Array) -> list[Array]:
    """Returns the draws at the four corners of the lattice squares with these south-west corners.

    If the squares are many and lie close together, each lattice point is drawn only once.
    """
    steps, (x, y) = ((0, 0), (1, 0), (0, 1), (1, 1)), corner.T
    if not len(corner) or not (np.ptp(x) + 2) * (np.ptp(y) + 2) < len(corner):
        return [uniform_at(key, corner + step) for step in steps]
    columns, rows = (np.arange(axis.min(), axis.max() + 2) for axis in (x, y))
    draws = uniform_at(key, np.stack(np.meshgrid(columns, rows), axis=-1)).ravel()
    first = ((y - rows[0]) * len(columns) + x - columns[0]).astype(np.int64)
    return [draws[first + east + north * len(columns)] for east, north in steps]
