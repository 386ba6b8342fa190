"""The sections of the bodies' shells, and the lamps, grilles and stripes that lie on them."""

import numpy as np

from . import finishes as f
from .patches import Finish
from .shape import Decal, Section, Side

FRONT, REAR, FLANK = Side

# From below: the sill, the hollow of the doors, the bumper with its ledge, and the shoulder line.
SCULPTED = Section(
    shares=(0, 0.08, 0.22, 0.33, 0.43, 0.47, 0.53, 0.74, 0.79, 0.9, 1),
    flank=(0.05, 0.014, 0.042, 0.024, 0.013, 0.01, 0.007, 0.011, 0, 0.026, 0.07),
    nose=(0.04, 0.005, 0.035, 0.012, 0, 0, 0.014, 0.032, 0.04, 0.065, 0.11),
    tail=(0.13, 0.07, 0.012, 0, 0.008, 0.055, 0.06, 0.046, 0.04, 0.062, 0.062),
    creases=(0.08, 0.22, 0.74, 0.79),
    ledges=(0.43, 0.47),
)
ROUNDED = Section(
    shares=(0, 0.12, 0.3, 0.55, 0.8, 1),
    flank=(0.07, 0.035, 0.01, 0, 0.008, 0.03),
    nose=(0.08, 0.03, 0, 0, 0.015, 0.05),
    tail=(0.08, 0.03, 0, 0.005, 0.03, 0.08),
)
SLAB = Section(
    shares=(0, 0.08, 0.3, 0.36, 0.7, 1),
    flank=(0.025, 0, 0, 0.004, 0.004, 0.012),
    nose=(0.04, 0, 0, 0.03, 0.035, 0.05),
    tail=(0.04, 0, 0, 0.025, 0.025, 0.03),
)


def strip(
    side: Side,
    finish: Finish,
    along: tuple[float, float],
    shares: tuple[float, float],
    layer: int = 1,
    *,
    far: bool = False,
) -> Decal:
    """Returns a decal of even height between two places."""
    return Decal(side, finish, tuple((place, *shares) for place in along), layer, far)


def _spot(
    side: Side, finish: Finish, place: float, share: float, size: float, *, layer: int = 2
) -> Decal:
    """Returns a roundish decal, whose radius is `size` half widths."""
    steps = ((-1, 0.5), (-0.5, 1.3), (0.5, 1.3), (1, 0.5))
    outline = tuple((place + a * size, share - b * size, share + b * size) for a, b in steps)
    return Decal(side, finish, outline, layer)


def _grille(half: float, low: float, high: float, bars: int, finish: Finish) -> tuple[Decal, ...]:
    """Returns a dark opening in the nose that narrows downwards, with bars across it."""
    outline = ((0, low, high), (half - 0.1, low, high), (half, low + 0.6 * (high - low), high))
    heights = np.linspace(low, high, bars + 2)[1:-1].tolist()
    reach = [half - 0.11 + 0.1 * min(1, (z - low) / (0.6 * (high - low))) for z in heights]
    return (
        Decal(FRONT, f.SHADOW, outline, 1, far=True),
        *(
            strip(FRONT, finish, (0, r), (z - 0.008, z + 0.008), 3)
            for z, r in zip(heights, reach, strict=True)
        ),
    )


def _headlamps(start: float, low: float, high: float, sweep: float) -> tuple[Decal, ...]:
    """Returns lamps that sweep round the corners: a dark lens over reflectors and a bright line."""
    end, rise = start + sweep, (high - low) / 4
    first, second = start + 0.16 * sweep, start + 0.42 * sweep
    lens = (
        (start, high - 0.07, high - 0.03),
        (start + 0.08, low + 0.02, high),
        (start + 0.62 * sweep, low + 0.03, high + 0.015),
        (end, high - 0.01, high + 0.02),
    )
    brow = ((start + 0.05, high - 0.045, high - 0.025), (end - 0.14, high - 0.022, high - 0.005))
    found = [Decal(FRONT, f.BLACK, lens, 2), Decal(FRONT, f.HEADLAMP, brow, 3)]
    for at in (first, second):
        bowl = (
            (at, low + 1.3 * rise, high - 0.06),
            (at + 0.03, low + 0.045, high - 0.055),
            (at + 0.22 * sweep, low + 0.055, high - 0.05),
        )
        found.append(Decal(FRONT, f.ALLOY, bowl, 3))
        found.append(
            strip(FRONT, f.HEADLAMP, (at + 0.05, at + 0.11), (low + 0.075, high - 0.085), 4)
        )
    far = strip(
        FRONT, f.HEADLAMP, (first, start + 0.6 * sweep), (low + 0.07, high - 0.04), 0, far=True
    )
    return (*found, far)


