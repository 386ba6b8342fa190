"""The modules of the plant on flat roofs. Each fits a square of 3 m about its origin.

A `kind` from 0 to 2 picks one of three arrangements, and the paint is the colour of the casing.
"""

import numpy as np

from ...model.tiles import Surface
from .modelling import CLOTH, IRON, PAINT, STEEL, Coat, Model, Span
from .roof_trim import LEAD
from .roof_windows import CELLS

RAILING_RUN = 1.8  # m between the posts of a guard rail

_DARK = Coat(Surface.TRIM, (0.015, 0.016, 0.017))
_GALVANISED = Coat(Surface.JOINERY, (0.27, 0.285, 0.295))
_RUSTY = Coat(Surface.TRIM, (0.06, 0.038, 0.028))
_KERB = Coat(Surface.TRIM, (0.09, 0.088, 0.085))
_GLAZING = Coat(Surface.GLASS, (0.1, 0.14, 0.15))
_DECKING = Coat(Surface.TRIM, (0.2, 0.135, 0.085))
_LEAVES = Coat(Surface.TRIM, (0.04, 0.075, 0.025))
_FIBREGLASS = Coat(Surface.JOINERY, (0.56, 0.52, 0.4))
_HANDLERS = (
    (1.2, 0.75, 1.35),
    (0.95, 0.8, 1.1),
    (1.45, 0.6, 1.6),
)  # half length, half width, height
_UNITS = (((-0.55, 0.3), (0.55, 0.3)), ((-1, 0), (0, 0), (1, 0)), ((0.2, -0.4),))


def _block(x: Span, out: Span, z: Span, coat: Coat) -> Model:
    model = Model()
    model.box(x, out, z, coat, "bottom")
    return model


def _fan(model: Model, at: Span, radius: float, z: float) -> None:
    """Adds a fan that faces up, in a cowl and under a guard."""
    top = z + 0.3 * radius
    model.lathe(at, [(radius, z), (radius, top), (0.9 * radius, top)], PAINT.shaded(0.8), 12)
    model.lathe(at, [(0.9 * radius, top), (0.88 * radius, z + 0.01), (0, z + 0.01)], _DARK, 12)
    model.lathe(at, [(0.22 * radius, z), (0.22 * radius, top + 0.02), (0, top + 0.02)], STEEL, 6)
    for turn in np.arange(4) * np.pi / 4:
        x, out = radius * np.cos(turn), radius * np.sin(turn)
        model.tube([(at[0] - x, at[1] - out, top), (at[0] + x, at[1] + out, top)], 0.009, STEEL, 3)


def _louvres(model: Model, x: Span, out: float, z: Span) -> None:
    """Adds a dark opening with slats, in a side that is `out` from the middle either way."""
    model.box(x, (out, out * 1.01), z, _DARK, "")
    for level in np.arange(z[0] + 0.03, z[1] - 0.03, 0.11).tolist():
        model.box(
            x,
            (out, out + 0.03 * np.sign(out)),
            (level, level + 0.035),
            PAINT.shaded(0.8),
            "left right",
        )


def air_handler(kind: int) -> Model:
    """Returns a packaged air handler on rails, with fans, louvres, panels and a hood."""
    x, y, high = _HANDLERS[kind]
    model = _block((-x, x), (-y, y), (0.25, high), PAINT)
    model.box(
        (-x - 0.02, x + 0.02),
        (-y - 0.02, y + 0.02),
        (high - 0.05, high + 0.01),
        PAINT.shaded(0.9),
        "",
    )
    for side in (-1, 1):
        model.box(
            (-x - 0.1, x + 0.1), (side * (y - 0.2), side * (y - 0.05)), (0, 0.25), _KERB, "bottom"
        )
        _louvres(model, (0.05, x - 0.1), side * y, (0.4, high - 0.15))
        for n in (0, 1):
            left = -x + 0.06 + n * x / 2
            model.box(
                (left, left + x / 2 - 0.08),
                (side * y, side * (y + 0.015)),
                (0.33, high - 0.12),
                PAINT.shaded(0.85 + 0.25 * n),
                "",
            )
    for place in (0.5,) if kind == 1 else (0.66, 0.08):
        _fan(model, (place * x, 0), 0.32, high)
    hood = [(-x, high - 0.15), (-x - 0.35, high - 0.55), (-x, high - 0.55)]
    model.plate(hood, (-0.7 * y, 0.7 * y), _GALVANISED)
    model.tube(
        [(x, 0.2, 0.5), (x + 0.15, 0.2, 0.5), (x + 0.15, 0.2, 0.08), (x + 0.15, 1.4, 0.08)],
        0.025,
        IRON,
    )
    return model


