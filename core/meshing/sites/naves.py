"""Builds a church or a cathedral of the western traditions from the parts of its plan."""

import math

from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...sites.ground_plans.churches import ChurchParts, apse
from ...sites.ground_plans.masses import Box
from ..modules.modelling import Span
from . import arches, belfries, ornaments
from .manners import Cap, Order
from .masonry import Masonry, Module, Ring, Side, corners, grown, level, mitres, sides
from .pierced_walls import (
    BELFRY,
    NICHE,
    PINNACLE,
    PORTAL,
    ROSE,
    SASH,
    SLIT,
    WINDOW,
    Opening,
    cornice,
    foundation,
    inset_wall,
    parapet,
    part_of,
    pier,
    wall,
)

_OVERHANG = 0.45  # m
_AISLE_HEIGHT, _ONE_ROOF_HEIGHT = 0.48, 0.66  # as shares of the height of the nave
_AISLE_PITCH = 0.42  # rise over run
_BAY = 0.52  # its length, as a share of the width of the nave


def gabled_roof(work: Masonry, gable: Side, length: float, eaves: float) -> float:
    """Adds a roof that runs back from a gable wall, and returns the height of its ridge."""
    span, manner = gable.length, work.manner
    ridge, low = eaves + manner.pitch * span / 2, eaves - 0.1
    section = [(span + _OVERHANG, low), (span / 2, ridge + 0.1), (-_OVERHANG, low)]
    work.loft([gable.points(section, -length), gable.points(section)], manner.roof, closed=False)
    if work.close:
        ends = [gable.points(section[1:2], out)[0] for out in (0, -length)]
        work.rod(ends, 0.16, manner.roof.shaded(0.75))
    return ridge


def gable_end(work: Masonry, side: Side, eaves: float, *, crowned: bool = True) -> None:
    """Adds the triangle of wall under a roof, with its coping, a round window and a cross."""
    span, manner, half = side.length, work.manner, side.length / 2
    ridge = eaves + manner.pitch * half
    work.face(side.points([(0, eaves), (span, eaves), (half, ridge)]), manner.wall)
    if not work.detailed:
        return
    thick, wide = min(0.045 * span, 0.6) * math.hypot(1, manner.pitch), _OVERHANG + 0.08
    under = [(-wide, eaves - 0.25), (0.2, eaves - 0.25), (half, ridge - 0.5 * thick)]
    under += [(span - 0.2, eaves - 0.25), (span + wide, eaves - 0.25)]
    over = [(span + wide, eaves + 0.15), (half, ridge + 0.2 + 0.5 * thick), (-wide, eaves + 0.15)]
    work.slab(side, [*under, *over], (-0.35, 0.3), manner.trim)
    if crowned:
        size, at = min(0.42 * (ridge - eaves), 0.2 * span), side.place(half)
        oculus = Module(
            arches.oculus, arches.distant_window, (int(arches.Arch.CIRCLE), arches.STEPS)
        )
        work.fit(oculus, side.place(half), eaves + 0.17 * (ridge - eaves), size, side.along)
        cross = Module(ornaments.finial, None, (1,))
        work.fit(cross, at, ridge + 0.5 * thick, 0.2 * span, side.along)


def _volute(work: Masonry, foot: Side, low: float, high: float) -> None:
    """Adds a scrolled buttress, from the outer end of a line up to a wall at its inner end."""
    length, turns = foot.length, [n * math.pi / 10 for n in range(6)]
    rise = 0.86 * (high - low)
    curve = [(length * (0.95 - 0.8 * (1 - math.sin(t))), high - rise * math.cos(t)) for t in turns]
    shape = [(0, low), (length, low), (length, high), *curve[::-1], (0, high - rise)]
    work.slab(foot, shape, (-0.3, 0.3), work.manner.trim)
    work.fit(Module(ornaments.urn), foot.place(0.4), high - rise, 0.14 * length)


