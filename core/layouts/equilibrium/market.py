"""Mobility and location choice, iterated to equilibrium (Vanegas 2009, sections 3 and 4.1)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ...errors import CityError
from ...geometry import keyed_random
from ...model import place_types
from ...model.city import Fields, Network
from ...model.design import Design
from ...model.road_classes import RoadClass
from ...model.settings import MOST_PEOPLE
from ...records import Array
from ...roads import demand
from ...roads import network as net
from ...runtime.cache import Slot
from ...settlement.accessibility import Accessibility, Convolution, land_value
from ...settlement.cells import Cells, Wanted
from ...site.survey import STEEPEST_LAND, Site
from . import industry as industry_sites
from . import volume

_RESIDENTS_PER_JOB = 1.5  # drawn by each job that painted residents do not fill
_JOBS_PER_RESIDENT = 0.22  # in shops and schools, wherever painted jobs do not provide them
_MARGIN = 24.0  # m from the terrain's edge, where its slope cannot be told
_COMMUTE = 1100.0  # m over which residents and jobs satisfy each other
_REGION = 2200.0  # m over which people go where homes are short of jobs' needs
_SHORTAGE = 0.5  # the weight of that, beside accessibility
_BETWEEN_TOWNS = 1.0  # its further weight as the jobs around feel it, which is even within a town
_MOBILITY = 0.25  # α: the share of agents that move in one iteration
_TOLERANCE = 2e-3  # ε of eq. 1: the share of agents whose move still changes anything
_MOST_ITERATIONS = 150
_HOMES_OF_ROOM = 0.85  # where geometry limits a cell, the rest is for its shops
_NOISE = Slot[Array]()


@dataclass(frozen=True)
class _Preferences:
    """The weights of one kind of agent in its logit choice, which eq. 3 approximates."""

    access: float
    price: float
    crowding: float  # on the floor-area ratio
    capacity: float  # per hectare
    fewest: float  # per hectare; a cell that attracts fewer empties, which gives a town its edge


class _Supply(NamedTuple):
    """What each cell offers to one kind of agent."""

    room: Array  # the cell's weight in their choice, which is 0 where they may not go
    capacity: Array  # the most of them per hectare
    hectares: Array


_RESIDENTS = _Preferences(access=3.6, price=1.5, crowding=1.1, capacity=420.0, fewest=9.0)
_WORKERS = _Preferences(access=5.0, price=0.5, crowding=0.0, capacity=400.0, fewest=0.0)


class Market:
    """Finds where people and jobs would be, given the land, the paint and the roads that stand."""

    def __init__(
        self,
        design: Design,
        site: Site,
        cells: Cells,
        access: Accessibility,
        *,
        roads: Network,
        built: Fields,
    ) -> None:
        self._design, self._site, self._cells, self._roads = design, site, cells, roads
        grid = cells.basis
        points = grid.centres()
        slope = site.slope_on(grid)
        self._access = access
        self._nearby = Convolution(grid, _within_a_commute, site.cache)
        self._region = Convolution(grid, _within_the_region, site.cache)
        self._buildable = cells.usable * (slope < STEEPEST_LAND) * cells.area * ~cells.locked
        self._buildable *= site.edge.sample(points) > _MARGIN
        self._locked = np.stack([built.population.values, built.jobs.values]) * cells.hectares
        self._locked_industry = built.industry.values > 0

    def settle(self) -> Wanted:
        """Returns the people and jobs per hectare that each cell would have.

        Painted cells are held. The people and jobs that they call for choose among the rest.
        """
        cells = self._cells
        hectares, jobs = cells.hectares, np.where(cells.locked, cells["held_jobs"], cells["jobs"])
        limit = np.where(cells["road_density"] > 0, demand.capacity(cells["road_density"]), np.inf)
        result = self._clear(jobs, limit)
        if not (height := cells["height"] * ~cells.locked).any():
            return result
        extra, room = volume.response(result.people, result.jobs, height, cells["coverage"])
        share = cells["height_share"]
        jobs = np.where(extra > 0, (result.jobs + share * extra) * hectares, jobs)
        lowered = (result.people + result.jobs) * (1 + share * (room - 1))
        return self._clear(jobs, np.where(room < 1, np.minimum(limit, lowered), limit))

    def _clear(self, asked_jobs: Array, limit: Array) -> Wanted:
        """Returns the equilibrium for the jobs that are asked for in each cell.

        `limit` is the people and jobs per hectare that the painted geometry has room for.
        """
        cells, settings = self._cells, self._design.settings
        hectares, locked, painted = cells.hectares, cells.locked, cells["people"]
        if painted.sum() + asked_jobs.sum() + self._locked[:, locked].sum() < 1:
            raise CityError(
                "All the paint is on water or parks. Paint Population or Jobs on dry land, "
                "or lower the Sea Level."
            )
        held_people, population, employment, wanted = self._totals(painted, asked_jobs)
        mixed = np.array([*(place.use == "MIXED" for place in self._design.types), True])
        homes = self._buildable * (held_people == 0) * mixed[cells.given]
        if not (settings.population or homes.any()):
            population = held_people.sum()

        estates = self._estates(held_people, asked_jobs, population)
        industry = industry_sites.painted(cells.basis, painted / hectares, cells["jobs"] / hectares)
        industry &= (cells.given < 0) & (asked_jobs <= cells["jobs"])
        industry = np.where(locked, self._locked_industry, industry | (estates > 0))
        employment += max(estates.sum() - (employment - asked_jobs.sum()) / 2, 0)

        held = np.stack([held_people, asked_jobs + estates])
        held *= np.minimum(limit * hectares / np.maximum(held.sum(axis=0), 1e-9), 1)
        held[:, locked] = self._locked[:, locked]
        free = np.maximum(np.array([population, employment]) - held.sum(axis=(1, 2)), 0)
        room = np.maximum(limit - held.sum(axis=0) / hectares, 0)
        start = painted * ~locked if settings.release_population and painted.any() else None
        people, jobs, converged = self._iterate(
            held, free, homes=homes * ~industry, room=room, wanted=wanted, start=start
        )
        return Wanted(
            people=(held[0] + people) / hectares,
            jobs=(held[1] + jobs) / hectares,
            industry=industry,
            held_jobs=asked_jobs,
            pliable=(held_people == 0) | (held_people < painted),
            population=held[0].sum() + free[0],
            employment=held[1].sum() + free[1],
            converged=converged,
        )

    def _iterate(
        self,
        held: Array,
        free: Array,
        *,
        homes: Array,
        room: Array,
        wanted: Array,
        start: Array | None,
    ) -> tuple[Array, Array, bool]:
        """Returns the free residents and jobs of each cell, and whether they came to rest.

        `held` stacks the residents and jobs that stay in each cell, and `free` is the two totals
        that may move. `homes` is the land for homes, `room` the people and jobs per hectare that
        still fit, `wanted` the residents that jobs lack, and `start` where people begin, if
        anywhere.
        """
        cells, hectares = self._cells, self._cells.hectares
        amenity = self._amenity(held.sum(axis=0) + cells["people"])
        capacity = np.minimum(_HOMES_OF_ROOM * room, cells["capacity"])
        people, jobs = np.zeros_like(hectares), np.zeros_like(hectares)
        if start is not None:
            people = start * free[0] / max(start.sum(), 1e-9)
        vacancies = self._region(wanted)
        for iteration in range(_MOST_ITERATIONS):
            residents, workers = (held[0] + people) / hectares, (held[1] + jobs) / hectares
            # Homes follow the jobs that lack them, and free jobs follow the residents.
            score = self._access.score(wanted + 0.35 * (people + jobs + held.sum(axis=0)))
            ratio = place_types.floor_area_ratio(residents, workers)
            market = (land_value(score, ratio), ratio)
            shops = self._buildable * (held[1] == 0) * np.minimum(residents, 60)
            left = np.maximum(room - people / hectares, 0)
            appeal = score + amenity + self._shortage(people, wanted, vacancies)
            moves = (
                _choose(_RESIDENTS, free[0], appeal, market, _Supply(homes, capacity, hectares))
                - people,
                _choose(_WORKERS, free[1], score, market, _Supply(shops, left, hectares)) - jobs,
            )
            step = _MOBILITY if iteration or start is not None else 1.0
            # Big cities crowd hard, and would overshoot at the full step.
            people += min(1.0, step / (1 + 0.4 * (people / hectares).max() / 100)) * moves[0]
            jobs += step * moves[1]
            change = _MOBILITY * sum(np.abs(move).sum() for move in moves) / max(free.sum(), 1)
            if change <= _TOLERANCE:
                break
        return _drop_stragglers(people, hectares), jobs, bool(change <= _TOLERANCE)

    def _shortage(self, people: Array, wanted: Array, vacancies: Array) -> Array | float:
        """Returns the appeal of places where jobs lack homes. `vacancies` sums what is `wanted`.

        Without it, the largest of several towns would draw the people whose jobs are in the others.
        """
        if not (wanted.any() and people.any()):
            return 0.0
        shortage = np.log(vacancies / self._region(people))
        shortage = np.clip(shortage - np.median(shortage), -2, 2)
        felt = self._region(wanted * (shortage + 2)) / vacancies  # a convolution is never negative
        return np.asarray(_SHORTAGE * shortage + _BETWEEN_TOWNS * felt)

    def _totals(self, people: Array, jobs: Array) -> tuple[Array, float, float, Array]:
        """Returns the held residents, the totals of residents and jobs, and the homes lacking."""
        settings = self._design.settings
        total = float(settings.population)
        if settings.release_population:
            total = total or max(people.sum(), _RESIDENTS_PER_JOB * jobs.sum())
            people = np.zeros_like(people)

        homes_near, jobs_near = self._nearby(people), self._nearby(jobs)
        lacking = _RESIDENTS_PER_JOB * jobs * _unmet(_RESIDENTS_PER_JOB * jobs_near, homes_near)
        total = total or people.sum() + lacking.sum()
        share = min(1.0, total / max(people.sum(), 1e-9))
        people, shops_near = share * people, _JOBS_PER_RESIDENT * share * homes_near
        shoppers = (people * _unmet(shops_near, jobs_near)).sum()
        shoppers += max(total - people.sum() - lacking.sum(), 0)
        employment = jobs.sum() + _JOBS_PER_RESIDENT * shoppers
        if round(most := max(total, employment)) > MOST_PEOPLE:
            raise CityError(
                f"The paint asks for {most:,.0f} people; the limit is {MOST_PEOPLE:,}. "
                "Paint lighter, lower or a smaller area, or check the terrain's scale."
            )
        return people, float(total), float(employment), lacking

    def _estates(self, people: Array, jobs: Array, population: float) -> Array:
        """Returns the jobs in each cell of the industrial estate that the town adds, if it does."""
        cells, roads = self._cells, self._roads
        vacant = (cells.given < 0) & (people + jobs == 0) & (cells.usable > 0.5) & ~cells.locked
        density = industry_sites.choose(
            cells.basis,
            self._site,
            net.select(roads, roads.road_class == RoadClass.HIGHWAY),
            vacant=vacant,
            held=people + jobs,
            population=population,
            seed=self._design.settings.seed,
        )
        return np.asarray(density * cells.hectares)

    def _amenity(self, painted: Array) -> Array:
        """Returns the appeal that accessibility leaves out of each cell.

        That is a smooth random liking, and a dislike of land beyond water with no bridge.
        """
        grid, seed = self._cells.basis, self._design.settings.seed

        def drawn() -> Array:
            points, sizes = grid.centres(), (700, 1900)
            return np.add(
                *(
                    keyed_random.noise(keyed_random.key(seed, f"charm {n}"), points, n)
                    for n in sizes
                )
            )

        noise = self._site.cache.get(_NOISE, drawn, equal=(seed, grid.low, grid.high, grid.cell))
        passable = (self._cells.usable > 0.3) | grid.marked(self._roads.points)
        land, _ = ndimage.label(passable, np.ones((3, 3)))
        return np.asarray(0.11 * noise - 0.5 * ~np.isin(land, land[painted > 0]))


def _within_a_commute(distance: Array) -> Array:
    return np.exp(-distance / _COMMUTE)


def _within_the_region(distance: Array) -> Array:
    return np.exp(-distance / _REGION)


def _unmet(wanted: Array, supply: Array) -> Array:
    """Returns the share of what is wanted that the supply does not meet."""
    return np.asarray(np.clip(1 - supply / wanted, 0, 1))


def _choose(
    preferences: _Preferences,
    total: float,
    score: Array,
    market: tuple[Array, Array],
    supply: _Supply,
) -> Array:
    """Returns how many of `total` agents would go to each cell. Some may find no room.

    `market` is each cell's land value and floor-area ratio.
    """
    (value, ratio), (room, capacity, hectares) = market, supply
    open_cells = np.flatnonzero(room)
    result = np.zeros(room.shape)
    if not len(open_cells) or total <= 0:
        return result
    utility = (
        preferences.access * score - preferences.price * value - preferences.crowding * ratio
    ).ravel()[open_cells]
    area = hectares.ravel()[open_cells]
    weight = np.exp(utility - utility.max()) * room.ravel()[open_cells] / area

    most = np.minimum(capacity.ravel()[open_cells], preferences.capacity)

    def placed(scale: float, weight: Array, most: Array, area: Array) -> Array:
        density = weight * math.exp(scale)
        doubt = (
            np.exp(8 - 8 / preferences.fewest * np.minimum(density, 9 * preferences.fewest))
            if preferences.fewest
            else 0
        )
        return np.asarray(np.minimum(density, most) * area / (1 + doubt))

    low, high = -20.0, 60.0
    rough = np.array([np.maximum(weight, 1e-28), most, area], np.float32)  # which is quicker
    for _ in range(22):
        middle = (low + high) / 2
        low, high = (middle, high) if placed(middle, *rough).sum() < total else (low, middle)
    result.ravel()[open_cells] = placed(high, weight, most, area)
    return result


def _drop_stragglers(people: Array, hectares: Array) -> Array:
    """Moves the last few residents of emptied cells into the town."""
    kept = people * (
        people / hectares > min(0.4 * _RESIDENTS.fewest, 0.5 * (people / hectares).max())
    )
    return np.asarray(kept * people.sum() / max(kept.sum(), 1e-9))
