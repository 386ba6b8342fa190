"""The modules that crowd the shallow roofs of southern towns. Each has few enough faces for afar.

Their origin is on the slope, which rises behind them, and their paint is the colour of the roof.
"""

from ...model.tiles import Surface
from .modelling import DARK_GLASS, PLASTER, Coat, Model
from .roof_trim import CLAY

DEPTH = 2.8  # m up the slope, in plan

_TILES = Coat(Surface.TILES, shares=(0, 0, 1))
_PAVING = Coat(Surface.TRIM, (0.2, 0.12, 0.08))


def hut() -> Model:
    """Returns a small room with one window, under a tiled roof that falls to the front."""
    model = Model()
    model.moulding((-1.2, 1.2), [(0, -0.3), (0, 1.75), (-DEPTH, 2.35), (-DEPTH, -0.3)], PLASTER)
    model.moulding((-1.5, 1.5), [(0.4, 1.6), (0.4, 1.74), (-DEPTH - 0.2, 2.48)], _TILES)
    model.sheet((-0.7, 0.05), 0.02, (0.55, 1.45), DARK_GLASS)
    return model


def terrace() -> Model:
    """Returns a paved terrace within a parapet, with the head of its stairs in one corner."""
    model = Model()
    model.box((-1.5, 1.5), (-DEPTH, 0), (-0.3, 1.9), PLASTER, "top bottom")
    model.box(
        (-1.3, 1.3), (0.2 - DEPTH, -0.2), (1.1, 1.15), _PAVING, "front back left right bottom"
    )
    rings = (
        [(-x, -y, z), (x, -y, z), (x, y - DEPTH, z), (-x, y - DEPTH, z)]
        for x, y, z in ((1.5, 0, 1.9), (1.3, 0.2, 1.9), (1.3, 0.2, 1.1))
    )
    model.skin(rings, PLASTER)
    model.box((0.3, 1.45), (0.05 - DEPTH, 1.3 - DEPTH), (1.1, 3.0), PLASTER.shaded(0.8), "bottom")
    model.sheet((0.55, 1.2), 1.32 - DEPTH, (1.15, 2.8), DARK_GLASS)
    return model


def flue() -> Model:
    """Returns a slim plastered chimney under a cap of tiles."""
    model = Model()
    model.box((-0.28, 0.28), (-0.5, 0), (-0.2, 1.3), PLASTER, "top bottom")
    model.box((-0.22, 0.22), (-0.44, -0.06), (1.3, 1.52), PLASTER.shaded(0.06), "top bottom")
    model.moulding((-0.38, 0.38), [(0.12, 1.5), (-0.25, 1.75), (-0.62, 1.5)], CLAY)
    return model
