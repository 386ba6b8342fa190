"""Looks, and the styles of building that make them up. They are data, in `looks.json`."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..records import Array
from .srgb import to_linear

ROOFS = ("FLAT", "GABLED", "HIPPED", "MANSARD", "SAWTOOTH")


@dataclass(frozen=True)
class Style:
    """One style of building. Lengths are in metres.

    A chance, from 0 to 1, is that of one building having the thing.
    """

    name: str
    types: list[str]  # these four say which buildings may have the style
    walls: list[list[str]]  # to choose among: a surface and a palette
    roofs: dict[str, float]  # weights
    floors: tuple[int, int] = (1, 999)
    attached: bool | None = None
    area: float = 0.0  # the least, in m²
    weight: float = 1.0  # against the other styles that a building may have
    roofing: tuple[str, str] = ("SLATE", "slates")  # of a pitched roof
    pitch: tuple[float, float] = (0.5, 0.7)  # rise over run
    widest: float = 24.0  # span; a wider roof is flat
    eaves: float = 0.0
    cornice: float = 0.0
    bay: float = 3.0  # wall for one column of windows
    window: tuple[float, float, float] = (1.2, 1.4, 0.9)  # width, height and sill
    balconies: float = 0.0  # the share of bays
    railings: bool = False  # whether balconies have them, and no solid front
    shutters: float = 0.0  # chances, from here on
    shops: float = 0.0
    porch: float = 0.0
    garage: float = 0.0
    chimneys: float = 0.0
    rooflights: float = 0.0
    tanks: float = 0.0
    crown: float = 0.0
    cupola: float = 0.0


@dataclass(frozen=True)
class Look:
    """The styles, trees and street furniture that belong together in one part of the world."""

    label: str
    description: str
    centre_line: str  # colours are sRGB, in hexadecimal
    grass: str
    boundary: tuple[str, str, float, float]  # of gardens: surface, colour, height and thickness
    front_boundary: float  # the chance that it also runs along the street
    lanterns: bool  # whether streets have them, and no tall lamps
    trees: dict[str, float]  # weights, by species
    street_trees: list[str]
    styles: list[Style] = field(default_factory=list)


def colours(text: str) -> Array:
    """Returns (n, 3) linear colours for hexadecimal sRGB ones with spaces between them."""
    return to_linear(np.array([list(bytes.fromhex(word)) for word in text.split()]) / 255)


def _look(values: dict[str, Any]) -> Look:
    styles = [Style(**style) for style in (*values["styles"], *_DATA["styles of every look"])]
    return replace(Look(**values), styles=styles)


_DATA = json.loads(Path(__file__).with_name("looks.json").read_bytes())
PALETTES = {name: colours(text) for name, text in _DATA["palettes"].items()}
LOOKS = {name: _look(values) for name, values in _DATA["looks"].items()}
CHOICES = tuple((name, look.label, look.description) for name, look in LOOKS.items())