class _Church:
    """Builds the parts of one church."""

    def __init__(self, work: Masonry) -> None:
        assert work.of
        self.work, self.parts, manner = work, ChurchParts.of(work.of.parts), work.manner
        parts = self.parts
        self.span, self.great = parts.nave.width, parts.has_ambulatory
        self.gothic = manner.order == Order.GOTHIC
        self.basilica = parts.has_aisles and not manner.one_roof
        merged = parts.has_aisles and manner.one_roof
        self.eaves = work.of.height * (_ONE_ROOF_HEIGHT if merged else 1)
        self.vessel = parts.aisles if merged else parts.nave
        self.ridge = self.eaves + manner.pitch * self.vessel.width / 2
        self.aisle_eaves = _AISLE_HEIGHT * self.eaves
        self.girth = 0.085 * self.span
        self.window: Opening = WINDOW._replace(share=0.58 if self.great else 0.48)
        if manner.wall.surface == Surface.SIDING or manner.cap == Cap.STEEPLE:
            self.window = SASH
        elif not self.gothic:
            self.window = WINDOW._replace(share=0.32, sill=0.3, head=0.22, slender=(1.5, 2.5))

    def _bays(self, side: Side) -> int:
        return max(1, round(side.length / (_BAY * self.span)))

    def _divisions(self, line: Ring, counts: list[int]) -> list[tuple[complex, complex]]:
        """Returns the place and the outward direction of each pier between the bays of a line."""
        found, ways = [], mitres(line, closed=False)
        for n, (side, count) in enumerate(zip(sides(line, closed=False), counts, strict=True)):
            found += [(side.start, ways[n] / abs(ways[n]))] if n else []
            found += [(side.place(side.length * k / count), side.out) for k in range(1, count)]
        return found

    def _range(self, line: Ring, z: Span, counts: list[int] | None = None) -> list[int]:
        """Adds walls with windows, piers and a cornice, and returns how many bays each has."""
        work, walls = self.work, sides(line, closed=False)
        counts = counts or [self._bays(side) for side in walls]
        window = self.window._replace(sill=0.1) if z[0] else self.window
        for side, count in zip(walls, counts, strict=True):
            wall(work, side, z, window, count)
        cornice(work, line, z[1] - 0.1, 0.45, closed=False)
        if work.manner.wall.surface != Surface.SIDING and (work.close or not z[0]):
            for at, out in self._divisions(line, counts):
                pier(work, at, out, (z[0], z[1] - 0.4), self.girth * (0.5 if z[0] else 1))
        if self.great and self.gothic:
            parapet(work, grown(line, 0.3, closed=False), z[1] - 0.1, 1.2, closed=False)
        return counts

    def _aisled(self, inner: Ring, outer: Ring, eaves: float) -> None:
        """Adds an aisle with its lean-to roof, and the clerestory above that."""
        work, low = self.work, self.aisle_eaves
        high = low + _AISLE_PITCH * abs(outer[0] - inner[0])
        counts = self._range(inner, (high, eaves))
        self._range(outer, (0, low), counts)
        edge = level(grown(outer, _OVERHANG, closed=False), low - 0.1)
        work.loft([edge, level(inner, high + 0.05)], work.manner.roof, closed=False)
        if self.great and work.detailed:
            heads, feet = self._divisions(inner, counts), self._divisions(outer, counts)
            for (head, _), (foot, _) in zip(heads, feet, strict=True):
                if self.gothic:
                    self._flyer(Side(foot, head), eaves)
                else:
                    _volute(work, Side(foot, head), low, low + 0.55 * (eaves - low))

    def _flyer(self, line: Side, eaves: float) -> None:
        """Adds a flying buttress, from a pier on the wall of an aisle up to the clerestory."""
        work, girth, low = self.work, self.girth, self.aisle_eaves
        tall, length, stone = eaves - low, line.length, work.manner.wall
        top, count = low + 0.5 * tall, 6 if work.close else 2
        x = (-0.8 * girth, 1.1 * girth)
        work.block(line, x, (-0.45 * girth, 0.45 * girth), (0.85 * low, top), stone)
        work.fit(PINNACLE, line.place(-0.2 * girth), top, girth, line.along)
        turns = [n * math.pi / 2 / count for n in range(count + 1)]
        arc = [
            (length - (length - girth) * math.cos(t), low + tall * (0.2 + 0.5 * math.sin(t)))
            for t in turns
        ]
        shape = [*arc, (length, low + 0.86 * tall), (girth, top - 0.02 * tall)]
        work.slab(line, shape, (-0.25 * girth, 0.25 * girth), stone)
        work.fit(PINNACLE, line.place(length - 0.3), eaves - 0.3, 0.6 * girth, line.along)

    def _front(self, side: Side, *, piers: bool = True) -> None:
        """Adds a gabled front with a portal and a rose, or a tall window."""
        work, eaves = self.work, self.eaves
        if not work.detailed:
            wall(work, side, (0, eaves))
        elif side.length > 1.3 * eaves:
            for left, right, opening in (
                (0, 0.3, self.window),
                (0.3, 0.7, PORTAL),
                (0.7, 1, self.window),
            ):
                wall(work, part_of(side, left, right), (0, eaves), opening)
        else:
            middle = eaves * (_AISLE_HEIGHT if self.basilica else 0.58)
            wall(work, side, (0, middle), PORTAL._replace(share=0.56 if self.great else 0.42))
            cornice(work, side, middle, 0.3, closed=False)
            if self.great:
                gallery = middle + 0.13 * eaves
                inset_wall(work, side, (middle, gallery), NICHE, 5)
                cornice(work, side, gallery, 0.3, closed=False)
                middle = gallery
            wall(work, side, (middle, eaves), ROSE._replace(share=0.72 if self.great else 0.5))
        cornice(work, side, eaves - 0.1, 0.25 if self.gothic else 0.45, closed=False)
        gable_end(work, side, eaves)
        if self.great:
            parapet(work, grown(side, 0.2, closed=False), eaves - 0.1, 1.2, closed=False)
        for x in (0.6 * self.girth, side.length - 0.6 * self.girth) if piers else ():
            pier(work, side.place(x), side.out, (0, eaves - 0.4), self.girth)
            if self.gothic:
                work.fit(PINNACLE, side.place(x, -0.2), eaves - 0.3, self.girth)

    def _aisle_end(self, side: Side, *, rising: bool, front: bool) -> None:
        """Adds the end wall of an aisle, whose roof rises to the right or else to the left."""
        work, low, length = self.work, self.aisle_eaves, side.length
        wall(work, side, (0, low), self.window)
        peak = (length * rising, low + _AISLE_PITCH * length)
        work.face(side.points([(0, low), (length, low), peak]), work.manner.wall)
        cornice(work, side, low, 0.3, closed=False)
        x = 0.6 * self.girth if rising else length - 0.6 * self.girth
        pier(work, side.place(x), side.out, (0, low - 0.3), self.girth)
        if front and work.detailed and work.manner.order == Order.CLASSICAL:
            line = side if rising else Side(side.end, side.start)
            _volute(work, line, low, low + 0.75 * (self.eaves - low))

    def nave(self) -> None:
        """Adds the nave with its aisles and its front."""
        work, parts, eaves = self.work, self.parts, self.eaves
        front, right, back, left = sides(corners(self.vessel))
        if self.basilica:
            outer = corners(parts.aisles)
            inner = corners(parts.nave._replace(front=parts.aisles.front))
            self._aisled(inner[1:3], outer[1:3], eaves)
            self._aisled([inner[3], inner[0]], [outer[3], outer[0]], eaves)
            ends = [] if self.great else [(outer[0], inner[0]), (inner[1], outer[1])]
            ends += [] if parts.has_transept else [(outer[2], inner[2]), (inner[3], outer[3])]
            for n, end in enumerate(ends):
                self._aisle_end(Side(*end), rising=n % 2 == 0, front=n < 2)
        else:
            self._range(right, (0, eaves))
            self._range(left, (0, eaves))
        if any(
            tower.left < front.place(front.length / 2).real < tower.right for tower in parts.towers
        ):
            flanks = not self.basilica and parts.has_aisles
            for a, b in ((0, 0.3), (0.3, 0.7), (0.7, 1)):
                opening = self.window if flanks and a != 0.3 else None
                wall(work, part_of(front, a, b), (0, eaves), opening)
            gable_end(work, front, eaves, crowned=False)
        else:
            self._front(front, piers=not self.great)
        length = parts.transept.back - self.vessel.front
        gabled_roof(work, front, length, eaves)
        if not parts.has_transept:
            wall(work, back, (0, eaves))
        if not self.great:
            east = Side(front.place(front.length, -length), front.place(0, -length))
            gable_end(work, east, eaves, crowned=False)

    def transept(self) -> None:
        """Adds the arms of the transept, if there is one."""
        work, parts, eaves = self.work, self.parts, self.eaves
        if not parts.has_transept:
            return
        front, right, back, left = sides(corners(parts.transept))
        for side, hidden in ((front, parts.aisles), (back, parts.ambulatory)):
            free = (1 - hidden.width / side.length) / 2
            if work.detailed and free * side.length > 0.4 * self.span:
                for arm in (part_of(side, 0, free), part_of(side, 1 - free, 1)):
                    for z in (
                        ((0, 0.5 * eaves), (0.5 * eaves, eaves)) if self.basilica else [(0, eaves)]
                    ):
                        wall(work, arm, z, self.window, self._bays(arm))
                wall(work, part_of(side, free, 1 - free), (0, eaves))
            else:
                wall(work, side, (0, eaves))
            cornice(work, side, eaves - 0.11, 0.45, closed=False)
        self._front(right)
        self._front(left)
        gabled_roof(work, right, front.length, eaves)

    def choir(self) -> None:
        """Adds the choir and its apse."""
        work, choir = self.work, self.parts.choir
        line, eaves = apse(choir), self.eaves * (1 if self.great else 0.84)
        if self.great:
            self._aisled(line, apse(self.parts.ambulatory), eaves)
        else:
            self._range(line, (0, eaves))
        x, radius = choir.middle[0], choir.width / 2
        start, end = complex(x, choir.front), complex(x, choir.back - radius)
        ridge = level(
            [start, *[end] * (len(line) - 2), start], eaves + work.manner.pitch * radius + 0.1
        )
        edge = level(grown(line, _OVERHANG, closed=False), eaves - 0.1)
        work.loft([edge, ridge], work.manner.roof, closed=False)

    def crossing(self) -> None:
        """Adds a dome or a flèche over the crossing, or a chapel's bell turret."""
        work, parts = self.work, self.parts
        at = complex(*parts.transept.middle)
        if not parts.towers:
            at = complex(at.real, parts.nave.front + 0.4 * self.span)
            belfries.turret(work, at, 0.1 * self.span, self.ridge)
        elif work.manner.domed and parts.has_aisles:
            radius = self.span * (0.62 if self.great else 0.49)
            base, top = self.ridge + 0.2, self.ridge + 1.05 * radius
            work.lathe(at, [(radius, self.aisle_eaves), (radius, base)], work.manner.wall)
            belfries.drum(
                work, at, radius, (base, top), WINDOW._replace(share=0.34, sill=0.16, head=0.24)
            )
            belfries.dome(work, at, radius, top)
        elif self.great or (self.gothic and parts.has_transept):
            belfries.turret(work, at, self.span * (0.15 if self.great else 0.09), self.ridge)

    def tower(self, box: Box) -> None:
        """Adds one tower, whose belfry clears the ridge of the nave."""
        work, side, eaves, ridge = self.work, box.width, self.eaves, self.ridge
        lights = 1 if work.manner.order == Order.CLASSICAL else 2
        belfry = (
            BELFRY._replace(share=0.36, slender=(2.0, 2.5))
            if lights == 1
            else BELFRY._replace(gabled=True)
        )
        hidden = [0.0, 0.0, ridge, 0.0]
        storeys: list[belfries.Storey]
        if self.great:
            low, gallery = _AISLE_HEIGHT * eaves, max(ridge - 0.2 * side, eaves + 0.4 * side)
            top = gallery + side * (1.45 if self.gothic else 1.0)
            storeys = [(low, PORTAL._replace(share=0.5), 1), (low + 0.13 * eaves, NICHE, 4)]
            storeys += [
                (eaves, WINDOW._replace(sill=0.08, head=0.2, share=0.66, gabled=True), 2),
                (gallery, NICHE, 4),
            ]
            hidden[2], hidden[1 if box.right < 0.1 else 3] = low + 0.1, gallery
        else:
            beside = abs(box.middle[0] - self.vessel.middle[0]) > 1
            campanile = work.setting.tradition == Tradition.SOUTHERN
            low = min(1.15 * side, 0.5 * ridge + 1)
            dial = max(ridge, low + side) + side * (0.9 if campanile else -0.2)
            top = dial + 1.65 * side
            hidden[2] = eaves if beside else dial
            storeys = [(low, SLIT if beside else PORTAL._replace(share=0.48), 1)]
            if dial - low > 1.7 * side:
                storeys.append(
                    (low + 0.55 * (dial - low), self.window._replace(share=0.3, sill=0.15), 1)
                )
            storeys += [(dial, SLIT, 1), (dial + 0.62 * side, None, 1)]
            belfries.clocks(work, sides(corners(box)), dial + 0.29 * side, 0.4 * side)
        belfries.shaft(work, box, [*storeys, (top, belfry, lights)], hidden)
        belfries.cap(work, box, top)


def church(work: Masonry) -> None:
    """Adds a whole church, cathedral or chapel."""
    made = _Church(work)
    made.nave()
    made.transept()
    made.choir()
    made.crossing()
    for box in made.parts.towers:
        made.tower(box)
    foundation(work)
