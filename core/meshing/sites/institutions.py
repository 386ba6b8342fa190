"""The grounds of schools and hospitals. Lengths are in metres."""

import numpy as np
import shapely

from ...model.sites import Structure
from ...model.tiles import Surface
from ...sites.ground_plans.arranging import cells
from ...sites.ground_plans.institutions import hospital_grounds, school_grounds
from ...sites.ground_plans.masses import Box
from .. import faces
from . import pitches, process_plant
from .campus_grounds import Site, lattice, letter_h, local_masonry, of_kind, row
from .carcass import (
    BARE_CONCRETE,
    GLAZING,
    WHITE_PAINT,
    Finish,
    circle,
    panels,
    piers,
    prism,
    spaced,
)
from .setting import SetPiece, Setting

_COURT = (18.0, 10.0)
_COURT_COLOURS = ((0.3, 0.1, 0.06), (0.1, 0.2, 0.13), (0.12, 0.12, 0.12))
_STEEPEST_COURT = 1.5  # from its lowest ground to its highest
_LONGEST_CORRIDOR = 18.0
_COURTS_FROM, _SIGNS_FROM, _HELIPADS_FROM = 1920, 1950, 1970  # the years
_HELIPAD = 9.0  # its radius
_SIGN_BLUE = Finish(Surface.JOINERY, (0.015, 0.07, 0.33))


def _playing_fields(site: Site, side: Box) -> None:
    """Marks out as many pitches as a strip has room for, with staff parking before a deep one."""
    if side.depth > 1.75 * side.width and side.depth > 70 and site.period.cars:
        site.park(side._replace(front=side.front - 1, back=side.front + 16))
        way = Box(side.middle[0] - 3, side.middle[0] + 3, -20, side.front - 1)
        site.pave(way.shape, site.hardstanding, reserve=True)
        side = side._replace(front=side.front + 18)
    for cell in cells(side, 76, 112)[:4]:
        (x, y), room = cell.middle, cell.grown(-4)
        wide, deep = min(room.width, 1.6 * room.depth, 68), min(room.depth, 1.7 * room.width, 100)
        pitch = Box(x - wide / 2, x + wide / 2, y - deep / 2, y + deep / 2)
        if site.setting.outline.contains(pitch.grown(3).shape):
            site.reserve(pitch.shape)
            if site.setting.year >= pitches.FIRST_YEAR:
                lawn, close = site.setting.look.grass, site.setting.close
                site.piece.add(pitches.playing_field(pitch, site.grounded, lawn, close=close))


def _court(site: Site, court: Box) -> None:
    """Lays a level, coloured court, unless the ground is too steep for one."""
    ring = np.array(court.grown(0.8).corners)
    ground = site.setting.ground(ring)
    if np.ptp(ground) < _STEEPEST_COURT:
        top, tint = ground.max() + 0.1, site.setting.dice.pick("court", _COURT_COLOURS)
        site.piece.add(prism(ring, ground.min() - 1, top, Finish(Surface.CONCRETE, tint)))
        site.piece.add(pitches.ball_court(court, lambda points: faces.at_height(points, top)))