def _tail_lamps(start: float, end: float, low: float, high: float) -> tuple[Decal, ...]:
    """Returns clusters that wrap round the corners: lenses and a reversing lamp in a dark rim."""
    third = (high - low) / 3
    rim = (
        (start, low + third, high),
        (start + 0.07, low + 0.5 * third, high),
        (max(0.7, start + 0.12), low, high),
        (end - 0.24, low, high),
        (end, high - 0.04, high),
    )
    lens = tuple(
        (float(np.clip(at, start + 0.014, end - 0.04)), a + 0.016, b - 0.016) for at, a, b in rim
    )
    return (
        Decal(REAR, f.BLACK, rim, 1),
        Decal(REAR, f.TAIL_LENS, lens, 2),
        strip(REAR, f.TAIL_LAMP, (start + 0.05, end - 0.22), (high - 0.062, high - 0.036), 3),
        strip(REAR, f.TAIL_LAMP, (end - 0.3, end - 0.26), (low + 0.04, high - 0.062), 3),
        strip(REAR, f.STEEL, (start + 0.1, end - 0.36), (low + third, low + 1.45 * third), 3),
        strip(REAR, f.TAIL_LAMP, (start + 0.05, end - 0.2), (low + 0.07, high), 0, far=True),
    )


def _seams(boot: float) -> tuple[Decal, ...]:
    """Returns the gaps round a boot lid that comes down to a share of the height, and badges."""
    return (
        strip(REAR, f.SHADOW, (0, 0.62), (boot, boot + 0.016)),
        Decal(REAR, f.SHADOW, ((0.62, boot, boot + 0.016), (0.69, boot + 0.07, boot + 0.09))),
        strip(REAR, f.SHADOW, (0.684, 0.693), (boot + 0.08, 1.15), 4),
        Decal(REAR, f.SHADOW, ((1.05, 0.72, 0.729), (1.2, 0.6, 0.609), (1.55, 0.56, 0.569))),
        strip(FRONT, f.SHADOW, (1.0, 1.7), (0.72, 0.732)),
        _spot(REAR, f.CHROME, 0, 0.9, 0.035),
        _spot(REAR, f.BLACK, 0, 0.9, 0.022, layer=3),
        strip(REAR, f.ALLOY, (0.5, 0.62), (0.61, 0.63)),
    )


def _aprons(intake: float, valance: float) -> tuple[Decal, ...]:
    """Returns the dark parts below both bumpers, up to some shares of the height."""
    return (
        Decal(
            FRONT, f.SHADOW, ((0, 0.09, intake), (0.46, 0.09, intake), (0.6, 0.09, 0.13)), far=True
        ),
        *(strip(FRONT, f.PLASTIC, (0, 0.5), (z, z + 0.02), 3) for z in (0.15, 0.23)),
        Decal(
            FRONT,
            f.PLASTIC,
            ((0.66, 0.13, 0.17), (0.76, 0.13, 0.34), (0.96, 0.15, 0.42), (1, 0.17, 0.38)),
        ),
        _spot(FRONT, f.CHROME, 0.86, 0.25, 0.035),
        strip(FRONT, f.PLASTIC, (0, 1.4), (0, 0.045)),
        Decal(
            REAR,
            f.PLASTIC,
            ((0, 0, valance), (0.95, 0, valance), (1.5, 0, 0.6 * valance)),
            far=True,
        ),
        strip(REAR, f.RED_LENS, (0.6, 0.82), (valance - 0.05, valance - 0.015), 2),
    )


