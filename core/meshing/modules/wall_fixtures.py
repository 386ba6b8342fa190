"""The modules of the small things that a street's walls gather over the years."""

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from . import printed
from .modelling import CLOTH, IRON, PAINT, STEEL, Coat, Model

CABLE = 3.0  # m long
SPAN = 14.0  # m across a street, before a span is stretched to fit
_TORN_OFF = 0.1  # the share of pennants that are gone
_PENNANTS = ((0.4, 0.04, 0.035), (0.55, 0.54, 0.5), (0.04, 0.09, 0.28), (0.5, 0.36, 0.05))
_PLASTIC, _SHEATH = Coat(Surface.SHOP_PAINT, (0.3, 0.29, 0.255)), Coat(Surface.TRIM, (0.025,) * 3)
_WHITE, _ENAMEL = Coat(Surface.TRIM, (0.6, 0.6, 0.57)), Coat(Surface.JOINERY, (0.015, 0.04, 0.16))


def cable(variety: int) -> Model:
    """Returns cables that sag between their clips, along +X. Some have a box and a branch."""
    model, random = Model(), np.random.default_rng(variety)
    along = np.linspace(0, 1, 13)
    for n, radius in enumerate((0.012, 0.007)):
        z = -0.03 * n - random.uniform(0.02, 0.08) * np.abs(np.sin(along * np.pi * (2 - n)))
        model.tube(np.column_stack([CABLE * along, 0.06 + 0 * z, z]).tolist(), radius, _SHEATH, 3)
    if variety == 0:
        model.box((-0.07, 0.07), (0, 0.1), (-0.2, 0.02), _PLASTIC.shaded(0.5))
        loop = [(0, 0.05, -0.2), (0.06, 0.06, -0.38), (0.2, 0.06, -0.33), (0.3, 0.06, -0.04)]
        model.tube(loop, 0.008, _SHEATH, 3)
    return model


def _hung(share: Array, sag: float) -> Array:
    """Returns the points at shares of the way along a span that sags by so many metres."""
    return np.column_stack([SPAN * share, 0 * share, -4 * sag * share * (1 - share)])


def span(variety: int) -> Model:
    """Returns one, two or three cables that cross a street along +X, each slacker than the last."""
    model = Model()
    for radius, sag in ((0.013, 0.25), (0.008, 0.6), (0.007, 0.42))[: 1 + variety]:
        model.tube(_hung(np.linspace(0, 1, 13), sag).tolist(), radius, _SHEATH, 3)
    return model


def bunting(variety: int) -> Model:
    """Returns a string of pennants in two to four colours, which crosses a street along +X."""
    model, random, line = (
        Model(),
        np.random.default_rng(variety),
        _hung(np.linspace(0, 1, 65), 0.45),
    )
    model.tube(line[::4].tolist(), 0.006, _SHEATH, 3)
    for n, (left, right) in enumerate(line[2:-1].reshape(-1, 2, 3)):
        if random.random() < _TORN_OFF:
            continue
        swing = random.normal(0.35, 0.6)  # radians by which the wind lifts it
        hang = 0.27 * np.array([random.normal(0.1, 0.3), np.sin(swing), -np.cos(swing)])
        tip = (left + right) / 2 + hang
        cloth = Coat(Surface.TRIM, _PENNANTS[n % (2 + variety)]).shaded(random.uniform(0.6, 1))
        model.face([left.tolist(), right.tolist(), tip.tolist()], cloth)
    return model


def meter_box() -> Model:
    """Returns a gas meter's box with its pipes, over an origin on the ground."""
    model = Model()
    model.box((-0.2, 0.2), (0, 0.12), (0.55, 1.1), _PLASTIC)
    model.box((-0.17, 0.17), (0.12, 0.135), (0.58, 1.07), _PLASTIC.shaded(0.85))
    model.sheet((-0.05, 0.05), 0.138, (0.9, 0.98), Coat(Surface.TRIM, (0.5, 0.36, 0.03)))
    model.tube([(-0.1, 0.05, -0.2), (-0.1, 0.05, 0.55)], 0.022, _SHEATH)
    model.tube(
        [(0.12, 0.03, 1.1), (0.12, 0.03, 2.5), (0.12, -0.02, 2.55)], 0.013, STEEL.shaded(0.5)
    )
    return model


def vent() -> Model:
    """Returns a louvred grille, around its origin."""
    model = Model()
    model.box((-0.16, 0.16), (0, 0.02), (-0.13, 0.13), _SHEATH)
    for z in np.arange(-0.12, 0.1, 0.06).tolist():
        model.moulding(
            (-0.16, 0.16), [(0.02, z), (0.05, z), (0.02, z + 0.04)], _PLASTIC.shaded(0.6)
        )
    return model


def alarm() -> Model:
    """Returns the box of a burglar alarm, in the paint, around its origin."""
    model = Model()
    outline = [(-0.08, -0.15), (0.08, -0.15), (0.13, 0), (0.11, 0.14), (-0.11, 0.14), (-0.13, 0)]
    model.plate(outline, (0, 0.1), PAINT)
    model.sheet((-0.07, 0.07), 0.103, (-0.02, 0.05), _ENAMEL)
    return model


