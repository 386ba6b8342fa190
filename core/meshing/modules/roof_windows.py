"""The modules that lie on the slopes of roofs: dormers, skylights, solar panels and vents.

Their paint is the colour of the roof, and a dormer's wall is the colour of its window frame.
"""

from ...model.looks.roof_rules import Dormer
from ...model.tiles import Surface
from .modelling import DARK_GLASS, IRON, PAINT, STEEL, TRIM, Coat, Model, Span
from .roof_trim import CLAY, LEAD

DORMER_HEIGHT = 1.9  # m from its foot to its ridge
PITCH_STEPS = 4  # a dormer is made for pitches that are multiples of one over this
PANEL = (1.7, 1.05)  # m up the slope and along it
CELLS = Coat(Surface.RUBBER, (0.016, 0.017, 0.022))  # their glass is etched, so as not to mirror

_FRAME = Coat(Surface.JOINERY, shares=(1, 0, 0))
_CURTAIN = Coat(Surface.GLASS, (0.2, 0.19, 0.17))
_SKY_GLASS = Coat(Surface.GLASS, (0.05, 0.07, 0.09))
_ARCH = ((1, 0), (0.72, 0.55), (0.38, 0.88), (0, 1), (-0.38, 0.88), (-0.72, 0.55), (-1, 0))


def _casement(model: Model, half: float, z: Span, face: Coat) -> None:
    """Adds the front of a dormer, with a window of two leaves that is set back in it."""
    x, low, high = half - 0.13, z[0] + 0.16, z[1] - 0.1
    for side in (-1, 1):
        model.box((side * x, side * half), (-0.1, 0), z, face)
        model.box((side * (x - 0.06), side * x), (-0.1, -0.04), (low, high), _FRAME)
        model.sheet(
            (min(side * x, side * x * 0.62), max(side * x, side * x * 0.62)),
            -0.085,
            (low, high),
            _CURTAIN,
        )
    model.box((-x, x), (-0.1, 0), (high, z[1]), face)
    model.box((-x, x), (-0.1, 0), (z[0] - 0.3, low), face)
    model.box((-half - 0.03, half + 0.03), (-0.05, 0.07), (low - 0.06, low + 0.005), LEAD)
    model.sheet((-x, x), -0.09, (low, high), DARK_GLASS)
    model.box((-0.035, 0.035), (-0.1, -0.035), (low, high), _FRAME)
    for share, thick in ((0.02, 0.04), (0.35, 0.013), (0.67, 0.013), (0.98, 0.035)):
        middle = low + (high - low) * share
        model.box((-x, x), (-0.1, -0.045), (middle - thick, middle + thick), _FRAME)


def _housing(
    model: Model,
    form: int,
    size: tuple[float, float, float],
    pitch: float,
    covering: Coat,
    *,
    near: bool,
) -> None:
    """Adds a dormer's cheeks and roof. `size` is its half width, wall height and roof's rise."""
    half, high, rise = size
    shed, over = form == Dormer.SHED, 0.13
    deep = (high + rise) / pitch + 0.15
    meets = (deep, high + rise) if shed else (high / pitch + 0.1, high)
    for side in (-1, 1):
        cheek = [
            (side * half, 0, -0.15),
            (side * half, -meets[0], meets[1]),
            (side * half, 0, high),
        ]
        model.face(
            cheek[::side], CLAY.shaded(0.7) if covering.surface == Surface.TILES else covering
        )
    wide = half + over
    if shed:
        low, top = (0.2, high - 0.2 * rise / deep + 0.03), (-deep, high + rise + 0.03)
        model.face([(-wide, *low), (wide, *low), (wide, *top), (-wide, *top)], covering)
        if near:
            edge = [(-wide, *top), (-wide, *low), (wide, *low), (wide, *top)]
            model.skin(
                [[(x, out, z - 0.09) for x, out, z in edge], edge], _FRAME.shaded(0.7), closed=False
            )
        return
    arched = form == Dormer.ARCHED
    outline = [(wide * x, high + 0.6 * rise * z) for x, z in _ARCH[:: 1 if near else 2]]
    if not arched:
        outline = [
            (wide, high - rise * over / half),
            (0, high + rise),
            (-wide, high - rise * over / half),
        ]
    hip = (form == Dormer.HIPPED) * 0.65
    front = [(x, over - hip * (x == 0), z + 0.02) for x, z in outline]
    metal = Coat(Surface.JOINERY, (0.07, 0.075, 0.08), (0, 0, 0.5))
    back = [(x, -deep, z + 0.02) for x, z in outline]
    for n in range(1, len(front)):
        model.face([front[n - 1], back[n - 1], back[n], front[n]], metal if arched else covering)
    if hip:
        model.face([front[2], front[0], front[1]], covering)
    elif near:
        model.face([(x * half / wide, 0, max(z, high)) for x, z in outline], TRIM.shaded(0.9))
    if near:
        edge = [back[-1], *(front[::-2] if hip else front[::-1]), back[0]]
        model.skin(
            [[(x, out, z - 0.1) for x, out, z in edge], edge], _FRAME.shaded(0.85), closed=False
        )
        if not arched:
            model.tube([front[1], back[1]], 0.055, CLAY.shaded(0.9), 6)


