"""Draws posters, notices and sprayed tags on a model, as flat shapes. Lengths are in metres."""

import numpy as np

from ...model.tiles import Surface
from .modelling import Coat, Model, Span

_PAPERS = (
    (0.55, 0.53, 0.47),
    (0.6, 0.6, 0.58),
    (0.5, 0.38, 0.08),
    (0.025, 0.025, 0.03),
    (0.3, 0.05, 0.04),
    (0.1, 0.2, 0.3),
    (0.5, 0.48, 0.42),
)
_PICTURES = (
    (0.4, 0.23, 0.15),
    (0.04, 0.035, 0.03),
    (0.08, 0.15, 0.24),
    (0.33, 0.07, 0.05),
    (0.4, 0.36, 0.28),
    (0.1, 0.15, 0.08),
    (0.16, 0.1, 0.06),
)
_SPRAYS = ((0.015, 0.015, 0.018), (0.45, 0.45, 0.45), (0.02, 0.02, 0.025), (0.03, 0.06, 0.2))
_LAYER = 0.0015  # m between one layer of ink and the next


def words(
    model: Model, random: np.random.Generator, x: Span, out: float, z: Span, *, ink: Coat
) -> None:
    """Adds one line of marks between `x` and `z`, which read as words from some metres away."""
    at, tall = x[0], z[1] - z[0]
    while at + 0.55 * tall < x[1]:
        wide = tall * random.uniform(0.2, 0.55)
        if random.random() > 0.14:
            model.sheet((at, at + wide), out, (z[0], z[1] - tall * random.choice((0, 0.3))), ink)
        at += wide + 0.2 * tall


def poster(model: Model, random: np.random.Generator, x: Span, out: float, z: Span) -> None:
    """Adds a sheet with a picture, a headline and some small print."""
    paper, wide, tall = _PAPERS[random.integers(len(_PAPERS))], x[1] - x[0], z[1] - z[0]
    model.sheet(x, out, z, Coat(Surface.TRIM, paper))
    headed = random.random() < 0.5  # whether the headline is over the picture, and not under it
    turns = np.arange(7) * 2 * np.pi / 7
    for layer in range(1, 5):
        middle = random.uniform((0.35, 0.4), (0.65, 0.6)) + (0, 0 if headed else 0.15)
        reach = random.uniform(0.5, 1, (7, 1)) * 0.55 / layer**0.8
        outline = (middle + reach * np.column_stack([np.cos(turns), 0.6 * np.sin(turns)])).clip(
            0.04, 0.96
        )
        model.face(
            [(x[0] + a * wide, out + layer * _LAYER, z[0] + b * tall) for a, b in outline.tolist()],
            Coat(Surface.TRIM, _PICTURES[random.integers(len(_PICTURES))]),
        )
    ink = Coat(Surface.TRIM, (0.02, 0.02, 0.025) if paper[1] > 0.3 else (0.6, 0.58, 0.5))
    for up, high in ((0.82 if headed else 0.23, 0.12), (0.13, 0.055), (0.05, 0.045)):
        inset, low = wide * random.uniform(0.06, 0.2), z[0] + up * tall
        line = (x[0] + inset, x[1] - inset)
        words(model, random, line, out + 5 * _LAYER, (low, low + high * tall), ink=ink)


def tag(model: Model, random: np.random.Generator, x: Span, out: float, z: Span) -> None:
    """Adds a sprayed signature: one slanting, looping stroke that fills a rectangle."""
    time = np.linspace(0, 1, 70)
    loops = 2 * np.pi * (random.uniform(4, 6) * time + 0.35 * np.sin(random.uniform(6, 14) * time))
    up = np.sin(loops) * np.interp(time, np.linspace(0, 1, 9), random.uniform(0.3, 1, 9))
    along = time + 0.09 * np.cos(loops * random.choice((1, 1.5))) + 0.07 * up
    line = np.interp(along, (along.min(), along.max()), x) + 1j * np.interp(up + time, (-1, 2), z)
    aside = 0.014j * np.exp(1j * np.angle(np.gradient(line)))
    edges = (
        [(at.real, out + 0.00005 * n, at.imag) for n, at in enumerate(edge.tolist())]
        for edge in (line - aside, line + aside)
    )
    model.skin(edges, Coat(Surface.TRIM, _SPRAYS[random.integers(len(_SPRAYS))]), closed=False)
