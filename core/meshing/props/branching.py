"""Grows the wood of a tree towards the places where its leaves are. Lengths are in metres."""

from typing import Any

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import faces
from . import foliage

_TAPER = 0.76  # a branch's radius over its parent's; 0.71 would keep their sections' area
_STRIDE = (0.22, 0.52)  # the least and the most of the way to its tips that a branch goes
# Above each radius, a branch has so many sides and so many lengths.
_DETAIL = ((0.09, 8, 4), (0.035, 5, 3), (0.016, 3, 2), (0.0, 3, 1))


def unit(vectors: Array) -> Array:
    """Returns (..., 3) vectors scaled to a length of 1."""
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def tubes(paths: Array, radii: Any, sides: int, tint: Any) -> faces.Faces:
    """Returns bark round (n, points, 3) paths, with a radius for each of the points."""
    along = unit(np.gradient(paths, axis=1))
    aside = np.cross(paths[:, -1:] - paths[:, :1], (0.31, 0.9, 0.05))
    across = unit(np.cross(along, aside))[:, :, None]
    turns = np.arange(sides)[:, None] * 2 * np.pi / sides
    circle = across * np.cos(turns) + np.cross(along[:, :, None], across) * np.sin(turns)
    rings = paths[:, :, None] + circle * np.asarray(radii)[..., None, None]
    return faces.uniform(faces.lofted(rings), Surface.BARK, cb_tint=tint)


def _halved(starts: Array, tips: Array) -> Array:
    """Returns (n, count, 3) tips as twice as many groups, each cut across its widest spread.

    The spread along the way from a group's start counts for less, so that branches fan out.
    """
    middle = tips.mean(axis=1, keepdims=True)
    spread, way = tips - middle, unit(middle - starts[:, None])
    spread -= 0.35 * way * (spread * way).sum(axis=2, keepdims=True)
    widest = np.linalg.eigh(spread.transpose(0, 2, 1) @ spread)[1][..., -1:]
    widest *= np.where(widest.sum(axis=1, keepdims=True) < 0, -1, 1)  # on any build of LAPACK
    order = np.argsort(spread @ widest, axis=1)
    return np.take_along_axis(tips, order, axis=1).reshape(2 * len(tips), -1, 3)


def forks(
    purpose: str, starts: Array, tips: Array, radius: float, *, crook: float, tint: Any
) -> tuple[list[faces.Faces], Array, Array]:
    """Returns branches that fork until each tip has its own, and their last ends and headings.

    A limb of a `radius` leaves each of the (n, 3) `starts` for its (n, 2 ** k, 3) `tips`. `crook`
    is how far a branch strays, as a share of its length.
    """
    found, heading = [], np.tile((0.0, 0.0, 1.0), (len(starts), 1))
    while True:
        draw, is_last = foliage.draws(f"{purpose} forks", len(tips), 5), tips.shape[1] == 1
        step = (tips.mean(axis=1) - starts) * (is_last or np.interp(draw[:, :1], (0, 1), _STRIDE))
        if len(tips) < 4:  # a trunk divides low down, so that its limbs rise from it
            step *= 0.25 * len(tips)
        length = np.linalg.norm(step, axis=1, keepdims=True)
        step += crook * length * foliage.directions(draw[:, 1:])
        # It leaves in the direction of its parent, and bends towards its end.
        bend = 0.25 * (step + length * (heading + 2 * crook * foliage.directions(draw[:, 3:])))
        sides, lengths = next(rest for least, *rest in _DETAIL if radius >= least)
        share = np.linspace(0, 1, lengths + 1)[:, None]
        paths = starts[:, None] + 2 * share * (1 - share) * bend[:, None] + share**2 * step[:, None]
        found.append(tubes(paths, radius * (1 - (1 - _TAPER) * share[:, 0] ** 0.7), sides, tint))
        starts, heading, radius = starts + step, unit(step - bend), radius * _TAPER
        if is_last:
            return found, starts, heading
        tips = _halved(starts, tips)
        starts, heading = np.repeat(starts, 2, axis=0), np.repeat(heading, 2, axis=0)
        radius *= 0.92 if radius < _DETAIL[1][0] else 1


def twigs(starts: Array, steps: Array, width: float, tint: Any) -> faces.Faces:
    """Returns a thin triangle for each twig, from its (n, 3) start and the step to its end."""
    across = width / 2 * unit(np.cross(steps, np.roll(steps, 1, axis=0) + (0.01, 0.02, 0.03)))
    corners = np.stack([starts - across, starts + across, starts + steps], axis=1)
    return faces.uniform(corners, Surface.BARK, cb_tint=tint)
