"""The modules that fill the openings of monuments: windows, roses, louvres, niches and portals.

Each is one unit wide, with its origin at the middle of its sill, and is scaled to its opening.
Every maker takes an Arch and the opening's height in `STEPS` of its width.
"""

import math
from collections.abc import Sequence
from enum import IntEnum, auto

import numpy as np

from ...model.tiles import Surface
from ..modules.modelling import DARK_GLASS, IRON, PAINT, TRIM, Coat, Model, Span
from .ornaments import figure

STEPS = 4  # in a unit of height; few heights mean few meshes
SHADOW = Coat(Surface.TRIM, (0.012, 0.011, 0.01))
_CENTRES = 0.35  # how far the centres of a pointed arch lie from its axis
_SEGMENTS = 6  # in half an arch
_STAINS = ((0.012, 0.018, 0.035), (0.02, 0.025, 0.028), (0.035, 0.014, 0.014), (0.03, 0.036, 0.04))


class Arch(IntEnum):
    """The shape of an opening."""

    ROUND = 0
    POINTED = auto()
    FLAT = auto()
    CIRCLE = auto()


def springing(arch: int, steps: int) -> float:
    """Returns the height at which the head of an opening begins to curve."""
    pointed = math.sqrt(0.25 + _CENTRES)
    return steps / STEPS - (pointed if arch == Arch.POINTED else 0 if arch == Arch.FLAT else 0.5)


def half_outline(
    arch: int, steps: int, inset: float = 0.0, segments: int = _SEGMENTS
) -> list[Span]:
    """Returns (x, z) up the right half of an opening, from the middle of its sill to its crown."""
    half, spring = 0.5 - inset, springing(arch, steps)
    if arch == Arch.FLAT:
        return [(0, 0), (half, 0), (half, spring - inset), (0, spring - inset)]
    if arch == Arch.CIRCLE:
        turns = [math.pi * n / (2 * segments) for n in range(2 * segments + 1)]
        return [(half * math.sin(turn), 0.5 - half * math.cos(turn)) for turn in turns]
    centre = _CENTRES * (arch == Arch.POINTED)
    radius = half + centre
    turns = [math.acos(centre / radius) * n / segments for n in range(segments + 1)]
    curve = [(radius * math.cos(t) - centre, spring + radius * math.sin(t)) for t in turns]
    return [(0, 0), (half, 0), *curve]


def outline(arch: int, steps: int, inset: float = 0.0, segments: int = _SEGMENTS) -> list[Span]:
    """Returns (x, z) anticlockwise around an opening, from the right end of its sill."""
    right = half_outline(arch, steps, inset, segments)
    whole = [*right[1:], *((-x, z) for x, z in right[-2:0:-1])]
    return [right[0], *whole] if arch == Arch.CIRCLE else whole


def _jambs(model: Model, arch: int, steps: int, profile: Sequence[Span], coat: Coat = TRIM) -> None:
    """Adds a moulding around an opening, whose profile is (inset, out) from the wall inwards."""
    rings = ([(x, out, z) for x, z in outline(arch, steps, inset)] for inset, out in profile)
    model.skin(rings, coat, closed=arch == Arch.CIRCLE)


def _sheet(model: Model, shape: Sequence[Span], out: float, coat: Coat) -> None:
    model.face([(x, out, z) for x, z in shape], coat)


def _rib(model: Model, path: Sequence[Span], half: float, out: float, coat: Coat = TRIM) -> None:
    """Adds a bar of tracery that comes to an edge at the front, along (x, z) points."""
    points = np.array([complex(*point) for point in path])
    along = np.gradient(points)
    left = 1j * half * along / np.abs(along)
    lines = (points - left, out), (points, out + 2.5 * half), (points + left, out)
    model.skin(([(p.real, o, p.imag) for p in line] for line, o in lines), coat, closed=False)


def _circle(x: float, z: float, radius: float, sides: int = 12) -> list[Span]:
    turns = [2 * math.pi * n / sides for n in range(sides + 1)]
    return [(x + radius * math.cos(turn), z + radius * math.sin(turn)) for turn in turns]


