"""Builds the halls and pagodas of the eastern tradition, under swept roofs."""

from ...sites.ground_plans.churches import ChurchParts, apse
from ...sites.ground_plans.masses import Box
from ..modules.modelling import Point, Span
from . import ornaments
from .manners import GILT, VERDIGRIS
from .masonry import Masonry, Module, Ring, corners, grown, level, sides
from .pierced_walls import LATTICE, PORTAL, foundation, parapet, part_of, wall

_BAY = 3.4  # m between posts
_RAFTERS = 0.55  # m apart
_DOOR = PORTAL._replace(share=0.78, slender=(0.75, 1.5))


def _curled(ring: Ring, z: float, lift: float, shares: tuple[float, ...]) -> list[Point]:
    """Returns points along each side of a ring, which rise by `lift` towards its corners."""
    ends = zip(ring, [*ring[1:], ring[0]], strict=True)
    return [
        level([start + share * (end - start)], z + lift * abs(2 * share - 1) ** 3)[0]
        for start, end in ends
        for share in shares
    ]


def swept_roof(work: Masonry, walls: Ring, top: Ring, z: Span, overhang: float) -> None:
    """Adds a hollow roof with upturned corners, from beyond some walls up to a smaller ring."""
    manner, eaves, (low, high) = work.manner, grown(walls, overhang), z
    if not work.detailed:
        work.loft([level(eaves, low), level(top, high)], manner.roof)
        return
    shares = (0, 0.08, 0.2, 0.35, 0.65, 0.8, 0.92) if work.close else (0, 0.2, 0.8)
    count, lift, thick = 5 if work.close else 2, 0.3 * overhang, 0.09 * overhang
    rings = []
    for up in (n / count for n in range(count + 1)):
        ring = [a + up * (b - a) for a, b in zip(eaves, top, strict=True)]
        height = low + (high - low) * up * (0.55 + 0.45 * up)
        rings.append(_curled(ring, height, lift * (1 - up) ** 2, shares))
    work.loft(rings, manner.roof)
    soffit = [_curled(walls, low + 0.02, 0, shares), _curled(eaves, low - thick, lift, shares)]
    work.loft(soffit, manner.trim.shaded(0.6))
    if not work.close:
        return
    work.loft([soffit[1], rings[0]], manner.roof.shaded(1.5))
    for n in range(0, len(rings[0]), len(shares)):
        work.rod([ring[n] for ring in rings], 0.1 * overhang, manner.roof.shaded(1.3))
    for inner, outer in zip(sides(walls), sides(eaves), strict=True):
        count = round(outer.length / _RAFTERS)
        for share in ((n + 0.5) / count for n in range(count)):
            tip = low - thick - 0.03 + lift * abs(2 * share - 1) ** 3
            root = level([inner.place(share * inner.length)], low - 0.03)
            work.rod(
                root + level([outer.place(share * outer.length, -0.08)], tip), 0.09, manner.trim
            )


def hip_and_gable(work: Masonry, box: Box, eaves: float, overhang: float) -> None:
    """Adds a swept roof whose upper part is gabled, with its ridge along its longer side."""
    manner, narrow = work.manner, min(box.width, box.depth)
    inner, knee = corners(box.grown(-0.16 * narrow)), eaves + 0.48 * (overhang + 0.16 * narrow)
    swept_roof(work, corners(box), inner, (eaves, knee), overhang)
    first = int(box.width > box.depth)
    gable, flank, other = sides(inner)[first : first + 3]
    span, rise = gable.length, 0.42 * gable.length
    curve = ((1, 0), (0.75, 0.43), (0.5, 1), (0.25, 0.43), (0, 0))
    section = [(x * span, knee + z * rise) for x, z in curve[:: 1 if work.detailed else 2]]
    ends = [gable.points(section, out) for out in (-flank.length - 0.4, 0.4)]
    work.loft(ends, manner.roof, closed=False)
    for side in (gable, other):
        work.face(side.points(section), manner.wall)
        if work.detailed:
            board = [*section, *((x, z - 0.055 * span) for x, z in section[::-1])]
            work.slab(side, [(x, z - 0.02) for x, z in board], (0.2, 0.38), manner.trim)
            post = (0.485 * span, 0.515 * span)
            work.block(side, post, (0, 0.12), (knee, knee + 0.9 * rise), manner.trim)
            work.block(
                side,
                (0.25 * span, 0.75 * span),
                (0, 0.16),
                (knee + 0.25 * rise, knee + 0.33 * rise),
                manner.trim,
            )
    if work.detailed:
        top, size, length = knee + rise, 0.05 * span, flank.length + 0.5
        crest = [(-0.5, top - size), (length, top - size), (length, top + 3 * size)]
        crest += [
            (length - 2 * size, top + size),
            (2 * size - 0.5, top + size),
            (-0.5, top + 3 * size),
        ]
        work.slab(
            flank, crest, (-span / 2 - size / 2, size / 2 - span / 2), manner.roof.shaded(1.2)
        )


