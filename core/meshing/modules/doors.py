"""The modules of doors, steps and porches. Their origin is the middle of the threshold."""

import numpy as np

from ...model.looks.facade_rules import Door, Head, Porch
from ...model.tiles import Surface
from .modelling import DARK_GLASS, IRON, PAINT, STEEL, TRIM, Coat, Model, size, walling
from .windows import dress, frame, reveal

RISER, TREAD = 0.17, 0.29  # m
# How far each kind of porch stands out, in metres.
PORCH_DEPTHS = np.array([0.0, 0.55, 1.2, 2.0, 1.5])
_RECESS = 0.26  # m
_LEAF = 2.08  # m high
_BRASS = Coat(Surface.JOINERY, (0.45, 0.3, 0.08))
_STONE = Coat(Surface.TRIM, (0.27, 0.26, 0.24))
_ROOFING = Coat(Surface.SLATE, shares=(0, 0, 1))  # a porch's paint is the colour of the main roof


def _leaf(model: Model, kind: Door, x: tuple[float, float], height: float) -> None:
    """Adds one leaf of a door, with its handle on the right."""
    (left, right), back = x, -_RECESS
    if kind == Door.GLAZED:
        model.sheet(x, back, (0, height), DARK_GLASS)
        frame(model, x, (back, back + 0.05), (0, height), 0.07)
        model.tube([(right - 0.12, back + 0.1, z) for z in (0.8, 1.4)], 0.018, STEEL)
        return
    model.sheet(x, back, (0, height), PAINT.shaded(0.4 if kind == Door.PLANK else 0.85))
    if kind == Door.PLANK:
        edges = np.linspace(left, right, 7).tolist()
        for n, (one, other) in enumerate(zip(edges, edges[1:], strict=False)):
            plank = PAINT.shaded(0.8 + 0.17 * (n * 5 % 3))
            model.box(
                (one + 0.006, other - 0.006),
                (back, back + 0.02),
                (0, height),
                plank,
                "back top bottom",
            )
        for z in (0.35, height - 0.45):
            model.box((left, right - 0.2), (back, back + 0.03), (z, z + 0.06), IRON)
    else:
        middle = (left + right) / 2
        for across in ((left + 0.1, middle - 0.04), (middle + 0.04, right - 0.1)):
            for low, high in ((0.2, 0.82), (1.0, height - 0.14)):
                frame(model, across, (back, back + 0.022), (low, high), 0.035)
    model.box((right - 0.09, right - 0.05), (back, back + 0.07), (0.98, 1.06), _BRASS)


def door(kind: int, head: int, surface: int, width: int, height: int) -> Model:
    """Returns a front door in its recess, under a fanlight if there is room, in a standard size."""
    model, half, tall, wall = Model(), size(width) / 2, size(height), walling(surface)
    reveal(model, half, tall, _RECESS, wall)
    frame(model, (-half, half), (-_RECESS, 0.08 - _RECESS), (-0.05, tall), 0.07)
    top = _LEAF if tall > _LEAF + 0.25 and kind != Door.PLANK else tall
    for x in (
        [(-half + 0.07, half - 0.07)]
        if half < 0.7
        else [(-half + 0.07, -0.004), (0.004, half - 0.07)]
    ):
        _leaf(model, Door(kind), x, top)
    if top < tall:
        model.sheet((-half, half), -_RECESS, (top, tall), DARK_GLASS)
        model.box((-half, half), (-_RECESS, 0.1 - _RECESS), (top, top + 0.08), PAINT)
        for bar in (-half / 3, half / 3) * (kind != Door.GLAZED):
            model.box((bar - 0.012, bar + 0.012), (-_RECESS, 0.03 - _RECESS), (top, tall), PAINT)
    dress(model, Head(head), half, tall, _RECESS, wall=wall)
    return model


def roller_door(surface: int, width: int, height: int) -> Model:
    """Returns the ribbed door of a garage or a loading bay, in a standard size."""
    model, half, tall = Model(), size(width) / 2, size(height)
    reveal(model, half, tall, 0.16, walling(surface))
    edges = np.linspace(0, tall, round(tall / 0.5) + 1).tolist()
    for low, high in zip(edges, edges[1:], strict=False):
        ribs = [(-0.16, low), (-0.135, low + 0.02), (-0.135, high - 0.02), (-0.16, high)]
        model.skin(([(-half, out, z), (half, out, z)] for out, z in ribs), PAINT, closed=False)
    frame(model, (-half - 0.09, half + 0.09), (0, 0.02), (-0.6, tall + 0.09), 0.09, coat=TRIM)
    model.box((-half, half), (-0.16, 0.3), (-0.8, 0.004), _STONE)
    return model


