"""Lays out a cemetery around its chapel: a wall with a gate, avenues, and rows of graves."""

import math
from dataclasses import replace

import numpy as np
import shapely

from ...geometry import keyed_random
from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ..modules.modelling import IRON, Coat
from . import graves, ornaments, temples
from .graves import Grave
from .manners import Order, manner_of
from .masonry import Masonry, Module, Side, sides
from .pierced_walls import PAVING_STONE
from .precincts import Precinct, disc, spaced, strip
from .setting import SetPiece, Setting

_WALL_HEIGHT, _PANEL = 1.8, 6.0  # m, and m between the piers of the wall
_GATE, _AVENUE, _PATH = 4.6, 5.0, 2.4  # m wide
_QUARTER = 30.0  # m between paths
_PLOT = (1.7, 3.3)  # m along a row, and from one row to the next
_MOST_GRAVES = 2400  # a larger cemetery has filled only the quarters nearest to its chapel
_MONUMENTAL = 1780  # the year from which families build obelisks and vaults
_STONES = ((0.24, 0.225, 0.19), (0.4, 0.38, 0.33), (0.13, 0.135, 0.11), (0.06, 0.06, 0.065))
_MIXES = {
    Tradition.NORTHERN: (Grave.HEADSTONE,) * 4
    + (Grave.KERBED,) * 3
    + (Grave.CROSS,) * 2
    + (Grave.LEDGER, Grave.CHEST, Grave.OBELISK),
    Tradition.SOUTHERN: (Grave.KERBED,) * 4
    + (Grave.LEDGER, Grave.CROSS) * 2
    + (Grave.CHEST, Grave.OBELISK),
    Tradition.AMERICAN: (Grave.HEADSTONE,) * 9 + (Grave.CROSS, Grave.LEDGER, Grave.OBELISK),
    Tradition.EASTERN: (Grave.PILLAR,) * 7 + (Grave.HEADSTONE,),
}
_AVENUE_TREES = {Tradition.SOUTHERN: "CYPRESS", Tradition.EASTERN: "PINE"}


def _enclosure(work: Masonry, inside: shapely.Polygon) -> None:
    """Adds a wall that steps with the ground, and a gate where the avenue meets it."""
    gap = strip(-20j, 0.3j * work.setting.depth, _GATE + 1)
    line = inside.exterior
    panels = [
        Side(side.place(side.length * n / count), side.place(side.length * (n + 1) / count))
        for run in shapely.get_parts(line.difference(gap))
        for side in sides([complex(*at) for at in run.coords], closed=False)
        for count in [math.ceil(side.length / (_PANEL if work.close else 2 * _PANEL))]
        for n in range(count)
    ]
    heights = work.setting.ground(np.array([(at.real, at.imag) for side in panels for at in side]))
    for side, ends in zip(panels, heights.reshape(-1, 2).tolist(), strict=True):
        low, top, x = min(ends) - 1, sum(ends) / 2 + _WALL_HEIGHT, (0, side.length)
        work.block(side, x, (-0.2, 0.2), (low, top), work.manner.wall)
        if work.close:
            work.block(side, x, (-0.28, 0.28), (top - 0.01, top + 0.12), PAVING_STONE)
            cap = top + 0.3 + abs(ends[1] - ends[0]) / 2
            post = [(0.34, low), (0.34, cap), (0.42, cap), (0.42, cap + 0.1), (0, cap + 0.3)]
            work.lathe(side.start, post, work.manner.wall, 4)
    if not (crossing := line.intersection(gap)).is_empty:
        _gate(work, complex(0, crossing.centroid.y))


def _gate(work: Masonry, at: complex) -> None:
    """Adds two piers with open iron gates, or in the east a roofed gateway."""
    z, half, manner = work.ground(at), _GATE / 2 + 0.45, work.manner
    for hand in (-1, 1):
        pier = [(0.66, -1.5), (0.66, 0.6), (0.55, 0.7), (0.55, 3.2), (0.72, 3.35), (0.72, 3.5)]
        work.lathe(at + hand * half, [(r, z + up) for r, up in (*pier, (0, 3.7))], manner.wall, 4)
        if manner.order == Order.TEMPLE:
            continue
        work.fit(Module(ornaments.urn), at + hand * half, z + 3.5, 0.6)
        leaf = Side(at + hand * (half - 0.55), at + hand * (half - 1.1) + 2.1j)
        for n in range(16) if work.close else ():
            x = leaf.length * n / 15
            work.rod(leaf.points([(x, z + 0.1), (x + 0.001, z + 2.3 + 0.04 * n)]), 0.022, IRON)
        for up in (0.3, 1.1, 2.1) if work.close else ():
            work.rod(leaf.points([(0, z + up), (leaf.length, z + up)]), 0.035, IRON)
    if manner.order == Order.TEMPLE:
        ring = [
            at + complex(x * (half + 0.5), 0.6 * y) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        ]
        work.block(
            Side(ring[0], ring[1]), (0, 2 * half + 1), (-1.2, 0), (z + 3.4, z + 4), manner.trim
        )
        ridge = [complex(corner.real, at.imag) for corner in ring]
        temples.swept_roof(work, ring, ridge, (z + 4, z + 5.4), 1.3)


