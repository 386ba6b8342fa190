"""Tiles and the city as they come from the worker, filled into meshes ahead of writing."""

import time
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import CityError
from ...core.model.tiles import Tile
from ...core.runtime import packing
from .. import terrain
from ..render import materials
from ..storage import byte_meshes
from . import pieces

_LAND_AT_ONCE = 16  # tiles, for which the terrain is looked at once
# A small edit has at most _FEW tiles, or in a large city one in every _ONE_IN.
_FEW, _ONE_IN = 24, 30
_CORNERS = 21_000  # the most that the tiles of a small edit may have, on average
_CITY = "city"  # stands in for a digest, for the mesh that holds the encoded city


class Inbox:
    """Fills arriving tiles into new meshes, a few at a time, so that the interface stays alive.

    Meshes are held by their ids, since an undo meanwhile can take them away. The few tiles of a
    small edit are kept back instead, to go into the meshes that are there: any new mesh makes
    Blender go through all of its objects.
    """

    def __init__(self, shape: str, shown: int) -> None:
        """Starts empty, for the terrain with the fingerprint `shape`.

        `shown` is the number of that terrain's objects which are up to date.
        """
        self._shape, self._most_in_small_edit = shape, min(max(_FEW, shown // _ONE_IN), shown // 2)
        self.is_small = self._most_in_small_edit > 0
        self._unread: list[Path] = []
        self._files: dict[str, Path] = {}  # by the digests of their tiles
        self._tiles: list[Tile] = []  # read but not yet filled, apart from land
        self._land: list[Tile] = []  # read but not yet filled; these need the terrain's look
        self._made: dict[int, str] = {}  # the digests of pieces, by their meshes' ids
        self._encoded_city: Any = None
        self._city_is_filled = False

    def receive(self, files: list[Path], stored: Any) -> None:
        """Takes new files of tiles, and finds out whether the edit is still a small one.

        `stored` is the encoded city, or None until that has come.
        """
        self._unread += files
        self._encoded_city = stored
        while self.is_small and self._unread:
            self._sort(self._unread.pop())
            held = self._tiles + self._land
            light = sum(len(tile.corners) for tile in held) < _CORNERS * max(
                self._most_in_small_edit, _FEW
            )
            self.is_small = len(held) <= self._most_in_small_edit and light

    def _sort(self, path: Path) -> None:
        for tile in self._open(path):
            (self._land if tile.anchors else self._tiles).append(tile)

    def _open(self, path: Path) -> tuple[Tile, ...]:
        tiles = packing.load(tuple[Tile, ...], path)
        self._files |= {tile.digest: path for tile in tiles}
        return tiles

    def is_idle(self, *, last: bool) -> bool:
        """Returns whether `advance` has nothing to do. `last` says that no more tiles will come."""
        due = len(self._land) >= (1 if last else _LAND_AT_ONCE)
        return self.is_small or not (self._unread or self._tiles or self._city_is_waiting or due)

    @property
    def _city_is_waiting(self) -> bool:
        return self._encoded_city is not None and not self._city_is_filled

    def advance(self, context: bpy.types.Context, ground: bpy.types.Object, seconds: float) -> bool:
        """Fills meshes for about so many seconds, and returns whether it could do anything.

        It must not be called while the inbox is idle.
        """
        until = time.monotonic() + seconds
        if self._city_is_waiting:
            self._city_is_filled = byte_meshes.fill(self._city_mesh(), self._encoded_city, until)
            return True
        if not (self._unread or self._tiles):
            return self._advance_land(context, ground, until)
        palette = materials.Palette(ground, terrain.metres_per_unit(context.scene))
        while (self._unread or self._tiles) and time.monotonic() < until:
            if self._tiles:
                self._fill(pieces.of_tile(self._tiles.pop(), None, palette))
            else:
                self._sort(self._unread.pop())
        return True

    def _advance_land(
        self, context: bpy.types.Context, ground: bpy.types.Object, until: float
    ) -> bool:
        """Fills tiles of land up to a monotonic time, and returns whether it could.

        It cannot if the terrain has changed, or if looking at it would mean evaluating it.
        """
        if not terrain.is_plain(ground):
            return False
        with terrain.seen(context, ground) as seen:
            palette = materials.Palette(ground, terrain.metres_per_unit(context.scene))
            look = pieces.land_look(seen, palette.unit)[0]
            while self._land and seen.shape.fingerprint == self._shape:
                self._fill(pieces.of_tile(self._land.pop(), look, palette))
                if time.monotonic() > until:
                    break
            return seen.shape.fingerprint == self._shape

    def _fill(self, piece: pieces.Piece) -> None:
        mesh = bpy.data.meshes.new(piece.name)
        self._made[mesh.session_uid] = piece.digest
        piece.fill(mesh)

    def _city_mesh(self) -> bpy.types.Mesh:
        """Returns the new mesh for the encoded city, and makes it if it is not there."""
        if (mesh := self.meshes().get(_CITY)) is None:
            byte_meshes.empty(mesh := bpy.data.meshes.new("City Store"), self._encoded_city)
            self._made[mesh.session_uid] = _CITY
        return mesh

    def city_mesh(self, old: bpy.types.Mesh | None) -> bpy.types.Mesh:
        """Returns a mesh that holds the encoded city. A small edit refills the `old` one."""
        if self.is_small and old:
            byte_meshes.empty(old, self._encoded_city)
            byte_meshes.fill(old, self._encoded_city)
            return old
        byte_meshes.fill(mesh := self._city_mesh(), self._encoded_city)
        return mesh

    def tile(self, digest: str) -> Tile:
        """Returns a tile that was sent, for a mesh that was not filled ahead or is gone.

        Raises a CityError if no tile with this digest was sent.
        """
        for tile in self._tiles + self._land:
            if tile.digest == digest:
                return tile
        while digest not in self._files and self._unread:
            self._open(self._unread.pop())
        for tile in self._open(self._files[digest]) if digest in self._files else ():
            if tile.digest == digest:
                return tile
        raise CityError(pieces.NOT_SENT)

    def meshes(self) -> dict[str, bpy.types.Mesh]:
        """Returns the meshes filled ahead that are still unused, by their pieces' digests."""
        return {self._made[mesh.session_uid]: mesh for mesh in self._unused()}

    def _unused(self) -> list[bpy.types.Mesh]:
        return [m for m in bpy.data.meshes if m.session_uid in self._made and not m.users]

    def discard(self) -> None:
        """Removes the meshes that were filled ahead and that no object has taken."""
        if unused := self._unused():
            bpy.data.batch_remove(unused)