def far_air_handler(kind: int) -> Model:
    """Returns an air handler as it is seen from afar."""
    x, y, high = _HANDLERS[kind]
    model = _block((-x, x), (-y, y), (0.1, high), PAINT.shaded(0.85))
    model.box((0, 0.85 * x), (-0.28, 0.28), (0, high + 0.03), _DARK, "bottom front back left right")
    return model


def cooling_tower(kind: int) -> Model:
    """Returns a cooling tower on legs, with one large fan and its pipes."""
    high = 2.1 + 0.3 * kind
    model = _block((-1.15, 1.15), (-1.15, 1.15), (0.5, high), PAINT)
    for side in (-1, 1):
        _louvres(model, (-1.05, 1.05), side * 1.15, (0.65, 1.45))
        for x in (-1.1, 1.0):
            model.box((x, x + 0.1), (side * 1.0, side * 1.1), (0, 0.5), _RUSTY, "top bottom")
        path = [
            (1.15, side * 0.4, high - 0.5),
            (1.36, side * 0.4, high - 0.52),
            (1.42, side * 0.4, high - 0.75),
            (1.42, side * 0.4, 0),
        ]
        model.tube(path, 0.09, _GALVANISED, 6)
    for x in np.linspace(-1.15, 1.11, 5).tolist():
        model.box((x, x + 0.04), (-1.18, 1.18), (0.5, high + 0.02), PAINT.shaded(0.75), "")
    _fan(model, (0, 0), 0.92, high + 0.02)
    return model


def far_cooling_tower(kind: int) -> Model:
    """Returns a cooling tower as it is seen from afar."""
    model = _block((-1.15, 1.15), (-1.15, 1.15), (0.3, 2.2 + 0.3 * kind), PAINT.shaded(0.8))
    model.box(
        (-0.7, 0.7), (-0.7, 0.7), (0, 2.25 + 0.3 * kind), _DARK, "bottom front back left right"
    )
    return model


def condensers(kind: int) -> Model:
    """Returns one to three small condensers on sleepers, with their pipes."""
    model = Model()
    for n, (x, out) in enumerate(_UNITS[kind]):
        model.box(
            (x - 0.38, x + 0.38),
            (out - 0.38, out + 0.38),
            (0.1, 0.85),
            PAINT.shaded(1 - 0.12 * n),
            "",
        )
        model.box((x - 0.45, x + 0.45), (out - 0.3, out + 0.3), (0, 0.1), _KERB, "bottom")
        for z in np.arange(0.2, 0.75, 0.09).tolist():
            model.box(
                (x - 0.385, x + 0.385), (out - 0.3, out + 0.3), (z, z + 0.045), _DARK, "top bottom"
            )
            model.box(
                (x - 0.3, x + 0.3), (out - 0.385, out + 0.385), (z, z + 0.045), _DARK, "top bottom"
            )
        _fan(model, (x, out), 0.3, 0.85)
        model.tube(
            [(x, out - 0.38, 0.3), (x, out - 0.55, 0.05), (x + 0.1, -1.4, 0.04)], 0.022, IRON
        )
    return model


