"""Makes pitched and sawtooth roofs, and what stands on them.

A range is a quad of a building's plan that has a roof of its own. The first is the main one, and
any others are wings.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model.city import Buildings
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array, Table
from ...runtime.kernel import kernel
from .. import faces
from ..salts import BuildingSalt
from .choices import among
from .roofing import spans
from .styling import Styled
from .walls import SurveyedBuildings

_HIGHEST = 5.2  # m from the eaves to the ridge
_CLEAR = 0.04  # m above the level face that closes the building
_FASCIA = 0.2  # m high
_TOOTH = (7.0, 2.4)  # m wide and high
_CHIMNEY_COLOURS = ((0.2, 0.09, 0.06), (0.27, 0.15, 0.1), (0.42, 0.38, 0.32))
_ROOF_GLASS = (0.03, 0.04, 0.05)


@dataclass(frozen=True)
class Pitched(Table):
    """Gabled and hipped roofs, with one row for each range that has one."""

    rows: Array  # of the buildings
    points: Array  # (n, 6, 3): the four corners of the eaves, and the two ends of the ridge
    wall: Array  # (n, 6, 3): the same six points over the walls, without the overhang
    hipped: Array  # whether its ends slope; otherwise they are gables
    wing: Array  # whether it is a wing's, which runs into its building's main roof


class _Profiles(NamedTuple):
    """The measures of some pitched roofs, with one row for each."""

    level: Array  # m; the height of the top of the walls
    rise: Array  # m from there up to the ridge
    inset: Array  # the share of the length by which a hip sets each end of the ridge in
    end_overhang: Array  # (n, 2): a vector along the ridge, in m
    eaves_overhang: Array  # as a share of the span


def ranges(buildings: Buildings) -> Array:
    """Returns the ranges of all buildings as (n, 4, 2) quads, with the ridge along side 0.

    A building that stands free and has no wing gets its ridge the long way.
    """
    quads, counts = buildings.ranges.points.reshape(-1, 4, 2).copy(), buildings.ranges.ring_counts
    length, span = spans(buildings)
    turn = (span > length) & ((counts == 1) & ~buildings.attached)[owners(counts)]
    quads[turn] = np.roll(quads[turn], -1, axis=1)
    return quads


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


def pitched(buildings: Buildings, styled: Styled, quads: Array) -> Pitched:
    """Returns a roof over each range of the buildings whose roofs are gabled or hipped.

    `quads` are the ranges of all the buildings. A wing's roof runs into the main one.
    """
    rows = owners(buildings.ranges.ring_counts)
    chosen = np.flatnonzero(
        ((styled.roof.form == RoofForm.GABLED) | (styled.roof.form == RoofForm.HIPPED))[rows]
    )
    rows, quads = rows[chosen], quads.take(chosen, axis=0)
    wing, (length, span, along) = np.diff(rows, prepend=-1) == 0, axes(quads)
    main_span = span[np.searchsorted(rows, rows)]
    pitch = np.minimum(styled.roof.rule.pitch[rows], 2 * _HIGHEST / main_span)
    rise = pitch * np.minimum(span, main_span - 0.4 * wing) / 2
    free, level = ~buildings.attached[rows], (buildings.level + buildings.height)[rows]
    hipped = free & (styled.roof.form[rows] == RoofForm.HIPPED)
    reach = styled.roof.rule.eaves[rows] * (free | ~wing)  # against a neighbour nothing overhangs
    ends = along * (reach * free * np.where(hipped, 1, 0.6))[:, None]
    inset = hipped * np.minimum(0.5 * span / length, 0.48)
    profiles = _Profiles(level, rise, inset, ends, reach / span)
    return Pitched(rows, *_roof_points(quads, wing, profiles), hipped, wing)


@kernel
def _roof_points(quads: Array, wing: Array, profiles: _Profiles) -> tuple[Array, Array]:
    """Returns the (n, 6, 3) eaves corners and ridge ends of roofs, with and without overhang.

    A wing's first end lies within another roof, and so has neither an overhang nor a hip.
    """
    level, rise, inset, ends, rake = profiles
    roof, wall = np.empty((len(quads), 6, 3)), np.empty((len(quads), 6, 3))
    for i in range(len(quads)):
        for end in range(2):
            outer, front, back, top = end or not wing[i], end, 3 - end, 4 + end
            for axis in range(2):
                near, far = quads[i, front, axis], quads[i, back, axis]
                gable, beyond = (near + far) / 2, ends[i, axis] * (2 * end - 1) * outer
                other = (quads[i, 1 - end, axis] + quads[i, 2 + end, axis]) / 2
                wall[i, front, axis], wall[i, back, axis], wall[i, top, axis] = near, far, gable
                # Along a gable the overhang follows it, so that it stays off the neighbour's roof.
                roof[i, front, axis] = near + beyond - (far - near) * rake[i]
                roof[i, back, axis] = far + beyond + (far - near) * rake[i]
                roof[i, top, axis] = gable + (
                    (other - gable) * inset[i] * outer if inset[i] else beyond
                )
            wall[i, front, 2] = wall[i, back, 2] = level[i]
            roof[i, front, 2] = roof[i, back, 2] = level[i] - 2 * rake[i] * rise[i] + _CLEAR
            wall[i, top, 2], roof[i, top, 2] = level[i] + rise[i], level[i] + rise[i] + _CLEAR
    return roof, wall


def slopes(built: SurveyedBuildings, roofs: Pitched) -> list[faces.Faces]:
    """Returns the two slopes of each pitched roof, and the hips at the ends of some."""
    found, roofing = [], built.styled.roof
    for own, sides in (
        (roofs, ([0, 1, 5, 4], [2, 3, 4, 5])),
        (roofs.only(roofs.hipped), ([1, 2, 5], [3, 0, 4])),
    ):
        surface, tint = roofing.surface[own.rows], roofing.tint.take(own.rows, axis=0)
        found += [
            faces.uniform(own.points.take(side, axis=1), surface, own.rows, cb_tint=tint)
            for side in sides
        ]
    return found


def gables(roofs: Pitched) -> tuple[Array, Array]:
    """Returns the rows of the gables' buildings, and their (n, 3, 3) triangles for `facades`.

    Each has its left foot, its right foot and its peak, as it is seen from outside.
    """
    own = roofs.only(~roofs.hipped)
    triangles = [own.wall.take(end, axis=1) for end in ([1, 2, 5], [3, 0, 4])]
    return np.tile(own.rows, 2), np.concatenate(triangles)


def sawteeth(built: SurveyedBuildings, quads: Array) -> list[faces.Faces]:
    """Returns the sawtooth roofs, whose teeth each have a slope, upright glass and two ends."""
    buildings, styled = built.buildings, built.styled
    if not len(rows := np.flatnonzero(styled.roof.form == RoofForm.SAWTOOTH)):
        return []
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
            points[:, [0, 4, 5, 3]], styled.roof.surface[rows], rows, cb_tint=styled.roof.tint[rows]
        ),
        faces.uniform(points[:, [1, 2, 5, 4]], Surface.GLASS, rows, cb_tint=_ROOF_GLASS),
        *(
            faces.uniform(points[:, side], styled.wall[rows], rows, cb_tint=styled.tint[rows])
            for side in ([0, 1, 4], [2, 3, 5])
        ),
    ]


def fascias(built: SurveyedBuildings, roofs: Pitched) -> list[faces.Faces]:
    """Returns the boards along the edges of pitched roofs, which give them their thickness."""
    found, ids = [], built.buildings.id[roofs.rows]
    pale = ~built.buildings.attached[roofs.rows] & (
        uniform_by_id(ids, BuildingSalt.PALE_FASCIA) < 0.55
    )
    tint = np.where(pale[:, None], 0.62, 0.55 * built.styled.roof.tint[roofs.rows])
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


def chimneys(built: SurveyedBuildings, roofs: Pitched, quads: Array) -> list[faces.Faces]:
    """Returns the chimneys on pitched and mansard roofs.

    A building that stands free has one near its ridge, and an attached one has stacks by its party
    walls.
    """
    buildings, styled = built.buildings, built.styled
    main = roofs.only(~roofs.wing & styled.roof.rule.chimneys[roofs.rows])
    flat = np.flatnonzero((styled.roof.form == RoofForm.MANSARD) & styled.roof.rule.chimneys)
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
    u = np.where(terrace, by_wall, 0.3 + 0.4 * uniform_by_id(ids, BuildingSalt.CHIMNEY_ALONG))
    middle = within(plan, u, 0.32 + 0.36 * uniform_by_id(ids, BuildingSalt.CHIMNEY_ACROSS))
    depth, top = (
        np.where(terrace, 0.9 + 1.3 * uniform_by_id(ids, BuildingSalt.CHIMNEY_DEPTH), 0.75),
        ridge[own] + 0.35 + 0.6 * uniform_by_id(ids, BuildingSalt.CHIMNEY_HEIGHT),
    )
    rendered = (styled.wall[rows] != Surface.SIDING) & (
        uniform_by_id(buildings.id[rows], BuildingSalt.CHIMNEY_MATCHES_WALL) < 0.65
    )
    tint = np.where(
        rendered[:, None],
        0.85 * styled.tint[rows],
        among(_CHIMNEY_COLOURS, uniform_by_id(ids, BuildingSalt.CHIMNEY_COLOUR)),
    )
    return [
        faces.boxes(
            faces.rectangles(middle, along, 0.55, depth),
            eaves[own],
            top,
            Surface.TRIM,
            rows,
            tint=tint,
        ),
        faces.boxes(
            faces.rectangles(middle, along, 0.3, depth - 0.3),
            top,
            top + 0.3,
            Surface.TRIM,
            rows,
            tint=(0.14, 0.06, 0.04),
        ),
    ]


def rooflights(built: SurveyedBuildings, roofs: Pitched) -> faces.Faces:
    """Returns panes of glass on both slopes of the main roofs whose style has them."""
    main = roofs.only(~roofs.wing & built.styled.roof.rule.rooflights[roofs.rows])
    slope = np.concatenate([main.points[:, [0, 1, 5, 4]], main.points[:, [2, 3, 4, 5]]])
    rows, length = np.tile(main.rows, 2), axes(slope)[0]
    counts = (length / 3.5).astype(np.int64)
    own = owners(counts)
    nth = ranks(counts)
    chosen = (
        uniform_by_id(
            built.buildings.id[rows[own]] + 2 * nth + (own >= len(main.rows)),
            BuildingSalt.ROOFLIGHT_PRESENT,
        )
        < 0.5
    )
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
