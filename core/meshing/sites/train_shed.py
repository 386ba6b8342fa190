"""The arched iron-and-glass roof of a station, on its two arcades. Lengths are in metres."""

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.masses import Box
from .. import faces
from ..faces import Faces
from ..terrain.steps import railing
from .campus_grounds import detail_of, local_masonry
from .carcass import Arch, Detail, Finish, archways, beams, lights, piers
from .setting import Setting, Standing

GLASS_ROOF = Finish(Surface.GLASS, (0.16, 0.2, 0.21))
_IRON_PAINTS = ((0.035, 0.07, 0.055), (0.1, 0.12, 0.14), (0.12, 0.035, 0.025), (0.3, 0.29, 0.24))
_BAY, _PIER, _WALL = 7.0, 1.5, 0.9
_SEGMENTS = 14  # of the arch, from one eaves to the other
_GLAZED = (3, 4, 5, 8, 9, 10)  # those segments that are of glass
# Glass is opaque, so these are of fine bars instead, through which daylight reaches the platforms.
_CLEAR, _GRIME = (4, 5, 8, 9), (0.45, 0.52, 0.54)
_VENT = 0.9  # by which the two segments at the crown are lifted, to let out smoke
_RIB = 0.9  # its depth


def ironwork(setting: Setting) -> Finish:
    """Returns the paint of all of a station's ironwork."""
    return Finish(Surface.JOINERY, setting.dice.pick("ironwork", _IRON_PAINTS))


def _section(box: Box, eaves: float, rise: float, inset: float) -> Array:
    """Returns the (y, z) points of an arc across a shed, `inset` within its roof, from the back."""
    half = box.depth / 2 - 0.3
    radius = (half**2 + rise**2) / (2 * rise)
    turns = np.linspace(1, -1, _SEGMENTS + 1) * np.arcsin(min(half / radius, 1))
    circle = np.stack([np.sin(turns), np.cos(turns)], axis=1)
    return np.asarray((box.middle[1], eaves + rise - radius) + (radius - inset) * circle)


def _across(x: Array, section: Array) -> Array:
    """Returns a section at each of some x, as (x, points, 3)."""
    return np.stack(np.broadcast_arrays(x[:, None], section[:, 0], section[:, 1]), axis=-1)


def _arcades(setting: Setting, shed: Standing, deck: float, eaves: float) -> list[Faces]:
    """Returns the side walls: solid up to the platforms, and open arches between piers above."""
    box, wall = shed.parts[0], local_masonry(setting)
    stone = Finish(Surface.STONE, 0.8 * setting.colour("limestone", "dressings"))
    rows, along = np.array([box.front + _WALL / 2, box.back - _WALL / 2]), np.array([1.0, 0.0])
    middles, size = np.stack([np.full(2, box.middle[0]), rows], axis=1), (box.width, _WALL)
    if not setting.detailed:
        return [piers(middles, along, size, (shed.footing, eaves), wall)]
    bays = round(box.width / _BAY)
    x = np.linspace(box.left + _PIER / 2, box.right - _PIER / 2, bays + 1)
    posts, openings = (
        np.stack(np.meshgrid(each, rows), axis=-1).reshape(-1, 2)
        for each in (x, (x[1:] + x[:-1]) / 2)
    )
    half, sill = (x[1] - x[0] - _PIER) / 2, deck + 1.1
    arch = Arch(half, _WALL - 0.3, eaves - sill - half - 1.2, half, eaves - sill - 0.2)
    found = [
        piers(middles, along, size, (shed.footing, sill), wall.shaded(0.85)),
        piers(posts, along, (_PIER + 0.06, _WALL + 0.2), (shed.footing, eaves - 0.3), wall),
        piers(middles, along, (box.width + 0.4, _WALL + 0.5), (eaves - 0.4, eaves + 0.1), stone),
        piers(middles, along, (box.width + 0.2, _WALL + 0.36), (sill - 0.2, sill + 0.06), stone),
        *archways(
            faces.at_height(openings, sill), along, arch, wall, stone if setting.close else None
        ),
    ]
    if setting.close and deck - shed.floor > 4.5:
        ways = np.repeat([along, -along], bays, axis=0)
        sills = faces.at_height(openings - ways[:, ::-1] * _WALL / 2, shed.floor)
        found += lights(sills, ways, (1.6 * half, deck - shed.floor - 1), ironwork(setting), stone)
    return found


