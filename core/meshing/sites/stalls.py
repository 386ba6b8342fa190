"""The modules of market stalls. Each faces its customers, with its origin on the ground."""

import numpy as np

from ...model.tiles import Surface
from ..modules.modelling import CLOTH, Coat, Model
from .masonry import Module

_WOOD = Coat(Surface.TRIM, (0.17, 0.11, 0.06))
_CANVAS = Coat(Surface.TRIM, (0.62, 0.58, 0.48))
_DYES = ((0.33, 0.04, 0.03), (0.04, 0.14, 0.07), (0.5, 0.44, 0.33), (0.05, 0.1, 0.24))
_WARES = (
    (0.4, 0.04, 0.02),
    (0.55, 0.22, 0.02),
    (0.1, 0.22, 0.03),
    (0.5, 0.4, 0.06),
    (0.2, 0.12, 0.06),
)
_HALF = 1.5  # m, of a stall's length
_AWNING = ((1.25, 2.0), (1.25, 2.18), (0.0, 2.75), (-1.1, 2.2), (-1.1, 2.02))  # (out, z) in m


def stall(variety: int) -> Model:
    """Returns a trestle with crates of wares, under a striped awning."""
    model, random = Model(), np.random.default_rng(variety)
    edges = np.linspace(-_HALF, _HALF, 12).tolist()
    for n, stripe in enumerate(zip(edges, edges[1:], strict=False)):
        rings = ([(x, out, z) for x in stripe] for out, z in _AWNING)
        model.skin(rings, _CANVAS if n % 2 else CLOTH, closed=False)
    for side in (0.06 - _HALF, _HALF - 0.06):
        for out in (-1.0, 0.9):
            model.tube([(side, out, -0.4), (side, out, 2.22)], 0.04, _WOOD)
    model.box((-1.4, 1.4), (0.0, 0.95), (0.74, 0.8), _WOOD, "")
    model.box((-1.36, 1.36), (0.1, 0.9), (-0.3, 0.74), CLOTH.shaded(0.6), "top bottom")
    for left in np.arange(-1.35, 1.2, 0.55).tolist():
        model.box((left, left + 0.5), (0.15, 0.88), (0.8, 0.92), _WOOD.shaded(1.7), "bottom")
        wares = Coat(Surface.TRIM, _WARES[int(random.integers(len(_WARES)))])
        for x, out, z in random.uniform((0.07, 0.22, 0.9), (0.43, 0.82, 0.98), (16, 3)).tolist():
            fruit = [(0.04, z - 0.04), (0.075, z + 0.03), (0, z + 0.09)]
            model.lathe((left + x, out), fruit, wares.shaded(random.uniform(0.7, 1.2)), 5)
    for x, height in ((-1.0, 0.7), (-0.35, 0.35), (0.9, 0.5)):
        model.box((x - 0.28, x + 0.28), (-0.9, -0.5), (-0.3, height), _WOOD.shaded(1.4), "bottom")
    return model


def distant_stall(variety: int) -> Model:
    """Returns a stall as an awning over a box."""
    model = Model()
    rings = ([(-_HALF, out, z), (_HALF, out, z)] for out, z in _AWNING[1:4])
    model.skin(rings, Coat(Surface.TRIM, (0.25, 0.23, 0.19), (0, 0, 0.6)), closed=False)
    model.box((-1.4, 1.4), (0.0, 0.9), (-0.3, 0.9), _WOOD, "bottom")
    return model


def stall_of(number: int) -> Module:
    """Returns one of a few stalls, each with wares and a colour of its own."""
    variety = number % len(_DYES)
    return Module(stall, distant_stall, (variety,), _DYES[variety])
