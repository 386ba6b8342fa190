"""A castle: its keep, halls, towers, gatehouse, ramparts and bailey. Lengths are in metres."""

from collections.abc import Callable

import numpy as np
import shapely

from ...model.looks.look import Tradition
from ...model.sites import Structure
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.castle import HIGHEST_HALL
from ...sites.ground_plans.masses import Box
from .. import faces
from ..faces import Faces
from . import battlements, tiered_towers
from .battlements import BATTER, Stonework
from .campus_grounds import Site, detail_of, flagstaff, of_kind
from .carcass import (
    GLAZING,
    TIMBER,
    VOID,
    Arch,
    Detail,
    Finish,
    beams,
    circle,
    gabled,
    lid,
    lights,
    offset,
    on_walls,
    piers,
    prism,
    ring_of,
    sides_of,
    spaced,
    spire,
    swept,
)
from .setting import SetPiece, Setting, Standing

_Maker = Callable[[Setting, Standing, Stonework], list[Faces]]

_LOST = 3.0  # the most by which a tower is lower than planned, which leaves it over its curtain
_KEPT = 0.72  # the share of a keep's height that its body has, under its one tall turret
_ALONG_X = np.array([1.0, 0.0])
# The palettes of the walls and of the roofs, and the surface of those.
_MATERIALS = {
    Tradition.NORTHERN: ("fieldstone", "slates", Surface.SLATE),
    Tradition.SOUTHERN: ("rubble", "terracotta", Surface.TILES),
    Tradition.AMERICAN: ("granite", "shingles", Surface.SLATE),
    Tradition.EASTERN: ("fieldstone", "kawara", Surface.TILES),
}


def _stonework(setting: Setting) -> Stonework:
    walls, roofs, covering = _MATERIALS[setting.tradition]
    stone, eastern = setting.colour(walls, "stone"), setting.tradition == Tradition.EASTERN
    return Stonework(
        Finish(Surface.RETAINING_WALL if eastern else Surface.RUBBLE, stone),
        Finish(Surface.STONE, 1.12 * stone),
        Finish(covering, setting.colour(roofs, "roofs")),
        detail_of(setting),
        0.9 if setting.tradition == Tradition.SOUTHERN else 0.7,
    )


def _levels(part: Standing) -> tuple[float, float, float]:
    return part.footing, part.floor, part.floor + part.height


def _rampart(setting: Setting, wall: Standing, stone: Stonework) -> list[Faces]:
    """Returns a curtain that follows the ground on its plinth, and runs into its towers."""
    ring, ends = ring_of(wall.outline), np.array([part.middle for part in wall.parts])
    _, (along,), (out,) = faces.frames(ends[None])
    reach = (ring - ends[0]) @ along
    eastern = setting.tradition == Tradition.EASTERN
    count = 2 if eastern or not stone.detail else round(np.ptp(reach) / 9) + 2
    into = 1.6 if eastern else 0.3
    plan = ends[0] + np.outer(np.linspace(reach.min() - into, reach.max() + into, count), along)
    if out @ (ends[0] - _middle(setting)) < 0:
        plan = plan[::-1]
    line, ground = faces.at_height(plan, setting.ground(plan)), setting.ground(ring)
    plinth = faces.lofted(
        np.stack([faces.at_height(ring, z) for z in (wall.footing, ground + 0.3)])
    )
    make = tiered_towers.roofed_wall if eastern else battlements.curtain
    return [
        stone.wall.on(plinth),
        lid(ring, ground + 0.3, stone.wall),
        *make(line, wall.height * (0.8 if eastern else 1), wall.parts[0].width - 0.3, stone),
    ]


def _middle(setting: Setting) -> Array:
    """Returns a point within the walls."""
    return np.asarray(np.mean([each.parts[0].middle for each in setting.monuments], axis=0))


