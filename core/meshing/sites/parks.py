"""Makes a park, and lays one out as a landscape of winding walks. Lengths are in metres."""

from typing import Any

import numpy as np
import shapely

from ...model.looks.look import Tradition
from ...records import Array
from ...sites.ground_plans.arranging import held
from ...sites.ground_plans.masses import Box
from . import park_features
from .campus_grounds import Site, lattice
from .carcass import circle
from .formal_gardens import formal_garden
from .park_walks import AVENUE, BEYOND, MOST_TREES, furnish_walks, lay_walks, site_playground
from .planting import BLOOMS, EVERGREENS, grow, stations
from .setting import SetPiece, Setting

_FORMAL = {
    Tradition.NORTHERN: 0.2,
    Tradition.SOUTHERN: 0.7,
    Tradition.AMERICAN: 0.1,
    Tradition.EASTERN: 0.0,
}  # the share of parks
_LANDSCAPE_YEAR = 1730  # before which all parks in the West are formal


def _curve(*controls: Any) -> shapely.LineString:
    """Returns the cubic Bézier curve of four control points."""
    t = np.linspace(0, 1, 13)[:, None]
    weights = np.array([1, 3, 3, 1]) * t ** np.arange(4) * (1 - t) ** np.arange(3, -1, -1)
    return shapely.LineString(weights @ np.array(controls, float))


def _lobed(
    middle: Any, radii: Any, random: np.random.Generator, lobes: float, power: float
) -> Array:
    """Returns the ring of a wavy oval, which is the squarer the further `power` is below 1."""
    turns = np.arange(48) * np.pi / 24
    unit = np.stack([np.cos(turns), np.sin(turns)], axis=1)
    unit /= np.linalg.norm(unit, 2 / power, axis=1, keepdims=True)
    waves = np.sin(turns[:, None] * (2, 3, 5) + random.uniform(0, 2 * np.pi, 3)) @ (0.35, 0.4, 0.25)
    return np.asarray(middle + radii * unit * (1 - lobes * (1 + waves))[:, None])


def _avenue(site: Site, start: float, end: float) -> None:
    """Plants matching trees on both sides of the main walk, and keeps others away."""
    southern = site.setting.tradition == Tradition.SOUTHERN
    species = site.setting.dice.pick("avenue", ("PALM", "CYPRESS") if southern else ("ROUND",))
    grow(site, lattice(Box(-12.5, 12.5, start, end), 12, 7.5), species, 1.1)
    site.reserve(Box(-15, 15, 0, end).shape)


