"""The shell of a body up to its windows, with wheel arches, and the decals that lie on it.

Lengths are in metres. Only the left half is worked out, as a grid whose stations run from the
middle of the nose round to the middle of the tail, and whose rows run up the wall and over the top.
"""

from typing import Any

import numpy as np

from ...records import Array
from ..faces import at_height
from . import finishes, patches
from .fleet import Vehicle, Wheel
from .patches import Finish, Patch, xyz
from .shape import Decal, Era, Shape, Side

FLARE = 0.018  # m by which the lip of an arch stands out
ARCH_GAP = 0.034  # m between a tyre and its arch
_LAYER = 0.003  # m between one decal and the next
_SHOULDER_SHARES = (1.05, 1.1, 1.15)  # the shares of the height that name the shoulder's rows
# A rounded edge, in radii: how far in each ring lies, and how far below the top.
_ROUNDING = np.array([(0.0, 1.0), (0.25, 0.55), (0.8, 0.2), (1.9, 0.0)])
_ARCH_TURNS = np.linspace(0, np.pi, 9)
_POCKET = (0.035, 3)  # m by which a tail is sunk round its plate, and over how many stations
_BULGE = 0.016  # m by which the middle of a creased bonnet is raised
_LONGEST_STEP = 0.6  # m between stations on a car; longer bodies are straighter


def curve(points: Any, x: Array) -> Array:
    """Returns the values at `x` of a smooth curve through (n, 2) points whose x falls."""
    xs, ys = np.asarray(points, float)[::-1].T
    steps = np.diff(xs)
    slopes = np.diff(ys) / steps
    before, after = np.append(slopes[0], slopes), np.append(slopes, slopes[-1])
    # The harmonic mean keeps it from overshooting (Fritsch and Butland 1984).
    tangents = 2 * (before * after).clip(0) / np.where(before + after == 0, 1, before + after)
    at = np.interp(x, xs, np.arange(len(xs)))
    n = np.minimum(at.astype(int), len(xs) - 2)
    t = at - n
    bend = (1 - t) * (tangents[n] - slopes[n]) - t * (tangents[n + 1] - slopes[n])
    return ys[n] + steps[n] * t * (slopes[n] + (1 - t) * bend)


def capped(edge: Array, radii: tuple[float, float], spans: Any, near: bool) -> tuple[Array, Array]:
    """Returns the rings of a rounded top in plan, as (n, rings, 2), and each one's drop in radii.

    `edge` is half of its outline, and `radii` are those of the rounding along x and along y. The
    inner rings lie at `spans` of the way to its spine.
    """
    inset, drop = (_ROUNDING if near else _ROUNDING[[0, -1]]).T
    middle = np.array([(edge[0, 0] + edge[-1, 0]) / 2, 0])
    shrunk = 1 - inset[:, None] * radii / (edge.max(axis=0) - middle)  # an offset would fold over
    rim = middle + (edge - middle)[:, None] * shrunk
    last = rim[:, -1:]
    reach = min(0.45, (last[0, 0, 0] - last[-1, 0, 0]) / 2)
    spine = last.clip((last[-1, 0, 0] + reach, 0), (last[0, 0, 0] - reach, 0))
    inner = last + (spine - last) * np.reshape(spans, (-1, 1))
    return np.concatenate([rim, inner], axis=1), np.append(drop, np.zeros(len(spans)))


