"""How a road's width is shared among its lanes, from kerb to kerb."""

from dataclasses import dataclass
from enum import IntEnum, auto

from ..place_types import PLACE_TYPES
from ..road_classes import RoadClass
from .entries import YEARS, Form, choice, entry, number


class Lane(IntEnum):
    """What one strip of a road is for."""

    DRIVING = 0
    BUS = auto()
    TRAM = auto()  # for trams alone
    CYCLE = auto()
    PARKING = auto()
    SHOULDER = auto()
    MEDIAN = auto()  # raised, with grass
    TREES = auto()  # a median with a row of trees
    BARRIER = auto()
    WALKING = auto()


class Footway(IntEnum):
    """What lies between the lanes and the plots."""

    PAVED = 0
    VERGE = auto()  # a strip of grass, and then the pavement
    FLUSH = auto()  # a pavement that is level with the lanes
    GRASS = auto()  # in place of a pavement


# The usual width of each lane, in metres.
LANE_WIDTH = {
    Lane.DRIVING: 3.2,
    Lane.BUS: 3.3,
    Lane.TRAM: 3.0,
    Lane.CYCLE: 1.5,
    Lane.PARKING: 2.0,
    Lane.SHOULDER: 1.2,
    Lane.MEDIAN: 1.5,
    Lane.TREES: 2.4,
    Lane.BARRIER: 2.4,
    Lane.WALKING: 3.0,
}
ROUNDABOUT = "ROUNDABOUT"  # stands in for the class of a road that is one


@dataclass(frozen=True)
class CrossSection:
    """A list of lanes, and the roads that it suits."""

    weight: float = number(
        1.0,
        "Weight",
        "How often it is chosen, against others that suit. At 0, only by name",
        0,
        1000,
    )
    lanes: tuple[str, ...] = entry(
        Form.CHOICES,
        ("DRIVING", "DRIVING"),
        "Lanes",
        "From kerb to kerb. Half of those with traffic run each way, unless the road is one-way",
        choices=tuple(Lane.__members__),
    )
    footway: str = choice(
        Footway.PAVED,
        "Pavements",
        "Paved from the kerb, behind a verge of grass, with no kerb, or all grass",
    )
    classes: tuple[str, ...] = entry(
        Form.CHOICES,
        ("ARTERIAL", "DISTRIBUTOR", "STREET"),
        "Classes",
        "The roads that it suits",
        choices=(*(each.name for each in RoadClass if each != RoadClass.RAILWAY), ROUNDABOUT),
    )
    widths: tuple[float, float] = number(
        (0.0, 99.0), "Widths", "The widths that it suits, in metres from kerb to kerb", 0, 99
    )
    density: tuple[int, int] = number(
        (0, 9999), "Density", "The people and jobs per hectare that it suits", 0, 9999
    )
    place_types: tuple[str, ...] = entry(
        Form.CHOICES,
        tuple(PLACE_TYPES),
        "Place Types",
        "The kinds of place that it suits",
        choices=tuple(PLACE_TYPES),
    )
    years: tuple[int, int] = number(YEARS, "Years", "When roads are laid out so", *YEARS)
    traffic: str = entry(
        Form.CHOICE,
        "ANY",
        "Traffic",
        "Whether it suits roads that are driven both ways, one way, or either",
        choices=("ANY", "TWO_WAY", "ONE_WAY"),
    )


def natural_width(section: CrossSection) -> float:
    """Returns the metres from kerb to kerb at which each lane has its usual width."""
    return sum(LANE_WIDTH[Lane[name]] for name in section.lanes)
