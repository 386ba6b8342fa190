"""Results kept from one job to the next, by the fingerprint of their inputs."""

from collections.abc import Callable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Memo(Generic[Value]):
    """Holds what the last finished round used, and what unfinished ones made since."""

    def __init__(self) -> None:
        self._old: dict[str, Value] = {}
        self._new: dict[str, Value] = {}

    def get(self, fingerprint: str, make: Callable[[], Value]) -> Value:
        if fingerprint not in self._new:
            self._new[fingerprint] = self._old[fingerprint] if fingerprint in self._old else make()
        return self._new[fingerprint]

    def finish_round(self) -> None:
        self._old, self._new = self._new, {}
