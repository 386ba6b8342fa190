"""The built-up areas that the solved fields imply."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage
from scipy.cluster.vq import vq
from scipy.spatial import KDTree

from ..geometry import keyed_random
from ..geometry.clustering import k_means
from ..geometry.proximity import to_marked
from ..geometry.raster import Raster
from ..model.city import Fields
from ..records import Array
from ..runtime.cache import Cache

_SPARSEST = 4.0  # people and jobs per hectare that still get streets
_SMALLEST_TOWN = 12.0  # people and jobs; a speck with fewer gets no road
_SEED_RATE = 0.07  # γ of section 5.2.2: seeds for the root of the people and jobs
_ROUNDS = 12  # of k-means, after which the seeds hardly move


@dataclass(frozen=True)
class Towns:
    """The built-up areas, on the coarse grid."""

    density: Raster  # people and jobs per hectare
    count: Raster  # people and jobs in each cell
    label: Raster  # which town a cell is in, from 1; 0 is countryside
    centres: Array
    distance: Array  # m from each cell to the nearest one in a town

    @property
    def built_up(self) -> Raster:
        """A raster that is 1 in a town and 0 in the countryside."""
        return self.label.like((self.label.values > 0).astype(float))

    @cached_property
    def _sizes(self) -> Array:
        return np.bincount(self.label.values.ravel(), self.count.values.ravel())

    def size_at(self, points: Array) -> Array:
        """Returns the people and jobs of the town that each point lies in."""
        return np.asarray(self._sizes[self.label.at(points)])

    def centre_near(self, points: Array) -> Array:
        """Returns the nearest centre of a town for each point."""
        if len(self.centres) == 1:
            return np.broadcast_to(self.centres[0], points.shape)
        return np.asarray(self.centres[KDTree(self.centres).query(points)[1]])


def find(fields: Fields, cache: Cache) -> Towns:
    """Returns the towns: connected cells that hold enough people and jobs to get streets."""
    grid = fields.population
    density = (fields.population.values + fields.jobs.values).astype(float)
    count = density * fields.usable.values * grid.cell**2 / 1e4
    label, number = ndimage.label(density >= min(_SPARSEST, density.max() / 2), np.ones((3, 3)))
    totals = np.bincount(label.ravel(), count.ravel())[1:]
    kept = np.append(False, totals >= min(_SMALLEST_TOWN, totals.max()))
    label = (np.cumsum(kept) * kept)[label]
    # The centre is the middle of the densest part, which for even paint is the middle of the town.
    smooth = ndimage.gaussian_filter(count, 250 / grid.cell) * (fields.usable.values + 0.01)
    points, centres = grid.centres(), []
    for number, box in enumerate(ndimage.find_objects(label), 1):
        weight = smooth[box] * (label[box] == number)
        core = points[box][weight >= 0.9 * weight.max()]
        centres.append(core[np.linalg.norm(core - core.mean(axis=0), axis=1).argmin()])
    # Density carries on a little over water and parks, so that it does not sag beside them.
    filled = np.where(fields.usable.values > 0, density, ndimage.maximum_filter(density, 3))
    return Towns(
        grid.like(filled),
        grid.like(count * (label > 0)),
        grid.like(label),
        np.array(centres),
        to_marked(grid, label > 0, cache),
    )


def cluster_seeds(towns: Towns, seed: int) -> Array:
    """Returns the middles of clusters of people and jobs, from which arterials grow.

    They are found by weighted k-means (Vanegas 2009, eq. 11), and the heaviest comes first.
    """
    settled = towns.count.values > 0
    points, weight = towns.count.centres()[settled], towns.count.values[settled]
    count = int(np.clip(_SEED_RATE * np.sqrt(weight.sum()), 1, len(points)))
    race = -np.log1p(-keyed_random.uniform_at(keyed_random.key(seed, "clusters"), points)) / weight
    centres = points[np.argsort(race)[:count]]
    centres, mass = k_means(points, weight, centres, _ROUNDS, _nearest)
    return np.asarray(points[_nearest(centres[np.argsort(-mass)], points)])


def _nearest(points: Array, centres: Array) -> Array:
    return np.asarray(vq(points, centres, check_finite=False)[0])
