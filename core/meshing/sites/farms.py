"""Makes a farm: its barns and silos, its yard, and the closes round them. Lengths are in metres."""

import numpy as np
import shapely

from ...model.looks.look import Tradition
from ...model.sites import Structure
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.farmstead import Steading, steading
from ...sites.ground_plans.masses import Box
from .. import faces
from ..props import solids
from ..vehicles import fleet
from .campus_grounds import Site, lattice, local_masonry, of_kind
from .carcass import (
    BARE_CONCRETE,
    GLAZING,
    TIMBER,
    VOID,
    WHITE_PAINT,
    Finish,
    circle,
    offset,
    panels,
    piers,
    ring_of,
    sides_of,
    spaced,
    spire,
    swept,
)
from .huts import raise_huts
from .planting import FOLIAGE, SOIL, beds, divided, grow, hedges, rail_fence, segments, wheel_tracks
from .setting import SetPiece, Setting, Standing

_STRAW = Finish(Surface.HEDGE, (0.33, 0.25, 0.1))
_SILO_YEAR, _SHEETING_YEAR, _ROUND_BALE_YEAR = 1890, 1930, 1970  # from which each is seen
_TRACK = 4.0  # its width
_ROOFS = {
    Tradition.NORTHERN: (Surface.TILES, "old tiles", 0.9),
    Tradition.SOUTHERN: (Surface.TILES, "terracotta", 0.4),
    Tradition.AMERICAN: (Surface.SLATE, "shingles", 0.8),
    Tradition.EASTERN: (Surface.TILES, "kawara", 0.6),
}  # the surface, the palette and the pitch
_PLOUGHED = Finish(Surface.TRIM, 1.3 * SOIL)
_BARN_RED = (0.22, 0.035, 0.025)
_CLOSE = 2600.0  # m², the usual largest field
_ORCHARD, _PADDOCK, _CROP, _MEADOW = range(4)


def _facing(box: Box, yard: Box) -> Array:
    """Returns the (1, 2, 2) side of a rectangle that looks onto the yard."""
    sides = sides_of(np.array(box.corners))
    if box.front >= yard.back - 0.01:
        return sides[:1]
    return sides[1:2] if box.middle[0] < yard.middle[0] else sides[3:]


def _barn(site: Site, barn: Standing, yard: Box, *, great: bool) -> None:
    """Builds a closed barn, with cart doors if it is the great one and else with stable doors."""
    setting, box = site.setting, barn.parts[0]
    surface, palette, pitch = _ROOFS[setting.tradition]
    walls = local_masonry(setting)
    if setting.tradition == Tradition.AMERICAN:
        walls = Finish(Surface.SIDING, _BARN_RED)
    elif great and setting.tradition != Tradition.SOUTHERN:
        walls = Finish(Surface.SIDING, setting.colour("weathered wood", "barn"))
    roof = Finish(surface, setting.colour(palette, f"roof {great}"))
    raise_huts(site.piece, [barn], walls, roof, pitch, overhang=0.5)
    if not setting.detailed:
        return
    ring, paint = (
        np.array(box.corners),
        Finish(Surface.SIDING, setting.colour("dark paint", "doors")),
    )
    plinth = [(0.06, barn.footing), (0.06, barn.floor + 0.5), (0, barn.floor + 0.56)]
    points, along = spaced(_facing(box, yard), 11 if great else 4.5)
    (wide, high), sills = (
        (4.0, 4.1) if great else (1.2, 2.2),
        faces.at_height(points, barn.floor - 0.2),
    )
    frame = WHITE_PAINT if setting.tradition == Tradition.AMERICAN else TIMBER
    aside = faces.at_height(along, 0.0) * wide / 4
    bays, ways = spaced(sides_of(ring), 3.6)
    lights = faces.at_height(bays, barn.floor + barn.height - 1.3)
    found = [
        swept(ring, plinth, Finish(Surface.RUBBLE, setting.colour("fieldstone", "plinth"))),
        panels(lights, ways, (0.9, 0.75), frame),
        panels(lights + (0, 0, 0.08), ways, (0.74, 0.59), GLAZING, 0.05),
        panels(sills, along, (wide + 0.4, high + 0.2), frame, 0.08),
        panels(sills, along, (wide, high), VOID, 0.1),
        panels(sills - aside, along, (wide / 2, high), paint, 0.14),
    ]
    site.piece.add(found, barn)


