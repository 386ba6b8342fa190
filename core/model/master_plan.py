"""What the artist asks of the Planned layout (Lyu et al. 2015), with the paper's distances."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import CityError
from ..records import Array
from .city import SHARED_USES, LandUse
from .declaration import setting

CURVE_SAMPLES = 65


def share(use: LandUse, default: float = 0.0) -> Any:
    """Declares the setting for one land use's share, in percent."""
    return setting(
        default,
        use.name.title(),
        f"The share of the parcels' area that is {use.name.lower()}",
        min=0.0,
        soft_max=100.0,
        max=1000.0,
        precision=0,
        subtype="PERCENTAGE",
    )


def _distance(default: float, name: str, description: str, usual: tuple[float, float]) -> Any:
    limits = {"min": usual[0] / 2, "max": 2 * usual[1], "soft_min": usual[0], "soft_max": usual[1]}
    return setting(
        default, f"{name} (km)", f"{description}, at a Scale of 1", precision=1, **limits
    )


@dataclass(frozen=True)
class MasterPlanSettings:
    """The settings of the Planned layout that are single values. Distances are in kilometres."""

    area: float = setting(
        0.0,
        "Area (km²)",
        "The land that the city covers. 0 chooses it from the population and the land",
        min=0.0,
        soft_max=500.0,
        max=2000.0,
        precision=1,
        step=100,
    )
    share_residential: float = share(LandUse.RESIDENTIAL, 62.0)
    share_office: float = share(LandUse.OFFICE, 7.0)
    share_retail: float = share(LandUse.RETAIL, 7.0)
    share_industrial: float = share(LandUse.INDUSTRIAL, 12.0)
    share_park: float = share(LandUse.PARK, 12.0)
    density_model: str = setting(
        "CLARK",
        "Model",
        "How density changes with the distance from a centre",
        items=(
            (
                "CLARK",
                "Clark",
                "Densest at the centre, and falling by the same percentage each kilometre",
            ),
            ("NEWLING", "Newling", "Densest in a ring, around a centre where few live"),
            ("SPLINE", "Curve", "As you draw it, from the centre to the edge"),
        ),
    )
    density_decay: float = setting(
        0.0,
        "Decay",
        "How fast density falls per km. At 0, the edge gets a sixth of the highest density",
        min=0.0,
        soft_max=2.0,
        max=10.0,
        precision=2,
    )
    density_crest: float = setting(
        0.3,
        "Crest",
        "Where density is highest, from 0 at the centre to 1 at the edge",
        min=0.0,
        max=0.8,
        subtype="FACTOR",
    )
    concentration: float = setting(
        0.35,
        "Concentration",
        "How much people gather along some directions from the centre",
        min=0.0,
        max=1.0,
        subtype="FACTOR",
    )
    random_directions: int = setting(
        3,
        "Random Directions",
        "How many directions the seed picks, unless you add your own",
        min=0,
        max=8,
    )
    highway_pattern: str = setting(
        "RING",
        "Highways",
        "The pattern of the highways",
        items=(
            ("RING", "Ring and Radial", "Round rings, and highways out from the first"),
            ("CHECKER", "Checker and Radial", "Square rings, and highways from sides and corners"),
            ("NONE", "None", "Only those that you draw"),
        ),
    )
    highway_radials: int = setting(
        6, "Radials", "How many highways lead out from the first ring", min=4, max=8
    )
    ring_radius: float = _distance(
        4.5, "First Ring", "The distance from the centre to the first ring", (4, 5)
    )
    ring_spacing: float = _distance(4.5, "Ring Spacing", "The distance between rings", (4, 5))
    arterial_pattern: str = setting(
        "RADIAL",
        "Arterials",
        "The pattern of the arterials",
        items=(
            ("RADIAL", "Radial", "Avenues from the centre, crossed by rings"),
            ("CHECKER", "Checker", "A square grid"),
        ),
    )
    arterial_radials: int = setting(
        6, "Avenues", "How many arterials lead out from the centre", min=5, max=6
    )
    arterial_spacing: float = _distance(2.0, "Spacing", "The distance between arterials", (1.5, 3))
    plan_scale: float = setting(
        1.0,
        "Scale",
        "Shrinks the rings and the spacing of major roads to fit a small set. Buildings keep "
        "their size",
        min=0.1,
        soft_max=1.0,
        max=2.0,
        subtype="FACTOR",
    )
    plan_angle: float = setting(0.0, "Rotation", "Turns the plan about its centre", unit="ROTATION")

    @property
    def shares(self) -> tuple[float, ...]:
        """The shares of land use as the artist gave them, in the order of SHARED_USES."""
        return tuple(getattr(self, f"share_{use.name.lower()}") for use in SHARED_USES)


@dataclass(frozen=True)
class MasterPlan:
    """The settings of the Planned layout, with its directions and its curve of density."""

    settings: MasterPlanSettings = field(default_factory=MasterPlanSettings)
    directions: tuple[float, ...] = ()  # of concentration, in radians from east
    # Density from the centre to the edge, at even steps.
    curve: Array = field(default_factory=lambda: np.linspace(1, 0.2, CURVE_SAMPLES))


def normalised(shares: tuple[float, ...]) -> Array:
    """Returns shares that are given for SHARED_USES as an array by LandUse that adds up to 1."""
    if not sum(shares) > 0:
        raise CityError("All the land-use shares are 0. Give at least one of them a share.")
    found = np.zeros(len(LandUse))
    found[list(SHARED_USES)] = shares
    return np.asarray(found / found.sum())


def normalising(shares: tuple[float, ...]) -> str:
    """Returns a note for the artist if the shares do not add up to 100, or else nothing."""
    if abs(sum(shares) - 100) < 0.5 or not sum(shares):
        return ""
    used = ", ".join(f"{100 * normalised(shares)[u]:.0f} % {u.name.lower()}" for u in SHARED_USES)
    return f"The shares add up to {sum(shares):.0f} %, and are taken as {used}."
