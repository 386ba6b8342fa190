"""Finds places along, beside and above one road, for the structures of bridges and tunnels."""

from typing import Any

import numpy as np

from ...blocks.simplifying import SIMPLIFICATION
from ...model.city import Roads
from ...model.road_classes import PAVEMENT
from ...records import Array


class Alignment:
    """One road's centre line. `reach` is the metres from it to the edge of the pavement."""

    def __init__(self, roads: Roads, row: int) -> None:
        self._points = roads.points[roads.bounds[row] : roads.bounds[row + 1]]
        steps = np.diff(self._points[:, :2], axis=0) @ (1, 1j)
        self.corners = np.append(0, np.cumsum(np.abs(steps)))  # the metres along it of its points
        self.length, self.half_width = float(self.corners[-1]), float(roads.width[row]) / 2
        self.reach = self.half_width + PAVEMENT[roads.road_class[row]] + SIMPLIFICATION + 0.15
        heading = np.pad(steps / np.abs(steps), 1, "edge")
        self._heading = heading[1:] + heading[:-1]

    def stations(self, step: float) -> Array:
        """Returns distances from its start to its end, which are about `step` metres apart."""
        return np.linspace(0, self.length, max(round(self.length / step), 1) + 1)

    def at(self, along: Any, aside: Any = 0.0, up: Any = 0.0) -> Array:
        """Returns the (..., 3) points so many metres along the road, to its right and above it."""
        along, aside, up = np.broadcast_arrays(along, aside, up)
        x, y, z = (np.interp(along, self.corners, axis) for axis in self._points.T)
        right = -1j * np.exp(1j * np.angle(np.interp(along, self.corners, self._heading))) * aside
        return np.stack([x + right.real, y + right.imag, z + up], axis=-1)
