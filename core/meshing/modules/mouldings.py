"""The modules that give a wall its relief. Those without a size are one metre, and are scaled."""

from ...model import facade_measures as measures
from ...model.tiles import Surface
from .modelling import PAINT, PLASTER, TRIM, Coat, Model

_TIMBER = Coat(Surface.TRIM, shares=(0, 0, 1))


def string_course() -> Model:
    """Returns a moulded band, with its origin at the middle of its top."""
    model, low = Model(), -measures.COURSE
    profile = [(0, low), (0.03, low), (0.04, -0.09), (0.085, -0.055), (0.085, -0.015), (0, 0.005)]
    model.moulding((-0.5, 0.5), profile, TRIM)
    return model


def quoins(pairs: int, right: int) -> Model:
    """Returns pairs of long and short corner stones, for the left or the right end of a wall."""
    model, side = Model(), 1 - 2 * right
    for n in range(2 * pairs):
        low, long = n * measures.QUOIN, measures.CORNER * (0.6 if n % 2 else 1)
        stone = TRIM.shaded(0.92 + 0.05 * (n * 7 % 4))
        model.box(
            (-0.03 * side, long * side),
            (0, 0.032),
            (low + 0.01, low + measures.QUOIN - 0.01),
            stone,
        )
    return model


def pier(coat: int) -> Model:
    """Returns an upright strip, a cube of one metre, in the colour of the trim, wall or paint."""
    model = Model()
    model.box((-0.5, 0.5), (0, 1), (0, 1), (TRIM, PLASTER, PAINT)[coat])
    return model


def distant_pier(coat: int) -> Model:
    """Returns an upright strip without its ends."""
    model = Model()
    model.box((-0.5, 0.5), (0, 1), (0, 1), (TRIM, PLASTER, PAINT)[coat], "back top bottom")
    return model


def distant_beam(coat: int) -> Model:
    """Returns a level strip without its ends."""
    model = Model()
    model.box((-0.5, 0.5), (0, 1), (0, 1), (TRIM, PLASTER, PAINT)[coat], "back left right")
    return model


def capital() -> Model:
    """Returns the top of a pilaster that is one metre wide, with its origin at its own top."""
    model = Model()
    profile = [
        (0.1, -0.34),
        (0.13, -0.32),
        (0.1, -0.28),
        (0.11, -0.14),
        (0.19, -0.07),
        (0.19, 0),
        (0, 0),
    ]
    model.skin(
        (
            [(-0.4 - y, 0, z), (-0.4 - y, y, z), (0.4 + y, y, z), (0.4 + y, 0, z)]
            for y, z in profile
        ),
        TRIM,
        closed=False,
    )
    return model


def dentils() -> Model:
    """Returns a metre of small blocks for the underside of a cornice, which is at its origin."""
    model = Model()
    for n in range(5):
        x = 0.2 * n - 0.4
        model.box((x - 0.055, x + 0.055), (0, 0.5), (-0.55, 0), TRIM, "back top")
    return model


def bracket() -> Model:
    """Returns a scrolled bracket that reaches a metre out, and a metre down from its origin."""
    model = Model()
    profile = [
        (0, -1.0),
        (0.22, -0.95),
        (0.3, -0.55),
        (0.55, -0.38),
        (0.82, -0.32),
        (0.86, 0),
        (0, 0),
    ]
    model.moulding((-0.08, 0.08), profile, TRIM)
    return model


def downpipe(floors: int) -> Model:
    """Returns a rainwater pipe with its hopper and clips, which hangs 3 m for each floor."""
    model, low = Model(), -3.0 * floors
    model.tube([(0, 0.09, low), (0, 0.09, -0.4)], 0.05, PAINT, 6)
    model.lathe((0, 0.11), [(0.05, -0.42), (0.12, -0.24), (0.12, -0.1)], PAINT, 4)
    for floor in range(floors):
        z = low + 3 * floor + 1.4
        model.box((-0.065, 0.065), (0, 0.15), (z, z + 0.05), PAINT)
    return model


def beam() -> Model:
    """Returns a timber, a cube of one metre, with its origin on the wall at its middle."""
    model = Model()
    model.box((-0.5, 0.5), (0, 1), (-0.5, 0.5), _TIMBER)
    return model


def joists() -> Model:
    """Returns the ends of the joists under a metre of jetty, which is at its origin."""
    model = Model()
    for x in (-0.25, 0.25):
        model.box((x - 0.07, x + 0.07), (-0.3, 0.03), (-0.15, 0), _TIMBER, "back top")
    return model
