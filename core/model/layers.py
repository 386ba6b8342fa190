"""The paintable layers, and what their greys mean."""

from dataclasses import dataclass
from typing import Any

import numpy as np

FAINTEST = 0.03  # grey; anything fainter is the fringe of a brush and counts as unpainted
MASK_LEVEL = 0.5  # grey above which a mask is on


@dataclass(frozen=True)
class Layer:
    """A paintable layer.

    The value of a variable runs from `base` at black to `peak` at white. A mask has no peak.
    """

    name: str
    label: str
    description: str
    unit: str = ""
    peak: float = 0.0
    steepness: float = 0.0
    base: float = 0.0
    coded: bool = False  # its greys are names, and are never blended
    # What is built up to each of some values, in an artist's words. The last holds for all above.
    results: tuple[tuple[float, str], ...] = ()

    @property
    def attribute(self) -> str:
        """The name of the colour attribute that usually holds the layer."""
        return f"cb_{self.name}"

    @property
    def threshold(self) -> float:
        """The grey above which paint has an effect."""
        return FAINTEST if self.peak or self.coded else MASK_LEVEL

    def value(self, grey: Any) -> Any:
        """Returns the value that a grey stands for, in the layer's unit, or 0 where it is
        unpainted.

        The curve is exponential, so that villages get as many greys as towers.
        """
        curve = np.expm1(self.steepness * grey) / np.expm1(self.steepness)
        return (self.base + (self.peak - self.base) * curve) * (grey > FAINTEST)

    def grey(self, value: Any) -> Any:
        """Returns the grey, from 0 to 1, that stands for a value."""
        curve = np.clip((value - self.base) / (self.peak - self.base), 0, 1)
        return np.log1p(curve * np.expm1(self.steepness)) / self.steepness

    def describe(self, grey: float) -> str:
        """Returns a grey's value with its unit, for the panel."""
        value = self.value(max(grey, 1.001 * FAINTEST))
        return f"{value:,.{2 if 0 < self.base < 10 else 0}f} {self.unit}"

    def picture(self, grey: float) -> str:
        """Returns a few words for what a grey builds, or nothing for a layer that has none."""
        above = [words for most, words in self.results if self.value(grey) < most]
        return (above or [words for _, words in self.results[-1:]] or [""])[0]


POPULATION = Layer(
    "population",
    "Population",
    "Where people live",
    "people/ha",
    800.0,
    3.7,
    results=(
        (15, "Scattered houses"),
        (55, "Houses with gardens"),
        (130, "Terraces and low flats"),
        (230, "Three-storey blocks"),
        (340, "Four-storey blocks"),
        (480, "Five-storey blocks"),
        (680, "Six-storey blocks"),
        (800, "Eight-storey blocks"),
    ),
)
JOBS = Layer(
    "jobs",
    "Jobs",
    "Where people work. Light paint with no residents is industry; heavy paint is a downtown",
    "jobs/ha",
    3500.0,
    5.5,
    results=(
        (200, "Works and sheds"),
        (450, "Shops and low offices"),
        (1600, "Office blocks"),
        (3500, "Office towers"),
    ),
)
HEIGHT = Layer(
    "height",
    "Height",
    "Building height. Taller buildings add jobs, and lower ones make people move out",
    "m",
    300.0,
    4.0,
)
ROAD_DENSITY = Layer(
    "road_density",
    "Road Density",
    "How close together streets are. With too few streets, people move out",
    "km/km²",
    30.0,
    0.01,
)
TORTUOSITY = Layer(
    "tortuosity",
    "Winding",
    "How much streets curve: their length divided by the straight distance",
    "×",
    1.2,
    2.0,
    1.0,
)
WATER = Layer("water", "Water", "Lakes and rivers. Arterials bridge them and streets stop at them")
PARK = Layer("park", "Parks", "Land kept free of streets and buildings")
PLACE = Layer("place", "Place Type", "The kind of streets and buildings", coded=True)
LOCK = Layer("lock", "Lock", "Roads, parcels and buildings that must stay exactly as they are")
GRID_SPACING = Layer(
    "grid_spacing", "Grid Spacing", "How far apart agents lay streets", "m", 250.0, 1.0, 45.0
)
DEVIATION = Layer(
    "deviation",
    "Deviation",
    "Faint paint keeps roads on the grid, and white lets them run freely",
    "%",
    100.0,
    0.01,
)
DETOUR = Layer(
    "detour", "Detour", "Faint paint gives loops, and white dead ends", "×", 12.0, 2.0, 1.1
)
AGENT_RULES = (GRID_SPACING, DEVIATION, DETOUR)  # of the Grown layout
VARIABLES = (POPULATION, JOBS, HEIGHT, ROAD_DENSITY, TORTUOSITY)
LAYERS = {layer.name: layer for layer in (*VARIABLES, WATER, PARK, PLACE, LOCK, *AGENT_RULES)}
