"""Records of flat arrays: joining them, fingerprinting them, and storing them without pickle.

A record is a frozen dataclass whose fields are arrays, JSON scalars, records, or tuples and
string-keyed dictionaries of those.
"""

import dataclasses
import hashlib
import json
import typing
import zlib
from collections.abc import Sequence
from functools import cache
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = TypeVar("Record")

_PLAIN = (str, int, float, bool, type(None))
_CHECKSUMMED = 4096  # bytes from which an array gets a checksum, which is far faster than a hash


def raw_bytes(array: Array) -> memoryview:
    return np.ascontiguousarray(array).ravel().view(np.uint8).data


def digest(*values: Any) -> str:
    """A fingerprint that changes whenever any of the values does."""
    arrays: list[Array] = []
    state = hashlib.sha256(json.dumps(flatten(values, arrays)).encode())
    for array in arrays:
        state.update(f"{array.dtype.str}{array.shape}".encode())
        data = raw_bytes(array)
        state.update(data if len(data) < _CHECKSUMMED else zlib.crc32(data).to_bytes(4))
    return state.hexdigest()[:24]


def read_only(value: Record) -> Record:
    """Makes every array within a value read-only, in place, and returns the value."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, dict | tuple | list):
        for item in value.values() if isinstance(value, dict) else value:
            if type(item) not in _PLAIN:
                read_only(item)
    elif hasattr(value, "__dict__") and not callable(value):
        read_only(list(vars(value).values()))
    return value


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


def flatten(value: Any, arrays: list[Array]) -> Any:
    kind: type = type(value)
    if kind in _PLAIN:
        return value
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return len(arrays) - 1
    if (names := _field_names(kind)) is not None:
        return {name: flatten(getattr(value, name), arrays) for name in names}
    if isinstance(value, dict):
        return {name: flatten(item, arrays) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [flatten(item, arrays) for item in value]
    return value.item() if isinstance(value, np.generic) else value


@cache
def _field_names(kind: type) -> list[str] | None:
    return [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else None


class Table:
    """A record with one row for each thing."""

    def only(self, chosen: Array) -> Self:
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return type(self)(*(column.take(rows, axis=0) for column in vars(self).values()))
