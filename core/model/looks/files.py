"""Reads a look from JSON, checking every entry, and writes it back.

A look file holds only what differs from the defaults. The palettes, facades and roofs that it names
and lacks are taken from the common ones, so a short file is enough to begin with.
"""

import dataclasses
import difflib
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from ...errors import CityError
from .entries import Form
from .facade_rules import RHYTHM
from .look import Look

FORMAT = 1
_DATA = Path(__file__).with_name("data")
_COLOUR = re.compile(r"[0-9a-f]{6}")
_Declaration = Mapping[str, Any]  # the metadata of an entry's field


class _BadEntryError(Exception):
    """Says what an entry must be. Its path is added to the front as the error travels outwards."""

    def __init__(self, problem: str, *path: str) -> None:
        self.problem, self.path = problem, path


@cache
def data(name: str) -> Any:
    """Returns the contents of one of the built-in JSON files, which must not be changed."""
    return json.loads((_DATA / f"{name}.json").read_bytes())


def from_text(text: str | bytes) -> Look:
    """Returns the look in a file's contents, or raises a CityError that names the bad entry."""
    try:
        values = json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise CityError(f"The look is not valid JSON: {error.msg} at {place}.") from error
    except (ValueError, RecursionError) as error:
        raise CityError("That is not a look file. Choose one that Save Look wrote.") from error
    if not isinstance(values, dict) or "citybrush_look" not in values:
        raise CityError('That is not a look file, which begins with {"citybrush_look": 1.')
    if (version := values.pop("citybrush_look")) != FORMAT:
        raise CityError(f"The look has format {version!r}. It needs a newer CityBrush.")
    return from_values(values)


def from_values(values: dict[str, Any]) -> Look:
    """Returns the look that parsed JSON describes, with the common entries that it names."""
    try:
        look: Look = _record(Look, values)
        if not any(style.enabled and style.weight for style in look.styles.values()):
            raise _BadEntryError("must have at least one style that is switched on", "styles")
        return _completed(look)
    except _BadEntryError as error:
        raise CityError(f"The look's entry {' > '.join(error.path)} {error.problem}.") from None


def to_text(look: Look) -> str:
    """Returns the contents of a look's file."""
    return json.dumps({"citybrush_look": FORMAT, **to_values(look)}, indent=1, ensure_ascii=False)


def to_values(record: Any) -> Any:
    """Returns a look, or a record within one, as plain values for JSON without its defaults."""
    if not dataclasses.is_dataclass(kind := type(record)):
        return record
    found, usual = {}, kind()
    for field in dataclasses.fields(kind):
        if (value := getattr(record, field.name)) != getattr(usual, field.name):
            is_section = field.metadata["form"] == Form.SECTION
            found[field.name] = {n: to_values(v) for n, v in value.items()} if is_section else value
    return found


def _within(name: str, read: Callable[..., Any], *arguments: Any) -> Any:
    """Calls `read`, and puts a name in front of the path of any error."""
    try:
        return read(*arguments)
    except _BadEntryError as error:
        raise _BadEntryError(error.problem, name, *error.path) from None


def _record(kind: type, values: Any) -> Any:
    fields, found = {field.name: field for field in dataclasses.fields(kind)}, {}
    for name, value in _mapping(values).items():
        if name not in fields:
            raise _BadEntryError(f"is unknown{_suggestion(name, fields)}", name)
        declared = {**fields[name].metadata, "default": fields[name].default}
        found[name] = _within(name, _READERS[declared["form"]], value, declared)
    return kind(**found)


def _suggestion(name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, known := list(known), 1)
    return f"; perhaps you mean '{close[0]}'" if close else f"; choose from {', '.join(known)}"


def _require(holds: object, wanted: str, value: Any) -> None:
    if not holds:
        raise _BadEntryError(f"must be {wanted}, not {json.dumps(value, ensure_ascii=False)[:60]}")


def _mapping(value: Any) -> dict[str, Any]:
    _require(isinstance(value, dict), "names and values in braces", value)
    return dict(value)


def _text(value: Any, _: object = None) -> str:
    _require(isinstance(value, str), "a text in quotes", value)
    return str(value).strip()


def _switch(value: Any, _: object) -> bool:
    _require(isinstance(value, bool), "true or false", value)
    return bool(value)


def _number(value: Any, declared: _Declaration) -> float:
    low, high, usual = declared["min"], declared["max"], declared["default"]
    whole = isinstance(usual[0] if isinstance(usual, tuple) else usual, int)
    fits = type(value) in (int, float) and low <= value <= high and not (whole and value % 1)
    _require(fits, f"a {'whole ' * whole}number from {low:g} to {high:g}", value)
    return int(value) if whole else float(value)


