"""Draws posters, notices and sprayed tags on a model, as flat shapes. Lengths are in metres."""

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import strokes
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
# The colours of a picture's high sky, its low sky and its nearest land.
_SKIES = (
    ((0.04, 0.07, 0.16), (0.5, 0.26, 0.1), (0.02, 0.018, 0.025)),
    ((0.08, 0.2, 0.38), (0.42, 0.48, 0.5), (0.03, 0.07, 0.035)),
    ((0.015, 0.03, 0.05), (0.12, 0.26, 0.28), (0.008, 0.012, 0.015)),
    ((0.3, 0.27, 0.24), (0.5, 0.42, 0.28), (0.1, 0.05, 0.03)),
)
_BACKDROPS = ((0.05, 0.07, 0.09), (0.3, 0.28, 0.25), (0.2, 0.05, 0.04), (0.07, 0.14, 0.15))
_SKINS = ((0.46, 0.29, 0.2), (0.3, 0.17, 0.1), (0.15, 0.08, 0.05), (0.36, 0.35, 0.34))
# Words that most languages share.
_TITLES = (
    "JAZZ", "OPERA", "FESTIVAL", "CINEMA", "TANGO", "EXPO", "HAMLET", "ALPINA", "SAFARI",
    "CARMEN", "RADIO 7", "SOLO", "ATLAS", "FORUM", "NORDIC", "AIDA", "PANORAMA",
)  # fmt: skip
_DATES = ("12 SEP", "3 NOV 20 30", "15 APR", "21 JUN", "7 FEB", "LIVE", "ON TOUR", "27 AUG")
_SPRAYS = ((0.015, 0.015, 0.018), (0.45, 0.45, 0.45), (0.02, 0.02, 0.025), (0.03, 0.06, 0.2))
_LAYER = 0.0015  # m between one layer of ink and the next
# An outline in a unit square, its colour, and its layer of ink.
_Shape = tuple[list[Span], Array, int]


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


def headline(model: Model, text: str, x: Span, out: float, z: Span, *, ink: Coat) -> None:
    """Adds capitals in the middle of a rectangle, as high as that, and condensed to fit it."""
    tall = z[1] - z[0]
    condensed = min((x[1] - x[0]) / (strokes.ADVANCE * tall * len(text)), 1.25)
    quads = strokes.text(text, tall) * (condensed, 1) + (np.mean(x), np.mean(z))
    for n, quad in enumerate(quads.tolist()):  # strokes overlap, so they must not share a plane
        model.face([(along, out + n % 5 * _LAYER / 5, up) for along, up in quad], ink)


def _landscape(random: np.random.Generator) -> list[_Shape]:
    """Returns a sky that glows towards the horizon, behind ridges that darken as they come near."""
    high, low, land = np.array(_SKIES[random.integers(len(_SKIES))])
    found: list[_Shape] = [
        ([(0, z), (1, z), (1, z + 0.1), (0, z + 0.1)], low + (high - low) * z**0.8, 0)
        for z in np.arange(0, 0.95, 0.1).tolist()
    ]
    found.append((_oval((random.uniform(0.3, 0.7), 0.58), (0.1, 0.075)), 1.4 * low + 0.1, 1))
    for layer, share in enumerate((0.55, 0.85, 1.0)):
        ridge = (0.46 - 0.15 * layer + np.cumsum(random.normal(0, 0.03, 13))).clip(0.03, 0.7)
        crest = zip(np.linspace(1, 0, len(ridge)).tolist(), ridge.tolist(), strict=True)
        found.append(([(0, 0), (1, 0), *crest], low + (land - low) * share, 2 + layer))
    return found


def _portrait(random: np.random.Generator) -> list[_Shape]:
    """Returns the head and shoulders of someone who is lit from one side."""
    back, skin = (np.array(each[random.integers(len(each))]) for each in (_BACKDROPS, _SKINS))
    x, dark = random.uniform(0.42, 0.58), np.array(_PAPERS[3])
    shoulders = [(-0.38, 0), (0.38, 0), (0.33, 0.24), (0.08, 0.35), (-0.08, 0.35), (-0.33, 0.24)]
    return [
        ([(0, 0), (1, 0), (1, 1), (0, 1)], back, 0),
        ([(x + aside, up) for aside, up in shoulders], dark + 0.2 * back[::-1], 1),
        (_oval((x, 0.62), (0.2, 0.21)), 1.3 * dark, 1),
        (_oval((x, 0.36), (0.075, 0.11)), 0.5 * skin, 2),
        (_oval((x, 0.56), (0.145, 0.17)), 0.55 * skin, 3),
        (_oval((x + 0.035, 0.565), (0.108, 0.155)), skin, 4),
        *((_oval((x + aside, 0.59), (0.032, 0.012)), 2 * dark, 5) for aside in (-0.055, 0.065)),
        (_oval((x + 0.01, 0.47), (0.045, 0.011)), skin * (0.6, 0.3, 0.3), 5),
    ]


def _oval(middle: Span, radii: Span) -> list[Span]:
    turns = np.arange(12) * np.pi / 6
    x, z = middle[0] + radii[0] * np.cos(turns), middle[1] + radii[1] * np.sin(turns)
    return list(zip(x.tolist(), z.tolist(), strict=True))


def poster(model: Model, random: np.random.Generator, x: Span, out: float, z: Span) -> None:
    """Adds a sheet with a picture, a headline, a date and some small print."""
    paper, wide, tall = _PAPERS[random.integers(len(_PAPERS))], x[1] - x[0], z[1] - z[0]
    model.sheet(x, out, z, Coat(Surface.TRIM, paper))
    headed = random.random() < 0.5  # whether the headline is over the picture, and not under it
    margin, foot = wide * random.choice((0, 0.06)), z[0] + tall * (0.2 if headed else 0.36)
    for outline, colour, layer in (_landscape if random.random() < 0.55 else _portrait)(random):
        points = np.array(outline) * (wide - 2 * margin, 0.6 * tall) + (x[0] + margin, foot)
        corners = [(along, out + (1 + layer) * _LAYER, up) for along, up in points.tolist()]
        model.face(corners, Coat(Surface.TRIM, tuple(colour.tolist())))
    ink = Coat(Surface.TRIM, (0.02, 0.02, 0.025) if paper[1] > 0.3 else (0.6, 0.58, 0.5))
    line, out = (x[0] + 0.08 * wide, x[1] - 0.08 * wide), out + _LAYER
    for texts, up, high in ((_TITLES, 0.84 if headed else 0.2, 0.12), (_DATES, 0.11, 0.055)):
        low = z[0] + up * tall
        headline(model, random.choice(texts), line, out, (low, low + high * tall), ink=ink)
    words(model, random, line, out, (z[0] + 0.045 * tall, z[0] + 0.07 * tall), ink=ink)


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
