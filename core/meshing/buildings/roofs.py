"""Makes pitched roofs.

A range is a quad of a building's plan that has a roof of its own. The first is the main one, and
any others are wings. Points in plan are complex numbers wherever that is shorter.
"""

from dataclasses import dataclass, replace
from enum import IntEnum, auto

import numpy as np

from ...geometry.polygons import Polygons
from ...geometry.ragged import owners, ranks
from ...model.city import Buildings
from ...model.looks.roof_rules import RoofForm
from ...records import Array, Table, concatenate
from ...runtime.kernel import kernel
from .. import faces
from .choices import draw
from .massing import LEAN
from .styling import Styled
from .walls import SurveyedBuildings

CLEAR = 0.04  # m above the level face that closes the building
_STREET_GABLE = 9.5  # m; the widest that one is
DROP = 0.42  # m; the most by which eaves hang below the top of the wall, clear of its windows
_MANSARD_PITCH = 0.27  # of the roof above the steep sides
_SNAP = 5.0  # m within which a corner of a range moves to one of the footprint
_COURT = 3  # the place among a building's ranges of the one that closes a courtyard
_BACK_GABLES = 0.75  # of the homes with a cross gable, the share with one at the back too
_RENEWED_WINGS = 0.3  # the share of homes whose roofs are not all of one age
_TUCK = (0.12, 0.012)  # m by which a joined roof reaches under another, and lies below it


class End(IntEnum):
    """How a pitched roof ends."""

    GABLE = 0
    HIP = auto()
    JOINED = auto()  # it runs into another roof


@dataclass(frozen=True)
class Pitched(Table):
    """Gabled and hipped roofs, with one row for each ridge, in the order of their buildings."""

    rows: Array  # of the buildings
    ids: Array  # for draws
    points: Array  # (n, 6, 3): the four corners of the eaves, and the two ends of the ridge
    wall: Array  # (n, 6, 3): the same six points over the walls, without overhangs or hips
    along: Array  # a complex unit vector along the ridge
    ends: Array  # (n, 2): the End at each end of the ridge
    verges: Array  # (n, 2): m by which it overhangs at each end
    eaves: Array  # (n, 2): m by which it overhangs side 0 and side 2
    outer: Array  # (n, 2): whether those sides are in the open, and not at a valley or a neighbour
    main: Array  # whether it covers the main range, or a strip of that


@dataclass(frozen=True)
class _Ridges(Table):
    """The measures from which the points of some pitched roofs follow."""

    rows: Array
    ids: Array
    corners: Array  # (n, 4) complex
    along: Array
    span: Array  # m
    rise: Array  # m from the top of the walls to the ridge
    ends: Array
    verges: Array
    eaves: Array
    outer: Array
    main: Array
    host: Array  # the pitch of the roof that it runs into


def as_complex(points: Array) -> Array:
    """Returns the x and y of (..., 2) or (..., 3) points as complex numbers."""
    return np.ascontiguousarray(points[..., :2], float).view(complex)[..., 0]


def as_points(numbers: Array) -> Array:
    """Returns complex numbers as (..., 2) points."""
    return np.ascontiguousarray(numbers, complex)[..., None].view(float)


def ranges(buildings: Buildings) -> Array:
    """Returns the ranges of all buildings as (n, 4, 2) quads that do not overlap.

    Side 0 of a main range is on the street. A wing begins at the back wall of its main range.
    """
    corners = as_complex(buildings.ranges.points).reshape(-1, 4).copy()
    rows, nth = owners(buildings.ranges.ring_counts), ranks(buildings.ranges.ring_counts)
    _follow_skewed_walls(buildings, corners, rows, nth)
    _start_at_main(corners, nth)
    return as_points(corners)


