"""The meshes and instances that one task makes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from ...model.tiles import Scatter, Stub, Tile
from ...records import Array
from ..buildings import walls


@dataclass(frozen=True)
class Part:
    """What one task makes."""

    tiles: list[Tile]
    scatters: dict[str, Scatter]
    lots: tuple[Array, walls.Lots] | None = None  # of a quarter, with their buildings' ids
    stubs: tuple[Stub, ...] = ()  # of the tiles that were sent


class TileSink(Protocol):
    """Takes tiles as soon as they are made, so that Blender can work on them meanwhile."""

    @property
    def shown(self) -> frozenset[str]:
        """The digests of the tiles that the scene already has."""

    def post_tiles(self, tiles: Iterable[Tile]) -> None:
        """Sends those of the tiles that the scene lacks."""
