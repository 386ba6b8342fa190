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


def concatenate(tables: Sequence[Record]) -> Record:
    """The rows of several tables of one type, in order."""
    first: Any = tables[0]
    if isinstance(first, np.ndarray):
        return typing.cast(Record, np.concatenate(typing.cast(Any, tables)))
    names = (field.name for field in dataclasses.fields(first))
    joined: Record = type(first)(*(concatenate([getattr(t, n) for t in tables]) for n in names))
    return joined


def _flatten(value: Any, arrays: list[Array]) -> Any:
    if type(value) in _PLAIN:
        return value
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return len(arrays) - 1
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {name: _flatten(item, arrays) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [_flatten(item, arrays) for item in value]
    return value.item() if isinstance(value, np.generic) else value


@cache
def _field_types(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def _build(kind: Any, tree: Any, arrays: list[Array]) -> Any:
    if tree is None or kind in _PLAIN:
        return tree
    if kind == Array:
        return arrays[tree]
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if type(None) in arguments:
        return _build(arguments[0], tree, arrays)
    if origin is tuple:
        return tuple(_build(arguments[0], item, arrays) for item in tree)
    if origin is dict:
        return {name: _build(arguments[1], item, arrays) for name, item in tree.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        types = _field_types(kind)
        return kind(**{name: _build(types[name], item, arrays) for name, item in tree.items()})
    return tree
