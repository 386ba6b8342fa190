"""What steers a growing road: a grid of local wishes, and rules for its class."""

from typing import NamedTuple

import numpy as np

from ..geometry.raster import Raster
from ..records import Array
from ..runtime.kernel import hypot, kernel, leaf
from ..site.survey import Site
from . import direction

# The channels of a guide. CROSS, AXIS and RISE take two each.
CROSS, AXIS, RISE, HEIGHT, DRY = 0, 2, 4, 6, 7
OPEN = 8  # 1 where a road may go
SHORT, LONG = 9, 10  # m between roads along the axis, and between those across it
UNEVEN, TURN = 11, 12  # a place type's irregularity, and its turn in radians
SKIP, TEE, CUL, BEND, HAIRPIN, GRADE = range(13, 19)  # see patterns.Habits


class Guide(NamedTuple):
    values: Array  # (rows, columns, channels)
    x: float
    y: float
    cell: float


class Rules(NamedTuple):
    """Lengths in metres."""

    key: int
    steepest: float  # grade, in a hairpin or to reach a junction
    turn: float  # radians in one step
    reach: float  # a road this near ahead is joined
    snap: float  # a junction this near is used instead of making another
    shortest: float  # between two junctions
    shortest_dead_end: float
    shortest_squeezed: float  # dead end that stopped for a road beside it
    shore_gap: float  # kept between the road and water
    longest_bridge: float


def create(
    grid: Raster, site: Site, *, cross: Array, axis: Array, channels: dict[int, Array | float]
) -> Guide:
    """All arrays are on `grid`. `cross` is the direction field, and `axis` the blocks' heading."""
    points, values = grid.centres(), np.zeros((*grid.values.shape, GRADE + 1), np.float32)
    cross, axis = cross / np.maximum(np.abs(cross), 1e-9), direction.cross(axis / 2)
    values[..., RISE : RISE + 2] = site.relief.gradient(points, site.relief.cell)
    land = {HEIGHT: site.relief.sample(points), DRY: site.dry(points)}
    headings = {CROSS: cross.real, CROSS + 1: cross.imag, AXIS: axis.real, AXIS + 1: axis.imag}
    for channel, value in {**land, **headings, **channels}.items():
        values[..., channel] = value
    return Guide(values, grid.x, grid.y, grid.cell)


@kernel
def read(guide: Guide, x: float, y: float) -> Array:
    """Every channel at a point, bilinearly. Nothing is open beyond the grid."""
    rows, columns, channels = guide.values.shape
    u, v = (x - guide.x) / guide.cell - 0.5, (y - guide.y) / guide.cell - 0.5
    column, row = min(max(int(u), 0), columns - 2), min(max(int(v), 0), rows - 2)
    s, t = min(max(u - column, 0.0), 1.0), min(max(v - row, 0.0), 1.0)
    result, grid = np.empty(channels), guide.values
    for c in range(channels):
        south = grid[row, column, c] * (1 - s) + grid[row, column + 1, c] * s
        north = grid[row + 1, column, c] * (1 - s) + grid[row + 1, column + 1, c] * s
        result[c] = south + (north - south) * t
    if not (-0.5 < u < columns - 0.5 and -0.5 < v < rows - 0.5):
        result[OPEN] = 0.0
    return result


@kernel
def wrap(angle: float, period: float) -> float:
    return float(angle - period * np.rint(angle / period))


@leaf
def arm(here: Array, heading: float) -> float:
    """The arm of the direction field that is nearest to a heading."""
    return heading + wrap(np.arctan2(here[CROSS + 1], here[CROSS]) / 4 - heading, np.pi / 2)


@leaf
def spacing(here: Array, heading: float) -> float:
    """The distance wanted between roads of this heading."""
    along = here[AXIS] * np.cos(2 * heading) + here[AXIS + 1] * np.sin(2 * heading) > 0
    return float(here[SHORT] if along else here[LONG])


@leaf
def climbable(here: Array, wish: float, heading: float) -> float:
    """The heading nearest to a wish that is not too steep, on the side already taken."""
    slope, uphill = hypot(here[RISE], here[RISE + 1]), np.arctan2(here[RISE + 1], here[RISE])
    if slope * abs(np.cos(wish - uphill)) <= here[GRADE]:
        return wish
    fall_line = wish + wrap(uphill - wish, np.pi)
    side = wrap(heading - fall_line, 2 * np.pi)
    return float(fall_line + np.copysign(np.arccos(here[GRADE] / slope), side))