def steps(count: int) -> Model:
    """Returns steps down from a threshold, one metre wide, with handrails if they are many."""
    model = Model()
    for n in range(count):
        reach = (0.12 if count == 1 else 0.45) + n * TREAD
        model.box(
            (-0.5, 0.5),
            (-0.02, reach),
            (-(n + 1) * RISER - 0.9 * (n == count - 1), -n * RISER),
            _STONE,
            "back bottom",
        )
    end, drop = 0.35 + (count - 1) * TREAD, (count - 1) * RISER
    for x in (-0.47, 0.47) * (count > 2):
        model.tube(
            [(x, 0, 0.9), (x, 0.4, 0.9), (x, end, 0.9 - drop), (x, end + 0.01, -drop)], 0.016, IRON
        )
    return model


def distant_steps(count: int) -> Model:
    """Returns the same steps as one ramp, or as a single face for one step."""
    model, end, low = Model(), 0.2 + (count - 1) * TREAD, -count * RISER - 0.4
    if count == 1:
        model.sheet((-0.5, 0.5), 0.1, (low, 0), _STONE)
    else:
        model.moulding((-0.5, 0.5), [(0, low), (end + 0.6, low), (0, 0.1)], _STONE)
    return model


def _gabled_roof(model: Model, half: float, depth: float, z: float) -> None:
    """Adds a small roof whose gable faces the street, with its eaves at the height `z`."""
    peak = z + 0.45 * half
    model.face([(-half, depth - 0.06, z), (half, depth - 0.06, z), (0, depth - 0.06, peak)], TRIM)
    for edge, ridge in (
        ((-half - 0.1, z - 0.02), (0.0, peak + 0.03)),
        ((0.0, peak + 0.03), (half + 0.1, z - 0.02)),
    ):
        model.face(
            [
                (edge[0], 0, edge[1]),
                (edge[0], depth + 0.06, edge[1]),
                (ridge[0], depth + 0.06, ridge[1]),
                (ridge[0], 0, ridge[1]),
            ],
            _ROOFING,
        )


def _veranda(model: Model, half: float, z: float, *, simple: bool) -> None:
    """Adds a porch with a deck, posts, a balustrade and a lean-to roof."""
    depth = float(PORCH_DEPTHS[Porch.PORCH])
    model.box((-half, half), (0, depth), (-1.6, -0.01), TRIM.shaded(0.5), "back bottom")
    over = half + 0.2
    model.face(
        [
            (-over, depth + 0.25, z + 0.12),
            (over, depth + 0.25, z + 0.12),
            (over, 0, z + 0.7),
            (-over, 0, z + 0.7),
        ],
        _ROOFING,
    )
    for x in (-half + 0.08, half - 0.08, *((-0.75, 0.75) * (not simple))):
        model.box(
            (x - 0.07, x + 0.07),
            (depth - 0.16, depth - 0.02),
            (0, z),
            TRIM,
            "top bottom" + " back left" * simple,
        )
    if simple:
        return
    model.moulding(
        (-half, half), [(0, z - 0.1), (depth, z - 0.1), (depth, z + 0.14), (0, z + 0.66)], TRIM
    )
    for left, right in ((-half, -0.75), (0.75, half)):
        for rail in (0.1, 0.82):
            model.box(
                (left, right), (depth - 0.13, depth - 0.05), (rail, rail + 0.06), TRIM, "left right"
            )
        for x in np.arange(left + 0.15, right - 0.05, 0.13).tolist():
            model.tube([(x, depth - 0.09, 0.1), (x, depth - 0.09, 0.85)], 0.022, TRIM)


def _porch(kind: int, width: int, *, simple: bool) -> Model:
    model, half, depth, z = Model(), size(width) / 2, float(PORCH_DEPTHS[kind]), 2.55
    if kind == Porch.CANOPY:
        model.box((-half, half), (0, depth), (z, z + 0.14), TRIM, "back" + " left right" * simple)
    elif kind == Porch.PORCH:
        _veranda(model, half, z - 0.1, simple=simple)
    else:
        _gabled_roof(model, half, depth, z + 0.1)
    if kind in (Porch.HOOD, Porch.PORTICO) and not simple:
        model.box((-half, half), (0, depth - 0.04), (z - 0.05, z + 0.1), TRIM, "back top")
    for x in (-half + 0.16, half - 0.16):
        if kind == Porch.HOOD and not simple:
            model.moulding(
                (x - 0.05, x + 0.05),
                [(0, z - 0.55), (0.1, z - 0.3), (0.42, z - 0.05), (0, z - 0.05)],
                TRIM,
            )
        elif kind == Porch.PORTICO:
            column = [
                (0.19, -1.4),
                (0.19, 0.1),
                (0.135, 0.16),
                (0.11, z - 0.22),
                (0.17, z - 0.14),
                (0.17, z),
            ]
            model.lathe(
                (x, depth - 0.22), column[::5] if simple else column, TRIM, 3 if simple else 10
            )
    return model


def porch(kind: int, width: int) -> Model:
    """Returns a hood, a canopy, a porch or a portico of a standard width."""
    return _porch(kind, width, simple=False)


def distant_porch(kind: int, width: int) -> Model:
    """Returns the roof and the posts of a porch, in few faces."""
    return _porch(kind, width, simple=True)
