"""Gathers the faces and modules of one civic monument. Lengths are in metres.

A place in plan is x + iy in the frame of the site, and heights are above the monument's floor.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...sites.ground_plans.masses import Box
from .. import faces
from ..modules.fittings import Maker
from ..modules.modelling import Coat, Point, Span
from .manners import Manner
from .setting import SetPiece, Setting, Standing

_THIN = 0.1  # m; the ends of a rod of no greater radius are left open
Ring = Sequence[complex]  # runs anticlockwise


class Side(NamedTuple):
    """The line of a wall, from its left end to its right as it is seen from outside."""

    start: complex
    end: complex

    @property
    def length(self) -> float:
        """The distance between its ends."""
        return abs(self.end - self.start)

    @property
    def along(self) -> complex:
        """The unit vector towards its right end."""
        return (self.end - self.start) / self.length

    @property
    def out(self) -> complex:
        """The unit vector that it faces."""
        return -1j * self.along

    def place(self, x: float, out: float = 0.0) -> complex:
        """Returns the place that is `x` from its left end and `out` in front of it."""
        return self.start + self.along * complex(x, -out)

    def points(self, shape: Iterable[Span], out: float = 0.0) -> list[Point]:
        """Returns the points in space of an upright shape, which is given as (x, z)."""
        along, start = self.along, self.place(0, out)
        return [(start.real + along.real * x, start.imag + along.imag * x, z) for x, z in shape]


def sides(ring: Ring, *, closed: bool = True) -> list[Side]:
    """Returns the sides between some corners. A box's are its front, right, back and left."""
    return [Side(*ends) for ends in zip(ring, [*ring[1:], *ring[:closed]], strict=False)]


def corners(box: Box) -> list[complex]:
    """Returns the corners of a rectangle, anticlockwise from the front left."""
    return [complex(*corner) for corner in box.corners]


def regular(centre: complex, radius: float, count: int) -> list[complex]:
    """Returns a regular polygon whose sides are `radius` from its centre, the first in front."""
    step = 2 * math.pi / count
    reach = radius / math.cos(step / 2)
    return [centre + cmath.rect(reach, (n - 0.5) * step - math.pi / 2) for n in range(count)]


def mitres(ring: Ring, *, closed: bool = True) -> list[complex]:
    """Returns how each corner moves when all sides move out by one metre."""
    outs = [side.out for side in sides(ring, closed=closed)]
    before, after = (
        ([outs[-1], *outs[:-1]], outs) if closed else ([outs[0], *outs], [*outs, outs[-1]])
    )
    return [(a + b) / max(1 + (a / b).real, 0.2) for a, b in zip(before, after, strict=True)]


def grown(ring: Ring, margin: float, *, closed: bool = True) -> list[complex]:
    """Returns some corners after all their sides have moved out by a margin."""
    return [at + margin * way for at, way in zip(ring, mitres(ring, closed=closed), strict=True)]


def level(ring: Ring, z: float) -> list[Point]:
    """Returns the points in space of some places at one height."""
    return [(at.real, at.imag, z) for at in ring]


class Module(NamedTuple):
    """One variant of a module, with its stand-in for a distant camera."""

    maker: Maker
    far: Maker | None = None
    arguments: tuple[int, ...] = ()
    paint: tuple[float, float, float] | None = None  # in place of the manner's


