"""The examples: a harbour city, and the experiments of Vanegas 2009. Lengths are in metres.

Each is a design that changes step by step.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..records import Array
from .landscapes import LANDSCAPES, rise

Field = Callable[[Array, Array], Array]  # a value at x and y, from the terrain's middle
Line = Sequence[tuple[float, float]]

_MOST_DIVISIONS = 320  # along a side of the terrain
_SPACING = 20.0  # m between the terrain's vertices


@dataclass(frozen=True)
class Step:
    """Holds what one step of an example changes. Each layer that it names is painted anew."""

    text: str  # tells the artist what happens
    land: Field | None = None  # new heights
    paint: dict[str, Field] = field(default_factory=dict)  # greys from 0 to 1, by layer
    settings: dict[str, Any] = field(default_factory=dict)
    highways: tuple[Line, ...] = ()
    curves: tuple[tuple[str, Line], ...] = ()  # further ones, each with the name of its class
    sites: tuple[tuple[str, float, float, float], ...] = ()  # the kind, x, y and longer side


@dataclass(frozen=True)
class Example:
    """Describes one experiment, as steps that are applied to a terrain one after another."""

    label: str
    description: str
    size: float  # m along a side of the square terrain
    steps: tuple[Step, ...]

    def grid(self) -> Array:
        """Returns the terrain's vertices in plan, as (rows, columns, 2) around the origin."""
        count = int(min(self.size / _SPACING, _MOST_DIVISIONS)) + 1
        return np.stack(np.meshgrid(*[np.linspace(-0.5, 0.5, count) * self.size] * 2), axis=-1)


def spot(x: float, y: float, radius: float, grey: float, hardness: float = 2.5) -> Field:
    """Returns a round dab of paint that fades to nothing at its radius.

    It has its full `grey` up to `1 - 1 / hardness` of the radius.
    """
    return lambda px, py: grey * np.clip(hardness * (1 - np.hypot(px - x, py - y) / radius), 0, 1)


def greatest(*parts: Field) -> Field:
    """Returns the paint that is everywhere the greatest of some parts."""
    return lambda x, y: np.max([part(x, y) for part in parts], axis=0)


def _landscape(name: str, size: float, seed: int = 0) -> Field:
    return lambda x, y: (
        LANDSCAPES[name].heights(np.stack([x, y], -1) / size, seed) * min(size, 5000)
    )


def _plain(x: Array, y: Array) -> Array:
    return 8 + 3 * np.sin(x / 410 + 1) * np.cos(y / 530)


def _crags(x: Array, y: Array) -> Array:
    """Returns a factor near 1 that roughens a mountain."""
    return 1 + 0.12 * np.sin(x / 130 + 2 * np.sin(y / 210)) * np.cos(y / 160)


def _bay_under_a_hill(x: Array, y: Array) -> Array:
    inland = y + 560 - 190 * np.exp(-((x / 620) ** 2)) + 14 * np.sin(x / 170)
    hill = 30 * np.exp(-((x + 330) ** 2 + (y - 170) ** 2) / 210**2)
    behind = 120 * rise(y + 0.25 * np.abs(x), 800, 1900) * _crags(x / 2, y / 2)
    return 3.5 * np.tanh(inland / 30) + 0.012 * inland + hill + behind


def _valley_by_the_sea(x: Array, y: Array) -> Array:
    ridges = np.exp(-(((np.abs(x) - 620) / 190) ** 2) - ((y + 650) / 520) ** 2)
    return 9 * np.tanh((y + 1250 + 50 * np.sin(x / 300)) / 200) + 110 * ridges * _crags(x, y)


def _river(x: Array, y: Array) -> Array:
    return _plain(x, y) - 16 * (1 - rise(np.abs(x - 90 * np.sin(y / 420)), 50, 150))


def _shore(x: Array, y: Array) -> Array:
    """Returns the distance from the middle of a bay that opens to the south."""
    return np.hypot(x, np.maximum(y + 150, 0)) + 15 * np.sin(y / 130)


def _bay(mountains_from: float) -> Field:
    def land(x: Array, y: Array) -> Array:
        beyond = np.maximum(_shore(x, y) - mountains_from, 0)
        return (
            _plain(x, y)
            - 18 * (1 - rise(_shore(x, y), 240, 360))
            + 1.05 * beyond
            + np.minimum(beyond, 150) * (_crags(x, y) - 1)
        )

    return land


def _lakes_and_ranges(x: Array, y: Array) -> Array:
    def bump(cx: float, cy: float, across: float, along: float) -> Array:
        return np.exp(-(((x - cx) / across) ** 2) - ((y - cy) / along) ** 2)

    ranges = bump(0, -2600, 900, 2600) + bump(-3600, 4300, 2200, 900) + bump(5600, 4200, 900, 1800)
    lakes = bump(-5200, -5200, 2600, 1500) + bump(1900, 1300, 1000, 700)
    return 12 + _plain(x / 3, y / 3) + 700 * ranges * _crags(x / 3, y / 3) - 60 * lakes


_SEA = {"use_sea": True}
_CENTRE = spot(0, 0, 230, 0.7)

