"""What steers a growing road: a grid of local wishes, and the rules of its class."""

from typing import NamedTuple

import numpy as np

from ..geometry.raster import Raster
from ..records import Array
from ..runtime.kernel import hypot, kernel, leaf
from ..site.survey import Site
from . import direction


class Wishes(NamedTuple):
    """What a guide says at one point. The last six fields are those of `street_patterns.Habits`."""

    cross_x: float  # cos 4θ and sin 4θ, for an arm θ of the direction field
    cross_y: float
    axis_x: float  # cos 2θ and sin 2θ, for the heading θ of the blocks' long sides
    axis_y: float
    rise_x: float  # the land's gradient, as rise over run
    rise_y: float
    height: float  # m, of the land
    dry: float  # m to water or the terrain's edge
    open: float  # 1 where a road may go, and 0 where it may not
    short: float  # m between the roads along the axis
    long: float  # m between the roads across it
    uneven: float  # how much the blocks' lengths vary, from 0 to 1
    turn: float  # radians by which a road may leave the direction field at a junction
    skip: float
    tee: float
    cul: float
    bend: float
    hairpin: float
    grade: float


_CELL = np.dtype([(name, "f4") for name in Wishes._fields], True)


class Guide(NamedTuple):
    """A grid of wishes, in a form that kernels can read."""

    values: Array  # (rows, columns) records with the fields of Wishes
    x: float  # m; the grid's south-west corner
    y: float
    cell: float  # m


class Rules(NamedTuple):
    """The limits within which one class of road grows. Lengths are in metres."""

    key: int  # for its random draws
    steepest: float  # grade, in a hairpin or to reach a junction
    turn: float  # radians in one step
    reach: float  # a road this near ahead is joined
    snap: float  # a junction this near is used instead of making another
    shortest: float  # between two junctions
    shortest_dead_end: float
    shortest_squeezed: float  # for a dead end that stopped because of a road beside it
    shore_gap: float  # kept between the road and water
    longest_bridge: float


def create(
    grid: Raster, site: Site, *, cross: Array, axis: Array, **wishes: Array | float
) -> Guide:
    """Returns a guide over `grid`, on which all the arrays lie.

    `cross` is the direction field, and `axis` the blocks' heading in radians. `wishes` are further
    fields of `Wishes`. Those of the land come from the site, and any that is not given is 0.
    """
    points, values = grid.centres(), np.zeros(grid.values.shape, _CELL)
    cross, axis = cross / np.maximum(np.abs(cross), 1e-9), direction.cross(axis / 2)
    rise = site.relief.gradient(points, site.relief.cell)
    values["cross_x"], values["cross_y"] = cross.real, cross.imag
    values["axis_x"], values["axis_y"] = axis.real, axis.imag
    values["rise_x"], values["rise_y"] = rise[..., 0], rise[..., 1]
    values["height"], values["dry"] = site.relief.sample(points), site.to_water_or_edge(points)
    for name, value in wishes.items():
        values[name] = value
    return Guide(values, grid.x, grid.y, grid.cell)


@leaf
def read(guide: Guide, x: float, y: float) -> Wishes:
    """Returns the wishes at a point, interpolated bilinearly. Nothing is open beyond the grid."""
    grid, (rows, columns) = guide.values, guide.values.shape
    u, v = (x - guide.x) / guide.cell - 0.5, (y - guide.y) / guide.cell - 0.5
    column, row = min(max(int(u), 0), columns - 2), min(max(int(v), 0), rows - 2)
    at = row, column, min(max(u - column, 0.0), 1.0), min(max(v - row, 0.0), 1.0)
    inside = -0.5 < u < columns - 0.5 and -0.5 < v < rows - 0.5
    return Wishes(
        _bilinear(grid["cross_x"], at),
        _bilinear(grid["cross_y"], at),
        _bilinear(grid["axis_x"], at),
        _bilinear(grid["axis_y"], at),
        _bilinear(grid["rise_x"], at),
        _bilinear(grid["rise_y"], at),
        _bilinear(grid["height"], at),
        _bilinear(grid["dry"], at),
        _bilinear(grid["open"], at) if inside else 0.0,
        _bilinear(grid["short"], at),
        _bilinear(grid["long"], at),
        _bilinear(grid["uneven"], at),
        _bilinear(grid["turn"], at),
        _bilinear(grid["skip"], at),
        _bilinear(grid["tee"], at),
        _bilinear(grid["cul"], at),
        _bilinear(grid["bend"], at),
        _bilinear(grid["hairpin"], at),
        _bilinear(grid["grade"], at),
    )


@leaf
def _bilinear(grid: Array, at: tuple[int, int, float, float]) -> float:
    """Returns the value at a row and a column, and shares of the way to the next column and row."""
    row, column, s, t = at
    south = grid[row, column] * (1 - s) + grid[row, column + 1] * s
    north = grid[row + 1, column] * (1 - s) + grid[row + 1, column + 1] * s
    return float(south + (north - south) * t)


@kernel
def wrap(angle: float, period: float) -> float:
    """Returns the value within half a period of 0 that differs from `angle` by whole periods."""
    return float(angle - period * np.rint(angle / period))


@leaf
def arm(here: Wishes, heading: float) -> float:
    """Returns the arm of the direction field that is nearest to a heading, in radians."""
    return heading + wrap(np.arctan2(here.cross_y, here.cross_x) / 4 - heading, np.pi / 2)


@leaf
def spacing(here: Wishes, heading: float) -> float:
    """Returns the distance in metres that is wanted between roads of this heading."""
    along = here.axis_x * np.cos(2 * heading) + here.axis_y * np.sin(2 * heading) > 0
    return here.short if along else here.long


@leaf
def climbable(here: Wishes, wish: float, heading: float) -> float:
    """Returns the heading nearest to `wish` that is not too steep, in radians.

    It lies on the same side of the fall line as the road's present `heading`.
    """
    slope, uphill = hypot(here.rise_x, here.rise_y), np.arctan2(here.rise_y, here.rise_x)
    if slope * abs(np.cos(wish - uphill)) <= here.grade:
        return wish
    fall_line = wish + wrap(uphill - wish, np.pi)
    side = wrap(heading - fall_line, 2 * np.pi)
    return float(fall_line + np.copysign(np.arccos(here.grade / slope), side))