def _hay_barn(site: Site, barn: Standing, yard: Box) -> None:
    """Builds a roof on posts, with a wall at its back and stacks of hay under it."""
    setting, box, eaves = site.setting, barn.parts[0], barn.floor + barn.height
    boards = Finish(Surface.SIDING, setting.colour("weathered wood", "hay barn"))
    roof, pitch = Finish(Surface.METAL_ROOF, setting.colour("sheeting", "hay barn")), 0.3
    if setting.year < _SHEETING_YEAR:
        roof, pitch = Finish(Surface.SLATE, setting.colour("wood shingles", "hay barn")), 0.7
    raise_huts(site.piece, [barn], boards, roof, pitch, overhang=0.5, gables_only=setting.detailed)
    if not setting.detailed:
        return
    sides = sides_of(np.array(box.corners))
    closed = sides[[0, 2, 1 if box.middle[0] > yard.middle[0] else 3]]
    posts = divided(_facing(box.grown(-0.16), yard), 4.5)[0].reshape(-1, 2)
    stacks = lattice(box.grown(-0.6), 3.1, 2.5)
    tops = barn.floor + 0.8 * site.random("hay").integers(1, 5, len(stacks))
    found = [
        boards.on(faces.upright(closed, np.full((3, 1), barn.footing), np.full((3, 1), eaves))),
        piers(
            np.unique(posts.round(3), axis=0), (1, 0), (0.26, 0.26), (barn.footing, eaves), TIMBER
        ),
        piers(stacks, (1, 0), (2.95, 2.35), (barn.footing, tops), _STRAW),
    ]
    site.piece.add(found, barn)


def _silo(site: Site, silo: Standing) -> None:
    """Builds a hooped silo with a dome, or before there were any, a round dovecote."""
    setting, ring = site.setting, ring_of(silo.outline)
    if setting.year < _SILO_YEAR:
        surface, palette, _ = _ROOFS[setting.tradition]
        eaves, roof = (
            silo.floor + 0.55 * silo.height,
            Finish(surface, setting.colour(palette, "cote")),
        )
        walls = swept(ring, [(0, silo.footing), (0, eaves)], local_masonry(setting))
        site.piece.add([walls, *spire(offset(ring, 0.3), eaves, 3.0, roof)], silo)
        return
    eaves, radius = silo.floor + silo.height, silo.parts[0].width / 2
    steel, turns = Finish(Surface.JOINERY, (0.42, 0.44, 0.45)), np.linspace(0, np.pi / 2, 5)
    dome = np.stack([np.cos(turns), 0.65 * np.sin(turns)], axis=1) * radius
    shell = setting.dice.pick("silo", (BARE_CONCRETE, steel))
    found = [
        swept(ring, [(0, silo.footing), (0, eaves)], shell),
        solids.turned(dome, steel.tint, len(ring), steel.surface, (*ring.mean(axis=0), eaves)),
    ]
    if setting.detailed:
        hoops = np.arange(eaves, silo.floor, -1.8)
        found += [
            swept(ring, [(0, z - 0.12), (0.07, z - 0.06), (0, z)], steel.shaded(0.4)) for z in hoops
        ]
    site.piece.add(found, silo)


def _closes(box: Box, largest: float, random: np.random.Generator) -> list[Box]:
    """Returns a rectangle cut across its longer side, again and again, into small fields."""
    if box.width * box.depth < largest:
        return [box] if min(box.width, box.depth) > 7 else []
    share = random.uniform(0.38, 0.62)
    x, y = box.left + share * box.width, box.front + share * box.depth
    halves = (box._replace(back=y), box._replace(front=y))
    if box.width > box.depth:
        halves = (box._replace(right=x), box._replace(left=x))
    return [close for half in halves for close in _closes(half, largest, random)]


def _strips(close: Box, pitch: float, share: float) -> Array:
    """Returns the (n, 4, 2) pieces of strips along a field, which cover a share of it."""
    room = close.grown(-2.2)
    lengthwise = room.width > room.depth
    along = np.array([1.0, 0.0] if lengthwise else [0.0, 1.0])
    long = max(room.width, room.depth)
    step = long / np.ceil(long / 14) - 1e-6
    middles = lattice(room, *((step, pitch) if lengthwise else (pitch, step)))
    return faces.rectangles(middles, np.broadcast_to(along, middles.shape), step, share * pitch)


def _make_hay(site: Site, close: Box) -> None:
    """Mows a field, and leaves round bales or haycocks on it."""
    random, swathes = site.random(f"hay {close}"), _strips(close, 3.2, 1.0)
    tone = 1 + 0.1 * np.sin(swathes.mean(axis=1)[:, int(close.width > close.depth), None] * 0.98)
    beds(site, swathes, 0.14, Finish(Surface.TRIM, tone * (0.21, 0.185, 0.085)), 0.0)
    spots = lattice(close.grown(-4), 11, 11)
    for spot in site.grounded(site.clear(spots + random.uniform(-3, 3, spots.shape), 2))[:14]:
        if site.setting.year < _ROUND_BALE_YEAR:
            cock = [(1.2, -0.2), (1.35, 0.9), (0.9, 1.9), (0, 2.7)]
            site.piece.add(solids.turned(cock, _STRAW.tint, 7, _STRAW.surface, spot))
        else:
            axis = np.append(circle((0, 0), 0.65, 12)[random.integers(12)], 0)
            path = spot + (0, 0, 0.85) + np.outer((-1.01, -1, 1, 1.01), axis)
            site.piece.add(solids.tube(path, (0, 0.8, 0.8, 0), _STRAW.tint, 8))


