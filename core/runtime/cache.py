"""Results kept from one job to the next, by the fingerprint of their inputs."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar, cast

from ..records import digest

Value = TypeVar("Value")


class Memo(Generic[Value]):
    """Holds what the last finished round used."""

    def __init__(self) -> None:
        self._kept: dict[str, Value] = {}

    def keep_only(self, usable: Callable[[Value], bool]) -> None:
        self._kept = {key: value for key, value in self._kept.items() if usable(value)}

    def complete(
        self, keys: Sequence[str], make: Callable[[list[int]], list[Value]]
    ) -> list[Value]:
        """The value of each key. `make` is given the numbers of the keys that have none."""
        lacking = [number for number, key in enumerate(keys) if key not in self._kept]
        made = dict(zip((keys[number] for number in lacking), make(lacking), strict=True))
        self._kept = {key: made[key] if key in made else self._kept[key] for key in keys}
        return [self._kept[key] for key in keys]


_latest: dict[str, dict[str, Any]] = {}


def latest(name: str, inputs: Any, make: Callable[[], Value], room: int = 1) -> Value:
    """What `make` gave for the same inputs, among the last so many of a name. It is shared."""
    key, kept = digest(inputs), _latest.setdefault(name, {})
    kept[key] = kept.pop(key) if key in kept else make()
    if len(kept) > room:
        del kept[next(iter(kept))]
    return cast(Value, kept[key])


def updated(name: str, frame: Any, inputs: Any, make: Callable[[Value | None], Value]) -> Value:
    """Likewise, where `make` is given the last one, if that was for the same `frame`."""
    prefix, kept = digest(frame), _latest.get(name, {})
    if (key := prefix + digest(inputs)) not in kept:
        last = next((value for old, value in kept.items() if old.startswith(prefix)), None)
        kept = _latest[name] = {key: make(last)}
    return cast(Value, kept[key])


def of_same(
    name: str,
    things: Sequence[object],
    make: Callable[[], Value],
    inputs: Any = None,
    room: int = 1,
) -> Value:
    """Likewise, for the very same `things`: large ones that never change, and so are not read."""
    return latest(name, ([id(thing) for thing in things], inputs), lambda: (things, make()), room)[
        1
    ]
