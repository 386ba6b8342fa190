"""Paves, plants, lights and fences the grounds of a large site. Lengths are in metres."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ...model.looks.look import Tradition
from ...model.looks.periods import Furnishing, Lighting
from ...model.sites import Structure
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.masses import Box
from .. import faces
from ..props import flags, furniture
from ..terrain.steps import railing
from .carcass import BARE_CONCRETE, Detail, Finish, panels, piers, ring_of, sides_of
from .setting import SetPiece, Setting, Standing

_PANEL = 3.2  # of a fence, between its posts
_IRON = (0.015, 0.022, 0.018)
_BRICKS = {Tradition.SOUTHERN: "sandstone", Tradition.EASTERN: "granite"}


def detail_of(setting: Setting) -> Detail:
    """Returns how much of a site's monuments is wanted."""
    return Detail(setting.detailed * (1 + setting.close))


def of_kind(setting: Setting, kind: Structure) -> list[Standing]:
    """Returns the monuments of one kind that a site has."""
    return [each for each in setting.monuments if each.kind == kind]


def local_masonry(setting: Setting) -> Finish:
    """Returns the brick or the stone that a site's lesser walls are built of."""
    if stone := _BRICKS.get(setting.tradition):
        return Finish(Surface.STONE, 0.8 * setting.colour(stone, "masonry"))
    return Finish(
        Surface.BRICK,
        setting.colour(setting.dice.pick("brick", ("red brick", "brown brick")), "masonry"),
    )


