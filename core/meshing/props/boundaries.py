"""Makes the hedges, fences and walls around gardens."""

import numpy as np

from ...geometry.containment import containing_rows
from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model import ground_patterns
from ...model.looks.entries import colours
from ...model.looks.look import Look
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..buildings import walls
from ..look_map import LookMap
from ..roads.roadway import INFLUENCE
from ..salts import PlotSalt
from ..terrain import patch
from ..terrain.cover import Cover
from ..terrain.tile_surface import Scenery

_PIECE = (3.2, 14.0)  # m; the longest piece along the street, and elsewhere
_LOWER = 0.65  # times its height, along the street
_HEDGE = colours("3a5028")[0]
_HEDGED = 0.3  # the share of gardens with a hedge, whatever their look has
_FENCE, _FENCE_THICKNESS = colours("655643")[0], 0.05  # weathered boards, and m
_THIN = 0.15  # m; anything thinner is one face


def _kind(look: Look) -> tuple[Surface, Array, float, float]:
    """Returns the surface, colour, height and thickness of a look's boundaries."""
    surface, colour = Surface[look.boundary], colours(look.boundary_colour)[0]
    return surface, colour, look.boundary_height, look.boundary_thickness


def _is_shared(cover: Cover, sides: Array, outward: Array, corner: Array) -> Array:
    """Returns which sides of a tile's gardens have another garden beyond them, from end to end."""
    shares = np.array([0.15, 0.85])[:, None]
    beyond = (sides[:, :1] + shares * (sides[:, 1:] - sides[:, :1]) + outward[:, None]).reshape(
        -1, 2
    )
    rows = cover.parcels.touching(corner - INFLUENCE, corner + patch.TILE + INFLUENCE)
    walled = (cover.plots.surface[rows] == Surface.GARDEN) & (cover.plots.setback[rows] > 0.5)
    return np.asarray(
        (containing_rows(cover.outlines[rows[walled]], beyond) >= 0).reshape(-1, 2).all(axis=1)
    )


def of(scenery: Scenery, corner: Array, looks: LookMap) -> tuple[list[faces.Faces], Array]:
    """Returns the boundaries of one tile's gardens, and the age of each owner of those faces.

    Each piece of a boundary is an owner, from 1 on. Owner 0 has the age NaN, and is left for other
    faces that the caller packs with these.
    """
    cover = scenery.cover
    every = cover.plots
    rows = cover.parcels.touching(corner - 1, corner + patch.TILE + 1)
    gardens = (every.surface[rows] == Surface.GARDEN) & (every.setback[rows] > 0.5)
    rows = rows[gardens & patch.holds(corner, every.front[rows])]
    outlines = cover.outlines[rows]
    sides, plots = outlines.sides, every.only(rows[outlines.owner])
    length, along, outward = faces.frames(sides)
    front = (plots.local(sides)[..., 1].max(axis=1) < 4) & (
        (outward * plots.inward).sum(axis=1) < -0.7
    )
    # Of two neighbours, one builds what stands between them.
    chance = np.array([look.front_boundary for look in looks.every])[plots.look]
    wanted = np.where(
        front,
        uniform_by_id(plots.id, PlotSalt.FRONT_BOUNDARY) < chance,
        ~_is_shared(cover, sides, outward, corner) | (outward @ (0.96, 0.28) > 0),
    )
    counts = (np.ceil(length / np.where(front, *_PIECE)) * (wanted & (length > 1.5))).astype(
        np.int64
    )
    side = owners(counts)
    plots, front, share = (
        plots.only(side),
        front[side],
        (ranks(counts)[:, None] + (0, 1)) / counts[side, None],
    )

    surface, tint, height, thickness = (
        np.array(column)[plots.look] for column in zip(*map(_kind, looks.every), strict=True)
    )
    hedged = uniform_by_id(plots.id, PlotSalt.HEDGE) < _HEDGED
    surface, tint = (
        np.where(hedged, Surface.HEDGE, surface),
        np.where(hedged[:, None], _HEDGE, tint),
    )
    thickness = np.where(hedged, 0.8, thickness)
    fenced = (surface == Surface.HEDGE) & ~looks.in_period("hedges")[plots.look]
    surface[fenced], tint[fenced], thickness[fenced] = Surface.SIDING, _FENCE, _FENCE_THICKNESS
    height = (
        height
        * (0.75 + 0.45 * uniform_by_id(plots.id, PlotSalt.BOUNDARY_HEIGHT))
        * np.where(front, _LOWER, 1)
    )
    tint = tint * (0.7 + 0.6 * uniform_by_id(plots.id, PlotSalt.BOUNDARY_BRIGHTNESS))[:, None]
    ends = sides[side, :1] + (share * length[side, None])[..., None] * along[side, None]
    ends -= (outward[side] * (thickness / 2 + 0.1)[:, None])[:, None]
    across = np.sort(plots.local(ends)[..., 0], axis=1)
    clear = np.ones(len(side), bool)
    for way, width in ((plots.drive, ground_patterns.DRIVE_WIDTH), (plots.path, 0.4)):
        clear &= ~front | (across[:, 0] > way + width / 2) | (across[:, 1] < way - width / 2)

    ground = scenery.roadway.grading.heights(ends.reshape(-1, 2))[2].reshape(-1, 2)
    ground = walls.terraced(ground, plots.terrace[:, None])
    thin, thick = clear & (thickness < _THIN), clear & (thickness >= _THIN)
    half = (outward[side] * thickness[:, None] / 2)[:, None]
    ring, foot = (
        np.concatenate([ends + half, (ends - half)[:, ::-1]], axis=1),
        ground[:, [0, 1, 1, 0]],
    )
    owner, shown = 1 + np.arange(len(side)), np.ones((len(side), 5), bool)
    shown[:-1, 1] = shown[1:, 3] = ~(thick[:-1] & thick[1:] & (side[:-1] == side[1:]))
    return [
        faces.uniform(
            faces.upright(ends, ground - 0.5, ground + height[:, None])[thin],
            surface[thin],
            owner[thin],
            cb_tint=tint[thin],
        ),
        faces.solids(
            faces.at_height(ring, foot - 0.5)[thick],
            faces.at_height(ring, foot + height[:, None])[thick],
            surface[thick],
            owner[thick],
            tint[thick],
            shown=shown[thick],  # all but the ends at which two pieces meet
        ),
    ], np.append(np.float32(np.nan), plots.built)
