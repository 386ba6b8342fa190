"""Packs records into buffers and files, without pickle."""

import dataclasses
import json
import math
import typing
import zlib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..records import Array, Record, flatten, raw_bytes
from . import disk


def load(kind: type[Record], path: Path) -> Record:
    return read(kind, disk.contents(path))


CHECKSUM = 4  # bytes at the end of what is encoded
_ALIGNMENT = 8  # bytes


def chunks(record: Any) -> list[Any]:
    """The record as buffers to be written in turn: a header, and then the bytes of its arrays.

    The header is its own length, and then JSON: the record's tree, and each array's type and shape.
    """
    arrays: list[Array] = []
    tree = flatten(record, arrays)
    layouts = [(a.dtype.descr if a.dtype.names else a.dtype.str, a.shape) for a in arrays]
    header = json.dumps({"tree": tree, "arrays": layouts}).encode()
    found: list[Any] = [len(header).to_bytes(_ALIGNMENT, "little")]
    for part in (header, *map(raw_bytes, arrays)):
        found += [part, bytes(-len(part) % _ALIGNMENT)]
    return found


def sealed(record: Any) -> list[Any]:
    """Likewise with a checksum, for keeping. It is not compressed: a .blend can be, far faster."""
    parts, checksum = chunks(record), 0
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    return [*parts, checksum.to_bytes(CHECKSUM)]


def encode(record: Any) -> bytes:
    return b"".join(sealed(record))


def decode(kind: type[Record], data: Any) -> Record:
    """The inverse of `encode`. Arrays share the buffer, if it can be written to."""
    whole = memoryview(data)
    body = whole[:-CHECKSUM]
    if zlib.crc32(body).to_bytes(CHECKSUM) != whole[-CHECKSUM:]:
        raise ValueError("the checksum differs")
    return read(kind, bytearray(body) if body.readonly else body)


def read(kind: type[Record], data: Any) -> Record:
    """The inverse of `chunks`. Arrays share the buffer. A field that it lacks takes its default."""
    size = int.from_bytes(bytes(data[:_ALIGNMENT]), "little")
    header, start, arrays = json.loads(bytes(data[_ALIGNMENT : _ALIGNMENT + size])), _ALIGNMENT, []
    for layout, shape in header["arrays"]:
        start += size + -size % _ALIGNMENT
        dtype = np.dtype(layout if isinstance(layout, str) else list(map(tuple, layout)))
        arrays.append(np.frombuffer(data, dtype, math.prod(shape), start).reshape(shape))
        size = arrays[-1].nbytes
    record: Record = _build(kind, header["tree"], arrays)
    return record


@cache
def _form(kind: Any) -> tuple[Any, Any]:
    """Which of Array, tuple, dict and record a type is, and the types of what it holds."""
    if kind == Array:
        return Array, None
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if type(None) in arguments:
        return _form(arguments[0])
    if origin in (tuple, dict):
        return origin, arguments[origin is dict]
    return (kind, typing.get_type_hints(kind)) if dataclasses.is_dataclass(kind) else (None, None)


def _build(kind: Any, tree: Any, arrays: list[Array]) -> Any:
    if type(tree) not in (int, list, dict):
        return tree
    form, inner = _form(kind)
    if form is None:
        return tree
    if form is Array:
        return arrays[tree]
    if form is tuple:
        return tuple(_build(inner, item, arrays) for item in tree)
    if form is dict:
        return {name: _build(inner, item, arrays) for name, item in tree.items()}
    return form(**{name: _build(inner[name], item, arrays) for name, item in tree.items()})
