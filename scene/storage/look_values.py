"""Copies between the plain values of a look file and the properties that hold an own look.

The properties follow from the same declarations as the file: a section is a collection of named
members, a list is a collection of rows with a `value`, and weights are a group of numbers.
"""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from ...core.model.looks import files
from ...core.model.looks.entries import Form
from ...core.model.looks.look import Look

LISTS = (Form.CHOICES, Form.FINISHES, Form.RHYTHMS, Form.WORDS)
Field = dataclasses.Field[Any]


@cache
def fields(kind: type) -> tuple[Field, ...]:
    """Returns the entries of a kind of record, but for a look's label, which is its `name`."""
    return tuple(field for field in dataclasses.fields(kind) if field.name != "label")


def read(group: Any, kind: type | None) -> Any:
    """Returns the unchecked values of a record's properties, or a palette's if it has no kind."""
    if kind is None:
        return " ".join([_hexadecimal(swatch.value) for swatch in group.colours])
    found = {}
    for name, reader, declared in _readers(kind):
        value = getattr(group, name)
        if reader is None or (value := reader(value, declared)) != []:
            found[name] = value
    return found


@cache
def _readers(kind: type) -> list[tuple[str, Any, Mapping[str, Any]]]:
    return [(f.name, _READERS.get(f.metadata["form"]), f.metadata) for f in fields(kind)]


def _typed(number: float, _: object = None) -> float:
    """Returns a number as it was typed, which Blender keeps in single precision."""
    return number if number % 1 == 0 else float(f"{number:.7g}")


def _hexadecimal(colour: Any, _: object = None) -> str:
    return bytes([round(min(max(channel, 0), 1) * 255) for channel in colour[:]]).hex()


def channels(colour: str) -> list[float]:
    """Returns the red, green and blue of a hexadecimal colour, from 0 to 1 and still in sRGB."""
    return [byte / 255 for byte in bytes.fromhex(colour)]


def _weights(group: Any, declared: Mapping[str, Any]) -> dict[str, float]:
    return {name: _typed(w) for name in declared["choices"] if (w := getattr(group, name))}


def _section(members: Any, declared: Mapping[str, Any]) -> dict[str, Any]:
    return {member.name: read(member, declared["kind"]) for member in members}


_READERS: dict[Form, Callable[[Any, Any], Any]] = {
    **dict.fromkeys(LISTS, lambda rows, _: [row.value for row in rows]),
    Form.FINISHES: lambda rows, _: [f"{row.value} {row.palette}" for row in rows],
    Form.NUMBER: _typed,
    Form.SPAN: lambda pair, _: [_typed(number) for number in pair[:]],
    Form.COLOUR: _hexadecimal,
    Form.WEIGHTS: _weights,
    Form.SECTION: _section,
}


def write(group: Any, kind: type | None, values: Any) -> None:
    """Sets a record's properties to values as `read` returns them, and the rest to defaults."""
    if kind is None:
        group.colours.clear()
        for colour in values.split():
            group.colours.add().value = channels(colour)
        return
    usual = kind()
    for field in fields(kind):
        _write_entry(group, field, values.get(field.name, getattr(usual, field.name)))


def _write_entry(group: Any, field: Field, value: Any) -> None:
    form, held = field.metadata["form"], getattr(group, field.name)
    if form == Form.SECTION:
        held.clear()
        for name, each in value.items():
            add_member(held, field.metadata["kind"], name, each)
    elif form in LISTS:
        held.clear()
        for each in value:
            row = held.add()
            if form == Form.FINISHES:
                row.value, _, row.palette = each.partition(" ")
            else:
                row.value = each
    elif form == Form.WEIGHTS:
        for name in field.metadata["choices"]:
            setattr(held, name, value.get(name, 0))
    else:
        setattr(group, field.name, channels(value) if form == Form.COLOUR else value)


def add_member(members: Any, kind: type | None, name: str, values: Any) -> None:
    """Adds a named member with some values to the collection of a section."""
    member = members.add()
    member.former_name = name
    member.name = name
    write(member, kind, values)


def references(look: Any) -> Iterator[tuple[str, Any, str, str]]:
    """Yields each property of an own look that names a member of a section.

    With it come the name of the member that has it, its group, its own name, and that section.
    """
    records = [(look, Look)]
    for section, declared in files.SECTIONS.items():
        if declared["kind"]:
            records += [(member, declared["kind"]) for member in getattr(look, section)]
    for group, kind in records:
        for field in fields(kind):
            if field.metadata["form"] == Form.REFERENCE:
                yield group.name, group, field.name, field.metadata["section"]
            elif field.metadata["form"] == Form.FINISHES:
                for row in getattr(group, field.name):
                    yield group.name, row, "palette", "palettes"