def _dormer(
    form: int, size: tuple[float, float, float], pitch: float, covering: int, *, near: bool
) -> Model:
    model, (half, high, rise) = Model(), size
    _housing(model, form, size, pitch, Coat(Surface(covering), shares=(0, 0, 1)), near=near)
    if near:
        _casement(model, half, (0, high), TRIM.shaded(0.9))
        return model
    peak = [(0, 0, high + rise * (1 if form == Dormer.GABLED else 0.5))] * (
        form in (Dormer.GABLED, Dormer.ARCHED)
    )
    model.face(
        [(-half, 0, -0.2), (half, 0, -0.2), (half, 0, high), *peak, (-half, 0, high)],
        TRIM.shaded(0.9),
    )
    model.sheet((0.2 - half, half - 0.2), 0.02, (0.22, high - 0.15), DARK_GLASS)
    return model


def _size(form: int) -> tuple[float, float, float]:
    return (0.85, 1.05, 0.75) if form == Dormer.SHED else (0.64, 1.3, 0.52)


def dormer(form: int, covering: int, pitch: int) -> Model:
    """Returns a Dormer that is roofed with some Surface, for a pitch in `PITCH_STEPS`."""
    return _dormer(form, _size(form), pitch / PITCH_STEPS, covering, near=True)


def far_dormer(form: int, covering: int, pitch: int) -> Model:
    """Returns a dormer as it is seen from afar."""
    return _dormer(form, _size(form), pitch / PITCH_STEPS, covering, near=False)


def _mansard_size(form: int) -> tuple[float, float, float]:
    return (0.62, 1.8, 0.12 if form == Dormer.SHED else 0.4)


def mansard_dormer(form: int) -> Model:
    """Returns a tall Dormer for the steep side of a mansard."""
    return _dormer(form, _mansard_size(form), 1.9, Surface.METAL_ROOF, near=True)


def far_mansard_dormer(form: int) -> Model:
    """Returns a mansard's dormer as it is seen from afar."""
    return _dormer(form, _mansard_size(form), 1.9, Surface.METAL_ROOF, near=False)


def _pane(model: Model, x: Span, out: Span, z: float, coat: Coat) -> None:
    model.box(x, out, (0, z), coat, "bottom front back left right")


def skylight() -> Model:
    """Returns a framed skylight that lies level, and runs up the slope along +X."""
    model, frame = Model(), Coat(Surface.JOINERY, (0.075, 0.075, 0.08))
    model.box((-0.16, 1.24), (-0.47, 0.47), (-0.1, 0.03), LEAD, "bottom")
    for side in (-1, 1):
        model.box((0, 1.18), (side * 0.33, side * 0.39), (0, 0.12), frame, "bottom")
    for x in ((0, 0.07), (1.06, 1.18)):
        model.box(x, (-0.33, 0.33), (0, 0.125), frame, "bottom")
    _pane(model, (0.07, 1.06), (-0.33, 0.33), 0.09, _SKY_GLASS)
    return model


def far_skylight() -> Model:
    """Returns a skylight as it is seen from afar."""
    model = Model()
    _pane(model, (0, 1.18), (-0.39, 0.39), 0.1, _SKY_GLASS)
    return model


def rooflight() -> Model:
    """Returns a square metre of a factory's translucent sheeting, which runs along +X."""
    model = Model()
    _pane(model, (0, 1), (-0.5, 0.5), 0.12, Coat(Surface.JOINERY, (0.5, 0.54, 0.52)))
    return model


def loft_vent() -> Model:
    """Returns a square metal vent that lies level, and runs up the slope along +X."""
    model = Model()
    model.box((-0.05, 0.45), (-0.25, 0.25), (0, 0.02), PAINT.shaded(0.6), "bottom")
    model.box((0, 0.38), (-0.19, 0.19), (0.07, 0.16), PAINT, "")
    return model


def solar_panels(deep: int, wide: int) -> Model:
    """Returns `deep` rows of `wide` framed solar panels, which run up the slope along +X."""
    model = Model()
    for row in range(deep):
        for column in range(wide):
            x, out = row * PANEL[0], (column - wide / 2) * PANEL[1]
            model.box(
                (x, x + PANEL[0] - 0.02),
                (out + 0.01, out + PANEL[1] - 0.01),
                (0.07, 0.12),
                STEEL,
                "",
            )
            for half in (0.02, PANEL[0] / 2 - 0.005):
                _pane(
                    model,
                    (x + half, x + half + PANEL[0] / 2 - 0.035),
                    (out + 0.03, out + PANEL[1] - 0.03),
                    0.125,
                    CELLS,
                )
    return model


def far_solar_panels(deep: int, wide: int) -> Model:
    """Returns solar panels as they are seen from afar."""
    model, half = Model(), wide * PANEL[1] / 2
    _pane(model, (0, deep * PANEL[0]), (-half, half), 0.12, CELLS)
    return model


def vent(tall: int) -> Model:
    """Returns a vent pipe with a cap if it is `tall`, and otherwise a low hood."""
    model = Model()
    if tall:
        model.lathe((0, 0), [(0.2, -0.15), (0.07, 0.1), (0.07, 0.6), (0.13, 0.6), (0, 0.72)], STEEL)
    else:
        model.box((-0.14, 0.14), (-0.4, 0), (-0.1, 0.15), CLAY)
        model.sheet((-0.11, 0.11), 0.004, (0.02, 0.12), IRON)
    return model
