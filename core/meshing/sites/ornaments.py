"""The modules that adorn monuments: statues, pinnacles, parapets, finials and clocks."""

import math

from ...model.tiles import Surface
from ..modules.modelling import IRON, TRIM, Coat, Model, Point

_GOLD = Coat(Surface.JOINERY, (0.6, 0.38, 0.08))
_DIAL = Coat(Surface.TRIM, (0.72, 0.7, 0.62))
# The half widths and heights of a robed figure that is one unit tall.
_ROBE = ((0.15, 0), (0.125, 0.2), (0.125, 0.48), (0.1, 0.6), (0.135, 0.78), (0.11, 0.825))
_HEAD = ((0.036, 0.85), (0.056, 0.9), (0.062, 0.95), (0.04, 0.99), (0, 1))


def figure(model: Model, foot: Point, height: float, coat: Coat) -> None:
    """Adds a robed figure that stands on a point, with one arm across its breast."""

    def placed(x: float, out: float, z: float) -> Point:
        sway = 0.018 * math.sin(6 * z)
        return foot[0] + (x + sway) * height, foot[1] + out * height, foot[2] + z * height

    def ring(half: float, z: float) -> list[Point]:
        radii = [half * (0.8 if n % 2 and z < 0.55 else 1) for n in range(12)]
        turns = [(radius, n * math.pi / 6) for n, radius in enumerate(radii)]
        flat = 0.72 if z < 0.84 else 1.1
        return [placed(r * math.cos(turn), -flat * r * math.sin(turn), z) for r, turn in turns]

    model.skin((ring(half, z) for half, z in (*_ROBE, *_HEAD)), coat)
    for arm in (
        ((-0.11, 0, 0.8), (-0.16, 0.02, 0.63), (-0.02, 0.11, 0.68)),
        ((0.11, 0, 0.8), (0.165, 0, 0.63), (0.15, 0.07, 0.47)),
    ):
        radii = [0.04 * height, 0.04 * height, 0.022 * height]
        model.tube([placed(*joint) for joint in arm], radii, coat, 5)


def statue(bronze: int) -> Model:
    """Returns a figure with a staff, one unit tall, in stone or in weathered bronze."""
    model, coat = Model(), Coat(Surface.JOINERY, (0.04, 0.085, 0.065)) if bronze else TRIM
    figure(model, (0, 0, 0), 1, coat)
    model.tube([(0.17, 0.09, 0), (0.16, 0.07, 1.1)], 0.01, coat)
    return model


def distant_statue(bronze: int) -> Model:
    """Returns a figure as a tapering post."""
    model, coat = Model(), Coat(Surface.JOINERY, (0.04, 0.085, 0.065)) if bronze else TRIM
    model.lathe((0, 0), [(0.15, 0), (0.14, 0.8), (0, 1)], coat, 4)
    return model


def pinnacle() -> Model:
    """Returns a gabled shaft under a crocketed point, one unit wide and five tall."""
    model = Model()
    shaft = [(0.62, 0), (0.62, 1.5), (0.78, 1.6), (0.78, 1.72), (0.52, 1.8)]
    finial = [(0.07, 4.5), (0.26, 4.65), (0.07, 4.8), (0, 5)]
    model.lathe((0, 0), [*shaft, *finial], TRIM, 4)
    for x, out in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        model.lathe((0.42 * x, 0.42 * out), [(0.14, 1.7), (0, 2.4)], TRIM, 4)
        for z in (2.6, 3.2, 3.8):
            reach = 0.06 + 0.12 * (4.6 - z)
            crocket = [(0, z - 0.14), (0.12, z), (0, z + 0.1)]
            model.lathe((x * reach, out * reach), crocket, TRIM, 3)
    return model


def distant_pinnacle() -> Model:
    """Returns a pinnacle as a plain point."""
    model = Model()
    model.lathe((0, 0), [(0.8, 0), (0, 5)], TRIM, 4)
    return model


def gablet() -> Model:
    """Returns a crocketed gable for an arch one unit wide, with its origin at the arch's crown."""
    model = Model()
    rake = [(-0.72, -0.6), (-0.64, -0.6), (0, 0.6), (0.64, -0.6), (0.72, -0.6), (0, 0.78)]
    model.plate(rake, (0, 0.14), TRIM)
    for n in range(-4, 5):
        z = 0.78 - 0.288 * abs(n)
        model.lathe((0.155 * n, 0.08), [(0.02, z - 0.06), (0.07, z + 0.08), (0, z + 0.17)], TRIM, 4)
    return model


