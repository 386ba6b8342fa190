"""The plain solids that the large sites and town walls are built of. Lengths are in metres.

A ring is (n, 2) points that run anticlockwise, so its outside is to the right of each side.
"""

from enum import IntEnum, auto
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..faces import Faces

_ARC = np.linspace(np.pi, 0, 11)  # the angles of an arch's points, from left to right
_LONGEST_MITRE = 2.0  # times the offset, so that a sharp corner makes no spike


class Detail(IntEnum):
    """How much of a monument is made."""

    MASS = 0
    FAR = auto()
    CLOSE = auto()


class Finish(NamedTuple):
    """What some faces are made of."""

    surface: Surface
    tint: Any  # a linear colour for all of them, or one for each

    def shaded(self, factor: float) -> "Finish":
        """Returns the same finish, with its colour multiplied by a factor."""
        return Finish(self.surface, np.multiply(self.tint, factor))

    def on(self, corners: Any) -> Faces:
        """Returns faces of this finish, from the (n, corners, 3) or (corners, 3) positions."""
        corners = np.asarray(corners, float)
        batch = corners.reshape(-1, *corners.shape[-2:])
        return faces.uniform(batch, self.surface, cb_tint=np.asarray(self.tint, float))


VOID = Finish(Surface.TRIM, (0.008, 0.008, 0.008))  # stands for the dark behind an opening
GLAZING = Finish(Surface.GLASS, (0.02, 0.027, 0.032))
WHITE_PAINT = Finish(Surface.JOINERY, (0.72, 0.72, 0.69))
GALVANISED = Finish(Surface.JOINERY, (0.25, 0.26, 0.27))
BARE_CONCRETE = Finish(Surface.CONCRETE, (0.4, 0.39, 0.36))
TIMBER = Finish(Surface.TRIM, (0.09, 0.06, 0.036))


def ring_of(outline: shapely.Polygon) -> Array:
    """Returns the ring of a polygon's corners."""
    points = shapely.get_coordinates(outline.exterior)[:-1]
    return np.asarray(points if outline.exterior.is_ccw else points[::-1])


def circle(middle: Any, radius: float, sides: int) -> Array:
    """Returns the ring of a regular polygon whose corners lie on a circle."""
    turns = (np.arange(sides) + 0.5) * 2 * np.pi / sides
    return np.asarray(middle + radius * np.stack([np.cos(turns), np.sin(turns)], axis=1))


def sides_of(points: Array, *, closed: bool = True) -> Array:
    """Returns each point paired with the next, as (n, 2, coordinates)."""
    return np.stack([points, np.roll(points, -1, axis=0)], axis=1)[: None if closed else -1]


def mitres(points: Array, *, closed: bool = True) -> Array:
    """Returns how each point of a ring or a line moves when its sides move 1 m to the right."""
    out = faces.frames(sides_of(points[:, :2], closed=closed))[2]
    before = np.roll(out, 1, axis=0) if closed else np.concatenate([out[:1], out])
    after = out if closed else np.concatenate([out, out[-1:]])
    spread = np.maximum(1 + (before * after).sum(axis=1), 2 / _LONGEST_MITRE**2)
    return np.asarray((before + after) / spread[:, None])


def offset(ring: Array, metres: float) -> Array:
    """Returns a ring whose sides have moved outwards."""
    return np.asarray(ring + metres * mitres(ring))


def swept(ring: Array, profile: Any, finish: Finish) -> Faces:
    """Returns a profile of (outward offset, height) points, from below, run round a ring."""
    out, height = np.asarray(profile, float).T
    rings = faces.at_height(ring + out[:, None, None] * mitres(ring), height[:, None])
    return finish.on(faces.lofted(rings))


def lid(ring: Array, height: Array | float, finish: Finish) -> Faces:
    """Returns the face that covers a ring, seen from above."""
    return finish.on(faces.at_height(ring, height))


