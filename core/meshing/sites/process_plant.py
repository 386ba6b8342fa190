"""The chimneys, tanks, kilns and pipes of works. Lengths are in metres."""

import numpy as np
import shapely

from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..faces import Faces
from ..props import solids
from ..terrain.steps import railing
from .campus_grounds import detail_of
from .carcass import (
    BARE_CONCRETE,
    GALVANISED,
    TIMBER,
    VOID,
    Detail,
    Finish,
    beams,
    circle,
    lid,
    lights,
    prism,
    ring_of,
    sides_of,
    spaced,
    swept,
)
from .setting import Setting, Standing

STEEL_FROM = 1890  # the year from which works have tanks and pipes, and no bottle kilns
_CONCRETE_FROM = 1955  # the year from which a chimney may be of concrete
_SIDES = {Detail.MASS: 8, Detail.FAR: 16, Detail.CLOSE: 40}
_IRON = Finish(Surface.JOINERY, (0.025, 0.022, 0.02))
_SAFETY_YELLOW = (0.42, 0.3, 0.03)
_TANK_PAINTS = ((0.6, 0.6, 0.56), (0.42, 0.44, 0.45), (0.55, 0.52, 0.42), (0.22, 0.3, 0.26))
_PLATE = 2.0  # the height of a course of a tank's plates


def _lathed(middle: tuple[float, float], profile: object, sides: int, finish: Finish) -> Faces:
    """Returns a turned solid whose tint is one for all, or one for each step of its profile."""
    tint = np.asarray(finish.tint)
    tint = np.repeat(tint, sides, axis=0) if tint.ndim == 2 else tint
    return solids.turned(profile, tint, sides, finish.surface, (*middle, 0))


def _hoops(middle: tuple[float, float], profile: Array, sides: int, finish: Finish) -> list[Faces]:
    """Returns a narrow band at each (radius, height) of a profile."""
    band = np.array([(-0.03, -0.09), (0.05, -0.07), (0.05, 0.07), (-0.03, 0.09)])
    return [_lathed(middle, point + band, sides, finish) for point in profile]


def chimney(setting: Setting, stack: Standing) -> list[Faces]:
    """Returns a tapering shaft on a plinth: of sooty brick, or of concrete with painted bands."""
    detail, middle, radius = detail_of(setting), stack.parts[0].middle, stack.parts[0].width / 2
    modern = setting.year >= _CONCRETE_FROM and setting.dice.chance("concrete chimney", 0.45)
    wall = BARE_CONCRETE if modern else Finish(Surface.BRICK, setting.colour("red brick", "stack"))
    ring, sides = ring_of(stack.outline), min(_SIDES[detail], 20)
    foot, top = stack.floor + (1.0 if modern else 0.12 * stack.height), stack.floor + stack.height
    shares = np.linspace(0, 1, 13 if detail else 2)
    shaft = np.stack([radius * (0.85 - 0.35 * shares), foot + (top - foot) * shares], axis=1)
    tints = np.outer(1 - 0.62 * shares[:-1] ** 4, wall.tint)
    if modern and detail:
        tints[-4:] = [(0.75, 0.73, 0.7), (0.5, 0.06, 0.04)] * 2
    neck = shaft[-1, 0]
    cap = [(0, -2.2), (0.15, -2), (0.15, -1.6), (0.45, -1), (0.45, -0.6), (0.05, -0.3), (0.05, 0)]
    found = [
        *prism(ring, stack.footing, foot, wall.shaded(0.85)),
        _lathed(middle, shaft, sides, Finish(wall.surface, tints)),
        lid(circle(middle, neck, sides), top - 0.05, VOID),
    ]
    if detail and not modern:
        found.append(_lathed(middle, np.add(cap, (neck, top)), sides, wall.shaded(0.4)))
        cornice = [(0, foot - 0.6), (0.2, foot - 0.35), (0.2, foot - 0.1), (-0.3, foot + 0.3)]
        found.append(swept(ring, cornice, BARE_CONCRETE.shaded(0.7)))
    if detail == Detail.CLOSE:
        found += _hoops(middle, shaft[1:-1], sides, _IRON)
        rungs = np.linspace(shaft[0], shaft[-1], int(stack.height / 0.5))
        ladder = np.stack([0 * rungs[:, 0], -rungs[:, 0] - 0.2, rungs[:, 1]], 1) + (*middle, 0)
        left, right = ladder - (0.22, 0, 0), ladder + (0.22, 0, 0)
        found.append(beams(left, right, 0.03, _IRON))
        found.append(beams([left[0], right[0]], [left[-1], right[-1]], 0.05, _IRON))
    return found