def urn() -> Model:
    """Returns an urn on a pedestal, one unit wide and three tall."""
    model = Model()
    model.lathe((0, 0), [(0.65, 0), (0.65, 0.9), (0.78, 1), (0, 1.1)], TRIM, 4)
    bowl = [(0.3, 1), (0.12, 1.3), (0.45, 1.7), (0.48, 2.1), (0.2, 2.35), (0.25, 2.5), (0, 3)]
    model.lathe((0, 0), bowl, TRIM)
    return model


def balustrade() -> Model:
    """Returns a length of pierced parapet, one unit long and high, that stands on its origin."""
    model = Model()
    for z in ((0, 0.14), (0.84, 1.0)):
        model.box((-0.5, 0.5), (-0.11, 0.11), z, TRIM, "left right")
    for x in (-1 / 3, 0, 1 / 3):
        model.lathe((x, 0), [(0.06, 0.14), (0.105, 0.34), (0.05, 0.62), (0.09, 0.84)], TRIM, 6)
    return model


def corbel() -> Model:
    """Returns a stepped block that reaches one unit out, and one down from its origin."""
    model = Model()
    profile = [(0, -1), (0.35, -0.85), (0.4, -0.5), (1, -0.35), (1, 0), (0, 0)]
    model.moulding((-0.3, 0.3), profile, TRIM)
    return model


def bracket_set() -> Model:
    """Returns the stacked arms that carry a temple's eaves, a unit out and down from its origin."""
    model, tips = Model(), Coat(Surface.TRIM, (0.6, 0.55, 0.42))
    for n in range(3):
        z, reach = n / 3 - 1, (n + 1) / 3
        model.box((-0.09, 0.09), (0, reach), (z, z + 0.22), TRIM)
        model.sheet((-0.07, 0.07), reach + 0.01, (z + 0.02, z + 0.2), tips)
        half = 0.25 + 0.14 * n
        model.box((-half, half), (reach - 0.3, reach - 0.12), (z + 0.14, z + 0.32), TRIM, "")
    return model


def finial(cross: int) -> Model:
    """Returns a gilded ball under a cross or a weather vane, one unit tall."""
    model = Model()
    ball = [(0.02, 0.1), (0.08, 0.16), (0.08, 0.22), (0.018, 0.28)]
    model.lathe((0, 0), [(0.03, -0.3), *ball, (0.018, 1), (0, 1)], _GOLD, 6)
    if cross:
        model.box((-0.22, 0.22), (-0.012, 0.012), (0.7, 0.74), _GOLD, "")
    else:
        model.box((-0.2, 0.34), (-0.006, 0.006), (0.72, 0.745), _GOLD, "")
        model.box((0.1, 0.34), (-0.005, 0.005), (0.745, 0.88), _GOLD, "")
    return model


def _disc(model: Model, radius: float, out: float, coat: Coat) -> list[Point]:
    turns = [n * math.pi / 10 for n in range(20)]
    rim: list[Point] = [(radius * math.cos(turn), out, radius * math.sin(turn)) for turn in turns]
    model.face(rim, coat)
    return rim


def _stroke(model: Model, hour: float, reach: tuple[float, float], half: float, out: float) -> None:
    way = complex(math.sin(hour * math.pi / 6), math.cos(hour * math.pi / 6))
    corners = (reach[0], -half), (reach[1], -half), (reach[1], half), (reach[0], half)
    points = [way * complex(*corner) for corner in corners]
    model.face([(at.real, out, at.imag) for at in points], IRON)


def distant_clock() -> Model:
    """Returns a dial with its hands, one unit across, with its origin at its middle."""
    model = Model()
    _disc(model, 0.5, 0.04, IRON)
    _disc(model, 0.45, 0.05, _DIAL)
    _stroke(model, 10.15, (-0.06, 0.25), 0.022, 0.065)
    _stroke(model, 1.8, (-0.09, 0.38), 0.015, 0.075)
    return model


def clock() -> Model:
    """Returns a dial with its hands and its hours, in a moulded ring."""
    model = distant_clock()
    turns = [n * math.pi / 10 for n in range(20)]
    for profile, coat in (
        (((0.6, 0), (0.6, 0.07), (0.54, 0.1), (0.51, 0.05)), TRIM),
        (((0.51, 0.05), (0.495, 0.07), (0.48, 0.04)), _GOLD),
        (((0.285, 0.054), (0.275, 0.054)), IRON),
    ):
        rings = ([(r * math.cos(t), out, r * math.sin(t)) for t in turns] for r, out in profile)
        model.skin(rings, coat)
    for hour in range(12):
        _stroke(model, hour, (0.31, 0.42), 0.012 if hour % 3 else 0.024, 0.055)
    return model


def flagstaff() -> Model:
    """Returns a staff that leans three metres out."""
    model = Model()
    model.tube([(0, 0, 0), (0, 2.2, 2.2)], 0.03, _DIAL)
    return model