class Shell:
    """The lower body of one vehicle, in full if `near`, and otherwise with few faces."""

    def __init__(self, vehicle: Vehicle, shape: Shape, near: bool) -> None:
        self.vehicle, self.shape, self.near = vehicle, shape, near
        self.half = shape.half or vehicle.width / 2 - FLARE
        nose, tail = shape.ends
        within = [w for w in vehicle.wheels if w.y > 0 and tail < w.x < nose]
        self.arches = [] if shape.era == Era.EARLY else within
        # The x of the dashboard's edge and of the parcel shelf's, between which the top is open.
        self.well = shape.base[0] - shape.bows[0] - 0.22, shape.base[1] + shape.bows[1] + 0.12
        x, y, endness = self._outline()
        section = np.array(shape.section[:4])
        if not near:
            section = section[:, [0, section.shape[1] // 2, -1]]
        shares, flank, front, rear = section
        ends = endness[:, None]
        wall_x = x[:, None] - ends * np.where(ends > 0, front, rear)
        if near and shape.pocket:
            wall_x[-_POCKET[1] :] += _POCKET[0] * self._sunk(shares)
        wall_y = y[:, None] * (1 - flank / self.half)
        radius = shape.shoulder
        edge = np.stack([wall_x[:, -1], wall_y[:, -1]], axis=1)
        rings, drop = capped(edge, (1.3 * radius, radius), (0.3, 0.62, 1) if near else (1,), near)
        top = at_height(rings, self.deck(*rings.transpose(2, 0, 1)) - drop * radius)
        if near and shape.section.creases:
            bonnet = np.interp(rings[:, -3:, 0], (shape.base[0], nose - 0.25), (1, 0.4), left=0)
            top[:, -3:, 2] += _BULGE * bonnet * (0, 1, 1)
        self._bottom = shape.sill + np.interp(
            x, (tail, tail + 0.7, nose - 0.7, nose), (shape.lift[1], 0, 0, shape.lift[0])
        )
        self._height = top[:, 0, 2] - self._bottom
        wall = xyz(wall_x, wall_y, self._bottom[:, None] + self._height[:, None] * shares)
        self.points = np.concatenate([wall, top[:, 1:]], axis=1)
        self._x, self._walls, self._edge = x, len(shares), edge
        self._shares = np.append(shares, _SHOULDER_SHARES if near else _SHOULDER_SHARES[-1:])
        self._round = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y)))) / self.half
        normals = np.cross(np.gradient(self.points, axis=0), np.gradient(self.points, axis=1))
        normals[[0, -1], :, 1] = 0
        normals /= np.linalg.norm(normals, axis=2, keepdims=True) + 1e-12
        self._frames = np.concatenate([self.points, normals], axis=2)

    def _sunk(self, shares: Array) -> Array:
        """Returns a mask of the shares of the height that lie within the tail's pocket."""
        low, high = self.shape.pocket or (0, 0)
        return (shares > low) & (shares < high)

    def _outline(self) -> tuple[Array, Array, Array]:
        """Returns the x and y of the stations, and how far each faces the front (1) or the rear."""
        shape, (nose, tail) = self.shape, self.shape.ends
        reach = [
            (w.x + side * (w.radius + ARCH_GAP + 0.03)) for w in self.arches for side in (1, -1)
        ]
        first, last = max([nose - shape.corners[0], *reach]), min([tail + shape.corners[1], *reach])
        turns = np.linspace(0, np.pi / 2, 9) if self.near else np.array([0, 0.9, np.pi / 2])
        size = (np.cos(turns) ** shape.squareness + np.sin(turns) ** shape.squareness) ** (
            -1 / shape.squareness
        )
        out, across = size * np.cos(turns), size * np.sin(turns)
        keys = [x for x, _ in shape.waist] + [*self.well]
        if not self.near:
            keys = keys[1:3] if shape.waist else keys[:1]
        if self.near:
            keys += shape.bed or ()
            for w in self.arches:
                radius = w.radius + ARCH_GAP
                keys += [
                    *(w.x + radius * np.cos(_ARCH_TURNS)),
                    w.x + radius + 0.01,
                    w.x - radius - 0.01,
                ]
            step = _LONGEST_STEP * max(1, (nose - tail) / 5) ** 2
            even = np.arange(last + step / 2, first, step)
            keys += [*even[np.abs(even[:, None] - keys).min(axis=1) > 0.12]]
        flank = np.unique(np.round([x for x in keys if last + 0.01 < x < first - 0.01], 3))[::-1]
        x = np.concatenate([first + (nose - first) * out, flank, last + (tail - last) * out[::-1]])
        y = self.half * np.concatenate([across, np.ones(len(flank)), across[::-1]])
        y *= 1 - shape.taper * ((2 * x - nose - tail) / (nose - tail)) ** 4
        if shape.waist:
            y *= np.interp(-x, *(np.array(shape.waist) * (-1, 1)).T)
        return x, y, np.concatenate([out, np.zeros(len(flank)), -out[::-1]])

    def deck(self, x: Array, y: Array) -> Array:
        """Returns the height of the shell's top at some points."""
        return curve(self.shape.deck, x) - self.shape.crown * (y / self.half) ** 2

    def width(self, x: Any) -> Any:
        """Returns the y of the top of the shell's wall at some x."""
        return np.interp(x, *self._edge[::-1].T)

    def station(self, side: Side, places: Any) -> Array:
        """Returns the fractional number of the station at some places along a side."""
        numbers = np.arange(len(self._x))
        if side == Side.FLANK:
            return np.interp(np.negative(places), -self._x, numbers)
        along = places if side == Side.FRONT else self._round[-1] - np.asarray(places)
        return np.interp(along, self._round, numbers)

    def share(self, station: Array, z: Any) -> Array:
        """Returns the share of the wall's height that a height is, at fractional stations."""
        numbers = np.arange(len(self._x))
        bottom, height = (np.interp(station, numbers, v) for v in (self._bottom, self._height))
        return (z - bottom) / height

    def at(self, station: Any, share: Any, proud: Any = 0.0) -> Array:
        """Returns the points that stand `proud` of the wall, at stations and shares of height."""
        row = np.interp(share, self._shares, np.arange(len(self._shares)))
        i, j = np.minimum(np.asarray(station).astype(int), len(self._x) - 2), row.astype(int)
        u, v, frames = (station - i)[..., None], (row - j)[..., None], self._frames
        found = (frames[i, j] * (1 - u) + frames[i + 1, j] * u) * (1 - v)
        found += (frames[i, j + 1] * (1 - u) + frames[i + 1, j + 1] * u) * v
        return found[..., :3] + found[..., 3:] * np.asarray(proud)[..., None]

    def on_flank(self, x: Any, z: Any, proud: Any = 0.0) -> Array:
        """Returns the points that stand `proud` of the left flank, at some x and heights."""
        station = self.station(Side.FLANK, x)
        return self.at(station, self.share(station, z), proud)

    def arch_height(self, x: Array) -> Array:
        """Returns the height of the wheel arches' edge at some x, or 0 where there is no arch."""
        found = np.zeros(np.shape(x))
        for w in self.arches:
            left = (w.radius + ARCH_GAP + 0.002) ** 2 - (x - w.x) ** 2
            found = np.where(left > 0, w.radius + np.sqrt(left.clip(0)), found)
        return found

    def _above_arches(self, station: Array, shares: Array) -> Array:
        """Returns (stations, rows) shares of the height, raised to the edge of any arch."""
        if not self.near:
            return shares
        x = np.interp(station, np.arange(len(self._x)), self._x)
        return np.maximum(shares, self.share(station, self.arch_height(x))[:, None])

    def decal(self, decal: Decal) -> Patch:
        """Returns the faces of a decal, which are divided where the shell's are."""
        places, lows, highs = np.array(decal.outline).T
        keys = self.station(decal.side, places)
        order = np.argsort(keys)
        keys, lows, highs = keys[order], lows[order], highs[order]
        station = np.unique(np.append(keys, np.arange(np.ceil(keys[0]), keys[-1])))
        if not self.near:
            station = np.unique(np.append(keys[[0, -1]], np.arange(np.ceil(keys[0]), keys[-1])))
            lows, highs = (np.full(len(keys), np.median(each)) for each in (lows, highs))
        low, high = (np.interp(station, keys, each)[:, None] for each in (lows, highs))
        inner = self._shares[(self._shares > low.min()) & (self._shares < high.max())]
        shares = np.concatenate([[-1], inner, [2]]).clip(low, high)
        proud = decal.layer * _LAYER if self.near else _LAYER * (4 + 2 * decal.layer)
        points = self.at(station[:, None], self._above_arches(station, shares), proud)
        points[np.isin(station, (0, len(self._x) - 1)), :, 1] = 0
        return patches.grid(points, decal.finish).paired()

    def skin(self) -> list[Patch]:
        """Returns the painted faces, the wheel arches and the underside."""
        shape, points, walls = self.shape, self.points.copy(), self._walls
        station = np.arange(len(points), dtype=float)
        shares = self._above_arches(station, self._shares[None, :walls])
        points[:, :walls] = self.at(station[:, None], shares)
        painted = patches.grid(points, shape.paint)
        if not self.near:
            return [painted.paired(), *map(self._dark_arch, self.arches), self._underside()]
        middle = (self._x[1:] + self._x[:-1])[:, None] / 2
        inner = np.arange(points.shape[1] - 1) >= len(self._shares) - 1
        is_open = (middle < self.well[0]) & (middle > self.well[1])
        is_open = inner & (is_open | (middle < (shape.bed[0] if shape.bed else -np.inf)))
        panels = painted.only(~is_open.ravel()).split(self._panels(middle)[~is_open])
        found = [*(each.paired() for each in panels), self._underside()]
        for wheel in self.arches:
            found += self._arch(wheel, shape.cladding or shape.paint)
        return found

    def _panels(self, middle: Array) -> Array:
        """Returns a number for each face, which is shared by those that no crease divides.

        `middle` is the (stations - 1, 1) x of the faces.
        """
        section, axles = self.shape.section, [w.x for w in self.arches] or [0.0]
        row = np.arange(self.points.shape[1] - 1)
        lower = np.interp(row, np.arange(len(self._shares)), self._shares, right=2)
        ahead, behind = middle > max(axles), middle < min(axles)
        ledge = np.searchsorted(section.ledges, lower, "right") * (ahead | behind)
        ledge *= lower < max(section.creases[-2:-1], default=0)  # the axles' seams end at arches
        found = np.searchsorted(section.creases, lower, "right") + 10 * ledge
        if section.creases:
            bonnet = (middle > self.shape.base[0] - 0.2) * (row - row[-3]).clip(0)
            found += 100 * (bonnet + 3 * (behind & (lower >= 1) & (middle < self.shape.base[1])))
        if self.shape.pocket:
            sunk = self._sunk(lower)
            sunk[:-1] |= sunk[1:]
            found[-_POCKET[1] :] += 1000 * sunk * (1 + (np.arange(_POCKET[1]) > 0))[:, None]
        return np.asarray(found)

    def _arch(self, wheel: Wheel, finish: Finish) -> list[Patch]:
        """Returns the lip of a wheel's arch on both sides, and the dark well behind it."""
        turns = np.concatenate([[0, 0], np.linspace(0, np.pi, 13), [np.pi, np.pi]])[:, None]
        clad = finish != self.shape.paint
        radius = (
            wheel.radius
            + ARCH_GAP
            + np.array([-0.01, 0.04, 0.06] if clad else [-0.01, 0.022, 0.05])
        )
        x, z = wheel.x + radius * np.cos(turns), wheel.radius + radius * np.sin(turns)
        z[[0, -1]] = 0  # the shell's lower edge stops it
        z[[1, -2]] = min(self.shape.sill + 0.06, wheel.radius)
        lip = self.on_flank(x, z)
        lip[..., 1] += (FLARE, FLARE, 0.008 if clad else -0.002)
        lip[:, :2, 1] = np.maximum(lip[:, :2, 1], lip[:, 0, 1].max() - 0.022)
        edge = lip[:, 0]
        deep = xyz(edge[:, 0], wheel.y - 0.6 * wheel.radius, edge[:, 2])
        back = xyz(wheel.x, deep[:, 1], deep[:, 2].min())
        well = patches.grid(np.stack([back, deep, edge], axis=1), finishes.SHADOW, smooth=False)
        face, flare = (patches.grid(lip[:, n : n + 2], finish).paired() for n in (0, 1))
        return [face, flare, well.paired()]

    def _dark_arch(self, wheel: Wheel) -> Patch:
        """Returns a dark patch on each flank that stands for a wheel's arch from afar."""
        radius = wheel.radius + ARCH_GAP
        x = wheel.x + radius * np.array([[1, 0.95], [0.45, 0.45], [-0.45, -0.45], [-1, -0.95]])
        z = wheel.radius + radius * np.array([0.35, 1, 1, 0.35])[:, None]
        z = np.where([True, False], self.shape.sill, z)
        return patches.grid(xyz(x, self.half + 0.002, z), finishes.SHADOW, smooth=False).paired()

    def _underside(self) -> Patch:
        edge = self.points[:, 0].copy()
        if self.near:
            for w in self.arches:
                edge[np.abs(edge[:, 0] - w.x) < w.radius + ARCH_GAP + 0.005, 1] = (
                    w.y - 0.6 * w.radius
                )
            inside = [np.abs(edge[:, 0] - w.x) < w.radius for w in self.arches]
            edge = edge[~np.any(inside, axis=0)] if inside else edge
        else:
            edge = edge[[1, 2, -3, -2]]
        across = np.stack([edge * (1, -1, 1), edge], axis=1)
        return patches.grid(across, finishes.SHADOW, smooth=False)
