"""Measures a city's indicators: for each building, each instance of a place type, and the whole."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..geometry import shapes
from ..meshing import height_limits
from ..meshing.look_map import LookMap
from ..model import indicators as index
from ..model import overrides
from ..model.city import Buildings, City, Fabric, LandUse, Parcels
from ..model.design import Design
from ..model.indicators import Measured, Viewing
from ..model.sites import Structures
from ..records import Array
from ..runtime.kernel import in_slices
from ..site.survey import Site
from . import skyline, sun
from .shells import Samples, Shells

FINE, QUICK, ROUGH = 256_000, 24_000, 12_000  # rays for all facades, and half as many for the roofs
_RAYS = (8, 1000)  # the fewest and the most for one building
_PARK_STEP = 6.0  # m along a park's edge


def measure(
    built: City | Fabric, design: Design, site: Site, viewing: Viewing, rays: int = FINE
) -> Measured:
    """Returns all indicators of a city as it is seen.

    A bare fabric first gets the design's limits on height and its changes to single buildings.
    About `rays` rays are cast from all facades together, and half as many from the roofs.
    """
    if isinstance(built, City):
        parcels, buildings = overrides.as_seen(built)
    else:
        limits = height_limits.of(built.buildings, design)
        parcels, buildings = overrides.apply(built, design.overrides, limits)
    own, count = parcels.only(np.searchsorted(parcels.id, buildings.parcel)), len(buildings.id)
    values = np.full((count, len(index.INDICATORS)), np.nan)
    area, middles, camera = own.shapes.areas, own.shapes.middles, np.nan
    if own.site.any():  # the buildings of a site share its land by their floor area
        plot = np.unique(own.id, return_inverse=True)[1]
        area = area * buildings.floor_area / np.bincount(plot, buildings.floor_area)[plot]
    if count:
        looks = LookMap.of_city(design, built) if isinstance(built, City) else LookMap(design)
        values[:, index.RATIO] = buildings.floor_area / area
        values[:, index.PARK] = _distances(_park_edges(parcels), middles)
        values[:, index.POINT] = _distances(viewing.points, middles)
        shells, each = (
            Shells(buildings, looks),
            int(np.clip(rays // count, *_RAYS)),
        )
        structures = overrides.structures(built) if isinstance(built, City) else built.structures
        edges = np.concatenate([shells.edges, _eaves(structures, site)])
        sky, path = skyline.create(edges, site.height), sun.yearly_path(viewing.latitude)
        facades = _sunlit(sky, path, shells.on_facades(each))
        values[:, index.FACADE] = facades.reshape(count, -1).mean(axis=1)
        values[:, index.INTERIOR] = values[:, index.FACADE] / shells.depths()
        roofs = _sunlit(sky, path, shells.on_roofs(each // 2))
        values[:, index.ROOF] = roofs.reshape(count, -1).mean(axis=1)
        if len(viewing.peaks):
            seen = skyline.seeing(sky, *shells.eyes(), np.ascontiguousarray(viewing.peaks, float))
            values[:, index.LANDMARK] = np.pad(seen, (0, count - len(seen)))
        camera = _in_shot(sky, viewing)

    weights = np.ones_like(values)
    weights[:, index.RATIO] = area
    row, size = instances(own, buildings, design, site), len(design.types)
    totals, shares = (
        np.stack([np.append(np.bincount(row, c, size), c.sum()) for c in table.T], axis=1)
        for table in (values * weights, weights)
    )
    means = np.where(shares > 0, totals / np.maximum(shares, 1e-9), np.nan)
    means[-1, index.CAMERA] = camera
    if count and parcels.site.any():
        means[-1, index.RATIO] *= (
            area.sum() / parcels.shapes.areas[parcels.are_built_on(buildings)].sum()
        )
    counts = np.append(np.bincount(row, minlength=size), count)
    labels = (*design.place_types, *(region.label for region in design.regions))
    return Measured(buildings.id, values, means, counts, int(buildings.residents.sum()), labels)


def _eaves(structures: Structures, site: Site) -> Array:
    """Returns the (n, 2, 3) upper edges of the walls of structures, which shade and hide things."""
    outlines = structures.footprints
    top = (site.height.sample(outlines.middles) + structures.height)[outlines.owner]
    return np.dstack([outlines.sides, np.stack([top, top], axis=1)])


def instances(own: Parcels, buildings: Buildings, design: Design, site: Site) -> Array:
    """Returns each building's row of `design.types`: that of its region, or else its place type.

    `own` has the parcel of each building, row for row.
    """
    given = site.place.at(buildings.front + 12 * buildings.inward)
    named = (own.place_type[:, None] == np.array(list(design.place_types))).argmax(axis=1)
    return np.where(given >= len(design.place_types), given, named)


def _park_edges(parcels: Parcels) -> Array:
    parks = shapes.to_shapely(parcels.shapes[parcels.land_use == LandUse.PARK])
    return np.asarray(shapely.get_coordinates(shapely.segmentize(parks, _PARK_STEP)))


def _distances(goals: Array, points: Array) -> Array | float:
    """Returns the metres from each point to the nearest goal, or NaN if there is no goal."""
    return np.asarray(KDTree(goals).query(points)[0]) if len(goals) else np.nan


def _sunlit(sky: skyline.Skyline, path: sun.Path, samples: Samples) -> Array:
    """Returns for each sample the share of its bearing's daytime in which the sun reaches it."""
    bearing = (samples.draws * sun.BEARINGS).astype(np.int64) % sun.BEARINGS
    facing = np.ones(len(bearing))
    if samples.normals is not None:
        facing = (path.headings[bearing] * samples.normals).sum(axis=1)
    ceilings, towards = samples.ceilings * facing, np.flatnonzero(facing > 0)

    def work(rows: Array) -> tuple[Array]:
        return (skyline.sunlit(sky, samples.points[rows], bearing[rows], ceilings[rows], path),)

    lit = np.zeros(len(bearing))
    lit[towards] = in_slices(work, towards)[0]
    return lit


def _in_shot(sky: skyline.Skyline, viewing: Viewing) -> float:
    """Returns the share of the landmarks' surfaces that the camera sees; NaN without either."""
    if viewing.eye is None or not len(viewing.surfaces):
        return np.nan
    points = np.ascontiguousarray(viewing.surfaces[viewing.framed], float)
    eye = np.array([viewing.eye], float)
    seen = skyline.seeing(sky, points, np.zeros((len(points), 2)), np.arange(len(points)), eye)
    return float(seen.sum() / len(viewing.surfaces))
