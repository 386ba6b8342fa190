"""The paintable layers, and what their greys mean."""

from dataclasses import dataclass
from typing import Any

import numpy as np

FAINTEST = 0.03  # grey; anything fainter is the fringe of a brush and counts as unpainted
MASK_LEVEL = 0.5  # grey above which a mask is on


@dataclass(frozen=True)
class Layer:
    """A density layer has a `peak` per hectare at white; a mask has none."""

    name: str
    label: str
    description: str
    unit: str = ""
    peak: float = 0.0
    steepness: float = 0.0
    coded: bool = False  # its greys are names, and are never blended

    @property
    def attribute(self) -> str:
        return f"cb_{self.name}"

    @property
    def threshold(self) -> float:
        """The grey above which paint has an effect."""
        return FAINTEST if self.peak or self.coded else MASK_LEVEL

    def density(self, grey: Any) -> Any:
        """Per hectare. The curve is exponential, so villages get as many greys as towers."""
        curve = np.expm1(self.steepness * grey) / np.expm1(self.steepness)
        return self.peak * curve * (grey > FAINTEST)


POPULATION = Layer("population", "Population", "Where people live", "people/ha", 800.0, 3.7)
JOBS = Layer(
    "jobs",
    "Jobs",
    "Where people work. Light paint with no residents is industry; heavy paint is a downtown",
    "jobs/ha",
    3500.0,
    5.5,
)
WATER = Layer("water", "Water", "Lakes and rivers. Arterials bridge them and streets stop at them")
PARK = Layer("park", "Parks", "Land kept free of streets and buildings")
PLACE = Layer("place", "Place Type", "The kind of streets and buildings", coded=True)
LAYERS = {layer.name: layer for layer in (POPULATION, JOBS, WATER, PARK, PLACE)}