class Site:
    """The open ground of a site, on which things are laid and stood only where they fit."""

    def __init__(self, setting: Setting, piece: SetPiece) -> None:
        self.setting, self.piece = setting, piece
        self.period = setting.look.period(setting.year)
        masses = [each.outline for each in setting.blocks] + [m.outline for m in setting.monuments]
        self.built = shapely.union_all(masses)
        self._taken = [self.built, setting.outline.exterior]

    @property
    def hardstanding(self) -> Surface:
        """What yards and drives are paved with in the site's year."""
        if self.period.cars:
            return Surface.YARD
        rustic = Furnishing[self.period.furniture] == Furnishing.RUSTIC
        return Surface.EARTH if rustic else Surface.SETTS

    def random(self, purpose: str) -> np.random.Generator:
        """Returns a source of many random numbers, which is always the same for one purpose."""
        return np.random.default_rng(int(self.setting.dice.between(purpose, 0, 2**31)))

    def grounded(self, points: Array) -> Array:
        """Returns the (..., 3) places on the ground at (..., 2) points."""
        flat = points.reshape(-1, 2)
        heights = self.setting.ground(flat) if len(flat) else np.empty(0)
        return faces.at_height(points, heights.reshape(points.shape[:-1]))

    def reserve(self, area: shapely.Geometry) -> None:
        """Keeps all that is stood on the site later away from an area."""
        self._taken.append(area)

    def pave(self, area: shapely.Geometry, surface: Surface, *, reserve: bool = False) -> None:
        """Gives a surface to as much of an area as is on the site, and perhaps reserves it."""
        parts = shapely.get_parts(area.intersection(self.setting.outline))
        if len(parts := parts[shapely.area(parts) > 1]):
            self.piece.cover(shapely.multipolygons(parts), surface)
        if reserve:
            self.reserve(area)

    def park(self, box: Box) -> None:
        """Makes a car park of a rectangle, if there are cars and it is large enough for them."""
        if self.period.cars and min(box.width, box.depth) >= 11:
            area = box.shape.difference(self.built.buffer(2, join_style="mitre"))
            self.pave(area, Surface.CAR_PARK, reserve=True)

    def clear(self, points: Any, margin: float) -> Array:
        """Returns those of (n, 2) points that are on the site, and `margin` from all on it."""
        points = np.reshape(points, (-1, 2)).astype(float)
        shapely.prepare(self._taken)
        near = shapely.dwithin(np.array(self._taken)[:, None], shapely.points(points), margin)
        return np.asarray(
            points[shapely.contains_xy(self.setting.outline, *points.T) & ~near.any(0)]
        )

    def furnish(self, name: str, points: Any, heading: float = np.pi / 2) -> None:
        """Stands a piece of furniture at those of some points that are clear."""
        if len(points := self.clear(points, 1.0)):
            self.piece.put("furniture", furniture.NAMES.index(name), points, heading)

    def light(self, points: Any) -> None:
        """Stands the lamps of the site's year at those of some points that are clear."""
        lamp = Lighting[self.period.side_lamps]
        if lamp != Lighting.NONE and len(points := self.clear(points, 0.4)):
            self.piece.put("lamps", int(lamp), points, np.pi / 2)

    def plant(self, points: Any, margin: float = 3.0) -> None:
        """Plants trees at those of some points that are clear by a margin."""
        if len(points := self.clear(points, margin)):
            self.piece.plant(points)

    def plant_about(self, pitch: float, share: float) -> None:
        """Plants trees in clumps on a share of the open ground, about `pitch` metres apart."""
        half, random = self.setting.width / 2, self.random("trees")
        points = lattice(Box(-half, half, 0, self.setting.depth), pitch, pitch)
        points = points + random.uniform(-0.35, 0.35, points.shape) * pitch
        clumps = np.sin(points / 17 + random.uniform(0, 6, 2)).prod(axis=1)
        self.plant(points[random.random(len(points)) < share * (1 + clumps)], 4.0)

    def enclose(self, gates: Sequence[tuple[float, float]], *, walled: bool = False) -> None:
        """Fences the site between its buildings, with gates of some (x, width) in its front.

        The front has railings on a low wall. A `walled` site has a high wall all round instead.
        """
        inner = self.setting.outline.buffer(-0.5, join_style="mitre").simplify(0.2)
        if inner.is_empty:
            return
        line = max(shapely.get_parts(inner), key=lambda part: part.area)
        ways = [Box(x - w / 2, x + w / 2, -50, 0.4 * self.setting.depth).shape for x, w in gates]
        gaps = shapely.union_all([self.built.buffer(2, join_style="mitre"), *ways])
        runs = shapely.get_parts(shapely.LinearRing(ring_of(line)).difference(gaps))
        paths = [shapely.get_coordinates(run.segmentize(_PANEL)) for run in runs if run.length > 1]
        if paths:
            sides = np.concatenate([sides_of(path, closed=False) for path in paths])
            ends = np.unique(np.concatenate([path[[0, -1]] for path in paths]), axis=0)
            self._fence(self.grounded(sides), self.grounded(ends), walled)

    def _fence(self, sides: Array, ends: Array, walled: bool) -> None:
        masonry, plan, z = local_masonry(self.setting), sides[..., :2], sides[..., 2]
        length, along, out = faces.frames(plan)
        solid = (out[:, 1] < -0.7) | walled
        high = 2.3 if walled else 0.6
        rings = faces.rectangles(plan.mean(axis=1), along, length, 0.34)[solid]
        foot = z[solid][:, [0, 1, 1, 0]]
        lower, upper = (faces.at_height(rings, foot + rise) for rise in (-1.0, high))
        shown = np.tile([True, False, True, False, True], (len(rings), 1))
        found = [faces.solids(lower, upper, masonry.surface, 0, masonry.tint, shown=shown)]
        if not walled:
            found.append(railing(faces.upright(plan, z + high * solid[:, None], z + 1.8), _IRON))
        posts = np.linalg.norm(plan[:, :1] - ends[:, :2], axis=2).min(axis=1) > 0.9
        stout = posts & solid & (np.arange(len(posts)) % 2 == 0)
        slim = posts & ~stout & (self.setting.close and not walled)
        top = 2.5 if walled else 1.95
        for at, ways, side, tall in (
            (sides[stout, 0], along[stout], 0.48, top),
            (ends, (1.0, 0.0), 0.8, top + 0.6),
        ):
            foot = at[:, 2]
            found.append(piers(at[:, :2], ways, (side, side), (foot - 1, foot + tall), masonry))
            if self.setting.close:
                size, heights = (side + 0.14,) * 2, (foot + tall - 0.02, foot + tall + 0.14)
                found.append(piers(at[:, :2], ways, size, heights, BARE_CONCRETE))
        heights = (z[slim, 0] - 0.5, z[slim, 0] + 1.9)
        iron = Finish(Surface.JOINERY, _IRON)
        found.append(piers(plan[slim, 0], along[slim], (0.08, 0.08), heights, iron))
        self.piece.add(found)

    def fly_flag(self, x: float, y: float) -> None:
        """Stands a flagpole at a point, if that is clear."""
        for place in self.grounded(self.clear((x, y), 0.8)):
            flagstaff(self.setting, self.piece, place, 9.0)

    def hang_canopy(self, x: float, y: float, floor: float, size: tuple[float, float]) -> None:
        """Builds a flat roof of a width and a reach, on posts in front of a wall at `y`."""
        (wide, reach), z = size, floor + 3.45
        paint = Finish(Surface.JOINERY, self.setting.colour("dark paint", "canopy"))
        box = Box(x - wide / 2, x + wide / 2, y - reach, y)
        across = np.linspace(box.left + 0.5, box.right - 0.5, max(round(wide / 5), 2) // 2 * 2)
        feet = self.grounded(np.outer(across, (1, 0)) + (0, box.front + 0.5))
        ribs = feet[:, :2] + (0, reach / 2 - 0.5)
        roof = Finish(Surface.METAL_ROOF, self.setting.colour("zinc", "canopy roof"))
        ring = np.array(box.corners)
        self.piece.add(
            [
                piers(feet[:, :2], (1, 0), (0.24, 0.24), (feet[:, 2] - 1, z + 0.05), paint),
                piers(ribs, (1, 0), (0.14, reach - 0.2), (z - 0.2, z + 0.05), paint),
                paint.on(faces.around(ring[None], np.array([z - 0.08]), np.array([z + 0.45]))),
                roof.on(faces.at_height(ring, z + 0.35)),
                BARE_CONCRETE.on(faces.at_height(ring[::-1], z)),
            ]
        )
        self.reserve(box.shape)


def lattice(box: Box, across: float, deep: float) -> Array:
    """Returns the (n, 2) middles of as many cells of some size as fit in a rectangle."""
    x, y = (
        middle + pitch * (np.arange(count := max(int(size / pitch), 0)) - (count - 1) / 2)
        for middle, size, pitch in zip(
            box.middle, (box.width, box.depth), (across, deep), strict=True
        )
    )
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)


def row(left: float, right: float, y: float, pitch: float) -> Array:
    """Returns (n, 2) points `pitch` metres apart along x."""
    return lattice(Box(left, right, y - 0.75, y + 0.75), pitch, 1.0)


def flagstaff(
    setting: Setting, piece: SetPiece, foot: Array, height: float, of: Standing | None = None
) -> None:
    """Adds a white pole on a place, with a flag that flies from it."""
    pole, heights = Finish(Surface.JOINERY, (0.65, 0.65, 0.62)), (foot[2] - 1, foot[2] + height)
    piece.add(piers(foot[:2], (1, 0), (0.11, 0.11), heights, pole), of)
    piece.flags.append((setting.dice.pick("flag", flags.FLYING), foot + (0, 0, height), None))


def letter_h(place: Array, size: float, out: float, finish: Finish) -> list[faces.Faces]:
    """Returns an upright H that faces the street, `size` high over the middle of its foot."""
    stems = place + np.outer((-0.3, 0.3), (size, 0, 0))
    bar = place + (0, 0, 0.41 * size)
    return [
        panels(stems, (1, 0), (0.18 * size, size), finish, out),
        panels(bar, (1, 0), (0.42 * size, 0.18 * size), finish, out),
    ]
