"""Each setting of the solver, declared once. The add-on's properties are made from these."""

from dataclasses import dataclass, field
from typing import Any

MOST_PEOPLE = 5_000_000  # residents or jobs; more would not fit a workstation's memory


def _setting(default: Any, name: str, description: str, **limits: Any) -> Any:
    return field(default=default, metadata={"name": name, "description": description, **limits})


@dataclass(frozen=True)
class Settings:
    """Lengths are in metres. The metadata are keywords of Blender's property functions."""

    seed: int = _setting(0, "Seed", "Each seed gives another city from the same paint")
    population: int = _setting(
        0,
        "Population",
        "Total residents. 0 derives it from the paint and the jobs",
        min=0,
        max=MOST_PEOPLE,
    )
    use_sea: bool = _setting(False, "Sea", "Treat low ground as water")
    sea_level: float = _setting(
        0.0, "Sea Level", "Ground at or below this world height is water", unit="LENGTH"
    )
    road_pattern: str = _setting(
        "GRID",
        "Pattern",
        "How roads are laid out where the land leaves them a choice",
        items=(
            ("GRID", "Grid", "Roads cross at right angles"),
            ("RADIAL", "Radial", "Avenues fan out from each town's centre, crossed by rings"),
        ),
    )
    tortuosity: float = _setting(
        0.35,
        "Winding",
        "How much roads wind where few people live. Dense centres stay straight",
        min=0.0,
        max=1.0,
        subtype="FACTOR",
    )
    park_share: float = _setting(
        0.04,
        "Small Parks",
        "The share of town blocks left as parks, besides those that are painted",
        min=0.0,
        max=0.5,
        subtype="FACTOR",
    )
