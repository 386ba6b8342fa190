"""The patches: all that agents know of the world, and of each other (Lechner 2003, section 1)."""

from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from ...geometry.random_kernels import chance
from ...records import Array
from ...runtime.kernel import hypot, leaf

SERVED = 52.0  # m from a road, within which land can be built on
KNOWN = 280.0  # m; distances are stamped this far
_AROUND = 120.0  # m over which roads and buildings are felt
DENSE_ROADS = 0.022  # m/m², which counts as 1
_MAIN_STREET = 70.0  # m from a primary road, within which it is felt
RENT_CELL = 6  # patches along a cell of the grid of rents


class Channel(IntEnum):
    """What is known of a patch. Those up to NOISE are qualities that developers weigh.

    Most qualities run from 0 to about 1.
    """

    ROAD = 0  # how near the nearest road is
    ROAD_DENSITY = auto()  # as a share of DENSE_ROADS
    PRIMARY = auto()  # how near a primary road is
    WATER = auto()  # how near water is
    ELEVATION = auto()  # how near it is to the best height, a little above the town's mean
    SLOPE = auto()
    RENT = auto()  # negative on remote land
    HOMES_PAINTED = auto()
    JOBS_PAINTED = auto()
    NOISE = auto()  # a smooth random value, which also falls towards the terrain's edge
    TO_ROAD = auto()  # m to the nearest road
    TO_TOWN = auto()  # m to the nearest plot
    SPACING = auto()  # m between the streets of the grid
    DEVIATION = auto()  # how freely roads may leave the grid, from 0 to 1
    DETOUR = auto()  # the way by road, over the direct distance, beyond which a link is built
    HEIGHT = auto()  # m
    FREE = auto()  # 1 if it may be built on
    PEOPLE = auto()  # who live on it
    JOBS = auto()
    HELD_PEOPLE = auto()  # painted, per hectare
    FOUNDED = auto()  # the age at which it was first built on, or 0
    REBUILT = auto()  # the age at which it was last built on
    LEVELS = auto()  # the share of the land around that is built on, times its level


# From this channel on, each kind of developer has one: the share of the land around that it holds.
KINDS = len(Channel)


class Count(IntEnum):
    """The entries of `World.counts`."""

    DRAWS = 0  # random numbers drawn so far
    SITES = auto()  # these three are the rows in use of the arrays of those names
    PLOTS = auto()
    MEMBERS = auto()
    BUILT_ON = auto()  # patches


PLOT = np.dtype(
    [
        ("kind", "i8"),  # the row of its developer
        ("level", "i8"),  # how densely it is built on, from 0; or -1 before its first building
        ("first", "i8"),  # the row of `World.members` at which its patches start
        ("size", "i8"),  # the number of its patches
    ],
    True,
)


class PlotChange(NamedTuple):
    """What one kind of developer gains or loses at a plot."""

    kind: int  # its row of DEVELOPERS
    area: float  # m²
    levels: float  # the change in the sum of area times level


class World(NamedTuple):
    """The grid of patches and the plots on it. A patch is known as row * columns + column."""

    values: Array  # (rows, columns, channels); see Channel and KINDS
    x: float  # m; the south-west corner
    y: float
    cell: float  # m along a patch
    key: int  # for random draws
    counts: Array  # see Count
    sites: Array  # the patches that roads serve, as row * columns + column
    plot: Array  # for each patch, its row of `plots`, or -1
    plots: Array  # of PLOT
    members: Array  # the patches of each plot in turn
    rent: Array  # on a grid whose cells are RENT_CELL patches wide
    activity: Array  # people and jobs in each cell of that grid


@leaf
def draw(world: World) -> float:
    """Returns the next random number from 0 to 1.

    Agents act in turn, so the count of draws is as good a key as a place.
    """
    world.counts[Count.DRAWS] += 1
    return chance(world.key, float(world.counts[Count.DRAWS]), 0.0)


@leaf
def under(world: World, x: float, y: float) -> tuple[int, int]:
    """Returns the row and column of the patch at a point, or of the nearest."""
    row = min(max(int((y - world.y) / world.cell), 0), world.values.shape[0] - 1)
    return row, min(max(int((x - world.x) / world.cell), 0), world.values.shape[1] - 1)


@leaf
def place(world: World, patch: int) -> tuple[float, float]:
    """Returns the x and y of a patch's middle."""
    row, column = divmod(patch, world.values.shape[1])
    return world.x + (column + 0.5) * world.cell, world.y + (row + 0.5) * world.cell


@leaf
def _span(start: float, cell: float, count: int, middle: float, reach: float) -> tuple[int, int]:
    """Returns the first cell within `reach` of `middle` on one axis, and the one after the last."""
    first = max(int((middle - reach - start) / cell), 0)
    return first, min(int((middle + reach - start) / cell) + 1, count)


@leaf
def stamp_road(world: World, x: float, y: float, length: float, primary: bool) -> None:
    """Tells the patches around a point of `length` metres of new road there.

    Free patches that it is the first to serve become sites for developers.
    """
    rows, columns, _ = world.values.shape
    south, north = _span(world.y, world.cell, rows, y, KNOWN / 1.5)
    west, east = _span(world.x, world.cell, columns, x, KNOWN / 1.5)
    for row in range(south, north):
        for column in range(west, east):
            px, py = place(world, row * columns + column)
            here, away = world.values[row, column], hypot(px - x, py - y)
            if away < SERVED <= here[Channel.TO_ROAD] and here[Channel.FREE]:
                world.sites[world.counts[Count.SITES]] = row * columns + column
                world.counts[Count.SITES] += 1
            here[Channel.TO_ROAD] = min(here[Channel.TO_ROAD], away)
            here[Channel.ROAD] = max(here[Channel.ROAD], 1 - away / SERVED)
            here[Channel.PRIMARY] = max(here[Channel.PRIMARY], primary * (1 - away / _MAIN_STREET))
            here[Channel.ROAD_DENSITY] += length * _felt(away) / DENSE_ROADS


@leaf
def stamp_plot(world: World, x: float, y: float, change: PlotChange) -> None:
    """Tells the patches around a point that the town has reached it, and what has changed there."""
    (kind, area, levels), (rows, columns, _) = change, world.values.shape
    south, north = _span(world.y, world.cell, rows, y, KNOWN)
    west, east = _span(world.x, world.cell, columns, x, KNOWN)
    for row in range(south, north):
        for column in range(west, east):
            px, py = place(world, row * columns + column)
            here, away = world.values[row, column], hypot(px - x, py - y)
            here[Channel.TO_TOWN] = min(here[Channel.TO_TOWN], away)
            if away < _AROUND:
                here[KINDS + kind] += area * _felt(away)
                here[Channel.LEVELS] += levels * _felt(away)


@leaf
def _felt(away: float) -> float:
    """Returns the weight per m² of something `away` metres off, on a cone whose volume is 1."""
    return max(1 - away / _AROUND, 0.0) * 3 / (np.pi * _AROUND**2)