def prism(ring: Array, bottom: float, top: float, finish: Finish) -> list[Faces]:
    """Returns the walls on a ring between two heights, and their top."""
    return [swept(ring, [(0, bottom), (0, top)], finish), lid(ring, top, finish)]


def spire(ring: Array, eaves: float, rise: float, finish: Finish) -> list[Faces]:
    """Returns a cone or a pyramid on a ring, which flares at its eaves and is closed below."""
    middle = ring.mean(axis=0)
    shares, heights = np.array([1, 1, 0.72, 0]), np.array([-0.12, 0, 0.17 * rise, rise])
    rings = faces.at_height(middle + shares[:, None, None] * (ring - middle), heights[:, None])
    rings[..., 2] += eaves
    return [finish.on(faces.lofted(rings)), lid(ring[::-1], eaves - 0.12, TIMBER)]


def gabled(ring: Array, eaves: float, rise: float, roof: Finish, wall: Finish) -> list[Faces]:
    """Returns a roof and its gables on a rectangle, with the ridge along its longer side."""
    lengths = faces.frames(sides_of(ring))[0]
    ring = np.roll(ring, int(lengths[1] > lengths[0]), axis=0)
    over, drop = offset(ring, 0.35), 0.7 * rise / lengths.min()
    ridge, peaks = (
        faces.at_height((each[[1, 3]] + each[[2, 0]]) / 2, eaves + rise) for each in (over, ring)
    )
    (a, b, c, d), feet = faces.at_height(over, eaves - drop), faces.at_height(ring, eaves)
    under = np.array([[a, b, ridge[0], ridge[1]], [c, d, ridge[1], ridge[0]]])
    above = under + (0, 0, 0.18)
    edges = faces.lofted(np.stack([under, above], axis=1))[[0, 1, 3, 4, 5, 7]]
    ends = [[feet[1], feet[2], peaks[0]], [feet[3], feet[0], peaks[1]]]
    return [roof.on(above), TIMBER.on(edges), TIMBER.on(under[:, ::-1]), wall.on(ends)]


def beams(starts: Any, ends: Any, width: float, finish: Finish, depth: float = 0.0) -> Faces:
    """Returns open-ended bars between (..., 3) points, which are square unless given a depth."""
    start, end = (each.reshape(-1, 3) for each in np.broadcast_arrays(starts, ends))
    along = (end - start) / np.maximum(np.linalg.norm(end - start, axis=1, keepdims=True), 1e-6)
    aside = np.stack([-along[:, 1], along[:, 0], np.zeros(len(along))], axis=1)
    aside[np.abs(along[:, 2]) > 0.9999] = (1, 0, 0)
    aside /= np.maximum(np.linalg.norm(aside, axis=1, keepdims=True), 1e-6)
    u, v = aside * width / 2, np.cross(along, aside) * (depth or width) / 2
    section = np.stack([-u - v, u - v, u + v, v - u], axis=1)
    return finish.on(faces.lofted(np.stack([start[:, None] + section, end[:, None] + section], 1)))


def piers(
    middles: Any, along: Any, size: tuple[Any, Any], heights: tuple[Any, Any], finish: Finish
) -> Faces:
    """Returns upright boxes on (n, 2) points, of a size along and across a unit vector.

    The sizes, and the heights of the bottom and the top, are given for each box or once for all.
    """
    middles = np.reshape(middles, (-1, 2))
    rings = faces.rectangles(middles, np.broadcast_to(along, middles.shape), *size)
    bottom, top = (np.broadcast_to(height, len(middles)) for height in heights)
    return faces.boxes(rings, bottom, top, finish.surface, 0, tint=finish.tint)


def spaced(sides: Array, pitch: float) -> tuple[Array, Array]:
    """Returns the middles of bays about `pitch` long on (n, 2, 2 or 3) sides, and their ways."""
    length, along, _ = faces.frames(sides[..., :2])
    counts = np.rint(length / pitch).astype(np.int64)
    row = np.repeat(np.arange(len(sides)), counts)
    share = (np.arange(len(row)) - (np.cumsum(counts) - counts)[row] + 0.5) / counts[row]
    return sides[row, 0] + share[:, None] * (sides[row, 1] - sides[row, 0]), along[row]


