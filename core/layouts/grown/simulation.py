"""Runs the agents, year by year, until the town holds its people."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...errors import CityError
from ...geometry import keyed_random
from ...geometry.raster import Raster
from ...incremental.locks import JOINABLE_BEYOND
from ...model.city import Growth, LandUse, Network
from ...model.design import Design
from ...model.road_classes import (
    IS_FAST,
    RoadClass,
)
from ...progress import Progress, silent
from ...records import Array
from ...roads import graph, guide, passes, profile
from ...roads import network as net
from ...settlement import cells
from ...settlement.accessibility import Convolution
from ...site.survey import Site
from . import builders, developers, land, patches, primaries, speculators
from .developers import DEVELOPERS, Housed
from .patches import Channel, Count
from .speculators import SPECULATORS

_YEARS = 120  # the population grows with their square, and so the town's radius evenly
_PATIENCE = 60  # further years, for a town that is short of land
FIRST_AGE = 1e-3  # of the first roads
_HAMLET = 60.0  # people
_VACANT = 0.2  # share of the served land that extenders keep free
_NEED_ADDED = 0.12  # to the worth of land, by each year in which a developer falls short
_NEED_LEFT = 0.7  # the share of that which is left after a year in which it does not
_NEAREST = 300.0  # m; nothing counts as nearer, for rent
_RENT = 0.4  # on the root of the potential beyond the usual, in people per metre
_USUAL_LAND = 0.45  # the quantile of the potential at which rent is 0
_REMOTE = 4.0  # on the share by which it falls short, which holds a village together too
_CAMPUS = (85.0, 75.0)  # jobs per hectare, within so many metres of a road
_SMALLEST_SEED = 400.0  # painted people who get a seed of their own
_ROUNDING = 5  # passes over the corners of organic streets


@dataclass(frozen=True)
class Outcome:
    """What the agents leave: their roads, and the people, jobs and ages of the land."""

    roads: Network  # with those that stood
    growth: Growth


def run(
    design: Design, site: Site, standing: Network, population: float, progress: Progress = silent
) -> Outcome:
    """Grows a town from the `standing` roads, until it has its population or runs out of years."""
    town = _Town(design, site, standing)
    year = 0
    while year < _YEARS or (town.population < 0.995 * population and year < _YEARS + _PATIENCE):
        progress("Growing the town", min(year / _YEARS, 1) ** 3)  # as the work mounts
        year += 1
        wanted = max(population * min(year / _YEARS, 1) ** 2, min(_HAMLET, population))
        town.pass_year(year / _YEARS, wanted)
    return town.outcome(_YEARS / year * 0.97)


def _seeds(design: Design, site: Site, grid: Raster, world: patches.World) -> Array:
    """Returns the (n, 2) places where the town starts, moved onto free land.

    They are the centres, and the middle of each larger area of painted people.
    """
    free = ndimage.binary_erosion(world.values[..., Channel.FREE] > 0, iterations=2)
    if not free.any():
        raise CityError("No land is dry and level enough. Lower the Sea Level, or flatten some.")
    people = world.values[..., Channel.HELD_PEOPLE] * grid.cell**2 / 1e4
    found, (part, count) = list(site.centres[:, :2]), ndimage.label(people > 0)
    for number in np.flatnonzero(np.bincount(part.ravel(), people.ravel()) > _SMALLEST_SEED):
        middle = np.average(grid.centres()[part == number], 0, people[part == number])
        if count and np.linalg.norm(np.array(found) - middle, axis=1).min() > 2 * patches.KNOWN:
            found.append(middle)
    places = grid.centres()[free]
    nearest = [places[np.linalg.norm(places - seed, axis=1).argmin()] for seed in found]
    return np.where(grid.like(free).at(np.array(found))[:, None], found, nearest)


class _Town:
    def __init__(self, design: Design, site: Site, standing: Network) -> None:
        self._site, self._grid = site, land.extent(design, site)
        grid, seed = self._grid, design.settings.seed
        self._world, self._table = land.world(design, site, grid), developers.tables()
        seeds = _seeds(design, site, grid, self._world)
        steering = land.steering(design, site, grid, self._world, primary=True)
        first = net.flagged(primaries.first_roads(standing, seeds, steering, site), built=FIRST_AGE)
        lines = primaries.survey(first, seeds, steering, grid, site, seed=seed)
        self._first = roads = passes.planarise(net.merge(first, lines))
        levels = profile.of(roads, site)
        self._ends, self._surveyed = levels.network.ends, grid.marked(lines.points)
        self._joinable = levels.joinable & ~IS_FAST[roads.road_class]
        self._joinable &= site.locked.sample(net.midpoints(roads)) > JOINABLE_BEYOND
        closed = np.zeros(len(roads.ends), bool)
        every = graph.create(levels.network, levels.heights, closed, grid, bin_size=40.0)
        self._surveyor = builders.Surveyor(
            every,
            land.steering(design, site, grid, self._world, primary=False),
            guide.Rules(
                key=keyed_random.key(seed, "tertiaries"),
                steepest=0.17,
                turn=0.3,
                reach=24.0,
                snap=19.0,
                shortest=40.0,
                shortest_dead_end=0.0,
                shortest_squeezed=0.0,
                shore_gap=14.0,
                longest_bridge=0.0,
            ),
            float(seeds[0, 0]),
            float(seeds[0, 1]),
            float(design.agents.grid_angle),
            graph.add_node(every, 0.0, 0.0, 0.0),
            np.zeros(len(levels.heights), bool),
            np.full(len(every.nodes), np.inf),
        )
        for row in np.flatnonzero(roads.traits["built"] > 0).tolist():
            builders.build(self._world, self._surveyor, row, bool(self._joinable[row]), FIRST_AGE)
        for x, y in seeds.tolist():
            patches.stamp_plot(self._world, x, y, patches.PlotChange(0, 0.0, 0.0))
        self._pioneers = np.zeros_like(self._world.activity)
        self._pioneers[tuple(cell // patches.RENT_CELL for cell in grid.cells(seeds))] = _HAMLET
        self._reserved = grid.like(np.full(grid.values.shape, -1, np.int8))
        self._tracts, self._need = [0] * len(SPECULATORS), np.zeros(len(DEVELOPERS))
        coarse = Raster(grid.x, grid.y, grid.cell * patches.RENT_CELL, self._world.rent)
        self._nearest = ndimage.distance_transform_edt(self._pioneers == 0, return_indices=True)[1]
        self._nearest = np.ravel_multi_index(tuple(self._nearest), self._pioneers.shape)
        self._potential = Convolution(coarse, _ease_of_trips, site.cache)

    @property
    def population(self) -> float:
        return float(self._table.totals[:, Housed.PEOPLE].sum())

    def pass_year(self, age: float, population: float) -> None:
        """Lets each kind of agent act once, towards the `population` that is wanted this year."""
        world, surveyor, table, counts = (
            self._world,
            self._surveyor,
            self._table,
            self._world.counts,
        )
        builders.open_primaries(world, surveyor, self._ends, self._joinable, age)
        flat = world.values.reshape(-1, world.values.shape[2])
        vacant = world.sites[: counts[Count.SITES]]
        vacant = vacant[world.plot[vacant] < 0]
        # Land along the primary roads does not count, or the town would be only ribbons.
        spare = ((flat[vacant, Channel.PRIMARY] == 0) & (flat[vacant, Channel.FREE] > 0)).sum()
        sites = (
            counts[Count.SITES]
            + counts[Count.BUILT_ON] * (_VACANT + self._need[0] / 2)
            + 40
            - spare
        )
        builders.extend(world, surveyor, int(counts[Count.PLOTS] // 2 + 60), int(sites), age)
        builders.connect(world, surveyor, int(surveyor.graph.counts[graph.InUse.NODES] // 12), age)

        for number, speculator in enumerate(SPECULATORS):
            while self.population > speculator.first + speculator.every * self._tracts[number]:
                if not speculators.reserve(
                    speculator, world, surveyor, self._reserved, self._surveyed
                ):
                    break
                self._tracts[number] += 1

        self._set_rents()
        built = flat[world.members[: counts[Count.MEMBERS] : 16], Channel.HEIGHT]
        height = float(built.mean()) if len(built) else 0.0
        for kind in np.argsort([not developer.demand for developer in DEVELOPERS], kind="stable"):
            developer = DEVELOPERS[kind]
            others = self.population - table.totals[kind, Housed.PEOPLE]
            wanted = (
                developer.demand * (self.population - developer.arrives)
                if developer.demand
                else population - others
            )
            developers.develop(
                world, table, developers.Order(kind, wanted, self._need[kind], height), age
            )
            measure = Housed.JOBS if developer.demand else Housed.PEOPLE
            short = table.totals[kind, measure] < 0.97 * wanted
            self._need[kind] = (
                self._need[kind] + _NEED_ADDED if short else self._need[kind] * _NEED_LEFT
            )

    def _set_rents(self) -> None:
        """Sets rents by how near land is to everyone, against the nearest town's own usual land.

        With one measure for all, the largest of several towns would leave nothing for the others.
        """
        activity = self._world.activity + self._pioneers
        potential, usual = self._potential(activity), np.zeros_like(activity)
        for town in np.unique(self._nearest[activity > 0]):
            own = self._nearest == town
            usual[own] = np.quantile(potential[own & (activity > 0)], _USUAL_LAND)
        excess: Array = potential - usual
        remote = _REMOTE * np.maximum(-excess / usual, 0)  # ranks land, but never rules it out
        self._world.rent[:] = _RENT * np.sqrt(np.maximum(excess, 0)) - remote / (1 + remote)

    def outcome(self, scale: float) -> Outcome:
        """Returns what has grown. Ages are multiplied by `scale`, to fit the years that it took."""
        values, grid, every = self._world.values, self._grid, self._surveyor.graph
        ages = every.segments["built"][: len(self._first.ends)]
        first = net.select(net.flagged(self._first, built=ages * scale), ages > 0)
        traits = net.traits(np.full(every.segments["grown"].sum(), RoadClass.STREET))
        traits["built"] = every.segments["built"][every.segments["grown"]] * scale
        roads = passes.planarise(net.merge(first, net.from_segments(graph.grown(every), traits)))

        campus = self._reserved.values == LandUse.INSTITUTIONAL
        jobs = (
            campus * (values[..., Channel.TO_ROAD] < _CAMPUS[1]) * _CAMPUS[0] * grid.cell**2 / 1e4
        )
        kind = self._world.plots["kind"][self._world.plot].reshape(jobs.shape)
        works = np.array([developer.industrial for developer in DEVELOPERS])[kind]
        coarse, points = cells.blank(self._site), grid.centres().reshape(-1, 2)
        amounts = (
            values[..., Channel.PEOPLE],
            values[..., Channel.JOBS] + jobs,
            values[..., Channel.JOBS] * works,
        )
        people, employed, industry = (
            coarse.like(coarse.totals(points, a.ravel()).astype("f4")) for a in amounts
        )
        # Lots do not keep to the patches, so a vacant patch answers for the nearest built one.
        nearest = ndimage.distance_transform_edt(
            values[..., Channel.FOUNDED] == 0, return_indices=True
        )[1]
        founded, rebuilt = (
            grid.like(values[(*nearest, channel)] * np.float32(scale))
            for channel in (Channel.FOUNDED, Channel.REBUILT)
        )
        reached = speculators.reached(self._reserved, self._world)
        growth = Growth(people, employed, industry, reached, founded, rebuilt)
        return Outcome(_rounded(roads, grid.like(values[..., Channel.DEVIATION])), growth)


def _rounded(roads: Network, deviation: Raster) -> Network:
    """Eases the bends where one street carried on from another, as far as roads may deviate."""
    street = (roads.road_class == RoadClass.STREET) & ~roads.fixed
    own = np.bincount(roads.ends[street].ravel(), minlength=len(roads.points))
    pull = (
        0.5
        * np.minimum(3 * deviation.at(roads.points), 1)
        * ((own == 2) & (net.degrees(roads) == 2))
    )
    points = roads.points.copy()
    for _ in range(_ROUNDING):
        beside = np.zeros_like(points)
        np.add.at(beside, roads.ends.ravel(), points[roads.ends[:, ::-1].ravel()])
        points += pull[:, None] * (beside / 2 - points)
    return passes.planarise(net.moved(roads, points))


def _ease_of_trips(distance: Array) -> Array:
    return 1 / np.hypot(distance, _NEAREST)
