"""Fills the paved yards of works, shops and flats, with cars and goods along their boundaries."""

import numpy as np

from ...geometry import keyed_random
from ...model import ground_patterns
from ...model.city import NEVER
from ...model.tiles import Scatter, Surface
from ...records import Array, concatenate
from ..buildings.choices import among
from ..faces import at_height
from ..terrain import patch
from ..terrain.tile_surface import Scenery, TileSurface
from ..vehicles import fleet
from . import placing
from .harbour_parts import CONTAINERS, CONTAINERS_FROM, KIND, Part

_SMALLEST = 500.0  # m² of lot
_GOODS_FROM = 1800.0  # m² of lot
_AISLE = 2.0  # m that are left free before each thing
_OFF_THE_BOUNDARY, _OFF_THE_WALL = 0.5, 1.0  # m
_CARS = 5  # in a run of boundary, which otherwise has one lorry or one stack of goods
_RUN = _CARS * ground_patterns.STALL[0]  # m
_GOODS, _LORRIES = 0.3, 0.15  # the shares of those runs in a large yard
_LENGTHWISE = (12.4, 2.8)  # m along the boundary and out from it, for a lorry or a stack
_ROUGHEST = 0.5  # m by which the ground of a bay may differ


def plan(
    scenery: Scenery,
    surface: TileSurface,
    corner: Array,
    walls: placing.WallDistances,
    density: float,
) -> dict[str, Scatter]:
    """Returns the vehicles and the goods in the yards of the tile with a given corner, by kind."""
    cover, looks, (width, length) = scenery.cover, scenery.looks, ground_patterns.STALL
    rows = cover.parcels.touching(corner, corner + patch.TILE)
    plots, lots = cover.plots.only(rows), cover.outlines[rows]
    paved = np.isin(plots.surface, (Surface.YARD, Surface.CAR_PARK)) & ~plots.is_path
    lots = lots[paved & (plots.setback > 1) & (lots.areas > _SMALLEST)]
    # The ends of each side stay free, so that the rows of two sides do not meet.
    runs, along, side = placing.spaced_along(lots.sides, _RUN, length + 2 * _OFF_THE_BOUNDARY)
    draw = np.where(lots.areas[lots.owner[side]] > _GOODS_FROM, keyed_random.uniform_at(0, runs), 1)

    def filled(own: Array, count: int, size: tuple[float, float]) -> Scatter:
        steps = (np.arange(count) - (count - 1) / 2)[:, None] * width
        backs = (runs[own, None] + steps * along[own, None]).reshape(-1, 2)
        found = _bays(scenery, surface, walls, (backs, np.repeat(along[own], count, axis=0)), size)
        return found.only(13 * found.draw % 1 < density * (1 if count > 1 else 1.5))

    goods = filled(draw < _GOODS, 1, _LENGTHWISE)
    lorries = filled((draw >= _GOODS) & (draw < _GOODS + _LORRIES), 1, _LENGTHWISE)
    cars = filled(draw >= _GOODS + _LORRIES, _CARS, (width, length))
    stacks = [
        Part.CRATES,
        Part.TIMBER,
        *CONTAINERS[: 3 * (looks.year >= CONTAINERS_FROM)],
    ]
    goods.model[:] = among(stacks, goods.draw)
    for each, roles in ((cars, fleet.PRIVATE), (lorries, [fleet.Role.LORRY])):
        # The draw itself chooses the paint, so the model goes by its later digits.
        each.model[:] = fleet.choose(looks.year, roles, 997 * each.draw % 1)
    lorries.rotations[:, 1:] = lorries.rotations[:, 1:] * (0, 1) + (0, np.pi / 2)
    parked = concatenate([lorries, cars])
    driven = looks.in_period("cars")[looks.at(parked.positions[:, :2])]
    return {"parked": parked.only(driven), KIND: goods}


def _bays(
    scenery: Scenery,
    surface: TileSurface,
    walls: placing.WallDistances,
    wanted: tuple[Array, Array],
    size: tuple[float, float],
) -> Scatter:
    """Returns an instance that faces into its yard, in each bay that is paved, level and free.

    The `wanted` bays are given by the middles of their backs, and the boundary's direction there.
    """
    (backs, along), (width, depth) = wanted, size
    inward, reach = along[:, ::-1] * (-1, 1), _OFF_THE_BOUNDARY + np.array([0, 0.5, 1]) * depth
    x, y = (
        each.reshape(-1, 1)
        for each in np.meshgrid(np.array([0, -0.5, 0.5]) * width, [*reach, reach[2] + _AISLE])
    )
    points = backs[:, None] + x * along[:, None] + y * inward[:, None]
    triangle, height = (
        each.reshape(points.shape[:2]) for each in surface.locate(points.reshape(-1, 2))
    )
    plot = surface.plot[triangle]
    plots = scenery.cover.plots.only(plot[:, 0])
    own = ((triangle >= 0) & (plot == plot[:, :1]) & (plot >= 0) & ~surface.covered[triangle]).all(
        axis=1
    )
    own &= (walls.room(points.reshape(-1, 2)).reshape(plot.shape) > _OFF_THE_WALL).all(axis=1)
    aside, away = plots.local(points).transpose(2, 0, 1)
    behind = away - plots.setback[:, None]
    # A car park has its own stalls in front, and grass behind.
    beside = (behind > 0) & (behind < ground_patterns.PAVED_DEPTH)
    own &= (plots.surface == Surface.YARD) | beside.all(axis=1)
    own &= (np.abs(aside[:, 0] - plots.path) > width / 2 + 4) | (behind[:, 0] > 0)  # the way in
    own &= np.ptp(height, axis=1) < _ROUGHEST
    back, middle, front = height[own, :9:3].T
    positions = at_height((backs + reach[1] * inward)[own], middle)
    ids = keyed_random.ids_at(keyed_random.key(0, "yards"), backs[own])
    found = placing.scatter(positions, at_height(inward[own], (front - back) / depth), 0, ids)
    return found.dated(plots.built[own], NEVER)