def _span(value: Any, declared: _Declaration) -> tuple[float, ...]:
    _require(isinstance(value, list | tuple) and len(value) == 2, "two numbers in brackets", value)
    low, high = (_number(each, declared) for each in value)
    _require(low <= high, "the lower number and then the higher", value)
    return low, high


def _palette(value: Any, _: object = None) -> str:
    words = _text(value).lower().replace("#", "").replace(",", " ").split()
    _require(words and all(map(_COLOUR.fullmatch, words)), 'colours such as "a0654a"', value)
    return " ".join(words)


def _colour(value: Any, _: object) -> str:
    _require(" " not in (found := _palette(value)), "one colour", value)
    return found


def _choice(value: Any, declared: _Declaration) -> str:
    if (name := _text(value).upper().replace(" ", "_")) not in declared["choices"]:
        raise _BadEntryError(f"has the unknown '{value}'{_suggestion(name, declared['choices'])}")
    return name


def _finish(value: Any, declared: _Declaration) -> str:
    surface, _, palette = _text(value).partition(" ")
    _require(palette, 'a surface and a palette, such as "BRICK red brick"', value)
    return f"{_choice(surface, declared)} {palette.strip()}"


def _rhythm(value: Any, _: object) -> str:
    rhythm = _text(value).upper().replace(" ", "")
    _require(RHYTHM.fullmatch(rhythm), 'a rhythm of W, B, O, F and -, such as "B(W)O"', value)
    return rhythm


def _word(value: Any, _: object) -> str:
    _require(_text(value), "a text that is not empty", value)
    return _text(value)


def _list_of(read: Callable[[Any, _Declaration], str]) -> Callable[[Any, _Declaration], Any]:
    def read_all(value: Any, declared: _Declaration) -> tuple[str, ...]:
        items = [value] if isinstance(value, str) else value
        _require(isinstance(items, list | tuple) and items, "a list of at least one text", value)
        return tuple(read(item, declared) for item in items)

    return read_all


def _weights(value: Any, declared: _Declaration) -> dict[str, float]:
    given = {value: 1} if isinstance(value, str) else _mapping(value)
    bounds = {"min": 0, "max": 1e6, "default": 1.0}
    found = {_choice(n, declared): _within(n, _number, w, bounds) for n, w in given.items()}
    _require(math.fsum(found.values()), "weights of which one is above 0", value)
    return found


def _section(value: Any, declared: _Declaration) -> dict[str, Any]:
    kind = declared["kind"]
    return {
        name: _within(name, _record, kind, each) if kind else _within(name, _palette, each)
        for name, each in _mapping(value).items()
    }


_READERS: dict[Form, Callable[[Any, _Declaration], Any]] = {
    Form.TEXT: _text,
    Form.SWITCH: _switch,
    Form.NUMBER: _number,
    Form.SPAN: _span,
    Form.COLOUR: _colour,
    Form.CHOICE: _choice,
    Form.CHOICES: _list_of(_choice),
    Form.WEIGHTS: _weights,
    Form.REFERENCE: _word,
    Form.FINISHES: _list_of(_finish),
    Form.RHYTHMS: _list_of(_rhythm),
    Form.WORDS: _list_of(_word),
    Form.SECTION: _section,
}


def references(record: Any) -> Iterator[tuple[str, str, str]]:
    """Yields each entry of a record that names something else: its name, that section and name."""
    for field in dataclasses.fields(record):
        value = getattr(record, field.name)
        if field.metadata["form"] == Form.REFERENCE:
            yield field.name, field.metadata["section"], value
        elif field.metadata["form"] == Form.FINISHES:
            yield from ((field.name, "palettes", each.partition(" ")[2]) for each in value)


def _completed(look: Look) -> Look:
    """Returns a look with the common palettes, facades and roofs that it names and lacks."""
    declared = {field.name: field.metadata for field in dataclasses.fields(Look)}
    own = {name: dict(getattr(look, name)) for name in ("palettes", "facades", "roofs")}
    for section in ("styles", "facades", "roofs", "periods"):
        for name, record in list(own.get(section, getattr(look, section)).items()):
            for entry, target, wanted in references(record):
                if wanted in own[target]:
                    continue
                if wanted not in data(target):
                    hint = _suggestion(wanted, dict.fromkeys([*own[target], *data(target)]))
                    problem = f"names '{wanted}', which is not among its {target}{hint}"
                    raise _BadEntryError(problem, section, name, entry)
                own[target] |= _section({wanted: data(target)[wanted]}, declared[target])
    return dataclasses.replace(look, **own)  # type: ignore[arg-type]
