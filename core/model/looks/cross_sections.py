"""How a road's width is shared among its lanes, from kerb to kerb."""

from dataclasses import dataclass
from enum import IntEnum, auto

from ..road_classes import RoadClass
from .entries import YEARS, Form, entry, number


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
    classes: tuple[str, ...] = entry(
        Form.CHOICES,
        ("ARTERIAL", "DISTRIBUTOR", "STREET"),
        "Classes",
        "The roads that it suits",
        choices=(*RoadClass.__members__, ROUNDABOUT),
    )
    widths: tuple[float, float] = number(
        (0.0, 99.0), "Widths", "The widths that it suits, in metres from kerb to kerb", 0, 99
    )
    density: tuple[int, int] = number(
        (0, 9999), "Density", "The people and jobs per hectare that it suits", 0, 9999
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