def _follow_skewed_walls(buildings: Buildings, corners: Array, rows: Array, nth: Array) -> None:
    """Moves the outer corners of ranges to those of footprints whose front or back is skewed."""
    footprints = buildings.footprints
    start, end = as_complex(footprints.sides).T
    run = (end - start) * as_complex(buildings.inward).conj()[footprints.owner]
    skewed = (np.abs(run.real) > 0.1) & (np.abs(run.real) < np.abs(run.imag))
    skewed = np.logical_or.reduceat(skewed, footprints.starts) & ~buildings.irregular
    own = np.flatnonzero(skewed[rows] & (nth < _COURT))
    if not len(own):
        return
    sizes = np.diff(footprints.bounds)[rows[own], None]
    points = start[footprints.starts[rows[own], None] + np.arange(sizes.max()) % sizes]
    gaps = np.abs(corners[own, :, None] - points[:, None])
    nearest = np.take_along_axis(points, gaps.argmin(axis=2), axis=1)
    alone = buildings.ranges.ring_counts[rows[own], None] == 1
    outer = alone | np.where(nth[own, None] == 0, np.arange(4) < 2, np.arange(4) % 3 > 0)
    moved = np.where(outer & (gaps.min(axis=2) < _SNAP + 20 * (sizes == 4)), nearest, corners[own])
    sides = np.roll(moved, -1, axis=1) - moved
    convex = ((np.roll(sides, -1, axis=1) * sides.conj()).imag > 1).all(axis=1)
    corners[own[convex]] = moved[convex]


def _start_at_main(corners: Array, nth: Array) -> None:
    """Slides the first end of each wing along its sides, to the back wall of its main range."""
    wings = np.flatnonzero((nth > 0) & (nth < _COURT))
    start, end = corners[wings - nth[wings], 2:].T
    for near, far in ((0, 1), (3, 2)):
        inside, outside = (
            ((corners[wings, n] - start) * (end - start).conj()).imag for n in (near, far)
        )
        share = np.clip(inside / np.maximum(inside - outside, 1e-6), 0, 0.95)
        corners[wings, near] += share * (corners[wings, far] - corners[wings, near])


def within(quads: Array, u: Array | float, v: Array | float) -> Array:
    """Returns the point in each quad that is a share `u` along side 0, and a share `v` across."""
    shares = np.empty((2, len(quads)))
    shares[0], shares[1] = u, v
    return _within(np.ascontiguousarray(quads), shares)


@kernel
def _within(quads: Array, shares: Array) -> Array:
    found = np.empty((len(quads), quads.shape[2]))
    for i in range(len(quads)):
        for axis in range(quads.shape[2]):
            near = quads[i, 0, axis] + (quads[i, 1, axis] - quads[i, 0, axis]) * shares[0, i]
            far = quads[i, 3, axis] + (quads[i, 2, axis] - quads[i, 3, axis]) * shares[0, i]
            found[i, axis] = near + (far - near) * shares[1, i]
    return found


def axes(quads: Array) -> tuple[Array, Array, Array]:
    """Returns each quad's length and width in plan, and an (n, 2) unit vector along its side 0."""
    a, b, c, d = np.ascontiguousarray(quads[..., :2]).view(complex)[..., 0].T
    along, across = (b - a + c - d) / 2, (d - a + c - b) / 2
    length, width = (np.maximum(np.abs(part), 0.1) for part in (along, across))
    return length, width, (along / length).view(float).reshape(-1, 2)


def pitched(buildings: Buildings, styled: Styled, quads: Array, *, rich: bool = False) -> Pitched:
    """Returns the gabled and hipped roofs, and the shallow ones on top of mansards.

    `quads` are the ranges of all the buildings. With `rich`, some roofs also get a cross gable.
    """
    form, counts = styled.roof.form, buildings.ranges.ring_counts
    ridged = (form != RoofForm.FLAT) & (form != RoofForm.SAWTOOTH)
    chosen = np.flatnonzero((ridged & ~are_outlined(buildings, styled))[owners(counts)])
    rows, nth, quads = owners(counts)[chosen], ranks(counts)[chosen], quads.take(chosen, axis=0)
    if len(inset := np.flatnonzero(form[rows] == RoofForm.MANSARD)):
        quads[inset] = _above_mansards(quads[inset], nth[inset])
    mains, fronted = _main_ridges(buildings, styled, rows[nth == 0], quads[nth == 0])
    parts = [
        mains,
        _wing_ridges(buildings, styled, mains, fronted, rows=rows, nth=nth, quads=quads),
    ]
    if rich or buildings.front_wing.any():
        parts.append(_cross_gables(buildings, styled, mains, buildings.front_wing, ~fronted & rich))
    if rich:
        backs = _turned_round(mains.only((styled.domestic & (counts == 1))[mains.rows]))
        gabled = ~fronted & (draw(buildings.id, "back gable") < _BACK_GABLES)
        parts.append(_cross_gables(buildings, styled, backs, 0 * buildings.front_wing, gabled))
    ridges = concatenate(parts)
    return _raised(buildings, ridges.only(np.argsort(ridges.rows, kind="stable")))


