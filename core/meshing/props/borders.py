"""Plants beds of shrubs at the foot of houses' walls, and borders along gardens' boundaries."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model.city import NEVER
from ...model.tiles import Scatter, Surface
from ...records import Array, concatenate
from .. import faces
from ..salts import PlotSalt, TreeSalt
from ..terrain import patch
from ..terrain.tile_surface import Scenery, TileSurface
from . import placing
from .shrub_models import BED, BORDER, CREEPER, WEEDS, Group, numbers

KIND = "shrubs"

# The shares of places that are planted at the greatest density: before the house, and elsewhere.
_BEDS, _BORDERS = (1.6, 1.25), (0.55, 1.0)
_WEEDY = (0.3, 0.8)  # the same shares for the grass that a mower misses along a boundary
_ON_TERRACES = 0.6  # the same share, along the edges of terraces
_OFF_THE_WALL, _OFF_THE_BOUNDARY = 0.15, 0.45  # m
_STEEPEST = 0.45  # rise over run, along a group
_SMALLEST = 0.6  # of its full length


def plan(
    scenery: Scenery,
    surface: TileSurface,
    corner: Array,
    walls: placing.WallDistances,
    density: float,
) -> Scatter:
    """Returns the beds and the borders in the gardens of the tile with a given corner."""
    cover, box = scenery.cover, (corner, corner + patch.TILE)
    rows = cover.parcels.touching(*box)
    lots = cover.outlines[rows[cover.plots.surface[rows] == Surface.GARDEN]].sides[:, ::-1]
    found = []
    for group, sides, gap, shares in (
        (BED, walls.sides(*box), _OFF_THE_WALL, _BEDS),
        (BORDER, lots, _OFF_THE_BOUNDARY, _BORDERS),
        (WEEDS, lots, _OFF_THE_BOUNDARY, _WEEDY),
    ):
        middles, along, size, _ = _beside(sides, group, gap)
        ids = keyed_random.ids_at(keyed_random.key(0, "borders"), middles)
        draw = uniform_by_id(ids, TreeSalt.PRESENT)
        triangle = surface.locate(middles)[0]
        plot = surface.plot[triangle]
        plots = cover.plots.only(plot)
        before = plots.local(middles)[:, 1] < plots.setback + 1
        keenness = 0.35 + 1.3 * uniform_by_id(plots.id, PlotSalt.KEENNESS)
        if group is WEEDS:  # they grow where the gardener is idle
            draw, keenness = 1 - draw, 2 - keenness
        own = (triangle >= 0) & (plot >= 0) & (plots.surface == Surface.GARDEN) & ~plots.is_path
        own &= (draw < density * keenness * np.where(before, *shares)) & ~surface.covered[triangle]
        own[own] = walls.room(middles[own]) > 0.95 * group.half[1] * size[own]
        middles, along, size, ids, plot = (c[own] for c in (middles, along, size, ids, plot))
        ends = middles[:, None] + (0.9 * group.half[0] * size)[:, None, None] * along[:, None] * (
            (-1,),
            (1,),
        )
        fit, heights = _on_the_lawn(scenery, surface, ends, plot, group.half[1] * size)
        rise = (heights[:, 1] - heights[:, 0]) / (1.8 * group.half[0] * size)
        probes = np.hstack([ends, (ends + middles[:, None]) / 2]).reshape(-1, 2)
        fit &= (np.abs(rise) < _STEEPEST) & (walls.room(probes).reshape(-1, 4).min(axis=1) > 0.4)
        facing = np.where(uniform_by_id(ids, TreeSalt.TURN) < 0.5, 1, -1)[:, None]
        model = numbers(group, uniform_by_id(ids, TreeSalt.SPECIES))
        tall = size * (0.7 + 0.55 * uniform_by_id(ids, TreeSalt.HEIGHT))
        placed = placing.scatter(
            faces.at_height(middles, heights.mean(axis=1)),
            faces.at_height(along, rise) * facing,
            model,
            ids,
            np.stack([size, size, tall], axis=1),
        )
        found.append(placed.dated(cover.plots.built[plot], NEVER).only(fit))
    return concatenate(found)


def on_terraces(edges: Array, level: Array, built: Array, density: float) -> Scatter:
    """Returns the shrubs that stand on some terraces' (n, 2, 2) edges, and those that hang there.

    Each edge has the drop to its right, and its `level` in metres and the age when it was `built`.
    """
    found = []
    for group, sides, gap in ((BORDER, edges[:, ::-1], 0.0), (CREEPER, edges, -0.4)):
        middles, along, size, side = _beside(sides, group, gap)
        ids = keyed_random.ids_at(keyed_random.key(0, "terraces"), middles)
        model = numbers(group, uniform_by_id(ids, TreeSalt.SPECIES))
        size = size * (0.7 + 0.4 * uniform_by_id(ids, TreeSalt.SIZE))
        placed = placing.scatter(
            faces.at_height(middles, level[side]), faces.at_height(along, 0.0), model, ids, size
        )
        present = uniform_by_id(ids, TreeSalt.PRESENT) < _ON_TERRACES * density
        found.append(placed.dated(built[side], NEVER).only(present))
    return concatenate(found)


def _beside(sides: Array, group: Group, gap: float) -> tuple[Array, ...]:
    """Returns the middle, direction, scale and side of each group to the right of some sides."""
    length, along, outward = faces.frames(sides)
    full = 2 * group.half[0]
    counts = (np.rint(length / full) * (length > _SMALLEST * full)).astype(np.int64)
    side = owners(counts)
    pitch = length[side] / counts[side]
    size = np.minimum(pitch / full, 1.15)
    middles = sides[side, 0] + along[side] * ((ranks(counts) + 0.5) * pitch)[:, None]
    return middles + outward[side] * (gap + group.half[1] * size)[:, None], along[side], size, side


def _on_the_lawn(
    scenery: Scenery, surface: TileSurface, ends: Array, plot: Array, half: Array
) -> tuple[Array, Array]:
    """Returns which groups stay in their plots and off their paving, and their ends' heights."""
    triangle, heights = (each.reshape(-1, 2) for each in surface.locate(ends.reshape(-1, 2)))
    fit = ((triangle >= 0) & (surface.plot[triangle] == plot[:, None])).all(axis=1)
    plots = scenery.cover.plots.only(plot)
    local = plots.local(ends)
    low, high = local.min(axis=1), local.max(axis=1)
    wide = half[:, None] * (high - low < half[:, None])
    low, high = low - wide, high + wide
    for middle, width, near, far in plots.lot.paved(local[..., 1].mean(axis=1)):
        across = (low[:, 0] < middle + width / 2) & (high[:, 0] > middle - width / 2)
        fit &= ~(across & (low[:, 1] < far) & (high[:, 1] > near))
    return fit, np.nan_to_num(heights)