def _screens(box: Box, arc: Array, eaves: float, iron: Finish, close: bool) -> list[Faces]:
    """Returns the glazed screens that hang in both ends of the arch, over a girder."""
    x = np.array([box.left + 0.6, box.right - 0.6])
    ends = _across(x, arc)
    y = np.linspace(arc[0, 0], arc[-1, 0], 25 if close else 13)[1:-1]
    heads = _across(x, np.stack([y, np.interp(y, *arc[::-1].T)], axis=1))
    hoop = _across(x, (arc - (box.middle[1], eaves)) * 0.6 + (box.middle[1], eaves))
    return [
        GLASS_ROOF.on([ends[0, ::-1], ends[1]]),
        beams(faces.at_height(heads, eaves), heads, 0.14, iron),
        beams(ends[:, 0], ends[:, -1], 0.4, iron, 0.8),
        beams(hoop[:, :-1], hoop[:, 1:], 0.2, iron, 0.25),
        beams(ends[:, :-1], ends[:, 1:], 1.4, iron, 0.7),
    ]


def train_shed(setting: Setting, shed: Standing, deck: float) -> list[Faces]:
    """Returns a shed with open ends, over platforms whose highest point is at `deck`."""
    box, detail, iron = shed.parts[0], detail_of(setting), ironwork(setting)
    eaves = max(shed.floor, deck) + shed.height
    rise = box.depth * setting.dice.between("arch", 0.3, 0.44)
    arc = _section(box, eaves, rise, 0)
    skin = faces.lofted(_across(np.array([box.left, box.right]), arc), closed=False)[:, ::-1]
    crown, glazed = [_SEGMENTS // 2 - 1, _SEGMENTS // 2], np.isin(np.arange(_SEGMENTS), _GLAZED)
    skin[crown, :, 2] += _VENT * bool(detail)
    sheeting = Finish(Surface.METAL_ROOF, setting.colour("zinc", "shed roof"))
    found = [
        *_arcades(setting, shed, deck, eaves),
        sheeting.on(skin[~glazed]),
    ]
    if not detail:
        return [*found, GLASS_ROOF.on(skin[glazed])]
    clear = np.isin(np.arange(_SEGMENTS), _CLEAR)
    found += [GLASS_ROOF.on(skin[glazed & ~clear]), railing(skin[clear][:, [2, 3, 0, 1]], _GRIME)]
    x = np.linspace(box.left + _PIER / 2, box.right - _PIER / 2, round(box.width / _BAY) + 1)
    ribs, purlins = _across(x[1:-1], arc), _across(x[[0, -1]], arc)
    shown = ribs if setting.close else ribs[:, 2:-2]
    vents = _across(x, arc[[crown[0], crown[1] + 1]])
    found += [
        *_screens(box, arc, eaves, iron, setting.close),
        beams(shown[:, :-1], shown[:, 1:], 0.3, iron, 0.36),
        beams(purlins[0, 3:-3], purlins[1, 3:-3], 0.16, iron),
        beams(vents, vents + (0, 0, _VENT), 0.14, iron),
    ]
    if detail == Detail.CLOSE:
        chords = _across(x[1:-1], _section(box, eaves, rise, _RIB))
        bars = _across(np.arange(box.left + 1.5, box.right - 1, 1.0), arc)
        panes = np.array(_GLAZED)
        found += [
            beams(chords[:, :-1], chords[:, 1:], 0.22, iron, 0.12),
            beams(chords[:, :-1], (ribs[:, :-1] + ribs[:, 1:]) / 2, 0.08, iron),
            beams(chords[:, 1:], (ribs[:, :-1] + ribs[:, 1:]) / 2, 0.08, iron),
            beams(bars[:, panes], bars[:, panes + 1], 0.06, iron),
        ]
    return found