def are_outlined(buildings: Buildings, styled: Styled) -> Array:
    """Returns which buildings have a pitched roof that follows their outline, not their ranges."""
    form = styled.roof.form
    return np.asarray(buildings.irregular & ((form == RoofForm.GABLED) | (form == RoofForm.HIPPED)))


def over(buildings: Buildings, rows: Array, quads: Array, rise: Array) -> Pitched:
    """Returns plain roofs that rise some metres over (n, 4, 2) quads, and overhang nowhere."""
    corners, none = as_complex(quads), np.zeros((len(rows), 2))
    along, span = _frame(corners)
    ids, ends = (
        buildings.id[rows] + 101 * (np.arange(len(rows)) - np.searchsorted(rows, rows)),
        none.astype(np.int64),
    )
    ridges = _Ridges(
        rows,
        ids,
        corners,
        along,
        span,
        rise,
        ends,
        none,
        none,
        none == 0,
        rise > 0,
        2 * rise / span,
    )
    return _raised(buildings, ridges)


def _above_mansards(quads: Array, nth: Array) -> Array:
    """Returns ranges that are set in as far as the top of a mansard is."""
    room = np.minimum(0.4 * np.minimum(*axes(quads)[:2]), LEAN + 0.05)[:, None]
    inward = np.where(nth[:, None] == _COURT, (1, -1, 1, -1), 1) * room
    inward[(nth > 0) & (nth < _COURT), 3] = -LEAN - 0.05
    rings = Polygons(quads.reshape(-1, 2), np.full(len(quads), 4), np.ones(len(quads), np.int64))
    return rings.offset(-inward.ravel()).points.reshape(-1, 4, 2)


def _usual(buildings: Buildings, styled: Styled, rows: Array) -> tuple[Array, Array, Array]:
    """Returns the pitch of some buildings' roofs, their overhang in metres, and their End."""
    form, rule = styled.roof.form[rows], styled.roof.rule
    mansard = form == RoofForm.MANSARD
    pitch = np.where(mansard, _MANSARD_PITCH, rule.pitch[rows])
    hipped = mansard | ((form == RoofForm.HIPPED) & ~buildings.attached[rows])
    return pitch, rule.eaves[rows] * ~mansard, np.where(hipped, End.HIP, End.GABLE)


def _main_ridges(
    buildings: Buildings, styled: Styled, rows: Array, quads: Array
) -> tuple[_Ridges, Array]:
    """Returns the ridges over main ranges, and which of all buildings have gables on the street.

    A range that is too wide for one ridge is cut into strips, with valleys between them.
    """
    rule, free, (length, span, _) = styled.roof.rule, ~buildings.attached[rows], axes(quads)
    fronted = np.zeros(len(buildings.id), bool)
    fronted[rows] = rule.street_gables[rows] & (~free | (span > 0.75 * length))
    flush = buildings.front_wing[:, 2] == 0
    fronted &= (styled.roof.form == RoofForm.GABLED) & flush
    plain = flush[rows] & (buildings.ranges.ring_counts[rows] == 1)
    turned = fronted[rows] | (free & (span > length) & plain)
    corners = as_complex(quads).copy()
    corners[turned] = np.roll(corners[turned], -1, axis=1)
    widest = np.where(fronted[rows], _STREET_GABLE, rule.span[rows])
    counts = np.ceil(np.where(turned, length, span) / widest).astype(np.int64)
    own, nth = owners(counts), ranks(counts)
    rows, free, counts, (a, b, c, d) = rows[own], free[own], counts[own], corners[own].T
    ids, gabled = buildings.id[rows] + 101 * nth, fronted[rows]
    near = (nth + 0.3 * (draw(ids, "valley") - 0.5) * (nth > 0)) / counts
    far = np.where(nth == counts - 1, 1, np.roll(near, -1))
    corners = np.stack(
        [a + (d - a) * near, b + (c - b) * near, b + (c - b) * far, a + (d - a) * far], axis=1
    )
    along, span = _frame(corners)
    pitch, reach, end = _usual(buildings, styled, rows)
    pitch = pitch * (1 + gabled * 0.3 * (draw(ids, "steepness") - 0.5))
    rise = np.minimum(pitch * span / 2, rule.ridge[rows])
    eaves = np.minimum(reach, DROP * span / 2 / rise)
    outer = np.stack([nth == 0, nth == counts - 1], axis=1) & (free | ~gabled)[:, None]
    verge = np.where(gabled, reach, eaves * free)  # against a neighbour nothing overhangs
    ends, verges = np.stack([end, end], axis=1), np.stack([verge, verge], axis=1)
    eaves, main = eaves[:, None] * outer, np.ones(len(rows), bool)
    return _Ridges(
        rows, ids, corners, along, span, rise, ends, verges, eaves, outer, main, pitch
    ), fronted


