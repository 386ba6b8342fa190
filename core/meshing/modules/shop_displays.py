"""What stands in a shop's window, and the posters on its glass. Lengths are in metres."""

import numpy as np

from ...model.tiles import Surface
from . import printed
from .modelling import Coat, Model, size
from .shopfronts import DISPLAY_DEPTH, GLASS_RECESS
from .windows import reveal

HEIGHT = 1.8  # of the window that a display needs
_PAPER = Coat(Surface.TRIM, (0.6, 0.58, 0.52))
_SHELF, _BRASS = Coat(Surface.TRIM, (0.16, 0.11, 0.07)), Coat(Surface.JOINERY, (0.4, 0.27, 0.08))
_WARES = tuple(
    Coat(Surface.JOINERY, tint)
    for tint in (
        (0.55, 0.53, 0.48),
        (0.42, 0.3, 0.14),
        (0.25, 0.05, 0.035),
        (0.05, 0.1, 0.17),
        (0.05, 0.11, 0.06),
        (0.03, 0.025, 0.02),
        (0.45, 0.42, 0.33),
    )
)
_MIDDLE = -(GLASS_RECESS + DISPLAY_DEPTH) / 2


def lining(variety: int) -> Model:
    """Returns the sides of a display 1 m wide and high, which glow in its instance's `cb_wall`.

    They are most of what shows along a street, so they have shelves of goods or, in a café, prints.
    """
    model, sides = Model(), Model()
    reveal(sides, 0.5, 1.0, DISPLAY_DEPTH - GLASS_RECESS, Coat(Surface.LETTERING, shares=(0, 0, 1)))
    model.include(sides, (0, -GLASS_RECESS, 0))
    random, end = np.random.default_rng(variety), Model()
    for z in np.arange(0.06, 0.8, 0.15).tolist() if variety else ():
        end.box((-0.24, 0.24), (0, 0.06), (z - 0.01, z), _PAPER)
        for x in np.arange(-0.22, 0.2, 0.11).tolist():
            top, coat = z + random.uniform(0.04, 0.12), _WARES[random.integers(len(_WARES))]
            end.box((x, x + random.uniform(0.06, 0.1)), (0, 0.045), (z, top), coat, "back bottom")
    if not variety:
        printed.poster(end, random, (-0.17, 0.17), 0.005, (0.42, 0.66))
    for side in (-1, 1):
        model.include(end, (side * 0.5, _MIDDLE, 0), turn=-side * np.pi / 2)
    return model


def display(variety: int, width: int, posted: int) -> Model:
    """Returns the display in a window of a standard width, with its origin under the glass.

    Variety 0 is the half curtain of a café, and 1 to 3 are goods on that many shelves.
    """
    model, half = Model(), size(width) / 2
    random = np.random.default_rng([variety, width, posted])
    if not variety:
        _curtain(model, half)
    for level in range(variety):
        z, reach = 0.22 + 0.4 * level, max(half - 0.1 - 0.12 * level, 0.1)
        out = _MIDDLE - 0.05 * level
        model.box((-reach, reach), (out - 0.12, out + 0.14), (z - 0.025 if level else 0, z), _SHELF)
        _goods(model, random, reach, (out, z), 0.55 if variety == 1 else 0.3)
    if posted and half > 0.5:
        x, z = random.choice((-1, 1)) * (half - 0.36), random.uniform(0.6, 0.9)
        printed.poster(model, random, (x - 0.21, x + 0.21), -GLASS_RECESS - 0.01, (z, z + 0.594))
    return model


def _curtain(model: Model, half: float) -> None:
    """Adds a pleated curtain on a brass rail, across the foot of a window."""
    out = -GLASS_RECESS - 0.08
    x = np.linspace(-half, half, 2 * round(half / 0.07) + 1).tolist()
    rings = (
        [(at, out + 0.025 * np.sin(2.3 * n), z) for n, at in enumerate(x)] for z in (0.05, 0.62)
    )
    model.skin(rings, _PAPER.shaded(0.6), closed=False)
    model.tube([(-half, out, 0.65), (half, out, 0.65)], 0.014, _BRASS)


def _goods(
    model: Model, random: np.random.Generator, reach: float, at: tuple[float, float], most: float
) -> None:
    """Adds groups of packets and bottles up to a height, along a shelf that is `at` (out, z)."""
    x, (out, z) = 0.05 - reach, at
    while x < reach - 0.2:
        wide, tall = most * random.uniform(0.25, 0.55), most * random.uniform(0.45, 1)
        coat, is_bottle = _WARES[random.integers(len(_WARES))], random.random() < 0.35
        for _ in range(min(random.integers(1, 4), int((reach - x) / (wide + 0.02)))):
            if is_bottle:
                profile = [(0.4, 0), (0.4, 0.6), (0.14, 0.78), (0.12, 1)]
                model.lathe(
                    (x + wide / 2, out), [(r * wide, z + h * tall) for r, h in profile], coat, 5
                )
            else:
                model.box(
                    (x, x + wide), (out - 0.06, out + 0.05), (z, z + tall), coat, "back bottom"
                )
                label = (x + 0.15 * wide, x + 0.85 * wide)
                model.sheet(label, out + 0.053, (z + 0.4 * tall, z + 0.7 * tall), _PAPER)
            x += wide + 0.02
        x += random.uniform(0.05, 0.25)