def _paths(precinct: Precinct, chapel: complex) -> list[shapely.Geometry]:
    """Returns the avenues that cross before the chapel, and the paths between the quarters."""
    box = precinct.box
    inner = box.grown(-4.0)
    paths = [strip(-20j, chapel, _AVENUE), disc(chapel - 3j, 7.0)]
    paths += [each.outline.buffer(3.0, quad_segs=2) for each in precinct.setting.monuments]
    paths.append(inner.grown(_PATH / 2).shape - inner.grown(-_PATH / 2).shape)
    columns = 2 * max(1, round(inner.width / _QUARTER / 2))
    for x in np.linspace(inner.left, inner.right, columns + 1)[1:-1].tolist():
        paths.append(strip(complex(x, inner.front), complex(x, inner.back), _PATH))
    for n in range(-int(box.depth / _QUARTER), int(box.depth / _QUARTER) + 1):
        if inner.front + 10 < (y := chapel.imag - 4 + n * _QUARTER) < inner.back - 10:
            paths.append(strip(complex(inner.left, y), complex(inner.right, y), _PATH if n else 4))
    return paths


def _graves(precinct: Precinct, work: Masonry, chapel: complex) -> None:
    """Fills the free ground with rows of graves, in which neighbours tend to be alike."""
    setting, box = precinct.setting, precinct.box.grown(-6.0)
    x, y = np.arange(box.left, box.right, _PLOT[0]), np.arange(box.front + 1, box.back, _PLOT[1])
    plots = (x + 1j * y[:, None]).ravel()
    plots = plots[precinct.has_room(plots, 1.1)]
    away = plots - chapel
    plots = plots[
        np.argsort(np.maximum(abs(away.real), abs(away.imag)), kind="stable")[:_MOST_GRAVES]
    ]
    if not len(plots):
        return
    points = np.stack([plots.real, plots.imag], axis=1)
    used, kind, stone, size, turn = (
        keyed_random.uniform_at(keyed_random.key(setting.dice.seed, purpose), points)
        for purpose in ("used", "grave", "stone", "size", "turn")
    )
    patch = keyed_random.noise(keyed_random.key(setting.dice.seed, "burials"), points, 26.0)
    mix = [
        each
        for each in _MIXES[setting.tradition]
        if setting.year >= _MONUMENTAL or each != Grave.OBELISK
    ]
    stones = _STONES if setting.year >= _MONUMENTAL else _STONES[:3]
    kinds = np.array(mix)[(kind * len(mix)).astype(int)].tolist()
    colours = (stone**1.6 * len(stones)).astype(int).tolist()
    heads, ways = (
        (plots + 0.9j + 0.2 * (size - 0.5)).tolist(),
        np.exp(0.12j * (turn - 0.5)).tolist(),
    )
    heights, sizes = setting.ground(points).tolist(), (0.8 + 0.4 * size).tolist()
    for n in np.flatnonzero(used < 0.9 + 0.35 * patch).tolist():
        module = Module(graves.grave, graves.distant_grave, (kinds[n],), stones[colours[n]])
        work.fit(module, heads[n], heights[n], (1, 1, sizes[n]), ways[n])


def _vaults(precinct: Precinct, work: Masonry, chapel: complex) -> None:
    """Lines the main avenue with family vaults, behind its trees."""
    places = np.array(
        [at + x for at in spaced(Side(14j, chapel - 10j), 7.0) for x in (-8.6, 8.6)], complex
    )
    for n, at in enumerate(places[precinct.has_room(places, 2.4)].tolist()):
        if precinct.setting.dice.chance(f"vault {n}", 0.6):
            hand = math.copysign(1, at.real)
            module = Module(graves.grave, graves.distant_grave, (int(Grave.VAULT),), _STONES[n % 2])
            work.fit(module, at + 1.7 * hand, work.ground(at), 1.0, -1j * hand)
            precinct.reserve(disc(at, 2.0))


def burial_ground(setting: Setting, piece: SetPiece) -> None:
    """Makes all of a cemetery but its chapel."""
    precinct = Precinct(setting, piece)
    front = setting.monuments[0].parts[0].front if setting.monuments else setting.depth / 2
    chapel = 1j * front
    paths = shapely.union_all(_paths(precinct, chapel))
    precinct.pave(paths, Surface.EARTH if setting.year < _MONUMENTAL else Surface.FLAGSTONES)
    if not setting.detailed:
        return
    manner = manner_of(setting)
    if manner.wall.surface == Surface.SIDING:
        manner = replace(manner, wall=Coat(Surface.RUBBLE, _STONES[0]))
    work = Masonry(setting, manner)
    inside = (setting.outline.buffer(-0.7, join_style="mitre") & precinct.box.shape).simplify(0.3)
    if not inside.is_empty:
        _enclosure(work, max(shapely.get_parts(inside), key=lambda part: part.area))
    precinct.reserve(paths)
    species = _AVENUE_TREES.get(setting.tradition, "SLENDER")
    rows = [at + x for at in spaced(Side(7j, chapel - 9j), 7.0) for x in (-4.9, 4.9)]
    across = Side(
        complex(precinct.box.left + 6, front - 4), complex(precinct.box.right - 6, front - 4)
    )
    rows += [at + y for at in spaced(across, 10.0) for y in (-4.4j, 4.4j)]
    precinct.trees(rows, species, 0.75)
    if setting.year >= _MONUMENTAL and manner.order != Order.TEMPLE:
        _vaults(precinct, work, chapel)
    draws = np.random.default_rng(keyed_random.key(setting.dice.seed, "trees"))
    scattered = draws.random((int(setting.width * setting.depth / 500), 2)) - (0.5, 0)
    precinct.trees((scattered @ (setting.width, 1j * setting.depth)).tolist())
    _graves(precinct, work, chapel)
    work.finish(piece)
