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
# Tiles that are written in one step: so many, or in a large scene one in so many.
_FEW, _ONE_IN = 24, 30
_CORNERS = 21_000  # of each, on average
_VAULT = "vault"  # in place of a digest


class Inbox:
    """A few are filled at a time, so that the interface stays alive.

    Meshes are held by their ids, since an undo meanwhile can take them away. The few tiles of a
    small edit are kept back instead, to go into the meshes that are there: any new mesh makes
    Blender go through all of its objects.
    """

    def __init__(self, shape: str, shown: int) -> None:
        """`shape` is the fingerprint of the terrain that the tiles are for, which has `shown`."""
        self._shape, self._room = shape, min(max(_FEW, shown // _ONE_IN), shown // 2)
        self.is_small = self._room > 0
        self._unread: list[Path] = []
        self._files: dict[str, Path] = {}  # by the digests of their tiles
        self._waiting: list[Tile] = []
        self._land: list[Tile] = []
        self._made: dict[int, str] = {}
        self._stored: Any = None
        self._vaulted = False

    def receive(self, files: list[Path], stored: Any) -> None:
        """`stored` is the encoded city, or None until that has come."""
        self._unread += files
        self._stored = stored
        while self.is_small and self._unread:
            self._sort(self._unread.pop())
            held = self._waiting + self._land
            light = sum(len(tile.corners) for tile in held) < _CORNERS * max(self._room, _FEW)
            self.is_small = len(held) <= self._room and light

    def _sort(self, path: Path) -> None:
        for tile in self._open(path):
            (self._land if tile.anchors else self._waiting).append(tile)

    def _open(self, path: Path) -> tuple[Tile, ...]:
        tiles = packing.load(tuple[Tile, ...], path)
        self._files |= {tile.digest: path for tile in tiles}
        return tiles

    def is_idle(self, *, last: bool) -> bool:
        """`last` says that no more will come."""
        due = len(self._land) >= (1 if last else _LAND_AT_ONCE)
        return self.is_small or not (self._unread or self._waiting or self._unvaulted or due)

    @property
    def _unvaulted(self) -> bool:
        return self._stored is not None and not self._vaulted

    def advance(self, context: bpy.types.Context, ground: bpy.types.Object, seconds: float) -> bool:
        """Unless it is idle. Returns whether it could do anything."""
        until = time.monotonic() + seconds
        if self._unvaulted:
            self._vaulted = byte_meshes.fill(self._vault(), self._stored, until)
            return True
        if not (self._unread or self._waiting):
            return self._advance_land(context, ground, until)
        palette = materials.Palette(ground, terrain.metres_per_unit(context.scene))
        while (self._unread or self._waiting) and time.monotonic() < until:
            if self._waiting:
                self._fill(pieces.of_tile(self._waiting.pop(), None, palette))
            else:
                self._sort(self._unread.pop())
        return True

    def _advance_land(
        self, context: bpy.types.Context, ground: bpy.types.Object, until: float
    ) -> bool:
        """Returns whether it could. It cannot where looking at the terrain means evaluating it."""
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

    def _vault(self) -> bpy.types.Mesh:
        if (vault := self.meshes().get(_VAULT)) is None:
            byte_meshes.empty(vault := bpy.data.meshes.new("City Store"), self._stored)
            self._made[vault.session_uid] = _VAULT
        return vault

    def vault(self, old: bpy.types.Mesh | None) -> bpy.types.Mesh:
        """One that holds the city: after a small edit, the `old` one."""
        if self.is_small and old:
            byte_meshes.empty(old, self._stored)
            byte_meshes.fill(old, self._stored)
            return old
        byte_meshes.fill(vault := self._vault(), self._stored)
        return vault

    def tile(self, digest: str) -> Tile:
        """One that was sent, for a mesh that was not filled ahead or is gone."""
        for tile in self._waiting + self._land:
            if tile.digest == digest:
                return tile
        while digest not in self._files and self._unread:
            self._open(self._unread.pop())
        for tile in self._open(self._files[digest]) if digest in self._files else ():
            if tile.digest == digest:
                return tile
        raise CityError(
            "The city's objects or materials changed while it was made. Generate again."
        )

    def meshes(self) -> dict[str, bpy.types.Mesh]:
        """Those that are still unused, by the digests of their pieces."""
        return {self._made[mesh.session_uid]: mesh for mesh in self._unused()}

    def _unused(self) -> list[bpy.types.Mesh]:
        return [m for m in bpy.data.meshes if m.session_uid in self._made and not m.users]

    def discard(self) -> None:
        if unused := self._unused():
            bpy.data.batch_remove(unused)
