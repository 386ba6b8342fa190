"""Builds the clock tower of a town hall, and a market hall."""

import math
from dataclasses import replace

from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...sites.ground_plans.masses import Box
from ..modules.modelling import Coat
from ..props import flags
from . import arches, belfries, ornaments, stalls, temples
from .arches import Arch
from .manners import LEAD, Order, coat
from .masonry import Masonry, Module, Side, corners, grown, level, sides
from .pierced_walls import (
    BELFRY,
    PAVING_STONE,
    PORTAL,
    SASH,
    SLIT,
    Opening,
    cornice,
    foundation,
    parapet,
    part_of,
    pier,
    wall,
)

IRON_AND_GLASS = 1850  # the year from which market halls are built of them
_EASTERN_CLOCKS = 1870  # the year before which an eastern town has a drum tower instead
_BAY = 4.6  # m
_ARCADE = Opening(arches.arcade, arches.distant_hollow, 0.74, 0.0, 0.2, (1.0, 1.75))
_IRONWORK = Coat(Surface.JOINERY, (0.035, 0.075, 0.06))
_GLAZING = Coat(Surface.GLASS, (0.1, 0.14, 0.15))


def _balcony(work: Masonry, front: Side, z: float) -> None:
    """Adds the balcony from which the mayor speaks, between two flags."""
    left, right = 0.2 * front.length, 0.8 * front.length
    work.block(front, (left, right), (0, 1.2), (z - 0.2, z + 0.08), work.manner.trim)
    edge = [front.place(x, out) for x, out in ((left, 0), (left, 1.08), (right, 1.08), (right, 0))]
    parapet(work, edge, z + 0.08, 1.0, closed=False)
    for n, x in enumerate((left + 0.3, right - 0.3)):
        work.fit(Module(ornaments.corbel), front.place(x), z - 0.2, 0.9)
        if work.close:
            foot = front.place(x, 0.05), z + 1.8
            work.fit(Module(ornaments.flagstaff), *foot)
            work.flags.append((work.setting.dice.pick(f"flag {n}", flags.HANGING), *foot))


def clock_tower(work: Masonry) -> None:
    """Adds a tower with a portal, a balcony, four dials and a belfry."""
    assert work.of
    box, top, setting = work.of.parts[0], work.of.height, work.setting
    side, ring, eastern = box.width, corners(box), work.manner.order == Order.TEMPLE
    if eastern and setting.year < _EASTERN_CLOCKS:
        temples.pagoda(work, box, 0.9 * side, 5)
        foundation(work)
        return
    timber = work.manner
    if eastern:
        stone = coat(setting, Surface.STONE, "granite", "wall")
        trim = Coat(Surface.TRIM, stone.tint).shaded(1.2)
        work.manner = replace(timber, order=Order.CLASSICAL, wall=stone, trim=trim)
    door, dial = 0.5 * side + 3.0, top - 1.7 * side
    storeys: list[belfries.Storey] = [(door, PORTAL._replace(share=0.46), 1)]
    storeys += [((door + dial) / 2, SASH._replace(share=0.32, sill=0.04, head=0.3), 1)]
    storeys += [(dial, SLIT, 2), (dial + 0.85 * side, None, 1), (top, BELFRY, 3)]
    belfries.shaft(work, box, storeys, (0, dial - side * 1.5, dial, dial - side * 1.5))
    belfries.clocks(work, sides(ring), dial + 0.41 * side, 0.56 * side)
    if work.detailed:
        _balcony(work, sides(ring)[0], door)
    if eastern:
        peak, tower = complex(*box.middle), work.manner
        work.manner = timber
        temples.swept_roof(work, ring, [peak] * 4, (top + 0.1, top + 0.6 * side), 0.3 * side)
        temples.mast(work, peak, top + 0.6 * side, 0.6 * side)
        work.manner = tower
    else:
        belfries.cap(work, box, top)
    foundation(work)


def _bays(side: Side) -> int:
    return 2 * int(side.length / _BAY / 2) + 1


def _arcades(work: Masonry, box: Box, eaves: float) -> None:
    """Adds open arches all round, with the inner faces of their walls for a close camera."""
    for side in sides(corners(box)):
        width = wall(work, side, (0, eaves), _ARCADE, _bays(side))
        if work.close:
            inside = Side(side.place(side.length, -0.19 * width), side.place(0, -0.19 * width))
            lining = _ARCADE._replace(maker=arches.arcade_lining)
            wall(work, inside, (0, eaves), lining, _bays(side))
    cornice(work, corners(box), eaves - 0.1, 0.4)