def far_condensers(kind: int) -> Model:
    """Returns condensers as they are seen from afar."""
    (left, out), (right, _) = _UNITS[kind][0], _UNITS[kind][-1]
    return _block(
        (left - 0.38, right + 0.38), (out - 0.38, out + 0.38), (0, 0.85), PAINT.shaded(0.7)
    )


def duct(kind: int) -> Model:
    """Returns a flanged duct on feet, which comes out of the roof and ends in a fan or a bend."""
    model = _block((-1.4, 1.0), (-0.28, 0.28), (0.35, 0.8), _GALVANISED)
    model.box((-1.45, -0.95), (-0.3, 0.3), (0, 0.82), _GALVANISED.shaded(0.85), "bottom")
    model.box((-1.53, -0.87), (-0.38, 0.38), (0, 0.18), _KERB, "bottom")
    for x in (-0.5, 0.1, 0.7):
        model.box((x, x + 0.04), (-0.31, 0.31), (0.32, 0.83), _GALVANISED.shaded(0.6), "")
        model.box((x, x + 0.04), (-0.33, 0.33), (0, 0.33), _RUSTY, "top bottom front back")
    if kind:
        model.box((0.75, 1.5), (-0.42, 0.42), (0, 1.0), PAINT, "bottom")
        _fan(model, (1.12, 0), 0.3, 1.0)
    if kind != 1:
        model.box((0.2, 0.7), (0.28, 1.45), (0.37, 0.78), _GALVANISED.shaded(0.92), "")
        model.box((0.18, 0.72), (1.0, 1.47), (0, 0.8), _GALVANISED.shaded(0.8), "bottom")
    return model


def far_duct(kind: int) -> Model:
    """Returns a duct as it is seen from afar."""
    return _block((-1.45, 1.5 if kind else 1.0), (-0.3, 0.3), (0.2, 0.82), _GALVANISED)


def _lantern(kind: int) -> tuple[Model, list[tuple[float, float, float]], float]:
    """Returns a lantern's glass, the corners of its foot and the half length of its ridge."""
    model, x, y = Model(), 0.7 + 0.3 * kind, 0.65
    foot, ridge = [(-x, y, 0.35), (x, y, 0.35), (x, -y, 0.35), (-x, -y, 0.35)], x - y
    model.skin([foot, [(float(np.sign(a)) * ridge, 0, 0.8) for a, _, _ in foot]], _GLAZING)
    return model, foot, ridge


def lantern(kind: int) -> Model:
    """Returns a hipped glass lantern with glazing bars, on a kerb."""
    model, foot, ridge = _lantern(kind)
    x, y, _ = foot[1]
    model.box((-x - 0.05, x + 0.05), (-y - 0.05, y + 0.05), (0, 0.36), LEAD, "bottom")
    for a, b, z in foot:
        model.tube([(a, b, z), (float(np.sign(a)) * ridge, 0, 0.8)], 0.025, STEEL)
    for a in np.linspace(-ridge, ridge, 1 + 2 * kind).tolist():
        model.tube([(a, y, 0.35), (a, 0, 0.81), (a, -y, 0.35)], 0.018, STEEL)
    model.tube([(-ridge, 0, 0.8), (ridge, 0, 0.8)], 0.03, STEEL)
    return model


def far_lantern(kind: int) -> Model:
    """Returns a lantern as it is seen from afar."""
    return _lantern(kind)[0]