def _bottle_kiln(setting: Setting, kiln: Standing) -> list[Faces]:
    """Returns the brick kiln that stands on a tank's ground before there is steel."""
    detail, middle, radius = detail_of(setting), kiln.parts[0].middle, kiln.parts[0].width / 2
    brick = Finish(Surface.BRICK, setting.colour("red brick", f"kiln {kiln.row}"))
    wide = np.array([0.95, 0.95, 0.86, 0.62, 0.36, 0.25, 0.22, 0.26]) * radius
    high = np.array([0, 0.25, 0.42, 0.6, 0.75, 0.86, 0.96, 1]) * (6 + 1.7 * radius) + kiln.floor
    profile, sides = np.stack([wide, high], axis=1), min(_SIDES[detail], 20)
    sooted = Finish(Surface.BRICK, np.outer(np.linspace(0.95, 0.4, len(wide) - 1), brick.tint))
    found = [
        *prism(ring_of(kiln.outline), kiln.footing, kiln.floor, brick.shaded(0.7)),
        _lathed(middle, profile, sides, sooted),
        lid(circle(middle, wide[-1], sides), high[-1] - 0.02, VOID),
    ]
    if detail:
        door = np.array([middle[0], middle[1] - wide[0], kiln.floor])
        found += lights(door, (1, 0), (1.2, 2.1), TIMBER, brick.shaded(0.7))
        found += _hoops(middle, profile[1:4], sides, _IRON)
    return found


def _winding_stair(middle: tuple[float, float], radius: float, heights: Array) -> list[Faces]:
    """Returns the treads and the rail of a stair that climbs the front of a tank."""
    z = np.arange(heights[0], heights[1] + 0.1, 0.25)
    turns = 3.4 + 1.1 * (z - z[0]) / radius
    ways = np.stack([np.cos(turns), np.sin(turns)], axis=1)
    inner, outer = (faces.at_height(middle + r * ways, z) for r in (radius, radius + 0.8))
    strings = sides_of(outer[::3], closed=False)
    return [
        beams(inner, outer, 0.28, GALVANISED, 0.05),
        beams(strings[:, 0], strings[:, 1], 0.05, GALVANISED, 0.25),
        railing(faces.between(strings, strings + (0, 0, 1.05)), _SAFETY_YELLOW),
    ]


def tank(setting: Setting, vessel: Standing) -> list[Faces]:
    """Returns a steel tank on its base, with a low cone for a roof, or a kiln in an early year."""
    if setting.year < STEEL_FROM:
        return _bottle_kiln(setting, vessel)
    detail, middle = detail_of(setting), vessel.parts[0].middle
    radius, sides = 0.94 * vessel.parts[0].width / 2, _SIDES[detail]
    paint = Finish(Surface.TRIM, setting.dice.pick(f"tank {vessel.height}", _TANK_PAINTS))
    base, top = vessel.floor + 0.3, vessel.floor + vessel.height
    heights = np.linspace(base, top, round(vessel.height / _PLATE) + 1 if detail else 2)
    shell = np.stack([np.full(len(heights), radius), heights], axis=1)
    tones = 0.9 + 0.1 * np.sin(2.4 * np.arange(len(shell) - 1) + vessel.row)
    roof = [(radius, top), (radius + 0.08, top + 0.1), (0, top + 0.2 * radius)]
    found = [
        *prism(ring_of(vessel.outline), vessel.footing, base, BARE_CONCRETE),
        _lathed(middle, shell, sides, Finish(paint.surface, np.outer(tones, paint.tint))),
        _lathed(middle, roof, sides, paint.shaded(0.85)),
    ]
    if detail:
        rim = circle(middle, radius - 0.05, sides)[None]
        guard = faces.around(rim, np.array([top + 0.1]), np.array([top + 1.15]))
        vent = np.add([(0.3, -0.2), (0.3, 0.5), (0.5, 0.5), (0, 0.75)], (0, roof[-1][1]))
        found += [railing(guard, _SAFETY_YELLOW), _lathed(middle, vent, 8, GALVANISED)]
    if detail == Detail.CLOSE:
        found += _hoops(middle, shell[1:-1], sides, paint.shaded(0.7))
        found += _winding_stair(middle, radius, heights[[0, -1]])
    return found


def pipe_bridge(setting: Setting, line: shapely.LineString, height: float) -> list[Faces]:
    """Returns three level pipes along a straight line, on trestles that reach the ground."""
    ends = shapely.get_coordinates(line)[[0, -1]]
    _, (along,), (out,) = faces.frames(ends[None])
    ends = ends + np.outer((-0.9, 0.9), along)
    found = [
        solids.tube(faces.at_height(ends + aside * out, height + radius), radius, tint, 8)
        for aside, radius, tint in (
            (-0.55, 0.3, (0.4, 0.41, 0.42)),
            (0.1, 0.17, (0.2, 0.07, 0.035)),
            (0.6, 0.12, _SAFETY_YELLOW),
        )
    ]
    if len(trestles := spaced(ends[None], 7.0)[0]):
        legs = trestles[:, None] + np.outer((-1, 1), out)
        feet = faces.at_height(legs, setting.ground(trestles)[:, None] - 1)
        heads = faces.at_height(legs, height - 0.1)
        steel = GALVANISED.shaded(0.5)
        found.append(beams(feet, heads, 0.2, steel))
        found.append(beams(heads[:, 0], heads[:, 1], 0.24, steel))
        found.append(beams(heads[:, 0], (feet[:, 1] + heads[:, 1]) / 2, 0.08, steel))
    return found
