"""Pitched and sawtooth roofs over a building's ranges, and what stands on them."""

from dataclasses import dataclass

import numpy as np

from ..city import Buildings, Table, owners, ranks
from ..records import Array
from ..tiles import Surface
from . import faces
from .faces import shade
from .styling import GABLED, HIPPED, MANSARD, SAWTOOTH, Styled, among, spans
from .walls import Built

_HIGHEST = 5.2  # m from the eaves to the ridge
_CLEAR = 0.04  # m above the lid
_FASCIA = 0.2  # m
_TOOTH = (7.0, 2.4)  # m wide and high
_FLUES = ((0.2, 0.09, 0.06), (0.27, 0.15, 0.1), (0.42, 0.38, 0.32))
_ROOF_GLASS = (0.03, 0.04, 0.05)


@dataclass(frozen=True)
class Pitched(Table):
    """One row for each range with a pitched roof."""

    rows: Array  # of the buildings
    points: Array  # (n, 6, 3): the four corners of the eaves, and the two ends of the ridge
    wall: Array  # likewise, without the overhang
    hipped: Array
    wing: Array


def ranges(buildings: Buildings) -> Array:
    """As (n, 4, 2). A plain building that stands free has its ridge the long way."""
    quads, counts = buildings.ranges.points.reshape(-1, 4, 2).copy(), buildings.ranges.ring_counts
    length, span = spans(buildings)
    turn = (span > length) & ((counts == 1) & ~buildings.attached)[owners(counts)]
    quads[turn] = np.roll(quads[turn], -1, axis=1)
    return quads


def within(quads: Array, u: Array | float, v: Array | float) -> Array:
    """The point at shares of the way along side 0 of each quad, and across it."""
    u, v = np.reshape(u, (-1, 1)), np.reshape(v, (-1, 1))
    near, far = (quads[:, a] + (quads[:, b] - quads[:, a]) * u for a, b in ((0, 1), (3, 2)))
    return np.asarray(near + (far - near) * v)


def axes(quads: Array) -> tuple[Array, Array, Array]:
    """Each quad's length, its width, and a unit vector along it."""
    along, across = (
        within(quads, 1, 0.5) - within(quads, 0, 0.5),
        within(quads, 0.5, 1) - within(quads, 0.5, 0),
    )
    length, width = (
        np.maximum(np.linalg.norm(part[:, :2], axis=1), 0.1) for part in (along, across)
    )
    return length, width, along[:, :2] / length[:, None]


