"""Turns the contents of a look file into plain values, or says where its JSON is faulty."""

import json
import re
from collections import Counter
from typing import Any

from ...errors import CityError

FORMAT = 1
FORMAT_KEY = "citybrush_look"
LARGEST_FILE = 2_000_000  # bytes; a built-in look takes a fiftieth of that
_NOT_A_LOOK = f'That is not a look file, which begins with {{"{FORMAT_KEY}": {FORMAT}.'
# What people type that JSON forbids, as it reads from the place of the fault.
_HINTS = (
    (r"/[/*]|#", "JSON has no comments."),
    ("['\u2018\u2019\u201c\u201d\u201e]", 'Use straight double quotes (").'),
    (r"True|False|TRUE|FALSE", "Write true and false in small letters."),
    (r"\Z", "The file ends too soon."),
)


def values_in(contents: str | bytes) -> dict[str, Any]:
    """Returns the entries of a look file, unchecked. Its bytes may be UTF-8, UTF-16 or UTF-32."""
    if len(contents) > LARGEST_FILE:
        raise CityError(f"That file has over {LARGEST_FILE // 10**6} MB, too much for a look.")
    text = _decoded(contents).lstrip("\ufeff").rstrip("\0\x1a").replace("\xa0", " ")
    if not text.strip():
        raise CityError("That file is empty. Choose one that Save Look wrote.")
    try:
        values = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise CityError(_fault(error) if FORMAT_KEY in text else _NOT_A_LOOK) from error
    except (ValueError, RecursionError) as error:
        raise CityError(_NOT_A_LOOK) from error
    if not isinstance(values, dict) or FORMAT_KEY not in values:
        raise CityError(_NOT_A_LOOK)
    version = values.pop(FORMAT_KEY)
    if type(version) is int and version > FORMAT:
        raise CityError(f"The look has format {version}. It needs a newer CityBrush.")
    if version != FORMAT:
        raise CityError(f"The look's entry {FORMAT_KEY} must be the number {FORMAT}.")
    return values


def _decoded(contents: str | bytes) -> str:
    if isinstance(contents, str):
        return contents
    try:
        return contents.decode(json.detect_encoding(contents))
    except UnicodeDecodeError as error:
        if FORMAT_KEY.encode() not in contents:
            raise CityError(_NOT_A_LOOK) from error
        line = contents.count(b"\n", 0, error.start) + 1
        raise CityError(f"Line {line} of the look is not UTF-8. Save the file as UTF-8.") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Returns a JSON object, unless it has a name twice, of which JSON would drop the first."""
    if len(found := dict(pairs)) < len(pairs):
        ((name, _),) = Counter(name for name, _ in pairs).most_common(1)
        raise CityError(f"The look has {name[:60]!r} twice within one pair of braces. Remove one.")
    return found


def _fault(error: json.JSONDecodeError) -> str:
    """Returns where a file's JSON is faulty, and if possible how to mend it."""
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    hint = next((hint for start, hint in _HINTS if re.match(start, rest)), "")
    if re.match(r",\s*[]}]", before[-1:] + rest) or re.match(r",\s*[]}]", rest):
        hint = "Remove the comma before the closing bracket."
    place = f"line {error.lineno}, column {error.colno}"
    return f"The look is not valid JSON at {place}. {hint or error.msg.removesuffix(' at') + '.'}"
