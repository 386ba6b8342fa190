"""Developers, who build and densify where value rises (Lechner 2003, sections 4 and 5).

A new kind is one entry of DEVELOPERS.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...records import Array
from ...runtime.kernel import leaf
from . import patches
from .patches import (
    BUILT_ON,
    ELEVATION,
    FOUNDED,
    FREE,
    HEIGHT,
    HELD_PEOPLE,
    HOMES_PAINTED,
    JOBS,
    JOBS_PAINTED,
    KINDS,
    LEVELS,
    MEMBERS,
    PEOPLE,
    PLOTS,
    PRIMARY,
    REBUILT,
    RENT,
    RENT_CELL,
    ROAD,
    ROAD_DENSITY,
    SERVED,
    SITES,
    SLOPE,
    TO_ROAD,
    TO_TOWN,
    WATER,
    WHIM,
    World,
)

_LEVELS = 5
_COST = 1.0  # of each level, over the one below
_EVENNESS = 0.3  # what a plot loses for the square of its level's distance from those around
_PIONEERING = 110.0  # m from the town, beyond which nobody builds
_SITES_SEEN = 12  # of which a developer takes the best
_ABOVE_AVERAGE = (12.0, 18.0)  # m: the best height over the town's mean, and how far that is felt
KIND, LEVEL, FIRST, SIZE = range(4)


@dataclass(frozen=True)
class Developer:
    """Densities are per hectare, for each level."""

    name: str
    plot: float  # m²
    likes: dict[int, float]  # qualities of a patch
    neighbours: dict[str, float]  # kinds of developer
    people: tuple[float, ...] = (0,) * _LEVELS
    jobs: tuple[float, ...] = (0,) * _LEVELS
    demand: float = 0.0  # jobs wanted for each resident; homes have 0
    arrives: float = 0.0  # the population from which it builds
    displaces: list[str] = field(default_factory=list)
    industrial: bool = False


DEVELOPERS = (
    Developer(
        "homes",
        plot=1000,
        people=(34, 68, 135, 250, 440),
        likes={
            ROAD: 0.15,
            ROAD_DENSITY: -0.35,
            PRIMARY: -0.2,
            WATER: 0.5,
            ELEVATION: 0.35,
            SLOPE: -0.9,
            RENT: 1.0,
            HOMES_PAINTED: 0.7,
            JOBS_PAINTED: -2.0,
            WHIM: 0.25,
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
            ROAD: 0.3,
            ROAD_DENSITY: 0.5,
            PRIMARY: 0.6,
            WATER: 0.3,
            ELEVATION: 0.1,
            SLOPE: -1.5,
            RENT: 1.5,
            HOMES_PAINTED: -1.5,
            JOBS_PAINTED: 2.0,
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
        likes={PRIMARY: 0.5, WATER: 0.6, SLOPE: -4.0, RENT: -0.3, HOMES_PAINTED: -5.0},
        neighbours={"industry": 6.0, "homes": -1.0, "commerce": -1.0},
    ),
)


class Tables(NamedTuple):
    """DEVELOPERS for kernels, with a row for each."""

    weights: Array  # for each channel of a patch
    people: Array
    jobs: Array
    plot: Array
    displaces: Array
    totals: Array  # the people and jobs that each has housed


def tables() -> Tables:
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
        np.zeros((len(names), 2)),
    )


@leaf
def worth(world: World, rules: Tables, kind: int, patch: int, mean_height: float) -> float:
    """Of one level of building on a patch, to one kind of developer."""
    row, column = divmod(patch, world.values.shape[1])
    here, total = world.values[row, column], 1.0
    here[RENT] = world.rent[row // RENT_CELL, column // RENT_CELL]
    here[ELEVATION] = np.exp(
        -(((here[HEIGHT] - mean_height - _ABOVE_AVERAGE[0]) / _ABOVE_AVERAGE[1]) ** 2)
    )
    for channel in range(len(here)):
        total += rules.weights[kind, channel] * here[channel]
    return total


@leaf
def value(worth: float, level: int, usual: float) -> float:
    """Of a plot built to a level, among others of a `usual` one. An empty plot's is 0."""
    return worth * (level + 1) - _COST * level * (level + 2) / 2 - _EVENNESS * (level - usual) ** 2


@leaf
def _usual_level(world: World, patch: int) -> float:
    here, covered = world.values[divmod(patch, world.values.shape[1])], 0.1
    for channel in range(KINDS, len(here)):
        covered += here[channel]
    return float(here[LEVELS] / covered)


