"""All indicators of a city: for each building, each instance of a place type, and the whole."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..geometry import shapes
from ..meshing.look_map import LookMap
from ..model import indicators as index
from ..model import overrides
from ..model.city import Buildings, Fabric, LandUse, Parcels
from ..model.design import Design
from ..model.indicators import Measured, Viewing
from ..records import Array
from ..runtime.kernel import in_slices
from ..site.survey import Site
from . import skyline, sun
from .shells import Shells

FINE, QUICK, ROUGH = 256_000, 24_000, 12_000  # rays for all facades, and half as many for the roofs
_RAYS = (8, 1000)  # for one building
_PARK_STEP = 6.0  # m along a park's edge


def measure(
    fabric: Fabric, design: Design, site: Site, viewing: Viewing, rays: int = FINE
) -> Measured:
    parcels, buildings = overrides.apply(fabric, design.overrides)
    own, count = parcels.only(np.searchsorted(parcels.id, buildings.parcel)), len(buildings.id)
    values = np.full((count, len(index.INDICATORS)), np.nan)
    area, middles, camera = own.shapes.areas, own.shapes.middles, np.nan
    if count:
        values[:, index.RATIO] = buildings.floor_area / area
        values[:, index.PARK] = _distances(_park_edges(parcels), middles)
        values[:, index.POINT] = _distances(viewing.points, middles)
        camera = _look(
            buildings, design, site, viewing, int(np.clip(rays // count, *_RAYS)), values
        )

    weights = np.ones_like(values)
    weights[:, index.RATIO] = area
    row, size = instances(own, buildings, design, site), len(design.types)
    totals, shares = (
        np.stack([np.append(np.bincount(row, c, size), c.sum()) for c in table.T], axis=1)
        for table in (values * weights, weights)
    )
    means = np.where(shares > 0, totals / np.maximum(shares, 1e-9), np.nan)
    means[-1, index.CAMERA] = camera
    counts = np.append(np.bincount(row, minlength=size), count)
    labels = (*design.place_types, *(region.label for region in design.regions))
    return Measured(buildings.id, values, means, counts, int(buildings.residents.sum()), labels)


def instances(own: Parcels, buildings: Buildings, design: Design, site: Site) -> Array:
    """For each building on its parcel: the row of its region, or else of its place type."""
    given = site.place.at(buildings.front + 12 * buildings.inward)
    named = (own.place_type[:, None] == np.array(list(design.place_types))).argmax(axis=1)
    return np.where(given >= len(design.place_types), given, named)


def _park_edges(parcels: Parcels) -> Array:
    parks = shapes.to_shapely(parcels.shapes[parcels.land_use == LandUse.PARK])
    return np.asarray(shapely.get_coordinates(shapely.segmentize(parks, _PARK_STEP)))


def _distances(goals: Array, points: Array) -> Array | float:
    return np.asarray(KDTree(goals).query(points)[0]) if len(goals) else np.nan


def _look(
    buildings: Buildings, design: Design, site: Site, viewing: Viewing, rays: int, values: Array
) -> float:
    """Fill in the indicators of sight and light. Returns the share that the camera sees."""
    shells = Shells(buildings, LookMap(design))
    sky, (headings, rises) = skyline.create(shells.edges, site.height), sun.sky(viewing.latitude)

    def sunlit(points: Array, bearing: Array, ceiling: Array) -> Array:
        def work(rows: Array) -> tuple[Array]:
            return (
                skyline.sunlit(sky, points[rows], bearing[rows], ceiling[rows], headings, rises),
            )

        return in_slices(work, np.arange(len(points)))[0]

    points, normals, share, ceiling = shells.on_facades(rays)
    bearing = (share * sun.BEARINGS).astype(np.int64) % sun.BEARINGS
    facing = (headings[bearing] * normals).sum(axis=1)
    lit, own = np.zeros(len(points)), np.flatnonzero(facing > 0)
    lit[own] = sunlit(points[own], bearing[own], (ceiling * facing)[own])
    values[:, index.FACADE] = lit.reshape(-1, rays).mean(axis=1)
    values[:, index.INTERIOR] = values[:, index.FACADE] / shells.depths()
    points, share = shells.on_roofs(rays // 2)
    bearing = (share * sun.BEARINGS).astype(np.int64) % sun.BEARINGS
    lit = sunlit(points, bearing, np.full(len(points), np.inf))
    values[:, index.ROOF] = lit.reshape(len(values), -1).mean(axis=1)
    if len(viewing.peaks):
        seen = skyline.seeing(sky, *shells.eyes(), np.ascontiguousarray(viewing.peaks, float))
        values[:, index.LANDMARK] = np.pad(seen, (0, len(values) - len(seen)))
    if viewing.eye is None or not len(viewing.surfaces):
        return np.nan
    points = np.ascontiguousarray(viewing.surfaces[viewing.framed], float)
    eye = np.array([viewing.eye], float)
    seen = skyline.seeing(sky, points, np.zeros((len(points), 2)), np.arange(len(points)), eye)
    return float(seen.sum() / len(viewing.surfaces))