def _yard(site: Site, yard: Box) -> None:
    """Paves a school's yard, and marks a court in it."""
    site.pave(yard.shape, site.hardstanding)
    if site.setting.year < _COURTS_FROM:
        return
    spots = lattice(yard, 3, 3)
    for long, wide in (_COURT, _COURT[::-1]):
        courts = shapely.box(*(spots - (long / 2, wide / 2)).T, *(spots + (long / 2, wide / 2)).T)
        room = yard.shape.intersection(site.setting.outline).difference(site.built.buffer(1.5))
        shapely.prepare(room)
        if len(fitting := courts[shapely.contains(room, courts)]):
            left, front, right, back = fitting[len(fitting) // 2].bounds
            _court(site, Box(left, right, front, back))
            site.reserve(fitting[len(fitting) // 2])
            return


def school(setting: Setting, piece: SetPiece) -> None:
    """Makes a school's forecourt, yard, playing field, railings and trees."""
    if not setting.detailed:
        return
    site = Site(setting, piece)
    built, side = school_grounds(setting.width, setting.depth, setting.dice)
    x, y = built.middle[0], built.front
    yard = built._replace(front=y + 4, back=min(built.back, y + 90)).grown(1.5)
    _yard(site, yard)
    site.pave(site.built.buffer(2.5, join_style="mitre"), site.hardstanding)
    site.pave(Box(built.left - 1, built.right + 1, y - 3.5, y + 1).shape, Surface.FLAGSTONES)
    site.pave(Box(x - 3, x + 3, -20, y).shape, Surface.FLAGSTONES, reserve=True)
    gates = [(x, 5.0)]
    if side:
        _playing_fields(site, side)
        gates.append((side.middle[0], 6.0))
    site.enclose(gates)
    site.fly_flag(x + 6, 0.45 * y)
    site.light([(x - 3.6, 1.5), (x + 3.6, 1.5)])
    site.furnish("Bench", row(x + 5, built.right, y - 2.8, 9))
    if setting.year >= _COURTS_FROM:
        site.furnish("Bicycles", row(x - 16, x - 5, y - 2.2, 2.6))
    site.plant(row(built.left, built.right, 0.36 * y, 17), 2.0)
    site.reserve(yard.grown(-3).shape)
    site.plant(row(-setting.width / 2, setting.width / 2, setting.depth - 2.5, 10), 2.0)
    site.plant_about(11, 0.45)


def _helipad(site: Site) -> None:
    """Builds a round, level pad with its ring and its H, on clear ground that is no courtyard."""
    half = site.setting.width / 2
    room = site.clear(lattice(Box(-half, half, 0, site.setting.depth), 5, 5), _HELIPAD + 1)
    for each in site.setting.blocks:
        room = room[~shapely.contains_xy(shapely.Polygon(each.outline.exterior), *room.T)]
    if not len(room):
        return
    x, y = room[-1]
    rim = circle((x, y), _HELIPAD, 20)
    heights = site.setting.ground(rim)
    top = heights.max() + 0.2
    strokes = np.array(
        [[(-1.5, -2.4), (-1.5, 2.4)], [(1.5, -2.4), (1.5, 2.4)], [(-1.5, 0), (1.5, 0)]]
    )
    marks = [*np.add(strokes, (x, y)), pitches.loop(circle((x, y), 6.5, 32))]
    site.piece.add(prism(rim, heights.min() - 1, top, BARE_CONCRETE.shaded(0.45)))
    site.piece.add(pitches.painted(marks, 0.7, lambda points: faces.at_height(points, top)))
    site.reserve(shapely.Polygon(rim).buffer(2))


def _pylon_sign(site: Site, x: float, y: float) -> None:
    """Stands a blue sign with a white H at a point, if that is clear."""
    for foot in site.grounded(site.clear((x, y), 0.9)):
        site.piece.add(piers(foot[:2], (1, 0), (1.7, 0.3), (foot[2] - 1, foot[2] + 4), _SIGN_BLUE))
        lit = Finish(Surface.LETTERING, WHITE_PAINT.tint)
        site.piece.add(letter_h(foot + (0, 0, 2.5), 1.2, 0.17, lit))
        lines = foot + np.outer((1.0, 1.4, 1.8), (0, 0, 1))
        site.piece.add(panels(lines, (1, 0), (1.2, 0.14), WHITE_PAINT, 0.17))


def _corridors(site: Site) -> None:
    """Joins each lesser building to the nearest larger one by a glazed corridor."""
    blocks = sorted(site.setting.blocks, key=lambda each: -each.outline.area)
    wall = local_masonry(site.setting)
    for n, block in enumerate(blocks[1:], 1):
        lines = [
            shapely.shortest_line(block.main.shape.centroid, each.outline) for each in blocks[:n]
        ]
        line = min((each.difference(block.outline) for each in lines), key=lambda each: each.length)
        if line.geom_type != "LineString" or not 2 < line.length < _LONGEST_CORRIDOR:
            continue
        ends = shapely.get_coordinates(line)[[0, -1]]
        (length,), (along,), _ = faces.frames(ends[None])
        if np.abs(along).max() < 0.999:
            continue
        middle, foot = ends.mean(axis=0), site.setting.ground(ends)
        sill, long = foot.max() + 1.0, length + 0.3
        bays = spaced(ends[None], 1.5)[0]
        site.piece.add(
            [
                piers(middle, along, (long, 3.4), (foot.min() - 1, sill), wall),
                piers(middle, along, (long, 3.1), (sill, sill + 1.9), GLAZING),
                piers(bays, along, (0.14, 3.3), (sill, sill + 1.89), WHITE_PAINT),
                piers(middle, along, (long, 3.7), (sill + 1.88, sill + 2.3), BARE_CONCRETE),
            ]
        )
        site.reserve(line.buffer(2))


def _drive(site: Site, x: float, y: float, reach: float) -> None:
    """Lays a path to the door at (x, y), and a drive that sweeps up to it from `reach` aside."""
    turns = np.linspace(0, np.pi, 13)
    sweep = np.stack([x + reach * np.cos(turns), (y - 3.6) * np.abs(np.sin(turns)) ** 0.7], axis=1)
    drive = shapely.LineString([(x + reach, -20), *sweep, (x - reach, -20)]).buffer(3, quad_segs=2)
    site.pave(site.built.buffer(2.5, join_style="mitre"), Surface.FLAGSTONES)
    site.pave(Box(x - 1.5, x + 1.5, -20, y).shape, Surface.FLAGSTONES, reserve=True)
    site.pave(drive, site.hardstanding, reserve=True)


def hospital(setting: Setting, piece: SetPiece) -> None:
    """Makes a hospital's drive, porch, car park, helipad, gardens and chimney."""
    for stack in of_kind(setting, Structure.CHIMNEY):
        piece.add(process_plant.chimney(setting, stack), stack)
    if not setting.detailed:
        return
    site = Site(setting, piece)
    built, side = hospital_grounds(setting.width, setting.depth, setting.dice)
    x, y = built.middle[0], built.front
    foremost = [each for each in setting.blocks if each.main.front < y + 1]
    if foremost:
        entrance = min(foremost, key=lambda each: abs(each.main.middle[0] - x))
        x = entrance.main.middle[0]
        site.hang_canopy(x, y, entrance.floor, (min(entrance.main.width - 2, 16), min(y - 3, 7.5)))
    reach = min(1.2 * y, 0.3 * built.width)
    _drive(site, x, y, reach)
    gates = [(x - reach, 7.0), (x + reach, 7.0), (x, 3.4)]
    if side:
        lane = built.right + 2 if side.left > built.left else built.left - 2
        service = Box(lane - 2.5, lane + 2.5, -20, built.back)
        parking = side._replace(back=side.front + min(0.45 * side.depth, 90)).grown(-1.5)
        site.park(parking)
        site.pave(service.shape, site.hardstanding, reserve=True)
        site.light(lattice(parking.grown(9), parking.width / 2 + 1, 18))
        gates.append((lane, 6.0))
    _corridors(site)
    if setting.year >= _HELIPADS_FROM:
        _helipad(site)
    if setting.year >= _SIGNS_FROM:
        _pylon_sign(site, x + reach + 5.5, 2.2)
    site.enclose(gates)
    site.light([(x + way * (reach - 4.5), 2.5) for way in (-1, 1)])
    site.light([(x + way * 10, y - 9.5) for way in (-1, 1)])
    site.furnish("Bench", [(x - 2.8, 0.3 * y)], np.pi)
    site.furnish("Bench", [(x + 2.8, 0.3 * y)], 0.0)
    site.reserve(Box(x - reach, x + reach, 0, y).shape)
    site.plant_about(11, 0.5)