def ventilators(kind: int) -> Model:
    """Returns one or two ventilators: mushrooms, turbines or a capped flue."""
    model = Model()
    profile = (
        [(0.2, 0.2), (0.2, 0.45), (0.4, 0.45), (0.38, 0.62), (0.2, 0.74), (0, 0.76)],
        [(0.13, 0.2), (0.13, 0.6), (0.22, 0.68), (0.25, 0.8), (0.18, 0.94), (0, 0.98)],
        [(0.11, 0.2), (0.11, 1.5), (0.06, 1.5), (0.06, 1.6), (0.24, 1.6), (0, 1.78)],
    )[kind]
    for x, out in ((-0.6, 0.5), (0.7, 0.5))[: 1 + (kind < 2)]:
        model.box((x - 0.28, x + 0.28), (out - 0.28, out + 0.28), (0, 0.22), _KERB, "bottom")
        model.lathe((x, out), profile, (_GALVANISED, STEEL, _RUSTY)[kind], 10)
    return model


def pipes(kind: int) -> Model:
    """Returns a few vent pipes in patches of tar, and for some kinds a pipe on blocks."""
    model = Model()
    for x, out, high in ((-0.9, 0.6, 0.7), (0.5, -0.8, 1.1), (0.8, -0.6, 0.5))[: 1 + kind]:
        model.lathe((x, out), [(0.3, 0.01), (0.1, 0.04), (0.06, 0.18)], _KERB.shaded(0.5))
        model.lathe((x, out), [(0.05, 0.1), (0.05, high), (0, high - 0.05)], _RUSTY, 6)
    if kind != 1:
        model.tube(
            [
                (-1.5, 1, 0),
                (-1.48, 1, 0.2),
                (-1.3, 1, 0.22),
                (1.3, 1, 0.22),
                (1.48, 1, 0.2),
                (1.5, 1, 0),
            ],
            0.04,
            STEEL,
            6,
        )
        for x in (-0.8, 0.7):
            model.box((x, x + 0.12), (0.85, 1.15), (0, 0.18), _DECKING, "bottom")
    return model


def hatch(kind: int) -> Model:
    """Returns a hatch on a kerb."""
    x = 0.4 + 0.12 * kind
    model = _block((-x, x), (-0.4, 0.4), (0, 0.3), _KERB)
    model.box((-x - 0.05, x + 0.05), (-0.45, 0.45), (0.3, 0.38), LEAD.shaded(1 + 0.5 * kind), "")
    return model


def terrace(kind: int) -> Model:
    """Returns a patch of decking with shrubs in tubs, a table and benches."""
    model = Model()
    for n in range(14):
        model.box(
            (-1.5, 1.5),
            (-1.5 + 0.21 * n, -1.31 + 0.21 * n),
            (0, 0.08),
            _DECKING.shaded(0.8 + 0.1 * (n * 3 % 5)),
            "bottom",
        )
    for n in range(2 + kind):
        at, size = (-1.15 + 0.75 * n, -1.15), 0.8 + 0.2 * (n * 2 % 3)
        model.lathe(
            at, [(0.18, 0.08), (0.26, 0.5), (0, 0.48)], Coat(Surface.TRIM, (0.28, 0.12, 0.07))
        )
        for leaf in range(26):
            turn, high, reach = (
                2.4 * leaf,
                0.5 + 0.028 * leaf * size,
                0.38 * size * np.sin(0.5 + leaf / 11),
            )
            points = [
                (at[0] + r * np.cos(turn + t), at[1] + r * np.sin(turn + t), high + z)
                for r, t, z in ((0.03, 0, -0.1), (reach, -0.4, 0.1), (reach, 0.4, 0))
            ]
            model.face(points, _LEAVES.shaded(0.7 + 0.2 * (leaf % 5)))
    for out, high in (((0, 0.7), 0.78), ((-0.45, -0.15), 0.48), ((0.85, 1.15), 0.48)):
        model.box((-0.7, 0.7), out, (high - 0.04, high), CLOTH, "")
        for x in (-0.6, 0.55):
            model.box(
                (x, x + 0.05),
                (out[0] + 0.05, out[1] - 0.05),
                (0.08, high - 0.04),
                IRON,
                "top bottom",
            )
    return model