def on_walls(places: Array, along: Any, x: Any, out: Any, z: Any) -> Array:
    """Returns copies of some points at (n, 3) places on walls, as (n, ..., 3).

    The points are `x` along a unit vector, `out` to the right of it and `z` up, from each place.
    """
    places = np.reshape(places, (-1, 3))
    x, out, z = np.broadcast_arrays(x, out, z)
    shape = (len(places), *(1,) * x.ndim)
    dx, dy = (each.reshape(shape) for each in np.broadcast_to(along, (len(places), 2)).T)
    moved = np.broadcast_arrays(x * dx + out * dy, x * dy - out * dx, z)
    return np.asarray(np.stack(moved, axis=-1) + places.reshape(*shape, 3))


def panels(
    places: Array, along: Any, size: tuple[float, float], finish: Finish, out: float = 0.03
) -> Faces:
    """Returns upright rectangles of a width and a height, `out` in front of their sills."""
    x, z = np.array([-0.5, 0.5, 0.5, -0.5]) * size[0], np.array([0, 0, 1, 1]) * size[1]
    return finish.on(on_walls(places, along, x, out, z))


def lights(
    places: Array, along: Any, size: tuple[float, float], filling: Finish, surround: Finish | None
) -> list[Faces]:
    """Returns round-headed windows or doors on walls, sunk within a surround if one is given."""
    half, spring = size[0] / 2, size[1] - size[0] / 2
    turns = np.linspace(0, np.pi, 3 if half < 0.25 else 7)

    def outline(more: float) -> tuple[Array, Array]:
        x, z = (half + more) * np.cos(turns), spring + (half + more) * np.sin(turns)
        return np.array([x[-1], x[0], *x]), np.array([-more, -more, *z])

    (x, z), (wide, high) = outline(0), outline(min(0.16 + 0.1 * half, 0.4))
    found = [filling.on(on_walls(places, along, x, 0.025, z))]
    if surround:
        out = np.array([-0.1, 0.13, 0.13, 0])[:, None]
        rings = on_walls(places, along, [wide, wide, x, x], out, [high, high, z, z])
        found.append(surround.on(faces.lofted(rings)))
    return found


class Arch(NamedTuple):
    """The measures of an arch through a wall, with heights from the place where it stands."""

    half: float  # of its clear width
    thickness: float  # of the wall
    spring: float
    rise: float
    top: float  # of the wall over it


def archways(
    places: Array, along: Any, arch: Arch, wall: Finish, dressing: Finish | None
) -> list[Faces]:
    """Returns the masonry over arches at (n, 3) places: both faces, the soffit and the top.

    With a `dressing`, each arch is ringed with voussoirs of that.
    """
    x, z = arch.half * np.cos(_ARC), arch.spring + arch.rise * np.sin(_ARC)
    out, top = arch.thickness / 2, np.full(len(x), arch.top)
    depths = np.array([-out, -out, out, out])[:, None]
    rings = on_walls(places, along, x, depths, [top, z, z, top])
    cover = on_walls(places, along, x[[0, -1, -1, 0]], depths[::-1, 0], arch.top)
    found = [wall.on(faces.lofted(rings, closed=False)), wall.on(cover)]
    if dressing:
        deep = min(0.35 + 0.08 * arch.half, 0.8)
        inner = x * (1 - 0.02 / arch.half), z - 0.02 * np.sin(_ARC)
        outer = x * (1 + deep / arch.half), z + deep * np.sin(_ARC)
        depths = np.array([out - 0.1, out + 0.09, out + 0.09, out - 0.3])[:, None]
        across, up = np.array([inner, inner, outer, outer]).transpose(1, 0, 2)
        for way in (1, -1):
            band = on_walls(places, np.multiply(along, way), across, depths[::-1], up)
            found.append(dressing.on(faces.lofted(band, closed=False)))
    return found
