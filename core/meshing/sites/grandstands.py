"""The raked stands of a stadium, with their seats, walls and roofs. Lengths are in metres."""

from typing import Any, NamedTuple

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.masses import Box
from ...sites.ground_plans.stadium import CORNER_BAYS
from .. import faces
from ..faces import Faces
from ..modules.modelling import PAINT, Model
from .campus_grounds import local_masonry
from .carcass import (
    BARE_CONCRETE,
    GLAZING,
    TIMBER,
    VOID,
    WHITE_PAINT,
    Finish,
    beams,
    lights,
    panels,
    piers,
    sides_of,
    spaced,
)
from .setting import SetPiece, Setting, Standing

MODERN_FROM = 1955  # the year from which stands have cantilevered roofs and single seats
_ROOFS_FROM = 1860  # the year
_CLUB_COLOURS = ((0.4, 0.025, 0.02), (0.02, 0.08, 0.36), (0.02, 0.17, 0.06), (0.16, 0.02, 0.05))
_BAY, _ROW, _SEAT, _GANGWAY = 7.5, 0.85, 0.5, 1.2
_FIRST_ROW = 1.0  # its height over the pitch
_HEADROOM = 4.6  # from the last row up to the eaves
_RECESS = 0.9  # of the upper wall, behind the columns


def seats(count: int) -> Model:
    """Returns a row of single seats that face the pitch, about its middle."""
    model = Model()
    for n in range(count):
        x = (n - count / 2) * _SEAT + 0.03, (n + 1 - count / 2) * _SEAT - 0.03
        shell = [(0.2, 0.36), (0.2, 0.42), (-0.14, 0.4), (-0.22, 0.78), (-0.26, 0.78), (-0.2, 0)]
        rings = ([(x[0], out, z), (x[1], out, z)] for out, z in shell)
        model.skin(rings, PAINT.shaded(0.85 + 0.075 * (n * 3 % 5)), closed=False)
    return model


def bench(count: int) -> Model:
    """Returns a bench as long as some seats."""
    model, half = Model(), count * _SEAT / 2
    model.box((-half, half), (-0.2, 0.15), (0, 0.42), PAINT, "bottom")
    return model


def distant_seats(count: int) -> Model:
    """Returns a row of seats as one sloping face."""
    model, half = Model(), count * _SEAT / 2
    model.face(
        [(-half, 0.35, 0.05), (half, 0.35, 0.05), (half, -0.3, 0.6), (-half, -0.3, 0.6)], PAINT
    )
    return model


class _Frames(NamedTuple):
    """The frames between the bays of a stand, in order anticlockwise round the pitch."""

    feet: Array  # (n, 2), at the edge of the infield
    outwards: Array  # (n, 2) unit vectors
    deep: float
    straight: bool

    def at(self, out: Any, z: Any) -> Array:
        """Returns the (..., frames, 3) places at some distances from the infield, and heights."""
        out, z = (each[..., None] for each in np.broadcast_arrays(out, z))
        return faces.at_height(self.feet + out[..., None] * self.outwards, z)

    def run(self, profile: Any, finish: Finish) -> Faces:
        """Returns (out, height) points run along the stand, facing the street where they rise."""
        rails = self.at(*np.transpose(profile))
        return finish.on(faces.lofted(rails[:, [0, -1]] if self.straight else rails, closed=False))

    def ends(self, profile: Any, finish: Finish) -> Faces:
        """Returns the faces that close both ends of such a profile."""
        rails = self.at(*np.transpose(profile))
        return finish.on([rails[:, 0], rails[::-1, -1]])


def _frames(stand: Standing, field: Box) -> _Frames:
    box = stand.parts[0]
    away = np.subtract(box.middle, field.middle)
    beyond = np.abs(away) > (field.width / 2, field.depth / 2)
    out = np.sign(away) * beyond
    if beyond.all():
        first = np.arctan2(out[1], out[0]) - np.pi / 4
        turns = first + np.linspace(0, np.pi / 2, CORNER_BAYS + 1)
        feet = np.tile(box.middle - out * box.width / 2, (len(turns), 1))
        return _Frames(feet, np.stack([np.cos(turns), np.sin(turns)], axis=1), box.width, False)
    deep, long = (box.width, box.depth) if beyond[0] else (box.depth, box.width)
    along = np.linspace(-long / 2, long / 2, max(round(long / _BAY), 1) + 1)
    feet = box.middle - out * deep / 2 + np.outer(along, (-out[1], out[0]))
    return _Frames(feet, np.tile(out, (len(feet), 1)), deep, True)


