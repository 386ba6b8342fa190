"""Draws a solved city as coloured maps, each with its legend. Blender's process loads it too."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..geometry.raster import Raster
from ..model import layers, overrides
from ..model.city import City, LandUse
from ..model.indicators import INDICATORS, LANDMARK, Measured
from ..model.layers import Layer
from ..model.place_types import CHOICES
from ..records import Array

Colour = tuple[float, float, float]
Ramp = tuple[Colour, Colour, Colour]

RAMPS: dict[str, Ramp] = {
    "population": ((1.0, 0.93, 0.45), (0.98, 0.5, 0.1), (0.5, 0.0, 0.12)),
    "jobs": ((0.72, 0.85, 1.0), (0.52, 0.35, 0.9), (0.25, 0.0, 0.4)),
    "height": ((0.85, 0.95, 0.85), (0.1, 0.62, 0.6), (0.02, 0.12, 0.35)),
    "road_density": ((1.0, 0.9, 0.8), (0.85, 0.35, 0.4), (0.3, 0.05, 0.2)),
    "tortuosity": ((0.95, 0.95, 0.7), (0.55, 0.62, 0.1), (0.15, 0.27, 0.05)),
    "grid_spacing": ((0.95, 0.85, 0.95), (0.75, 0.35, 0.65), (0.35, 0.05, 0.35)),
    "deviation": ((0.85, 0.92, 0.95), (0.9, 0.6, 0.2), (0.5, 0.25, 0.0)),
    "detour": ((0.85, 0.95, 0.92), (0.2, 0.6, 0.55), (0.0, 0.25, 0.25)),
    "water": ((0.6, 0.75, 0.85), (0.15, 0.45, 0.8), (0.1, 0.36, 0.72)),
    "park": ((0.7, 0.82, 0.6), (0.25, 0.65, 0.2), (0.15, 0.55, 0.15)),
    "lock": ((0.6, 0.6, 0.65), (0.35, 0.37, 0.45), (0.25, 0.27, 0.36)),
}
_INDEX: Ramp = ((0.2, 0.15, 0.45), (0.15, 0.62, 0.55), (0.98, 0.9, 0.2))
_USES = (  # by LandUse
    (0.98, 0.85, 0.3),
    (0.25, 0.45, 0.85),
    (0.9, 0.25, 0.22),
    (0.6, 0.4, 0.72),
    (0.2, 0.72, 0.78),
    (0.3, 0.68, 0.28),
)
_TICKS = np.linspace(0, 1, 6)
_FINEST = 3.0  # m; the smallest cell of a map of parcels
_MOST_CELLS = 2048  # along a side of such a map


@dataclass(frozen=True)
class Legend:
    """Explains the colours of a map, as a title and labelled sRGB swatches."""

    title: str
    entries: tuple[tuple[str, Colour], ...]  # from the top down


@dataclass(frozen=True)
class Map:
    """Holds a coloured picture of a city from above, and its legend."""

    colours: Raster  # sRGB and alpha
    legend: Legend
    of_parcels: bool = False  # whether it shows single parcels, and not cells of the coarse grid


def along(ramp: Ramp, share: Array) -> Array:
    """Returns the (..., 3) sRGB colours at shares from 0 to 1 along a ramp of three colours."""
    return np.stack([np.interp(share, (0, 0.5, 1), part) for part in zip(*ramp, strict=True)], -1)


def code_colour(number: int) -> Colour:
    """Returns the sRGB colour of a place type, by its number counted from 1.

    The paint overlay's shader has the same formula.
    """
    red, green, blue = 0.6 + 0.35 * np.cos(2.4 * number + np.array([0.0, 2.1, 4.2]))
    return red, green, blue


def _scale(title: str, ramp: Ramp, labels: Sequence[str]) -> Legend:
    entries = zip(labels, map(tuple, along(ramp, _TICKS).tolist()), strict=True)
    return Legend(title, tuple(entries)[::-1])


def legend(layer: Layer) -> Legend:
    """Returns the legend of a layer's variable, whether that is painted or solved."""
    said = ((layer.describe(grey), layer.picture(grey).lower()) for grey in _TICKS)
    return _scale(layer.label, RAMPS[layer.name], [": ".join(filter(None, each)) for each in said])


def solved(city: City, layer: Layer) -> Raster:
    """Returns a layer's variable as it is in the city, in the layer's unit; 0 outside towns."""
    raster: Raster = (vars(city.fields) | vars(city.measures))[layer.name]
    return raster


def _variable(layer: Layer) -> Callable[[City], Map]:
    """Returns a function that maps a layer's variable, in the colours of its paint."""

    def draw(city: City) -> Map:
        raster = solved(city, layer)
        colours = along(RAMPS[layer.name], layer.grey(raster.values))
        return Map(raster.like(np.dstack([colours, 0.9 * (raster.values > 0.5)])), legend(layer))

    return draw


