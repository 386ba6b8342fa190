"""Finishes the edges of pitched roofs: fascias, gutters, verges, ridges, hips and party walls."""

from typing import Any

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..modules import roof_trim
from ..modules.fittings import Fittings, Maker, Spots
from . import massing, roofs
from .choices import draw
from .roofs import End, Pitched
from .walls import SurveyedBuildings

_FASCIA = 0.22  # m high
_BOXED = (0.8, 1.15)  # the least and the greatest factor on that, for a home
_HUMP = 0.13  # m by which the ridge of a worn roof rises and falls
_GUTTERS_FROM = 1780  # the year
_PAINTED_FROM = 1750  # the year from which a building's boards may be pale
_PARTY_WALL = (0.3, 0.32)  # m thick, and above the roof
_ZINC = (0.16, 0.17, 0.18)
_VERGES = (((3, 4), (0, 4)), ((1, 5), (2, 5)))  # the points at the feet and the peak of each end


def lay(
    fittings: Fittings,
    maker: Maker,
    rows: Array,
    lines: Array,
    *arguments: Array | int,
    section: tuple[Any, Any] = (1, 1),
    **options: Any,
) -> None:
    """Stretches a module that is one metre long over each of (n, 2, 3) lines.

    `section` scales its width and its height. The other options are those of `Fittings.add`.
    """
    level, along, _ = faces.frames(lines[..., :2])
    rise = lines[:, 1, 2] - lines[:, 0, 2]
    spots, scale = Spots(rows, lines[:, 0], along), (np.hypot(level, rise), *section)
    fittings.add(maker, spots, *arguments, scale=scale, tilt=np.arctan2(rise, level), **options)


def _boards(built: SurveyedBuildings, rows: Array) -> Array:
    """Returns the colour of the boards along the edges of some buildings' roofs."""
    styled = built.styled
    painted = (styled.date[rows] < _PAINTED_FROM) | (draw(built.buildings.id[rows], "boards") < 0.6)
    painted = (painted & ~styled.roof.rule.huts[rows]) | styled.domestic[rows]
    paint = np.where(styled.domestic[:, None], 0.75 * styled.style.trim, 0.9 * styled.style.joinery)
    return np.where(painted[:, None], paint[rows], (0.05, 0.036, 0.026))


def _stoutness(built: SurveyedBuildings, rows: Array) -> Array:
    """Returns a factor on the boards and gutters of some roofs. A home's boxed eaves are deep."""
    own = np.interp(draw(built.buildings.id[rows], "boxed eaves"), (0, 1), _BOXED)
    return np.where(built.styled.domestic[rows], own, 1.0)


def fascias(built: SurveyedBuildings, every: Pitched) -> list[faces.Faces]:
    """Returns the boards along the edges of pitched roofs, which give them their thickness."""
    found, overhangs = [], every.verges > 0
    hip, gable = ((every.ends == kind) & overhangs for kind in (End.HIP, End.GABLE))
    for edges, chosen in (
        ([[0, 1]], every.outer[:, 0] & (every.eaves[:, 0] > 0)),
        ([[2, 3]], every.outer[:, 1] & (every.eaves[:, 1] > 0)),
        ([[3, 0]], hip[:, 0]),
        ([[1, 2]], hip[:, 1]),
        ([[3, 4], [4, 0]], gable[:, 0]),
        ([[1, 5], [5, 2]], gable[:, 1]),
    ):
        top = every.points[chosen][:, edges].reshape(-1, 2, 3)
        found.append(boards(built, np.repeat(every.rows[chosen], len(edges)), top))
    return found


def boards(built: SurveyedBuildings, rows: Array, lines: Array) -> faces.Faces:
    """Returns a board under each of the (n, 2, 3) edges of some buildings' roofs."""
    deep = _FASCIA * _stoutness(built, rows)
    quads = faces.between(lines - deep[:, None, None] * (0, 0, 1), lines)
    return faces.uniform(quads, Surface.TRIM, rows, cb_tint=_boards(built, rows))


def fit(built: SurveyedBuildings, every: Pitched, fittings: Fittings) -> None:
    """Adds party walls to all pitched roofs that have them, and small trim to the near ones."""
    _party_walls(built, every, fittings)
    _tiled_verges(built, every.only(built.styled.roof.rule.huts[every.rows]), fittings)
    if len((near := every.only(fittings.close[every.rows])).rows):
        _cappings(built, near, fittings)
        _gutters(built, near, fittings)
        _verges(built, near, fittings)
        _mansard_rolls(built, fittings)


def _cappings(built: SurveyedBuildings, near: Pitched, fittings: Fittings) -> None:
    first, last = (np.flatnonzero(each) for each in (near.ends == End.HIP).T)
    own = np.concatenate([np.arange(len(near.rows)), first, first, last, last])
    pairs = np.repeat(
        [(4, 5), *_VERGES[0], *_VERGES[1]], [len(near.rows), *[len(first)] * 2, *[len(last)] * 2], 0
    )
    lines, tints = near.points[own[:, None], pairs], roofs.tints(built, near)[own]
    cappings(built, near.rows[own], near.ids[own], (lines, tints), fittings)


