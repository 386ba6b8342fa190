"""Keeps results from one job to the next, so that an edit repeats as little work as it can.

A cache is an object that its owner passes on: the worker's travels as `Site.cache`. It only ever
saves time, so a new, empty one gives the same city. Whatever it returns is shared with later
callers, and so its arrays are read-only.
"""

import operator
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..records import digest, read_only

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Slot(Generic[Value]):
    """Names one kind of result. It is declared beside the code that makes it, and holds no data."""

    room: int = 1  # how many results a cache keeps for it, of which the least recently used goes


@dataclass(frozen=True, eq=False)
class _Entry:
    same: tuple[object, ...]
    fingerprint: str
    value: Any

    def matches(self, same: Sequence[object], fingerprint: str) -> bool:
        alike = fingerprint == self.fingerprint and len(same) == len(self.same)
        return alike and all(map(operator.is_, same, self.same))


class Cache:
    """Holds the latest results of each slot. A copy that is sent to another process is empty."""

    def __init__(self) -> None:
        self._entries: dict[tuple[Slot[Any], Hashable], list[_Entry]] = {}

    def __reduce__(self) -> tuple[type["Cache"], tuple[()]]:
        return Cache, ()

    def get(
        self,
        slot: Slot[Value],
        make: Callable[[], Value],
        *,
        same: Sequence[object] = (),
        equal: object = None,
        variant: Hashable = None,
    ) -> Value:
        """Returns what `make` gave for the same inputs before, or else calls it.

        The inputs in `same` must be the very same objects, which suits large ones that never
        change. Those in `equal` are compared by their fingerprint. Each `variant`, such as a
        layer, has the slot's room to itself.
        """
        entries, fingerprint = self._entries.get((slot, variant), []), digest(equal)
        found = next((entry for entry in entries if entry.matches(same, fingerprint)), None)
        found = found or _Entry(tuple(same), fingerprint, read_only(make()))
        others = [entry for entry in entries if entry is not found]
        self._entries[slot, variant] = [found, *others][: slot.room]
        value: Value = found.value
        return value

    def revise(
        self,
        slot: Slot[Value],
        make: Callable[[Value | None], Value],
        *,
        frame: object,
        equal: object,
        variant: Hashable = None,
    ) -> Value:
        """Returns a result as `get` does, but lets `make` work on from the last one.

        `make` is given that result if it was made for an equal `frame`, such as the same grid, and
        otherwise None. It copies whatever it changes.
        """
        prefix, entries = digest(frame), self._entries.get((slot, variant), [])
        last = entries[0] if entries and entries[0].fingerprint.startswith(prefix) else None
        fingerprint = prefix + digest(equal)
        if last is None or last.fingerprint != fingerprint:
            last = _Entry((), fingerprint, read_only(make(last.value if last else None)))
            self._entries[slot, variant] = [last]
        value: Value = last.value
        return value

    def clear(self) -> None:
        """Forgets every result."""
        self._entries.clear()


class BatchCache(Generic[Value]):
    """Holds the results of the last batch by their fingerprints, such as the tiles of one city."""

    def __init__(self) -> None:
        self._kept: dict[str, Value] = {}

    def keep_only(self, usable: Callable[[Value], bool]) -> None:
        """Forgets the results for which `usable` is false."""
        self._kept = {key: value for key, value in self._kept.items() if usable(value)}

    def complete(
        self, keys: Sequence[str], make: Callable[[list[int]], list[Value]]
    ) -> list[Value]:
        """Returns the result of each key, and forgets all others.

        `make` is given the positions of the keys that have no result, and returns theirs.
        """
        lacking = [number for number, key in enumerate(keys) if key not in self._kept]
        made = dict(zip((keys[n] for n in lacking), read_only(make(lacking)), strict=True))
        self._kept = {key: made[key] if key in made else self._kept[key] for key in keys}
        return [self._kept[key] for key in keys]