def _index(name: str, title: str) -> Callable[[City], Map]:
    """Returns a function that maps one of the city's fields, from 0 up to its greatest value."""

    def draw(city: City) -> Map:
        raster: Raster = getattr(city.fields, name)
        top = max(float(raster.values.max()), 1e-6)
        colours = np.dstack([along(_INDEX, raster.values / top), 0.85 * city.fields.usable.values])
        labels = [f"{100 * top * share:.3g} %" for share in _TICKS]
        return Map(raster.like(colours), _scale(title, _INDEX, labels))

    return draw


def of_indicator(measured: Measured, number: int) -> tuple[Array, Legend]:
    """Returns an (n, 3) sRGB colour for each building by one indicator, and their legend.

    A building that has no value is grey.
    """
    indicator, values = INDICATORS[number], measured.buildings[:, number]
    known = np.isfinite(values)
    if not known.any():
        return np.full((len(values), 3), 0.5), Legend(indicator.needs or indicator.label, ())
    low, high = (0, 1) if number == LANDMARK else np.quantile(values[known], (0.01, 0.99))
    colours = along(_INDEX, np.nan_to_num(values - low) / max(high - low, 1e-9))
    labels = [indicator.describe(low + share * (high - low)) for share in _TICKS]
    scale = _scale(indicator.label, _INDEX, labels)
    if number == LANDMARK:
        scale = Legend(indicator.label, (("Yes", _INDEX[2]), ("No", _INDEX[0])))
    return np.where(known[:, None], colours, 0.5), scale


def _parcels(city: City, title: str, kinds: Sequence[tuple[str, Colour]], kind: Array) -> Map:
    """Returns a map of the parcels, in which each has the colour of its row of `kinds`.

    The legend gives the hectares of each kind that occurs.
    """
    shapes = city.fabric.parcels.shapes
    low, high = shapes.points.min(axis=0), shapes.points.max(axis=0)
    cell = max(_FINEST, float((high - low).max()) / _MOST_CELLS)
    grid = Raster.covering(low - 2 * cell, high + 2 * cell, cell)
    codes = grid.filled(shapes.sides, kind[shapes.owner] + 1).values.clip(0, len(kinds))
    palette = np.array([(0.8, 0.8, 0.77, 0), *((*colour, 1) for _, colour in kinds)], np.float32)
    hectares = np.bincount(kind, shapes.areas, len(kinds)) / 1e4
    entries = (
        (f"{label}, {area:,.1f} ha", colour)
        for (label, colour), area in zip(kinds, hectares, strict=True)
        if area
    )
    return Map(grid.like(palette[codes]), Legend(title, tuple(entries)), of_parcels=True)


def _land_use(city: City) -> Map:
    kinds = [(use.name.title(), _USES[use]) for use in LandUse]
    return _parcels(city, "Land Use", kinds, overrides.as_seen(city)[0].land_use)


def _place_type(city: City) -> Map:
    kinds = [(label, code_colour(number)) for number, (_, label, _) in enumerate(CHOICES, 1)]
    names = np.array([name for name, _, _ in CHOICES])
    kind = (city.fabric.parcels.place_type[:, None] == names).argmax(axis=1)
    return _parcels(city, "Place Type", kinds, kind)


# For each map: its label, what it shows, and how it is made.
class MapKind(NamedTuple):
    """One of the maps that the artist can choose."""

    label: str
    description: str
    of: Callable[[City], Map]


MAPS: dict[str, MapKind] = {
    "POPULATION": MapKind(
        "Population", "Residents, painted or solved", _variable(layers.POPULATION)
    ),
    "JOBS": MapKind("Jobs", "Jobs, painted or solved", _variable(layers.JOBS)),
    "ACCESSIBILITY": MapKind(
        "Accessibility",
        "How well people and jobs can be reached, by the roads that are built",
        _index("accessibility", "Accessibility"),
    ),
    "LAND_VALUE": MapKind(
        "Land Value",
        "Rises with accessibility and with floor area, and drives people outwards",
        _index("land_value", "Land Value"),
    ),
    "LAND_USE": MapKind("Land Use", "What each parcel is used for", _land_use),
    "PLACE_TYPE": MapKind("Place Type", "The place type of each parcel", _place_type),
    "HEIGHT": MapKind("Height", "The mean height of what was built", _variable(layers.HEIGHT)),
    "ROAD_DENSITY": MapKind(
        "Road Density", "The length of road built", _variable(layers.ROAD_DENSITY)
    ),
    "TORTUOSITY": MapKind("Winding", "How much the built roads wind", _variable(layers.TORTUOSITY)),
}