def _frame(corners: Array) -> tuple[Array, Array]:
    """Returns a unit vector along side 0 of (n, 4) complex quads, and their width across that."""
    a, b, c, d = corners.T
    along = b - a + c - d
    along = along / np.maximum(np.abs(along), 1e-9)
    return along, np.maximum(((d - a + c - b) * along.conj()).imag / 2, 0.2)


def _wing_ridges(
    buildings: Buildings,
    styled: Styled,
    mains: _Ridges,
    fronted: Array,
    *,
    rows: Array,
    nth: Array,
    quads: Array,
) -> _Ridges:
    """Returns the ridges over wings. Each runs into the main roof, or stands against its gables."""
    rows, corners, nth = rows[nth > 0], as_complex(quads)[nth > 0], nth[nth > 0]
    host, (along, span) = np.searchsorted(mains.rows, rows, side="right") - 1, _frame(corners)
    (pitch, reach, end), free = _usual(buildings, styled, rows), ~buildings.attached[rows]
    court, abutting = nth == _COURT, fronted[rows] & (nth != _COURT)
    host_pitch = 2 * mains.rise[host] / mains.span[host]
    pitch = np.where(fronted[rows], pitch, host_pitch)
    highest = np.where(fronted[rows], styled.roof.rule.ridge[rows], mains.rise[host] - 0.1)
    rise = np.maximum(np.minimum(pitch * span / 2, highest), 0.05)
    before = np.flatnonzero(court) - 1
    rise[court] = np.minimum(rise[court], np.minimum(rise[before], rise[before - 1]))
    host_pitch[court] = 2 * rise[before] / span[before]
    # A wing's side that continues a side of the main range may stand against a neighbour.
    backs = np.where(fronted[rows, None], (1, 2), (2, 3))
    first = np.where(fronted[rows], np.searchsorted(mains.rows, rows), host)
    gaps = [
        np.abs(corners[:, ::3] - mains.corners[strip, backs[:, n], None])
        for n, strip in enumerate((first, host))
    ]
    outer = (free | court)[:, None] | (np.minimum(*gaps) > 1.5)
    eaves = np.minimum(reach, DROP * span / 2 / rise)
    ends = np.stack(
        [np.where(abutting, End.GABLE, End.JOINED), np.where(court, End.JOINED, end)], 1
    )
    verges = np.stack([0 * eaves, eaves * np.where(free, 1, 0.6)], axis=1)
    ids, main = buildings.id[rows] + 1009 * nth, np.zeros(len(rows), bool)
    eaves = eaves[:, None] * outer
    return _Ridges(
        rows, ids, corners, along, span, rise, ends, verges, eaves, outer, main, host_pitch
    )


def _turned_round(ridges: _Ridges) -> _Ridges:
    """Returns the same ridges with their backs as their fronts, and with other ids."""
    pairs = {name: getattr(ridges, name)[:, ::-1] for name in ("ends", "verges", "eaves", "outer")}
    corners = np.roll(ridges.corners, 2, axis=1)
    return replace(ridges, ids=ridges.ids + 7001, corners=corners, along=-ridges.along, **pairs)


