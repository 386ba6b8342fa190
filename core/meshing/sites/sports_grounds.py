"""Makes playing fields: pitches, tennis courts and a belt of trees. Lengths are in metres."""

import numpy as np
import shapely

from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.masses import Box
from ...sites.ground_plans.playing_fields import sports_ground
from .. import faces
from ..terrain.steps import railing
from . import pitches
from .campus_grounds import Site, row
from .carcass import BARE_CONCRETE, GALVANISED, WHITE_PAINT, Finish, beams, piers, prism, sides_of
from .planting import divided, grow, stations, within
from .setting import SetPiece, Setting

_TENNIS_YEAR, _FLOODLIGHT_YEAR = 1880, 1955  # from which each is seen
_CLAY, _GREEN, _BLUE = (0.29, 0.115, 0.065), (0.06, 0.15, 0.08), (0.05, 0.12, 0.26)
_BASELINE, _SERVICE_LINE, _DOUBLES, _SINGLES = 11.885, 6.4, 5.485, 4.115  # from a court's middle
_MOST_FALL = 2.5  # of the ground under a terrace of courts
_NETTING = (0.02, 0.04, 0.028)


def _court(site: Site, court: Box, level: float, tint: tuple[float, float, float]) -> None:
    """Paints a tennis court on a level terrace, and hangs its net."""

    def place(points: Array) -> Array:
        return faces.at_height(points + court.middle, level)

    doubles = np.array(Box(-_DOUBLES, _DOUBLES, -_BASELINE, _BASELINE).corners)
    lines = [pitches.loop(doubles), np.array([(0, -_SERVICE_LINE), (0, _SERVICE_LINE)])]
    for way in (-1, 1):
        lines.append(way * np.array([(_SINGLES, -_BASELINE), (_SINGLES, _BASELINE)]))
        lines.append(way * np.array([(-_SINGLES, _SERVICE_LINE), (_SINGLES, _SERVICE_LINE)]))
    posts = place(np.array([(-6.4, 0), (6.4, 0)]))
    net = faces.upright(posts[None, :, :2], np.array([[level]]), np.array([[level + 0.95]]))
    site.piece.add(
        [
            Finish(Surface.TRIM, tint).on(place(doubles) + (0, 0, 0.012)),
            pitches.painted(lines, 0.1 if site.setting.close else 0.18, place),
            railing(net, _NETTING),
            beams(posts[0] + (0, 0, 0.98), posts[1] + (0, 0, 0.98), 0.06, WHITE_PAINT),
            piers(posts[:, :2], (1, 0), (0.1, 0.1), (level - 0.1, level + 1.07), GALVANISED),
        ]
    )


def _terrace(site: Site, courts: list[Box]) -> None:
    """Builds a fenced, level terrace for courts that lie side by side, if the ground allows."""
    box = Box(min(c.left for c in courts), max(c.right for c in courts), *courts[0][2:])
    ring = np.array(box.corners)
    bays = divided(sides_of(ring), 4.0)[0]
    heights = site.setting.ground(np.concatenate([bays[:, 0], [c.middle for c in courts]]))
    if np.ptp(heights) > _MOST_FALL or not within(site, ring[None]).all():
        return
    level, setting = float(heights.max()) + 0.15, site.setting
    clay = setting.year < _FLOODLIGHT_YEAR or setting.tradition != Tradition.AMERICAN
    choices = ((_CLAY, _CLAY), (_CLAY, _GREEN)) if clay else ((_GREEN, _BLUE), (_CLAY, _GREEN))
    surround, tint = setting.dice.pick("court colours", choices)
    walls, _ = prism(ring, heights.min() - 1, level, BARE_CONCRETE)
    low, high = np.full((len(bays), 1), level), np.full((len(bays), 1), level + 3)
    site.piece.add(
        [
            walls,
            Finish(Surface.TRIM, surround).on(faces.at_height(ring, level)),
            railing(faces.upright(bays, low, high), _NETTING),
            piers(bays[:, 0], (1, 0), (0.09, 0.09), (level - 0.1, level + 3.05), GALVANISED),
        ]
    )
    for court in courts:
        _court(site, court, level, tint)
    site.reserve(box.shape)


def _floodlights(site: Site, pitch: Box) -> None:
    """Stands a mast with a bar of lamps off each corner of a pitch."""
    feet = site.grounded(site.clear(pitch.grown(2.6).corners, 0.3))
    if len(feet):
        z, lamps = feet[:, 2], Finish(Surface.LIGHT, (0.8, 0.8, 0.75))
        site.piece.add(
            [
                piers(feet[:, :2], (1, 0), (0.3, 0.3), (z - 1, z + 15.2), GALVANISED),
                piers(feet[:, :2], (1, 0), (2.2, 0.5), (z + 15, z + 15.6), lamps),
            ]
        )


def playing_fields(setting: Setting, piece: SetPiece) -> None:
    """Makes playing fields, which before the rules of games were written are a plain green."""
    if not setting.detailed:
        return
    site, plan = Site(setting, piece), sports_ground(setting.width, setting.depth, setting.dice)
    forecourt, x = plan.forecourt, plan.forecourt.middle[0]
    drive = Box(x - 3, x + 3, -20, forecourt.front + 1)
    terrace = Box(*forecourt[:2], forecourt.back, plan.pavilion.back + 8)
    site.pave(drive.shape.union(forecourt.shape), site.hardstanding, reserve=True)
    site.park(forecourt)
    site.furnish("Bench", row(*terrace[:2], terrace.back - 2, 6), -np.pi / 2)
    site.light(terrace.grown(-1.5).corners)
    site.pave(terrace.shape, Surface.FLAGSTONES, reserve=True)
    if setting.year >= _TENNIS_YEAR:
        for front in sorted({court.front for court in plan.courts}):
            _terrace(site, [court for court in plan.courts if court.front == front])
    marked = [p for p in plan.pitches if setting.outline.contains(p.grown(3).shape)]
    if marked and setting.year >= _FLOODLIGHT_YEAR:
        _floodlights(site, marked[0])
    for pitch in marked:
        if setting.year >= pitches.FIRST_YEAR:
            piece.add(
                pitches.playing_field(pitch, site.grounded, setting.look.grass, close=setting.close)
            )
        site.reserve(pitch.grown(2).shape)
    site.enclose([(x, 7.0)])
    random = site.random("belt")
    belt = stations(
        Box(-setting.width / 2, setting.width / 2, 0, setting.depth).grown(-3.6).shape.exterior, 7.5
    )[0]
    belt = belt + random.uniform(-1.3, 1.3, belt.shape)
    grow(site, belt[random.random(len(belt)) < np.where(belt[:, 1] < 6, 0.45, 0.88)], None, 1.0)
    if marked:
        site.reserve(shapely.union_all([pitch.shape for pitch in marked]).convex_hull)
    site.plant_about(10, 0.4)
