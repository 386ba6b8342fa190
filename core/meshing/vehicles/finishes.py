"""What the parts of vehicles are made of. Colours are linear."""

from ...model.tiles import Surface
from .patches import Finish


def livery(red: float, green: float, blue: float) -> Finish:
    """Returns a glossy paint whose colour is the same on every copy of a vehicle."""
    return Finish(Surface.LIVERY, (red, green, blue))


def dull(red: float, green: float, blue: float) -> Finish:
    """Returns a finish with little gloss, such as plastic, cloth or bare wood."""
    return Finish(Surface.RUBBER, (red, green, blue))


PAINT = Finish(Surface.CAR_PAINT, (0.5, 0.5, 0.5))  # each copy has a colour of its own
WHITE, CREAM = livery(0.72, 0.72, 0.7), livery(0.68, 0.6, 0.42)
YELLOW, RED = livery(0.68, 0.33, 0.002), livery(0.25, 0.02, 0.016)
GREEN, MAROON = livery(0.012, 0.075, 0.035), livery(0.1, 0.01, 0.012)
BLUE, BLACK = livery(0.012, 0.08, 0.27), livery(0.006, 0.006, 0.007)
GREY = livery(0.2, 0.21, 0.22)
PLASTIC, TYRE = dull(0.014, 0.014, 0.015), dull(0.014, 0.0135, 0.013)
CLOTH, IRON = dull(0.045, 0.045, 0.048), dull(0.03, 0.028, 0.026)
WOOD, CANVAS = dull(0.1, 0.066, 0.04), dull(0.27, 0.24, 0.175)
SKIN, HAIR = dull(0.5, 0.29, 0.2), dull(0.035, 0.022, 0.014)
SHADOW = Finish(Surface.TRIM, (0.004, 0.004, 0.004))  # gaps, and the underside
CHROME = Finish(Surface.CHROME, (0.75, 0.75, 0.76))
ALLOY = Finish(Surface.CHROME, (0.5, 0.51, 0.53))
STEEL = Finish(Surface.CHROME, (0.13, 0.13, 0.14))
BRASS = Finish(Surface.CHROME, (0.7, 0.48, 0.16))
GLASS = Finish(Surface.CAR_GLASS, (0.022, 0.027, 0.026))
TINTED_GLASS = Finish(Surface.CAR_GLASS, (0.011, 0.013, 0.013))
OPAQUE_GLASS = Finish(Surface.GLASS, (0.012, 0.016, 0.018))
HEADLAMP = Finish(Surface.LENS, (0.85, 0.82, 0.72))
TAIL_LAMP = Finish(Surface.LENS, (0.3, 0.004, 0.003))
TAIL_LENS = Finish(Surface.LENS, (0.13, 0.001, 0.002))  # the dimmer part of a cluster
TAXI_SIGN = Finish(Surface.LIGHT, (0.6, 0.5, 0.25))
DISPLAY = Finish(Surface.LIGHT, (0.5, 0.2, 0.01))  # the letters of a destination
RED_LENS, AMBER_LENS = livery(0.11, 0.002, 0.003), livery(0.7, 0.2, 0.01)
PLATE, PLATE_BAND = dull(0.62, 0.62, 0.6), dull(0.01, 0.05, 0.3)
