"""Reduces the buildings' walls and roofs to edges that cast shadows, and points to look from."""

from typing import NamedTuple

import numpy as np

from ..geometry import random_kernels
from ..geometry.containment import containing_rows
from ..geometry.ragged import owners, ranks
from ..meshing import faces, look_map
from ..meshing.buildings import massing, roofs, rooftops, styling
from ..meshing.buildings.walls import PARTY
from ..model.city import Buildings
from ..model.looks.roof_rules import RoofForm
from ..records import Array
from ..runtime.kernel import hypot, kernel

_OFF = 0.05  # m from a surface
_EYE = 1.3  # m under the top of a wall, where its highest windows are
_EYES_APART = 9.0  # m
_LATTICE = 8  # points each way, for the inside of a building
# Steps of a sequence that spreads points evenly in three dimensions, whatever their number.
_SPREAD = 1.2207440846 ** -np.arange(1.0, 4.0)


class Samples(NamedTuple):
    """Holds points on the buildings from which to look for the sun, as many on each building."""

    points: Array  # (n, 3)
    draws: Array  # from 0 to 1, evenly spread over each building; they pick the sun's bearing
    normals: Array | None  # (n, 2); out of the walls in plan. Roofs face every way, and have none
    ceilings: Array  # the rise over run along the normal above which eaves hide the sky


