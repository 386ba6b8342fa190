"""Developers, who build and densify where value rises (Lechner 2003, sections 4 and 5).

A new kind is one entry of DEVELOPERS.
"""

from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from ...records import Array
from ...runtime.kernel import leaf
from . import patches
from .patches import KINDS, RENT_CELL, SERVED, Channel, Count, PlotChange, World

_LEVELS = 5
_COST = 1.0  # of each level, over the one below
_EVENNESS = 0.3  # what a plot loses for the square of its level's distance from those around
_PIONEERING = 110.0  # m from the town, beyond which nobody builds
_SITES_SEEN = 12  # of which a developer takes the best
_ABOVE_AVERAGE = (12.0, 18.0)  # m: the best height over the town's mean, and how far that is felt


@dataclass(frozen=True)
class Developer:
    """One kind of developer. Its `people` and `jobs` are per hectare, for each level of density."""

    name: str
    plot: float  # m²
    likes: dict[Channel, float]  # the weight of each quality of a patch
    neighbours: dict[str, float]  # by name, the weight of the land around that each kind holds
    people: tuple[float, ...] = (0,) * _LEVELS
    jobs: tuple[float, ...] = (0,) * _LEVELS
    demand: float = 0.0  # jobs wanted for each resident; homes have 0
    arrives: float = 0.0  # the population from which it builds
    displaces: list[str] = field(default_factory=list)  # the kinds whose plots it may take
    industrial: bool = False


DEVELOPERS = (
    Developer(
        "homes",
        plot=1000,
        people=(34, 68, 135, 250, 440),
        likes={
            Channel.ROAD: 0.15,
            Channel.ROAD_DENSITY: -0.35,
            Channel.PRIMARY: -0.2,
            Channel.WATER: 0.5,
            Channel.ELEVATION: 0.35,
            Channel.SLOPE: -0.9,
            Channel.RENT: 1.0,
            Channel.HOMES_PAINTED: 0.7,
            Channel.JOBS_PAINTED: -2.0,
            Channel.NOISE: 0.25,
        },
        neighbours={"homes": 0.3, "industry": -1.5},
    ),
    Developer(
        "commerce",
        plot=1300,
        people=(12, 25, 50, 70, 80),
        jobs=(75, 150, 330, 750, 1500),
        demand=0.36,
        arrives=150,
        displaces=["homes"],
        likes={
            Channel.ROAD: 0.3,
            Channel.ROAD_DENSITY: 0.5,
            Channel.PRIMARY: 0.6,
            Channel.WATER: 0.3,
            Channel.ELEVATION: 0.1,
            Channel.SLOPE: -1.5,
            Channel.RENT: 1.5,
            Channel.HOMES_PAINTED: -1.5,
            Channel.JOBS_PAINTED: 2.0,
        },
        neighbours={"commerce": 1.4, "industry": -1.0},
    ),
    Developer(
        "industry",
        plot=5000,
        jobs=(45, 65, 90, 120, 140),
        demand=0.08,
        arrives=2500,
        industrial=True,
        likes={
            Channel.PRIMARY: 0.5,
            Channel.WATER: 0.6,
            Channel.SLOPE: -4.0,
            Channel.RENT: -0.3,
            Channel.HOMES_PAINTED: -5.0,
        },
        neighbours={"industry": 6.0, "homes": -1.0, "commerce": -1.0},
    ),
)


class Housed(IntEnum):
    """The columns of `Tables.totals`."""

    PEOPLE = 0
    JOBS = auto()


class Order(NamedTuple):
    """What one kind of developer is to build in a year."""

    kind: int  # its row of DEVELOPERS
    wanted: float  # the jobs that it should then have in all, or the people if it has no jobs
    need: float  # is added to the worth of all land
    mean_height: float  # m, of the land that the town has built on


class Tables(NamedTuple):
    """The DEVELOPERS as arrays that kernels can read, with a row for each kind."""

    weights: Array  # (kinds, channels of a patch)
    people: Array  # (kinds, levels), per hectare
    jobs: Array  # (kinds, levels), per hectare
    plot: Array  # m²
    displaces: Array  # (kinds, kinds): whether the first may take a plot of the second
    totals: Array  # the people and jobs that each has housed


def tables() -> Tables:
    """Returns the tables for a new town, in which nobody is housed yet."""
    names = [developer.name for developer in DEVELOPERS]
    weights = np.zeros((len(names), KINDS + len(names)))
    for row, developer in zip(weights, DEVELOPERS, strict=True):
        row[list(developer.likes)] = list(developer.likes.values())
        row[KINDS:] = [developer.neighbours.get(name, 0) for name in names]
    return Tables(
        weights,
        np.array([each.people for each in DEVELOPERS], float),
        np.array([each.jobs for each in DEVELOPERS], float),
        np.array([each.plot for each in DEVELOPERS], float),
        np.array([[name in each.displaces for name in names] for each in DEVELOPERS]),
        np.zeros((len(names), len(Housed))),
    )


