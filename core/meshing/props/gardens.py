"""Plants a tile's plots and open land, and puts cars on its drives and in its car parks."""

from dataclasses import dataclass

import numpy as np

from ...geometry import keyed_random
from ...geometry.proximity import Proximity
from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model import ground_patterns
from ...model.appearance import Appearance
from ...model.city import NEVER
from ...model.tiles import Scatter, Surface
from ...records import Array, concatenate
from ..faces import at_height
from ..look_map import LookMap
from ..salts import PlotSalt, TreeSalt
from ..terrain import patch
from ..terrain.cover import NOWHERE
from ..terrain.tile_surface import Level, Scenery, TileSurface
from ..vehicles import fleet
from . import borders, garden_features, hedgerows, placing, scrub, woods, yards

_SPACING = 6.4  # m between the places where a tree may stand
# The share of those places that have one, at the greatest density.
_PLANTED = {
    Surface.GARDEN: 0.6,
    Surface.PARK: 0.5,
    Surface.PLAZA: 0.25,
    Surface.LAND: 0.42,
}
_BRUSHED_IN = 0.35  # the share of those places that a stroke which doubles the trees adds
_LINESIDE = 0.8  # the same share, on the banks of a railway
_STEEP, _OVERGROWN = 0.2, 0.9  # the slope from which a garden has that share
_SHRUBS = 0.2  # the share of a garden's trees that are shrubs
_OUTSKIRTS = 60.0  # m from a plot, over which the town's trees thin out on open land
_OFF_RAILWAYS = 5.0  # m from their ballast
_STALLS = 30  # to either side of the middle of a car park's frontage
_SHRUB = placing.NAMES.index("SHRUB")


@dataclass(frozen=True)
class _Tile:
    """The tile that is being planted."""

    scenery: Scenery
    surface: TileSurface
    corner: Array  # south-west
    walls: placing.WallDistances  # of the buildings on and around it


def plan(
    scenery: Scenery,
    tile_surface: TileSurface,
    corner: Array,
    walls: placing.WallDistances,
    *,
    looks: LookMap,
    finish: Appearance,
) -> dict[str, Scatter]:
    """Returns all that stands off the streets of the tile with a given corner, by kind."""
    tile = _Tile(scenery, tile_surface, corner, walls)
    features = garden_features.plan(scenery, corner, walls, finish.dressing.prop_density)
    trees = _trees(tile, looks, finish)
    shrubs = borders.plan(scenery, tile_surface, corner, walls, finish.dressing.tree_density)
    farmed = 0.0 if finish.own_land else finish.dressing.wood_density
    fields = hedgerows.plan(scenery, tile_surface, corner, walls, farmed)
    rough = scrub.plan(scenery, tile_surface, corner, walls, finish)
    in_yards = yards.plan(scenery, tile_surface, corner, walls, finish.dressing.parked_density)
    trees = concatenate([trees, fields["trees"]])
    shrubs = concatenate([shrubs, rough[borders.KIND]])
    taken = Proximity(
        np.stack([features.positions[:, :2]] * 2, 1), garden_features.REACH[features.model], 2.0
    )
    return {
        garden_features.KIND: features,
        "trees": trees.only(taken.gaps(trees.positions[:, :2])[0] >= 1),
        borders.KIND: shrubs.only(taken.gaps(shrubs.positions[:, :2])[0] >= 1),
        hedgerows.KIND: concatenate([fields[hedgerows.KIND], rough[hedgerows.KIND]]),
        "parked": concatenate(
            [_cars(tile, finish.dressing.parked_density), in_yards.pop("parked")]
        ),
    } | in_yards