def _trestle(model: Model, half: float, high: float, coat: Coat) -> None:
    """Adds four braced legs and the joists that they carry."""
    corners = [(-half, half), (half, half), (half, -half), (-half, -half)]
    for one, other in zip(corners, corners[1:] + corners[:1], strict=True):
        model.tube([(*one, 0), (*one, high)], 0.07, coat)
        for low, top in ((0.2, high - 0.1), (high - 0.1, 0.2), (high - 0.1, high - 0.1)):
            model.tube([(*one, low), (*other, top)], 0.03, coat)
    for x in np.linspace(-half - 0.1, half, 6).tolist():
        model.box((x, x + 0.1), (-half - 0.3, half + 0.3), (high - 0.05, high + 0.12), coat, "")


def timber_tank() -> Model:
    """Returns a water tank of staves and hoops on steel legs, with a ladder."""
    model, turns = Model(), np.arange(29) * np.pi / 14
    _trestle(model, 1.1, 2.5, _RUSTY)
    for n, (a, b) in enumerate(zip(turns, turns[1:], strict=False)):
        for low, high, damp in (
            (2.6, 3.1 + 0.2 * (n * 3 % 4), 0.7),
            (3.1 + 0.2 * (n * 3 % 4), 5.8, 1),
        ):
            corners = ((a, low), (b, low), (b, high), (a, high))
            model.face(
                [(1.5 * np.cos(t), -1.5 * np.sin(t), z) for t, z in corners],
                CLOTH.shaded(damp * (0.75 + 0.09 * (n * 5 % 7))),
            )
    for z in (2.75, 3.0, 3.3, 3.7, 4.2, 4.8, 5.45):
        model.lathe((0, 0), [(1.5, z - 0.03), (1.54, z), (1.5, z + 0.03)], _RUSTY.shaded(0.6), 28)
    model.lathe((0, 0), [(0, 2.61), (1.5, 2.61)], _DARK, 14)
    model.lathe(
        (0, 0),
        [(1.4, 5.75), (1.64, 5.75), (0.08, 6.75), (0.08, 6.95), (0, 7.05)],
        CLOTH.shaded(0.8),
        14,
    )
    model.tube([(0, 0, 0), (0, 0, 2.6)], 0.13, IRON, 6)
    _rungs(model, 1.68, 6.0)
    return model


def far_timber_tank() -> Model:
    """Returns a timber tank as it is seen from afar."""
    model = Model()
    model.lathe((0, 0), [(1.5, 2.6), (1.5, 5.8), (0, 6.8)], CLOTH.shaded(0.85))
    for x in (-1.1, 1.1):
        for out in (-1.1, 1.1):
            model.face(
                [
                    (x - 0.08, out - 0.08 * x * out, 0),
                    (x + 0.08, out + 0.08 * x * out, 0),
                    (x + 0.08, out + 0.08 * x * out, 2.7),
                    (x - 0.08, out - 0.08 * x * out, 2.7),
                ],
                _RUSTY,
            )
    return model


def panelled_tank() -> Model:
    """Returns a water tank of bolted square panels, on a steel frame."""
    model = far_panelled_tank()
    _trestle(model, 1.0, 1.1, STEEL)
    rib = _FIBREGLASS.shaded(0.8)
    for at in (-1.2, -0.4, 0.4, 1.2):
        model.box((at - 0.025, at + 0.025), (-1.26, 1.26), (1.2, 3.05), rib, "")
        model.box((-1.26, 1.26), (at - 0.025, at + 0.025), (1.2, 3.04), rib, "")
    model.box((-1.25, 1.25), (-1.25, 1.25), (2.08, 2.13), rib, "")
    model.lathe((0, 0), [(0.3, 3.0), (0.3, 3.15), (0, 3.18)], rib)
    model.tube([(1.2, 0, 2.8), (1.4, 0, 2.78), (1.42, 0, 2.6), (1.42, 0, 0)], 0.05, STEEL, 6)
    _rungs(model, 1.36, 3.5)
    return model


