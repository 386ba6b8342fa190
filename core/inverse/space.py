"""Describes the parameters that may change, each as a share from 0 to 1 of its range."""

import copy
from dataclasses import dataclass, fields, replace

import numpy as np

from ..errors import CityError
from ..model.city import Buildings
from ..model.design import Design
from ..model.place_types import PlaceType
from ..model.targets import Change, Wishes
from ..records import Array

_MINOR = 0.02  # share of the buildings under which an instance is left alone, unless it is a target
_LIMITS = {field.name: field.metadata for field in fields(PlaceType)}


@dataclass(frozen=True)
class Range:
    """Says how far one field of a place type may move from its present value.

    It runs from `low * (value + shift) - shift` to `high * (value + shift) - shift`. The shift lets
    a value of 0 grow.
    """

    group: str  # the one of `targets.GROUPS` that lets it change
    low: float
    high: float
    shift: float = 0.0
    give: float = 0.0  # how readily it is nudged once a city is measured; 0 if it redraws lots


RANGES = {
    "building_height": Range("HEIGHT", 0.22, 4.5, give=1.0),
    "building_deviation": Range("HEIGHT", 0.4, 1.8, 0.05, give=0.1),  # as a share of the height
    "building_front_setback": Range("FOOTPRINT", 0.4, 2.0, 5.0, give=0.15),
    "building_side_setback": Range("FOOTPRINT", 0.6, 2.0, give=0.1),
    "building_width": Range("FOOTPRINT", 0.5, 1.5, give=0.15),
    "building_depth": Range("FOOTPRINT", 0.45, 1.6, give=0.3),
    "parcel_area": Range("PARCELS", 0.55, 2.6, give=0.02),
    "parcel_depth": Range("PARCELS", 0.75, 1.4),
    "park_share": Range("PARKS", 0.5, 7.0, 0.03, give=0.02),
    "street_spacing_u": Range("STREETS", 0.65, 1.7),
    "street_spacing_v": Range("STREETS", 0.7, 1.6),
    "street_width": Range("STREETS", 0.7, 2.0),
    "parcel_deviation": Range("VARIETY", 0.4, 2.0, 0.1),
    "parcel_offset": Range("VARIETY", 0.4, 2.0, 0.1),
    "street_irregularity": Range("VARIETY", 0.3, 3.0, 0.15),
    "street_turn": Range("VARIETY", 0.3, 3.0, 6.0),
    "arterial_spacing_u": Range("ARTERIALS", 0.6, 1.6),
    "arterial_spacing_v": Range("ARTERIALS", 0.6, 1.6),
    "arterial_width": Range("ARTERIALS", 0.7, 1.6),
}


class Space:
    """Has a dimension for each parameter of each instance. Shares are even in the logarithm.

    `instance`, `names` and `give` describe each dimension, and `present` is the state that the
    design has now.
    """

    def __init__(
        self, design: Design, buildings: Buildings, instance: Array, wishes: Wishes, counts: Array
    ) -> None:
        """Finds what the wishes let change, and raises a CityError if that is nothing.

        `instance` gives the row of each building's instance, and `counts` the number of buildings
        in each instance and, last, in the whole city.
        """
        wanted = {target.instance for target in wishes.targets}
        rows = [
            row
            for row, count in enumerate(counts[:-1])
            if count and row not in wishes.held and (count >= _MINOR * counts[-1] or row in wanted)
        ]
        self.sets_heights = "HEIGHT" in wishes.groups
        dimensions, bounds = [], []
        for row in rows:
            values = self._values(design.types[row], buildings.height[instance == row])
            for name, value in values.items():
                limits, own = _LIMITS[name], RANGES[name]
                low, high = (
                    np.clip((value + own.shift) * f - own.shift, limits["min"], limits["max"])
                    for f in (own.low, own.high)
                )
                if own.group in wishes.groups and high > low and value + own.shift > 0:
                    dimensions.append((row, name))
                    bounds.append(np.log(np.array([low, high, value]) + own.shift))
        if not dimensions:
            raise CityError("Nothing may change. Tick a parameter, and an instance with buildings.")
        self.instance, self.names = map(np.array, zip(*dimensions, strict=True))
        self._low, self._high, present = np.transpose(bounds)
        self.present = np.clip((present - self._low) / (self._high - self._low), 0, 1)
        self._shift = np.array([RANGES[name].shift for name in self.names])
        self.give = np.array([RANGES[name].give for name in self.names])

    @staticmethod
    def _values(place: PlaceType, heights: Array) -> dict[str, float]:
        """Returns a place type's parameters, with the built heights unless it sets them exactly."""
        values = {name: float(getattr(place, name)) for name in RANGES}
        if place.building_rule != "EXACT":
            values |= {"building_height": heights.mean(), "building_deviation": heights.std()}
        variety = values["building_deviation"] / values["building_height"]
        return values | {"building_deviation": float(np.clip(variety, 0.2, 0.5))}

    def from_present(self, design: Design) -> "Space | None":
        """Returns these ranges with a design's values as the present state.

        It returns None if those values have left the ranges.
        """
        moved = copy.copy(self)
        moved.present = self.present.copy()
        for n, (row, name) in enumerate(zip(self.instance, self.names, strict=True)):
            place = design.types[row]
            if RANGES[name].group != "HEIGHT" or place.building_rule == "EXACT":
                value = getattr(place, name)
                value /= place.building_height if name == "building_deviation" else 1
                logarithm = np.log(max(value + self._shift[n], 1e-9))
                moved.present[n] = (logarithm - self._low[n]) / (self._high[n] - self._low[n])
        within = np.abs(moved.present - 0.5) < 0.6
        moved.present = moved.present.clip(0, 1)
        return moved if within[self.names != "building_deviation"].all() else None

    def changes(self, shares: Array) -> tuple[Change, ...]:
        """Returns a state as changes to place types, rounded so that Blender holds them exactly."""
        values = np.maximum(np.exp(self._low + shares * (self._high - self._low)) - self._shift, 0)
        found = []
        for row in np.unique(self.instance).tolist():
            chosen = self.instance == row
            own = dict(zip(self.names[chosen].tolist(), values[chosen], strict=True))
            if self.sets_heights:
                own["building_deviation"] = min(
                    own["building_deviation"] * own["building_height"], 100
                )
            found.append(Change(row, {name: float(f"{value:.4g}") for name, value in own.items()}))
        return tuple(found)

    def samples(self, random: np.random.Generator, count: int) -> Array:
        """Returns (count, parameters) random states.

        Each is partly alike in all instances, or the city as a whole would hardly ever change much.
        """
        kinds = np.unique(self.names, return_inverse=True)[1]
        shared = random.random((count, kinds.max() + 1))[:, kinds]
        own = random.random((count, len(kinds)))
        alike = random.random((count, 1))
        return np.asarray(alike * shared + (1 - alike) * own)


def applied(design: Design, changes: tuple[Change, ...]) -> Design:
    """Returns a design with changes made to its place types and regions."""
    types, first = design.types, len(design.place_types)
    for change in changes:
        types[change.instance] = replace(types[change.instance], **change.settings)
    return replace(
        design,
        place_types=dict(zip(design.place_types, types, strict=False)),
        regions=tuple(
            replace(r, place=p) for r, p in zip(design.regions, types[first:], strict=True)
        ),
    )
