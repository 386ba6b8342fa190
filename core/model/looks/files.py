"""Reads a look from JSON, checking every entry, and writes it back.

A look file holds only what differs from the defaults. The palettes, facades and roofs that it names
and lacks are taken from the common ones, so a short file is enough to begin with. A file that is
`based_on` a built-in look holds only what differs from that.
"""

import dataclasses
import difflib
import json
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from ...errors import CityError
from . import parsing
from .entries import Form
from .facade_rules import RHYTHM
from .look import Look

# The declaration of each section of a look, such as "styles".
SECTIONS = {
    f.name: f.metadata for f in dataclasses.fields(Look) if f.metadata["form"] == Form.SECTION
}
HEAVIEST = 1e6  # the greatest weight of a choice
_BASED_ON = "based_on"
_EVERY = "*"  # in a section of a file that is based on a look: all that it inherits there
_MOST_MEMBERS = 500  # of a section, a list or a palette, since each is a row in the panel
_DECIMALS = 6  # that are kept of a number, so that none is too small to calculate with
_LONGEST_NAME = 120  # characters
_LONGEST_TEXT = 5000  # characters
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0e-\x1f\ud800-\udfff]")  # Blender cannot keep these
_DATA = Path(__file__).with_name("data")
_COLOUR = re.compile(r"[0-9a-f]{6}")
_Bases = Mapping[str, Callable[[], Look]]
_Declaration = Mapping[str, Any]  # the metadata of an entry's field


class _BadEntryError(Exception):
    """Says what an entry must be. Its path is added to the front as the error travels outwards."""

    def __init__(self, problem: str, *path: str) -> None:
        self.problem, self.path = problem, path


@cache
def data(name: str) -> Any:
    """Returns the contents of one of the built-in JSON files, which must not be changed."""
    return json.loads((_DATA / f"{name}.json").read_bytes())


def common(section: str) -> Any:
    """Returns by name the values of what any look may name in a section without holding it."""
    return data(section) if section in ("palettes", "facades", "roofs") else {}


def common_values(section: str, name: str) -> Any:
    """Returns the checked values of one of the common palettes, facades or roofs."""
    return to_values(member(common(section)[name], SECTIONS[section]["kind"]))


def from_text(text: str | bytes, bases: _Bases | None = None, label: str = "") -> Look:
    """Returns the look in a file's contents, or raises a CityError that names the bad entry.

    `bases` makes each look that the file may be `based_on`. `label` is for a file that has none.
    """
    values = parsing.values_in(text)
    if _BASED_ON in values:
        with _explained():
            base = _within(_BASED_ON, _choice, values.pop(_BASED_ON), {"choices": bases or {}})
            inherited = to_values((bases or {})[base]())
            del inherited["label"], inherited["description"]
            values = _overlaid(Look, inherited, values)
    return from_values({"label": label} | values if label else values)


def from_values(values: dict[str, Any]) -> Look:
    """Returns the look that parsed JSON describes, with the common entries that it names."""
    with _explained():
        look: Look = _record(Look, values)
        if not any(style.enabled and style.weight for style in look.styles.values()):
            raise _BadEntryError("must have a style that is on, with a weight above 0", "styles")
        return _completed(look)


@contextmanager
def _explained() -> Iterator[None]:
    """Turns the error of a bad entry into a CityError that gives the entry's path."""
    try:
        yield
    except _BadEntryError as error:
        path = " > ".join(name[:_LONGEST_NAME] for name in error.path)
        message = f"The look's entry {path} {error.problem}."
        raise CityError(_UNPRINTABLE.sub("?", message)) from None


def _overlaid(kind: type | None, base: Any, changes: Any) -> Any:
    """Returns the values of a record with changes to them. A palette is changed as a whole."""
    if kind is None:
        return changes
    found = {**base, **_mapping(changes)}
    for field in dataclasses.fields(kind):
        if field.metadata["form"] == Form.SECTION and field.name in changes:
            parts = field.metadata["kind"], base.get(field.name, {}), changes[field.name]
            found[field.name] = _within(field.name, _overlaid_section, *parts)
    return found


def _overlaid_section(kind: type | None, base: dict[str, Any], changes: Any) -> dict[str, Any]:
    """Returns the values of a section with changes to some of its members, and with new ones."""
    changes, found = _mapping(changes), dict(base)
    if _EVERY in changes:
        shared = changes.pop(_EVERY)
        _within(_EVERY, member, shared, kind)
        found = {name: _overlaid(kind, each, shared) for name, each in base.items()}
    for name, each in changes.items():
        if name not in base and each == {"enabled": False}:  # a slip would leave the style on
            raise _BadEntryError(f"is unknown{_suggestion(name, base)}", name)
        found[name] = _within(name, _overlaid, kind, found.get(name, {}), each)
    return found


def to_text(look: Look) -> str:
    """Returns the contents of a look's file."""
    return _laid_out({parsing.FORMAT_KEY: parsing.FORMAT, **to_values(look)}) + "\n"


def _laid_out(value: Any, depth: int = 0) -> str:
    """Returns JSON with one line for each entry of the look and of its sections' members."""
    if not (isinstance(value, dict) and value and depth < 3):
        return json.dumps(value, ensure_ascii=False)
    margin = "\n" + "  " * depth
    lines = (f"{margin}  {_laid_out(n)}: {_laid_out(v, depth + 1)}" for n, v in value.items())
    return "{" + ",".join(lines) + margin + "}"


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
    close = difflib.get_close_matches(name[:_LONGEST_NAME], known := list(known), 1)
    return f"; perhaps you mean '{close[0]}'" if close else f"; choose from {', '.join(known)}"


