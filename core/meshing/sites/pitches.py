"""Marks out playing fields, and gives them goals. Lengths are in metres."""

from collections.abc import Callable

import numpy as np
import shapely
from scipy import ndimage

from ...model.ground_patterns import FAR_FROM_PATHS
from ...model.looks.entries import colours
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.masses import Box
from .. import faces
from ..faces import Faces
from .carcass import WHITE_PAINT, Finish, beams, circle, sides_of

FIRST_YEAR = 1865  # before which no field is marked out
FULL_SIZE = (105.0, 68.0)
CHALK = Finish(Surface.TRIM, (0.42, 0.45, 0.38))
_LIFT = 0.03  # of paint above the ground
_TURF = 0.18  # of a playing field above the ground, whose mesh strays from the true heights
_LUSH = np.array([0.84, 0.94, 0.82])  # a pitch's grass against a lawn's
_STEP = 4.0  # the longest piece of a line, so that it follows the ground

Drape = Callable[[Array], Array]  # gives the (..., 3) places on a field at (..., 2) points


def painted(paths: list[Array], width: float, drape: Drape, paint: Finish = CHALK) -> Faces:
    """Returns lines along paths of (n, 2) points. Each is a little above the one before it."""
    lines = [shapely.get_coordinates(shapely.LineString(p).segmentize(_STEP)) for p in paths]
    sides = np.concatenate([sides_of(line, closed=False) for line in lines])
    length, along, _ = faces.frames(sides)
    quads = drape(faces.rectangles(sides.mean(axis=1), along, length, width))
    order = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
    quads[..., 2] += _LIFT + 0.002 * order[:, None]
    return paint.on(quads)


def turf(plan: Array, heights: Array | float, lawn: str, mown: Array) -> Faces:
    """Returns (n, 4, 2) quads of grass at some heights, each lightened by a factor of `mown`.

    `lawn` is the colour of the look's lawns, than which a pitch is a little greener.
    """
    quads, tint = faces.at_height(plan, heights), np.outer(mown, _LUSH * colours(lawn)[0])
    return faces.uniform(quads, Surface.GARDEN, uv=plan + FAR_FROM_PATHS, cb_tint=tint)


def playing_field(box: Box, drape: Drape, lawn: str, *, close: bool) -> list[Faces]:
    """Returns a marked pitch on turf that follows the ground, a little above that."""
    around = box.grown(1.5)
    x, y = (
        np.pad(
            np.linspace(low, high, round((high - low) / 5) + 1),
            1,
            constant_values=(low - 1.5, high + 1.5),
        )
        for low, high in (around[:2], around[2:])
    )
    grid = drape(np.stack(np.meshgrid(x, y), axis=-1))
    grid[..., 2] += np.pad(np.full((len(y) - 2, len(x) - 2), _TURF), 1, constant_values=-_TURF)

    def on_turf(points: Array) -> Array:
        cell = [np.interp(points[..., n], at, np.arange(len(at))) for n, at in ((1, y), (0, x))]
        return faces.at_height(points, ndimage.map_coordinates(grid[..., 2], cell, order=1))

    quads = faces.lofted(grid, closed=False)
    mown = np.repeat(1 + 0.06 * (-1) ** np.arange(len(y) - 1), len(x) - 1)
    return [
        turf(quads[..., :2], quads[..., 2], lawn, mown),
        *football_pitch(box, on_turf, close=close),
    ]


def loop(ring: Array) -> Array:
    """Returns a ring's points, with the first one again at the end."""
    return np.concatenate([ring, ring[:1]])


def _axes(box: Box) -> tuple[Array, float, float]:
    """Returns unit vectors along and across a rectangle as rows, and half its length and width."""
    if box.width >= box.depth:
        return np.eye(2), box.width / 2, box.depth / 2
    return np.array([(0.0, 1.0), (-1.0, 0.0)]), box.depth / 2, box.width / 2