def _fields(site: Site, plan: Steading, track: Box) -> None:
    """Divides the land round the steading into an orchard, paddocks, crops and hay."""
    setting, random = site.setting, site.random("fields")
    land = Box(-setting.width / 2, setting.width / 2, 0, setting.depth).grown(-1.6)
    left, front, right, back = site.built.union(plan.yard.shape).buffer(5).bounds
    left, right, back = max(left, land.left), min(right, land.right), min(back, land.back)
    quarters = [
        land._replace(right=left, back=back),
        land._replace(left=right, back=back),
        land._replace(front=back),
        Box(left, track.left - 1.5, land.front, front),
        Box(track.right + 1.5, right, land.front, front),
    ]
    largest = max(_CLOSE, land.width * land.depth / 9)
    closes = [close for each in quarters for close in _closes(each, largest, random)]
    closes.sort(key=lambda close: -close.width * close.depth)
    uses = [*random.permutation([_MEADOW, _CROP, _ORCHARD]), _PADDOCK, _PADDOCK, _CROP, _PADDOCK]
    southern = setting.tradition == Tradition.SOUTHERN
    for close, use in zip(closes, uses * len(closes), strict=False):
        if use == _ORCHARD:
            grow(site, lattice(close.grown(-2), 7, 7), "ROUND", 0.58 if southern else 0.68)
        elif use == _MEADOW:
            _make_hay(site, close)
        elif use == _CROP:
            beds(
                site,
                _strips(close, min(close.width, close.depth) / 4 - 1.11, 1.0),
                0.1,
                _PLOUGHED,
                0.0,
            )
            rows = _strips(close, 1.9 * largest / _CLOSE, 0.5)
            green = Finish(Surface.HEDGE, FOLIAGE * random.uniform(1.2, 2.2))
            beds(site, rows, 1.2 if southern else 0.45, green, 0.1)
        else:
            site.furnish("Trough", close.grown(-3).corners[0])
    lines = shapely.union_all(
        [land.shape.exterior, *(c.shape.exterior for c in closes)], grid_size=0.01
    )
    lines = lines.difference(track.grown(1).shape.union(site.built.buffer(1.5)))
    sides = segments(lines)
    near = shapely.contains_xy(Box(left, right, -1, back).grown(0.1).shape, *sides.mean(axis=1).T)
    painted = setting.tradition == Tradition.AMERICAN
    rail_fence(site, sides[near], WHITE_PAINT if painted else TIMBER.shaded(2.0))
    hedges(site, sides[~near], (1.8, 1.7), step=4.5 * largest / _CLOSE, rough=0.22)
    points = spaced(sides[~near], 5.0)[0]
    draw = random.random(len(points))
    grow(site, points[draw < 0.11], None, 1.15, 1.0)
    grow(site, points[draw > 0.6], "SHRUB", 1.15, 1.0)
    grow(site, Box(left, right, front, back).grown(-2).corners, "BROAD", 1.1)


def farm(setting: Setting, piece: SetPiece) -> None:
    """Makes the farm buildings other than the house, and all the land."""
    site, plan = Site(setting, piece), steading(setting.width, setting.depth, setting.dice)
    for shed in of_kind(setting, Structure.SHED):
        if np.allclose(shed.parts[0], plan.hay_barn, atol=0.1):
            _hay_barn(site, shed, plan.yard)
        else:
            _barn(site, shed, plan.yard, great=np.allclose(shed.parts[0], plan.barn, atol=0.1))
    for silo in of_kind(setting, Structure.TANK):
        _silo(site, silo)
    if not setting.detailed:
        return
    x = plan.yard.middle[0] + 2.5 * np.sign(plan.hay_barn.middle[0] - plan.yard.middle[0])
    track = Box(x - _TRACK / 2, x + _TRACK / 2, -20, plan.yard.front + 1)
    worn = shapely.union_all(
        [box.grown(1.5).shape for box in (plan.yard, plan.hay_barn, *plan.silos)]
    )
    site.pave(worn.union(track.shape).buffer(3, 3).buffer(-3, 3), Surface.EARTH)
    apron = plan.yard._replace(front=plan.yard.middle[1])
    site.pave(apron.shape, Surface.YARD if site.period.cars else Surface.COBBLES)
    wheel_tracks(site, np.array([[(x, 0.5), (x, apron.front)]]))
    site.reserve(track.shape)
    corners = plan.yard.grown(-2.2).corners
    for name, corner in zip(("Woodpile", "Trough", "Barrels", "Woodpile"), corners, strict=True):
        site.furnish(name, corner)
    if site.period.cars:
        model = fleet.choose(site.setting.year, fleet.PRIVATE, site.random("vehicle").random(1))
        piece.put("parked", model, (plan.yard.middle[0] - 2, plan.yard.front + 5), 0.4)
    _fields(site, plan, track)
