"""What the artist asks of the Grown layout (Lechner et al. 2003)."""

from dataclasses import dataclass

from .declaration import setting


@dataclass(frozen=True)
class GrowthRules:
    """The rules by which agents lay roads, wherever no layer paints others."""

    grid_spacing: float = setting(
        80.0,
        "Grid Spacing",
        "The distance in metres between the long streets, where it is not painted. Cross streets "
        "are 1.5 times as far apart",
        min=50.0,
        max=250.0,
        precision=0,
        step=100,
    )
    grid_deviation: float = setting(
        0.6,
        "Deviation",
        "How far roads may leave the grid, where it is not painted: from not at all, to organic",
        min=0.0,
        max=1.0,
        subtype="FACTOR",
    )
    detour: float = setting(
        2.2,
        "Detour",
        "Two roads are linked if the way round is this many times the direct distance, where it "
        "is not painted. Low values give loops, and high values give dead ends",
        min=1.2,
        max=12.0,
        precision=1,
    )
    grid_angle: float = setting(0.0, "Rotation", "Turns the grid", unit="ROTATION")
