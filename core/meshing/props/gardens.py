"""Trees on a tile's plots and open land, and cars on its drives and in its car parks."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model import ground_patterns
from ...model.appearance import Appearance
from ...model.city import NEVER
from ...model.tiles import Scatter, Surface
from ...records import Array
from ..faces import at_height
from ..look_map import LookMap
from ..salts import PlotSalt, TreeSalt
from ..terrain import patch
from ..terrain.cover import NOWHERE
from ..terrain.tile_surface import Scenery, TileSurface
from . import placing, vehicles, woods

_SPACING = 6.4  # m between the places where a tree may stand
# The share of those places that have one, at the greatest density.
_PLANTED = {
    Surface.GARDEN: 0.48,
    Surface.PARK: 0.5,
    Surface.YARD: 0.05,
    Surface.PLAZA: 0.25,
    Surface.LAND: 0.42,
}
_SHRUBS = 0.3  # of those in gardens
_OUTSKIRTS = 60.0  # m from a plot, over which the town's trees thin out on open land
_STALLS = 30  # to either side of the middle of a car park's frontage
_SHRUB = placing.NAMES.index("SHRUB")


def plan(
    scenery: Scenery,
    floor: TileSurface,
    corner: Array,
    walls: placing.Walls,
    looks: LookMap,
    finish: Appearance,
) -> dict[str, Scatter]:
    return {
        "trees": _trees(scenery, floor, corner, walls, looks, finish),
        "parked": _cars(scenery, floor, corner, walls, finish.dressing.parked_density),
    }


def _trees(
    scenery: Scenery,
    floor: TileSurface,
    corner: Array,
    walls: placing.Walls,
    looks: LookMap,
    finish: Appearance,
) -> Scatter:
    points, ids = placing.lattice(corner, corner + patch.TILE, _SPACING, "gardens")
    most = max(
        2 * finish.dressing.tree_density * max(_PLANTED.values()),
        woods.share(finish.dressing.wood_density, _SPACING),
    )
    points, ids = (
        points[uniform_by_id(ids, TreeSalt.PRESENT) < most],
        ids[uniform_by_id(ids, TreeSalt.PRESENT) < most],
    )
    triangle, height = floor.locate(points)
    surface, plot = np.where(triangle >= 0, floor.surface[triangle], -1), floor.plot[triangle]
    chance = np.zeros(len(Surface) + 1)
    chance[list(_PLANTED)] = list(_PLANTED.values())
    clumps = keyed_random.noise(keyed_random.key(0, "clumps"), points, 110.0)
    chance = finish.dressing.tree_density * chance[surface]
    chance *= np.clip(1 + clumps * np.where(surface == Surface.GARDEN, 0.8, 3), 0.1, 2)

    land = np.flatnonzero(surface == Surface.LAND)
    site = scenery.roadway.grading.site
    chance[land] *= np.clip(1 - scenery.cover.to_plots(points[land], _OUTSKIRTS) / _OUTSKIRTS, 0, 1)
    wooded = np.zeros(len(points), bool)
    if not finish.own_land:
        wooded[land] = woods.grow(points[land], site)
        chance[wooded] = woods.share(finish.dressing.wood_density, _SPACING)
    chance *= site.dry(points) > 3
    chance *= (site.keep_out.at(points) > 4) & ~floor.deck[triangle]
    chosen = uniform_by_id(ids, TreeSalt.PRESENT) < chance
    points, ids, height, surface, plot, wooded = (
        c[chosen] for c in (points, ids, height, surface, plot, wooded)
    )

    plots = scenery.cover.plots.only(plot)
    along, away = plots.local(points).T
    before = (plot >= 0) & (away < plots.layout[:, 2] + 1)
    clear = ~before | (np.abs(along[:, None] - plots.layout[:, :2]) > (3.0, 1.5)).all(axis=1)
    clear &= (surface != Surface.PARK) | (
        ground_patterns.to_path(points) > ground_patterns.PATH_WIDTH
    )
    clear &= scenery.roadway.kerbs.gaps(points)[0] > 2.6
    kind = placing.species(looks.at(points), uniform_by_id(ids, TreeSalt.SPECIES))
    kind[wooded] = woods.species(points[wooded], ids[wooded], looks)
    room = walls.room(points)
    shrub = (surface == Surface.GARDEN) & (
        (uniform_by_id(ids, TreeSalt.IS_SHRUB) < _SHRUBS) | (room < 2.2)
    )
    size = np.where(surface == Surface.GARDEN, 0.45, 0.7) + 0.55 * uniform_by_id(ids, TreeSalt.SIZE)
    size = np.where(wooded, woods.size(ids), size + 0.25 * shrub)
    return placing.trees(
        at_height(points, height)[clear],
        np.where(shrub, _SHRUB, kind)[clear],
        ids[clear],
        size[clear],
        room[clear] - 0.1,
        (plots.built * (plot >= 0))[clear],
    )


def _cars(
    scenery: Scenery, floor: TileSurface, corner: Array, walls: placing.Walls, density: float
) -> Scatter:
    every, (width, length) = scenery.cover.plots, ground_patterns.STALL
    near = np.unique(floor.plot[floor.plot >= 0])
    drives = near[(every.layout[near, 0] < NOWHERE) & (every.layout[near, 2] > 5.4)]
    parks = near[every.surface[near] == Surface.CAR_PARK]
    rows = (
        np.ceil(every.layout[parks, 2] / ground_patterns.PARKING_ROW).astype(np.int64) * 4 * _STALLS
    )
    row, stall = np.divmod(ranks(rows), 2 * _STALLS)
    plot = np.append(drives, parks[owners(rows)])
    on, ids = every.only(plot), every.id[plot] + np.append(0 * drives, ranks(rows))
    along = np.append(every.layout[drives, 0], (stall - _STALLS + 0.5) * width)
    away = (row + 1) // 2 * ground_patterns.PARKING_ROW + np.where(row % 2, -1, 1) * length / 2
    away = np.append(every.layout[drives, 2] - 3.0, away)
    is_drive = np.arange(len(plot)) < len(drives)
    chosen = uniform_by_id(ids, PlotSalt.CAR_PRESENT) < density * np.where(is_drive, 1.1, 0.9)
    chosen &= is_drive | (away + length / 2 < on.layout[:, 2] - ground_patterns.FORECOURT)

    on, ids, plot, along, away = (
        on.only(chosen),
        ids[chosen],
        plot[chosen],
        along[chosen],
        away[chosen],
    )
    ends = [
        floor.locate(on.world(along + across, away + step))
        for across, step in ((-0.9, -2.1), (0.9, 2.1))
    ]
    middles, rise = on.world(along, away), (ends[1][1] - ends[0][1]) / 4.2
    clear = (np.abs(rise) < 0.2) & (walls.gaps(middles) > 2.4) & patch.holds(corner, middles)
    for triangle, _ in ends:
        clear &= floor.plot[triangle] == plot
    heading = (
        at_height(on.inward, rise)
        * np.where(uniform_by_id(ids, PlotSalt.CAR_FACING) < 0.75, 1, -1)[:, None]
    )
    positions = at_height(middles, (ends[0][1] + ends[1][1]) / 2)
    return placing.scatter(
        positions[clear],
        heading[clear],
        vehicles.car(uniform_by_id(ids[clear], PlotSalt.CAR_MODEL)),
        ids[clear],
    ).dated(on.built[clear], NEVER)
