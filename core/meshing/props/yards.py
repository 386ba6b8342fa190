"""Fills the paved yards of works, shops and flats, with cars and goods along their boundaries."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.random_kernels import uniform_by_id
from ...model import ground_patterns
from ...model.city import NEVER
from ...model.tiles import Scatter, Surface
from ...records import Array, concatenate
from ..faces import at_height
from ..salts import PlotSalt
from ..terrain import patch
from ..terrain.tile_surface import Scenery, TileSurface
from ..waterside import quays, waterfront
from . import placing, vehicles
from .harbour_parts import Part

_SMALLEST = 500.0  # m² of lot
_GOODS_FROM = 2500.0  # m² of lot
_AISLE = 2.0  # m that are left free before each thing
_RUN = 16.0  # m of boundary along which things of one kind stand together
_GOODS, _LORRIES = 0.3, 0.14  # the shares of those runs in a large yard
_CAR, _LORRY, _STACK = ground_patterns.STALL, (4.0, 9.0), (3.4, 12.6)  # m wide and long
_STEEPEST = 0.1  # rise over run


def plan(
    scenery: Scenery,
    surface: TileSurface,
    corner: Array,
    walls: placing.WallDistances,
    density: float,
) -> dict[str, Scatter]:
    """Returns the vehicles and the goods in the yards of the tile with a given corner, by kind."""
    cover = scenery.cover
    rows = cover.parcels.touching(corner, corner + patch.TILE)
    plots, lots = cover.plots.only(rows), cover.outlines[rows]
    paved = np.isin(plots.surface, (Surface.YARD, Surface.CAR_PARK)) & ~plots.is_path
    lots = lots[paved & (plots.setback > 1) & (lots.areas > _SMALLEST)]
    found = []
    for size, low, high in (
        (_STACK, 0, _GOODS),
        (_LORRY, _GOODS, _GOODS + _LORRIES),
        (_CAR, _GOODS + _LORRIES, 1),
    ):
        # The ends of each side stay free, so that the rows of two sides do not meet.
        places, along, side = placing.spaced_along(lots.sides, size[0], _STACK[1] * 0.7)
        inward = along[:, ::-1] * (-1, 1)
        runs = np.column_stack([np.floor((places * along).sum(axis=1) / _RUN), lots.sides[side, 0]])
        kind = np.where(
            lots.areas[lots.owner[side]] > _GOODS_FROM, keyed_random.uniform_at(0, runs), 0.99
        )
        within = np.abs((places * along).sum(axis=1) / _RUN % 1 - 0.5) < 0.5 - size[0] / 2 / _RUN
        ids = keyed_random.ids_at(keyed_random.key(0, "yards"), places)
        own = (kind >= low) & (kind < high) & within
        own &= uniform_by_id(ids, PlotSalt.CAR_PRESENT) < density
        found.append(_bays(scenery, surface, walls, (places[own], inward[own], ids[own]), size))
    goods, lorries, cars = found
    lorries.model[:], cars.model[:] = vehicles.NAMES.index("Lorry"), vehicles.car(cars.draw)
    stacks = [Part.CRATES, Part.TIMBER] + list(quays.CONTAINERS) * (
        scenery.looks.year >= quays.CONTAINERS_FROM
    )
    goods.model[:] = np.take(stacks, (goods.draw * len(stacks)).astype(np.int64))
    goods.rotations[:, 1:] = goods.rotations[:, 1:] * (0, 1) + (0, np.pi / 2)  # they lie along Y
    parked = concatenate([lorries, cars])
    driven = scenery.looks.in_period("cars")[scenery.looks.at(parked.positions[:, :2])]
    return {"parked": parked.only(driven), waterfront.KIND: goods}


def _bays(
    scenery: Scenery,
    surface: TileSurface,
    walls: placing.WallDistances,
    wanted: tuple[Array, Array, Array],
    size: tuple[float, float],
) -> Scatter:
    """Returns an instance in each bay of a size that is paved, level and free.

    The `wanted` bays are given by the middles of their backs, their directions and their ids.
    """
    backs, inward, ids = wanted
    reach = np.array([0.5, 0.5 + size[1] / 2, 0.5 + size[1], 0.5 + size[1] + _AISLE])
    points = (backs[:, None] + reach[:, None] * inward[:, None]).reshape(-1, 2)
    triangle, height = (each.reshape(-1, len(reach)) for each in surface.locate(points))
    plot = surface.plot[triangle]
    plots = scenery.cover.plots.only(plot[:, 0])
    own = ((triangle >= 0) & (plot == plot[:, :1]) & (plot >= 0)).all(axis=1)
    own &= (walls.room(points).reshape(plot.shape) > size[0] / 2 + 0.6).all(axis=1)
    along, away = plots.local(points.reshape(*plot.shape, 2)).transpose(2, 0, 1)
    # A car park has its own stalls in front, and grass behind.
    beside = (away > plots.setback[:, None]) & (
        away < plots.setback[:, None] + ground_patterns.PAVED_DEPTH
    )
    own &= (plots.surface == Surface.YARD) | beside.all(axis=1)
    own &= (np.abs(along[:, 1] - plots.path) > 6) | (away[:, 1] > plots.setback)
    rise = (height[:, 2] - height[:, 0]) / size[1]
    own &= (np.abs(rise) < _STEEPEST) & ~surface.covered[triangle[:, 1]]
    middles = at_height(backs + reach[1] * inward, height[:, 1])
    found = placing.scatter(middles[own], at_height(inward, rise)[own], 0, ids[own])
    return found.dated(plots.built[own], NEVER)