def _seat(setting: Setting, piece: SetPiece, stand: Standing, rows: Array, club: Any) -> None:
    """Fills (rows, frames, 3) places with seats between gangways, with a white band among them."""
    sides = np.stack([rows[:, 1:], rows[:, :-1]], axis=2).reshape(-1, 2, 3)
    length, along, _ = faces.frames(sides[..., :2])
    counts = ((length - _GANGWAY) / _SEAT / 2).astype(int) * 2
    band = np.repeat(np.abs(np.linspace(0, 1, len(rows)) - 0.55) < 0.07, rows.shape[1] - 1)
    modern = setting.year >= MODERN_FROM
    paints = (club, WHITE_PAINT.tint) if modern else (TIMBER.shaded(1.8).tint,) * 2
    for count in np.unique(counts[counts > 0]).tolist():
        for white, paint in enumerate(paints):
            if (own := (counts == count) & (band == white)).any():
                maker, places = seats if modern else bench, sides[own].mean(axis=1)
                tints = np.tile(paint, (3, 1))
                piece.fit(
                    maker, places, along[own], count, tints=tints, of=stand, far=distant_seats
                )


def _street_side(
    setting: Setting, frames: _Frames, levels: tuple[float, float, float], club: Finish
) -> list[Faces]:
    """Returns the columns, the turnstiles and the windows of a stand's back wall."""
    (footing, concourse, rim), deep = levels, frames.deep
    modern, along = setting.year >= MODERN_FROM, frames.outwards[:, ::-1] * (-1, 1)
    own = slice(None) if frames.straight else slice(1, -1)
    columns = frames.at(deep - 0.45, 0)[own, :2]
    pillar = BARE_CONCRETE if modern else local_masonry(setting).shaded(0.85)
    found = [piers(columns, along[own], (0.7, 1.5), (footing, rim + 0.3), pillar)]
    back = sides_of(frames.at(deep, 0), closed=False)
    doors, ways = back.mean(axis=1), faces.frames(back[..., :2])[1]
    doors[:, 2] = setting.ground(doors[:, :2])
    low = doors[:, 2] < concourse - 3.4
    doors, ways = doors[low], ways[low]
    upper = sides_of(frames.at(deep - _RECESS, concourse + 0.9), closed=False)
    room = rim - concourse - 2
    if not modern:
        stone = BARE_CONCRETE if setting.close else None
        found += lights(doors[::2], ways[::2], (2.6, 3.2), club.shaded(0.3), stone)
        if room > 1.8:
            found += lights(*spaced(upper, 3.4), (1.4, min(room, 3.4)), GLAZING, stone)
        return found
    found += [
        panels(doors[::2] - (0, 0, 0.3), ways[::2], (4.6, 2.8), VOID),
        panels(doors[::2] + (0, 0, 2.6), ways[::2], (4.6, 0.6), club, 0.08),
        panels(doors[1::2] + (0, 0, 1.1), ways[1::2], (2.4, 1.1), GLAZING),
    ]
    for x in (-1.4, -0.47, 0.47, 1.4) * setting.close:
        posts = doors[::2] + np.pad(x * ways[::2], ((0, 0), (0, 1)))
        found.append(
            piers(posts[:, :2], ways[::2], (0.22, 0.4), (footing, posts[:, 2] + 2.5), club)
        )
    for z in np.arange(concourse + 0.5, rim - 4.5, 4.0):
        found.append(
            frames.run([(deep - _RECESS + 0.04, z), (deep - _RECESS + 0.04, z + 2.5)], GLAZING)
        )
        shade = [
            (deep - _RECESS, z + 2.5),
            (deep - 0.2, z + 2.5),
            (deep - 0.2, z + 2.7),
            (deep - _RECESS, z + 2.75),
        ]
        found.append(frames.run(shade, BARE_CONCRETE))
        if setting.close:
            bars, ways = spaced(upper, 1.5)
            found.append(
                piers(bars[:, :2], ways, (0.08, 0.3), (z, z + 2.5), WHITE_PAINT.shaded(0.5))
            )
    fascia = [
        (deep - _RECESS, rim - 2),
        (deep - 0.25, rim - 2),
        (deep - 0.25, rim - 0.1),
        (deep - _RECESS, rim - 0.1),
    ]
    return [*found, frames.run(fascia, Finish(Surface.METAL, club.tint))]


def _end_walls(setting: Setting, frames: _Frames, rake: Array, club: Finish) -> list[Faces]:
    """Returns the coping, the piers and the door of each end, whose top has (out, z) points."""
    tops = frames.at(*rake.T)[:, [0, -1]]
    shares, way = np.array([0.35, 0.7])[:, None, None], frames.outwards[0]
    heads = (tops[1] + shares * (tops[2] - tops[1])).reshape(-1, 3)
    ground = setting.ground(heads[:, :2])
    doors = tops[1] + 0.16 * (tops[2] - tops[1])
    doors[:, 2] = setting.ground(doors[:, :2])
    found = [
        beams(tops[:-1], tops[1:], 0.5, BARE_CONCRETE, 0.35),
        piers(heads[:, :2], way, (0.6, 0.4), (ground - 1, heads[:, 2]), BARE_CONCRETE),
    ]
    roomy, ways = tops[1, :, 2] - doors[:, 2] > 6, np.array([way, -way])
    return found + lights(doors[roomy], ways[roomy], (2.4, 3.2), club.shaded(0.4), BARE_CONCRETE)


