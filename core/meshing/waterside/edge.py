"""Finds places along the water's edge, and says whether there is room beside them."""

from dataclasses import dataclass

import numpy as np

from ...geometry import keyed_random
from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...records import Array, Table
from .. import faces


@dataclass(frozen=True)
class Stations(Table):
    """Places on the water's edge. Each has a frame with +X towards the water, and +Y along it."""

    points: Array  # (n, 2)
    outward: Array  # (n, 2): a unit vector towards the water
    id: Array

    @classmethod
    def along(cls, sides: Array, spacing: float, purpose: str) -> "Stations":
        """Returns places on (n, 2, 2) sides that have the water to their right.

        They lie where a side crosses the lines of a grid, so none depends on a far part of the
        outline. They are from one to 1.4 times `spacing` metres apart.
        """
        key, (_, along, outward) = keyed_random.key(0, purpose), faces.frames(sides)
        axis = np.abs(along).argmax(axis=1)
        start, end = sides[np.arange(len(sides)), :, axis].T / spacing + keyed_random.uniform(key)
        first, last = np.ceil(np.minimum(start, end)), np.ceil(np.maximum(start, end))
        counts = (last - first).astype(np.int64)
        side = owners(counts)
        line = first[side] + ranks(counts)
        share = (line - start[side]) / (end - start)[side]
        points = sides[side, 0] + share[:, None] * (sides[side, 1] - sides[side, 0])
        return cls(points, outward[side], keyed_random.ids_at(key, (points / spacing).round()))

    @property
    def heading(self) -> Array:
        """The angle of each frame about z."""
        return np.asarray(np.arctan2(self.outward[:, 1], self.outward[:, 0]))

    def at(self, out: Array | float, along: Array | float = 0.0) -> Array:
        """Returns the (n, 2) points that are so many metres towards the water and along it."""
        offset = (self.outward @ (1, 1j)) * (out + 1j * along)
        return np.asarray(self.points + np.stack([offset.real, offset.imag], axis=1))

    def moved(self, out: Array | float, along: Array | float = 0.0) -> "Stations":
        """Returns the same frames at other points, with the same ids."""
        return Stations(self.at(out, along), self.outward, self.id)

    def turned(self, angle: Array | float) -> "Stations":
        """Returns the frames, turned anticlockwise by some radians."""
        outward = (self.outward @ (1, 1j)) * np.exp(1j * angle)
        return Stations(self.points, np.stack([outward.real, outward.imag], axis=1), self.id)

    def repeated(self, counts: Array | int) -> tuple["Stations", Array]:
        """Returns each station several times, with new ids, and the number of each copy."""
        counts = np.broadcast_to(counts, len(self.id))
        found, number = self.only(owners(counts)), ranks(counts)
        return Stations(found.points, found.outward, found.id + 1 + number), number

    def draw(self, salt: int) -> Array:
        """Returns a number from 0 to 1 for each station."""
        return uniform_by_id(self.id, salt)