def _cross_gables(
    buildings: Buildings, styled: Styled, mains: _Ridges, wings: Array, allowed: Array
) -> _Ridges:
    """Returns the gables of front `wings`, and those on the eaves of the `allowed` buildings.

    The latter are one of whole bays, or on a building that is no home an unequal pair.
    """
    winged = wings[:, 2] > 0
    wanted = winged | (styled.roof.rule.cross_gables & allowed)
    wanted &= styled.roof.form != RoofForm.MANSARD
    length = np.abs(mains.corners[:, 1] - mains.corners[:, 0])
    hosts = np.flatnonzero(wanted[mains.rows] & mains.outer[:, 0] & (length > 7.5))
    paired = (length[hosts] > 13) & (draw(mains.ids[hosts], "paired gables") < 0.5)
    paired &= ~winged[mains.rows[hosts]] & ~styled.domestic[mains.rows[hosts]]
    own, second = owners(1 + paired), ranks(1 + paired)
    host, length, paired = mains.only(hosts[own]), length[hosts[own]], paired[own]
    bays = np.maximum(np.rint(length / styled.bay[host.rows]), 2)
    bay, place = length / bays, draw(host.ids, "cross gable")
    wide = np.maximum(np.rint(np.minimum(0.42 * length, 0.7 * host.span) / bay) - second, 1)
    central = ~paired & ((place * 7 % 1 < 0.3) | buildings.attached[host.rows])
    wide = wide + (central & ((bays - wide) % 2 == 1)) * np.where(wide > 1, -1, 1)
    start = np.where(central, (bays - wide) / 2, ((place < 0.5) ^ (second > 0)) * (bays - wide))
    first, last, out = wings[host.rows].T
    start, wide = np.where(out > 0, (first * bays, (last - first) * bays), (start, wide))
    span, host_pitch = wide * bay, 2 * host.rise / host.span
    a, b = host.corners[:, :2].T
    left, right = (a + (b - a) * n / bays for n in (start, start + wide))
    # At a hip, a gable must be no steeper than the roof that it runs into.
    steep = np.where((host.ends[:, 0] == End.HIP) & ~central, 1, 1.25)
    rise = np.maximum(np.minimum(steep * host_pitch * span / 2, host.rise - 0.15), 0.05)
    reach = np.minimum(
        host.eaves[:, :1], (host.eaves[:, 0] * host_pitch * span / 2 / rise)[:, None]
    )
    along = -1j * (b - a) / length
    return replace(
        host,
        ids=host.ids + 5003 + second,
        corners=np.stack([left, left + out * along, right + out * along, right], axis=1),
        along=along,
        span=span,
        rise=rise,
        ends=np.tile((End.JOINED, End.GABLE), (len(own), 1)),
        verges=host.eaves[:, :1] * (0, 1) + 0.03,
        eaves=reach * (1, 1),
        outer=np.stack([out > 0] * 2, axis=1),
        main=~host.main,
        host=host_pitch,
    )


