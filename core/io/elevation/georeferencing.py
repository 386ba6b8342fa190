"""Finds the size and shape of a grid's cells on the ground, and its place on Earth."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from ...records import Array
from .. import projections
from ..geography import Origin, Projection
from .grids import Frame, Grid

_TRUE_ENOUGH = 0.02  # a map whose scale is this near the truth keeps the cells that it states
_NOTICED_TURN = 5.0  # degrees between north and +Y


@dataclass(frozen=True)
class Cells:
    """The size and shape of a grid's cells around one place, and where on Earth that is."""

    steps: Array  # as in Frame, but in the terrain's metres; the first runs along +X
    origin: Origin | None  # of that place
    notes: tuple[str, ...] = ()


def north_up(grid: Grid) -> Grid:
    """Returns a grid flipped and turned, so that columns count eastwards and rows northwards."""
    values, known, frame = grid.values, grid.known, grid.frame
    if frame is None:
        return replace(grid, values=values[::-1], known=None if known is None else known[::-1])
    size = np.array(values.shape[::-1]) - 1
    ground = _measured(frame, size / 2)[1]
    ground = ground / np.hypot(*ground)
    turns = itertools.product(([0, 1], [1, 0]), itertools.product((1, -1), repeat=2))
    order, signs = max(turns, key=lambda turn: np.trace(ground[:, turn[0]] * turn[1]))

    def turned(cells: Array) -> Array:
        return (cells.T if order[0] else cells)[:: signs[1], :: signs[0]]

    steps = frame.steps[:, order]
    first = frame.first + steps @ (size[order] * (np.array(signs) < 0))
    return replace(
        grid,
        values=turned(values),
        known=None if known is None else turned(known),
        frame=Frame(first, steps * signs, frame.crs),
    )


def cells_at(frame: Frame, place: Array) -> Cells:
    """Returns the cells on the ground at `place`, a column and a row of a grid that is north up.

    A projected map whose scale is nearly true keeps the cell size that it states.
    """
    origin, ground = _measured(frame, place)
    turn = np.arctan2(ground[1, 0], ground[0, 0])
    steps = _along_x(ground)
    if origin is None:
        note = "The file's projection gives no place on Earth. Type one in under On Earth."
        return Cells(steps, None, (note,) if frame.crs else ())
    stated = _along_x(_stated(frame, place))
    true_enough = (
        np.abs(steps / np.hypot(*stated) - stated / np.hypot(*stated)).max() < _TRUE_ENOUGH
    )
    if true_enough and not projections.is_geographic(frame.crs):
        steps = stated
    note = (
        f"The grid is turned: north is {abs(np.degrees(turn)):.0f}° "
        f"{'clockwise' if turn > 0 else 'anticlockwise'} from +Y. Streets and plans follow "
        "that, but the measured sun does not."
    )
    return Cells(steps, origin, (note,) if abs(np.degrees(turn)) > _NOTICED_TURN else ())


def with_projection(origin: Origin, frame: Frame, steps: Array) -> Origin:
    """Returns an origin with the file's projection, for a terrain whose cells have given `steps`.

    Those are the columns of a 2 x 2 matrix, in the terrain's own metres.
    """
    axes = steps @ np.linalg.inv(frame.steps)
    return replace(origin, projection=Projection(frame.crs, tuple(axes.ravel().tolist())))


def _measured(frame: Frame, place: Array) -> tuple[Origin | None, Array]:
    """Returns a cell's place on Earth, if it has one, and the steps in metres east and north."""
    if frame.crs:
        try:
            middle = frame.first + frame.steps @ place
            return projections.on_the_ground(frame.crs, middle, frame.steps)
        except projections.UnplacedError:  # a local grid, or another planet; the caller says so
            pass
    return None, _stated(frame, place)


def _stated(frame: Frame, place: Array) -> Array:
    """Returns a frame's steps in metres as its file states them, ignoring the map's distortion."""
    if not frame.crs:
        return frame.steps
    size = projections.stated_size(frame.crs, frame.first + frame.steps @ place)
    return np.asarray(size[:, None] * frame.steps)


def _along_x(steps: Array) -> Array:
    """Turns two steps so that the first runs along +X, and the second towards +Y."""
    width = np.hypot(*steps[:, 0])
    shear, depth = steps[:, 0] @ steps[:, 1] / width, abs(np.linalg.det(steps)) / width
    return np.array([[width, shear * (abs(shear) > 1e-5 * depth)], [0, depth]])