def far_panelled_tank() -> Model:
    """Returns a panelled tank as it is seen from afar."""
    model = _block((-1.2, 1.2), (-1.2, 1.2), (1.2, 3.0), _FIBREGLASS)
    model.box((-0.3, 0.3), (-0.3, 0.3), (0, 1.2), _KERB, "top bottom")
    return model


def _rungs(model: Model, out: float, high: float) -> None:
    for x in (-0.22, 0.22):
        model.tube([(x, out, 0), (x, out, high)], 0.022, _RUSTY)
    for z in np.arange(0.3, high - 0.3, 0.3).tolist():
        model.tube([(-0.22, out, z), (0.22, out, z)], 0.014, _RUSTY, 3)


def ladder() -> Model:
    """Returns a ladder for a wall that is 3 m high."""
    model = Model()
    _rungs(model, 0.2, 3.7)
    return model


def solar_rack() -> Model:
    """Returns two rows of tilted solar panels on ballast."""
    model = Model()
    for front in (1.45, -0.2):
        for x in (-1.59, -0.53, 0.53):
            for gap, lift, coat in ((0.01, 0, STEEL), (0.035, 0.006, CELLS)):
                low, high = (
                    (front - gap, 0.2 + lift + 0.3 * gap),
                    (front - 1.2 + gap, 0.56 + lift - 0.3 * gap),
                )
                model.face(
                    [
                        (x + gap, *low),
                        (x + 1.06 - gap, *low),
                        (x + 1.06 - gap, *high),
                        (x + gap, *high),
                    ],
                    coat,
                )
            model.box(
                (x + 0.4, x + 0.65),
                (front - 1.15, front - 0.1),
                (0, 0.12),
                _KERB.shaded(2.5),
                "bottom",
            )
            model.tube([(x + 0.53, front - 1.1, 0.1), (x + 0.53, front - 1.1, 0.5)], 0.025, STEEL)
    return model


def far_solar_rack() -> Model:
    """Returns a rack of solar panels as it is seen from afar."""
    model = Model()
    for front in (1.45, -0.2):
        model.face(
            [
                (-1.59, front, 0.2),
                (1.59, front, 0.2),
                (1.59, front - 1.2, 0.56),
                (-1.59, front - 1.2, 0.56),
            ],
            CELLS,
        )
    return model


def stair_door() -> Model:
    """Returns the door of a stair head, with its frame, step and a louvre beside it."""
    model = _block((-0.45, 0.45), (0, 0.035), (0.15, 2.1), PAINT)
    model.box((-0.53, 0.53), (0, 0.02), (0.15, 2.18), LEAD)
    model.box((-0.65, 0.65), (0, 0.45), (0, 0.15), _KERB.shaded(2.5))
    model.box((-0.65, 0.65), (0, 0.3), (2.2, 2.25), LEAD)
    model.box((0.3, 0.38), (0, 0.09), (1.05, 1.1), STEEL)
    _louvres(model, (0.75, 1.2), 0.01, (1.5, 2.0))
    return model


def coping() -> Model:
    """Returns the slab that tops a stair head, whose plan is a unit square."""
    model = Model()
    model.box((-0.5, 0.5), (-0.5, 0.5), (-0.08, 0.06), LEAD.shaded(1.6), "")
    model.box(
        (-0.47, 0.47), (-0.46, 0.46), (0, 0.07), Coat(Surface.TRIM, (0.12, 0.118, 0.115)), "bottom"
    )
    return model


def railing() -> Model:
    """Returns one post of a guard rail and its two rails, which are one metre long."""
    model = Model()
    model.box((-0.012, 0.012), (-0.02, 0.02), (0, 1.35), _GALVANISED, "bottom")
    for z in (1.0, 1.35):
        model.tube([(0, 0, z), (1, 0, z)], 0.022, _GALVANISED)
    return model