def notice(variety: int) -> Model:
    """Returns an enamel plate with two lines of words, around its origin."""
    model, random = Model(), np.random.default_rng(variety)
    ground, ink = ((_ENAMEL, _WHITE), (_WHITE, _SHEATH))[variety % 2]
    model.box((-0.24, 0.24), (0, 0.015), (-0.15, 0.15), ink)
    model.sheet((-0.225, 0.225), 0.017, (-0.135, 0.135), ground)
    printed.words(model, random, (-0.12, 0.14), 0.019, (0.03, 0.09), ink=ink)
    printed.words(model, random, (-0.19, 0.2), 0.019, (-0.09, -0.01), ink=ink)
    return model


def dish() -> Model:
    """Returns a satellite dish on an arm, which looks up and along the wall."""
    model, turns = Model(), np.arange(14)[:, None] * np.pi / 7
    middle, axis = np.array((0, 0.36, 0.2)), np.array((0.6, 0.7, 0.39))
    level = np.array((0.76, -0.65, 0))
    circle = np.cos(turns) * level + np.sin(turns) * np.cross(level, axis)
    rings = (middle + r * circle + 0.7 * r * r * axis for r in (0.0, 0.16, 0.3))
    model.skin((ring.tolist() for ring in rings), _PLASTIC)
    model.tube([(0, 0, -0.1), (0, 0.28, -0.08), (0, 0.33, 0.2)], 0.018, STEEL)
    model.tube([(middle - (0, 0, 0.25)).tolist(), (middle + 0.4 * axis).tolist()], 0.014, _SHEATH)
    return model


def lantern() -> Model:
    """Returns an unlit lantern that hangs from a bracket, whose root is the origin."""
    model = Model()
    model.tube([(0, 0, -0.3), (0, 0.12, -0.08), (0, 0.3, 0.04), (0, 0.42, 0)], 0.012, IRON)
    model.lathe((0, 0.42), [(0.19, -0.17), (0.05, -0.06), (0, 0)], IRON, 4)
    model.lathe((0, 0.42), [(0.09, -0.44), (0.15, -0.17)], Coat(Surface.GLASS, (0.2, 0.2, 0.17)), 4)
    model.lathe((0, 0.42), [(0, -0.52), (0.1, -0.46), (0.1, -0.43)], IRON, 4)
    return model


def agents_board(variety: int) -> Model:
    """Returns an estate agent's two boards, which stand out from a wall as a wedge."""
    model, random, face = Model(), np.random.default_rng(variety), Model()
    face.sheet((-0.33, 0.33), 0, (0, 0.75), _WHITE)
    face.sheet((-0.33, 0.33), 0.002, (0.36, 0.75), CLOTH)
    house = [(-0.1, 0.43), (0.1, 0.43), (0.1, 0.55), (0.16, 0.55), (0, 0.69), (-0.16, 0.55)]
    face.face([(x, 0.004, z) for x, z in (*house, (-0.1, 0.55))], _WHITE)
    printed.headline(
        face, ("IMMO", "CASA")[variety], (-0.26, 0.26), 0.004, (0.2, 0.31), ink=_SHEATH
    )
    for z in ((0.13, 0.16), (0.06, 0.09)):
        printed.words(face, random, (-0.26, 0.28), 0.004, z, ink=_SHEATH)
    for side in (-1, 1):
        model.include(face, (side * 0.115, 0.31, 0), turn=side * 1.22)
    return model


def bills(variety: int) -> Model:
    """Returns posters and tags on a metre of wall, over an origin on the ground."""
    model, random = Model(), np.random.default_rng(variety)
    for n in range(2 * (variety % 2)):
        x, z = 0.44 * n - 0.43, random.uniform(1.15, 1.35)
        printed.poster(model, random, (x, x + 0.42), 0.014, (z, z + 0.6))
    for n in range(2 - variety % 2):
        x, z = random.uniform(-0.5, -0.2), random.uniform(0.55, 0.75) + 0.6 * n
        printed.tag(model, random, (x, x + 0.7), 0.005, (z, z + random.uniform(0.4, 0.7)))
    return model


def wheeled_bins(variety: int) -> Model:
    """Returns a wheeled bin with a lid in the paint, and some sacks, against a wall."""
    model, random = Model(), np.random.default_rng(variety)
    body = Coat(Surface.SHOP_PAINT, ((0.03, 0.033, 0.035), (0.02, 0.055, 0.03))[variety % 2])
    outline = np.array([(-1, 1), (1, 1), (1.15, 0.8), (1.15, -1), (-1.15, -1), (-1.15, 0.8)])
    for coat, rings in (
        (body, ((0.18, -0.05), (0.23, 0.88), (0.255, 0.89), (0.255, 0.95))),
        (PAINT, ((0.265, 0.955), (0.265, 0.985), (0.2, 1.03), (0, 1.04))),
    ):
        model.skin(([(r * a, 0.35 + r * b, z) for a, b in outline] for r, z in rings), coat)
    for side in (-1, 1):
        wheel = [(side * x, 0.17, 0.09) for x in (0.21, 0.27, 0.275)]
        model.tube(wheel, (0.11, 0.11, 0), _SHEATH, 10)
    sack = ((0.16, -0.03), (0.24, 0.12), (0.22, 0.3), (0.12, 0.44), (0.03, 0.5), (0.07, 0.58))
    turns = -np.arange(9) * 2 * np.pi / 9
    for x in (0.55, -0.56)[: variety % 3]:
        lumps = (
            np.column_stack([x + r * np.cos(turns), 0.28 + r * np.sin(turns), z + 0 * turns])
            + random.normal(0, 0.1 * r, (9, 3))
            for r, z in sack
        )
        model.skin((ring.tolist() for ring in lumps), IRON)
    return model
