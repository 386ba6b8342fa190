"""Lets thickets grow where nobody mows: on slopes, banks, waste land and the edges of woods."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.random_kernels import uniform_by_id
from ...model.appearance import Appearance
from ...model.tiles import Scatter, Surface
from ...records import Array
from ..faces import at_height
from ..salts import TreeSalt
from ..terrain import ground, patch
from ..terrain.tile_surface import Level, Scenery, TileSurface
from . import placing, woods
from .shrub_models import THICKET, numbers

_SPACING = 5.0  # m between the places where one may grow
_SLOPES = (0.1, 0.3)  # between which land goes from mown to overgrown
_PATCHES = 34.0  # m across
_BANK = 16.0  # m from the water
_MANTLE = 0.03  # how far short of wooded the land is, at the outside of a wood's skirt of shrubs
_BEHIND_THE_HOUSE = 14.0  # m from its front, from where a levelled garden may be overgrown
_SMALLEST = 0.4  # of its full size


def plan(
    scenery: Scenery,
    surface: TileSurface,
    corner: Array,
    walls: placing.WallDistances,
    finish: Appearance,
) -> Scatter:
    """Returns the thickets of the tile with a given corner."""
    density, has_woods = finish.dressing.tree_density, finish.dressing.wood_density > 0
    has_woods &= not finish.own_land
    roadway, site = scenery.roadway, scenery.roadway.grading.site
    points, ids = placing.lattice(corner, corner + patch.TILE, _SPACING, "scrub")
    patches = keyed_random.noise(keyed_random.key(0, "scrub"), points, _PATCHES)
    steep, shore = np.interp(site.slope(points), _SLOPES, (0, 1)), site.to_water_or_edge(points)
    draw = uniform_by_id(ids, TreeSalt.PRESENT) / max(density, 1e-9)
    wild = np.maximum(np.maximum(1.1 * steep, shore < _BANK) * (1 + patches), 2.5 * patches - 0.2)
    margin = woods.margin(points, site)
    mantle = (margin > -_MANTLE) & (margin < _MANTLE / 3) & has_woods
    own = ((draw < wild) | (mantle & (draw < 1))) & (shore > 3) & (site.keep_out.at(points) > 4)
    points, ids, steep, draw = points[own], ids[own], steep[own], draw[own]
    shore, margin, mantle = shore[own], margin[own], mantle[own]
    triangle, height = surface.locate(points)
    plots, made_of = scenery.cover.plots.only(surface.plot[triangle]), surface.surface[triangle]
    land, in_town = made_of == Surface.LAND, np.zeros(len(points))
    in_town[land] = ground.untilled(scenery.cover, points[land])
    unfarmed = (in_town > 0.5) | (shore < _BANK) | (steep == 1)
    # Shrubs grow under a wood only where it hangs on a slope among the houses.
    waste = land & (mantle | np.where(margin < 0, unfarmed, (steep == 1) & (in_town > 0)))
    along, away = plots.local(points).T
    garden = np.isin(made_of, (Surface.GARDEN, Surface.PARK)) & ~plots.is_path & (draw < steep)
    garden &= np.isnan(plots.terrace) | (away > plots.setback + _BEHIND_THE_HOUSE)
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
