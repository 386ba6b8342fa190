"""Measures each building with its lot, block and street, and gives it a place type."""

import numpy as np
import shapely
from scipy import ndimage

from ...geometry import shapes
from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...geometry.raster import Raster
from ...model import learning, place_types
from ...model.city import Buildings, BuildingType, Network
from ...model.mapped import Grain, MappedPlace
from ...model.place_types import PLACE_TYPES, PlaceType
from ...records import Array
from ...roads import network as net
from ...settlement.zoning import RATIOS
from .fronts import Fronts

_BLUR = 70.0  # m over which a place type is chosen, as Auto does
_FURTHEST = 20.0  # m to a neighbour, beyond which no gap counts as wider
_MOST_WINDING = 1.2  # as a tortuosity; a street with more only turns a corner
_PATH = 3.5  # m; a way that is no wider parts no blocks
_LARGEST_BLOCK = 250_000.0  # m²
_ENOUGH = 4 * learning.FEWEST  # buildings of a type, from which its values are learnt unasked


def place_types_of(buildings: Buildings, lot_area: Array) -> Array:
    """Returns the name of the place type that Auto would choose for each building's quarter."""
    places = buildings.front
    if not len(places):
        return np.empty(0, str)
    grid = Raster.covering(places.min(axis=0), places.max(axis=0), _BLUR / 2)
    land, people, jobs, works = (
        grid.like(ndimage.gaussian_filter(grid.totals(places, each), 2)).at(places)
        for each in (
            1.3 * lot_area / place_types.HECTARE,
            buildings.residents,
            buildings.jobs,
            1.3 * lot_area / place_types.HECTARE * (buildings.type == BuildingType.INDUSTRIAL),
        )
    )
    ratio = place_types.floor_area_ratio(people / land, jobs / land)
    rules = {"INDUSTRIAL_MEDIUM": works > land / 2}
    rules |= {name: ratio > least for name, least in RATIOS.items()}
    return np.select(list(rules.values()), list(rules), "RESIDENTIAL_LOW")


def learnt_types(place: MappedPlace) -> dict[str, PlaceType]:
    """Returns the values of each place type of which a place has enough."""
    names = learning.type_names(place)
    return {
        name: learning.learnt(place, names == name, usual)
        for name, usual in PLACE_TYPES.items()
        if np.count_nonzero(names == name) >= _ENOUGH
    }


def _extents(polygons: Polygons, inward: Array) -> tuple[Array, Array]:
    """Returns the size of each polygon along its street, and away from that."""
    local = (polygons.points @ (1, 1j)) * (inward @ (1, -1j))[polygons.owner]
    across, away = (
        np.maximum.reduceat(axis, polygons.starts) - np.minimum.reduceat(axis, polygons.starts)
        for axis in (local.imag, local.real)
    )
    return across, away


def measured(
    footprints: Array, fronts: Fronts, lots: Array, lot_area: Array, roads: Network
) -> Grain:
    """Returns the grain of buildings, given each one's lot and its m² of that."""
    (rows, _), gaps = shapely.STRtree(footprints).query_nearest(
        footprints[~fronts.attached], _FURTHEST, True, exclusive=True, all_matches=False
    )
    side_gap = np.where(fronts.attached, 0.0, _FURTHEST)
    side_gap[np.flatnonzero(~fronts.attached)[rows]] = gaps
    chains = net.chains(roads, np.zeros(len(roads.ends)))
    ends = chains.end_nodes()
    direct = np.linalg.norm(np.subtract(*roads.points[ends.T]), axis=1)
    arms = net.degrees(roads)[ends]
    of_streets = (
        roads.width,
        chains.spread(np.minimum(chains.total(net.lengths(roads)) / direct.clip(1), _MOST_WINDING)),
        chains.spread((arms == 1).any(axis=1)),
        chains.spread((arms > 3).mean(axis=1)),
    )
    columns = (
        lot_area,
        _extents(shapes.from_shapely(lots), fronts.inward)[1],
        fronts.setback,
        side_gap,
        *_extents(shapes.from_shapely(footprints), fronts.inward),
        *_block_sizes(roads, shapes.inner_points(footprints)).T,
        *(each[fronts.street] for each in of_streets),
    )
    return Grain(*(each.astype(np.float32) for each in columns))


def _block_sizes(roads: Network, places: Array) -> Array:
    """Returns the length and the width of the mesh of streets around each place, or NaN."""
    streets = net.select(roads, (roads.width > _PATH) & (roads.traits["layer"] == 0))
    meshes = shapely.get_parts(shapely.polygonize(net.chains(streets).lines(streets)))
    meshes = meshes[shapely.area(meshes) < _LARGEST_BLOCK]
    corners = shapely.get_coordinates(shapely.oriented_envelope(meshes)).reshape(-1, 5, 2)
    sides = np.sort(np.linalg.norm(np.diff(corners[:, :3], axis=1), axis=2), axis=1)[:, ::-1]
    rows = containing_rows(shapes.from_shapely(meshes), places)
    return np.asarray(np.concatenate([sides, np.full((1, 2), np.nan)])[rows])
