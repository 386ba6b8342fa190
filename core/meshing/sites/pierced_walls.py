"""Builds the walls of civic monuments, with their openings, cornices, buttresses and steps."""

import math
from typing import NamedTuple

import shapely

from ...model.tiles import Surface
from ..modules.fittings import Maker
from ..modules.modelling import Coat, Span
from . import arches, ornaments
from .arches import STEPS, Arch
from .manners import Order
from .masonry import Masonry, Module, Ring, Side, grown, level, sides

_RISER, _TREAD = 0.16, 0.34  # m
_MOST_STEPS = 24
_PINNACLED = 28.0  # m; a taller buttress has a pinnacle on each of its stages
_BASE_HEIGHT, _BASE_REACH = 0.8, 0.16  # m, of the course at the foot of a wall
PAVING_STONE = Coat(Surface.TRIM, (0.3, 0.285, 0.255))
PINNACLE = Module(ornaments.pinnacle, ornaments.distant_pinnacle)


class Opening(NamedTuple):
    """What each bay of a wall has in it."""

    maker: Maker
    far: Maker
    share: float  # of the width of the bay, at most
    sill: float  # the share of the wall's height that is below it
    head: float  # the least share of that height that is above it
    slender: Span = (1.5, 4.0)  # the least and the most of its height over its width
    arch: Arch | None = None  # in place of the manner's
    gabled: bool = False  # whether a gablet crowns it, if it is pointed


WINDOW = Opening(arches.window, arches.distant_window, 0.5, 0.22, 0.12)
SLIT = Opening(arches.window, arches.distant_window, 0.16, 0.25, 0.2, (2.0, 3.5))
SASH = Opening(arches.sash, arches.distant_window, 0.42, 0.24, 0.2, (1.75, 2.75))
ROSE = Opening(arches.rose, arches.distant_window, 0.68, 0.12, 0.14, (1, 1), Arch.CIRCLE)
BELFRY = Opening(arches.louvres, arches.distant_hollow, 0.62, 0.14, 0.17, (2.0, 5.0))
NICHE = Opening(arches.niche, arches.distant_niche, 0.66, 0.12, 0.16, (2.0, 2.75))
PORTAL = Opening(arches.portal, arches.distant_portal, 0.56, 0.0, 0.3, (1.25, 1.5))
LATTICE = Opening(arches.lattice, arches.distant_hollow, 0.72, 0.14, 0.3, (0.5, 1.5), Arch.FLAT)


def wall(
    work: Masonry, side: Side, z: Span, opening: Opening | None = None, bays: int = 1
) -> float:
    """Adds one storey of a wall with an opening in each bay, and returns the openings' width."""
    (bottom, top), length, coat = z, side.length, work.manner.wall
    if not (opening and work.close):
        work.face(side.points([(0, bottom), (length, bottom), (length, top), (0, top)]), coat)
    if not (opening and work.detailed):
        return 0.0
    bay, clear = length / bays, (top - bottom) * (1 - opening.sill - opening.head)
    width = min(bay * opening.share, clear / opening.slender[0])
    steps = int(STEPS * min(clear / width, opening.slender[1]) + 1e-6)
    sill = bottom + (top - bottom) * opening.sill
    if opening.sill:
        sill += (clear - width * steps / STEPS) / 2
    arch = work.manner.arch if opening.arch is None else opening.arch
    module = Module(opening.maker, opening.far, (int(arch), steps))
    for x in ((n + 0.5) * bay for n in range(bays)):
        work.fit(module, side.place(x), sill, width, side.along)
        if opening.gabled and arch == Arch.POINTED:
            crown = sill + width * steps / STEPS
            work.fit(Module(ornaments.gablet), side.place(x), crown, width, side.along)
        if opening.maker is arches.portal and not bottom:
            work.doorways.append(Side(side.place(x - width / 2), side.place(x + width / 2)))
        if work.close:
            edge = [(a * width, sill + b * width) for a, b in arches.half_outline(arch, steps)]
            half = [(bay / 2, bottom), (bay / 2, top), (0, top), *edge[:0:-1]]
            half += [edge[0], (0, bottom)] if opening.sill else []
            work.face(side.points((x + a, b) for a, b in half), coat)
            work.face(side.points((x - a, b) for a, b in half[::-1]), coat)
    return width


def part_of(side: Side, left: float, right: float) -> Side:
    """Returns the stretch of a wall between two shares of its length."""
    return Side(side.place(left * side.length), side.place(right * side.length))


def inset_wall(work: Masonry, side: Side, z: Span, opening: Opening, bays: int) -> None:
    """Adds a storey whose bays keep clear of the piers at its corners."""
    if not work.detailed:
        wall(work, side, z)
        return
    wall(work, part_of(side, 0, 0.16), z)
    wall(work, part_of(side, 0.16, 0.84), z, opening, bays)
    wall(work, part_of(side, 0.84, 1), z)


def cornice(work: Masonry, ring: Ring, z: float, size: float, *, closed: bool = True) -> None:
    """Adds a cornice that is `size` metres high and deep below `z`, on corbels if it is large."""
    if not work.detailed:
        return
    shape = [(0, -1), (0.9, -0.25), (0, 0.1)]
    if work.close:
        shape = [(0, -1.3), (0.15, -1.25), (0.2, -0.55), (0.7, -0.45), (0.9, -0.2), (0.9, -0.08)]
        shape.append((0, 0.1))
    profile = [(out * size, z + up * size) for out, up in shape]
    work.band(ring, profile, work.manner.trim, closed=closed)
    if work.close and size > 0.3:
        for side in sides(ring, closed=closed):
            count = max(1, round(side.length / (1.5 * size)))
            for n in range(count):
                at = side.place((n + 0.5) * side.length / count)
                work.fit(Module(ornaments.corbel), at, z - 0.48 * size, 0.62 * size, side.along)