def _gatehouse(setting: Setting, gate: Standing, stone: Stonework) -> list[Faces]:
    """Returns an arch with a raised portcullis between two towers, or under an Eastern hall."""
    passage, *flanks = gate.parts
    rings = [np.array(box.corners) for box in sorted(flanks)]
    if setting.tradition == Tradition.EASTERN:
        top = gate.floor + max(0.38 * gate.height, 4.4)
        hall = Box(min(flanks).left, max(flanks).right, passage.front, passage.back).grown(-0.9)
        levels = gate.footing, gate.floor, top
        posts = [(x, passage.front + 1.3) for x in (passage.left, passage.right)]
        return [
            *(
                p
                for ring in rings
                for p in tiered_towers.sloping_base(ring, levels, 0.7, stone.wall)
            ),
            piers(posts, _ALONG_X, (1.6, 0.7), (gate.footing, top), TIMBER),
            piers(
                hall.middle,
                _ALONG_X,
                (hall.width - 1, hall.depth - 0.4),
                (top - 0.6, top + 0.1),
                TIMBER,
            ),
            lid(np.array(hall.corners)[::-1], top + 0.02, TIMBER),
            *tiered_towers.tiers(np.array(hall.corners), top, 1, stone),
            _jambs(gate, stone),
        ]
    place = np.array([*passage.middle, gate.floor])
    half = passage.width / 2 + BATTER
    arch = Arch(half, passage.depth - 2 * BATTER - 0.3, 3.0, 0.85 * half, gate.height - 3)
    found = [part for ring in rings for part in battlements.tower(ring, _levels(gate), stone)]
    found += [*battlements.gateway(place, _ALONG_X, arch, stone), _jambs(gate, stone)]
    if stone.detail:
        x, out = np.arange(0.25 - half, half, 0.4), arch.thickness / 2
        bars = on_walls(place, _ALONG_X, x, out - 0.7, np.array([[3.3], [6.5]]))[0]
        rails = on_walls(place, _ALONG_X, [[-half], [half]], out - 0.7, np.arange(3.7, 6, 0.45))[0]
        found += [beams(bars[0], bars[1], 0.1, TIMBER), beams(rails[0], rails[1], 0.08, TIMBER)]
        sills = on_walls(place, _ALONG_X, (-1.1, 1.1), out, arch.top - 2.6)[0]
        found += lights(sills, _ALONG_X, (0.6, 1.5), VOID, stone.dressing)
    return found


def _jambs(gate: Standing, stone: Stonework) -> Faces:
    """Returns the low stones that guard the corners of a gate's passage from wheels."""
    passage = gate.parts[0]
    inner = Box(passage.left + 0.2, passage.right - 0.2, passage.front + 0.2, passage.back - 0.21)
    return piers(
        inner.corners, _ALONG_X, (0.44, 0.4), (gate.footing, gate.floor + 0.6), stone.dressing
    )


def _tower(setting: Setting, tower: Standing, stone: Stonework) -> list[Faces]:
    ring = ring_of(tower.outline)
    if setting.tradition != Tradition.EASTERN:
        share = setting.dice.pick("spires", (0, 0.5, 1)) * (setting.tradition == Tradition.NORTHERN)
        roofed = setting.dice.chance(f"spire {tower.row}", share)
        footing, floor, top = _levels(tower)
        top -= setting.dice.between(f"lost storey {tower.row}", 0, _LOST)
        return battlements.tower(ring, (footing, floor, top), stone, roofed=roofed)
    box, top = tower.parts[0], tower.floor + 0.42 * tower.height
    turret = np.array(box.grown(-0.85 if len(ring) == 4 else -0.14 * box.width - 0.35).corners)
    return [
        *tiered_towers.sloping_base(ring, (tower.footing, tower.floor, top), 0.75, stone.wall),
        *tiered_towers.tiers(turret, top, 2, stone, boarded=setting.dice.chance("boards", 0.4)),
    ]


def _body_top(keep: Standing) -> float:
    """Returns the height of the platform on a keep."""
    return keep.floor + _KEPT * keep.height


