"""The land that agents may use, and the rules for roads at each point of it."""

import numpy as np
from scipy import ndimage

from ...geometry import keyed_random
from ...geometry.raster import Raster
from ...model import layers
from ...model.design import Design
from ...records import Array
from ...roads import direction, guide
from ...site import founding
from ...site.survey import FAR, STEEPEST_LAND, Site
from . import patches
from .builders import ASPECT
from .developers import DEVELOPERS
from .patches import Channel, Count, World

_PATCH = 16.0  # m
_ROOM = 3.0  # times the level land that the population needs
_OFF_THE_GRID = (0.07, 0.18)  # slopes between which roads must leave it
_SWAYS = ((1300.0, 0.55), (420.0, 0.42), (170.0, 0.12))  # wavelengths in m, and radians
_HEART = 300.0  # m from a centre, beyond which free roads lead towards it and round it
_WATERSIDE = 160.0  # m
_STEEP = 0.35  # slope


def extent(design: Design, site: Site) -> Raster:
    """Returns the grid of patches, over all paint and as much land as the town could need."""
    coarse = Raster.covering(site.height.low, site.height.high, 8 * site.height.cell)
    points = coarse.centres()
    good = (site.to_water_or_edge(points) > 0) * np.clip(1.2 - site.slope(points) / _STEEP, 0, 1)
    away = np.linalg.norm(points[..., None, :] - site.centres[:, :2], axis=-1).min(axis=-1)
    order = np.argsort(away, axis=None)
    needed = _ROOM * np.pi * founding.radius(design) ** 2 / coarse.cell**2
    reach = away.flat[
        order[min(np.searchsorted(np.cumsum(good.flat[order]), needed), len(order) - 1)]
    ]
    used = points[(away <= reach + 400) | (site.population.at(points) + site.jobs.at(points) > 0)]
    low = np.maximum(used.min(axis=0) - coarse.cell, site.height.low)
    high = np.minimum(used.max(axis=0) + coarse.cell, site.height.high)
    return Raster.covering(low, high, max(_PATCH, site.height.cell))


def world(design: Design, site: Site, grid: Raster) -> World:
    """Returns the patches of a grid as they are before any road or plot."""
    points, shape, agents = grid.centres(), grid.values.shape, design.agents
    values, slope = (
        np.zeros((*shape, patches.KINDS + len(DEVELOPERS)), np.float32),
        site.slope(points),
    )

    def rule(layer: layers.Layer, usual: Array | float, scale: float = 1.0) -> Array:
        paint = site.agent_rules.get(layer.name)
        found = paint.at(points) * scale if paint else np.zeros(shape)
        return np.where(found > 0, found, usual)

    roads, winding = site.road_density.at(points), site.tortuosity.at(points)
    spacing = np.where(
        roads > 0, 1000 * (1 + 1 / ASPECT) / np.maximum(roads, 4), agents.grid_spacing
    )
    deviation = np.where(winding > 0, layers.TORTUOSITY.grey(winding), agents.grid_deviation)
    deviation = rule(layers.DEVIATION, deviation, 0.01)
    people, jobs = site.population.at(points), site.jobs.at(points)
    rim = np.clip(1 - site.edge.sample(points) / FAR, 0, 1)  # a town should not end at a ruler
    channels = {
        Channel.SPACING: np.clip(2.5 * np.rint(rule(layers.GRID_SPACING, spacing) / 2.5), 50, 250),
        Channel.DEVIATION: np.maximum(deviation, np.interp(slope, _OFF_THE_GRID, (0, 1))),
        Channel.DETOUR: rule(layers.DETOUR, agents.detour),
        Channel.WATER: np.exp(-np.abs(site.shore.sample(points)) / _WATERSIDE),
        Channel.SLOPE: slope / _STEEP,
        Channel.HOMES_PAINTED: people > 0,
        Channel.JOBS_PAINTED: (jobs > 0) & (jobs > people),
        Channel.HELD_PEOPLE: people,
        Channel.NOISE: keyed_random.noise(
            keyed_random.key(design.settings.seed, "fashion"), points, 1100
        )
        - 3 * rim,
        Channel.HEIGHT: site.relief.sample(points),
        Channel.TO_ROAD: patches.KNOWN,
        Channel.TO_TOWN: patches.KNOWN,
        Channel.FREE: (site.to_water_or_edge(points) > 10)
        & (site.to_barrier(points) > 4)
        & (slope < 0.8 * STEEPEST_LAND),
    }
    for channel, value in channels.items():
        values[..., channel] = value
    count, coarse = grid.values.size, np.array(shape) // patches.RENT_CELL + 1
    return World(
        values=values,
        x=float(grid.x),
        y=float(grid.y),
        cell=float(grid.cell),
        key=keyed_random.key(design.settings.seed, "agents"),
        counts=np.zeros(len(Count), np.int64),
        sites=np.zeros(count, np.int64),
        plot=np.full(count, -1, np.int64),
        plots=np.zeros(count, patches.PLOT),
        members=np.zeros(count, np.int64),
        rent=np.zeros(coarse),
        activity=np.zeros(coarse),
    )


def steering(
    design: Design, site: Site, grid: Raster, land: World, *, primary: bool
) -> guide.Guide:
    """Returns the guide for `primary` roads, or else for streets.

    It has the grid's directions, swayed as far as roads may deviate, and bent by slopes and shores.
    """
    points, angle = grid.centres(), design.agents.grid_angle
    deviation = ndimage.gaussian_filter(land.values[..., Channel.DEVIATION], 40 / grid.cell)
    offsets = points[..., None, :] - site.centres[:, :2]
    away = np.linalg.norm(offsets, axis=-1)
    outward = (direction.cross(direction.heading(offsets)) / (away + 1) ** 3).sum(axis=-1)
    outward *= np.minimum(away.min(axis=-1) / _HEART, 1) / np.abs(outward)
    cross = (1.02 - deviation) * direction.cross(angle) + 2 * deviation**2.5 * outward
    cross /= np.maximum(np.abs(cross), 1e-9)
    for wavelength, sway in _SWAYS[: len(_SWAYS) - primary]:
        key = keyed_random.key(design.settings.seed, f"deviation {wavelength}")
        noise = keyed_random.noise(key, points, wavelength)
        cross *= direction.swayed(noise, sway * deviation / (1 + 0.4 * primary))
    cross += direction.of_land(site, points, 90.0 if primary else 36.0, shore=0.6 * deviation)
    spacing = land.values[..., Channel.SPACING]
    allowed = (site.to_barrier(points, crossing=primary) > (20 if primary else 8)) & (
        site.slope(points) < STEEPEST_LAND
    )
    cross = ndimage.gaussian_filter(cross / np.maximum(np.abs(cross), 1e-9), 18 / grid.cell)
    return guide.create(
        grid,
        site,
        cross=cross,
        axis=0 * spacing + angle,
        open=allowed,
        short=spacing * (np.rint(640 / spacing) if primary else 1),
        long=spacing * ASPECT * (np.rint(480 / spacing) if primary else 1),
        uneven=0.35 * deviation * primary,
        turn=0.3 * deviation * primary,
        tee=0.35 * deviation * primary,
        hairpin=0.8,
        grade=0.1 if primary else 0.13,
    )
