"""The modules of chimneys, aerials and dishes."""

from typing import Any

import numpy as np

from ...model.tiles import Surface
from .modelling import IRON, PLASTER, STEEL, Coat, Model, walling

WIDTH = 0.56  # m across a chimney

_FLUE = 0.38  # m from one flue to the next
DEPTH = 4.6  # m of masonry, most of which is under the roof
_POTS = ((0.3, 0.12, 0.065), (0.21, 0.09, 0.055), (0.34, 0.24, 0.14), (0.25, 0.11, 0.065))
_MORTAR = (0.04, 0.037, 0.032)  # what the joints add to the colour of masonry, from afar
_SOOT = Coat(Surface.TRIM, (0.012, 0.011, 0.01))
_CEMENT = Coat(Surface.TRIM, (0.12, 0.11, 0.095))
_DISH = Coat(Surface.JOINERY, (0.11, 0.115, 0.125))


def length_of(flues: Any) -> Any:
    """Returns the length in metres of a chimney with some number of flues."""
    return 0.26 + _FLUE * flues


def _on_its_foot(hanging: Model) -> Model:
    """Returns a chimney raised by its depth, since a wall's shader takes z = 0 for the ground."""
    model = Model()
    model.include(hanging, (0, 0, DEPTH))
    return model


def chimney(surface: int, flues: int, top: int) -> Model:
    """Returns a chimney of some Surface, whose masonry is `DEPTH` high.

    A `top` of 0 or 1 is a row of pots, 2 is a slab on piers, and 3 is an open mouth.
    """
    model, x, y, wall = Model(), length_of(flues) / 2, WIDTH / 2, walling(surface)

    def course(grown: float, z: tuple[float, float], coat: Coat) -> None:
        model.box((-x - grown, x + grown), (-y - grown, y + grown), z, coat, "")

    course(0, (-DEPTH, -0.34), wall)
    course(0.035, (-0.34, -0.26), wall.shaded(0.85))
    course(0.07 * (top != 2), (-0.26, -0.13), wall.shaded(0.75))
    course(0.01, (-0.13, -0.04), wall.shaded(0.55))
    course(0.045, (-0.04, 0.02), _CEMENT)
    if top >= 2:
        model.box((-x + 0.12, x - 0.12), (-y + 0.12, y - 0.12), (0, 0.03), _SOOT, "bottom")
        if top == 2:
            for a in (-x, x - 0.11):
                for b in (-y, y - 0.11):
                    model.box((a, a + 0.11), (b, b + 0.11), (0, 0.22), PLASTER.shaded(0.55), "top")
            model.moulding(
                (-x - 0.07, x + 0.07),
                [(y + 0.09, 0.2), (y + 0.09, 0.24), (0, 0.4), (-y - 0.09, 0.24), (-y - 0.09, 0.2)],
                _CEMENT.shaded(0.7),
            )
        return _on_its_foot(model)
    course(-0.07, (0, 0.07), _CEMENT.shaded(0.7))
    for n in range(flues):
        at, pick = ((n - (flues - 1) / 2) * _FLUE, 0), (n * 5 + top * 3 + flues) % 7
        clay, high = (
            Coat(Surface.TRIM, _POTS[pick % 4]),
            (0.42, 0.42, 0.62, 0.34, 0.42, 0.5, 0.42)[pick],
        )
        model.lathe(at, [(0.125, 0.05), (0.095, high - 0.09)], clay)
        model.lathe(
            at,
            [(0.095, high - 0.09), (0.12, high - 0.07), (0.115, high), (0.085, high)],
            clay.shaded(0.6),
        )
        model.lathe(at, [(0.085, high), (0.0, high - 0.1)], _SOOT)
        if pick == 3:
            model.lathe(
                at,
                [(0.06, high - 0.1), (0.06, high + 0.3), (0.15, high + 0.3), (0, high + 0.4)],
                STEEL,
            )
    return _on_its_foot(model)


def far_chimney(surface: int, flues: int, top: int) -> Model:
    """Returns a chimney as it is seen from afar."""
    model, x, y = Model(), length_of(flues) / 2, WIDTH / 2
    model.box(
        (-x, x),
        (-y, y),
        (-DEPTH, 0),
        walling(surface).shaded(0.85)._replace(tint=_MORTAR),
        "bottom top",
    )
    model.box((-x, x), (-y, y), (-1, 0), _CEMENT.shaded(0.5), "bottom front back left right")
    for n in range(flues * (top < 2)):
        middle = (n - (flues - 1) / 2) * _FLUE
        corners = ((-0.09, 0.09, 0), (0.09, -0.09, 0), (0.09, -0.09, 0.42), (-0.09, 0.09, 0.42))
        turned = -1 if n % 2 else 1
        model.face(
            [(middle + a, b * turned, z) for a, b, z in corners], Coat(Surface.TRIM, _POTS[1])
        )
    return _on_its_foot(model)


def aerial(kind: int = 1) -> Model:
    """Returns a television aerial on a pole, with one boom or, if `kind` is not 0, two."""
    model, high = Model(), 1.9 + 0.5 * kind
    model.tube([(0, 0, -0.3), (0, 0, high)], 0.018, STEEL.shaded(0.6))
    model.tube([(-0.4, 0, high - 0.1), (0.9, 0, high - 0.1)], 0.011, STEEL)
    for x in np.linspace(-0.25, 0.88, 8).tolist():
        model.tube(
            [(x, -0.2 + 0.06 * x, high - 0.1), (x, 0.2 - 0.06 * x, high - 0.1)], 0.007, STEEL, 3
        )
    for z in (-0.28, -0.18, -0.02, 0.08):
        model.tube([(-0.4, -0.25, high + z), (-0.4, 0.25, high + z)], 0.007, STEEL, 3)
    model.tube([(-0.4, 0, high - 0.28), (-0.4, 0, high + 0.08)], 0.008, STEEL, 3)
    if kind:
        model.tube([(-0.3, -0.5, high - 0.8), (0.3, 0.5, high - 0.8)], 0.011, STEEL)
        for s in (-1.0, -0.3, 0.4, 1.0):
            x, out = 0.3 * s, 0.5 * s
            model.tube(
                [(x - 0.5, out + 0.3, high - 0.8), (x + 0.5, out - 0.3, high - 0.8)],
                0.008,
                STEEL,
                3,
            )
    return model


def dish() -> Model:
    """Returns a satellite dish on a short pole."""
    model, turns = Model(), np.arange(12) * np.pi / 6
    model.tube([(0, 0, -0.2), (0, 0, 0.8)], 0.022, STEEL.shaded(0.6))
    rings = [
        [
            (r * c, 0.04 + 0.6 * r * r - 0.4 * r * s, 0.85 + r * s)
            for c, s in zip(np.cos(turns), np.sin(turns), strict=True)
        ]
        for r in (0.28, 0.17, 0.001)
    ]
    model.skin(rings, _DISH)
    model.tube([(0, 0.2, 0.57), (0, 0.6, 0.74)], 0.012, STEEL)
    model.box((-0.03, 0.03), (0.54, 0.65), (0.73, 0.8), IRON, "")
    return model
