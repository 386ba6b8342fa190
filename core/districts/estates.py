"""Varies AUTO's place types from one estate to the next, as builders of different times would.

An estate is a patch of land some hundred metres across. It gets one of the forms of its place type,
and each form is a further zone of the zoning. Land that the artist steers is never varied.
"""

import json
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..geometry import keyed_random, shapes
from ..geometry.proximity import Proximity
from ..geometry.raster import Raster
from ..model.city import Network
from ..model.place_types import PLACE_TYPES, PlaceType
from ..model.road_classes import IS_FAST
from ..records import Array
from ..roads import network as net
from ..settlement.towns import Towns
from ..settlement.zoning import Zone, Zoning
from ..site.survey import Site

# For each place type, the values in which each of its forms differs from its defaults.
_FORMS: dict[str, dict[str, dict[str, Any]]] = json.loads(
    Path(__file__).with_name("estates.json").read_bytes()
)
_COUNT = 6  # forms of each type
_PLACED = ("works", "high street", "square")  # the forms that follow those, and go where they suit
_WORKS, _HIGH_STREET, _ON_A_SQUARE = range(_COUNT + 1, _COUNT + 4)
_INDUSTRY = (0.07, 0.45)  # the share of estates that are works: anywhere, and by a railway
_INDUSTRIAL_TOWN = 8000.0  # people and jobs, from which a town has such estates
_ACROSS = 210.0  # m
_RIBBON, _AROUND_A_SQUARE = 42.0, 75.0  # m from a main road, and from a square
_BY_A_RAILWAY, _LEVEL = 110.0, 0.06  # m from one, and the greatest slope, for works
_BUSY = 85.0  # people and jobs per hectare, at which half of a main road is a high street
_NEIGHBOURS = np.stack(np.meshgrid((-1, 0, 1), (-1, 0, 1)), axis=-1).reshape(-1, 2)


@lru_cache(8)
def _with_forms(zones: tuple[Zone, ...]) -> tuple[Zone, ...]:
    found = list(zones)
    for number in range(_ON_A_SQUARE):
        for zone in zones:
            forms = _FORMS.get(zone.name, {})
            names = [name for name in forms if name not in _PLACED] or [""]
            name = (*(names * _COUNT)[:_COUNT], *_PLACED)[number]
            found.append(replace(zone, place=_formed(zone, forms.get(name, {}))))
    return tuple(found)


def _formed(zone: Zone, form: dict[str, Any]) -> PlaceType:
    """Returns a zone's place type in one form. A value that the artist has changed stays theirs."""
    usual, own = vars(PLACE_TYPES[zone.name]), vars(zone.place)

    def is_usual(name: str) -> bool:
        if isinstance(own[name], str):
            return bool(own[name] == usual[name])
        return bool(np.isclose(own[name], usual[name]))  # Blender's values have single precision

    return replace(zone.place, **{name: value for name, value in form.items() if is_usual(name)})


def with_forms(zoning: Zoning) -> Zoning:
    """Returns a zoning whose zones are followed by all of their forms, a form at a time."""
    return replace(zoning, zones=_with_forms(zoning.zones))


def middles(points: Array, seed: int) -> Array:
    """Returns the middle of the estate that each of (n, 2) points lies in."""
    key = keyed_random.key(seed, "estates")
    cells, own = np.unique((points // _ACROSS).view(complex), return_inverse=True)
    cells = cells.view(float).reshape(-1, 1, 2) + _NEIGHBOURS
    x, y = (
        _ACROSS * (cells[..., n] + keyed_random.uniform_at(key + n, cells))[own.ravel()]
        for n in (0, 1)
    )
    nearest = (
        np.arange(len(points)),
        ((x - points[:, :1]) ** 2 + (y - points[:, 1:]) ** 2).argmin(axis=1),
    )
    return np.stack([x[nearest], y[nearest]], axis=1)


def along_main_roads(roads: Network, points: Array) -> Array:
    """Returns which (n, 2) points lie in the ribbon of lots that some major roads can serve."""
    roads = net.select(roads, ~IS_FAST[roads.road_class])
    if not (len(roads.ends) and len(points)):
        return np.zeros(len(points), bool)
    return np.asarray(Proximity(net.segments(roads), 0.0, _RIBBON).gaps(points)[1] >= 0)


def forms(
    grid: Raster,
    site: Site,
    towns: Towns,
    roads: Network,
    *,
    squares: shapely.Geometry,
    retouched: Raster,
    seed: int,
) -> Raster:
    """Returns the number of the form in each cell of a grid, or 0 where the artist steers.

    The `retouched` cells get no works, so that people who are painted there find homes.
    """
    points, density = grid.centres().reshape(-1, 2), towns.density
    own = middles(points, seed)
    draw = keyed_random.uniform_at(0, own)
    found = 1 + (_COUNT * draw).astype(np.int16)
    works = 61 * draw % 1 < np.take(_INDUSTRY, site.railway.sample(own) < _BY_A_RAILWAY)
    works &= (towns.size_at(own) > _INDUSTRIAL_TOWN) & (site.slope(own) < _LEVEL)
    found[works & ~retouched.at(points)] = _WORKS
    whim = keyed_random.noise(keyed_random.key(seed, "high streets"), points, 300.0)
    busy = np.flatnonzero(density.sample(points) * np.exp(0.9 * whim) > _BUSY)
    found[busy[along_main_roads(roads, points[busy])]] = _HIGH_STREET
    found[shapes.within(squares.buffer(_AROUND_A_SQUARE, quad_segs=3), points)] = _ON_A_SQUARE
    found[site.is_steered(points)] = 0
    return grid.like(found.reshape(grid.values.shape))


def in_form(rows: Array, form: Array, zoning: Zoning) -> Array:
    """Returns the rows that some zones have in some forms, in a zoning `with_forms`."""
    return np.asarray(rows + form * (len(zoning.zones) // (_ON_A_SQUARE + 1)))