def cappings(
    built: SurveyedBuildings,
    rows: Array,
    ids: Array,
    ridges: tuple[Array, Array],
    fittings: Fittings,
) -> None:
    """Adds runs of ridge tiles, or a metal roll, given (n, 2, 3) ridges or hips and their tints."""
    lines, tint = ridges
    run = lines[:, 1] - lines[:, 0]
    counts = np.maximum(np.rint(np.linalg.norm(run, axis=1) / roof_trim.RIDGE_RUN), 1).astype(
        np.int64
    )
    line = owners(counts)
    shares = (ranks(counts)[:, None] + (0, 1)) / counts[line, None]
    pieces = lines[line, :1] + run[line, None] * shares[..., None]
    rows, ids, tint = rows[line], ids[line], tint[line]
    # Ridge tiles are bedded by hand, and an old ridge humps over each truss.
    joints = (ids + ranks(counts))[:, None] + (0, 1)
    humps = draw(joints.ravel(), "ridge humps").reshape(-1, 2) - 0.25
    tiled = built.styled.roof.surface[rows] != Surface.METAL_ROOF
    pieces[..., 2] += humps * (_HUMP * tiled * np.minimum(2 * built.styled.wear[rows], 1))[:, None]
    tint = tint * (0.68 + 0.3 * draw(ids + ranks(counts), "ridge tiles"))[:, None]
    surface, size = built.styled.roof.surface[rows], built.styled.roof.rule.capping[rows]
    lay(fittings, roof_trim.ridge, rows, pieces, surface, section=(np.sqrt(size), size), paint=tint)


def _gutters(built: SurveyedBuildings, near: Pitched, fittings: Fittings) -> None:
    sides = np.concatenate(
        [near.outer & (near.eaves > 0), (near.ends == End.HIP) & (near.verges > 0)], 1
    )
    own, side = np.nonzero(sides)
    lines = near.points[own[:, None], np.array([(0, 1), (2, 3), (3, 0), (1, 2)])[side]]
    gutters(built, near.rows[own], lines, fittings)


def gutters(built: SurveyedBuildings, rows: Array, lines: Array, fittings: Fittings) -> None:
    """Adds a gutter along the (n, 2, 3) eaves of some buildings, once there are gutters."""
    timely = built.styled.roof.year[rows] >= _GUTTERS_FROM
    rows, lines = rows[timely], lines[timely]
    painted = ~built.buildings.attached[rows] & (built.styled.date[rows] > 1945)
    painted |= built.styled.domestic[rows]
    lay(
        fittings,
        roof_trim.gutter,
        rows,
        lines,
        section=(_stoutness(built, rows),) * 2,
        paint=np.where(painted[:, None], _boards(built, rows), _ZINC),
    )


def _verges(built: SurveyedBuildings, near: Pitched, fittings: Fittings) -> None:
    walled = built.styled.roof.rule.party_walls[near.rows] & near.main
    own, end = np.nonzero((near.ends == End.GABLE) & ((near.verges > 0) | ~walled[:, None]))
    lines = near.points[own[:, None, None], np.array(_VERGES)[end]].reshape(-1, 2, 3)
    rows, tint = np.repeat(near.rows[own], 2), np.repeat(roofs.tints(built, near)[own], 2, axis=0)
    section = (_stoutness(built, rows),) * 2
    lay(
        fittings,
        roof_trim.verge,
        rows,
        lines,
        section=section,
        wall=_boards(built, rows),
        paint=tint,
    )


def _tiled_verges(built: SurveyedBuildings, every: Pitched, fittings: Fittings) -> None:
    """Adds the tiles that shade the flush gables of some roofs, at any distance."""
    own, end = np.nonzero((every.ends == End.GABLE) & (every.verges == 0))
    lines = every.points[own[:, None, None], np.array(_VERGES)[end]].reshape(-1, 2, 3)
    rows, tint = np.repeat(every.rows[own], 2), np.repeat(roofs.tints(built, every)[own], 2, axis=0)
    lay(fittings, roof_trim.verge_tiles, rows, lines, far=roof_trim.verge_tiles, paint=tint)


def _mansard_rolls(built: SurveyedBuildings, fittings: Fittings) -> None:
    """Adds the zinc roll along the top of each near mansard's steep sides, and up their corners."""
    buildings, footprints = built.buildings, built.buildings.footprints
    rows = np.flatnonzero(fittings.close & (built.styled.roof.form == RoofForm.MANSARD))
    if not len(rows):
        return
    rings, leans = footprints[rows], ~np.isfinite(built.walls.neighbour[footprints.points_of(rows)])
    row = rows[rings.owner]
    level = (buildings.level + buildings.height)[row]
    tops = faces.at_height(rings.offset(-massing.LEAN * leans).sides, level[:, None])
    feet = faces.at_height(rings.points, level - buildings.storey[row])
    lines = np.concatenate([tops, np.stack([feet, tops[:, 0]], axis=1)])[np.tile(leans, 2)]
    row = np.tile(row[leans], 2)
    lay(
        fittings,
        roof_trim.ridge,
        row,
        lines,
        Surface.METAL_ROOF,
        section=(1.5, 1.5),
        paint=built.styled.roof.tint[row],
    )


def _party_walls(built: SurveyedBuildings, every: Pitched, fittings: Fittings) -> None:
    """Adds a low wall along the gables at which terraced roofs end."""
    wanted = (built.styled.roof.rule.party_walls & built.buildings.attached)[
        every.rows
    ] & every.main
    own, end = np.nonzero(wanted[:, None] & (every.ends == End.GABLE) & (every.verges == 0))
    lines = every.wall[own[:, None, None], np.array(_VERGES)[end]]
    inward = roofs.as_points(every.along[own] * (1 - 2 * end) * (_PARTY_WALL[0] / 2 + 0.01))
    lines = (lines + faces.at_height(inward, 0.0)[:, None, None]).reshape(-1, 2, 3)
    lines[:, 1] += (lines[:, 1] - lines[:, 0]) * 0.035  # so that the two halves meet over the ridge
    rows = np.repeat(every.rows[own], 2)
    tint = 0.6 * built.styled.tint[rows] + 0.04
    lay(
        fittings,
        roof_trim.party_wall,
        rows,
        lines,
        section=_PARTY_WALL,
        far=roof_trim.upstand,
        wall=tint,
    )
