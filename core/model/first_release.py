"""Keeps stored numbers and fingerprints as they are while kinds and settings are added.

`first_release.json` lists the kinds and the fields that the first release had, and never changes.
They keep the numbers and the fingerprints that they had there. Whatever is added later needs no
entry: its number follows from its name, and a fingerprint covers it only once it is used.
"""

import dataclasses
import json
import zlib
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from ..records import PLAIN

_LISTED = json.loads(Path(__file__).with_name("first_release.json").read_bytes())
# The names of each kind of thing, such as "RoadClass" or "Look", in the order of their numbers.
KINDS: dict[str, tuple[str, ...]] = {kind: tuple(names) for kind, names in _LISTED["kinds"].items()}
_LATER_NUMBERS = range(1 << 10, 1 << 24)  # Blender's enumerations hold numbers up to 2 ** 31


def stable_number(kind: str, name: str) -> int:
    """Returns the number that stands for a name in every release, wherever the name is listed."""
    if name in KINDS[kind]:
        return KINDS[kind].index(name)
    return _LATER_NUMBERS[zlib.crc32(name.encode()) % len(_LATER_NUMBERS)]


def numbered(
    kind: str, choices: Iterable[Sequence[Any]], *, leading: tuple[str, str, str] | None = None
) -> tuple[tuple[str, str, str, int], ...]:
    """Returns the items of an enumeration property, with the numbers that a .blend stores.

    Each choice begins with a name, a label and a description. A `leading` choice, such as "As the
    City", is listed before those of the kind.
    """
    first = [(*leading, 0)] if leading else []
    return (
        *first,
        *(
            (name, label, description, stable_number(kind, name) + len(first))
            for name, label, description, *_ in choices
        ),
    )


def stated(value: Any) -> Any:
    """Returns what a fingerprint covers of a value, with dictionaries in place of its records.

    A field that came after the first release is left out while it has its default, so that adding
    a setting does not make a stored city look out of date.
    """
    kind: type = type(value)
    if kind in PLAIN:
        return value
    if dataclasses.is_dataclass(kind):
        first, later = _fields(kind)
        names = (*first, *(name for name, usual in later if _differs(getattr(value, name), usual)))
        values = map(vars(value).__getitem__, names)
        return {n: v if type(v) in PLAIN else stated(v) for n, v in zip(names, values, strict=True)}
    if isinstance(value, dict):
        return {name: stated(item) for name, item in value.items()}
    return [stated(item) for item in value] if isinstance(value, tuple | list) else value


def _differs(value: Any, default: Any) -> bool:
    if isinstance(value, float) and isinstance(default, float):
        return f"{value:.6g}" != f"{default:.6g}"  # Blender's properties have single precision
    return type(value) is not type(default) or bool(value != default)


@cache
def _fields(kind: type) -> tuple[list[str], list[tuple[str, Any]]]:
    """Returns a record's fields in the first release, and each later one with its default."""
    first = _LISTED["fields"].get(kind.__name__, [])
    return first, [(f.name, f.default) for f in dataclasses.fields(kind) if f.name not in first]