@leaf
def worth(world: World, table: Tables, kind: int, patch: int, mean_height: float) -> float:
    """Returns what one level of building on a patch is worth to one kind of developer.

    It first brings the patch's rent and elevation up to date.
    """
    row, column = divmod(patch, world.values.shape[1])
    here, total = world.values[row, column], 1.0
    here[Channel.RENT] = world.rent[row // RENT_CELL, column // RENT_CELL]
    here[Channel.ELEVATION] = np.exp(
        -(((here[Channel.HEIGHT] - mean_height - _ABOVE_AVERAGE[0]) / _ABOVE_AVERAGE[1]) ** 2)
    )
    for channel in range(len(here)):
        total += table.weights[kind, channel] * here[channel]
    return total


@leaf
def value(worth: float, level: int, usual: float) -> float:
    """Returns the value of a plot built to a level, among plots of a `usual` level.

    `worth` is that of one level. An empty plot's value is 0.
    """
    return worth * (level + 1) - _COST * level * (level + 2) / 2 - _EVENNESS * (level - usual) ** 2


@leaf
def _usual_level(world: World, patch: int) -> float:
    """Returns the mean level of the plots around a patch."""
    here, covered = world.values[divmod(patch, world.values.shape[1])], 0.1
    for channel in range(KINDS, len(here)):
        covered += here[channel]
    return float(here[Channel.LEVELS] / covered)


@leaf
def develop(world: World, table: Tables, order: Order, age: float) -> None:
    """Lets one kind of developer roam and build until it has met its order, or gives up."""
    kind, has_jobs = order.kind, table.jobs[order.kind, 0] > 0
    measure = Housed.JOBS if has_jobs else Housed.PEOPLE
    for _ in range(world.counts[Count.SITES] // 2 + 20 if world.counts[Count.SITES] else 0):
        if table.totals[kind, measure] >= order.wanted:
            break
        best, most = -1, -np.inf
        for _ in range(_SITES_SEEN * (3 if has_jobs else 1)):
            patch = world.sites[int(patches.draw(world) * world.counts[Count.SITES])]
            here, plot = world.values[divmod(patch, world.values.shape[1])], world.plot[patch]
            holder = kind if plot < 0 else world.plots[plot]["kind"]
            if not here[Channel.FREE] or here[Channel.TO_TOWN] > _PIONEERING:
                continue
            if holder != kind and not table.displaces[kind, holder]:
                continue
            gain = _gain(world, table, order, patch)
            if gain > most:
                best, most = patch, gain
        if most > 0:
            if world.plot[best] < 0:
                _form_plot(world, best, kind, table.plot[kind])
            _build(world, table, world.plot[best], kind, age)


@leaf
def _gain(world: World, table: Tables, order: Order, patch: int) -> float:
    """Returns by how much the next building on a patch would raise its value."""
    kind, _, need, mean_height = order
    own, usual = worth(world, table, kind, patch, mean_height) + need, _usual_level(world, patch)
    if world.plot[patch] < 0:
        return value(own, 0, min(usual, 1.0))
    holder, level = world.plots[world.plot[patch]]["kind"], world.plots[world.plot[patch]]["level"]
    if holder != kind:
        theirs = worth(world, table, holder, patch, mean_height)
        return value(own, level, usual) - value(theirs, level, usual)
    if level + 1 == _LEVELS:
        return -np.inf
    # Any gain is raised to rival that of a new plot, or nobody would ever densify.
    gain = value(own, level + 1, usual) - value(own, level, usual)
    return gain + 1.5 * (gain > 0)


@leaf
def _form_plot(world: World, patch: int, kind: int, area: float) -> None:
    """Makes a plot of about `area` m², from a patch and the vacant ones beside it."""
    rows, columns, _ = world.values.shape
    plot, first = world.counts[Count.PLOTS], world.counts[Count.MEMBERS]
    world.members[first], world.plot[patch], size, taken = patch, plot, 1, 0
    while taken < size:
        row, column = divmod(world.members[first + taken], columns)
        taken += 1
        for r, c in ((row, column + 1), (row + 1, column), (row, column - 1), (row - 1, column)):
            if not (0 <= r < rows and 0 <= c < columns) or (size + 0.5) * world.cell**2 > area:
                continue
            here = world.values[r, c]
            near = here[Channel.TO_ROAD] < max(SERVED, np.sqrt(area))
            if world.plot[r * columns + c] < 0 and here[Channel.FREE] and near:
                world.members[first + size], world.plot[r * columns + c] = r * columns + c, plot
                size += 1
    record = world.plots[plot]
    record["kind"], record["level"], record["first"], record["size"] = kind, -1, first, size
    world.counts[Count.PLOTS] += 1
    world.counts[Count.MEMBERS] += size


@leaf
def _build(world: World, table: Tables, plot: int, kind: int, age: float) -> None:
    """Builds a plot one level higher; or, if another kind holds it, takes it over at its level."""
    record = world.plots[plot]
    holder, before, area = record["kind"], record["level"], record["size"] * world.cell**2
    level, hectares = before + (holder == kind), world.cell**2 / 1e4
    for patch in world.members[record["first"] : record["first"] + record["size"]]:
        row, column = divmod(patch, world.values.shape[1])
        here = world.values[row, column]
        people = (here[Channel.HELD_PEOPLE] or table.people[kind, level]) * hectares
        jobs = table.jobs[kind, level] * hectares
        for measure, channel, amount in (
            (Housed.PEOPLE, Channel.PEOPLE, people),
            (Housed.JOBS, Channel.JOBS, jobs),
        ):
            table.totals[holder, measure] -= here[channel]
            table.totals[kind, measure] += amount
            world.activity[row // RENT_CELL, column // RENT_CELL] += amount - here[channel]
            here[channel] = amount
        here[Channel.FOUNDED], here[Channel.REBUILT] = here[Channel.FOUNDED] or age, age
    x, y = patches.place(world, world.members[record["first"]])
    if holder != kind:
        patches.stamp_plot(world, x, y, PlotChange(holder, -area, 0.0))
    added = area * (before < 0 or holder != kind)
    patches.stamp_plot(world, x, y, PlotChange(kind, added, area * (level - max(before, 0))))
    record["kind"], record["level"] = kind, level
    world.counts[Count.BUILT_ON] += record["size"] * (before < 0)
