"""Packs records into bytes and back, without pickle.

The bytes begin with the length of a header, which is JSON: the record as a tree, and the type and
shape of each array. The arrays follow, each aligned to eight bytes.
"""

import dataclasses
import json
import math
import typing
import zlib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..records import PLAIN, Array, Record, flatten, raw_bytes
from . import disk

CHECKSUM = 4  # bytes at the end of what is sealed
_ALIGNMENT = 8  # bytes


def chunks(record: Any) -> list[Any]:
    """Returns the buffers that hold a record, to be written one after another."""
    arrays: list[Array] = []
    tree = flatten(record, arrays)
    layouts = [(a.dtype.descr if a.dtype.names else a.dtype.str, a.shape) for a in arrays]
    header = json.dumps({"tree": tree, "arrays": layouts}).encode()
    found: list[Any] = [len(header).to_bytes(_ALIGNMENT, "little")]
    for part in (header, *map(raw_bytes, arrays)):
        found += [part, bytes(-len(part) % _ALIGNMENT)]
    return found


def sealed(record: Any) -> list[Any]:
    """Returns a record's buffers and then their checksum, for a record that is to be kept.

    They are not compressed, since Blender can compress a whole .blend far faster.
    """
    parts, checksum = chunks(record), 0
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    return [*parts, checksum.to_bytes(CHECKSUM)]


def encode(record: Any) -> bytes:
    """Returns a record and its checksum as one run of bytes."""
    return b"".join(sealed(record))


def decode(kind: type[Record], data: Any) -> Record:
    """Returns the record that `encode` was given, or raises ValueError if its bytes are damaged."""
    return read(kind, verified(data))


def verified(data: Any) -> Any:
    """Returns sealed bytes without their checksum, or raises ValueError if it does not match."""
    whole = memoryview(data)
    body = whole[:-CHECKSUM]
    if zlib.crc32(body).to_bytes(CHECKSUM) != whole[-CHECKSUM:]:
        raise ValueError("the checksum differs")
    return bytearray(body) if body.readonly else body


def load(kind: type[Record], path: Path) -> Record:
    """Returns the record whose chunks were written to a file."""
    return read(kind, disk.contents(path))


def read(kind: type[Record], data: Any) -> Record:
    """Returns the record whose chunks are in a buffer, which its arrays then share."""
    return build(kind, *parse(data))


def parse(data: Any) -> tuple[Any, list[Array]]:
    """Returns the tree and the arrays of a packed record. The arrays share the buffer."""
    size = int.from_bytes(bytes(data[:_ALIGNMENT]), "little")
    header, start, arrays = json.loads(bytes(data[_ALIGNMENT : _ALIGNMENT + size])), _ALIGNMENT, []
    for layout, shape in header["arrays"]:
        start += size + -size % _ALIGNMENT
        dtype = np.dtype(layout if isinstance(layout, str) else list(map(tuple, layout)))
        arrays.append(np.frombuffer(data, dtype, math.prod(shape), start).reshape(shape))
        size = arrays[-1].nbytes
    return header["tree"], arrays


def build(kind: type[Record], tree: Any, arrays: list[Array]) -> Record:
    """Makes a record of a tree and its arrays. A field that the tree lacks takes its default."""
    record: Record = _build(kind, tree, arrays)
    return record


def _build(kind: Any, tree: Any, arrays: list[Array]) -> Any:
    if type(tree) not in (int, list, dict):
        return tree
    form, inner = _form(kind)
    if form is None:
        return tree
    if form is Array:
        return arrays[tree]
    if form is tuple:
        return tuple(tree if inner in PLAIN else (_build(inner, item, arrays) for item in tree))
    if form is dict:
        return {name: _build(inner, item, arrays) for name, item in tree.items()}
    return form(
        **{n: v if inner[n] in PLAIN else _build(inner[n], v, arrays) for n, v in tree.items()}
    )


@cache
def _form(kind: Any) -> tuple[Any, Any]:
    """Returns which of Array, tuple, dict and record a type is, and the types of what it holds."""
    if kind == Array:
        return Array, None
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if type(None) in arguments:
        return _form(arguments[0])
    if origin in (tuple, dict):
        return origin, arguments[origin is dict]
    return (kind, typing.get_type_hints(kind)) if dataclasses.is_dataclass(kind) else (None, None)