def _require(holds: object, wanted: str, value: Any) -> None:
    if not holds:
        pieces = json.JSONEncoder(ensure_ascii=False).iterencode(value)  # it may be huge or deep
        raise _BadEntryError(f"must be {wanted}, not {''.join(islice(pieces, 60))[:60]}")


def _require_few(members: Sized) -> None:
    if len(members) > _MOST_MEMBERS:
        raise _BadEntryError(f"has {len(members)} members, and can have at most {_MOST_MEMBERS}")


def _mapping(value: Any) -> dict[str, Any]:
    _require(isinstance(value, dict), "names and values in braces", value)
    return dict(value)


def _text(value: Any, _: object = None) -> str:
    _require(isinstance(value, str), "a text in quotes", value)
    _require(len(value) <= _LONGEST_TEXT, f"at most {_LONGEST_TEXT} characters long", value)
    _require(not _UNPRINTABLE.search(value), "a text without control characters", value)
    return unicodedata.normalize("NFC", " ".join(value.split()))


def _switch(value: Any, _: object) -> bool:
    _require(isinstance(value, bool), "true or false", value)
    return bool(value)


def _number(value: Any, declared: _Declaration) -> float:
    low, high, usual = declared["min"], declared["max"], declared["default"]
    whole = isinstance(usual[0] if isinstance(usual, tuple) else usual, int)
    fits = type(value) in (int, float) and low <= value <= high and not (whole and value % 1)
    _require(fits, f"a {'whole ' * whole}number from {low:g} to {high:g}", value)
    return int(value) if whole else round(float(value), _DECIMALS)


def _span(value: Any, declared: _Declaration) -> tuple[float, ...]:
    _require(isinstance(value, list | tuple) and len(value) == 2, "two numbers in brackets", value)
    low, high = (_number(each, declared) for each in value)
    _require(low <= high, "the lower number and then the higher", value)
    return low, high


def _palette(value: Any, _: object = None) -> str:
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        value = " ".join(value)
    words = _text(value).lower().replace("#", "").replace(",", " ").split()
    _require(words and all(map(_COLOUR.fullmatch, words)), 'colours such as "a0654a"', value)
    _require_few(words)
    return " ".join(words)


def _colour(value: Any, _: object) -> str:
    _require(" " not in (found := _palette(value)), "one colour", value)
    return found


def _choice(value: Any, declared: _Declaration) -> str:
    if (name := _text(value).upper().replace(" ", "_")) not in declared["choices"]:
        raise _BadEntryError(
            f"has the unknown '{value[:60]}'{_suggestion(name, declared['choices'])}"
        )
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
    _require(len(value) <= _LONGEST_NAME, f"at most {_LONGEST_NAME} characters long", value)
    return _text(value)


def _list_of(read: Callable[[Any, _Declaration], str]) -> Callable[[Any, _Declaration], Any]:
    def read_all(value: Any, declared: _Declaration) -> tuple[str, ...]:
        items = [value] if isinstance(value, str) else value
        _require(isinstance(items, list | tuple) and items, "a list of at least one text", value)
        _require_few(items)
        return tuple(read(item, declared) for item in items)

    return read_all


def _weights(value: Any, declared: _Declaration) -> dict[str, float]:
    given = {value: 1} if isinstance(value, str) else _mapping(value)
    bounds = {"min": 0, "max": HEAVIEST, "default": 1.0}
    found = {_choice(n, declared): _within(n, _number, w, bounds) for n, w in given.items()}
    _require(len(found) == len(given), "weights that name each choice once", value)
    _require(math.fsum(found.values()), "weights of which one is above 0", value)
    return found


def _section(value: Any, declared: _Declaration) -> dict[str, Any]:
    _require_few(given := _mapping(value))
    found = {}
    for name, each in given.items():
        if (tidy := _word(name, declared)) in found:
            raise _BadEntryError("is there twice", tidy)
        if tidy == _EVERY:
            raise _BadEntryError(f'needs a look to inherit from, under "{_BASED_ON}"', tidy)
        found[tidy] = _within(tidy, member, each, declared["kind"])
    return found


def member(value: Any, kind: type | None) -> Any:
    """Returns the checked record of a kind that some values describe, or else a palette."""
    return _record(kind, value) if kind else _palette(value)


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
    own = {name: dict(getattr(look, name)) for name in SECTIONS}
    waiting: list[tuple[tuple[str, ...], Any]] = [((), look)]
    for section, members in own.items():
        waiting += [((section, name), record) for name, record in members.items()]
    for path, record in waiting:  # it grows, since what is taken may name more
        for entry, target, wanted in references(record) if dataclasses.is_dataclass(record) else ():
            if wanted in own[target]:
                continue
            if wanted not in common(target):
                hint = _suggestion(wanted, dict.fromkeys([*own[target], *common(target)]))
                problem = f"names '{wanted}', which is not among its {target}{hint}"
                raise _BadEntryError(problem, *path, entry)
            own[target][wanted] = member(common(target)[wanted], SECTIONS[target]["kind"])
            waiting.append(((target, wanted), own[target][wanted]))
    return dataclasses.replace(look, **own)  # type: ignore[arg-type]