def _trees(tile: _Tile, looks: LookMap, finish: Appearance) -> Scatter:
    scenery, tile_surface, corner, walls = tile.scenery, tile.surface, tile.corner, tile.walls
    points, ids = placing.lattice(corner, corner + patch.TILE, _SPACING, "gardens")
    most = max(
        2 * finish.dressing.tree_density * max(_PLANTED.values()),
        woods.share(finish.dressing.wood_density, _SPACING),
    )
    brushed = _BRUSHED_IN * (looks.brushed.at("TREES", points) - 1).clip(0)
    likely = uniform_by_id(ids, TreeSalt.PRESENT) < most + brushed
    points, ids, brushed = points[likely], ids[likely], brushed[likely]
    triangle, height = tile_surface.locate(points)
    surface, plot = (
        np.where(triangle >= 0, tile_surface.surface[triangle], -1),
        tile_surface.plot[triangle],
    )
    chance = np.zeros(len(Surface) + 1)
    chance[list(_PLANTED)] = list(_PLANTED.values())
    clumps = keyed_random.noise(keyed_random.key(0, "clumps"), points, 110.0)
    chance = finish.dressing.tree_density * chance[surface]
    chance *= np.clip(1 + clumps * np.where(surface == Surface.GARDEN, 0.6, 3), 0.1, 2)

    land, site = np.flatnonzero(surface == Surface.LAND), scenery.roadway.grading.site
    chance = np.maximum(
        chance,
        _OVERGROWN
        * finish.dressing.tree_density
        * (site.slope(points) > _STEEP)
        * (surface == Surface.GARDEN),
    )
    chance[land] *= np.clip(1 - scenery.cover.to_plots(points[land], _OUTSKIRTS) / _OUTSKIRTS, 0, 1)
    chance[land[~scenery.roadway.off_the_railways(points[land], 2 * _OFF_RAILWAYS)]] = (
        _LINESIDE * finish.dressing.tree_density
    )
    wooded = np.zeros(len(points), bool)
    if not finish.own_land:
        wooded[land] = woods.grow(points[land], site, ids[land])
        chance[wooded] = woods.share(finish.dressing.wood_density, _SPACING)
    chance += brushed * np.isin(
        surface, (Surface.GARDEN, Surface.PARK, Surface.PLAZA, Surface.LAND)
    )
    chance *= (site.to_water_or_edge(points) > 3) & (tile_surface.level[triangle] != Level.QUAY)
    chance *= (site.keep_out.at(points) > 4) & ~tile_surface.covered[triangle]
    chosen = uniform_by_id(ids, TreeSalt.PRESENT) < chance
    points, ids, height, surface, plot, wooded = (
        c[chosen] for c in (points, ids, height, surface, plot, wooded)
    )

    plots = scenery.cover.plots.only(plot)
    along, away = plots.local(points).T
    before = (plot >= 0) & (away < plots.setback + 1)
    clear = ~before | ((np.abs(along - plots.drive) > 3.0) & (np.abs(along - plots.path) > 1.5))
    clear &= ~(before & (plots.path == ground_patterns.ALL_ALONG))
    clear &= (surface != Surface.PARK) | (
        ground_patterns.to_path(points) > ground_patterns.PATH_WIDTH
    )
    clear &= scenery.roadway.kerbs.gaps(points)[0] > 2.6
    clear &= scenery.roadway.off_the_railways(points, _OFF_RAILWAYS) & ~(
        plots.is_path & (plot >= 0)
    )
    kind = placing.species(looks, points, uniform_by_id(ids, TreeSalt.SPECIES))
    kind[wooded] = woods.species(points[wooded], ids[wooded], looks)
    room = walls.room(points)
    shrub = (surface == Surface.GARDEN) & (
        (uniform_by_id(ids, TreeSalt.IS_SHRUB) < _SHRUBS) | (room < 2.2)
    )
    size = np.where(surface == Surface.GARDEN, 0.45, 0.65) + 0.8 * uniform_by_id(ids, TreeSalt.SIZE)
    size = np.where(wooded, woods.size(points, ids), size + 0.25 * shrub)
    return placing.trees(
        at_height(points, height)[clear],
        np.where(shrub, _SHRUB, kind)[clear],
        ids[clear],
        size[clear],
        room[clear] - 0.1,
        planted=(plots.built * (plot >= 0))[clear],
    )


def _cars(tile: _Tile, density: float) -> Scatter:
    scenery, tile_surface, corner, walls = tile.scenery, tile.surface, tile.corner, tile.walls
    every, (width, length) = scenery.cover.plots, ground_patterns.STALL
    near = np.unique(tile_surface.plot[tile_surface.plot >= 0])
    drives = near[(every.drive[near] < NOWHERE) & (every.setback[near] > 5.4)]
    parks = near[every.surface[near] == Surface.CAR_PARK]
    rows = (
        np.ceil(every.setback[parks] / ground_patterns.PARKING_ROW).astype(np.int64) * 4 * _STALLS
    )
    row, stall = np.divmod(ranks(rows), 2 * _STALLS)
    plot = np.append(drives, parks[owners(rows)])
    on, ids = every.only(plot), every.id[plot] + np.append(0 * drives, ranks(rows))
    along = np.append(every.drive[drives], (stall - _STALLS + 0.5) * width)
    away = (row + 1) // 2 * ground_patterns.PARKING_ROW + np.where(row % 2, -1, 1) * length / 2
    away = np.append(every.setback[drives] - 3.0, away)
    is_drive = np.arange(len(plot)) < len(drives)
    chosen = uniform_by_id(ids, PlotSalt.CAR_PRESENT) < density * np.where(is_drive, 1.1, 0.9)
    chosen &= is_drive | (away + length / 2 < on.setback - ground_patterns.FORECOURT)

    on, ids, plot, along, away = (
        on.only(chosen),
        ids[chosen],
        plot[chosen],
        along[chosen],
        away[chosen],
    )
    ends = [
        tile_surface.locate(on.world(along + across, away + step))
        for across, step in ((-0.9, -2.1), (0.9, 2.1))
    ]
    middles, rise = on.world(along, away), (ends[1][1] - ends[0][1]) / 4.2
    clear = (np.abs(rise) < 0.2) & (walls.gaps(middles) > 2.4) & patch.holds(corner, middles)
    for triangle, _ in ends:
        clear &= tile_surface.plot[triangle] == plot
    heading = (
        at_height(on.inward, rise)
        * np.where(uniform_by_id(ids, PlotSalt.CAR_FACING) < 0.75, 1, -1)[:, None]
    )
    positions = at_height(middles, (ends[0][1] + ends[1][1]) / 2)
    return placing.scatter(
        positions[clear],
        heading[clear],
        fleet.choose(
            tile.scenery.looks.year, fleet.PRIVATE, uniform_by_id(ids[clear], PlotSalt.CAR_MODEL)
        ),
        ids[clear],
    ).dated(on.built[clear], NEVER)
