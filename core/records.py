"""Records of flat arrays: joining them, fingerprinting them, and storing them without pickle.

A record is a frozen dataclass whose fields are arrays, JSON scalars, records, or tuples and
string-keyed dictionaries of those.
"""

import dataclasses
import hashlib
import io
import json
import typing
from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = TypeVar("Record")


def encode(record: Any, *, compress: bool = False) -> bytes:
    """The record as an .npz archive: its arrays, and a JSON tree that says where they belong."""
    arrays: list[Array] = []
    tree = np.frombuffer(json.dumps(_flatten(record, arrays)).encode(), np.uint8)
    buffer = io.BytesIO()
    (np.savez_compressed if compress else np.savez)(buffer, *arrays, tree=tree)
    return buffer.getvalue()


def decode(kind: type[Record], data: bytes) -> Record:
    """The inverse of `encode`. A field that the data lacks takes its default."""
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        record: Record = _build(kind, json.loads(archive["tree"].tobytes()), archive)
    return record


def digest(*values: Any) -> str:
    """A fingerprint that changes whenever any of the values does."""
    arrays: list[Array] = []
    state = hashlib.sha256(json.dumps(_flatten(values, arrays)).encode())
    for array in arrays:
        state.update(f"{array.dtype.str}{array.shape}".encode())
        state.update(np.ascontiguousarray(array).ravel().view(np.uint8).data)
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
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return f"arr_{len(arrays) - 1}"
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


def _build(kind: Any, tree: Any, archive: Any) -> Any:
    if tree is None:
        return None
    if kind == Array:
        return archive[tree]
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if type(None) in arguments:
        return _build(arguments[0], tree, archive)
    if origin is tuple:
        return tuple(_build(arguments[0], item, archive) for item in tree)
    if origin is dict:
        return {name: _build(arguments[1], item, archive) for name, item in tree.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        types = _field_types(kind)
        return kind(**{name: _build(types[name], item, archive) for name, item in tree.items()})
    return tree
