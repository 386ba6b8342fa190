"""Paves and furnishes the open ground of civic sites. Places are x + iy, in metres."""

import cmath
import math
from collections.abc import Sequence

import numpy as np
import shapely

from ...model.looks.periods import Furnishing, Lighting, Period
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.masses import Box
from ..props import furniture
from . import stalls
from .masonry import Masonry, Side
from .setting import SetPiece, Setting

_FLAGSTONES = 1750  # the year before which squares are cobbled
_OVERLAP = 0.02  # m beyond the parcel, so that rounding leaves no sliver of lawn at its edge
_STALL_SPACING = 3.9  # m


class Precinct:
    """The open ground of one site, which keeps what is put on it clear of walls and of streets."""

    def __init__(self, setting: Setting, piece: SetPiece) -> None:
        """Starts with all ground free that no building stands on."""
        self.setting, self.piece = setting, piece
        self.box = Box(-setting.width / 2, setting.width / 2, 0, setting.depth)
        self.period: Period = setting.look.period(setting.year)
        self._taken = [each.outline for each in setting.monuments]
        self._taken += [each.outline for each in setting.blocks]
        self.whole = setting.outline.buffer(_OVERLAP, join_style="mitre")
        smooth = setting.year >= _FLAGSTONES
        self.paving = Surface.FLAGSTONES if smooth else Surface.COBBLES
        self.banding = Surface.SETTS if smooth else Surface.FLAGSTONES

    def pave(self, area: shapely.Geometry, surface: Surface | None = None) -> None:
        """Covers the part of an area that is within the site, by default with its paving."""
        parts = shapely.get_parts(shapely.intersection(area, self.whole))
        if kept := [part for part in parts if part.area > 0]:
            self.piece.cover(
                shapely.MultiPolygon(kept), self.paving if surface is None else surface
            )

    def reserve(self, area: shapely.Geometry) -> None:
        """Keeps all that is put later off an area."""
        self._taken.append(area)

    def has_room(self, places: Array, radius: float) -> Array:
        """Returns whether each place has free ground for some metres around it."""
        inside = self.setting.outline.buffer(-radius, quad_segs=2)
        free = np.asarray(shapely.contains_xy(inside, places.real, places.imag))
        points = shapely.points(places.real, places.imag)
        shapely.prepare(self._taken)
        for area in self._taken:
            free &= ~shapely.dwithin(area, points, radius)
        return free

    def _claim(self, places: Sequence[complex] | Array, radius: float) -> tuple[Array, Array]:
        """Reserves the places that have room, and returns those as (n, 2) with a flag for each."""
        every = np.asarray(places, complex)
        if not (self.setting.detailed and len(every)):
            return np.empty((0, 2)), np.zeros(len(every), bool)
        kept = self.has_room(every, radius)
        points = np.stack([every.real, every.imag], axis=1)[kept]
        self.reserve(shapely.multipoints(points))
        return points, kept

    def lamps(self, places: Sequence[complex]) -> None:
        """Stands the lamps of the period at some places; a square keeps its lanterns today."""
        model = Lighting[self.period.main_lamps]
        if model in (Lighting.TALL, Lighting.ARC):
            model = Lighting.LANTERN
        if model != Lighting.NONE and len(points := self._claim(places, 0.8)[0]):
            self.piece.put("lamps", int(model), points)

    def furnish(self, name: str, places: Sequence[complex], facing: Sequence[complex]) -> None:
        """Stands street furniture at some places, facing some directions, once towns have any."""
        if Furnishing[self.period.furniture] == Furnishing.RUSTIC:
            return
        points, kept = self._claim(places, 1.5)
        if len(points):
            heading = np.array([cmath.phase(-way) for way in facing])[kept]
            self.piece.put("furniture", furniture.NAMES.index(name), points, heading)

    def trees(
        self, places: Sequence[complex], species: str | None = None, size: float = 0.8
    ) -> None:
        """Plants trees at those of some places that have room."""
        if len(points := self._claim(places, 2.2)[0]):
            self.piece.plant(points, species, size)

    def market(self, work: Masonry, row: Side) -> None:
        """Sets up a row of stalls that face out of a line, with a few pitches left empty."""
        dice = self.setting.dice
        points = self._claim(spaced(row, _STALL_SPACING), 1.9)[0]
        for (x, y), z in zip(
            points.tolist(), self.setting.ground(points) if len(points) else (), strict=True
        ):
            draw = dice.between(f"stall {x:.0f} {y:.0f}")
            if draw > 0.12:
                turn = cmath.rect(1, 0.07 * math.sin(90 * draw))
                work.fit(
                    stalls.stall_of(int(97 * draw), self.setting.year),
                    complex(x, y),
                    z,
                    1.0,
                    row.along * turn,
                )

    def line(self, edges: Sequence[Side], spacing: float) -> None:
        """Stands lamps along some lines, with benches between them that face to their left."""
        self.lamps([at for edge in edges for at in spaced(edge, spacing)])
        seats = [
            ((a + b) / 2, -edge.out)
            for edge in edges
            for a, b in zip(spaced(edge, spacing), spaced(edge, spacing)[1:], strict=False)
        ]
        self.furnish("Bench", [at for at, _ in seats], [way for _, way in seats])


def spaced(line: Side, spacing: float) -> list[complex]:
    """Returns the middles of equal stretches of a line, which are at least `spacing` long."""
    count = int(line.length / spacing)
    return [line.place((n + 0.5) * line.length / count) for n in range(count)]


def disc(centre: complex, radius: float) -> shapely.Polygon:
    """Returns a circle in plan."""
    return shapely.Point(centre.real, centre.imag).buffer(radius, quad_segs=8)


def strip(start: complex, end: complex, width: float) -> shapely.Polygon:
    """Returns a straight path between two places."""
    line = shapely.LineString([(start.real, start.imag), (end.real, end.imag)])
    return line.buffer(width / 2, cap_style="flat")