def _posts(work: Masonry, box: Box, eaves: float, timber: Coat) -> None:
    """Adds braced posts on stone bases all round, under a beam."""
    ring = corners(box)
    work.band(ring, [(-0.2, eaves), (-0.2, eaves - 0.5), (0.2, eaves - 0.5), (0.2, eaves)], timber)
    for side in sides(ring):
        bays = _bays(side) if work.detailed else 1
        for x in (side.length * n / bays for n in range(bays + 1)):
            if x < side.length - 0.1:
                work.lathe(side.place(x), [(0.19, 0), (0.19, eaves - 0.5)], timber, 4)
                work.lathe(side.place(x), [(0.34, -0.3), (0.3, 0.7), (0, 0.8)], PAVING_STONE, 4)
            for reach in (-1.4, 1.4) if work.close else ():
                if 0 < x + reach < side.length:
                    work.rod(side.points([(x, eaves - 2), (x + reach, eaves - 0.4)]), 0.13, timber)


def _old_market(work: Masonry, box: Box, eaves: float) -> None:
    """Adds an open hall under one great roof."""
    manner, setting = work.manner, work.setting
    if manner.order == Order.TEMPLE:
        _posts(work, box, eaves, manner.trim)
        temples.hip_and_gable(work, box, eaves, 2.4)
    else:
        if setting.tradition != Tradition.SOUTHERN and setting.dice.chance("timber", 0.4):
            _posts(work, box, eaves, coat(setting, Surface.TRIM, "dark timber", "timber"))
        else:
            _arcades(work, box, eaves)
        half = min(box.width, box.depth) / 2
        ridge = eaves + min(manner.pitch, 0.9) * half
        top = corners(box.grown(0.01 - half))
        edge = corners(box.grown(0.8))
        work.loft([level(edge, eaves - 0.1), level(top, ridge)], manner.roof)
        work.face(level(top, ridge), manner.roof)
        work.band(edge, [(-0.9, eaves - 0.02), (0, eaves - 0.25), (0, eaves - 0.1)], PAVING_STONE)
        work.manner = replace(manner, order=Order.CLASSICAL, spire=LEAD)
        belfries.turret(work, complex(*box.middle), 0.6 + 0.06 * half, ridge)
        work.manner = manner
    work.face(level(corners(box)[::-1], eaves - 0.04), arches.SHADOW.shaded(7))


def _glazed(work: Masonry, side: Side, low: float, high: float) -> None:
    """Adds an upright band of glass between iron mullions."""
    length = side.length
    work.face(
        side.points([(0, low), (length, low), (length, high), (0, high)]), _GLAZING.shaded(0.4)
    )
    count = round(length / (1.15 if work.close else _BAY)) if work.detailed else 0
    for x in (length * (n + 0.5) / count for n in range(count)):
        work.block(side, (x - 0.06, x + 0.06), (0, 0.1), (low, high), _IRONWORK)
    if work.detailed:
        work.block(side, (0, length), (0, 0.25), (high - 0.35, high + 0.05), _IRONWORK)


def _vault(work: Masonry, nave: Box, spring: float) -> None:
    """Adds a glazed barrel vault on iron ribs, with a fan window at each end."""
    front, flank, back, _ = sides(corners(nave))
    radius, count = nave.width / 2, 12 if work.detailed else 4
    turns = [math.pi * n / count for n in range(count + 1)]

    def arc(share: float) -> list[tuple[float, float]]:
        reach = share * radius
        return [(radius + reach * math.cos(t), spring + 0.8 * reach * math.sin(t)) for t in turns]

    for n in range(count):
        cover = LEAD.shaded(1.7) if n in (0, 1, count - 2, count - 1) else _GLAZING
        strip = arc(1)[n : n + 2]
        work.loft([front.points(strip, -nave.depth), front.points(strip)], cover, closed=False)
        if n and work.detailed:
            work.rod([front.points(strip, out)[0] for out in (0, -nave.depth)], 0.07, _IRONWORK)
    ribs = _bays(flank) * (2 if work.close else 1) if work.detailed else 0
    for n in range(1, ribs):
        work.rod(front.points(arc(1), -nave.depth * n / ribs), 0.14, _IRONWORK)
    for side in (front, back):
        work.face(side.points(arc(1)), _GLAZING.shaded(0.4))
        if work.detailed:
            work.slab(side, [*arc(1.06), *arc(0.93)[::-1]], (-0.4, 0.3), work.manner.trim)
            for share in (0.3, 0.62):
                work.rod(side.points(arc(share), 0.03), 0.1, _IRONWORK)
            for ends in list(zip(arc(0.3), arc(1), strict=True))[1:-1]:
                work.rod(side.points(ends, 0.03), 0.07, _IRONWORK)
            work.fit(
                Module(ornaments.clock, ornaments.distant_clock),
                side.place(radius, 0.2),
                spring + 0.1 * radius,
                0.3 * radius,
                side.along,
            )