EXAMPLES = {
    "LOCKED_DOWNTOWN": Example(
        "Raise and Lock a Downtown",
        "Figure 1: towers bring people, who settle outside the locked valley",
        3600,
        (
            Step(
                "A small town in a valley by the sea, at a fixed population.",
                _valley_by_the_sea,
                {"jobs": spot(0, -750, 220, 0.62)},
                _SEA | {"population": 3500},
            ),
            Step(
                "Painted height makes towers of downtown.",
                paint={"height": spot(0, -750, 125, 0.55, 9)},
            ),
            Step(
                "The valley is locked and the population set free. It grows outside.",
                paint={"lock": spot(0, -750, 760, 1.0, 4)},
                settings={"population": 0},
            ),
        ),
    ),
    "SECOND_TOWN": Example(
        "Jobs Across a River",
        "Figure 3: new jobs make a second town, and a bridge to it",
        4000,
        (
            Step(
                "A town around its jobs, west of a river.",
                _river,
                {"jobs": spot(-1000, 0, 220, 0.68)},
                _SEA,
            ),
            Step(
                "Jobs east of the river bring a second town, and a bridge.",
                paint={"jobs": greatest(spot(-1000, 0, 220, 0.68), spot(1100, 200, 210, 0.68))},
            ),
        ),
    ),
    "HIGHWAY": Example(
        "A New Highway",
        "Figure 4: the same people spread out along a highway",
        5000,
        (
            Step(
                "People gather around a downtown.", _plain, {"jobs": _CENTRE}, {"population": 9000}
            ),
            Step(
                "A highway draws them along it, and the centre thins out.",
                highways=(((-2450, 480), (-1200, 290), (0, 250), (1200, 300), (2450, 250)),),
            ),
        ),
    ),
    "BAY_AND_MOUNTAINS": Example(
        "A Bay, Then Mountains",
        "Figure 5: the land shrinks until not everyone finds a home",
        2600,
        (
            Step(
                "A town on a plain, at a fixed population.",
                _plain,
                {"jobs": spot(0, 300, 170, 0.65)},
                _SEA | {"population": 18_000, "road_pattern": "RADIAL"},
            ),
            Step("A bay displaces people to its shores.", _bay(np.inf)),
            Step("Mountains leave a strip, which grows denser.", _bay(720)),
            Step("More mountains: the panel counts those who find no home.", _bay(385)),
        ),
    ),
    "STABILITY": Example(
        "Flatten and Release",
        "Figure 6: people who are spread evenly return to where they were",
        3000,
        (
            Step(
                "Painted people are released, and settle by their jobs and a highway.",
                _plain,
                {"population": spot(0, 0, 800, 0.4, 1.2), "jobs": spot(0, 0, 200, 0.65)},
                {"population": 7000, "release_population": True},
                (((-1450, -420), (0, -300), (1450, -350)),),
            ),
            Step(
                "The same people are painted evenly, and held.",
                paint={"population": lambda x, y: 0.2 * (np.maximum(abs(x), abs(y)) < 1000)},
                settings={"release_population": False},
            ),
            Step("Released, they go back.", settings={"release_population": True}),
        ),
    ),
    "COMPLETION": Example(
        "A City From One Click",
        "Figures 7 and 8: terrain, highways, parks and a downtown are enough",
        4000,
        (
            Step(
                "Only the highways, the parks and one downtown were given.",
                _landscape("COAST", 4000),
                {
                    "jobs": spot(0, -120, 270, 0.8, 1.5),
                    "park": greatest(spot(-520, 60, 190, 1.0), spot(620, -380, 150, 1.0)),
                },
                _SEA,
                (((-1950, -350), (-1100, 150), (0, 520), (1100, 150), (1950, -250)),),
            ),
        ),
    ),
    "THREE_TOWNS": Example(
        "Three Towns",
        "Figure 9: three centres of jobs and two highways on 200 km²",
        14_200,
        (
            Step(
                "Each centre of jobs has drawn a town of its own.",
                _lakes_and_ranges,
                {
                    "jobs": greatest(
                        spot(-3900, -900, 300, 0.68),
                        spot(3900, -2600, 280, 0.68),
                        spot(1500, 4300, 270, 0.68),
                    )
                },
                _SEA | {"population": 24_000},
                (
                    ((-7000, -900), (-3900, -400), (-800, 1600), (900, 4500), (1400, 7000)),
                    ((4200, -7000), (4450, -2600), (3900, 1400), (2100, 4500), (2600, 7000)),
                ),
            ),
        ),
    ),
    "HARBOUR_CITY": Example(
        "Harbour City of 1905",
        "A walled port with a cathedral on a square, a castle and a station",
        3600,
        (
            Step(
                "The wall and the railway are curves, and the landmarks are sites. Move them.",
                _bay_under_a_hill,
                {
                    "population": greatest(spot(50, -100, 1150, 0.52), spot(0, -120, 560, 0.76, 5)),
                    "jobs": spot(40, -180, 330, 0.36),
                },
                _SEA | {"look": "EUROPEAN", "year": 1905, "seed": 3},
                curves=(
                    (
                        "WALL",
                        (
                            (-520, -470),
                            (-560, -60),
                            (-420, 310),
                            (-40, 340),
                            (330, 170),
                            (440, -120),
                            (430, -450),
                        ),
                    ),
                    (
                        "RAILWAY",
                        (
                            (-1790, 330),
                            (-900, 520),
                            (-100, 520),
                            (500, 520),
                            (1100, 380),
                            (1790, 150),
                        ),
                    ),
                ),
                sites=(
                    ("SQUARE", 0, -130, 96),
                    ("CATHEDRAL", 0, -33, 0),
                    ("CASTLE", -330, 170, 0),
                    ("STATION", 200, 470, 0),
                    ("HARBOUR", 220, -330, 0),
                ),
            ),
        ),
    ),
}
