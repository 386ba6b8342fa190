"""Procedural landscapes to start from. Their sea, where they have one, is at height 0."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..geometry import keyed_random
from ..records import Array

# Gives noise at the terrain's points, for a purpose, a longest wavelength and a number of octaves.
Noise = Callable[[str, float, int], Array]


def rise(values: Array, start: float, end: float) -> Array:
    """Returns a smooth step from 0, for values up to `start`, to 1, for those from `end` on."""
    share = np.clip((values - start) / (end - start), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))


def _hills(noise: Noise) -> Array:
    return np.asarray(
        np.exp(0.8 * noise("hills", 0.7, 4) - 0.45 * np.hypot(noise("gullies", 0.35, 3), 0.15))
        * 0.75
    )


def _plain(x: Array, y: Array, noise: Noise) -> Array:
    return np.asarray(0.006 + 0.004 * noise("swell", 0.6, 4))


def _coast(x: Array, y: Array, noise: Noise) -> Array:
    inland = y + 0.27 + 0.08 * noise("shore", 0.45, 5) - 0.17 * np.exp(-((x / 0.17) ** 2))
    lowland = 0.002 * np.tanh(inland / 0.012) + 0.02 * inland
    return np.asarray(
        lowland
        + 0.075 * rise(inland + 0.5 * x**2, 0.17, 0.7) * _hills(noise) * rise(inland, 0, 0.1)
    )


def _valley(x: Array, y: Array, noise: Noise) -> Array:
    across = np.abs(y + 0.05 * np.sin(9 * x) + 0.05 * noise("river", 0.9, 2))
    narrows = np.exp(0.32 * noise("narrows", 0.2, 3))
    bottom = 0.0024 * rise(across * narrows, 0.004, 0.022) - 0.0012 + 0.015 * across
    return np.asarray(bottom + 0.11 * rise(across, 0.08, 0.55) * _hills(noise))


def _island(x: Array, y: Array, noise: Noise) -> Array:
    inland = 0.35 + 0.09 * noise("shore", 0.5, 5) - np.hypot(x, 1.15 * y)
    peak = np.exp(-((x - 0.1) ** 2 + (y - 0.09) ** 2) / 0.02)
    lowland = 0.002 * np.tanh(inland / 0.012) + 0.025 * inland
    return np.asarray(lowland + 0.06 * peak * _hills(noise) * rise(inland, 0, 0.15))


@dataclass(frozen=True)
class Landscape:
    """Describes one kind of terrain, at any size.

    `shape` gives heights over x and y from -0.5 to 0.5, all as shares of the terrain's size.
    """

    label: str
    description: str
    has_sea: bool
    shape: Callable[[Array, Array, Noise], Array]

    def heights(self, points: Array, seed: int) -> Array:
        """Returns the height at each of (..., 2) points, all as shares of the terrain's size."""

        def noise(purpose: str, wavelength: float, octaves: int) -> Array:
            scaled = points * 1000
            layers = (
                0.45**i
                * keyed_random.noise(
                    keyed_random.key(seed, f"{purpose} {i}"), scaled, 1000 * wavelength / 2**i
                )
                for i in range(octaves)
            )
            return np.asarray(sum(layers))

        return self.shape(points[..., 0], points[..., 1], noise)


LANDSCAPES = {
    "PLAIN": Landscape("Plain", "Gently rolling, dry land", False, _plain),
    "COAST": Landscape("Coast", "A bay with hills behind it", True, _coast),
    "VALLEY": Landscape("Valley", "A river between two ridges", True, _valley),
    "ISLAND": Landscape("Island", "Low land around a hill, with sea on all sides", True, _island),
}
