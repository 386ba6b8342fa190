"""Hedges, beds, rail fences and trees, which follow the ground. Lengths are in metres."""

from typing import Any

import numpy as np
import shapely

from ...geometry.ragged import owners, ranks
from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from .campus_grounds import Site
from .carcass import Finish, beams, piers, sides_of

FOLIAGE = np.array([0.04, 0.072, 0.024])
SOIL = np.array([0.085, 0.058, 0.036])
BLOOMS = np.array(
    [
        (0.3, 0.04, 0.04),
        (0.38, 0.28, 0.04),
        (0.15, 0.08, 0.24),
        (0.3, 0.09, 0.13),
        (0.36, 0.15, 0.03),
    ]
)
EVERGREENS = {
    Tradition.NORTHERN: "CONIFER",
    Tradition.SOUTHERN: "CYPRESS",
    Tradition.AMERICAN: "CONIFER",
    Tradition.EASTERN: "PINE",
}
_SUNK = 0.5  # below the ground, whose mesh strays from the true heights
# A hedge's section from right to left, as shares of its thickness and of its height.
_SECTION = np.array([(0.5, 0), (0.44, 0.9), (0.0, 1.04), (-0.44, 0.9), (-0.5, 0)])
_RAIL_BAY = 3.0


def segments(lines: shapely.Geometry) -> Array:
    """Returns the (n, 2, 2) straight pieces of some lines."""
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.asarray(sides_of(points, closed=False)[line[1:] == line[:-1]])


def divided(sides: Array, longest: float) -> tuple[Array, Array]:
    """Returns (n, 2, 2) sides cut into pieces of at most some length, and the side of each."""
    counts = np.ceil(faces.frames(sides)[0] / longest).astype(np.int64)
    side = owners(counts)
    shares = (ranks(counts)[:, None] + (0, 1)) / counts[side, None]
    return sides[side, :1] + shares[..., None] * (sides[side, 1:] - sides[side, :1]), side


def within(site: Site, shapes: Array, margin: float = 0.3) -> Array:
    """Returns whether all the corners of each of (n, corners, 2) shapes are well on the site."""
    land = site.setting.outline.buffer(-margin)
    return np.asarray(shapely.contains_xy(land, shapes[..., 0], shapes[..., 1]).all(axis=1))


def hedges(
    site: Site,
    sides: Array,
    size: tuple[Any, Any],
    *,
    step: float = 6.0,
    rough: float = 0.1,
    tint: Any = FOLIAGE,
) -> None:
    """Grows hedges of a height and a thickness on (n, 2, 2) sides, in pieces `step` long.

    The size and the tint are for each side or for all. `rough` is the share by which size varies.
    """
    pieces, side = divided(sides, step)
    fits = within(site, pieces, 0.6 * float(np.max(size[1], initial=0)))
    pieces, side = pieces[fits], side[fits]
    if not len(side):
        return
    high, thick = (np.broadcast_to(each, len(sides))[side, None] for each in size)
    high = high * (1 + rough * np.sin(pieces @ (12.9, 7.3))) + 0.004 * (side[:, None] % 7)
    thick = thick * (1 + rough * np.sin(pieces @ (5.7, 17.1)))
    out = faces.frames(pieces)[2][:, None, None]
    plan = pieces[:, :, None] + out * (thick[..., None] * _SECTION[:, 0])[..., None]
    rise = np.where(_SECTION[:, 1] > 0, high[..., None] * _SECTION[:, 1], -_SUNK)
    rings = faces.at_height(plan, site.grounded(pieces)[..., 2:] + rise)[:, :, ::-1]
    tints = np.broadcast_to(tint, (len(sides), 3))[side]
    joined = (side[1:] == side[:-1]) & (np.diff(np.flatnonzero(fits)) == 1)
    first, last = np.append(True, ~joined), np.append(~joined, True)
    flanks = Finish(Surface.HEDGE, np.repeat(tints, len(_SECTION) - 1, axis=0))
    site.piece.add(
        [
            flanks.on(faces.lofted(rings, closed=False)),
            Finish(Surface.HEDGE, tints[first]).on(rings[first, 0, ::-1]),
            Finish(Surface.HEDGE, tints[last]).on(rings[last, 1]),
        ]
    )


def beds(site: Site, rings: Array, height: Any, finish: Finish, taper: float = 0.12) -> None:
    """Raises low mounds on (n, 4, 2) rings, whose tops are drawn in by `taper` metres."""
    fits = within(site, rings)
    if not fits.any():
        return
    high, tint = np.broadcast_to(height, len(rings)), np.broadcast_to(finish.tint, (len(rings), 3))
    feet = site.grounded(rings[fits])
    ways = np.roll(feet, -1, axis=1) - feet
    ways /= np.linalg.norm(ways, axis=2, keepdims=True)
    tops = feet + taper * (ways - np.roll(ways, 1, axis=1)) + high[fits, None, None] * (0, 0, 1)
    site.piece.add(faces.solids(feet - (0, 0, 0.2), tops, finish.surface, 0, tint[fits]))


def wheel_tracks(site: Site, sides: Array) -> None:
    """Lays the two strips of pale gravel that wheels keep bare along (n, 2, 2) sides."""
    pieces = divided(sides, 5.0)[0]
    length, along, out = faces.frames(pieces)
    for aside in (-0.85, 0.85):
        rings = faces.rectangles(pieces.mean(axis=1) + aside * out, along, length, 1.0)
        beds(site, rings, 0.05, Finish(Surface.TRIM, (0.27, 0.23, 0.17)), 0.0)


def rail_fence(site: Site, sides: Array, timber: Finish) -> None:
    """Builds a fence of posts and two rails on (n, 2, 2) sides."""
    bays = divided(sides, _RAIL_BAY)[0]
    if not len(bays := site.grounded(bays[within(site, bays)])):
        return
    rails = np.concatenate([bays + (0, 0, z) for z in (0.55, 1.1)])
    posts = np.unique(bays.reshape(-1, 3).round(3), axis=0)
    heights = (posts[:, 2] - _SUNK, posts[:, 2] + 1.3)
    site.piece.add(
        [
            beams(rails[:, 0], rails[:, 1], 0.05, timber, 0.14),
            piers(posts[:, :2], (1, 0), (0.14, 0.14), heights, timber),
        ]
    )


def grow(site: Site, points: Any, species: str | None, size: float, margin: float = 1.5) -> None:
    """Plants one species, or the look's own, at those of some points that are clear."""
    if len(points := site.clear(points, margin)):
        site.piece.plant(points, species, size)


def stations(line: shapely.Geometry, pitch: float) -> tuple[Array, Array]:
    """Returns points about `pitch` apart along a line, and the unit vector to its right at each."""
    points = shapely.get_coordinates(line)
    run = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    count = max(round(run[-1] / pitch), 1)
    at = (np.arange(count)[:, None] + 0.5) * run[-1] / count + (-0.1, 0.1)
    steps = np.stack([np.interp(at, run, column) for column in points.T], axis=-1)
    return steps.mean(axis=1), faces.frames(steps)[2]