def _keep(setting: Setting, keep: Standing, stone: Stonework) -> list[Faces]:
    """Returns a great tower with buttresses, windows, a watchtower and turrets at some corners."""
    ring, (footing, floor, top) = ring_of(keep.outline), _levels(keep)
    wide = keep.parts[0].width
    if setting.tradition == Tradition.EASTERN:
        base, lean = floor + 0.27 * keep.height, 0.1 * wide
        count, boarded = int(np.clip(wide / 4.5, 2, 5)), setting.dice.chance("boards", 0.4)
        return [
            *tiered_towers.sloping_base(ring, (footing, floor, base), lean, stone.wall),
            *tiered_towers.tiers(offset(ring, -lean - 0.1), base, count, stone, boarded=boarded),
        ]
    body, radius = offset(ring, -1.3), min(0.11 * wide + 0.3, 2.6)
    summit, top = top + 4.5, _body_top(keep)
    found = [
        swept(ring, [(0, footing), (0, floor + 0.5), (-1.3, floor + 3.5)], stone.wall.shaded(0.8)),
        swept(body, [(0, floor + 3.5), (0, top - 0.2)], stone.wall),
        *battlements.crown(body, top, stone),
        *spire(offset(body, -1.6), top + 0.2, 0.2 * wide, stone.roof),
    ]
    rounded = setting.dice.chance("round turrets", 0.5) and stone.detail
    roofed = setting.tradition == Tradition.NORTHERN and setting.dice.pick("spires", (0, 1, 1))
    southern = setting.tradition == Tradition.SOUTHERN
    tallest = setting.dice.pick("watchtower", (0, 1, 2, 3))
    for n in range(4):
        girth = min(1.7 * radius, 0.2 * wide) if n == tallest else radius
        corner, own = offset(ring, -girth - 0.05)[n], stone.weathered(keep.row + n + 1)
        turret = circle(corner, girth, 10) if rounded else circle(corner, girth * 2**0.5, 4)
        high = summit if n == tallest else top + setting.dice.between(f"turret {n}", 1.5, 4.5)
        if n == tallest or setting.dice.chance(f"has turret {n}", 0.3 if southern else 0.8):
            levels = footing, floor + 1, high
            found += battlements.tower(turret, levels, own, roofed=bool(roofed and rounded))
    if stone.detail:
        found += _keep_faces(body, floor, top, radius, stone)
    return found


def _keep_faces(
    body: Array, floor: float, top: float, turret: float, stone: Stonework
) -> list[Faces]:
    """Returns a keep's string courses, buttresses and door, and windows that grow with height."""
    sides = sides_of(body)
    along = faces.frames(sides)[1]
    between = sides + along[:, None] * np.array([[1], [-1]]) * (2 * turret - 1.3)
    places, ways = spaced(
        between, 4.2 if np.ptp(body[:, 0]) < 14 else np.ptp(between[0], axis=0).max() / 4
    )
    surround = stone.dressing if stone.detail == Detail.CLOSE else None
    found = []
    for z in np.arange(top - 5.0, floor + 4.5, -5.2):
        size = (1.0, 2.3) if z > (floor + top) / 2 else (0.3, 1.6)
        own = np.sin(2.3 * np.arange(len(places)) ** 2 + z - floor) > -0.1  # the rest are walled up
        found += lights(faces.at_height(places[own], z), ways[own], size, VOID, surround)
        found.append(
            swept(
                body,
                [(0, z - 1.2), (0.14, z - 1.1), (0.14, z - 0.9), (0, z - 0.75)],
                stone.dressing,
            )
        )
    if np.ptp(body[:, 0]) >= 14:
        found.append(
            piers(sides.mean(axis=1), along, (1.3, 0.8), (floor, top - 1.5), stone.dressing)
        )
    porch = Box(
        *(body[:, 0].mean() + np.array([-2.2, 2.2])), *(body[:, 1].min() + np.array([-1.5, 0.5]))
    )
    found += prism(np.array(porch.corners), floor - 3, floor + 4.6, stone.dressing)
    door = np.array([porch.middle[0], porch.front, floor])
    return found + lights(door, _ALONG_X, (2.0, 3.3), TIMBER, stone.dressing)


