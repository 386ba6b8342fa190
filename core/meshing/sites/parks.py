"""Lays out a park, as a landscape of winding walks or as a formal garden. Lengths are in metres."""

from typing import Any

import numpy as np
import shapely

from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.arranging import cells, held
from ...sites.ground_plans.masses import Box
from ..props import furniture
from . import park_features
from .campus_grounds import Site, lattice
from .carcass import circle
from .planting import BLOOMS, EVERGREENS, grow, hedges, segments, stations
from .setting import SetPiece, Setting

_FORMAL = {
    Tradition.NORTHERN: 0.2,
    Tradition.SOUTHERN: 0.7,
    Tradition.AMERICAN: 0.1,
    Tradition.EASTERN: 0.0,
}  # the share of parks
_LANDSCAPE_YEAR, _PLAYGROUND_YEAR = 1730, 1905  # from which each is made in the West
_WALK, _AVENUE = 3.4, 7.0  # their widths
_BEYOND = 25.0  # by which a walk overshoots the site, so that it reaches the pavement
_GRAVEL = Surface.EARTH
_MOST_TREES = 1100  # places that are tried in the belt and the clumps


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


def _lay_walks(site: Site, walks: list[Any], places: list[Any]) -> shapely.Geometry:
    """Gravels some lines and areas, fences the park between them, and returns the gravel."""
    outline = site.setting.outline
    paved = shapely.union_all([*shapely.buffer(walks, _WALK / 2, quad_segs=2), *places])
    shapely.prepare(paved)
    site.pave(paved, _GRAVEL, reserve=True)
    crossings = shapely.get_parts(shapely.line_merge(paved.intersection(outline.exterior)))
    site.built = shapely.union_all(shapely.centroid(crossings))  # the fence stops short of these
    site.enclose([(0.0, _AVENUE)])
    return paved


def _furnish(site: Site, walks: list[Any]) -> None:
    """Stands benches that face the walks on one side of them, and lamps on the other."""
    points, right = (np.concatenate(c) for c in zip(*(stations(w, 30) for w in walks), strict=True))
    site.light(points - (_WALK / 2 + 0.7) * right)
    seats = points + (_WALK / 2 + 0.7) * right
    fits = np.isin(seats[:, 0], site.clear(seats, 0.4)[:, 0])
    if fits.any():
        heading = np.arctan2(right[fits, 1], right[fits, 0])
        site.piece.put("furniture", furniture.NAMES.index("Bench"), seats[fits], heading)


def _avenue(site: Site, start: float, end: float) -> None:
    """Plants matching trees on both sides of the main walk, and keeps others away."""
    southern = site.setting.tradition == Tradition.SOUTHERN
    species = site.setting.dice.pick("avenue", ("PALM", "CYPRESS") if southern else ("ROUND",))
    grow(site, lattice(Box(-12.5, 12.5, start, end), 12, 7.5), species, 0.9)
    site.reserve(Box(-8, 8, 0, end).shape)


def _playground(site: Site, spot: Array, walk: shapely.Geometry) -> list[Any]:
    """Builds a playground if there is room, and returns its ground with the way to a walk."""
    if site.setting.year < _PLAYGROUND_YEAR or not len(site.clear(spot, 11)):
        return []
    park_features.playground(site, spot)
    way = shapely.shortest_line(shapely.Point(spot), walk).buffer(1.2, 2)
    return [shapely.Polygon(circle(spot, 9.5, 16)), way]


