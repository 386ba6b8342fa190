"""A railway station: its platforms, canopies and forecourt. Lengths are in metres."""

import numpy as np

from ...model import railway_standards
from ...model.sites import BEHIND_THE_TRACKS, Structure
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.masses import Box
from ...sites.ground_plans.station import HALF_SPAN
from .. import faces
from ..faces import Faces
from ..terrain.steps import railing
from . import station_clock, train_shed
from .campus_grounds import Site, lattice, local_masonry, of_kind, row
from .carcass import BARE_CONCRETE, TIMBER, VOID, WHITE_PAINT, Finish, beams, lights, piers, spaced
from .setting import SetPiece, Setting

_EDGE, _OPEN_BACK = 4.0, 9.5  # from the middle of the line to a platform's edge, and to its back
_PLATFORM = 0.85  # its height over the rails
_LONGEST_PLATFORM = 300.0
_STEEPEST = 0.03  # the grade of tracks that a station lays itself
_SHELTERS_FROM = 1950  # the year
_RUST = Finish(Surface.JOINERY, (0.09, 0.06, 0.045))
_FLAGS = Finish(Surface.CONCRETE, (0.36, 0.34, 0.3))


class _Line:
    """The railway through a station, along which profiles are run."""

    def __init__(self, setting: Setting) -> None:
        self.y, self.half = setting.depth - BEHIND_THE_TRACKS, setting.width / 2
        x = np.linspace(-self.half, self.half, 15)
        level = setting.ground(np.stack([x, np.full(len(x), self.y)], axis=1))
        self.footing = float(level.min()) - 3
        slope = np.clip(np.polyfit(x, level, 1)[0], -_STEEPEST, _STEEPEST) * x
        left, right = (slope[[0, -1]] + (level - slope).max() + 0.4).tolist()
        self._rails = setting.rails or (left, right)

    def at(self, x: Array | float, aside: Array | float, up: Array | float) -> Array:
        """Returns the places `aside` behind the middle of the line, and `up` over its rails."""
        z = np.interp(x, (-self.half, self.half), self._rails) + up
        return np.stack(np.broadcast_arrays(x, np.add(self.y, aside), z), axis=-1)

    def run(
        self,
        span: tuple[float, float],
        side: int,
        profile: list[tuple[float, float]],
        finish: Finish,
    ) -> list[Faces]:
        """Returns a solid with its ends, from (aside, up) points that start nearest to the line."""
        aside, up = np.array(profile).T[..., None]
        rails = self.at(np.array(span[::side]), side * aside, up)
        rails[..., 2] = rails[..., 2].clip(self.footing)
        return [
            finish.on(faces.lofted(rails, closed=False)),
            finish.on([rails[:, 0], rails[::-1, 1]]),
        ]


def _platform(
    site: Site, line: _Line, span: tuple[float, float], side: int, back: float
) -> list[Faces]:
    """Returns a stretch of platform on a wall, with its coping and its painted edge."""
    under, sunk = _PLATFORM - 0.15, -100.0
    body = [(_EDGE + 0.2, sunk), (_EDGE + 0.2, under), (back, under), (back, sunk)]
    slab = [
        (_EDGE, under - 0.02),
        (_EDGE, _PLATFORM),
        (back + 0.1, _PLATFORM),
        (back + 0.1, under - 0.02),
    ]
    stripe = line.at(
        np.array(span[::side]), side * np.array([[_EDGE + 0.05], [_EDGE + 0.45]]), _PLATFORM + 0.02
    )
    return [
        *line.run(span, side, body, local_masonry(site.setting).shaded(0.8)),
        *line.run(span, side, slab, _FLAGS),
        WHITE_PAINT.on(faces.lofted(stripe, closed=False)),
    ]