def pitched(buildings: Buildings, styled: Styled, quads: Array) -> Pitched:
    """One over each range. A wing's runs into the main one."""
    rows = owners(buildings.ranges.ring_counts)
    wing, (length, span, along) = np.diff(rows, prepend=-1) == 0, axes(quads)
    main_span = span[buildings.ranges.starts // 4][rows]
    pitch = np.minimum(styled.pitch[rows], 2 * _HIGHEST / main_span)
    rise = (pitch * np.minimum(span, main_span - 0.4 * wing) / 2)[:, None]
    free, level = ~buildings.attached[rows], (buildings.level + buildings.height)[rows, None]
    hipped = free & (styled.roof[rows] == HIPPED)

    gable = np.stack([within(quads, end, 0.5) for end in (0, 1)], axis=1)
    outer = np.stack([~wing, np.ones_like(wing)], axis=1)  # the ends that are not in another roof
    inset = (hipped * np.minimum(0.5 * span / length, 0.48))[:, None] * outer
    ridge = gable + (gable[:, ::-1] - gable) * inset[..., None]
    # Against a neighbour nothing overhangs.
    reach = styled.eaves[rows] * (free | ~wing)
    ends = (along * (reach * free * np.where(hipped, 1, 0.6))[:, None])[:, None] * (
        outer * (-1, 1)
    )[..., None]
    # Along its gables the overhang follows them, so that it stays off the neighbour's roof.
    rake = quads[:, [3, 2]] - quads[:, :2]
    rake *= (reach / span)[:, None, None]
    rim = quads + ends[:, [0, 1, 1, 0]] + np.concatenate([-rake, rake[:, ::-1]], axis=1)
    ridge += ends * ~hipped[:, None, None]
    drop = 2 * (reach / span)[:, None] * rise

    def solid(eaves: Array, top: Array, low: Array) -> Array:
        return np.concatenate(
            [faces.at_height(eaves, low), faces.at_height(top, level + rise)], axis=1
        )

    roof = solid(rim, ridge, level - drop) + (0, 0, _CLEAR)
    found = Pitched(rows, roof, solid(quads, gable, level), hipped, wing)
    return found.only(np.isin(styled.roof[rows], (GABLED, HIPPED)))


def slopes(built: Built, roofs: Pitched) -> list[faces.Faces]:
    styled, rows, hipped = built.styled, roofs.rows, roofs.hipped
    ends = np.where(hipped[:, None, None], roofs.points, roofs.wall)
    surface = np.where(hipped, styled.roofing[rows], styled.wall[rows])
    tint = np.where(hipped[:, None], styled.roof_tint[rows], styled.tint[rows])
    return [
        *(
            faces.uniform(
                roofs.points[:, slope], styled.roofing[rows], rows, cb_tint=styled.roof_tint[rows]
            )
            for slope in ([0, 1, 5, 4], [2, 3, 4, 5])
        ),
        *(
            faces.uniform(ends[:, end], surface, rows, cb_tint=tint)
            for end in ([1, 2, 5], [3, 0, 4])
        ),
    ]


def sawteeth(built: Built, quads: Array) -> list[faces.Faces]:
    buildings, styled = built.buildings, built.styled
    rows = np.flatnonzero(styled.roof == SAWTOOTH)
    main = quads[buildings.ranges.starts // 4][rows]
    counts = np.maximum(np.rint(axes(main)[0] / _TOOTH[0]), 1).astype(np.int64)
    own = owners(counts)
    share = ranks(counts) / counts[own]
    rows, level = rows[own], (buildings.level + buildings.height)[rows[own]]
    end = share + 1 / counts[own]
    places = (
        (share, 0, _CLEAR),
        (end, 0, 0),
        (end, 1, 0),
        (share, 1, _CLEAR),
        (end, 0, _TOOTH[1]),
        (end, 1, _TOOTH[1]),
    )
    points = np.stack(
        [faces.at_height(within(main[own], u, v), level + z) for u, v, z in places], axis=1
    )
    return [
        faces.uniform(
            points[:, [0, 4, 5, 3]], styled.roofing[rows], rows, cb_tint=styled.roof_tint[rows]
        ),
        faces.uniform(points[:, [1, 2, 5, 4]], Surface.GLASS, rows, cb_tint=_ROOF_GLASS),
        *(
            faces.uniform(points[:, side], styled.wall[rows], rows, cb_tint=styled.tint[rows])
            for side in ([0, 1, 4], [2, 3, 5])
        ),
    ]


def fascias(built: Built, roofs: Pitched) -> list[faces.Faces]:
    """The edge that gives a roof its thickness."""
    found, ids = [], built.buildings.id[roofs.rows]
    pale = ~built.buildings.attached[roofs.rows] & (shade(ids, 50) < 0.55)
    tint = np.where(pale[:, None], 0.62, 0.55 * built.styled.roof_tint[roofs.rows])
    for edges, chosen in (
        (([0, 1], [2, 3]), np.ones(len(ids), bool)),
        (([1, 2], [3, 0]), roofs.hipped),
        (([1, 5], [5, 2], [3, 4], [4, 0]), ~roofs.hipped),
    ):
        for edge in edges:
            top = roofs.points[chosen][:, edge]
            quads = faces.between(top - (0, 0, _FASCIA), top)
            found.append(
                faces.uniform(quads, Surface.TRIM, roofs.rows[chosen], cb_tint=tint[chosen])
            )
    return found


def chimneys(built: Built, roofs: Pitched, quads: Array) -> list[faces.Faces]:
    """By the ridge of a house; in stacks by the party walls of a terrace or under a mansard."""
    buildings, styled = built.buildings, built.styled
    main = roofs.only(~roofs.wing & styled.chimneys[roofs.rows])
    flat = np.flatnonzero((styled.roof == MANSARD) & styled.chimneys)
    rows = np.concatenate([main.rows, flat])
    plan = quads[buildings.ranges.starts // 4][rows]
    eaves = (buildings.level + buildings.height)[rows]
    ridge = np.append(main.points[:, 4, 2], eaves[len(main.rows) :] + 0.5)
    terrace = buildings.attached[rows]
    own = owners(1 + terrace + (terrace & (axes(plan)[0] > 14)))
    rows, plan, terrace, nth = (
        rows[own],
        plan[own],
        terrace[own],
        np.arange(len(own)) - np.searchsorted(own, own),
    )
    ids, (length, _, along) = buildings.id[rows] + nth, axes(plan)
    by_wall = np.choose(nth, [1.0 / length, 1 - 1.0 / length, 0.5])
    u = np.where(terrace, by_wall, 0.3 + 0.4 * shade(ids, 51))
    middle = within(plan, u, 0.32 + 0.36 * shade(ids, 52))
    depth, top = (
        np.where(terrace, 0.9 + 1.3 * shade(ids, 53), 0.75),
        ridge[own] + 0.35 + 0.6 * shade(ids, 54),
    )
    rendered = (styled.wall[rows] != Surface.SIDING) & (shade(buildings.id[rows], 55) < 0.65)
    tint = np.where(rendered[:, None], 0.85 * styled.tint[rows], among(_FLUES, shade(ids, 56)))
    return [
        faces.boxes(
            faces.rectangles(middle, along, 0.55, depth), eaves[own], top, Surface.TRIM, rows, tint
        ),
        faces.boxes(
            faces.rectangles(middle, along, 0.3, depth - 0.3),
            top,
            top + 0.3,
            Surface.TRIM,
            rows,
            (0.14, 0.06, 0.04),
        ),
    ]


def rooflights(built: Built, roofs: Pitched) -> faces.Faces:
    main = roofs.only(~roofs.wing & built.styled.rooflights[roofs.rows])
    slope = np.concatenate([main.points[:, [0, 1, 5, 4]], main.points[:, [2, 3, 4, 5]]])
    rows, length = np.tile(main.rows, 2), axes(slope)[0]
    counts = (length / 3.5).astype(np.int64)
    own = owners(counts)
    nth = ranks(counts)
    chosen = shade(built.buildings.id[rows[own]] + 2 * nth + (own >= len(main.rows)), 57) < 0.5
    own, nth = own[chosen], nth[chosen]
    slope, u, half = slope[own], (nth + 0.5) / counts[own], 0.4 / length[own]
    tall = 1.15 / np.linalg.norm(within(slope, 0.5, 1) - within(slope, 0.5, 0), axis=1).clip(
        min=2.5
    )
    corners = [
        within(slope, u + side * half, 0.3 + up * tall)
        for side, up in ((-1, 0), (1, 0), (1, 1), (-1, 1))
    ]
    return faces.uniform(
        np.stack(corners, axis=1) + (0, 0, 0.09), Surface.GLASS, rows[own], cb_tint=_ROOF_GLASS
    )
