"""Mobility and location choice, iterated to equilibrium (Vanegas 2009, sections 3 and 4.1)."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.special import expit

from .. import keys, places
from ..city import Fields, Network, RoadClass
from ..design import Design
from ..errors import CityError
from ..raster import Raster
from ..records import Array, digest
from ..roads import network as net
from ..settings import MOST_PEOPLE, Settings
from ..site.survey import COARSE, Site
from . import industry as industry_sites
from .accessibility import Accessibility, Convolution, accessibility, land_value

STEEPEST_LAND = 0.62  # nothing is built on a greater slope
_RESIDENTS_PER_JOB = 1.5  # drawn by each job that painted residents do not fill
_JOBS_PER_RESIDENT = 0.22  # in shops and schools, wherever painted jobs do not provide them
_COMMUTE = 1100.0  # m over which residents and jobs satisfy each other
_MOBILITY = 0.25  # α: the share of agents that move in one iteration
_TOLERANCE = 2e-3  # ε of eq. 1: the share of agents whose move still changes anything
_MOST_ITERATIONS = 150
_KEPT_WITHIN = 0.045  # share of a cell's people and jobs; a smaller change is ignored


@dataclass(frozen=True)
class _Taste:
    """The weights of one kind of agent in its logit choice, which eq. 3 approximates."""

    access: float
    price: float
    crowding: float  # on the floor-area ratio
    capacity: float  # per hectare
    fewest: float  # per hectare; a cell that attracts fewer empties, which gives a town its edge


_RESIDENTS = _Taste(access=3.6, price=1.5, crowding=1.1, capacity=420.0, fewest=9.0)
_WORKERS = _Taste(access=5.0, price=0.5, crowding=0.0, capacity=400.0, fewest=0.0)


@dataclass(frozen=True)
class Equilibrium:
    fields: Fields
    population: int
    jobs: int
    converged: bool
    iterations: int


def settle(design: Design, site: Site, drawn: Network, previous: Fields | None) -> Equilibrium:
    """Painted cells are held. The people and jobs that they call for choose among the rest."""
    fine, settings = site.height, design.settings
    highways = net.select(drawn, drawn.road_class == RoadClass.HIGHWAY)
    grid = Raster(fine.x, fine.y, fine.cell * COARSE, _coarsen(fine.values))
    points = grid.centres()
    usable = (site.shore.values > 0) & (site.edge.values > 0) & (site.park.values > 0)
    usable &= site.keep_out.values > 0
    share, cell_hectares = _coarsen(usable), grid.cell**2 / places.HECTARE
    hectares = np.maximum(share * cell_hectares, 1e-9)
    held_people, held_jobs = (
        _coarsen(paint.values * usable) * cell_hectares for paint in (site.population, site.jobs)
    )
    held_people, free_people, free_jobs, wanted = _totals(grid, held_people, held_jobs, settings)

    slope = site.slope(points)
    access = Accessibility(grid, slope, site.shore.sample(points), highways)
    industry = industry_sites.painted(grid, held_people / hectares, held_jobs / hectares)
    buildable = share * (slope < STEEPEST_LAND) * cell_hectares
    given = site.place.at(points)
    types = [*design.place_types.values(), *(region.place for region in design.regions)]
    homes = (
        buildable
        * (held_people == 0)
        * np.array([*(place.use == "MIXED" for place in types), True])[given]
    )
    free_people *= bool(settings.population or homes.any())
    vacant = (given < 0) & (held_people + held_jobs == 0) & (share > 0.5)
    estates = industry_sites.choose(
        grid,
        site,
        highways,
        vacant,
        held_people + held_jobs,
        held_people.sum() + free_people,
        settings.seed,
    )
    held_jobs, industry = held_jobs + estates * hectares, (industry & (given < 0)) | (estates > 0)
    free_jobs = max(free_jobs - (estates * hectares).sum(), free_jobs / 2)
    homes *= ~industry
    charm = _charm(grid, share, held_people + held_jobs, settings.seed)
    people, jobs = np.zeros_like(share), np.zeros_like(share)
    change, iteration = np.inf, 0
    while change > _TOLERANCE and iteration < _MOST_ITERATIONS:
        residents, workers = (held_people + people) / hectares, (held_jobs + jobs) / hectares
        # Homes follow the jobs that lack them, and free jobs follow the residents.
        score = access.score(wanted + 0.35 * (people + held_people + held_jobs + jobs))
        ratio = places.floor_area_ratio(residents, workers)
        value = land_value(score, ratio)
        shops = buildable * (held_jobs == 0) * np.minimum(residents, 60)
        step = _MOBILITY if iteration else 1.0
        moves = (
            _choose(_RESIDENTS, free_people, score + charm, value, ratio, homes, hectares) - people,
            _choose(_WORKERS, free_jobs, score, value, ratio, shops, hectares) - jobs,
        )
        # Big cities crowd hard, and would overshoot at the full step.
        people += min(1.0, step / (1 + 0.4 * (people / hectares).max() / 100)) * moves[0]
        jobs += step * moves[1]
        change = (
            _MOBILITY * sum(np.abs(move).sum() for move in moves) / max(free_people + free_jobs, 1)
        )
        iteration += 1
    people = _drop_stragglers(people, hectares)

    residents, workers = people / hectares, jobs / hectares
    if previous is not None:
        band = _KEPT_WITHIN * (residents + workers + (held_people + held_jobs) / hectares)
        residents = _steady(residents, previous.population.at(points), band, held_people == 0)
        workers = _steady(workers, previous.jobs.at(points), band, held_jobs == 0)
    residents, workers = residents + held_people / hectares, workers + held_jobs / hectares
    score = access.score((residents + workers) * hectares)
    ground = grid.values + 50 * share
    ground += _marks(design, grid, drawn, given)
    value = land_value(score, places.floor_area_ratio(residents, workers))
    layers = (residents, workers, share, industry, accessibility(score), value, ground)
    return Equilibrium(
        Fields(*(grid.like(layer.astype(np.float32)) for layer in layers)),
        population=round(held_people.sum() + free_people),
        jobs=round(held_jobs.sum() + free_jobs),
        converged=bool(change <= _TOLERANCE),
        iterations=iteration,
    )


def _marks(design: Design, grid: Raster, drawn: Network, given: Array) -> Array:
    """A number for each cell that changes when the roads or regions drawn over it do."""
    regions = [
        keys.uniform(keys.key(0, digest(r.outline, r.angle, places.arterial_style(r.place))))
        for r in design.regions
    ]
    codes = np.array([*range(1, len(design.place_types) + 1), *(100 + 900 * np.array(regions)), 0])
    marks = ndimage.maximum_filter(codes[given], 3)
    keyed = np.column_stack([net.midpoints(drawn), drawn.road_class])
    np.add.at(marks, grid.cells(keyed[:, :2]), 100 + 900 * keys.uniform_at(1, keyed))
    for corners in design.keep_out:
        np.add.at(marks, grid.cells(corners), 10.0)
    return marks


def _coarsen(values: Array) -> Array:
    rows, columns = values.shape
    blocks = values.reshape(rows // COARSE, COARSE, columns // COARSE, COARSE)
    return np.asarray(blocks.mean(axis=(1, 3), dtype=float))


def _totals(
    grid: Raster, people: Array, jobs: Array, settings: Settings
) -> tuple[Array, float, float, Array]:
    """The held residents, the numbers of free residents and jobs, and where homes are lacking."""
    if people.sum() + jobs.sum() < 1:
        raise CityError(
            "All the paint is on water or parks. Paint Population or Jobs on dry land, "
            "or lower the Sea Level."
        )
    nearby = Convolution(grid, np.exp(-Convolution.distances(grid) / _COMMUTE))

    def unmet(demand: Array, supply: Array) -> Array:
        return np.asarray(demand * np.clip(1 - nearby(supply) / nearby(demand), 0, 1))

    lacking = unmet(_RESIDENTS_PER_JOB * jobs, people)
    free_people = lacking.sum()
    if settings.population:
        people = people * min(1.0, settings.population / max(people.sum(), 1e-9))
        free_people = max(settings.population - people.sum(), 0.0)
    free_jobs = unmet(_JOBS_PER_RESIDENT * people, jobs).sum()
    free_jobs += _JOBS_PER_RESIDENT * max(free_people - lacking.sum(), 0)
    most = max(people.sum() + free_people, jobs.sum() + free_jobs)
    if round(most) > MOST_PEOPLE:
        raise CityError(
            f"The paint asks for {most:,.0f} people; the limit is {MOST_PEOPLE:,}. "
            "Paint lighter or a smaller area, or check the terrain's scale."
        )
    return people, float(free_people), float(free_jobs), lacking


def _charm(grid: Raster, usable: Array, painted: Array, seed: int) -> Array:
    """What accessibility leaves out: local whims, and a dislike of settling across water."""
    points = grid.centres()
    whims = sum(keys.noise(keys.key(seed, f"charm {size}"), points, size) for size in (700, 1900))
    land, _ = ndimage.label(usable > 0.3)
    return np.asarray(0.11 * whims - 0.5 * ~np.isin(land, land[painted > 0]))


def _choose(
    taste: _Taste,
    total: float,
    score: Array,
    value: Array,
    ratio: Array,
    room: Array,
    hectares: Array,
) -> Array:
    """Where a pool of agents would go, in a batch for each cell. Some may find no room."""
    open_cells = np.flatnonzero(room)
    result = np.zeros(room.shape)
    if not len(open_cells) or total <= 0:
        return result
    utility = (taste.access * score - taste.price * value - taste.crowding * ratio).ravel()[
        open_cells
    ]
    area = hectares.ravel()[open_cells]
    weight = np.exp(utility - utility.max()) * room.ravel()[open_cells] / area

    def placed(scale: float) -> Array:
        density = np.minimum(weight * np.exp(scale), taste.capacity)
        viable = expit(8 * (density / taste.fewest - 1)) if taste.fewest else 1
        return np.asarray(density * viable * area)

    low, high = -20.0, 60.0
    for _ in range(22):
        middle = (low + high) / 2
        low, high = (middle, high) if placed(middle).sum() < total else (low, middle)
    result.ravel()[open_cells] = placed(high)
    return result


def _drop_stragglers(people: Array, hectares: Array) -> Array:
    """Move the last few residents of emptied cells into the town."""
    kept = people * (
        people / hectares > min(0.4 * _RESIDENTS.fewest, 0.5 * (people / hectares).max())
    )
    return np.asarray(kept * people.sum() / max(kept.sum(), 1e-9))


def _steady(solved: Array, before: Array, band: Array, free: Array) -> Array:
    """Eq. 7 as a dead band: a small change far from an edit does not disturb the town there."""
    return np.where(free & (np.abs(solved - before) <= band), before, solved)
