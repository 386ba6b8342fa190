"""Records of flat arrays: tables of them, joining them, and their fingerprints.

A record is a frozen dataclass whose fields are arrays, JSON scalars, records, or tuples and
string-keyed dictionaries of those.
"""

import dataclasses
import hashlib
import json
import typing
import zlib
from collections.abc import Sequence
from enum import IntEnum
from functools import cache
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = TypeVar("Record")

PLAIN = {str, int, float, bool, type(None)}  # the types that JSON holds as they are
_CHECKSUMMED = 4096  # bytes from which an array gets a checksum, which is far faster than a hash


@dataclasses.dataclass(frozen=True)
class Table:
    """A record with one row for each thing. Its fields are its columns."""

    def __post_init__(self) -> None:
        kind: type = type(self)
        for name, default in _column_defaults(kind):
            if getattr(self, name) is None:
                filled = np.full((self.row_count, *default.shape), default, default.dtype)
                object.__setattr__(self, name, filled)

    @property
    def row_count(self) -> int:
        """The number of things in the table."""
        return next(len(each) for each in vars(self).values() if isinstance(each, np.ndarray))

    def only(self, chosen: Array) -> Self:
        """Returns some rows, which are given by number or by a mask."""
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return type(self)(*(column.take(rows, axis=0) for column in vars(self).values()))

    def take(self, rows: Array, axis: int) -> Self:
        """Returns some rows as `ndarray.take` would, so that a table can be another's column."""
        return self.only(rows)


def column(default: Any, *, kind: type[IntEnum] | None = None) -> Any:
    """Declares a column that a Table can be made without, or read without from an older file.

    Each row then holds the `default`. A `kind` says that the column holds the numbers of that
    enumeration, which a stored city records by name.
    """
    return dataclasses.field(default=None, metadata={"kind": kind, "default": np.asarray(default)})


@cache
def _column_defaults(kind: type) -> list[tuple[str, Array]]:
    fields = dataclasses.fields(kind)
    return [(each.name, each.metadata["default"]) for each in fields if "default" in each.metadata]


def concatenate(tables: Sequence[Record]) -> Record:
    """Returns the rows of several tables of one type, in order."""
    first: Any = tables[0]
    if isinstance(first, np.ndarray):
        return typing.cast(Record, np.concatenate(typing.cast(Any, tables)))
    names = (field.name for field in dataclasses.fields(first))
    joined: Record = type(first)(*(concatenate([getattr(t, n) for t in tables]) for n in names))
    return joined


def copied(rows: Array) -> Array:
    """Copies an array with named fields as plain bytes, which numpy does many times faster."""
    return rows.view(f"V{rows.itemsize}").copy().view(rows.dtype)


def read_only(value: Record) -> Record:
    """Makes every array within a value read-only, in place, and returns the value."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, dict | tuple | list):
        for item in tuple(value.values()) if isinstance(value, dict) else value:
            if type(item) not in PLAIN:
                read_only(item)
    elif hasattr(value, "__dict__") and not callable(value):
        read_only(vars(value))
    return value


def as_input(array: Any, dtype: Any = None) -> Array:
    """Returns a contiguous, read-only view or copy of an array, for a kernel that only reads it.

    numba would otherwise compile the kernel once for cached arrays, and again for all others.
    """
    view = np.ascontiguousarray(array, dtype).view()
    view.setflags(write=False)
    return view


def digest(*values: Any) -> str:
    """Returns a fingerprint that changes whenever any of the values does."""
    arrays: list[Array] = []
    state = hashlib.sha256(json.dumps(flatten(values, arrays)).encode())
    for array in arrays:
        state.update(f"{array.dtype.str}{array.shape}".encode())
        data = raw_bytes(array)
        state.update(data if len(data) < _CHECKSUMMED else zlib.crc32(data).to_bytes(4))
    return state.hexdigest()[:24]


def raw_bytes(array: Array) -> memoryview:
    """Returns an array's bytes, without a copy if they are contiguous."""
    return np.ascontiguousarray(array).ravel().view(np.uint8).data


def flatten(value: Any, arrays: list[Array]) -> Any:
    """Returns a value as a tree for JSON. Each array joins `arrays`, and becomes its index."""
    kind: type = type(value)
    if kind in PLAIN:
        return value
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return len(arrays) - 1
    if (names := _field_names(kind)) is not None:
        values = ((name, getattr(value, name)) for name in names)
        return {n: v if type(v) in PLAIN else flatten(v, arrays) for n, v in values}
    if isinstance(value, dict):
        return {n: v if type(v) in PLAIN else flatten(v, arrays) for n, v in value.items()}
    if isinstance(value, tuple | list):
        return [item if type(item) in PLAIN else flatten(item, arrays) for item in value]
    return value.item() if isinstance(value, np.generic) else value


@cache
def _field_names(kind: type) -> list[str] | None:
    return [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else None
