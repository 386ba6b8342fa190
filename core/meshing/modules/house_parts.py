"""The modules on the backs and sides of houses. Their origin is on the wall."""

import numpy as np

from ...model.tiles import Surface
from .modelling import CLOTH, DARK_GLASS, IRON, PLASTER, STEEL, TRIM, Coat, Model, size, walling

DECK = (4.8, 2.6)  # m along the wall and out from it
SUN_ROOM = 3.6  # m along the wall

_SKIRT = 1.6  # m from a deck down into the ground
_SUNNY_GLASS = Coat(Surface.GLASS, (0.045, 0.048, 0.045))
_SHINGLES = Coat(Surface.SLATE, shares=(0, 0, 1))
_MORTAR = Coat(Surface.TRIM, (0.25, 0.24, 0.22))
_CASING = Coat(Surface.JOINERY, (0.33, 0.33, 0.3))


def far_deck(pergola: int) -> Model:
    """Returns a deck as it is seen from afar, with the rafters of any pergola."""
    model, half = Model(), DECK[0] / 2
    model.box((-half, half), (0, DECK[1]), (-_SKIRT, -0.03), CLOTH.shaded(0.7), "back bottom")
    for x in np.linspace(0.1 - half, half - 0.1, 8 * pergola).tolist():
        model.box((x - 0.05, x + 0.05), (0, DECK[1] + 0.2), (2.3, 2.44), CLOTH, "back front bottom")
    return model


def deck(pergola: int) -> Model:
    """Returns a timber deck with a railing, and perhaps a pergola. The timber takes the paint."""
    model, half, deep = far_deck(pergola), DECK[0] / 2, DECK[1]
    for n, out in enumerate(np.arange(0, deep - 0.1, 0.2).tolist()):
        board = CLOTH.shaded(0.85 + 0.07 * (n * 3 % 5))
        model.box((-half - 0.03, half + 0.03), (out, out + 0.19), (-0.03, 0), board, "back bottom")
    left, right, front = 0.06 - half, half - 0.06, deep - 0.08
    for x in (left, right):
        model.tube([(x, front, 0), (x, front, 2.3 if pergola else 1.05)], 0.075, CLOTH)
    if pergola:
        model.box((-half, half), (front - 0.04, front + 0.04), (2.14, 2.3), CLOTH, "")
    for start, end in np.array(
        [[(left, 0), (left, front)], [(left, front), (0.9, front)], [(right, 0), (right, front)]]
    ):
        model.tube([(*start, 0.95), (*end, 0.95)], 0.055, CLOTH)
        for x, out in np.linspace(start, end, 16).tolist():
            model.tube([(x, out, 0), (x, out, 0.95)], 0.025, CLOTH)
    return model


def awning() -> Model:
    """Returns a striped awning, one metre wide, which hangs from its origin."""
    model = Model()
    for n in range(7):
        x, cloth = (n / 7 - 0.5, (n + 1) / 7 - 0.5), TRIM if n % 2 else CLOTH
        profile = ((1.7, -0.55), (1.7, -0.4), (0.0, 0.0))
        model.skin(([(x[0], out, z), (x[1], out, z)] for out, z in profile), cloth, closed=False)
    return model


def lobby() -> Model:
    """Returns a glazed lean-to with a door. Its roof takes the paint."""
    model = Model()
    model.moulding((-1.5, 1.5), [(0, -_SKIRT), (1.2, -_SKIRT), (1.2, 2.1), (0, 2.5)], PLASTER)
    model.moulding((-1.7, 1.7), [(0, 2.42), (1.45, 1.96), (1.45, 2.1), (0, 2.56)], TRIM)
    slope = [(-1.62, 1.4, 2.13), (1.62, 1.4, 2.13), (1.62, 0, 2.58), (-1.62, 0, 2.58)]
    model.face(slope, _SHINGLES)
    for x, low in (((-1.2, -0.35), 0.1), ((0.05, 1.2), 0.9)):
        model.sheet((x[0] - 0.12, x[1] + 0.12), 1.21, (low - 0.12, 2.0), TRIM)
        model.sheet(x, 1.22, (low, 1.88), DARK_GLASS)
    return model


