"""The patches: all that agents know of the world, and of each other (Lechner 2003, section 1)."""

from typing import NamedTuple

import numpy as np

from ...geometry.random_kernels import chance
from ...records import Array
from ...runtime.kernel import hypot, leaf

# The channels of a patch. First the qualities that developers weigh, from about 0 to 1.
ROAD, ROAD_DENSITY, PRIMARY, WATER, ELEVATION, SLOPE, RENT, HOMES_PAINTED, JOBS_PAINTED = range(9)
WHIM = 9
# In metres: to the nearest road and to development; and the rules for roads there.
TO_ROAD, TO_TOWN, SPACING, DEVIATION, DETOUR = range(10, 15)
HEIGHT, FREE, PEOPLE, JOBS, HELD_PEOPLE, FOUNDED, REBUILT, LEVELS = range(15, 23)
KINDS = 23  # from here on, the share of the land around that each kind of developer has

SERVED = 52.0  # m from a road, within which land can be built on
KNOWN = 280.0  # m; distances are stamped this far
_AROUND = 120.0  # m over which roads and buildings are felt
DENSE_ROADS = 0.022  # m/m², which counts as 1
_MAIN_STREET = 70.0  # m from a primary road, within which it is felt
RENT_CELL = 6  # patches along a cell of the grid of rents

# What `World.counts` holds.
DRAWS, SITES, PLOTS, MEMBERS, BUILT_ON = range(5)


class World(NamedTuple):
    values: Array  # (rows, columns, channels)
    x: float
    y: float
    cell: float
    key: int
    counts: Array
    sites: Array  # the patches that roads serve, as row * columns + column
    plot: Array  # of each patch, or -1
    plots: Array  # rows of kind, level, first member, and number of members
    members: Array  # patches
    rent: Array  # on a coarser grid
    activity: Array  # likewise: people and jobs


@leaf
def draw(world: World) -> float:
    """From 0 to 1. Agents act in turn, so the count of draws is as good a key as a place."""
    world.counts[DRAWS] += 1
    return chance(world.key, float(world.counts[DRAWS]), 0.0)


@leaf
def under(world: World, x: float, y: float) -> tuple[int, int]:
    """The row and column of the patch at a point, or of the nearest."""
    row = min(max(int((y - world.y) / world.cell), 0), world.values.shape[0] - 1)
    return row, min(max(int((x - world.x) / world.cell), 0), world.values.shape[1] - 1)


@leaf
def place(world: World, patch: int) -> tuple[float, float]:
    row, column = divmod(patch, world.values.shape[1])
    return world.x + (column + 0.5) * world.cell, world.y + (row + 0.5) * world.cell


@leaf
def _span(start: float, cell: float, count: int, middle: float, reach: float) -> tuple[int, int]:
    first = max(int((middle - reach - start) / cell), 0)
    return first, min(int((middle + reach - start) / cell) + 1, count)


@leaf
def stamp_road(world: World, x: float, y: float, length: float, primary: bool) -> None:
    """A short piece of road tells the patches around it of itself."""
    rows, columns, _ = world.values.shape
    south, north = _span(world.y, world.cell, rows, y, KNOWN / 1.5)
    west, east = _span(world.x, world.cell, columns, x, KNOWN / 1.5)
    for row in range(south, north):
        for column in range(west, east):
            px, py = place(world, row * columns + column)
            here, away = world.values[row, column], hypot(px - x, py - y)
            if away < SERVED <= here[TO_ROAD] and here[FREE]:
                world.sites[world.counts[SITES]] = row * columns + column
                world.counts[SITES] += 1
            here[TO_ROAD] = min(here[TO_ROAD], away)
            here[ROAD] = max(here[ROAD], 1 - away / SERVED)
            here[PRIMARY] = max(here[PRIMARY], primary * (1 - away / _MAIN_STREET))
            here[ROAD_DENSITY] += length * _felt(away) / DENSE_ROADS


@leaf
def stamp_plot(world: World, x: float, y: float, area: float, kind: int, levels: float) -> None:
    """Likewise for a change in the area of a kind, and in the sum of area times level."""
    rows, columns, _ = world.values.shape
    south, north = _span(world.y, world.cell, rows, y, KNOWN)
    west, east = _span(world.x, world.cell, columns, x, KNOWN)
    for row in range(south, north):
        for column in range(west, east):
            px, py = place(world, row * columns + column)
            here, away = world.values[row, column], hypot(px - x, py - y)
            here[TO_TOWN] = min(here[TO_TOWN], away)
            if away < _AROUND:
                here[KINDS + kind] += area * _felt(away)
                here[LEVELS] += levels * _felt(away)


@leaf
def _felt(away: float) -> float:
    """A cone whose volume is 1."""
    return max(1 - away / _AROUND, 0.0) * 3 / (np.pi * _AROUND**2)
