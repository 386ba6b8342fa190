"""The map of population density (Lyu 2015, section 3), on the land that can take it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from ...errors import CityError
from ...geometry import keyed_random
from ...geometry.raster import Raster
from ...model import place_types
from ...model.design import Design
from ...model.layers import POPULATION
from ...model.master_plan import MasterPlan
from ...records import Array
from ...roads import demand, direction
from ...roads import network as net
from ...runtime.cache import Cache
from ...settlement import cells as coarse
from ...settlement.cells import Cells
from ...site import founding
from ...site.survey import Site, survey
from . import outline

DENSEST = 600.0  # residents per hectare of all the land, which no real city exceeds
SPARSEST = 6.0  # below which there is no town
_USUAL_FALL = np.log(6.0)  # from the greatest density to that at the edge
_SETTLED = 0.35  # of the land, at the most, when the artist gives no size
_HILLY = (0.12, 0.45)  # slopes between which land takes fewer and fewer people
_MARGIN = 24.0  # m from the terrain's edge
_GAP = 200.0  # m; half the widest gap that is built over, between the plan and painted people
_SPECK = 20.0  # hectares; a smaller patch, such as a hilltop, is not worth a road
_LOBE = 7.0  # how narrow a direction of concentration is
_RAGGED, _DRAWN_OUT = 0.05, 0.09  # of the radius: by chance, and by full concentration


@dataclass(frozen=True)
class Density:
    """Where a master plan puts its people, with any notes for the artist."""

    people: Array  # per hectare of usable land
    population: float  # as asked for, which may be more
    radius: float  # m from the main centre to the edge of a round city of its area
    notes: list[str]


def clark(distance: Array, decay: float) -> Array:
    """Returns the relative density at distances by the negative exponential of Clark 1951."""
    return np.asarray(np.exp(-decay * distance))


def newling(distance: Array, decay: float, crest: float, radius: float) -> Array:
    """Returns the relative density at distances by the quadratic exponential of Newling 1969.

    It is 1 at the `crest`, and from there to the edge at `radius` it falls as much as Clark's
    would.
    """
    return np.asarray(np.exp(-decay * (distance - crest) ** 2 / (radius - crest)))


def profile(plan: MasterPlan, distance: Array, radius: float) -> Array:
    """Returns the relative density at distances from a centre, by the plan's model.

    `distance` and the city's `radius` are in metres.
    """
    settings = plan.settings
    crest = radius * settings.density_crest * (settings.density_model == "NEWLING")
    decay = settings.density_decay / 1000 or _USUAL_FALL / (radius - crest)
    if settings.density_model == "SPLINE":
        curve = np.maximum(plan.curve, 0)
        return np.interp(distance / radius, np.linspace(0, 1, len(curve)), curve)
    if settings.density_model == "NEWLING":
        return newling(distance, decay, crest, radius)
    return clark(distance, decay)


def directions(design: Design) -> Array:
    """Returns the bearings in radians along which people gather.

    They are the artist's, or else some at random that are well apart.
    """
    plan, key = design.master_plan, keyed_random.key(design.settings.seed, "directions")
    turns = np.arange(plan.settings.random_directions)
    jitter = keyed_random.uniform_at(key, 1.0 * turns[:, None]) - 0.5
    drawn = (
        2 * np.pi * (keyed_random.uniform(key + 1) + (turns + 0.6 * jitter) / max(len(turns), 1))
    )
    return np.array(plan.directions) if plan.directions else drawn


def _lobes(bearing: Array, headings: Array) -> Array:
    """Returns how strongly people gather at each bearing, given the headings that draw them.

    It runs from -1 up, with a mean of 0 around the centre, so that no distance gains people.
    """

    def pull(angles: Array) -> Array:
        return np.asarray(np.exp(_LOBE * (np.cos(angles[..., None] - headings) - 1)).sum(axis=-1))

    if not len(headings):
        return np.zeros_like(bearing)
    return np.asarray(pull(bearing) / pull(np.linspace(0, 2 * np.pi, 90, False)).mean() - 1)


def model(design: Design, site: Site, cells: Cells, held: Array, *, lobed: bool = True) -> Density:
    """Returns the master plan's residents per hectare in each cell.

    `held` are the residents per hectare where they are painted or locked, and else NaN. A city
    that is not `lobed` is about round.
    """
    points, hectares = cells.basis.centres(), cells.hectares
    ease = np.clip((_HILLY[1] - site.slope(points)) / (_HILLY[1] - _HILLY[0]), 0, 1)
    land = (cells.usable > 0.1) & (ease > 0) & (site.edge.sample(points) > _MARGIN)
    if not land.any():
        raise CityError("No land is dry and level enough. Lower the Sea Level, or flatten some.")
    area, population, notes = _size(
        design, float((hectares * land * ease).sum()), hectares[land].sum()
    )

    urban, relative, radius = _spread(design, site, cells, ease * land, area, lobed=lobed)
    if (painted := np.nan_to_num(held) > 0).any():
        joined = ~cells.around(~cells.around(urban | painted, _GAP), _GAP)
        urban |= land & joined & cells.around(painted, 2 * _GAP)

    everywhere = relative * urban
    weight, people = everywhere * np.isnan(held), np.nan_to_num(held)
    if design.settings.population:
        people, rest = _within_population(people, cells, population)
    else:  # the model keeps its density, and the paint adds to it or takes away
        rest = population * weight.sum() / max(everywhere.sum(), 1e-9)
        population = rest + (people * hectares).sum()
    if rest > 1 and not weight.any() and not people.any():
        raise CityError("The density curve is 0 everywhere. Raise some of its points.")

    roads = cells["road_density"]
    most = np.minimum(np.where(roads > 0, demand.capacity(roads), np.inf), DENSEST)
    found = _scaled(weight, rest, most, hectares)
    housed = (found * hectares).sum()
    if (short := rest - housed) > 0.02 * population:
        notes.append(
            f"{population:,.0f} people do not fit on {area / 100:,.1f} km², which holds about "
            f"{population - short:,.0f}. Lower the Population, or give a larger Area or terrain."
        )
    if housed > 0.5 * population and np.mean(found[weight > 0] < SPARSEST) > 0.5:
        raise CityError(
            f"{population:,.0f} people are too few for {area / 100:,.1f} km²: most of it would "
            f"have under {SPARSEST:.0f} to a hectare. Raise the Population, or lower the Area "
            "or the Decay."
        )
    thin = (found < SPARSEST) & (found < found.max())
    found = _scaled(weight * ~thin, rest, most, hectares)
    return Density(people + found, population, radius, notes)


def _spread(
    design: Design, site: Site, cells: Cells, ease: Array, area: float, *, lobed: bool
) -> tuple[Array, Array, float]:
    """Returns which cells are urban, the relative density of each, and the radius in metres.

    The city covers `area` hectares. `ease` is 1 on level land, and 0 where nobody can live.
    """
    plan, points, land = design.master_plan, cells.basis.centres(), ease > 0
    offsets = points[..., None, :] - site.centres[:, :2]
    distance = np.linalg.norm(offsets, axis=-1) / np.sqrt(site.centres[:, 2])
    lobes = plan.settings.concentration * _lobes(direction.heading(offsets), directions(design))
    noise = keyed_random.noise(
        keyed_random.key(design.settings.seed, "edge"), points, founding.radius(design) / 2
    )
    drawn_out, hilly = distance / (1 + _DRAWN_OUT * np.tanh(lobes)), 1 + 0.5 * (1 - ease)
    urban = _urban(cells, land, drawn_out.min(axis=-1) * ((1 + _RAGGED * noise) * hilly), area)
    nearest = distance.min(axis=-1)[urban]
    radius = max(float(np.quantile(nearest, 0.9) / np.sqrt(0.9)), cells.basis.cell)

    gathering = 1 + lobes * np.minimum(3 * distance / radius, 1)
    # The model stops at the edge, or the tip of a lobe would be too thin to count as town.
    along = np.minimum(distance, radius) if lobed else distance
    each = profile(plan, along, radius) * gathering * site.centres[:, 2] ** 0.25
    relative = each.max(axis=-1) * np.sqrt(ease)
    if lobed:
        reached = (drawn_out / outline.stretch(design, site, points)).min(axis=-1)
        urban = _urban(cells, land, reached * hilly, area)
        counts = relative * cells.hectares
        relative *= outline.crowding(distance.min(axis=-1), counts, urban, radius)
    return urban, relative, radius


def _urban(cells: Cells, land: Array, remoteness: Array, area: float) -> Array:
    """Returns which cells are urban: the least remote `area` hectares of `land`, without specks."""
    hectares = cells.hectares
    order = np.flatnonzero(land)[np.argsort(remoteness[land], kind="stable")]
    urban = np.zeros(land.shape, bool)
    urban.flat[order[: np.searchsorted(np.cumsum(hectares.flat[order]), area) + 1]] = True
    part = ndimage.label(urban)[0]
    sizes = np.bincount(part[urban])
    urban &= sizes[part] >= min(_SPECK / cells.area, sizes.max())
    return urban


def _within_population(held: Array, cells: Cells, population: float) -> tuple[Array, float]:
    """Returns the held residents per hectare, and how many of the population are left to place.

    If more are held than the population, those who are painted but not locked are thinned out.
    """
    people, counts, free = held.copy(), held * cells.hectares, ~cells.locked
    over = counts.sum() - population
    people[free] *= np.clip(1 - over / max(counts[free].sum(), 1e-9), 0, 1)
    return people, max(-over, 0)


def _size(design: Design, good: float, all_land: float) -> tuple[float, float, list[str]]:
    """Returns the area in hectares, the population and any notes, given hectares of land."""
    given, people = (
        design.master_plan.settings.area * 1e6 / place_types.HECTARE,
        design.settings.population,
    )
    unasked = min(founding.USUAL_POPULATION / founding.USUAL_DENSITY, _SETTLED * good)
    area = given or people / founding.USUAL_DENSITY or unasked
    notes = [f"The terrain has only {all_land / 100:,.1f} km² to build on."] * bool(
        given > 1.02 * all_land
    )
    area = min(area, all_land)
    return area, people or area * founding.USUAL_DENSITY, notes


def _scaled(weight: Array, total: float, most: Array, hectares: Array) -> Array:
    """Returns densities in proportion to weights, up to `most`, that hold a total if they can."""
    low, high = -30.0, 60.0
    for _ in range(40):
        middle = (low + high) / 2
        short = (np.minimum(weight * np.exp(middle), most) * hectares).sum() < total
        low, high = (middle, high) if short else (low, middle)
    return np.asarray(np.minimum(weight * np.exp(low), most))


def alone(design: Design, cache: Cache | None = None) -> Raster:
    """Returns the master plan's residents per hectare, whatever the layout and painted people."""
    paint = {name: layer for name, layer in design.paint.items() if name != POPULATION.name}
    settings = replace(design.settings, layout="PLANNED", place_type="AUTO")
    design = replace(design, paint=paint, settings=settings)
    site = survey(design, cache=cache)
    cells = coarse.read(design, site, net.EMPTY, coarse.blank(site))
    return cells.raster(model(design, site, cells, np.full(cells.usable.shape, np.nan)).people)