def _goal(line: float, half: float, high: float, place: Drape, netted: bool) -> list[Faces]:
    """Returns the goal at `line` metres along a pitch, with the frame and the cords of its net."""
    behind = np.sign(line) * np.array([0, 0, 0.7, 1.8])
    heights = np.array([-0.2, high, high, 0])

    def hoops(across: Array) -> Array:
        points = place(np.stack(np.broadcast_arrays(line + behind, across[:, None]), axis=-1))
        return np.asarray(points + heights[:, None] * (0, 0, 1))

    ends = hoops(np.array([-half, half]))
    found = [
        beams(ends[:, 0], ends[:, 1], 0.13, WHITE_PAINT),
        beams(ends[0, 1], ends[1, 1], 0.12, WHITE_PAINT),
        beams(ends[:, 1:3], ends[:, 2:], 0.05, WHITE_PAINT),
    ]
    if netted:
        cords = hoops(np.linspace(-half, half, 25)[1:-1])
        rows = np.linspace(ends[:, 2], ends[:, 3], 10)
        found.append(beams(cords[:, 1:3], cords[:, 2:], 0.016, WHITE_PAINT))
        found.append(beams(rows[:, 0], rows[:, 1], 0.014, WHITE_PAINT))
    return found


def football_pitch(box: Box, drape: Drape, *, close: bool) -> list[Faces]:
    """Returns the lines and the goals of a pitch that fills a rectangle."""
    axes, long, wide = _axes(box)
    scale = min(2 * long / FULL_SIZE[0], 2 * wide / FULL_SIZE[1])

    def place(points: Array) -> Array:
        return drape(points @ axes + box.middle)

    paths = [
        loop(np.array(Box(-long, long, -wide, wide).corners)),
        np.array([(0, -wide), (0, wide)]),
        loop(circle((0, 0), 9.15 * scale, 24)),
    ]
    turns = np.linspace(-0.925, 0.925, 7)
    arc = np.stack([11 + 9.15 * np.cos(turns), 9.15 * np.sin(turns)], axis=1)
    areas = [np.array([(0, -y), (x, -y), (x, y), (0, y)]) for x, y in ((16.5, 20.15), (5.5, 9.15))]
    found = []
    for end in (-1, 1):
        paths += [((long, 0) + path * (-scale, scale)) * (end, 1) for path in (*areas, arc)]
        half, high = (3.66, 2.44) if scale > 0.7 else (2.5, 2.0)
        found += _goal(end * long, half, high, place, close)
    return [*found, painted(paths, 0.2 if close else 0.3, place)]


def ball_court(box: Box, drape: Drape) -> list[Faces]:
    """Returns the lines of a court in a yard, and a board on a post at each of its ends."""
    axes, long, wide = _axes(box)

    def place(points: Array) -> Array:
        return drape(points @ axes + box.middle)

    turns = np.linspace(-np.pi / 2, np.pi / 2, 9)
    arc = (long, 0) + 0.75 * wide * np.stack([-np.cos(turns), np.sin(turns)], axis=1)
    paths = [
        loop(np.array(Box(-long, long, -wide, wide).corners)),
        np.array([(0, -wide), (0, wide)]),
        loop(circle((0, 0), 0.25 * wide, 12)),
        arc,
        -arc,
    ]
    feet, boards = (place(np.array([(x, 0), (-x, 0)])) for x in (long + 0.1, long))
    up = np.array([0, 0, 1])
    left, right = (boards + 3.3 * up + np.append(y * axes[1], 0) for y in (-0.8, 0.8))
    return [
        painted(paths, 0.14, place, Finish(Surface.TRIM, (0.75, 0.62, 0.2))),
        beams(feet - up, feet + 3.4 * up, 0.12, WHITE_PAINT.shaded(0.3)),
        beams(left, right, 0.05, WHITE_PAINT, 1.0),
    ]
