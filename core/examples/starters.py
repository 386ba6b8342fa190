"""Starting points: small towns that one click paints and generates. Lengths are in metres.

After a change here, `citybrush starters` renders their pictures again.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..model.place_types import GREY_STEP, PLACE_TYPES
from .experiments import Field, Step, greatest, spot

_HARD = 1e6  # the hardness of a dab that has no soft rim


class View(NamedTuple):
    """Says from where a town is seen, in its picture and in the viewport."""

    x: float  # of the place that is looked at, as is the next
    y: float
    distance: float
    bearing: float = 0.0  # degrees anticlockwise from looking north
    tilt: float = 24.0  # degrees below the horizon

    @property
    def backwards(self) -> tuple[float, float, float]:
        """The direction from the place to the eye."""
        bearing, tilt = math.radians(self.bearing), math.radians(self.tilt)
        level = math.cos(tilt)
        return level * math.sin(bearing), -level * math.cos(bearing), math.sin(tilt)


@dataclass(frozen=True)
class Starter:
    """Describes one starting point: its land, what is painted on that, and its picture."""

    label: str
    landscape: str  # a key of LANDSCAPES
    size: float  # along a side of the terrain
    seed: int  # of the landscape
    design: Step  # its text is the tooltip
    view: View
    light: str = "DAY"  # of the picture


def _place(name: str, x: float, y: float, radius: float) -> Field:
    """Returns a round dab of the paint that chooses a place type."""
    return spot(x, y, radius, GREY_STEP * (list(PLACE_TYPES).index(name) + 1), _HARD)


def _ring(x: float, y: float, radius: float) -> tuple[tuple[float, float], ...]:
    """Returns the knots of an uneven wall around a place, which is open to the south."""
    turns = (math.radians(degrees) for degrees in range(-70, 251, 40))
    reaches = ((turn, radius * (1 + 0.07 * math.sin(3 * turn))) for turn in turns)
    return tuple(
        (x + reach * math.cos(turn), y + reach * math.sin(turn)) for turn, reach in reaches
    )


STARTERS = {
    "HARBOUR_TOWN": Starter(
        "Harbour Town",
        "COAST",
        2400,
        1,
        Step(
            "A European port of 1905, with closed blocks behind its quays",
            paint={
                "population": greatest(spot(0, -40, 520, 0.45), spot(0, -80, 330, 0.64, 4)),
                "jobs": spot(0, -120, 180, 0.35),
            },
            settings={"look": "EUROPEAN", "year": 1905},
            sites=(("HARBOUR", 0, -240, 0), ("CHURCH", -60, -40, 0)),
        ),
        View(0, -200, 480, 20, 20),
    ),
    "DOWNTOWN": Starter(
        "Downtown",
        "COAST",
        2600,
        3,
        Step(
            "A North American city of today, with towers on a bay",
            paint={
                "population": greatest(spot(0, -20, 420, 0.42), spot(0, -40, 300, 0.66)),
                "jobs": spot(0, -80, 210, 0.86),
            },
            settings={"look": "NORTH_AMERICAN", "year": 2026, "population": 6000},
        ),
        View(30, 60, 760, 5, 13),
        "GOLDEN_HOUR",
    ),
    "WALLED_TOWN": Starter(
        "Walled Town",
        "PLAIN",
        2000,
        2,
        Step(
            "A European town of 1500 within its wall, with a cathedral and a castle",
            paint={"population": spot(0, 0, 270, 0.52, 8), "place": _place("OLD_TOWN", 0, 0, 250)},
            settings={"look": "EUROPEAN", "year": 1500},
            curves=(("WALL", _ring(0, 0, 275)),),
            sites=(("CATHEDRAL", 20, 10, 100), ("CASTLE", -130, 130, 0)),
        ),
        View(0, -20, 600, 55, 27),
    ),
    "SUBURB": Starter(
        "Suburb",
        "PLAIN",
        2400,
        1,
        Step(
            "A North American suburb of 1985, with winding streets and gardens",
            paint={"population": spot(0, 0, 560, 0.28, 5)},
            settings={"look": "NORTH_AMERICAN", "year": 1985, "place_type": "RESIDENTIAL_LOW"},
        ),
        View(100, -350, 230, 30, 32),
    ),
    "HILL_TOWN": Starter(
        "Hill Town",
        "ISLAND",
        2000,
        1,
        Step(
            "A Mediterranean town of 1950, whose lanes climb an island's hill",
            paint={
                "population": greatest(spot(160, 60, 460, 0.28), spot(160, 60, 340, 0.5)),
                "place": _place("OLD_TOWN", 160, 60, 270),
            },
            settings={"look": "MEDITERRANEAN", "year": 1950},
        ),
        View(170, 90, 430, 35, 16),
    ),
    "RIVER_CITY": Starter(
        "River City",
        "VALLEY",
        2400,
        1,
        Step(
            "An East Asian city of today, dense and tall on both banks of a river",
            paint={
                "population": greatest(spot(60, 190, 210, 0.88), spot(0, -150, 190, 0.88)),
                "jobs": spot(60, 170, 150, 0.8),
            },
            settings={"look": "EAST_ASIAN", "year": 2026, "site_density": 0.15},
        ),
        View(0, 70, 620, 50, 15),
        "DUSK",
    ),
    "MILL_TOWN": Starter(
        "Mill Town",
        "PLAIN",
        2400,
        4,
        Step(
            "A North American town of 1890, with factories along its railway",
            paint={
                "population": greatest(spot(0, 120, 470, 0.36), spot(0, 100, 250, 0.6)),
                "jobs": spot(0, 40, 160, 0.3),
            },
            settings={"look": "NORTH_AMERICAN", "year": 1890},
            curves=(("RAILWAY", ((-1190, -190), (-450, -90), (0, -90), (450, -90), (1190, 30))),),
            sites=(("STATION", -60, -50, 0), ("FACTORY", 120, -190, 0), ("FACTORY", -90, -190, 0)),
        ),
        View(20, -60, 480, 25),
    ),
    "RESORT": Starter(
        "Resort",
        "COAST",
        2400,
        5,
        Step(
            "A Mediterranean resort of today, with apartments and villas around a marina",
            paint={"population": greatest(spot(0, -60, 560, 0.3), spot(0, -170, 330, 0.62))},
            settings={"look": "MEDITERRANEAN", "year": 2026},
            sites=(("MARINA", 0, -220, 0),),
        ),
        View(0, -200, 400, -20, 22),
    ),
}
