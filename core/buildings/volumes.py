"""Gives each building the footprint and the floors that its floor area needs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..geometry import convex
from ..records import Array
from . import front_wings, wings
from .build_limits import WINGED, BuildLimits

_SMALLEST_FOOTPRINT = 122.0  # m², where the lot allows; each building strays from this
_SHALLOWEST = 10.5  # m to which a long building is made thinner, before it is made shorter
_PER_FLOOR = 30.0  # m² of footprint that a building of a set height takes at the least
_HIGHEST_WING = 5  # floors
_TOWER = 11  # floors from which a building rises from a podium
_SLIMMEST = 330.0  # m² of footprint that such a tower needs


class Volumes(NamedTuple):
    """Holds the shape of each building."""

    plans: wings.Plans
    floors: Array
    podium: Array  # floors that fill the footprint under a tower; 0 if it is no tower
    shaft: Array  # the share of the footprint that a tower has above those; otherwise 1
    front_wing: Array  # as `Buildings` holds it

    @property
    def floor_area(self) -> Array:
        """The area of all floors of each building, in m²."""
        full_floors = self.podium + (self.floors - self.podium) * self.shaft
        return np.asarray(self.plans.shapes.areas * full_floors)


def fit(limits: BuildLimits, needed: Array, fewest: Array) -> Volumes:
    """Returns buildings with `needed` m² of floor, and at least `fewest` floors.

    Each has as many floors as it would need on its whole envelope, and one that stands free then
    takes only the ground that it must. One whose height is painted or exact has `fewest` floors.
    """
    floors = np.maximum(np.ceil(needed / limits.area - 0.05), fewest)
    exact, held = limits.exact, limits.painted | limits.exact
    usual, floors = np.maximum(floors, 2 * exact), np.where(held, fewest, floors)
    tower = (floors >= _TOWER) & (limits.area > _SLIMMEST) & (limits.use == "MIXED")
    least = np.maximum(_SMALLEST_FOOTPRINT, 0.4 * limits.area)
    least *= np.exp(
        (2 * limits.draw("size") - 1) * (0.15 + 0.8 * limits.parameter("parcel_deviation"))
    )
    wanted = np.maximum(needed / np.where(exact, usual, floors), least)
    wanted = np.maximum(wanted, _PER_FLOOR * floors * exact)
    wanted /= np.where(limits.winged, WINGED, 1)
    corners, sizes = _shrunk(limits, wanted, ~limits.attached & ~tower)

    draws = np.stack([limits.draw(f"plan {i}") for i in range(3)], axis=1)
    winged, halls = limits.winged & ~tower, np.isin(limits.use, ("INDUSTRIAL", "RETAIL"))
    plans = wings.articulate(corners, sizes, limits.lots, wanted=winged, halls=halls, draws=draws)
    fronted = ~limits.attached & ~tower & ~halls & (floors <= _HIGHEST_WING)
    fronted &= limits.draw("front wing") < 0.8 * limits.parameter("building_wings")
    shapes, front_wing = front_wings.add(plans.shapes, limits.lots, fronted, 53 * draws % 1)
    plans = replace(plans, shapes=shapes)
    area, (podium_draw, shaft_draw, _) = plans.shapes.areas, draws.T
    podium = tower * (2 + (4 * podium_draw).astype(np.int64))
    shaft = np.where(tower, np.clip(0.55 + 0.25 * shaft_draw, 0.75 * _SLIMMEST / area, 0.85), 1)
    floors = podium + np.ceil((needed / area - podium) / shaft * np.where(tower, 1.04, 1) - 0.2)
    floors = np.where(held, fewest, np.maximum(floors, fewest)).astype(np.int64)
    return Volumes(plans, floors, podium, shaft, front_wing)


def _shrunk(limits: BuildLimits, wanted: Array, free: Array) -> tuple[Array, Array]:
    """Returns padded footprints and their sizes, with the `free` ones shrunk towards an area."""
    rules, corners, sizes = limits.rules.copy(), limits.corners.copy(), limits.sizes.copy()
    for _ in range(2):  # a lot is seldom a rectangle, so a second look gets closer
        width, depth = limits.lots.extents(corners, sizes).T
        scale = np.sqrt(np.minimum(wanted / convex.areas(corners, sizes), 1))
        thinner = np.maximum(scale, np.minimum(_SHALLOWEST / depth, 1) * (width > 2 * depth))
        for name, extent in (("width", width * scale**2 / thinner), ("depth", depth * thinner)):
            rules[name] = np.clip(extent, 6.0, rules[name])
        rows = np.flatnonzero(free & (scale < 0.98))
        smaller, smaller_sizes = limits.fit(rules, rows)
        fits = convex.areas(smaller, smaller_sizes) > 0.6 * wanted[rows]
        corners[rows[fits]], sizes[rows[fits]] = smaller[fits], smaller_sizes[fits]
    return corners, sizes