class Shells:
    """Describes the outside of a city's buildings, as they are meshed but without their trim.

    `edges` are the (n, 2, 3) upper edges of all walls and roofs.
    """

    def __init__(self, buildings: Buildings, looks: look_map.LookMap) -> None:
        self._buildings, styled = buildings, styling.style(buildings, looks)
        quads, stack = roofs.ranges(buildings), massing.tiers(buildings, styled)
        self._pitched = roofs.pitched(buildings, styled, quads)
        self._quads = quads
        self._decks = rooftops.decks(buildings, quads, stack, np.arange(len(buildings.id)))
        row = np.concatenate([tier.rows[tier.rings.owner] for tier in stack])
        order = np.argsort(row, kind="stable")
        self._row, self._sides = row[order], np.concatenate([t.rings.sides for t in stack])[order]
        bottom, self._top = (
            buildings.level[self._row]
            + np.concatenate([getattr(t, end)[t.rings.owner] for t in stack])[order]
            for end in ("bottom", "top")
        )
        self._length, runs, self._outward = faces.frames(self._sides)
        other = containing_rows(
            buildings.footprints, self._sides.mean(axis=1) + PARTY * self._outward
        )
        covered = np.append(buildings.level + buildings.tiers[0][:, 0] * buildings.storey, -np.inf)
        self._bottom = np.clip(covered[other], bottom, self._top)  # where the exposed part begins
        self._open = (other < 0)[np.argsort(order)][: len(buildings.footprints.points)]

        parapet = massing.PARAPET * (styled.roof.form[self._row] == RoofForm.FLAT)
        pitched, ridges = self._pitched, self._pitched.wall.copy()
        gabled = pitched.ends[..., None] == roofs.End.GABLE
        ridges[:, 4:] = np.where(gabled, ridges[:, 4:], pitched.points[:, 4:])
        main = pitched.only(pitched.main)
        along, (eaves, pitch) = (
            np.zeros(len(buildings.id), complex),
            np.zeros((2, len(buildings.id))),
        )
        along[main.rows], eaves[main.rows] = main.along, main.eaves.max(axis=1)
        pitch[main.rows] = 2 * np.ptp(main.wall[..., 2], axis=1) / roofs.axes(main.wall[:, :4])[1]
        under = np.abs((along[self._row].conj() * roofs.as_complex(runs)).real) > 0.7
        under |= np.isin(self._row, main.rows[main.ends[:, 0] == roofs.End.HIP])
        self._eaves, self._pitch = eaves[self._row] * under, pitch[self._row]
        self.edges = np.concatenate(
            [
                faces.at_height(self._sides, (self._top + parapet)[:, None]),
                ridges[:, [[4, 5], [0, 4], [3, 4], [1, 5], [2, 5]]].reshape(-1, 2, 3),
            ]
        )

    def _spread(self, count: int, salt: int) -> Array:
        """Returns (buildings, count, 4) draws: one in even steps, and three that fill a cube."""
        start = np.stack(
            [random_kernels.uniform_by_id(self._buildings.id, salt + n) for n in range(4)], axis=1
        )
        steps = np.arange(count)[:, None]
        even = (steps + start[:, None, :1]) / count
        cube = start[:, None, 1:] + steps * _SPREAD % 1
        return np.concatenate([even, cube - (cube >= 1)], axis=2)

    def on_facades(self, count: int) -> Samples:
        """Returns `count` samples for each building, spread by area over its exposed walls."""
        draws, area = self._spread(count, 110), self._length * (self._top - self._bottom) + 1e-9
        wall = _by_area(self._row, area, draws[..., 1])
        along, up = (draws[..., n].reshape(-1, 1) for n in (2, 3))
        start, end = self._sides[wall, 0], self._sides[wall, 1]
        points = start + (0.01 + 0.98 * along) * (end - start) + _OFF * self._outward[wall]
        height = self._bottom[wall] + up[:, 0] * (self._top - self._bottom)[wall]
        eaves = self._eaves[wall]
        ceiling = (self._top[wall] - height) / np.maximum(eaves - _OFF, 1e-9) - self._pitch[wall]
        points = faces.at_height(points, height)
        return Samples(points, draws[..., 0].ravel(), self._outward[wall], ceiling)

    def on_roofs(self, count: int) -> Samples:
        """Returns `count` samples for each building, spread by area over its ranges' roofs."""
        draws, buildings, pitched = self._spread(count, 120), self._buildings, self._pitched
        row, quads = owners(buildings.ranges.ring_counts), self._quads.copy()
        quads[buildings.ranges.starts // 4], level = self._decks.quads, ~np.isin(row, pitched.rows)
        row = np.append(row[level], pitched.rows)
        quads, none = np.concatenate([quads[level], pitched.wall[:, :4, :2]]), np.zeros(level.sum())
        length, span, _ = roofs.axes(quads)
        rise = np.append(none, np.ptp(pitched.wall[..., 2], axis=1))
        hips = np.linalg.norm((pitched.points - pitched.wall)[:, 4:, :2], axis=2)
        first, last = (
            np.append(none, m) / length for m in (hips * (pitched.ends == roofs.End.HIP)).T
        )
        order = np.argsort(row, kind="stable")
        own = order[_by_area(row[order], (length * span)[order], draws[..., 3])]
        u, v = (0.002 + 0.996 * draws[..., n].ravel() for n in (1, 2))
        hips = np.minimum(u / np.maximum(first[own], 1e-9), (1 - u) / np.maximum(last[own], 1e-9))
        height = self._decks.level[row[own]] + rise[own] * np.minimum(1 - np.abs(2 * v - 1), hips)
        points = faces.at_height(roofs.within(quads.take(own, axis=0), u, v), height + _OFF)
        return Samples(points, draws[..., 0].ravel(), None, np.full(len(points), np.inf))

    def eyes(self) -> tuple[Array, Array, Array]:
        """Returns points along the top floor of each facade, their normals and buildings' rows."""
        counts = (1 + np.ceil(self._length / _EYES_APART)).astype(np.int64)
        counts *= self._top - self._bottom > _EYE
        wall = owners(counts)
        share = (0.05 + 0.9 * ranks(counts) / (counts[wall] - 1))[:, None]
        start, end = self._sides[wall, 0], self._sides[wall, 1]
        points = start + share * (end - start) + _OFF * self._outward[wall]
        return faces.at_height(points, self._top[wall] - _EYE), self._outward[wall], self._row[wall]

    def depths(self) -> Array:
        """Returns the mean distance from inside each building to its nearest facade, in metres."""
        footprints, (floors, shares) = self._buildings.footprints, self._buildings.tiers
        inward = np.ascontiguousarray(self._buildings.inward)
        slimmer = (floors * shares**1.5).sum(axis=1) / (floors * shares).sum(axis=1)
        return np.asarray(
            _depths(footprints.sides, self._open, footprints.bounds, inward) * slimmer
        )


def _by_area(row: Array, area: Array, shares: Array) -> Array:
    """Returns the row of a part for each of (buildings, count) shares, picked by area.

    `row` gives the building of each part, and must be ascending.
    """
    own = np.bincount(row, area)
    place = (np.cumsum(own) - own)[:, None] + shares * own[:, None]
    return np.searchsorted(np.cumsum(area), place.ravel()).clip(max=len(area) - 1)


@kernel
def _depths(sides: Array, facade: Array, starts: Array, inward: Array) -> Array:
    """Returns each footprint's mean distance to a facade, over a lattice of points inside it.

    A footprint without any facade is measured to all of its sides.
    """
    found = np.ones(len(inward))
    for row in range(len(inward)):
        nx, ny, lit = inward[row, 0], inward[row, 1], False
        left, right, near, far = np.inf, -np.inf, np.inf, -np.inf
        for s in range(starts[row], starts[row + 1]):
            u = sides[s, 0, 0] * ny - sides[s, 0, 1] * nx
            v = sides[s, 0, 0] * nx + sides[s, 0, 1] * ny
            left, right, near, far = min(left, u), max(right, u), min(near, v), max(far, v)
            lit |= facade[s]
        total = count = 0.0
        for step in range(_LATTICE**2):
            u = left + (right - left) * (step % _LATTICE + 0.5) / _LATTICE
            v = near + (far - near) * (step // _LATTICE + 0.5) / _LATTICE
            x, y, inside, least = u * ny + v * nx, v * ny - u * nx, False, np.inf
            for s in range(starts[row], starts[row + 1]):
                ax, ay = sides[s, 0, 0] - x, sides[s, 0, 1] - y
                dx, dy = sides[s, 1, 0] - x - ax, sides[s, 1, 1] - y - ay
                inside ^= (ay > 0) != (ay + dy > 0) and ax - ay / dy * dx > 0
                if facade[s] or not lit:
                    t = min(max(-(ax * dx + ay * dy) / (dx * dx + dy * dy + 1e-12), 0.0), 1.0)
                    least = min(least, hypot(ax + t * dx, ay + t * dy))
            if inside:
                total, count = total + least, count + 1
        if count:
            found[row] = total / count
    return found
