"""Records of flat arrays: joining them, fingerprinting them, and storing them without pickle.

A record is a frozen dataclass whose fields are arrays, JSON scalars, records, or tuples and
string-keyed dictionaries of those.
"""

import dataclasses
import hashlib
import json
import math
import typing
import zlib
from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = TypeVar("Record")

CHECKSUM = 4  # bytes at the end of what is encoded
_PLAIN = (str, int, float, bool, type(None))
_ALIGNMENT = 8  # bytes
_CHECKSUMMED = 4096  # bytes from which an array gets a checksum, which is far faster than a hash


def chunks(record: Any) -> list[Any]:
    """The record as buffers to be written in turn: a header, and then the bytes of its arrays.

    The header is its own length, and then JSON: the record's tree, and each array's type and shape.
    """
    arrays: list[Array] = []
    tree = _flatten(record, arrays)
    layouts = [(a.dtype.descr if a.dtype.names else a.dtype.str, a.shape) for a in arrays]
    header = json.dumps({"tree": tree, "arrays": layouts}).encode()
    found: list[Any] = [len(header).to_bytes(_ALIGNMENT, "little")]
    for part in (header, *map(_bytes, arrays)):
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


def _bytes(array: Array) -> memoryview:
    return np.ascontiguousarray(array).ravel().view(np.uint8).data


def digest(*values: Any) -> str:
    """A fingerprint that changes whenever any of the values does."""
    arrays: list[Array] = []
    state = hashlib.sha256(json.dumps(_flatten(values, arrays)).encode())
    for array in arrays:
        state.update(f"{array.dtype.str}{array.shape}".encode())
        data = _bytes(array)
        state.update(data if len(data) < _CHECKSUMMED else zlib.crc32(data).to_bytes(4))
    return state.hexdigest()[:24]


def copied(rows: Array) -> Array:
    """Of an array with named fields, as plain bytes, which numpy copies many times faster."""
    return rows.view(f"V{rows.itemsize}").copy().view(rows.dtype)


def concatenate(tables: Sequence[Record]) -> Record:
    """The rows of several tables of one type, in order."""
    first: Any = tables[0]
    if isinstance(first, np.ndarray):
        return typing.cast(Record, np.concatenate(typing.cast(Any, tables)))
    names = (field.name for field in dataclasses.fields(first))
    joined: Record = type(first)(*(concatenate([getattr(t, n) for t in tables]) for n in names))
    return joined


def _flatten(value: Any, arrays: list[Array]) -> Any:
    kind: type = type(value)
    if kind in _PLAIN:
        return value
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return len(arrays) - 1
    if (names := _field_names(kind)) is not None:
        return {name: _flatten(getattr(value, name), arrays) for name in names}
    if isinstance(value, dict):
        return {name: _flatten(item, arrays) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [_flatten(item, arrays) for item in value]
    return value.item() if isinstance(value, np.generic) else value


@cache
def _field_names(kind: type) -> list[str] | None:
    return [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else None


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
