"""Reads the values of tags as people really write them. What cannot be read is NaN or nothing."""

import math
import re
from functools import lru_cache

from PIL import ImageColor

from ...model.map_details import UNSAID
from ...model.srgb import to_linear
from .features import Tags

_NUMBER = r"\d+(?:[.,]\d+)?|\.\d+"
_FOOT, _INCH = 0.3048, 0.0254  # m
_UNITS = {"ft": _FOOT, "feet": _FOOT, "foot": _FOOT, "cm": 0.01, "mm": 0.001, "km": 1000.0}
_IN_A_CENTURY = {"early": 15, "late": 85}  # years; any other date is in its middle
_PUREST = (0.2, 0.24, 0.12)  # of the strongest that each channel has at least: "#f00" means tiles
_ALBEDO = (0.03, 0.66)  # the least and the most that a real wall or roof reflects
_OTHER_NAMES = {
    "terracotta": "#b0603f",
    "brick": "#9a4f3a",
    "sand": "#d2bf94",
    "sandstone": "#c9b48a",
    "cream": "#efe6c8",
    "ochre": "#c9993f",
    "ocher": "#c9993f",
    "copper": "#6f9e88",
    "slate": "#55585e",
    "lightbrown": "#a98560",
    "darkbrown": "#4f3828",
    "brown": "#7a5238",
    "red": "#b8492c",
    "green": "#5a8f6e",
    "yellow": "#f0d878",
    "blue": "#7f9fc4",
    "orange": "#e0995a",
    "pink": "#e6b3ab",
}


def word(tags: Tags, key: str) -> str:
    """Returns a tag's value in lower case, or the first of several, or nothing."""
    value = tags.get(key)
    value = value[0] if isinstance(value, list) and value else value
    return "" if value is None else str(value).partition(";")[0].strip().lower()


def is_set(tags: Tags, key: str) -> bool:
    """Returns whether a tag is there, and says anything but no."""
    return key in tags and word(tags, key) not in ("", "no", "false", "0")


def count(tags: Tags, key: str) -> float:
    """Returns a number such as "3", "2,5" or "-1", or the greatest of "3;4" or "2-3"."""
    if key not in tags:
        return math.nan
    found = re.findall(rf"(?:(?<![\d ])-)?(?:{_NUMBER})", str(tags[key]))
    return max((float(each.replace(",", ".")) for each in found), default=math.nan)


def metres(tags: Tags, key: str) -> float:
    """Returns a length such as "12 m", "12,5", "40'", "40 ft" or "6'2\\"", or the greatest."""
    if key not in tags:
        return math.nan
    text = str(tags[key]).lower().replace("’", "'").replace("′", "'")
    if feet := re.search(rf"({_NUMBER})\s*'\s*({_NUMBER})?", text):
        whole, inches = (float((each or "0").replace(",", ".")) for each in feet.groups())
        return whole * _FOOT + inches * _INCH
    unit = re.search(r"\d\s*([a-z]+)", text)
    return count(tags, key) * _UNITS.get(unit[1] if unit else "", 1.0)


def year(tags: Tags) -> float:
    """Returns the year of a date such as "1890-05", "~1890", "1890s" or "late C19"."""
    keys = ("start_date", "building:start_date", "year_of_construction", "construction_date")
    text = next((word(tags, key) for key in keys if key in tags), "")
    if century := re.search(r"\bc(\d\d?)\b", text):
        return 100 * (int(century[1]) - 1) + _IN_A_CENTURY.get(text.split()[0], 50)
    found = re.search(r"(?<!\d)(1\d{3}|20\d\d)(?!\d)(s?)", text)
    return int(found[1]) + 5 * bool(found[2]) if found else math.nan


def colour(tags: Tags, *keys: str) -> tuple[float, ...]:
    """Returns the linear colour that the first of some tags names, or UNSAID three times."""
    return _colour(next((word(tags, key) for key in keys if key in tags), ""))


@lru_cache(4096)
def _colour(text: str) -> tuple[float, ...]:
    name = re.sub(r"[\s_-]", "", text)
    name = f"#{name}" if re.fullmatch(r"[0-9a-f]{6}", name) else name
    try:
        linear = [
            float(to_linear(n / 255)) for n in ImageColor.getrgb(_OTHER_NAMES.get(name, name))
        ]
    except ValueError:
        return (UNSAID,) * 3
    faded = [
        max(value, least * max(linear[:3])) for value, least in zip(linear, _PUREST, strict=False)
    ]
    return tuple(_ALBEDO[0] + (_ALBEDO[1] - _ALBEDO[0]) * min(value, 1) for value in faded)