def _woods(site: Site, lawn: shapely.Polygon, clumps: Array) -> None:
    """Plants a belt of trees and shrubs outside a lawn, and clumps within it."""
    setting, random = site.setting, site.random("woods")
    pitch = max(7.0, (setting.width * setting.depth / MOST_TREES / 2.5) ** 0.5)
    points = lattice(Box(-setting.width / 2, setting.width / 2, 0, setting.depth), pitch, pitch)
    points = points + random.uniform(-0.45, 0.45, points.shape) * pitch
    thick = 0.62 + 0.55 * np.sin(points / 19 + random.uniform(0, 6, 2)).prod(axis=1)
    belt = ~shapely.contains_xy(lawn, *points.T) & (random.random(len(points)) < thick)
    reach = random.uniform(4, 12, len(clumps))
    clumped = (np.linalg.norm(points[:, None] - clumps, axis=2) < reach).any(axis=1)
    points = random.permutation(points[belt | clumped])
    broad, evergreen, rest = np.split(points, [len(points) // 4, 3 * len(points) // 8])
    grow(site, broad, "PINE" if setting.tradition == Tradition.SOUTHERN else "BROAD", 1.3, 2.5)
    grow(site, evergreen, EVERGREENS[setting.tradition], 1.05, 2.0)
    grow(site, rest, None, 1.1, 2.0)
    grow(site, points[::2] + random.normal(0, 3, points[::2].shape), "SHRUB", 1.3)


def _shores(site: Site, room: shapely.Geometry) -> list[shapely.Polygon]:
    """Returns outlines for a pond, large and small, in each of the largest lawns."""
    random, found = site.random("pond"), []
    for lawn in sorted(shapely.get_parts(room), key=lambda part: -part.area)[:2]:
        if lawn.area < 150:
            break
        middle, edge = shapely.get_coordinates(shapely.maximum_inscribed_circle(lawn, 2.0))
        radii = np.minimum(np.diff(np.reshape(lawn.bounds, (2, 2)), axis=0)[0] / 2, 60)
        near = np.linalg.norm(edge - middle) * np.array(
            [(0, 0), (0.6, 0), (-0.6, 0), (0, 0.6), (0, -0.6)]
        )
        for shift, share in zip((near[0], *near), (1.15, 0.8, 0.6, 0.6, 0.6, 0.6), strict=True):
            blob = shapely.Polygon(_lobed(middle + shift, share * radii, random, 0.24, 1.0))
            blob = blob.intersection(lawn)
            bend = held(0.2 * blob.area**0.5, 3, 12)  # the least radius of its bays
            parts = shapely.get_parts(blob.buffer(-bend).buffer(bend, 6).simplify(0.08))
            found += [part for part in parts if part.area > 60]
    return found


def _lake(site: Site, room: shapely.Geometry) -> None:
    """Makes a pond in some open ground, with shrubs and trees on its banks."""
    if shore := park_features.pond(site, _shores(site, room), formal=False):
        bank = stations(shore.buffer(3, 2).exterior, 4)[0]
        grow(site, bank[np.sin(bank @ (0.11, 0.07)) > 0.2], "SHRUB", 1.0, 1.0)
        grow(site, bank[2::15], "BROAD", 0.95, 1.0)


def _landscape(site: Site) -> None:
    """Lays out a circuit round lawns and a pond, with an avenue from the gate to a bandstand."""
    width, depth, dice = site.setting.width, site.setting.depth, site.setting.dice
    random, half = site.random("walks"), np.array([width, depth]) / 2
    belt = held(0.07 * min(width, depth), 5, 18)
    ring = _lobed((0, half[1]), half - belt, random, 0.1, 0.62)
    circuit = shapely.LinearRing(ring).segmentize(12)
    hub, side = np.array([0, depth * dice.between("hub", 0.36, 0.46)]), dice.pick("side", (-1, 1))
    radius = held(0.03 * min(width, depth), 2.8, 5.0)
    walks: list[Any] = [circuit]
    for turn, out in (
        (5, (1, 0)),
        (19, (-1, 0)),
        (12 + 3 * side, (0, 1)),
        (30, (0, -1)),
        (42, (0, -1)),
    ):
        start = ring[turn]
        gate = np.where(np.abs(out), (0, half[1]) + half * out, start + (start - hub) * 0.12)
        heading = (start - hub) / np.linalg.norm(start - hub)
        reach, beyond = np.linalg.norm(gate - start) / 2, gate + BEYOND * np.array(out)
        walks.append(_curve(start, start + reach * heading, gate - reach * np.array(out), gate))
        walks.append(shapely.LineString([gate, beyond]))
        if turn in (12 + 3 * side, 36 + 6 * side):
            far = np.linalg.norm(start - hub) / 3
            bend = hub + far * (heading + side * 0.7 * heading[::-1] * (1, -1))
            walks.append(_curve(hub, bend, start - far * heading, start))
    circus = shapely.Polygon(circle(hub, 2.6 * radius, 24))
    places = [Box(-AVENUE / 2, AVENUE / 2, -BEYOND, hub[1]).shape, circus]
    site.reserve(shapely.union_all([*walks, *places]))
    places += site_playground(site, hub + (ring[26 if side > 0 else 46] - hub) * 0.62, circuit)
    paved = lay_walks(site, walks, places)
    if site.setting.outline.contains(circus):
        park_features.bandstand(site, hub, radius)
    lawn = shapely.Polygon(ring)
    room = lawn.intersection(site.setting.outline.buffer(-4))
    room = room.difference(paved.simplify(1).buffer(5.5, 2))
    room = room.difference(Box(-13, 13, 0, hub[1] + 2.6 * radius + 9).shape)
    _lake(site, room)
    if len(spots := site.clear(circle(hub, 2.6 * radius + 4, 12), 2.6)):
        park_features.flower_beds(
            site, spots, 2.4, random.choice(BLOOMS, 2)[np.arange(len(spots)) % 2]
        )
    furnish_walks(site, walks)
    _avenue(site, 4, hub[1] - 2.6 * radius - 4)
    count = max(round(width * depth / 2200), 2)
    clumps = hub + (random.choice(ring, count) - hub) * random.uniform(0.5, 1, (count, 1))
    _woods(site, lawn, clumps)


def park(setting: Setting, piece: SetPiece) -> None:
    """Makes a public park, which in the West is always formal before the landscape movement."""
    if setting.detailed:
        share = _FORMAL[setting.tradition]
        early = setting.year < _LANDSCAPE_YEAR and setting.tradition != Tradition.EASTERN
        (formal_garden if early or setting.dice.chance("formal", share) else _landscape)(
            Site(setting, piece)
        )