def _hall(setting: Setting, hall: Standing, stone: Stonework) -> list[Faces]:
    """Returns a range in the bailey, with tall windows under a steep roof."""
    ring, (footing, floor, top) = ring_of(hall.outline), _levels(hall)
    box = hall.parts[0]
    if setting.tradition == Tradition.EASTERN:
        return [
            *prism(ring, footing, floor + 0.4, stone.wall),
            *tiered_towers.tiers(offset(ring, -0.5), floor + 0.4, 1, stone, boarded=True),
        ]
    pitch = 0.22 if setting.tradition == Tradition.SOUTHERN else 0.55
    rise = pitch * min(box.width, box.depth)
    found = [
        swept(ring, [(0, footing), (0, top)], stone.wall),
        *gabled(ring, top, rise, stone.roof, stone.wall),
    ]
    if stone.detail:
        places, along = spaced(sides_of(faces.at_height(ring, floor)), 4.4)
        doors = np.arange(len(places)) % 6 == 1
        sills = places[~doors] + (0, 0, 0.4 * hall.height)
        found += lights(sills, along[~doors], (1.1, 0.42 * hall.height), GLAZING, stone.dressing)
        found += lights(places[doors], along[doors], (1.6, 2.7), TIMBER, stone.dressing)
        stack = np.add(box.middle, (1.5, 1.5))
        found.append(piers(stack, _ALONG_X, (1.1, 1.1), (top, top + rise + 1.4), stone.wall))
    return found


def _bailey(site: Site) -> None:
    """Lays the way in and the paths within the walls, and plants the ground outside them."""
    setting = site.setting
    walls = [each.outline for each in setting.monuments]
    enceinte = shapely.convex_hull(shapely.geometrycollections(walls))
    middle = _middle(setting)
    paths = [shapely.Point(middle - (0, 8)).buffer(0.1 * min(setting.width, 150), quad_segs=4)]
    for each in of_kind(setting, Structure.KEEP):
        paths.append(each.outline.buffer(3, quad_segs=2))
        paths.append(shapely.LineString([middle - (0, 8), each.parts[0].middle]).buffer(2))
    site.pave(shapely.union_all(paths).intersection(enceinte), Surface.EARTH)
    for gate in (each for each in of_kind(setting, Structure.TOWER) if len(each.parts) > 1):
        x, y = gate.parts[0].middle
        way = shapely.LineString([(x, -20), (x, y + 8), middle - (0, 8)])
        site.pave(way.buffer(gate.parts[0].width / 2, quad_segs=2), Surface.COBBLES, reserve=True)
        site.light([(x - 4.5, 1.5), (x + 4.5, 1.5)])
    for name, aside in (("Trough", (6, -10)), ("Barrels", (-7, -6)), ("Woodpile", (-8, -9))):
        site.furnish(name, middle + aside)
    site.reserve(enceinte.union(Box(-setting.width / 4, setting.width / 4, 0, middle[1]).shape))
    site.plant_about(12, 0.35)


def castle(setting: Setting, piece: SetPiece) -> None:
    """Makes the monuments and the grounds of a castle."""
    stone = _stonework(setting)
    for each in setting.monuments:
        if each.kind == Structure.RAMPART:
            make: _Maker = _rampart
        elif each.kind == Structure.TOWER:
            make = _gatehouse if len(each.parts) > 1 else _tower
        else:
            make = _keep if each.height > HIGHEST_HALL else _hall
        piece.add(make(setting, each, stone.weathered(each.row)), each)
        if make is _keep and stone.detail and setting.tradition != Tradition.EASTERN:
            apex = (*each.parts[0].middle, _body_top(each) + 0.2 * each.parts[0].width)
            flagstaff(setting, piece, np.array(apex), 8.0, each)
    if setting.detailed and setting.monuments:
        _bailey(Site(setting, piece))
