"""Lets thickets grow where nobody mows: on steep ground, on banks, and on waste land in town."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.random_kernels import uniform_by_id
from ...model.tiles import Scatter, Surface
from ...records import Array
from ..faces import at_height
from ..salts import TreeSalt
from ..terrain import patch
from ..terrain.tile_surface import Level, Scenery, TileSurface
from . import placing, woods
from .shrub_models import THICKET, numbers

_SPACING = 5.0  # m between the places where one may grow
_SLOPES = (0.14, 0.4)  # between which land goes from mown to overgrown
_PATCHES = 46.0  # m across
_OUTSKIRTS = 110.0  # m from a plot's front, beyond which land is farmed or wild
_BANK = 16.0  # m from the water
_SMALLEST = 0.4  # of its full size


def plan(
    scenery: Scenery,
    surface: TileSurface,
    corner: Array,
    walls: placing.WallDistances,
    density: float,
) -> Scatter:
    """Returns the thickets of the tile with a given corner."""
    roadway, site = scenery.roadway, scenery.roadway.grading.site
    points, ids = placing.lattice(corner, corner + patch.TILE, _SPACING, "scrub")
    patches = keyed_random.noise(keyed_random.key(0, "scrub"), points, _PATCHES)
    steep, shore = np.interp(site.slope(points), _SLOPES, (0, 1)), site.to_water_or_edge(points)
    draw = uniform_by_id(ids, TreeSalt.PRESENT) / max(density, 1e-9)
    wild = np.maximum(np.maximum(1.1 * steep, shore < _BANK) * (1 + patches), 3 * patches - 0.7)
    own = (draw < wild) & (shore > 3) & (site.keep_out.at(points) > 4)
    points, ids, steep, draw = points[own], ids[own], steep[own], draw[own]
    triangle, height = surface.locate(points)
    plots, made_of = scenery.cover.plots.only(surface.plot[triangle]), surface.surface[triangle]
    waste = (made_of == Surface.LAND) & (scenery.cover.to_plots(points, _OUTSKIRTS) < _OUTSKIRTS)
    waste[waste] = ~woods.grow(points[waste], site)
    along, away = plots.local(points).T
    garden = np.isin(made_of, (Surface.GARDEN, Surface.PARK)) & ~plots.is_path & (draw < steep)
    garden &= np.isnan(plots.terrace) | (away > plots.setback + 14)
    garden &= (away > plots.setback) | (np.abs(along - [plots.drive, plots.path]).min(axis=0) > 4)
    own = (triangle >= 0) & (waste | garden) & ~surface.covered[triangle]
    own &= (surface.level[triangle] != Level.QUAY) & roadway.off_the_railways(points, 5.0)
    points, ids, height = points[own], ids[own], height[own]
    room = np.minimum(walls.room(points), roadway.kerbs.gaps(points)[0] - 2.5) / THICKET.half[0]
    size = np.minimum(0.6 + 0.7 * uniform_by_id(ids, TreeSalt.SIZE), room)
    turn = 2 * np.pi * uniform_by_id(ids, TreeSalt.TURN)
    heading = np.stack([np.cos(turn), np.sin(turn)], axis=1)
    rise = (site.height.gradient(points, _SPACING) * heading).sum(axis=1)
    model = numbers(THICKET, uniform_by_id(ids, TreeSalt.SPECIES))
    found = placing.scatter(
        at_height(points, height - 0.3), at_height(heading, rise), model, ids, size
    )
    return found.only(size > _SMALLEST)
