"""The rules that say how well land suits each use."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.proximity import to_marked
from ...geometry.raster import Raster
from ...model.city import LandUse, Network
from ...model.road_classes import RoadClass
from ...records import Array
from ...roads import network as net
from ...settlement.towns import Towns
from ...site.survey import Site

# What each use gains from each quality of the land, all of which run from 0 or -1 to 1.
RULES = {
    LandUse.RESIDENTIAL: {"central": 0.9, "shore": 0.5, "highway": -0.5, "homes": 4.0},
    LandUse.OFFICE: {"central": 1.5, "core": 3.4, "arterial": 0.7, "steep": -1.0, "jobs": 4.0},
    LandUse.RETAIL: {"central": 1.2, "core": 1.3, "arterial": 1.0, "steep": -0.8, "noise": 0.4},
    LandUse.INDUSTRIAL: {
        "central": -2.0,
        "core": -5.0,
        "highway": 2.2,
        "shore": 0.8,
        "steep": -4.0,
        "noise": 2.8,
        "works": 6.0,
        "claimed": -6.0,
    },
    LandUse.PARK: {"core": -0.6, "shore": 0.9, "steep": 1.2, "noise": 1.2, "claimed": -3.0},
}
_REACH = {"highway": 550.0, "arterial": 220.0, "shore": 200.0}  # m
_STEEP = 0.25  # slope
_WORKS = 230.0  # painted jobs per hectare up to which they are industry, where nobody lives


def survey(site: Site, towns: Towns, roads: Network, seed: int) -> Raster:
    """Returns a raster on the towns' grid whose cells hold a score for each LandUse."""
    grid, settled = towns.density, towns.count.values > 0
    points, middles = grid.centres(), net.midpoints(roads)

    def near(name: str, road_class: RoadClass) -> Array:
        distance = to_marked(grid, grid.marked(middles[roads.road_class == road_class]), site.cache)
        return np.asarray(np.exp(-distance / _REACH[name]))

    span = float(np.sqrt(settled.sum() / np.pi) * grid.cell)
    central = _centrality(site, towns, span)
    homes, jobs = site.population.at(points) > 0, site.jobs.at(points)
    works = (jobs > 0) & (jobs < _WORKS) & ~homes
    qualities = {
        "central": central,
        "core": central**5,
        "highway": near("highway", RoadClass.HIGHWAY),
        "arterial": near("arterial", RoadClass.ARTERIAL),
        "shore": np.exp(-np.abs(site.shore.sample(points)) / _REACH["shore"]),
        "steep": np.minimum(site.slope(points) / _STEEP, 1),
        "homes": homes,
        "jobs": (jobs > 0) & ~works,
        "works": works,
        "claimed": homes | (site.place.at(points) >= 0) | (jobs >= _WORKS),
    }
    scores = np.zeros((*settled.shape, len(LandUse)), np.float32)
    for use, rule in RULES.items():
        wavelength = np.clip(span * (0.9 if use == LandUse.INDUSTRIAL else 0.3), 700, 6000)
        qualities["noise"] = keyed_random.noise(
            keyed_random.key(seed, f"suits {use.name}"), points, wavelength
        )
        scores[..., use] = sum(weight * qualities[name] for name, weight in rule.items())
    return grid.like(scores)


def _centrality(site: Site, towns: Towns, span: float) -> Array:
    """Returns a value for each cell that falls from 1 at a centre to 0 at the town's edge."""
    centres = (
        site.centres
        if len(site.centres)
        else np.pad(towns.centres, ((0, 0), (0, 1)), constant_values=1)
    )
    points, reach = towns.count.centres(), span * np.sqrt(centres[:, 2] / centres[:, 2].sum())
    found = np.zeros(points.shape[:2])
    for centre, radius in zip(centres, reach, strict=True):
        found = np.maximum(found, 1 - np.linalg.norm(points - centre[:2], axis=-1) / radius)
    return found
