"""How each entry of a look is declared: once, for the files, their checks and the panel.

An entry's `form` says what it holds. Its other metadata are keywords of Blender's properties.
"""

from dataclasses import field
from enum import IntEnum, StrEnum, auto
from typing import Any

import numpy as np

from ...records import Array
from ..srgb import to_linear

PRESENT = 2026  # the year that "today" stands for
YEARS = (1000, 3000)  # the first and the last year that a look can name


class Form(StrEnum):
    """What an entry holds."""

    TEXT = auto()
    SWITCH = auto()
    NUMBER = auto()  # whole if its default is, and within `min` and `max`
    SPAN = auto()  # the least and the greatest of such a number
    COLOUR = auto()  # sRGB, in hexadecimal
    CHOICE = auto()  # one of the `choices`
    CHOICES = auto()  # a list of some of them
    WEIGHTS = auto()  # some of them, each with how often it is chosen
    REFERENCE = auto()  # the name of something in the look's `section`
    FINISHES = auto()  # a list such as "BRICK red brick": one of the `choices`, and a palette
    RHYTHMS = auto()  # a list of rhythms of bays, such as "B(W)B"
    WORDS = auto()  # a list of texts
    SECTION = auto()  # records of a `kind`, by name; or palettes, if it has no kind


def entry(form: Form, default: Any, name: str, description: str, **more: Any) -> Any:
    """Returns a dataclass field for one entry of a look."""
    metadata = {"form": form, "name": name, "description": description, **more}
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata=metadata)
    return field(default=default, metadata=metadata)


def number(default: Any, name: str, description: str, low: float, high: float) -> Any:
    """Returns the field of a number within bounds, or of a span if the default is a pair."""
    form = Form.SPAN if isinstance(default, tuple) else Form.NUMBER
    return entry(form, default, name, description, min=low, max=high)


def chance(name: str, description: str, default: float = 0.0) -> Any:
    """Returns the field of the share of buildings, from 0 to 1, that have something."""
    return entry(Form.NUMBER, default, name, description, min=0.0, max=1.0, is_chance=True)


def choice(default: IntEnum, name: str, description: str) -> Any:
    """Returns the field of the name of one member of the default's enumeration."""
    choices = tuple(type(default).__members__)
    return entry(Form.CHOICE, default.name, name, description, choices=choices)


def weights(default: IntEnum, name: str, description: str) -> Any:
    """Returns the field of how often each member of the default's enumeration is chosen."""
    choices = tuple(type(default).__members__)
    return entry(Form.WEIGHTS, {default.name: 1.0}, name, description, choices=choices)


def reference(section: str, default: str, name: str, description: str) -> Any:
    """Returns the field of the name of a palette, facade or roof of the same look."""
    return entry(Form.REFERENCE, default, name, description, section=section)


def colours(text: str) -> Array:
    """Returns (n, 3) linear colours for hexadecimal sRGB ones with spaces between them."""
    return to_linear(np.array([list(bytes.fromhex(word)) for word in text.split()]) / 255)