def framed(work: Masonry, ring: Ring, z: Span, *, door: bool = False) -> None:
    """Adds plastered walls between posts and beams, with screens and brackets under the eaves."""
    (bottom, top), timber = z, work.manner.trim
    size = min(0.2 * (top - bottom), 1.3)
    for number, side in enumerate(sides(ring)):
        bays = 2 * int(side.length / _BAY / 2) + 1 if side.length > 8 or side.length < 4 else 3
        if door and not number and work.detailed:
            for n in range(bays):
                opening = _DOOR if abs(n - bays // 2) <= (bays > 3) else LATTICE
                wall(work, part_of(side, n / bays, (n + 1) / bays), z, opening)
        else:
            wall(work, side, z, LATTICE if work.close or not bottom else None, bays)
        for x in (side.length * n / bays for n in range(bays)) if work.detailed else ():
            radius = min(0.07 * side.length / bays, 0.3)
            work.lathe(
                side.place(x), [(radius, bottom), (radius, top)], timber, 8 if work.close else 3
            )
            for at in (x, x + side.length / bays / 2):
                work.fit(Module(ornaments.bracket_set), side.place(at), top - 0.1, size, side.along)
    for height in (top - 1.35 * size, top - 0.3 * size)[: work.detailed + work.close]:
        beam = [(0, height), (0.1, height), (0.1, height + 0.3 * size), (0, height + 0.3 * size)]
        work.band(ring, beam if work.close else beam[1:3], timber)


def hall(work: Masonry, box: Box, eaves: float, *, tiers: int = 1, door: bool = False) -> None:
    """Adds a hall under one roof, or with a skirt roof below that."""
    narrow = min(box.width, box.depth)
    overhang = min(1.0 + 0.1 * narrow, 4.0)
    framed(work, corners(box), (0, eaves), door=door)
    if tiers > 1:
        upper, sill = box.grown(-0.13 * narrow), eaves + 0.45 * (overhang + 0.13 * narrow)
        swept_roof(work, corners(box), corners(upper), (eaves, sill), overhang)
        box, eaves = upper, sill + 0.5 * eaves
        framed(work, corners(box), (sill - 0.1, eaves))
    hip_and_gable(work, box, eaves, overhang * (1.15 if tiers > 1 else 1))


def mast(work: Masonry, at: complex, z: float, height: float) -> None:
    """Adds the ringed mast of a pagoda."""
    profile = [(0.1, -0.05), (0.1, 0.06), (0.02, 0.12)]
    for ring in (0.2 + 0.065 * n for n in range(9 if work.close else 0)):
        radius = 0.075 - 0.05 * ring
        profile += [
            (0.012, ring),
            (radius, ring + 0.005),
            (radius, ring + 0.025),
            (0.012, ring + 0.03),
        ]
    profile += [(0.012, 0.85), (0.035, 0.9), (0, 1)]
    if work.detailed:
        metal = GILT if work.setting.dice.chance("gilded", 0.5) else VERDIGRIS
        work.lathe(
            at, [(r * height, z + up * height) for r, up in profile], metal, 8 if work.close else 4
        )


def pagoda(work: Masonry, box: Box, first: float, tiers: int) -> None:
    """Adds a tower of storeys that shrink, each under a roof. The lowest is `first` metres high."""
    side, bottom, top, at = box.width, 0.0, first, complex(*box.middle)
    for tier in range(tiers):
        ring, overhang = corners(box), side * (0.34 - 0.012 * tier)
        if work.detailed or not tier:
            framed(work, ring, (bottom, top), door=not tier)
        if tier:
            parapet(work, grown(ring, 0.07 * side), bottom - 0.03 * side, 0.13 * side)
        box, last = box.grown(-0.04 * side), tier == tiers - 1
        bottom = top + side * (0.42 if last else 0.2 if work.detailed else 0.62)
        swept_roof(work, ring, [at] * 4 if last else corners(box), (top, bottom), overhang)
        top += 0.62 * side
    mast(work, at, bottom, 1.2 * side)


def temple(work: Masonry) -> None:
    """Adds the halls and the pagodas that stand on the plan of a church."""
    assert work.of
    parts = ChurchParts.of(work.of.parts)
    eaves = work.of.height * (0.3 if parts.has_ambulatory else 0.44 if parts.has_aisles else 0.7)
    hall(work, parts.aisles, eaves, tiers=1 + parts.has_aisles, door=not parts.has_ambulatory)
    if parts.has_ambulatory:
        hall(work, parts.nave._replace(back=parts.aisles.front), 0.86 * eaves, door=True)
    if parts.has_transept:
        hall(work, parts.transept, 0.93 * eaves)
    sanctuary, radius = apse(parts.ambulatory), parts.ambulatory.width / 2
    framed(work, sanctuary, (0, 0.8 * eaves))
    peak = [complex(*parts.ambulatory.middle)] * len(sanctuary)
    swept_roof(work, sanctuary, peak, (0.8 * eaves, 0.8 * eaves + 0.8 * radius), 1 + 0.12 * radius)
    for box in parts.towers:
        pagoda(work, box, 1.2 * eaves, 5 if parts.has_aisles else 3)
    foundation(work)