def _cantilever(
    frames: _Frames, rim: float, eaves: float, club: Finish, detailed: bool
) -> list[Faces]:
    """Returns a roof that hangs from a mast and stays at each frame, with a clear front edge."""
    deep, tip = frames.deep, eaves + 0.07 * frames.deep
    back, front, clear = (deep, eaves), (0.14 * deep, tip), (0.34 * deep, tip - 0.016 * deep)
    sheeting, steel = Finish(Surface.METAL_ROOF, (0.36, 0.37, 0.38)), WHITE_PAINT.shaded(0.85)
    found = [
        frames.run([back, clear], sheeting),
        frames.run([clear, front], Finish(Surface.JOINERY, (0.42, 0.5, 0.52))),
    ]
    if not detailed:
        return found
    own = slice(None) if frames.straight else slice(1, -1)
    foot, knee, mast, heel, middle, nose = frames.at(
        [deep - 0.45, deep - 0.45, deep - 0.45, deep + 0.0, 0.62 * deep, 0.2 * deep],
        [rim, eaves, eaves + 0.2 * deep, eaves - 0.3, eaves + 0.03 * deep, tip - 0.1],
    )[:, own]
    return [
        *found,
        frames.run(
            [
                front,
                (front[0], tip - 0.8),
                (front[0] + 0.2, tip - 0.8),
                (front[0] + 0.2, tip - 0.05),
            ],
            club,
        ),
        frames.run([(deep - 0.2, eaves - 0.6), (deep, eaves - 0.6), back], steel),
        beams(foot, mast, 0.42, steel),
        beams(heel, nose - (0, 0, 0.25), 0.25, steel, 0.9),
        beams(mast, np.stack([middle, nose]), 0.15, steel),
        beams(knee - (0, 0, 2.5), (knee + middle) / 2, 0.2, steel),
    ]


def _pitched_roof(
    frames: _Frames, base: float, eaves: float, club: Finish, detailed: bool
) -> list[Faces]:
    """Returns a ridged roof on posts, over the back of a stand."""
    deep = frames.deep
    profile = [(deep + 0.3, eaves), (0.62 * deep, eaves + 0.16 * deep), (0.24 * deep, eaves)]
    found = [frames.run(profile, Finish(Surface.METAL_ROOF, (0.14, 0.145, 0.15)))]
    if frames.straight:
        found.append(frames.ends(profile, Finish(Surface.SIDING, club.shaded(0.6).tint)))
    if detailed:
        own = slice(None) if frames.straight else slice(1, -1)
        feet, heads = (
            frames.at([0.27 * deep, deep - 1.1], z)[:, own] for z in (base, eaves + 0.05)
        )
        found += [
            beams(feet, heads, 0.22, club.shaded(0.5)),
            beams(heads[0], heads[1], 0.16, club.shaded(0.5)),
            frames.run([profile[-1], (0.24 * deep, eaves - 0.7)], WHITE_PAINT),
        ]
    return found


def grandstand(
    setting: Setting, piece: SetPiece, stand: Standing, field: Box, level: float
) -> None:
    """Makes one stand, or one corner of a bowl, beside an infield whose height is `level`."""
    frames, modern = _frames(stand, field), setting.year >= MODERN_FROM
    club = Finish(Surface.JOINERY, setting.dice.pick("club", _CLUB_COLOURS))
    deep, eaves, footing = frames.deep, level + stand.height, stand.footing
    last, upper = eaves - _HEADROOM, deep - _RECESS
    count, rim = int((upper - 1.0) / _ROW), last + 1.3
    concourse = min(max(level, stand.floor) + 3.9, rim - 0.5)
    out, z = np.linspace(upper - 0.3, 0.3, count + 1), np.linspace(last, level + _FIRST_ROW, count)
    steps = np.stack([np.repeat(out, 2)[1:-1], np.repeat(z, 2)], axis=1)
    base = [(deep, footing), (deep, concourse), (upper, concourse + 0.2)]
    wall = [base[-1], (upper, rim), (upper - 0.3, rim), (upper - 0.3, last)]
    front = [(0.3, z[-1]), (0.3, z[-1] + 0.6), (0, z[-1] + 0.6), (0, footing)]
    masonry = local_masonry(setting)
    cladding = Finish(Surface.METAL, (0.45, 0.46, 0.46)) if modern else masonry
    found = [
        frames.run(base, masonry),
        frames.run(wall, cladding),
        frames.run(steps if setting.detailed else steps[[0, -1]], BARE_CONCRETE),
        frames.run(front, BARE_CONCRETE),
    ]
    if frames.straight:
        found.append(frames.ends([*base, *wall[1:3], *front[2:]], masonry))
        if setting.close:
            found += _end_walls(setting, frames, np.array([*wall[1:3], front[2]]), club)
    if modern:
        found += _cantilever(frames, rim, eaves, club, setting.detailed)
    elif setting.year >= _ROOFS_FROM:
        found += _pitched_roof(frames, level, eaves - 0.8, club, setting.detailed)
    if setting.detailed:
        found += _street_side(setting, frames, (footing, concourse, rim), club)
        _seat(setting, piece, stand, frames.at(out[:-1] - 0.32, z), club.tint)
    piece.add(found, stand)
