"""The modules along the edges of pitched roofs. Each is one metre long, and is stretched to fit."""

from ...model.tiles import Surface
from .modelling import PAINT, PLASTER, Coat, Model

RIDGE_RUN = 2.4  # m; the length to which a run of ridge tiles is stretched
LEAD = Coat(Surface.JOINERY, (0.1, 0.103, 0.108))
CLAY = Coat(Surface.TRIM, shares=(0, 0, 1))  # in the colour of the roof

_MORTAR = Coat(Surface.TRIM, (0.15, 0.14, 0.12), (0, 0, 0.35))
_COPING = Coat(Surface.TRIM, (0.11, 0.105, 0.095), (0.35, 0, 0))
_WEATHERED_CLAY = Coat(Surface.TRIM, (0.035, 0.033, 0.026), (0, 0, 0.4))
# The shade, the overhang and the lift in m of each run of a verge's tiles, which are laid by hand.
_VERGE_RUNS = ((1.0, 0.44, 0.05), (0.65, 0.38, 0.0), (1.15, 0.46, 0.04), (0.8, 0.4, 0.08))
_HALF_ROUND = ((1, -0.6), (0.85, 0.25), (0.4, 0.8), (-0.4, 0.8), (-0.85, 0.25), (-1, -0.6))


def ridge(covering: int) -> Model:
    """Returns a run of ridge tiles for a roof of some Surface, or a roll for a metal roof."""
    model = Model()
    if covering == Surface.METAL_ROOF:
        model.moulding(
            (0, 1), [(0.07 * out, 0.08 * z) for out, z in _HALF_ROUND], PAINT.shaded(1.15)
        )
        return model
    wide, high = (0.15, 0.14) if covering == Surface.TILES else (0.13, 0.06)
    for n, shade in enumerate((1.0, 0.8, 1.15, 0.92, 1.08, 0.75)):
        ends = [(n / 6 + 0.006, 0.9), ((n + 1) / 6, 1.08)]
        rings = [
            [(x, wide * out * size, high * z * size) for out, z in _HALF_ROUND] for x, size in ends
        ]
        model.skin(rings[::-1], CLAY.shaded(shade), closed=False)
    bed = [(0.85 * wide * out, 0.85 * high * z - 0.2 * (z < 0)) for out, z in _HALF_ROUND]
    model.moulding((0, 1), bed, _MORTAR)
    return model


def gutter() -> Model:
    """Returns a half-round gutter, which hangs in front of the edge of the eaves."""
    model = Model()
    outside = [(0.005, -0.04), (0.02, -0.11), (0.07, -0.135), (0.12, -0.11), (0.14, -0.03)]
    model.moulding((0, 1), [*outside, (0.12, -0.03)], PAINT)
    model.box((0, 1), (0.01, 0.12), (-0.08, -0.075), PAINT.shaded(0.4), "bottom")
    return model


def verge() -> Model:
    """Returns a bargeboard in the wall's colour, under a strip in the roof's."""
    model = Model()
    model.box((0, 1.004), (-0.075, 0.075), (-0.25, 0.02), PLASTER, "")
    model.box((0, 1.004), (-0.03, 0.03), (0.02, 0.04), CLAY.shaded(0.85), "")
    return model


def verge_tiles() -> Model:
    """Returns a row of tiles that overhangs a gable on either side."""
    model = Model()
    for n, (shade, reach, lift) in enumerate(_VERGE_RUNS):
        run = (n / len(_VERGE_RUNS), (n + 1.016) / len(_VERGE_RUNS))
        coat = _WEATHERED_CLAY.shaded(shade)
        model.box(run, (-reach, reach), (lift - 0.07, lift + 0.05), coat, "left right bottom")
    return model


def upstand() -> Model:
    """Returns the part of a party wall that is above the roof, as it is seen from afar."""
    model = Model()
    model.box((0, 1), (-0.5, 0.5), (0, 1), PLASTER, "bottom left right")
    return model


def party_wall() -> Model:
    """Returns the part of a party wall that is above the roof, with its coping and flashing."""
    model = Model()
    model.box((0, 1), (-0.5, 0.5), (-0.3, 0.85), PLASTER, "bottom top")
    model.box((0, 1), (-0.53, 0.53), (0, 0.38), LEAD, "bottom left right")
    for n, shade in enumerate((1.0, 0.85, 1.1, 0.9, 1.05, 0.8, 1.0, 0.92)):
        model.box((n / 8, (n + 0.98) / 8), (-0.64, 0.64), (0.85, 1.05), _COPING.shaded(shade), "")
    return model


def flashing() -> Model:
    """Returns the lead round the foot of a chimney, whose plan is a unit square on the slope."""
    model = Model()
    model.box((-0.5, 0.5), (-0.5, 0.5), (-0.05, 0.09), LEAD, "bottom")
    model.box((-0.62, 0.55), (-0.68, 0.68), (-0.05, 0.02), LEAD, "bottom")
    return model
