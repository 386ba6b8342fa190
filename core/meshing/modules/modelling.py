"""Builds a module from boxes, mouldings and tubes. Lengths are in metres.

A point is (x, out, z): to the right along the wall as it is seen from the street, out from the wall
and up. In the finished mesh the module faces -Y.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import faces

Point = Sequence[float]
Span = tuple[float, float]
# The corners of a box's faces, with a bit each for x, out and z.
_SIDES = {
    "front": (2, 3, 7, 6),
    "back": (1, 0, 4, 5),
    "left": (0, 2, 6, 4),
    "right": (3, 1, 5, 7),
    "top": (6, 7, 5, 4),
    "bottom": (0, 1, 3, 2),
}


class Coat(NamedTuple):
    """What a face of a module is made of.

    Its colour is `tint`, plus a share of each of the three colours that an instance brings: those
    of its wall, its trim and its paint.
    """

    surface: Surface
    tint: tuple[float, float, float] = (0.0, 0.0, 0.0)
    shares: tuple[float, float, float] = (0.0, 0.0, 0.0)

    def shaded(self, factor: float) -> "Coat":
        """Returns the same coat, with its colour multiplied by a factor."""
        (r, g, b), (wall, trim, paint) = (np.multiply(v, factor).tolist() for v in self[1:])
        return Coat(self.surface, (r, g, b), (wall, trim, paint))


def walling(surface: int) -> Coat:
    """Returns the coat of the building's own wall, which is of some Surface."""
    return Coat(Surface(surface), shares=(1, 0, 0))


PLASTER = Coat(Surface.TRIM, shares=(1, 0, 0))  # plain, in the colour of the wall
TRIM = Coat(Surface.TRIM, shares=(0, 1, 0))
PAINT = Coat(Surface.JOINERY, shares=(0, 0, 1))
CLOTH = Coat(Surface.TRIM, shares=(0, 0, 1))
IRON = Coat(Surface.JOINERY, (0.018, 0.018, 0.02))
STEEL = Coat(Surface.JOINERY, (0.3, 0.31, 0.32))
DARK_GLASS = Coat(Surface.GLASS, (0.015, 0.02, 0.024))


class Model:
    """Gathers the faces of one module."""

    def __init__(self) -> None:
        self._corners: list[Any] = []
        self._sizes: list[int] = []
        self._coats: list[Coat] = []

    def face(self, points: Sequence[Point], coat: Coat) -> None:
        """Adds a face whose corners run anticlockwise as it is seen from outside."""
        self._corners += points
        self._sizes.append(len(points))
        self._coats.append(coat)

    def sheet(self, x: Span, out: float, z: Span, coat: Coat) -> None:
        """Adds an upright rectangle that faces the street."""
        self.face(
            [(x[0], out, z[0]), (x[1], out, z[0]), (x[1], out, z[1]), (x[0], out, z[1])], coat
        )

    def box(self, x: Span, out: Span, z: Span, coat: Coat, without: str = "back") -> None:
        """Adds a box, without the sides that are named: front, back, left, right, top, bottom."""
        corners = [(a, b, c) for c in sorted(z) for b in sorted(out) for a in sorted(x)]
        for name, numbers in _SIDES.items():
            if name not in without:
                self.face([corners[n] for n in numbers], coat)

    def skin(self, rings: Iterable[Sequence[Point]], coat: Coat, *, closed: bool = True) -> None:
        """Adds the quads that join each ring to the next. Rings that rise run anticlockwise."""
        every = [list(ring) for ring in rings]
        for lower, upper in zip(every, every[1:], strict=False):
            for n in range(0 if closed else 1, len(lower)):
                self.face([lower[n - 1], lower[n], upper[n], upper[n - 1]], coat)

    def moulding(
        self, x: Span, profile: Sequence[Span], coat: Coat, *, returned: bool = False
    ) -> None:
        """Adds a level moulding whose profile is (out, z) points from the bottom up.

        Its ends are cut off square or, if it is `returned`, mitred back to the wall.
        """
        if returned:
            rings = [
                [(x[0] - out, 0, z), (x[0] - out, out, z), (x[1] + out, out, z), (x[1] + out, 0, z)]
                for out, z in profile
            ]
            self.skin(rings, coat, closed=False)
            return
        self.skin(([(x[0], out, z), (x[1], out, z)] for out, z in profile), coat, closed=False)
        self.face([(x[0], out, z) for out, z in profile], coat)
        self.face([(x[1], out, z) for out, z in reversed(profile)], coat)

    def plate(self, outline: Sequence[Span], out: Span, coat: Coat) -> None:
        """Adds a flat shape that faces the street, with its edges. `outline` is (x, z) points."""
        back, front = ([(x, depth, z) for x, z in outline] for depth in sorted(out))
        self.face(front, coat)
        self.skin([back, front], coat)

    def tube(self, path: Sequence[Point], radii: Any, coat: Coat, sides: int = 4) -> None:
        """Adds an open tube along some points, with one radius for each of them or for all."""
        points = np.asarray(path, float)
        along = np.gradient(points, axis=0)
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        across = np.cross(along, np.eye(3)[np.abs(along).max(axis=0).argmin()])
        across /= np.linalg.norm(across, axis=1, keepdims=True)
        turns = (np.arange(sides)[:, None] + 0.5) * 2 * np.pi / sides
        circle = across[:, None] * np.cos(turns) - np.cross(along, across)[:, None] * np.sin(turns)
        self.skin((points[:, None] + circle * np.reshape(radii, (-1, 1, 1))).tolist(), coat)

    def lathe(self, at: Span, profile: Sequence[Span], coat: Coat, sides: int = 8) -> None:
        """Adds a round, upright solid at (x, out), whose profile is (radius, z) from the bottom."""
        turns = (np.arange(sides) + 0.5) * 2 * np.pi / sides
        circle = list(zip(np.cos(turns).tolist(), np.sin(turns).tolist(), strict=True))
        self.skin(
            ([(at[0] + r * c, at[1] - r * s, z) for c, s in circle] for r, z in profile), coat
        )

    def include(self, other: "Model", shift: Point, *, turn: float = 0, lean: float = 0) -> None:
        """Adds all faces of another model, moved by (x, out, z).

        First it leans back by `lean` metres for each metre up, and turns `turn` radians to face +X.
        """
        x, out, z = np.transpose(other._corners)
        plan = (x + 1j * (out - lean * z)) * np.exp(-1j * turn)
        self._corners += (np.column_stack([plan.real, plan.imag, z]) + shift).tolist()
        self._sizes += other._sizes
        self._coats += other._coats

    def faces(self) -> faces.Faces:
        """Returns all that was added, facing -Y."""
        surface, tint, shares = zip(*self._coats, strict=True)
        return faces.polygons(
            np.array(self._corners, float) * (1, -1, 1),
            np.array(self._sizes, np.int64),
            np.array(surface),
            cb_tint=np.array(tint),
            cb_shares=np.array(shares),
        )


_SMALLEST, _STEP = 0.3, 1.18  # m, and the ratio between one standard size and the next


def standard(metres: Array) -> tuple[Array, Array]:
    """Returns the number of the nearest standard size, and the factor that stretches it to fit.

    Modules are made in standard sizes only, so that many buildings share each mesh.
    """
    number = np.rint(np.log(np.maximum(metres, _SMALLEST) / _SMALLEST) / np.log(_STEP))
    return number.astype(np.int64), metres / (_SMALLEST * _STEP**number)


def size(number: int) -> float:
    """Returns the metres of one of the standard sizes."""
    return float(_SMALLEST * _STEP**number)
