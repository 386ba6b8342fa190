"""What the artist asks of the Grown layout (Lechner et al. 2003)."""

from dataclasses import dataclass

from .declaration import setting


@dataclass(frozen=True)
class GrowthRules:
    grid_spacing: float = setting(
        80.0,
        "Grid Spacing",
        "Between the long streets, in metres, where it is not painted. Cross streets are half as "
        "far apart again",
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
        "Roads are linked where the way round is so many times the direct one, unless it is "
        "painted. Low gives loops, and high gives dead ends",
        min=1.2,
        max=12.0,
        precision=1,
    )
    grid_angle: float = setting(0.0, "Rotation", "Turns the grid", unit="ROTATION")