def _raised(buildings: Buildings, ridges: _Ridges) -> Pitched:
    """Returns the points of roofs, from their measures."""
    rise, span, along, count = ridges.rise, ridges.span, ridges.along, len(ridges.rows)
    level = (buildings.level + buildings.height)[ridges.rows]
    plane = level + CLEAR - _TUCK[1] * ~ridges.main
    rake = ridges.eaves / span[:, None]
    drop = 2 * rake * rise[:, None]
    a, b, c, d = ridges.corners.T
    hip = np.minimum(span / 2, np.abs(b - a + c - d) / 2 * np.where(ridges.main, 0.48, 0.95))
    plan, walls = np.empty((2, count, 6), complex)
    # Each side runs on in its own direction, so that the roofs at a valley stay together.
    runs = [side + 1e-3 * along for side in (b - a, c - d)]
    runs = [run / np.maximum((run * along.conj()).real, 0.5 * np.abs(run)) for run in runs]
    for end, (near, far) in enumerate(((a, d), (b, c))):
        out, kind, verge = along * (2 * end - 1), ridges.ends[:, end], ridges.verges[:, end]
        joined, middle = kind == End.JOINED, (near + far) / 2
        walls[:, end], walls[:, 3 - end], walls[:, 4 + end] = near, far, middle
        # Along a gable the overhang follows it, so that it stays off the neighbour's roof.
        for side, (corner, other, column) in enumerate(((near, far, end), (far, near, 3 - end))):
            beyond = np.where(joined, -drop[:, side] / ridges.host, verge)
            plan[:, column] = corner + (corner - other) * rake[:, side]
            plan[:, column] += runs[side] * (2 * end - 1) * beyond
        beyond = np.where(kind == End.HIP, -hip, verge)
        plan[:, 4 + end] = middle + out * np.where(joined, rise / ridges.host + _TUCK[0], beyond)
    points, wall = np.empty((2, count, 6, 3))
    points[..., :2], wall[..., :2] = as_points(plan), as_points(walls)
    points[:, :4, 2], points[:, 4:, 2] = (
        plane[:, None] - drop[:, [0, 0, 1, 1]],
        (plane + rise)[:, None],
    )
    wall[:, :4, 2], wall[:, 4:, 2] = level[:, None], (level + rise)[:, None]
    return Pitched(
        ridges.rows,
        ridges.ids,
        points,
        wall,
        along,
        ridges.ends,
        ridges.verges,
        ridges.eaves,
        ridges.outer,
        ridges.main,
    )


def tints(built: SurveyedBuildings, roofs: Pitched) -> Array:
    """Returns the linear colour of each roof. Those of one attached building differ.

    So do those of some homes, whose wings were built or covered again later.
    """
    own = built.buildings.id[roofs.rows]
    renewed = built.styled.domestic[roofs.rows] & (draw(own, "renewed wings") < _RENEWED_WINGS)
    ids = np.where(built.buildings.attached[roofs.rows] | renewed, roofs.ids, own)
    shade = 0.8 + 0.4 * draw(ids, "shade")
    return np.asarray(built.styled.roof.tint.take(roofs.rows, axis=0) * shade[:, None])


def slopes(built: SurveyedBuildings, roofs: Pitched, *, rich: bool) -> list[faces.Faces]:
    """Returns the two slopes of each pitched roof, and the hips at the ends of some.

    With `rich`, their v is 0 at the ridge, so that the shader can draw what runs down from there.
    """
    found, surface, tint = [], built.styled.roof.surface[roofs.rows], tints(built, roofs)
    for own, side in (
        (slice(None), [0, 1, 5, 4]),
        (slice(None), [2, 3, 4, 5]),
        (roofs.ends[:, 1] == End.HIP, [1, 2, 5]),
        (roofs.ends[:, 0] == End.HIP, [3, 0, 4]),
    ):
        corners = roofs.points[own].take(side, axis=1)
        uv = _from_ridge(corners, roofs.ids[own] + side[0]) if rich else None
        found.append(faces.uniform(corners, surface[own], roofs.rows[own], uv, cb_tint=tint[own]))
    return found


def _from_ridge(corners: Array, ids: Array) -> Array:
    """Returns UVs in metres for slopes whose first side is the eaves, and last corner the top."""
    plan, fall = as_complex(corners), corners[:, -1:, 2] - corners[..., 2]
    eaves = plan[:, 1] - plan[:, 0]
    if corners.shape[1] == 4:  # the eaves of a cross gable have no length, but its ridge has
        eaves = plan[:, 2] - plan[:, 3]
    local = (plan - plan[:, -1:]) * (eaves.conj() / np.maximum(np.abs(eaves), 1e-9))[:, None]
    return np.stack([local.real + 90 * draw(ids, "uv")[:, None], -np.hypot(local.imag, fall)], 2)


def gables(roofs: Pitched) -> tuple[Array, Array]:
    """Returns the rows of the gables' buildings, and their (n, 3, 3) triangles for `facades`.

    Each has its left foot, its right foot and its peak, as it is seen from outside.
    """
    first, last = (roofs.ends == End.GABLE).T
    triangles = [
        roofs.wall[last].take([1, 2, 5], axis=1),
        roofs.wall[first].take([3, 0, 4], axis=1),
    ]
    return np.append(roofs.rows[last], roofs.rows[first]), np.concatenate(triangles)
