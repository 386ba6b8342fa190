"""Roughens the ground where nobody mows: on slopes, banks, waste land and the edges of woods."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.random_kernels import uniform_by_id
from ...model.appearance import Appearance
from ...model.tiles import Scatter, Surface
from ...records import Array
from ...site.survey import Site
from ..faces import at_height
from ..roads.roadway import INFLUENCE
from ..salts import TreeSalt
from ..terrain import ground, patch
from ..terrain.tile_surface import Level, Scenery, TileSurface
from . import borders, hedgerows, placing, woods
from .shrub_models import LONG_GRASS, OUTCROP, THICKET, numbers

_SPACING = 5.0  # m between the places where one may grow
_SLOPES = (0.1, 0.3)  # between which land goes from mown to overgrown
_PATCHES = 34.0  # m across
_BANK = 16.0  # m from the water
_MANTLE = 0.03  # how far short of wooded the land is, at the outside of a wood's skirt of shrubs
_BEHIND_THE_HOUSE = 14.0  # m from its front, from where a levelled garden may be overgrown
_LAWNS = (Surface.GARDEN, Surface.PARK)
_GRASSY = 1.1  # the share of the unmown places near a town with long grass, at the greatest density
_NEAR_TOWN = INFLUENCE  # m from the front of a plot; a tile is not made again for any further one
_ROCKY = 0.2  # the share of the thickets on steep land that are rocks instead
_SUNK = 0.3  # m, of a thicket or a rock
_SMALLEST = 0.4  # of its full size


def plan(
    scenery: Scenery,
    surface: TileSurface,
    corner: Array,
    walls: placing.WallDistances,
    finish: Appearance,
) -> dict[str, Scatter]:
    """Returns the thickets, rocks and long grass of the tile with a given corner, by kind."""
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
    is_bushy = (draw < wild) | (mantle & (draw < 1))
    near_town = scenery.cover.to_plots(points, _NEAR_TOWN) < _NEAR_TOWN
    own = is_bushy | (near_town & (draw < _GRASSY * (1 + 0.6 * patches)))
    own &= (shore > 3) & (site.keep_out.at(points) > 4)
    points, ids, steep, draw, shore = points[own], ids[own], steep[own], draw[own], shore[own]
    margin, mantle, is_bushy, near_town = margin[own], mantle[own], is_bushy[own], near_town[own]
    triangle, height = surface.locate(points)
    plots, made_of = scenery.cover.plots.only(surface.plot[triangle]), surface.surface[triangle]
    land, in_town = made_of == Surface.LAND, np.zeros(len(points))
    in_town[land] = ground.untilled(scenery.cover, points[land])
    unfarmed = (in_town > 0.5) | (shore < _BANK) | (steep == 1)
    # The floor of a wood can be seen only from nearby, so it is bare away from the town.
    waste = land & (mantle | np.where(margin < 0, unfarmed, near_town))
    along, away = plots.local(points).T
    garden = np.isin(made_of, _LAWNS) & ~plots.is_path & (draw < steep)
    garden &= np.isnan(plots.terrace) | (away > plots.setback + _BEHIND_THE_HOUSE)
    garden &= (away > plots.setback) | (plots.lot.to_paving(along, away) > 3)
    own = (triangle >= 0) & (waste | garden) & ~surface.covered[triangle]
    own &= (surface.level[triangle] != Level.QUAY) & roadway.off_the_railways(points, 5.0)
    room = np.minimum(walls.room(points[own]), roadway.kerbs.gaps(points[own])[0] - 2.5)
    is_rock = uniform_by_id(ids, TreeSalt.IS_SHRUB) < _ROCKY * steep * land
    kind = uniform_by_id(ids, TreeSalt.SPECIES)
    bushes = np.where(is_rock, numbers(OUTCROP, kind), numbers(THICKET, kind))
    model = np.where(is_bushy, bushes, numbers(LONG_GRASS, kind))
    feet = at_height(points, height - _SUNK * is_bushy)
    found, fits = _placed(site, surface, feet[own], model[own], ids[own], room=room)
    return {
        hedgerows.KIND: found.only(fits & is_bushy[own]),
        borders.KIND: found.only(fits & ~is_bushy[own]),
    }


def _placed(
    site: Site, surface: TileSurface, feet: Array, model: Array, ids: Array, *, room: Array
) -> tuple[Scatter, Array]:
    """Returns groups that lie on the slope at (n, 3) feet, and which of them fit there.

    Each has `room` metres to the nearest wall or pavement.
    """
    size = np.minimum(0.6 + 0.7 * uniform_by_id(ids, TreeSalt.SIZE), room / THICKET.half[0])
    # A model can lean only along its length, so on a slope it is turned up or down that.
    uphill, turn = site.height.gradient(feet[:, :2], _SPACING), uniform_by_id(ids, TreeSalt.TURN)
    along_slope = np.arctan2(*uphill.T[::-1]) + np.pi * (turn < 0.5) + 0.3 * np.sin(40 * turn)
    turn = np.where(np.hypot(*uphill.T) > _SLOPES[0], along_slope, 2 * np.pi * turn)
    heading, fits = np.stack([np.cos(turn), np.sin(turn)], axis=1), size > _SMALLEST
    for end in (-1, 1):  # none reaches onto a paved plot beside it
        beside = surface.locate(feet[:, :2] + end * heading * (size * THICKET.half[0])[:, None])[0]
        fits &= (beside < 0) | np.isin(surface.surface[beside], (Surface.LAND, *_LAWNS))
    leaning = at_height(heading, (uphill * heading).sum(axis=1))
    return placing.scatter(feet, leaning, model, ids, size), fits