def parapet(work: Masonry, ring: Ring, z: float, height: float, *, closed: bool = True) -> None:
    """Adds a pierced parapet along some corners, for a close camera."""
    for side in sides(ring, closed=closed) if work.close else ():
        count = max(1, round(side.length / height))
        size = (side.length / count, height, height)
        for n in range(count):
            at = side.place((n + 0.5) * size[0])
            work.fit(Module(ornaments.balustrade), at, z, size, side.along)


def pier(work: Masonry, at: complex, out: complex, z: Span, girth: float) -> None:
    """Adds a stepped buttress to a Gothic wall, and a pilaster to any other.

    It faces the unit vector `out`, and reaches the footing if it starts at the floor.
    """
    if not work.detailed:
        return
    manner, (low, top), half = work.manner, z, girth / 2
    bottom, tall = low or work.footing, top - low
    if manner.order == Order.GOTHIC:
        shape = [(-0.1, bottom)]
        stages = ((1.6, 0.0, 0.36), (1.2, 0.39, 0.66), (0.8, 0.69, 0.93))
        for reach, start, end in stages if work.close else ((1.4, 0.0, 0.8),):
            shape += [(reach * girth, low + start * tall if start else bottom)]
            shape += [(reach * girth, low + end * tall)]
        work.slab(Side(at, at + out), [*shape, (-0.1, top)], (-half, half), manner.wall)
        for (x, z0), (back, z1) in zip(shape[2::2], [*shape[3::2], (0, top)], strict=True):
            if work.close:
                drip = [(x + 0.08, z0 - 0.12), (x + 0.08, z0 + 0.04), (back, z1 + 0.06), (back, z0)]
                work.slab(Side(at, at + out), drip, (-half - 0.05, half + 0.05), manner.trim)
                if tall > _PINNACLED:
                    work.fit(PINNACLE, at + out * (x - 0.3 * girth), z0, 0.7 * girth, 1j * out)
        return
    face, reach = Side(at, at + 1j * out), 0.28 * girth
    ring = [
        face.place(x, o) for x, o in ((-half, -0.1), (-half, reach), (half, reach), (half, -0.1))
    ]
    profile = [(0.0, bottom), (0.0, top)]
    if work.close:
        lip = 0.12 * girth
        base = [(lip, bottom), (lip, low + girth), (0, low + 1.15 * girth)]
        profile = [*base, (0, top - 0.7 * girth), (lip, top - 0.4 * girth), (lip, top)]
        work.face(level(grown(ring, lip, closed=False), top), manner.trim)
    work.band(
        ring, profile, manner.trim if manner.order == Order.CLASSICAL else manner.wall, closed=False
    )


def stairs(work: Masonry, threshold: Side) -> None:
    """Adds a landing before a door, and steps from it down to the ground."""
    middle, length = threshold.length / 2, threshold.length
    drop = -work.ground(threshold.place(middle, 2.0))
    count = min(max(math.ceil(drop / _RISER), 1), _MOST_STEPS)
    shape = [(0.0, work.footing), (1.0 + count * _TREAD, work.footing)]
    for n in range(count, -1, -1) if work.close else (count, 0):
        z = -n * _RISER - 0.01
        shape += [(1.0 + n * _TREAD, z)]
        shape += [(1.0 + (n - 1) * _TREAD, z)] if n and work.close else []
    run = Side(threshold.place(middle), threshold.place(middle, 1))
    work.slab(run, [*shape, (0, -0.01)], (-0.74 * length, 0.74 * length), PAVING_STONE)


def foundation(work: Masonry, *, base: bool = True) -> None:
    """Adds the walls below the floor, the steps to each door, and a base course between doors."""
    assert work.of
    outline, manner = work.of.outline, work.manner
    coat = manner.wall
    if coat.surface in (Surface.SIDING, Surface.RENDER):
        coat = Coat(Surface.STONE, PAVING_STONE.tint)
    work.band(ring_of(outline), [(0, work.footing), (0, 0)], coat)
    for threshold in work.doorways if work.detailed else ():
        stairs(work, threshold)
    if not (work.close and base):
        return
    course = outline.buffer(_BASE_REACH, join_style="mitre")
    for door in work.doorways:
        gap = [door.place(x, out) for x, out in ((0, 1), (door.length, 1))]
        gap += [door.place(x, -0.45 * door.length) for x in (door.length, 0)]
        course = course.difference(shapely.Polygon([(at.real, at.imag) for at in gap]))
    for part in shapely.get_parts(course):
        ring = ring_of(part)
        work.loft([level(ring, work.footing), level(ring, _BASE_HEIGHT)], coat.shaded(0.85))
        work.face(level(ring, _BASE_HEIGHT), coat)


def ring_of(area: shapely.Polygon) -> list[complex]:
    """Returns the corners of a polygon, anticlockwise."""
    ring = [complex(x, y) for x, y in area.exterior.coords[:-1]]
    return ring if area.exterior.is_ccw else ring[::-1]