def far_sun_room() -> Model:
    """Returns the walls and the hipped roof of a sun room. The roof takes the paint."""
    model, half, deep = Model(), SUN_ROOM / 2, DECK[1]
    model.box((-half, half), (0, deep), (-_SKIRT, 0.75), PLASTER.shaded(0.7), "back top bottom")
    model.box((-half, half), (0, deep), (0.75, 2.3), _SUNNY_GLASS, "back top bottom")
    x, out, top = half + 0.25, deep + 0.25, 3.25
    eaves = [(-x, 0, 2.3), (-x, out, 2.3), (x, out, 2.3), (x, 0, 2.3)]
    for corners in (
        [eaves[0], eaves[1], (-0.3, 0, top)],
        [eaves[1], eaves[2], (0.3, 0, top), (-0.3, 0, top)],
        [eaves[2], eaves[3], (0.3, 0, top)],
    ):
        model.face(corners, _SHINGLES)
    return model


def sun_room() -> Model:
    """Returns a glazed room that is built on to a house, with its posts, sills and gutter."""
    model, half, deep = far_sun_room(), SUN_ROOM / 2, DECK[1]
    posts = [(x, deep) for x in np.linspace(-half, half, 5).tolist()]
    posts += [(x, out) for x in (-half, half) for out in (0.06, deep / 3, 2 * deep / 3)]
    for x, out in posts:
        model.tube([(x, out, 0.75), (x, out, 2.2)], 0.085, TRIM)
    for proud, z in ((0.07, (0.7, 0.8)), (0.04, (1.95, 2.16)), (0.24, (2.16, 2.29))):
        model.box((-half - proud, half + proud), (0, deep + proud), z, TRIM)
    return model


def chimney_breast(height: int) -> Model:
    """Returns a brick chimney of a standard height, which narrows above its hearth."""
    model, top, brick = Model(), size(height), walling(Surface.BRICK)
    outline = [(0.72, -3.0), (0.72, 1.5), (0.42, 2.1), (0.42, top)]
    model.plate([*outline, *((-x, z) for x, z in reversed(outline))], (-0.02, 0.55), brick)
    model.face(
        [(0.42, -0.02, 2.1), (-0.42, -0.02, 2.1), (-0.42, -0.02, top), (0.42, -0.02, top)], brick
    )
    model.box((-0.48, 0.48), (-0.08, 0.61), (top, top + 0.08), _MORTAR, "bottom")
    model.box((-0.15, 0.15), (0.12, 0.42), (top + 0.08, top + 0.35), IRON, "bottom")
    return model


def meter() -> Model:
    """Returns an electricity meter with its conduit, whose origin is on the ground."""
    model = Model()
    model.box((-0.17, 0.17), (0, 0.14), (1.1, 1.65), STEEL.shaded(0.7))
    model.box((-0.08, 0.08), (0.14, 0.22), (1.38, 1.54), _CASING)
    model.tube([(0, 0.05, -0.3), (0, 0.05, 2.6)], 0.03, STEEL.shaded(0.6))
    return model


def condenser() -> Model:
    """Returns the outdoor unit of an air conditioner on its pad, whose origin is on the ground."""
    model = Model()
    model.box((-0.5, 0.5), (0.1, 1.05), (-0.4, 0.08), Coat(Surface.TRIM, (0.3, 0.29, 0.27)))
    model.box((-0.37, 0.37), (0.22, 0.96), (0.08, 0.76), _CASING.shaded(0.45), "top bottom")
    model.box((-0.39, 0.39), (0.2, 0.98), (0.76, 0.86), _CASING, "bottom")
    model.lathe((0, 0.59), [(0.3, 0.86), (0.0, 0.89)], IRON, 10)
    model.tube([(0.2, 0.25, 0.3), (0.2, 0.04, 0.35), (0.22, 0.03, 1.2)], 0.03, IRON)
    return model


def gable_vent() -> Model:
    """Returns a louvred vent, which hangs under the peak of a gable at its origin."""
    model = Model()
    model.box((-0.27, 0.27), (0, 0.04), (-1.0, -0.45), TRIM)
    for z in (-0.93, -0.81, -0.69, -0.57):
        model.sheet((-0.19, 0.19), 0.044, (z, z + 0.07), TRIM.shaded(0.12))
    return model


def band() -> Model:
    """Returns one metre of the board that parts a gable from the wall under it."""
    model = Model()
    model.box((-0.5, 0.5), (0, 0.035), (-0.1, 0.1), TRIM)
    return model


def ridge_cap() -> Model:
    """Returns one metre of a plain ridge in the colour of the roof, which is the paint."""
    model = Model()
    model.moulding((0, 1), [(0.2, -0.05), (0, 0.09), (-0.2, -0.05)], CLOTH.shaded(1.35))
    return model


def vent_pipe() -> Model:
    """Returns a soil pipe that stands on a roof, in few faces."""
    model = Model()
    model.lathe((0, 0), [(0.22, -0.15), (0.06, 0.1), (0.06, 0.6)], STEEL, 4)
    return model
