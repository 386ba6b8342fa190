"""What inverse design (Vanegas 2012) is asked for, and what it finds."""

from dataclasses import dataclass
from typing import Any

from ..records import Array

CITY = -1  # in place of an instance's row
GROUPS = (
    ("HEIGHT", "Height", "Change the mean and the variety of heights. The population follows"),
    ("FOOTPRINT", "Footprint", "Change buildings' setbacks, and their greatest width and depth"),
    ("PARCELS", "Parcels", "Change the area and the depth of parcels"),
    ("PARKS", "Parks", "Change the share of the land that is park"),
    ("STREETS", "Streets", "Change the spacing and the width of streets"),
    ("VARIETY", "Variety", "Change how irregular parcels and streets are"),
    (
        "ARTERIALS",
        "Arterials",
        "Change the spacing and the width of arterials. This redraws the city, and is slow",
    ),
)


@dataclass(frozen=True)
class Target:
    """The value that one indicator should have, in the city or in one instance of a place type."""

    indicator: int  # a row of INDICATORS
    value: float
    tolerance: float = 0.02  # as a share of the value
    weight: float = 1.0
    instance: int = CITY  # a row of the design's types


@dataclass(frozen=True)
class Wishes:
    """The targets of a search, and what it may change to meet them."""

    targets: tuple[Target, ...]
    groups: tuple[str, ...] = ("HEIGHT", "FOOTPRINT", "PARCELS", "PARKS")  # that may change
    held: tuple[int, ...] = ()  # instances that may not
    closeness: float = 0.3  # how much the present parameters count, from 0 to 1
    count: int = 4  # of solutions


@dataclass(frozen=True)
class Change:
    """New values for the parameters of one instance of a place type."""

    instance: int
    values: dict[str, float]  # of its place type

    @property
    def settings(self) -> dict[str, Any]:
        """The values, with the rule that makes buildings keep to a changed height."""
        rule = {"building_rule": "EXACT"} if "building_height" in self.values else {}
        return {**self.values, **rule}


@dataclass(frozen=True)
class Solution:
    """One way to meet the targets, as measured on the city that it really gives."""

    changes: tuple[Change, ...]
    achieved: Array  # for each target, on the real generator
    met: bool
    population: int


@dataclass(frozen=True)
class Findings:
    """What a search found."""

    solutions: tuple[Solution, ...]  # the best first
    feasible: Array  # for each target, the least and the most that was seen
    seconds: Array  # to train, to search, and to verify
