"""The modules of boats that are out of the water. They point towards +X, and stand on z = 0."""

import numpy as np

from ...model.tiles import Surface
from ..modules.modelling import STEEL, Coat, Model
from ..props import boats
from ..props.boats import Boat

_ANTIFOULING = Coat(Surface.TRIM, (0.12, 0.03, 0.025))
_BAULK = Coat(Surface.TRIM, (0.08, 0.06, 0.04))
_WHITE, _DARK = (
    Coat(Surface.JOINERY, (0.66, 0.66, 0.63)),
    Coat(Surface.JOINERY, (0.02, 0.025, 0.05)),
)
# In metres: half the length and half the beam, the height of the waterline, and that of the mast.
_MEASURES = {
    Boat.YACHT: (4.8, 1.55, 1.8, 12.5),
    Boat.BLUE_YACHT: (4.8, 1.55, 1.8, 12.5),
    Boat.LAUNCH: (3.9, 1.4, 0.95, 0.0),
    Boat.ROWING_BOAT: (2.2, 0.75, 0.6, 0.0),
    Boat.SMACK: (5.5, 1.75, 1.2, 10.0),
}


def cradled(kind: int) -> Model:
    """Returns a boat of the library with its keel on baulks of timber, held upright by props."""
    model, (long, wide, lift, _) = Model(), _MEASURES[Boat(kind)]
    for part in boats.models()[Boat(kind)]:
        corners = np.split(part.corners * (1, -1, 1) + (0, 0, lift), np.cumsum(part.sizes)[:-1])
        tints = np.broadcast_to(part.attributes["cb_tint"], (len(corners), 3))
        for face, surface, (r, g, b) in zip(corners, part.surface, tints.tolist(), strict=True):
            model.face(face.tolist(), Coat(Surface(surface), (r, g, b)))
    keel = [
        (-0.3 * long, 0.2),
        (0.15 * long, 0.2),
        (0.3 * long, lift - 0.1),
        (-0.35 * long, lift - 0.1),
    ]
    model.plate(keel, (-0.1, 0.1), _ANTIFOULING)
    model.face([(x, -0.1, z) for x, z in reversed(keel)], _ANTIFOULING)
    for x in (-0.45 * long, 0.25 * long):
        model.box((x - 0.12, x + 0.12), (-wide, wide), (-0.4, 0.22), _BAULK, "bottom")
        for side in (-wide, wide):
            model.tube([(x, 0.95 * side, 0.2), (x, 0.6 * side, lift)], 0.06, STEEL)
    return model


def hull(kind: int) -> Model:
    """Returns the same boat as it is seen from afar."""
    model, (long, wide, lift, mast) = Model(), _MEASURES[Boat(kind)]
    plan = [(-1, 0.7), (0, 1), (0.6, 0.65), (1, 0), (0.6, -0.65), (0, -1), (-1, -0.7)]
    keel, waterline, deck = (
        [(x * long * along, out * wide * across, z) for x, out in plan]
        for along, across, z in ((0.3, 0.1, 0), (0.85, 0.8, lift), (1, 1, lift + 0.65 * wide))
    )
    model.skin([keel, waterline], _ANTIFOULING)
    model.skin([waterline, deck], _WHITE if kind in (Boat.YACHT, Boat.LAUNCH) else _DARK)
    model.face(deck, _BAULK if kind in (Boat.SMACK, Boat.ROWING_BOAT) else _WHITE.shaded(0.7))
    if kind not in (Boat.SMACK, Boat.ROWING_BOAT):
        model.box((-1.5, 1.7), (-0.85, 0.85), (lift + 0.8, lift + 1.6), _WHITE, "bottom")
    if mast:
        model.tube([(0.9, 0, lift), (0.9, 0, lift + mast)], 0.09, STEEL, 3)
    return model
