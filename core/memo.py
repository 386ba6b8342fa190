"""Results kept from one job to the next, by the fingerprint of their inputs."""

from typing import Generic, TypeVar

Value = TypeVar("Value")


class Memo(Generic[Value]):
    """Holds what the last finished round used."""

    def __init__(self) -> None:
        self._kept: dict[str, Value] = {}

    @property
    def known(self) -> frozenset[str]:
        return frozenset(self._kept)

    def complete(self, found: list[tuple[str, Value | None]]) -> list[Value]:
        """A round's values, in which None stands for one that is known."""
        self._kept = {key: self._kept[key] if value is None else value for key, value in found}
        return [self._kept[key] for key, _ in found]