def _leaded(model: Model, tall: float, out: float, across: int) -> None:
    """Adds panes that each lean a little, so that they catch the sky as old glass does."""
    random, pane = np.random.default_rng(across), 1 / across
    model.sheet((-0.5, 0.5), out - 0.12 * pane, (0, tall), SHADOW)
    for row in range(math.ceil(tall / pane)):
        for column in range(across):
            x, z, (lean, turn) = (column + 0.5) * pane - 0.5, row + 0.5, random.normal(0, 0.02, 2)
            corners = [(a * 0.46, b * 0.46) for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
            model.face(
                [
                    (x + a * pane, out + pane * (a * turn + b * lean), (z + b) * pane)
                    for a, b in corners
                ],
                Coat(Surface.GLASS, _STAINS[int(random.integers(len(_STAINS)))]),
            )


def _surround(model: Model, arch: int, steps: int, depth: float) -> None:
    """Adds a hood, splayed jambs and a sloping sill."""
    profile = [(-0.1, 0), (-0.1, 0.05), (-0.05, 0.05), (-0.03, 0.015), (0, 0.015), (0.04, -0.07)]
    _jambs(model, arch, steps, [*profile, (0.04, -0.11), (0.07, -depth), (0.07, -depth - 0.04)])
    sill = [(0, -0.1), (0.07, -0.07), (0.07, -0.01), (-depth - 0.04, 0.14)]
    model.moulding((-0.62, 0.62), sill, TRIM)


def _tracery(model: Model, width: float, spring: float, out: float, bar: float) -> None:
    """Adds two pointed lights under a foiled circle, in a pointed arch of some width."""
    head = outline(Arch.POINTED, STEPS, segments=4)[1:-1]
    base = spring - 0.12 * width - springing(Arch.POINTED, STEPS) * width / 2
    _rib(model, [(0, 0), (0, spring - 0.12 * width)], bar, out)
    for middle in (-width / 4, width / 4):
        _rib(model, [(middle + a * width / 2, base + z * width / 2) for a, z in head], bar, out)
    z, radius = spring + 0.43 * width, 0.22 * width
    _rib(model, _circle(0, z, radius), 0.9 * bar, out)
    for a, b in ((1, 0), (0, 1), (-1, 0), (0, -1)):
        foil = _circle(a * radius / 2, z + b * radius / 2, 0.42 * radius, 6)
        _rib(model, foil, 0.5 * bar, out)


def window(arch: int, steps: int) -> Model:
    """Returns a leaded window, which has tracery if it is pointed."""
    model, spring = Model(), springing(arch, steps)
    _surround(model, arch, steps, 0.2)
    _leaded(model, steps / STEPS, -0.2, 8)
    if arch == Arch.POINTED:
        _tracery(model, 0.88, spring, -0.195, 0.032)
        for x in (-0.22, 0.22):
            _rib(model, [(x, 0), (x, spring + 0.22)], 0.014, -0.195)
    return model


def sash(arch: int, steps: int) -> Model:
    """Returns a window of clear panes between glazing bars, with a fan in its head."""
    model, spring = Model(), springing(arch, steps)
    _surround(model, arch, steps, 0.15)
    model.sheet((-0.5, 0.5), -0.15, (0, steps / STEPS), DARK_GLASS)
    for x in (-0.22, 0.0, 0.22):
        _rib(model, [(x, 0), (x, spring)], 0.014, -0.15)
    for z in np.arange(spring, 0.15, -0.3).tolist():
        _rib(model, [(-0.5, z), (0.5, z)], 0.012, -0.15)
    if arch != Arch.FLAT:
        _rib(model, _circle(0, spring, 0.22)[:7], 0.012, -0.15)
        for end in _circle(0, spring, 0.5)[1:6]:
            _rib(model, [(0, spring), end], 0.01, -0.15)
    return model


def rose(arch: int, steps: int) -> Model:
    """Returns a wheel window of twelve petals, with a ring of circles around them."""
    model = Model()
    profile = [(-0.05, 0), (-0.05, 0.03), (-0.02, 0.03), (0, 0.005), (0.015, -0.03), (0.03, -0.03)]
    _jambs(model, arch, steps, [*profile, (0.045, -0.1)])
    _leaded(model, 1, -0.085, 16)
    _rib(model, _circle(0, 0.5, 0.085), 0.015, -0.08)
    petal = np.array([0.085, 0.27, 0.32 + 0.022j, 0.35 + 0.094j])
    for turn in np.exp(2j * np.pi * np.arange(12) / 12):
        for half, bar in ((petal, 0.016), (petal[1:].conj(), 0.014)):
            _rib(model, [(at.real, 0.5 + at.imag) for at in half * turn], bar, -0.08)
        _rib(model, _circle(0.395 * turn.real, 0.5 + 0.395 * turn.imag, 0.06, 8), 0.012, -0.08)
    return model


def oculus(arch: int, steps: int) -> Model:
    """Returns a round window with a quatrefoil, whose deep frame needs no hole in its wall."""
    model = Model()
    _jambs(model, arch, steps, [(-0.1, 0), (-0.1, 0.12), (-0.02, 0.14), (0.06, 0.01)])
    _sheet(model, outline(arch, steps), 0.02, SHADOW)
    for x, z in _circle(0, 0.5, 0.24, 4)[:4]:
        _rib(model, _circle(x, z, 0.19, 8), 0.03, 0.02)
    return model


def louvres(arch: int, steps: int) -> Model:
    """Returns the opening of a belfry, with boards that slope outwards."""
    model, tall = Model(), steps / STEPS
    _surround(model, arch, steps, 0.42)
    model.sheet((-0.5, 0.5), -0.44, (0, tall), SHADOW)
    boards = Coat(Surface.TRIM, (0.07, 0.065, 0.06))
    for z in np.arange(0.15, tall - 0.25, 0.26).tolist():
        board = [(-0.38, z + 0.14), (-0.16, z - 0.03), (-0.16, z), (-0.38, z + 0.17)]
        model.moulding((-0.48, 0.48), board, boards)
    return model


def niche(arch: int, steps: int) -> Model:
    """Returns a niche in which a statue stands."""
    model, tall = Model(), steps / STEPS
    _surround(model, arch, steps, 0.34)
    model.sheet((-0.5, 0.5), -0.34, (0, tall), TRIM.shaded(0.55))
    figure(model, (0, -0.1, 0.03), min(0.84 * tall, 2.3), TRIM)
    return model


def arcade(arch: int, steps: int) -> Model:
    """Returns the ring of an open arch, through a wall that is a fifth of a unit thick."""
    model, spring = Model(), springing(arch, steps)
    _jambs(model, arch, steps, [(-0.08, 0), (-0.08, 0.015), (0, 0.015), (0, -0.2)])
    for side in (-1, 1):
        model.box((side * 0.48, side * 0.6), (-0.21, 0.035), (spring - 0.06, spring), TRIM, "")
    return model


def lattice(arch: int, steps: int) -> Model:
    """Returns a timber screen of close bars, over a boarded panel."""
    model, tall = Model(), steps / STEPS
    _jambs(model, arch, steps, [(-0.04, 0), (-0.04, 0.02), (0, 0.02), (0, -0.06)], PAINT)
    model.sheet((-0.5, 0.5), -0.06, (0, tall), SHADOW)
    model.box((-0.5, 0.5), (-0.06, 0.01), (-0.02, 0.24 * tall), TRIM.shaded(0.7))
    for x in np.linspace(-0.42, 0.42, 11).tolist():
        _rib(model, [(x, 0), (x, tall)], 0.011, -0.055, TRIM.shaded(0.5))
    for z in (0.45, 0.65, 0.85):
        _rib(model, [(-0.5, z * tall), (0.5, z * tall)], 0.014, -0.055, TRIM)
    return model


def _doors(model: Model, half: float, top: float, out: float) -> None:
    """Adds two boarded leaves with iron straps."""
    for n, x in enumerate(np.linspace(-half, half, 11)[:-1].tolist()):
        board = PAINT.shaded(0.75 + 0.2 * (n * 5 % 3))
        model.box((x + 0.003, x + half / 5 - 0.003), (out, out + 0.012), (0, top), board)
    for z in (0.15 * top, 0.5 * top, 0.85 * top):
        for side in (-1, 1):
            model.box((side * 0.04, side * half), (out, out + 0.018), (z, z + 0.018), IRON)


def portal(arch: int, steps: int) -> Model:
    """Returns a doorway in receding orders on shafts, under a carved tympanum and a gable."""
    model, spring, tall = Model(), springing(arch, steps), steps / STEPS
    model.face([(-0.5, 0, 0), (0.5, 0, 0), (0.5, -0.4, 0), (-0.5, -0.4, 0)], TRIM.shaded(0.6))
    if arch == Arch.FLAT:
        _jambs(model, arch, steps, [(-0.06, 0), (-0.06, 0.03), (0, 0.03), (0, -0.13)], PAINT)
        model.sheet((-0.5, 0.5), -0.12, (0, tall), SHADOW)
        _doors(model, 0.5, tall, -0.11)
        return model
    _jambs(model, arch, steps, [(-0.07, 0), (-0.07, 0.06), (-0.02, 0.06), (0, 0.03)])
    for n in range(4):
        inset, out, stone = 0.055 * n, 0.03 - 0.09 * n, TRIM.shaded(1 - 0.1 * n)
        step = [(inset, out), (inset, out - 0.09), (inset + 0.035, out - 0.09)]
        _jambs(model, arch, steps, [*step, (inset + 0.04, out - 0.075)], stone.shaded(0.8))
        _jambs(model, arch, steps, [(inset + 0.04, out - 0.075), (inset + 0.055, out - 0.09)])
        shaft = [(0.03, 0), (0.03, 0.16), (0.017, 0.19), (0.017, spring - 0.08), (0.036, spring)]
        for side in (-1, 1):
            model.lathe((side * (0.478 - inset), out - 0.062), [*shaft, (0, spring)], TRIM, 6)
    model.sheet((-0.3, 0.3), -0.38, (0, spring), SHADOW)
    _doors(model, 0.29, spring - 0.06, -0.37)
    model.box((-0.3, 0.3), (-0.38, -0.335), (spring - 0.06, spring), TRIM)
    model.sheet((-0.3, 0.3), -0.36, (spring, tall), TRIM.shaded(0.7))
    for x, height in ((-0.17, 0.15), (-0.09, 0.2), (0, 0.26), (0.09, 0.2), (0.17, 0.15)):
        figure(model, (x, -0.35, spring), height, TRIM)
    _porch_gable(model, arch, spring, tall)
    return model


def _porch_gable(model: Model, arch: int, spring: float, tall: float) -> None:
    """Adds a steep gable over a pointed portal, or a pediment on columns over a round one."""
    pointed = arch == Arch.POINTED
    foot, peak = (spring + 0.38, tall + 0.5) if pointed else (tall + 0.16, tall + 0.42)
    rake = [(-0.7, foot), (-0.6, foot), (0, peak - 0.09), (0.6, foot), (0.7, foot), (0, peak)]
    model.plate(rake, (0, 0.13), TRIM)
    for x in (-0.64, 0.64):
        shaft = [
            (0.07, -0.6),
            (0.07, 0.25),
            (0.048, 0.28),
            (0.042, foot - 0.16),
            (0.07, foot - 0.1),
        ]
        tip = [(0.06, foot + 0.14), (0, foot + 0.5)] if pointed else []
        model.lathe((x, 0.07), [*shaft, *tip], TRIM)
    if pointed:
        _rib(model, _circle(0, tall + 0.19, 0.07, 8), 0.018, 0)
        model.lathe((0, 0.07), [(0.02, peak - 0.03), (0.05, peak + 0.1), (0, peak + 0.2)], TRIM, 4)
    else:
        model.box((-0.72, 0.72), (0, 0.15), (foot - 0.1, foot + 0.002), TRIM)


def _distant(arch: int, steps: int, filling: Coat) -> Model:
    model = Model()
    _sheet(model, outline(arch, steps, -0.08, 3), 0.015, TRIM)
    _sheet(model, outline(arch, steps, 0.05, 3), 0.03, filling)
    return model


def distant_window(arch: int, steps: int) -> Model:
    """Returns a window as flat glass in a flat surround, with a mullion or with spokes."""
    model = _distant(arch, steps, DARK_GLASS)
    if arch != Arch.CIRCLE:
        model.sheet((-0.03, 0.03), 0.04, (0, steps / STEPS - 0.1), TRIM)
        return model
    rim = _circle(0, 0.5, 0.47, 48)
    for n in range(0, 48, 4):
        _sheet(model, [(0, 0.5), rim[n], rim[n + 1]], 0.035, TRIM)
    return model


def distant_hollow(arch: int, steps: int) -> Model:
    """Returns an opening as a flat shadow in a flat surround."""
    return _distant(arch, steps, SHADOW.shaded(2))


def distant_niche(arch: int, steps: int) -> Model:
    """Returns a niche as one darker face."""
    model = Model()
    _sheet(model, outline(arch, steps, 0, 2), 0.03, TRIM.shaded(0.35))
    return model


def distant_portal(arch: int, steps: int) -> Model:
    """Returns a portal as a flat door in flat orders."""
    model = _distant(arch, steps, TRIM.shaded(0.45))
    _sheet(model, outline(arch, steps, 0.2, 3), 0.04, PAINT)
    return model


def arcade_lining(arch: int, steps: int) -> Model:
    """Returns the ring of an open arch on the inner face of its wall."""
    model = Model()
    _jambs(model, arch, steps, [(-0.08, 0), (-0.08, 0.01), (0, 0.01)])
    return model