_BADGE = _spot(FRONT, f.CHROME, 0, 0.82, 0.045, layer=4)
SALOON = (
    *_grille(0.5, 0.6, 0.97, 4, f.CHROME),
    *_headlamps(0.5, 0.78, 1.02, 0.72),
    *_aprons(0.33, 0.22),
    *_tail_lamps(0.42, 1.3, 0.72, 0.96),
    *_seams(0.47),
    _BADGE,
)
HATCHBACK = (
    *_grille(0.52, 0.76, 0.95, 1, f.CHROME),
    *_headlamps(0.48, 0.75, 1.02, 0.7),
    *_aprons(0.4, 0.22),
    *_tail_lamps(0.48, 1.22, 0.7, 0.96),
    *_seams(0.47),
    _BADGE,
)
CITY_CAR = (
    *_grille(0.42, 0.8, 0.93, 1, f.PLASTIC),
    *_headlamps(0.5, 0.76, 1.08, 0.62),
    *_aprons(0.52, 0.22),
    *_tail_lamps(0.64, 1.2, 0.66, 1.0),
    *_seams(0.47),
    _BADGE,
)
_CLADDING = strip(FLANK, f.PLASTIC, (1.9, -1.9), (0, 0.16), far=True)
SUV = (
    *_grille(0.56, 0.56, 0.97, 4, f.STEEL),
    *_headlamps(0.54, 0.8, 1.01, 0.68),
    *_aprons(0.33, 0.33),
    *_tail_lamps(0.42, 1.3, 0.76, 0.98),
    *_seams(0.47),
    _BADGE,
    _CLADDING,
    strip(FRONT, f.ALLOY, (0, 0.45), (0, 0.09), 2),
    strip(REAR, f.ALLOY, (0, 0.5), (0, 0.12), 2),
)


def _upright_lamps(low: float, high: float) -> tuple[Decal, ...]:
    """Returns tall lamps on the rear corners, above a black bumper."""
    third = (high - low) / 3
    return (
        strip(REAR, f.TAIL_LENS, (0.82, 1.02), (low, high)),
        strip(REAR, f.TAIL_LAMP, (0.84, 0.97), (high - third, high - 0.02), 2, far=True),
        strip(REAR, f.ALLOY, (0.84, 0.97), (low + third, low + 1.4 * third), 2),
        strip(REAR, f.PLASTIC, (0, 1.5), (0, 0.27), far=True),
    )


