"""The washing and the sun blinds of homes, which far facades have too."""

import numpy as np

from ...model.tiles import Surface
from .modelling import CLOTH, STEEL, Coat, Model, Span

LINE, DROP = 2.4, 1.5  # m; the length of a washing line, and how far its sheets hang below a sill
_OUT = 0.4  # m from the wall to that line
_WHITE = Coat(Surface.TRIM, (0.72, 0.71, 0.68))


def draped(
    model: Model, random: np.random.Generator, x: Span, out: float, z: Span, *, coat: Coat
) -> None:
    """Adds a cloth that hangs from its top edge, and gathers into folds towards its uneven hem."""
    along, down = np.meshgrid(np.linspace(-1, 1, 9), np.linspace(1, 0, 4))
    folds = np.sin(random.uniform(4, 7) * along + random.uniform(0, 6) + 1.2 * down)
    hem = 1 + random.uniform(-0.14, 0.14) * along + 0.04 * folds
    points = np.dstack(
        [
            np.mean(x) + along * np.ptp(x) / 2 * (1 - 0.2 * down),
            out + 0.04 * np.sqrt(down) * (1 + folds),
            z[1] - np.ptp(z) * down * hem,
        ]
    )
    model.skin(points.tolist(), coat, closed=False)


def washing(variety: int) -> Model:
    """Returns a line on two brackets under a sill, with sheets and clothes. Some take the paint."""
    model, random, x = Model(), np.random.default_rng(variety), 0.05 - LINE / 2
    for end in (-LINE / 2, LINE / 2):
        model.face([(end, 0, -0.3), (end, _OUT, -0.12), (end, 0, -0.25)], STEEL)
    model.sheet((-LINE / 2, LINE / 2), _OUT - 0.01, (-0.13, -0.12), STEEL)
    while (wide := min(random.choice([0.35, 0.5, 0.6, 1.2]), LINE / 2 - x)) > 0.25:
        foot, blown = -0.12 - wide * random.uniform(0.9, 1.15), _OUT + random.uniform(-0.1, 0.15)
        coat = _WHITE if random.random() < 0.55 else CLOTH.shaded(random.uniform(0.5, 1.1))
        hem = [(x + 0.03, blown, foot), (x + wide - 0.03, blown, foot + 0.03)]
        model.face([*hem, (x + wide, _OUT, -0.12), (x, _OUT, -0.12)], coat)
        x += wide + 0.06
    return model


def sun_blind() -> Model:
    """Returns a blind one metre wide that is let down from the head of a window, in the paint."""
    model = Model()
    model.face(
        [(-0.5, 0.65, -0.75), (0.5, 0.65, -0.75), (0.5, 0.12, 0.04), (-0.5, 0.12, 0.04)], CLOTH
    )
    model.sheet((-0.5, 0.5), 0.65, (-0.9, -0.75), CLOTH.shaded(0.8))
    for x in (-0.5, 0.5):
        model.face([(x, 0, -0.95), (x, 0.65, -0.76), (x, 0, -0.92)], STEEL)
    return model
