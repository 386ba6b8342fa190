"""Places modules on buildings: as instances near the camera, and as a few faces far from it.

Both come from the same places, so a balcony stays where it is when the camera comes closer.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...model.tiles import GREY, MODULE, Tile
from ...records import Array, Table, concatenate, digest
from .. import faces
from .modelling import Model

Maker = Callable[..., Model]  # takes whole numbers, which say what variant it is to make


class Variant(NamedTuple):
    """One module: the function that makes it, and that function's arguments."""

    maker: Maker
    arguments: tuple[int, ...]

    def __str__(self) -> str:
        """Returns a text that tells this module from all others, in any process."""
        return f"{self.maker.__module__}.{self.maker.__name__}{self.arguments}"


@dataclass(frozen=True)
class Spots(Table):
    """Places for modules."""

    row: Array  # of the building
    position: Array  # (n, 3) in m
    along: Array  # (n, 2): a unit vector for the module's +X; it faces to the right of that


@dataclass(frozen=True)
class Placed(Table):
    """Instances of modules."""

    row: Array  # of the building
    model: Array  # the position of its Variant in a list that goes with the table
    positions: Array  # (n, 3) in m
    rotations: Array  # (n, 3) Euler angles in radians
    scales: Array  # (n, 3)
    colours: Array  # (n, 3, 3): those of its wall, its trim and its paint


class Fittings:
    """Gathers the modules of some buildings."""

    def __init__(self, close: Array, colours: Array) -> None:
        """Takes whether each building is near the camera, and its (3, 3) usual colours."""
        self.close, self._colours = close, colours
        self.variants: dict[Variant, int] = {}  # with the number by which instances name each
        self.distant: list[faces.Faces] = []  # their owners are the rows of the buildings
        self.flues: list[Spots] = []  # the tops of the chimneys
        self._near: list[Placed] = []

    def add(
        self,
        maker: Maker,
        spots: Spots,
        *arguments: Array | int,
        far: Maker | None = None,
        scale: tuple[Any, Any, Any] = (1, 1, 1),
        tilt: Array | float = 0.0,
        wall: Any = None,
        trim: Any = None,
        paint: Any = None,
    ) -> None:
        """Puts a module at each spot on a near building, and the simple `far` one on all others.

        The makers' `arguments`, each factor of `scale`, the colours that replace the building's
        `wall`, `trim` and `paint`, and the radians by which +X is tilted up, are each given for
        every spot or once for all. Few different arguments should occur, since each set is a mesh.
        """
        if not (count := len(spots.row)):
            return
        colours, (rotations, scales) = self._colours[spots.row], np.zeros((2, count, 3), "f4")
        for slot, given in enumerate((wall, trim, paint)):
            if given is not None:
                colours[:, slot] = given
        rotations[:, 1], rotations[:, 2] = -tilt, np.arctan2(spots.along[:, 1], spots.along[:, 0])
        scales[:, 0], scales[:, 1], scales[:, 2] = scale
        code = np.zeros(count, np.int64)
        for argument in arguments:
            code = code * 1024 + argument
        _, firsts, model = np.unique(code, return_index=True, return_inverse=True)
        columns = [np.broadcast_to(each, count)[firsts].astype(int).tolist() for each in arguments]
        sets = list(zip(*columns, strict=True)) or [()]
        placed = Placed(spots.row, model, spots.position, rotations, scales, colours)
        close = self.close[spots.row]
        if close.any():
            near, numbers = placed.only(close), np.zeros(len(sets), np.int64)
            for used in np.unique(near.model):
                variant = Variant(maker, sets[used])
                numbers[used] = self.variants.setdefault(variant, len(self.variants))
            self._near.append(replace(near, model=numbers[near.model]))
        if far:
            self.distant += _stamped(placed.only(~close), [Variant(far, each) for each in sets])

    def instances(self) -> Placed | None:
        """Returns the instances on the near buildings, or None if there are none."""
        return concatenate(self._near) if self._near else None


@lru_cache(4096)
def _faces(variant: Variant) -> faces.Faces:
    """Returns a module's faces, with UVs in metres."""
    made = variant.maker(*variant.arguments).faces()
    return replace(made, uv=faces.flat_uvs(made, np.zeros(3)))


def _stamped(placed: Placed, variants: list[Variant]) -> Iterator[faces.Faces]:
    """Yields plain copies of the faces of instances, in their final colours."""
    for number in np.unique(placed.model):
        own, made = placed.only(placed.model == number), _faces(variants[number])
        x, y, z = (made.corners * own.scales[:, None]).transpose(2, 0, 1)
        (cos_tilt, cos), (sin_tilt, sin) = (
            f(own.rotations.T[1:, :, None]) for f in (np.cos, np.sin)
        )
        x, z = x * cos_tilt + z * sin_tilt, z * cos_tilt - x * sin_tilt
        corners = np.stack([x * cos - y * sin, x * sin + y * cos, z], axis=2)
        tint = made.attributes["cb_tint"] + made.attributes["cb_shares"] @ own.colours
        count = len(own.row)
        assert made.uv is not None
        yield faces.polygons(
            (corners + own.positions[:, None]).reshape(-1, 3),
            np.tile(made.sizes, count),
            np.tile(made.surface, count),
            np.repeat(own.row, len(made.sizes)),
            np.tile(made.uv, (count, 1)),
            cb_tint=tint.reshape(-1, 3),
        )


@lru_cache(1)
def sheet(variants: tuple[Variant, ...]) -> Tile:
    """Returns one mesh of all the given modules, whose faces say which of them they belong to."""
    parts = [_faces(variant) for variant in variants]
    parts = [replace(part, owner=np.full(len(part.sizes), n)) for n, part in enumerate(parts)]
    numbers = {MODULE: np.arange(len(parts), dtype=np.int32)}
    tile = faces.pack("CityBrush Modules", "props", np.zeros(3), parts, numbers, uv=True)
    tile.attributes["cb_tint"] += GREY * tile.attributes["cb_shares"].sum(axis=1, keepdims=True)
    edging = faces.edging(tile.corners, tile.sizes, len(tile.positions))
    return replace(tile, digest=digest(tile), edging=edging)
