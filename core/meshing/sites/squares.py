"""Lays out a town square: its paving, its fountain or monument, its market and its seats."""

import cmath
import math
from dataclasses import replace

import shapely

from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ..modules.modelling import Coat, Span
from . import ornaments, temples
from .manners import GILT, coat, manner_of
from .masonry import Masonry, Module, Side, corners, level, regular, sides
from .pierced_walls import PAVING_STONE, part_of
from .precincts import Precinct, disc, spaced, strip
from .setting import SetPiece, Setting

_OBELISKS, _BRONZES, _CAFES = 1590, 1600, 1860  # the years from which squares have them
_WATER = Coat(Surface.GLASS, (0.02, 0.055, 0.05))
_SPRAY = Coat(Surface.JOINERY, (0.55, 0.62, 0.65))
_GRID = 7.0  # m between bands of paving
# Radii and heights, in units of the height of the pedestal.
_PEDESTAL = (
    (0.46, 0),
    (0.46, 0.14),
    (0.38, 0.22),
    (0.38, 0.84),
    (0.47, 0.92),
    (0.47, 0.98),
    (0, 1),
)


def _pattern(precinct: Precinct, centre: complex, radius: float) -> None:
    """Paves a square with a border, and with rays, a grid or a lattice around a circle."""
    setting, box = precinct.setting, precinct.box
    field = box.grown(-2.5).shape
    precinct.pave(precinct.whole, precinct.banding)
    precinct.pave(field)
    design, reach = setting.dice.pick("paving", ("rays", "grid", "lattice")), box.width + box.depth
    if design == "rays":
        bands = [strip(centre, centre + cmath.rect(reach, n * math.pi / 8), 0.9) for n in range(16)]
        bands += [disc(centre, r * radius + 0.9) - disc(centre, r * radius) for r in (2.7, 4.0)]
    else:
        turn = cmath.rect(1, math.pi / 4 * (design == "lattice"))
        step = max(_GRID, reach / 24)
        count = int(reach / 2 / step)
        bands = [
            strip(
                centre + way * complex(n * step, -reach),
                centre + way * complex(n * step, reach),
                0.8,
            )
            for way in (turn, 1j * turn)
            for n in range(-count, count + 1)
        ]
    precinct.pave(shapely.union_all(bands) & field, precinct.banding)
    precinct.pave(disc(centre, 1.75 * radius), precinct.banding)


def _platform(work: Masonry, at: complex, radius: float, count: int) -> float:
    """Adds three steps with `count` sides, and returns the height of the top one."""
    heights = [work.ground(corner) for corner in regular(at, radius, 4)]
    z = max(heights) + 0.05
    profile = [(radius + 0.8, min(heights) - 0.8)]
    for n in range(3):
        profile += [(radius + 0.8 - 0.4 * n, z + 0.15 * n), (radius + 0.4 - 0.4 * n, z + 0.15 * n)]
    work.lathe(at, [*profile, (0, z + 0.3)], PAVING_STONE, count)
    return z + 0.3


def _statue(work: Masonry, at: complex, z: float, height: float) -> None:
    bronze = int(work.setting.year >= _BRONZES)
    work.fit(Module(ornaments.statue, ornaments.distant_statue, (bronze,)), at, z, height)


def _fountain(work: Masonry, at: complex, radius: float) -> None:
    """Adds a basin in which two bowls stand on a stem, with water that falls from each."""
    count, stone = work.setting.dice.pick("basin", (8, 24)), work.manner.trim
    z, round_ = _platform(work, at, radius + 0.4, count), 20 if work.close else 8
    rim = [(0.08, 0), (0.08, 0.12), (0, 0.18), (0, 0.55), (0.1, 0.62), (0.1, 0.72), (-0.35, 0.72)]
    work.lathe(at, [(radius + r, z + up) for r, up in (*rim, (-0.35, 0.4))], stone, count)
    work.face(level(regular(at, radius - 0.3, count), z + 0.55), _WATER)
    unit = 0.3 * radius
    stem: list[Span] = [(0.75, 0), (0.7, 0.7), (0.35, 0.9), (0.48, 1.2), (0.28, 1.6)]
    stem += [(1.2, 1.85), (1.55, 2.15), (1.62, 2.25), (1.45, 2.25), (1.4, 2.1), (0.32, 2.1)]
    stem += [(0.34, 2.6), (0.17, 3.1), (0.65, 3.3), (0.85, 3.55), (0.3, 3.5), (0.26, 3.9), (0, 3.9)]
    work.lathe(at, [(r * unit, z + up * unit) for r, up in stem], stone, round_)
    work.face(level(regular(at, 1.46 * unit, round_), z + 2.2 * unit), _WATER)
    _statue(work, at, z + 3.9 * unit, 1.7 * unit)
    for way in regular(0, 1, 12) if work.close else ():
        for start, high, low in ((1.55, 2.22, 0.5 / unit), (0.8, 3.52, 2.2)):
            fall = [(start + 0.1 * n, high - (high - low) * (n / 5) ** 2) for n in range(6)]
            path = [level([at + way * r * unit], z + up * unit)[0] for r, up in fall]
            work.rod(path, 0.011, _SPRAY)


