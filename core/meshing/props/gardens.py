"""Plants a tile's plots and open land, and gathers all else that stands on them."""

from dataclasses import dataclass

import numpy as np

from ...geometry import keyed_random
from ...geometry.proximity import Proximity
from ...geometry.random_kernels import uniform_by_id
from ...model import ground_patterns
from ...model.appearance import Appearance
from ...model.tiles import Scatter, Surface
from ...records import Array, concatenate
from ..faces import at_height
from ..look_map import LookMap
from ..salts import TreeSalt
from ..terrain import patch
from ..terrain.cover import Cover
from ..terrain.tile_surface import Level, Scenery, TileSurface
from . import borders, garden_features, hedgerows, parking, placing, scrub, woods, yards

_SPACING = 6.4  # m between the places where a tree may stand
# The share of those places that have one, at the greatest density.
_TREE_SHARES = {
    Surface.GARDEN: 0.6,
    Surface.PARK: 0.5,
    Surface.PLAZA: 0.25,
    Surface.LAND: 0.92,
}
_BRUSHED_IN = 0.35  # the share of those places that a stroke which doubles the trees adds
_LINESIDE = 0.8  # the same share, on the banks of a railway
_STEEP, _OVERGROWN = 0.2, 0.9  # the slope from which a garden has that share
_SHRUBS = 0.2  # the share of a garden's trees that are shrubs
_OUTSKIRTS = 60.0  # m from a plot, over which the town's trees thin out on open land
_OFF_RAILWAYS = 5.0  # m from their ballast
# What must keep off a drive: by how many m along the street, and how far it is from the gardens.
_BLOCKING = {"parked": (2.2, 3.2), "trees": (0.8, 1.6), "pits": (0.8, 1.6), "furniture": (0.5, 1.6)}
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
            [
                parking.on_plots(
                    scenery, tile_surface, corner, walls, finish.dressing.parked_density
                ),
                in_yards.pop("parked"),
            ]
        ),
    } | in_yards


def off_the_drives(on_streets: dict[str, Scatter], cover: Cover) -> dict[str, Scatter]:
    """Returns the props of some streets by kind, without those that would block a drive."""
    found = dict(on_streets)
    for kind, (along, out) in _BLOCKING.items():
        points = found[kind].positions[:, :2]
        gates, width = cover.gates(points)
        gap = np.linalg.norm(gates[:, 0] - points, axis=1)
        found[kind] = found[kind].only(gap > np.hypot(width / 2 + along, out))
    return found


def _trees(tile: _Tile, looks: LookMap, finish: Appearance) -> Scatter:
    scenery, tile_surface, corner, walls = tile.scenery, tile.surface, tile.corner, tile.walls
    points, ids = placing.lattice(corner, corner + patch.TILE, _SPACING, "gardens")
    most = max(
        2 * finish.dressing.tree_density * max(_TREE_SHARES.values()),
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
    chance[list(_TREE_SHARES)] = list(_TREE_SHARES.values())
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
    clear = (plot < 0) | (plots.lot.to_paving(along, away) > 1.3)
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
    size = np.where(wooded, woods.size(points, ids, looks), size + 0.25 * shrub)
    return placing.trees(
        at_height(points, height)[clear],
        np.where(shrub, _SHRUB, kind)[clear],
        ids[clear],
        size[clear],
        room[clear] - 0.1,
        planted=(plots.built * (plot >= 0))[clear],
    )