def _open_platform(
    site: Site, line: _Line, span: tuple[float, float], side: int, back: float
) -> list[Faces]:
    """Returns a platform with a canopy on posts, benches, a railing, and arches if it is high."""
    iron, middle = train_shed.ironwork(site.setting), (_EDGE + back) / 2 + 0.3
    found = _platform(site, line, span, side, back)
    rim = line.at(np.array(span[::-side]), side * back, _PLATFORM)
    found.append(railing(faces.between(rim[None], rim[None] + (0, 0, 1.2))))
    bays, along = spaced(rim[None], 6.5)
    if not len(bays):
        return found
    ground = site.setting.ground(bays[:, :2])
    if (high := float((bays[:, 2] - ground).min())) > 4.5:
        sills = faces.at_height(bays, ground)
        found += lights(sills, along, (4.4, high - 1.4), VOID.shaded(4), BARE_CONCRETE)
    if len(bays) < 2 or back < _EDGE + 2.5:
        return found
    x = bays[:, 0]
    covered, eaves = (x.min() - 2, x.max() + 2), _PLATFORM + 3.5
    roof = [(_EDGE + 0.1, eaves), (middle, eaves + 0.85), (back + 0.2, eaves + 0.05)]
    found += line.run(
        covered, side, roof, Finish(Surface.METAL_ROOF, site.setting.colour("zinc", "shed roof"))
    )
    for aside in (_EDGE + 0.15, back + 0.15):
        ends = line.at(np.array(covered), side * aside, eaves - 0.2)
        found.append(beams(ends[0], ends[1], 0.06, WHITE_PAINT.shaded(0.8), 0.5))
    feet = line.at(x, side * middle, _PLATFORM)
    found.append(beams(feet, feet + (0, 0, 4.25), 0.2, iron))
    if site.setting.close:
        for aside in (_EDGE + 0.3, back):
            found.append(
                beams(feet + (0, 0, 2.6), line.at(x, side * aside, eaves - 0.05), 0.1, iron)
            )
        seats = (feet[1:] + feet[:-1])[::2] / 2
        for lean, up, wide, deep in (
            (0, 0.45, 0.5, 0.06),
            (0.25, 0.75, 0.05, 0.35),
            (0, 0.2, 0.1, 0.45),
        ):
            at = seats + (0, side * lean, up)
            found.append(beams(at - (0.9, 0, 0), at + (0.9, 0, 0), wide, TIMBER, deep))
    return found


def _platforms(site: Site, line: _Line) -> None:
    """Builds both platforms: within the shed from wall to wall, and beyond it under canopies."""
    setting, end = site.setting, min(line.half - 2, _LONGEST_PLATFORM / 2)
    sheds = [shed.parts[0] for shed in of_kind(setting, Structure.TRAIN_SHED)]
    spans = [(-end, sheds[0].left), (sheds[0].right, end)] if sheds else [(-end, end)]
    built = max((each.main.back for each in setting.blocks), default=0.5)
    for side in (-1, 1):
        back = _OPEN_BACK if side > 0 else max(min(_OPEN_BACK, line.y - built - 0.1), _EDGE + 0.6)
        for shed in sheds:
            within = shed.left + 0.01, shed.right - 0.01
            site.piece.add(_platform(site, line, within, side, HALF_SPAN - 0.7))
        for span in spans:
            if span[1] - span[0] > 1:
                site.piece.add(_open_platform(site, line, span, side, back))