def _iron_market(work: Masonry, box: Box, eaves: float) -> None:
    """Adds a hall of masonry arches, whose glazed nave rises above lean-to roofs."""
    aisle = 0.22 * box.width
    nave = box._replace(left=box.left + aisle, right=box.right - aisle)
    sill = eaves + 0.35 * aisle
    spring = sill + 0.3 * aisle + 0.8
    window = SASH._replace(share=0.68, sill=0.16, head=0.16, slender=(1.0, 1.75), arch=Arch.ROUND)
    door = PORTAL._replace(share=0.6)
    for side in sides(corners(box)):
        bays = _bays(side) if work.detailed else 1
        for n in range(bays):
            wall(
                work,
                part_of(side, n / bays, (n + 1) / bays),
                (0, eaves),
                door if n == bays // 2 else window,
            )
        for n in range(bays + 1):
            x = min(max(side.length * n / bays, 0.4), side.length - 0.4)
            pier(work, side.place(x), side.out, (0, eaves - 0.4), 0.65)
    cornice(work, corners(box), eaves, 0.5)
    outer, inner = sides(corners(box)), sides(corners(nave))
    for n in (1, 3):
        edge = level(grown(outer[n], 0.3, closed=False), eaves)
        work.loft([edge, level(inner[n], sill)], LEAD.shaded(1.7), closed=False)
        end, span = outer[n - 1], box.width
        shape = [(0, eaves), (span, eaves), (span - aisle, sill), (aisle, sill)]
        work.face(end.points(shape), work.manner.wall)
        if work.detailed:
            coping = [*shape[1:], shape[0], *((x, z + 0.35) for x, z in (shape[0], *shape[:0:-1]))]
            work.slab(end, coping[::-1], (-0.3, 0.2), work.manner.trim)
    for side in inner:
        _glazed(work, side, sill, spring)
    for corner in corners(nave) if work.detailed else ():
        work.lathe(
            corner, [(0.55, eaves), (0.55, spring + 0.5), (0, spring + 0.6)], work.manner.wall, 4
        )
        work.fit(Module(ornaments.urn), corner, spring + 0.5, 0.8)
    _vault(work, nave, spring)


def market_hall(work: Masonry) -> None:
    """Adds a market hall of its year, and the stalls inside it if it is open."""
    assert work.of
    box, eaves, setting = work.of.parts[0], work.of.height, work.setting
    if setting.year >= IRON_AND_GLASS:
        palette = "buff brick" if setting.tradition == Tradition.SOUTHERN else "red brick"
        brick = coat(setting, Surface.BRICK, palette, "wall")
        stone = coat(setting, Surface.TRIM, "limestone", "trim")
        work.manner = replace(
            work.manner, order=Order.CLASSICAL, wall=brick, trim=stone, paint=_IRONWORK.tint
        )
        _iron_market(work, box, eaves)
        foundation(work)
        return
    _old_market(work, box, eaves)
    work.face(level(corners(box), 0), PAVING_STONE)
    for side in sides(corners(box)):
        middle = side.length / 2
        work.doorways.append(Side(side.place(middle - 2), side.place(middle + 2)))
    for side in sides(corners(box.grown(-3.0)))[1::2] if work.close else ():
        for n in range(int(side.length / _BAY)):
            work.fit(
                stalls.stall_of(n, setting.year), side.place((n + 0.5) * _BAY), 0, 1.0, side.along
            )
    foundation(work, base=False)
