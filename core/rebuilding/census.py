"""Counts the people and jobs in the buildings against those that the layout asked for."""

from dataclasses import replace

import numpy as np

from ..buildings import sharing
from ..districts import division
from ..geometry.raster import Raster
from ..incremental.draft import Draft
from ..model import overrides
from ..model.city import Fabric, Fields, Report
from ..model.design import Design
from ..records import Array
from ..settlement.cells import Wanted

_ROUNDING = 0.02  # share by which a city may miss a fixed total and still be said to have it
_SURPLUS = (2, 0.004)  # the most by which buildings may pass a total: in number, or as a share
_MOST_WITHDRAWN = 0.5  # of the occupants of new buildings, which were sized for them all


def self_filling(design: Design, basis: Raster) -> Array:
    """Returns the cells whose buildings have a set height, and hold all that they have room for."""
    exact = np.array([place.building_rule == "EXACT" for place in design.types])
    return np.asarray(exact[basis.values["zone"].clip(max=len(exact) - 1)] & basis.values["town"])


def _unheld(design: Design, fabric: Fabric, basis: Raster) -> tuple[Array, Array]:
    """Returns the cells in which land use or a set height decides the residents, and the jobs."""
    allotted = division.allotted_cells(fabric.neighbourhoods, design, basis)
    exact = self_filling(design, basis)
    return exact | (allotted & (design.traits.needs_paint and not design.settings.population)), (
        exact | allotted
    )


def _surplus(fabric: Fabric, fields: Fields, cells: Array, *, jobs: bool) -> tuple[float, Array]:
    """Returns how many more some cells hold than were asked for, and their buildings."""
    buildings, usable = fabric.buildings, fields.usable
    housed, density = (
        (buildings.jobs, fields.jobs) if jobs else (buildings.residents, fields.population)
    )
    own = np.full(len(housed), cells.all())
    if cells.any() and not cells.all():
        own = usable.like(cells).at(buildings.front)
    asked = (density.values * usable.values)[cells].sum(dtype=float) * usable.cell**2 / 1e4
    return float(housed[own].sum() - asked), own


def balanced(design: Design, fabric: Fabric, fields: Fields, basis: Raster) -> Fabric:
    """Takes from the new buildings whatever the city holds beyond what was asked for.

    Each sector makes up its own shortfall, and cannot know that a building which stands in the next
    one already holds those people.
    """
    buildings = fabric.buildings
    for name, cells in zip(("residents", "jobs"), _unheld(design, fabric, basis), strict=True):
        surplus, own = _surplus(fabric, fields, ~cells, jobs=name == "jobs")
        housed = getattr(buildings, name).copy()
        new = own & (buildings.built == 0) & (housed > 1)  # each keeps its first occupant
        if new.any() and not _is_rounding(surplus, housed.sum()):
            housed[new] = _fewer(housed[new], surplus, _MOST_WITHDRAWN)
            buildings = replace(buildings, **{name: housed})
    return fabric if buildings is fabric.buildings else replace(fabric, buildings=buildings)


def within_the_totals(design: Design, fabric: Fabric, before: Fabric, fields: Fields) -> Fabric:
    """Takes from the new lots all that a move has added beyond a fixed population, or the jobs.

    A few lots cannot make up for each other, as those of a whole quarter do.
    """
    buildings, everywhere = fabric.buildings, np.ones(fields.usable.values.shape, bool)
    beyond = {
        "residents": buildings.residents.sum() - (design.settings.population or np.inf),
        "jobs": _surplus(fabric, fields, everywhere, jobs=True)[0],
    }
    for name, excess in beyond.items():
        housed = getattr(buildings, name).copy()
        surplus = min(excess, housed.sum() - getattr(before.buildings, name).sum())
        new = (buildings.built == 0) & (housed > 1) & ~np.isin(buildings.parcel, fabric.sites.id)
        if surplus > 0 and new.any():
            housed[new] = _fewer(housed[new], surplus, 1.0)
            buildings = replace(buildings, **{name: housed})
    return replace(fabric, buildings=buildings)


def _fewer(housed: Array, surplus: float, most: float) -> Array:
    """Returns the occupants of buildings less a surplus, or less the share that is the `most`."""
    others = housed - 1
    return np.asarray(1 + sharing.whole(others * (1 - min(surplus / others.sum(), most))))


def _is_rounding(surplus: float, total: float) -> bool:
    return bool(surplus <= max(_SURPLUS[0], _SURPLUS[1] * total))


def report(design: Design, wanted: Wanted, city: Draft, *, settled: bool, rounds: int) -> Report:
    """Counts a city's people and jobs, and those for whom no place was found.

    The totals include what confined edits and changed buildings added to the equilibrium's. They
    are never less than the buildings hold, as they could be where a lock keeps its occupants.
    """
    fields, fabric = city.fields, city.fabric
    hectares = fields.usable.values * fields.usable.cell**2 / 1e4
    generated, standing = fabric.buildings, overrides.apply(fabric, design.overrides)[1]
    residents, workers = int(standing.residents.sum()), int(standing.jobs.sum())
    population = wanted.population + ((fields.population.values - wanted.people) * hectares).sum()
    jobs = wanted.employment + ((fields.jobs.values - wanted.jobs) * hectares).sum()
    for_people, for_jobs = _unheld(design, fabric, city.basis)
    population += _surplus(fabric, fields, for_people, jobs=False)[0]
    jobs += _surplus(fabric, fields, for_jobs, jobs=True)[0]
    population = round(max(population - generated.residents.sum(), 0)) + residents
    jobs = round(max(jobs - generated.jobs.sum(), 0)) + workers
    fixed = design.settings.population
    near = abs(population - fixed) < _ROUNDING * fixed and _is_rounding(residents - fixed, fixed)
    if near and not self_filling(design, city.basis).any():
        population = fixed
    return Report(
        population=population,
        jobs=jobs,
        unplaced_population=max(population - residents, 0),
        unplaced_jobs=jobs - workers,
        converged=settled,
        iterations=rounds,
    )