def _memorial(work: Masonry, at: complex, radius: float) -> None:
    """Adds a pedestal that bears an obelisk, or a statue on a column."""
    setting, stone, tall = work.setting, work.manner.trim, 0.85 * radius
    z = _platform(work, at, 0.7 * radius, 4)
    work.lathe(at, [(r * tall, z + up * tall) for r, up in _PEDESTAL], work.manner.wall, 4)
    for side in sides(regular(at, 0.38 * tall, 4)):
        x, plaque = (0.2 * side.length, 0.8 * side.length), (z + 0.36 * tall, z + 0.72 * tall)
        work.block(side, x, (0, 0.04), plaque, Coat(Surface.JOINERY, (0.04, 0.06, 0.045)))
    for corner in regular(at, 0.58 * radius, 4):
        work.fit(Module(ornaments.urn), corner, z, 0.14 * radius)
    z += tall
    if setting.year >= _OBELISKS and setting.dice.chance("obelisk", 0.4):
        work.lathe(at, [(0.25 * tall, z - 0.1), (0.15 * tall, z + 3 * tall)], stone, 4)
        work.lathe(at, [(0.15 * tall, z + 3 * tall), (0, z + 3.3 * tall)], GILT, 4)
        return
    column = [(0.27, -0.05), (0.28, 0.08), (0.18, 0.16), (0.15, 2.2), (0.18, 2.23), (0.15, 2.27)]
    column += [(0.26, 2.5), (0.28, 2.58), (0.13, 2.6), (0.13, 2.72), (0, 2.72)]
    work.lathe(at, [(r * tall, z + up * tall) for r, up in column], stone, 16 if work.close else 6)
    _statue(work, at, z + 2.72 * tall, 0.8 * tall)


def _stone_pagoda(work: Masonry, at: complex, radius: float) -> None:
    """Adds a small solid pagoda of seven roofs."""
    z, half, stone = _platform(work, at, 0.7 * radius, 4), 0.26 * radius, work.manner.trim
    profile = [(1.5 * half, z), (1.5 * half, z + half), (half, z + half)]
    z += 2.6 * half
    for n in range(7):
        r = half * (1 - 0.07 * n)
        profile += [
            (r, z),
            (1.7 * r, z + 0.15 * r),
            (1.7 * r, z + 0.28 * r),
            (0.92 * r, z + 0.55 * r),
        ]
        z += 1.1 * r
    work.lathe(at, [*profile, (0, profile[-1][1] + 0.2)], stone, 4)
    temples.mast(work, at, profile[-1][1], 2.5 * half)


def _centrepiece(work: Masonry, at: complex, radius: float) -> None:
    if work.setting.tradition == Tradition.EASTERN:
        _stone_pagoda(work, at, radius)
    elif work.setting.dice.chance("fountain", 0.6):
        _fountain(work, at, radius)
    else:
        _memorial(work, at, radius)


def square(setting: Setting, piece: SetPiece) -> None:
    """Makes a square with a centrepiece, a market at one end, and trees and cafés at the other."""
    precinct = Precinct(setting, piece)
    box, dice = precinct.box, setting.dice
    centre, radius = complex(*box.middle), min(max(0.09 * min(box.width, box.depth), 2.0), 6.0)
    _pattern(precinct, centre, radius)
    if not setting.detailed:
        return
    stone = coat(setting, Surface.STONE, dice.pick("stone", ("limestone", "granite")), "stone")
    trim = Coat(Surface.TRIM, stone.tint).shaded(0.85)
    work = Masonry(setting, replace(manner_of(setting), wall=stone, trim=trim))
    if setting.outline.contains(disc(centre, radius + 1.5)):
        _centrepiece(work, centre, radius)
    precinct.reserve(disc(centre, radius + 1.6))
    ways = [cmath.rect(1, n * math.pi / 4) for n in range(8)]
    precinct.lamps([centre + (2 * radius + 2) * way for way in ways[1::2]])
    precinct.furnish(
        "Bench", [centre + (2 * radius + 2) * way for way in ways[::2]], [-way for way in ways[::2]]
    )
    precinct.reserve(disc(centre, 2 * radius + 2))
    edges = sides(corners(box.grown(-3.4)))
    shaded, busy = (1, 3) if dice.chance("hand", 0.5) else (3, 1)
    precinct.trees(spaced(edges[shaded], 8.0), size=0.7)
    precinct.line(sides(corners(box.grown(-1.6))), 14.0)
    pitch = part_of(edges[busy], 0.12, 0.88)
    pitch = part_of(pitch, 0, min(1, 40 / pitch.length))
    for row in range(min(int(box.width / 22), 4)):
        ends = [pitch.place(x, -3.0 - 6.5 * row) for x in (0, pitch.length)]
        precinct.market(work, Side(*(ends if row % 2 else ends[::-1])))
    if setting.year >= _CAFES:
        terrace = part_of(edges[shaded], 0.2, 0.8)
        tables = [at - out * terrace.out for at in spaced(terrace, 4.8)[:8] for out in (4.5, 8.0)]
        precinct.furnish("Cafe Tables", tables, [terrace.out] * len(tables))
    work.finish(piece)