def _sidings(site: Site, line: _Line) -> None:
    """Lays two tracks on a bed between buffer stops, for a station that has no railway."""
    span = (1 - line.half, line.half - 1)
    bed = [(-4.3, -100.0), (-4.3, -0.25), (4.3, -0.25), (4.3, -100.0)]
    found = line.run(span, 1, bed, local_masonry(site.setting).shaded(0.8))
    ballast = faces.lofted(line.at(np.array(span), np.array([[-4.2], [4.2]]), -0.22), closed=False)
    found.append(
        faces.uniform(
            ballast, Surface.BALLAST, uv=ballast[..., :2] - (0, line.y), cb_tint=np.ones(3)
        )
    )
    tracks = railway_standards.TRACK * np.array([-1, 1])
    rails = (tracks[:, None] + railway_standards.GAUGE / 2 * np.array([-1, 1])).ravel()
    found.append(
        beams(line.at(span[0], rails, -0.08), line.at(span[1], rails, -0.08), 0.08, _RUST, 0.16)
    )
    if site.setting.close:
        x = np.arange(span[0] + 0.3, span[1], 0.65)[:, None]
        found.append(
            beams(
                line.at(x, tracks - 1.25, -0.2),
                line.at(x, tracks + 1.25, -0.2),
                0.25,
                TIMBER,
                0.14,
            )
        )
    for x_end, way in zip(span, (1, -1), strict=True):
        head = x_end + 2.2 * way
        for foot in (x_end + 0.2 * way, head):
            found.append(beams(line.at(foot, rails, -0.2), line.at(head, rails, 1.1), 0.16, _RUST))
        red = Finish(Surface.JOINERY, (0.4, 0.025, 0.02))
        bars = line.at(head + 0.15 * way, tracks, 1.0)
        found.append(
            piers(bars[:, :2], (1, 0), (0.25, 2.5), (bars[:, 2] - 0.2, bars[:, 2] + 0.2), red)
        )
    site.piece.add(found)


def _forecourt(site: Site, line: _Line) -> None:
    """Paves the ground before the booking hall, and gives it parking, lamps and trees."""
    setting, half = site.setting, line.half
    site.pave(setting.outline, site.hardstanding)
    site.reserve(Box(-half, half, line.y - _OPEN_BACK, setting.depth).shape)
    hall = min(setting.blocks, key=lambda each: abs(each.main.middle[0]), default=None)
    front = hall.main.front if hall else line.y - HALF_SPAN
    wide = min(0.26 * setting.width, 60)
    paving = Surface.PLAZA if site.period.cars else Surface.FLAGSTONES
    site.pave(Box(-wide, wide, -20, line.y - _EDGE - 1).shape, paving)
    if front < 6:
        return
    for portal in of_kind(setting, Structure.CLOCK_TOWER):
        if portal.parts[0].left < 0 < portal.parts[0].right:
            site.reserve(portal.parts[0]._replace(front=0).shape)
    for left, right in ((2 - half, -wide - 1), (wide + 1, half - 2)):
        site.park(Box(left, right, 1.5, min(front + 1, 50)))
    site.light(lattice(Box(-wide, wide, 0, front), 18, max(front / 2, 9) if front < 40 else 20))
    for way in (-1, 1):
        trees = lattice(Box(way * 0.92 * wide - 5, way * 0.92 * wide + 5, 1, front - 5), 9, 9)
        site.plant(trees, 2.0)
        site.furnish("Bench", trees - (way * 2.5, 0), np.pi * (way < 0))
    site.furnish("Advertising Column", [(-0.45 * wide, 3.5)])
    if setting.year >= _SHELTERS_FROM:
        site.furnish("Shelter", [(0.45 * wide, 2.5)], -np.pi / 2)
        site.furnish("Kiosk", [(-0.55 * wide, 0.6 * front)], 0.0)
        site.furnish("Bicycles", row(0.4 * wide, 0.9 * wide, front + 1, 2.6))


def station(setting: Setting, piece: SetPiece) -> None:
    """Makes a station's shed, clock tower, platforms and forecourt."""
    line = _Line(setting)
    for shed in of_kind(setting, Structure.TRAIN_SHED):
        deck = float(line.at(np.array(shed.parts[0][:2]), 0, _PLATFORM)[:, 2].max())
        piece.add(train_shed.train_shed(setting, shed, deck), shed)
    for tower in of_kind(setting, Structure.CLOCK_TOWER):
        central = tower.parts[0].left < 0 < tower.parts[0].right
        make = station_clock.portal if central else station_clock.clock_tower
        piece.add(make(setting, tower), tower)
    if setting.detailed:
        site = Site(setting, piece)
        _forecourt(site, line)
        _platforms(site, line)
        if setting.rails is None:
            _sidings(site, line)