PICKUP = (
    *_grille(0.6, 0.55, 0.98, 3, f.CHROME),
    *_headlamps(0.58, 0.76, 1.0, 0.58),
    *_aprons(0.32, 0.1)[:5],
    *_upright_lamps(0.5, 0.97),
    strip(REAR, f.SHADOW, (0.79, 0.8), (0.27, 1.15)),
    strip(REAR, f.PLASTIC, (0, 0.14), (0.82, 0.9)),
    strip(REAR, f.PLASTIC, (0, 1.0), (0.27, 0.48)),
    strip(REAR, f.PLASTIC, (0, 0.79), (0.97, 1.15)),
    strip(REAR, f.ALLOY, (0.52, 0.72), (0.57, 0.6)),
    _BADGE,
)
VAN = (
    *_grille(0.55, 0.56, 0.95, 3, f.PLASTIC),
    *_headlamps(0.55, 0.76, 1.06, 0.62),
    strip(FRONT, f.PLASTIC, (0, 1.5), (0, 0.46), far=True),
    strip(FRONT, f.SHADOW, (0, 0.55), (0.1, 0.26), 2),
    strip(FLANK, f.PLASTIC, (1.05, -0.95), (0.24, 0.32)),
    strip(FLANK, f.PLASTIC, (-0.7, -2.1), (0.93, 0.955)),
    strip(REAR, f.SHADOW, (0, 0.006), (0.27, 1.15)),
    *_upright_lamps(0.45, 1.0),
    _BADGE,
)
LORRY = (
    *_grille(0.66, 0.4, 0.8, 4, f.GREY),
    strip(FRONT, f.PLASTIC, (0, 1.3), (0, 0.31)),
    strip(FRONT, f.ALLOY, (0.58, 0.9), (0.15, 0.27), 2),
    strip(FRONT, f.HEADLAMP, (0.62, 0.8), (0.17, 0.25), 3, far=True),
    strip(FRONT, f.AMBER_LENS, (0.9, 1.0), (0.15, 0.27), 2),
    strip(FRONT, f.BLACK, (0, 0.9), (0.92, 1.1)),
)
BUS = (
    strip(FRONT, f.BLACK, (0, 0.95), (0.72, 1.15), far=True),
    strip(FRONT, f.BLACK, (0.52, 0.98), (0.36, 0.56)),
    *(_spot(FRONT, f.HEADLAMP, at, 0.46, 0.05) for at in (0.63, 0.78)),
    strip(FRONT, f.HEADLAMP, (0.6, 0.85), (0.38, 0.54), 0, far=True),
    strip(FRONT, f.AMBER_LENS, (0.88, 0.95), (0.41, 0.51), 2),
    strip(FLANK, f.PLASTIC, (5.4, -5.4), (0, 0.07)),
    strip(FLANK, f.WHITE, (5.0, -5.1), (0.8, 0.9)),
    *(strip(FLANK, f.SHADOW, (x, x - 0.012), (0.07, 0.8)) for x in (2.2, 0.9, -1.7, -3.3, -4.4)),
    *(strip(REAR, f.SHADOW, (0, 0.6), (z, z + 0.04)) for z in (0.6, 0.7, 0.8, 0.9)),
    *(strip(REAR, f.SHADOW, (at, at + 0.012), (0.27, 1.15)) for at in (0.66, 0.78)),
    strip(REAR, f.WHITE, (0, 0.64), (1.0, 1.08)),
    *_upright_lamps(0.42, 1.0),
)
CLASSIC = (
    strip(FRONT, f.SHADOW, (0, 0.62), (0.36, 0.8), far=True),
    *(strip(FRONT, f.CHROME, (0, 0.63), (z, z + 0.045), 4) for z in (0.35, 0.49, 0.63, 0.77)),
    _spot(FRONT, f.AMBER_LENS, 0.85, 0.45, 0.04),
    strip(FLANK, f.CHROME, (1.75, -1.7), (0.82, 0.85), 2),
    _spot(REAR, f.CHROME, 0.82, 0.68, 0.095, layer=1),
    _spot(REAR, f.TAIL_LAMP, 0.82, 0.68, 0.07)._replace(far=True),
    strip(REAR, f.SHADOW, (0, 0.62), (0.36, 0.375)),
    strip(REAR, f.SHADOW, (0.61, 0.622), (0.36, 1.15)),
)
CLASSIC_HEAVY = (
    strip(FRONT, f.SHADOW, (0, 0.4), (0.32, 0.75), far=True),
    *(strip(FRONT, f.CHROME, (0, 0.41), (z, z + 0.03), 4) for z in (0.31, 0.42, 0.53, 0.64, 0.74)),
    _spot(REAR, f.TAIL_LAMP, 0.75, 0.5, 0.05)._replace(far=True),
    strip(FLANK, f.CHROME, (9, -9), (0.93, 0.96), 2),
)
EARLY = (
    strip(FRONT, f.CHROME, (0, 0.5), (0.02, 1.1)),
    strip(FRONT, f.SHADOW, (0, 0.3), (0.1, 0.95), 2, far=True),
    *(
        strip(FRONT, f.SHADOW, (at, at + 0.025), (0.3, 0.7))
        for at in (0.75, 0.83, 0.91, 0.99, 1.07)
    ),
    _spot(REAR, f.TAIL_LAMP, 0.7, 0.3, 0.05)._replace(far=True),
)
