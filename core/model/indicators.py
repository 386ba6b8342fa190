"""The indicators of Vanegas 2012, section 5.3, and one for shots: what they need and give."""

from dataclasses import dataclass, field

import numpy as np

from ..records import Array


@dataclass(frozen=True)
class Indicator:
    """One quantity that is measured on a city, and that a target can ask for."""

    name: str
    label: str
    description: str
    unit: str  # "%" for a share from 0 to 1
    usual: float  # for a new target in a city that has not been measured
    needs: str = ""  # what to do if it cannot be measured

    def describe(self, value: float) -> str:
        """Returns a value with its unit, for the panel."""
        if not np.isfinite(value):
            return "None"
        if self.unit == "%":
            return f"{100 * value:.1f} %"
        return f"{value:,.0f} m" if self.unit == "m" else f"{value:.3g}"


_LANDMARKS = "Put an object into the Landmarks collection"
INDICATORS = (
    Indicator(
        "floor_area_ratio",
        "Floor-Area Ratio",
        "The floor area divided by the area of the built parcels",
        "",
        1.0,
    ),
    Indicator(
        "park_distance",
        "To a Park",
        "The mean distance from a parcel to the nearest park",
        "m",
        300.0,
        "Let Parks change, or paint one",
    ),
    Indicator(
        "point_distance",
        "To a Point",
        "The mean distance from a parcel to the nearest of the Points",
        "m",
        500.0,
        "Put an object into the Points collection",
    ),
    Indicator(
        "landmark_visibility",
        "See a Landmark",
        "The share of buildings from which a landmark can be seen",
        "%",
        0.5,
        _LANDMARKS,
    ),
    Indicator("roof_sun", "Roof Sun", "The share of daytime that roofs are in the sun", "%", 0.8),
    Indicator(
        "facade_sun", "Facade Sun", "The share of daytime that walls are in the sun", "%", 0.3
    ),
    Indicator(
        "interior_light",
        "Interior Light",
        "Facade Sun divided by the mean distance from inside a building to a facade",
        "",
        0.15,
    ),
    Indicator(
        "camera_visibility",
        "Landmarks in Shot",
        "The share of the landmarks that the scene's camera sees",
        "%",
        0.5,
        f"{_LANDMARKS}, and give the scene a camera",
    ),
)
NAMES = [indicator.name for indicator in INDICATORS]
RATIO, PARK, POINT, LANDMARK, ROOF, FACADE, INTERIOR, CAMERA = range(len(INDICATORS))


@dataclass(frozen=True)
class Viewing:
    """What is looked at, and from where, in world metres."""

    latitude: float = 45.0  # degrees; north is +Y
    points: Array = field(default_factory=lambda: np.empty((0, 2)))
    peaks: Array = field(default_factory=lambda: np.empty((0, 3)))  # the landmarks' highest points
    surfaces: Array = field(default_factory=lambda: np.empty((0, 3)))  # points spread over them
    framed: Array = field(default_factory=lambda: np.empty(0, bool))  # which the camera has in view
    eye: Array | None = None


@dataclass(frozen=True)
class Measured:
    """The indicators of a city.

    The arrays have a column for each indicator, which is NaN where it cannot be measured.
    """

    ids: Array  # of the buildings
    buildings: Array
    instances: Array  # by the row of a design's types; and last, the whole city
    counts: Array  # the number of buildings in each of those rows
    population: int
    labels: tuple[str, ...]  # of those rows: the name of a place type, or of a region

    def of_city(self) -> dict[str, float | None]:
        """Returns the whole city's indicators by name. One that cannot be measured is None."""
        return self._named(-1)

    def by_instance(self) -> list[dict[str, object]]:
        """Returns the name, buildings and indicators of each instance that has buildings."""
        return [
            {"name": label, "buildings": int(self.counts[row]), "indicators": self._named(row)}
            for row, label in enumerate(self.labels)
            if self.counts[row]
        ]

    def _named(self, row: int) -> dict[str, float | None]:
        values = (round(float(v), 4) if np.isfinite(v) else None for v in self.instances[row])
        return dict(zip(NAMES, values, strict=True))