class Masonry:
    """Gathers one monument, or one thing in the grounds, until `finish` hands it over."""

    def __init__(self, setting: Setting, manner: Manner, of: Standing | None = None) -> None:
        """Starts a monument, or without one something whose heights are those of the world."""
        self.setting, self.manner, self.of = setting, manner, of
        self.detailed, self.close = setting.detailed, setting.detailed and setting.close
        self.floor = of.floor if of else 0.0
        self.footing = of.footing - of.floor if of else 0.0
        self.doorways: list[Side] = []  # the thresholds at floor level
        self.flags: list[tuple[int, complex, float]] = []  # model, place and height; they face -Y
        self._points: list[Point] = []
        self._sizes: list[int] = []
        self._coats: list[Coat] = []
        self._modules: dict[Module, list[tuple[float, ...]]] = {}

    def face(self, points: Sequence[Point], coat: Coat) -> None:
        """Adds a face whose corners run anticlockwise as it is seen from outside."""
        self._points += points
        self._sizes.append(len(points))
        self._coats.append(coat)

    def loft(self, rings: Iterable[Sequence[Point]], coat: Coat, *, closed: bool = True) -> None:
        """Adds the faces that join each ring to the next. Rings that rise run anticlockwise."""
        every = list(rings)
        for lower, upper in zip(every, every[1:], strict=False):
            for n in range(0 if closed else 1, len(lower)):
                quad = list(dict.fromkeys((lower[n - 1], lower[n], upper[n], upper[n - 1])))
                if len(quad) > 2:
                    self.face(quad, coat)

    def band(self, ring: Ring, profile: Sequence[Span], coat: Coat, *, closed: bool = True) -> None:
        """Adds a moulding around some corners, whose profile is (out, z) from the bottom up."""
        moves = list(zip(ring, mitres(ring, closed=closed), strict=True))
        rings = [level([at + out * way for at, way in moves], z) for out, z in profile]
        self.loft(rings, coat, closed=closed)

    def lathe(self, centre: complex, profile: Sequence[Span], coat: Coat, count: int = 8) -> None:
        """Adds an upright solid of `count` sides, whose profile is (radius, z) from the bottom."""
        unit = regular(0, 1, count)
        self.loft((level([centre + r * way for way in unit], z) for r, z in profile), coat)

    def slab(self, side: Side, shape: Sequence[Span], out: Span, coat: Coat) -> None:
        """Adds an upright plate between two distances from a wall. Its shape runs anticlockwise."""
        back, front = side.points(shape, out[0]), side.points(shape, out[1])
        self.face(front, coat)
        if out[0]:
            self.face(back[::-1], coat)
        self.loft([back, front], coat)

    def block(self, side: Side, x: Span, out: Span, z: Span, coat: Coat) -> None:
        """Adds a box against a wall."""
        self.slab(side, [(x[0], z[0]), (x[1], z[0]), (x[1], z[1]), (x[0], z[1])], out, coat)

    def rod(self, path: Sequence[Point], radius: float, coat: Coat) -> None:
        """Adds a bar of square section along points that lie in one upright plane."""
        way = cmath.rect(1, math.atan2(path[-1][1] - path[0][1], path[-1][0] - path[0][0]))
        # In that plane, a point is its distance along `way` plus i times its height.
        flat = [complex(x * way.real + y * way.imag, z) for x, y, z in path]
        across, rings = 1j * radius * way, []
        for n, (x, y, z) in enumerate(path):
            run = flat[min(n + 1, len(flat) - 1)] - flat[max(n - 1, 0)]
            up = 1j * radius * run / abs(run)
            lean = up.real * way
            offsets = (across, 0.0), (lean, up.imag), (-across, 0.0), (-lean, -up.imag)
            rings.append([(x + at.real, y + at.imag, z + rise) for at, rise in offsets])
        self.loft(rings, coat)
        if self.close and radius > _THIN:
            self.face(rings[0][::-1], coat)
            self.face(rings[-1], coat)

    def fit(
        self, module: Module, at: complex, z: float, size: float | Point = 1.0, along: complex = 1
    ) -> None:
        """Puts a module at a place, scaled evenly or along each of its axes."""
        if self.close or (self.detailed and module.far):
            scale = tuple(size) if isinstance(size, Sequence) else (size, size, size)
            row = (at.real, at.imag, z + self.floor, along.real, along.imag, *scale)
            self._modules.setdefault(module, []).append(row)

    def ground(self, at: complex) -> float:
        """Returns the height of the ground at a place, above the floor."""
        return self.setting.height_at(at.real, at.imag) - self.floor

    def finish(self, piece: SetPiece) -> None:
        """Hands all that was gathered to a set piece."""
        if self._sizes:
            points = np.array(self._points, float) + (0, 0, self.floor)
            surface = np.array([int(coat.surface) for coat in self._coats])
            tint = np.array([coat.tint for coat in self._coats])
            piece.add(faces.polygons(points, np.array(self._sizes), surface, cb_tint=tint), self.of)
        for model, at, z in self.flags:
            piece.flags.append((model, np.array([at.real, at.imag, z + self.floor]), -math.pi / 2))
        for module, rows in self._modules.items():
            table, manner = np.array(rows), self.manner
            piece.fit(
                module.maker,
                table[:, :3],
                table[:, 3:5],
                *module.arguments,
                tints=(manner.wall.tint, manner.trim.tint, module.paint or manner.paint),
                of=self.of,
                far=module.far,
                scale=(table[:, 5], table[:, 6], table[:, 7]),
            )