@leaf
def develop(
    world: World,
    rules: Tables,
    kind: int,
    wanted: float,
    need: float,
    mean_height: float,
    age: float,
) -> None:
    """Roam until the kind has the `wanted` jobs, or people if it has no jobs; or give up.

    `need` is added to the worth of all land.
    """
    measure = int(rules.jobs[kind, 0] > 0)
    for _ in range(world.counts[SITES] // 2 + 20 if world.counts[SITES] else 0):
        if rules.totals[kind, measure] >= wanted:
            break
        best, most = -1, -np.inf
        for _ in range(_SITES_SEEN * (1 + 2 * measure)):
            patch = world.sites[int(patches.draw(world) * world.counts[SITES])]
            here, plot = world.values[divmod(patch, world.values.shape[1])], world.plot[patch]
            holder = kind if plot < 0 else world.plots[plot, KIND]
            if not here[FREE] or here[TO_TOWN] > _PIONEERING:
                continue
            if holder != kind and not rules.displaces[kind, holder]:
                continue
            gain = _gain(world, rules, kind, patch, need, mean_height)
            if gain > most:
                best, most = patch, gain
        if most > 0:
            if world.plot[best] < 0:
                _form_plot(world, best, kind, rules.plot[kind])
            _build(world, rules, world.plot[best], kind, age)


@leaf
def _gain(
    world: World, rules: Tables, kind: int, patch: int, need: float, mean_height: float
) -> float:
    """By how much the next building there would raise the value."""
    own, usual = worth(world, rules, kind, patch, mean_height) + need, _usual_level(world, patch)
    if world.plot[patch] < 0:
        return value(own, 0, min(usual, 1.0))
    holder, level = world.plots[world.plot[patch], KIND], world.plots[world.plot[patch], LEVEL]
    if holder != kind:
        theirs = worth(world, rules, holder, patch, mean_height)
        return value(own, level, usual) - value(theirs, level, usual)
    if level + 1 == _LEVELS:
        return -np.inf
    # Which is worth as much to a developer as a new plot, or nobody would ever densify.
    gain = value(own, level + 1, usual) - value(own, level, usual)
    return gain + 1.5 * (gain > 0)


@leaf
def _form_plot(world: World, patch: int, kind: int, area: float) -> None:
    """From a patch, over the vacant ones beside it."""
    rows, columns, _ = world.values.shape
    plot, first = world.counts[PLOTS], world.counts[MEMBERS]
    world.members[first], world.plot[patch], size, taken = patch, plot, 1, 0
    while taken < size:
        row, column = divmod(world.members[first + taken], columns)
        taken += 1
        for r, c in ((row, column + 1), (row + 1, column), (row, column - 1), (row - 1, column)):
            if not (0 <= r < rows and 0 <= c < columns) or (size + 0.5) * world.cell**2 > area:
                continue
            here = world.values[r, c]
            near = here[TO_ROAD] < max(SERVED, np.sqrt(area))
            if world.plot[r * columns + c] < 0 and here[FREE] and near:
                world.members[first + size], world.plot[r * columns + c] = r * columns + c, plot
                size += 1
    record = world.plots[plot]
    record[KIND], record[LEVEL], record[FIRST], record[SIZE] = kind, -1, first, size
    world.counts[PLOTS] += 1
    world.counts[MEMBERS] += size


@leaf
def _build(world: World, rules: Tables, plot: int, kind: int, age: float) -> None:
    """One level higher; or, in place of another kind, as high."""
    record = world.plots[plot]
    holder, before, area = record[KIND], record[LEVEL], record[SIZE] * world.cell**2
    level, hectares = before + (holder == kind), world.cell**2 / 1e4
    for patch in world.members[record[FIRST] : record[FIRST] + record[SIZE]]:
        row, column = divmod(patch, world.values.shape[1])
        here = world.values[row, column]
        people = (here[HELD_PEOPLE] or rules.people[kind, level]) * hectares
        jobs = rules.jobs[kind, level] * hectares
        for measure, (channel, amount) in enumerate(((PEOPLE, people), (JOBS, jobs))):
            rules.totals[holder, measure] -= here[channel]
            rules.totals[kind, measure] += amount
            world.activity[row // RENT_CELL, column // RENT_CELL] += amount - here[channel]
            here[channel] = amount
        here[FOUNDED], here[REBUILT] = here[FOUNDED] or age, age
    x, y = patches.place(world, world.members[record[FIRST]])
    if holder != kind:
        patches.stamp_plot(world, x, y, -area, holder, 0.0)
    added = area * (before < 0 or holder != kind)
    patches.stamp_plot(world, x, y, added, kind, area * (level - max(before, 0)))
    record[KIND], record[LEVEL] = kind, level
    world.counts[BUILT_ON] += record[SIZE] * (before < 0)