def _woods(site: Site, lawn: shapely.Polygon, clumps: Array) -> None:
    """Plants a belt of trees and shrubs outside a lawn, and clumps within it."""
    setting, random = site.setting, site.random("woods")
    pitch = max(7.0, (setting.width * setting.depth / _MOST_TREES / 2.5) ** 0.5)
    points = lattice(Box(-setting.width / 2, setting.width / 2, 0, setting.depth), pitch, pitch)
    points = points + random.uniform(-0.45, 0.45, points.shape) * pitch
    thick = 0.62 + 0.55 * np.sin(points / 19 + random.uniform(0, 6, 2)).prod(axis=1)
    belt = ~shapely.contains_xy(lawn, *points.T) & (random.random(len(points)) < thick)
    reach = random.uniform(4, 15, len(clumps))
    clumped = (np.linalg.norm(points[:, None] - clumps, axis=2) < reach).any(axis=1)
    points = random.permutation(points[belt | clumped])
    broad, evergreen, rest = np.split(points, [len(points) // 4, 3 * len(points) // 8])
    grow(site, broad, "PINE" if setting.tradition == Tradition.SOUTHERN else "BROAD", 1.3, 2.5)
    grow(site, evergreen, EVERGREENS[setting.tradition], 1.05, 2.0)
    grow(site, rest, None, 1.1, 2.0)
    grow(site, points[::2] + random.normal(0, 3, points[::2].shape), "SHRUB", 1.3)


def _shores(site: Site, room: shapely.Geometry) -> list[shapely.Polygon]:
    """Returns outlines for a pond, of two sizes in each of the largest lawns."""
    random, found = site.random("pond"), []
    for lawn in sorted(shapely.get_parts(room), key=lambda part: -part.area)[:3]:
        if lawn.area < 150:
            break
        middle, edge = shapely.get_coordinates(shapely.maximum_inscribed_circle(lawn, 2.0))
        radii = np.minimum(np.diff(np.reshape(lawn.bounds, (2, 2)), axis=0)[0] / 2, 60)
        for size in (radii, np.full(2, 0.8 * np.linalg.norm(edge - middle))):
            blob = shapely.Polygon(_lobed(middle, size, random, 0.24, 1.0)).intersection(lawn)
            parts = shapely.get_parts(blob.buffer(-4).buffer(4, 5).simplify(0.08))
            found += [part for part in parts if part.area > 60]
    return found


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
        reach, beyond = np.linalg.norm(gate - start) / 2, gate + _BEYOND * np.array(out)
        walks.append(_curve(start, start + reach * heading, gate - reach * np.array(out), gate))
        walks.append(shapely.LineString([gate, beyond]))
        if turn in (12 + 7 * side, 12 + 3 * side, 36 + 6 * side)[:: 1 if width > 110 else 3]:
            far = np.linalg.norm(start - hub) / 3
            bend = hub + far * (heading + side * 0.7 * heading[::-1] * (1, -1))
            walks.append(_curve(hub, bend, start - far * heading, start))
    circus = shapely.Polygon(circle(hub, 2.6 * radius, 24))
    places = [Box(-_AVENUE / 2, _AVENUE / 2, -_BEYOND, hub[1]).shape, circus]
    site.reserve(shapely.union_all([*walks, *places]))
    places += _playground(site, hub + (ring[24 * (side > 0)] - hub) * 0.62, circuit)
    paved = _lay_walks(site, walks, places)
    if site.setting.outline.contains(circus):
        park_features.bandstand(site, hub, radius)
    lawn = shapely.Polygon(ring)
    room = lawn.intersection(site.setting.outline).difference(paved.simplify(1).buffer(5.5, 2))
    room = room.difference(Box(-13, 13, 0, hub[1] + 2.6 * radius + 9).shape)
    if shore := park_features.pond(site, _shores(site, room), formal=False):
        bank = stations(shore.buffer(3, 2).exterior, 4)[0]
        grow(site, bank[np.sin(bank @ (0.11, 0.07)) > 0.2], "SHRUB", 1.0, 1.0)
        grow(site, bank[2::9], "BROAD", 0.95, 1.0)
    if len(spots := site.clear(circle(hub, 2.6 * radius + 4, 12), 2.6)):
        park_features.flower_beds(
            site, spots, 2.4, random.choice(BLOOMS, 2)[np.arange(len(spots)) % 2]
        )
    _furnish(site, walks)
    _avenue(site, 4, hub[1] - 2.6 * radius - 4)
    count = max(round(width * depth / 2600), 2)
    clumps = hub + (random.choice(ring, count) - hub) * random.uniform(0.5, 1, (count, 1))
    _woods(site, lawn, clumps)


def _parterre(site: Site, panel: shapely.Polygon, bloom: Array) -> Array:
    """Plants a border and a round bed in a panel of lawn, and returns the sides of its hedge."""
    border = segments(panel.buffer(-2.2, join_style="mitre").simplify(0.5).boundary)
    hedges(site, border, (0.35, 1.3), step=12, rough=0, tint=0.75 * bloom)
    middle, edge = shapely.get_coordinates(shapely.maximum_inscribed_circle(panel, 0.5))
    if (room := float(np.linalg.norm(edge - middle))) > 6:
        park_features.flower_beds(site, middle[None], min(room - 4.5, 4), bloom[None])
    return segments(panel.buffer(-0.7, join_style="mitre").simplify(0.3).boundary)


def _formal(site: Site) -> None:
    """Lays out parterres round a basin, between groves that straight walks cross."""
    width, depth, dice = site.setting.width, site.setting.depth, site.setting.dice
    area = Box(-width / 2, width / 2, 0, depth).grown(-held(0.06 * min(width, depth), 6, 12))
    hub, radius = np.array(area.middle), held(0.07 * min(width, depth), 4, 14)
    reach = min(dice.between("parterre", 0.24, 0.3) * area.width, 60)
    garden = Box(-reach, reach, max(area.front, hub[1] - 90), min(area.back, hub[1] + 90))
    walks: list[Any] = [area.shape.exterior, garden.shape.exterior]
    walks.append(
        shapely.LineString([(x, hub[1]) for x in (-width / 2 - _BEYOND, width / 2 + _BEYOND)])
    )
    walks += [shapely.LineString([(np.sign(x) * reach, hub[1]), (x, y)]) for x, y in area.corners]
    compartments = cells(garden._replace(left=0, back=hub[1]), 45, 32)
    walks += [
        shapely.LineString([(-reach, y), (reach, y)])
        for cell in compartments[1:]
        for y in (cell.front, depth - cell.front)
    ]
    circus = shapely.Polygon(circle(hub, radius + 6, 24))
    places = [Box(-_AVENUE / 2, _AVENUE / 2, -_BEYOND, depth + _BEYOND).shape, circus]
    site.reserve(shapely.union_all([*walks, garden.shape]))
    spot = np.array([(reach + 0.3 * (area.right - reach)), area.front + 0.12 * area.depth])
    paved = _lay_walks(site, walks, places + _playground(site, spot, walks[1]))
    if site.setting.outline.contains(circus):
        basins = [shapely.Polygon(circle(hub, size, 24)) for size in (radius, radius / 2)]
        if not park_features.pond(site, basins, formal=True):
            park_features.bandstand(site, hub, min(radius, 4.5))
    panels = shapely.get_parts(garden.shape.intersection(site.setting.outline).difference(paved))
    blooms = site.random("blooms").permutation(BLOOMS)
    edges = [
        _parterre(site, panel, blooms[int(abs(panel.centroid.y - hub[1]) / 30) % len(blooms)])
        for panel in panels
        if panel.area > 60
    ]
    if edges:
        hedges(site, np.concatenate(edges), (0.8, 0.9), step=12, rough=0)
        corners = [Box(*np.take(p.bounds, (0, 2, 1, 3))).grown(-4.2).corners for p in panels]
        topiary = np.reshape(corners, (-1, 2))
        topiary = topiary[
            shapely.contains_xy(garden.shape.difference(circus.buffer(4)), *topiary.T)
        ]
        site.piece.plant(
            topiary[shapely.contains_xy(site.setting.outline, *topiary.T)], "CYPRESS", 0.5
        )
    _furnish(site, walks[:3])
    pitch = max(7.5, (width * depth / _MOST_TREES) ** 0.5)
    grove = "PINE" if site.setting.tradition == Tradition.SOUTHERN else "BROAD"
    trees = lattice(Box(-width / 2, width / 2, 0, depth), pitch, pitch)
    inside = shapely.contains_xy(area.shape, *trees.T)
    grow(site, trees[inside], dice.pick("grove", (grove, "ROUND")), 0.95, 2.2)
    grow(site, stations(area.grown(4).shape.exterior, 8)[0], None, 0.85, 1.0)


def park(setting: Setting, piece: SetPiece) -> None:
    """Makes a public park, which in the West is always formal before the landscape movement."""
    if setting.detailed:
        share = _FORMAL[setting.tradition]
        early = setting.year < _LANDSCAPE_YEAR and setting.tradition != Tradition.EASTERN
        (_formal if early or setting.dice.chance("formal", share) else _landscape)(
            Site(setting, piece)
        )
