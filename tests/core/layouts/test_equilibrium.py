from types import SimpleNamespace

import numpy as np
import pytest
from designs import design, disc

from core.incremental import draft, locks
from core.layouts.equilibrium.market import Market
from core.model.layers import POPULATION
from core.roads import drawn
from core.settlement import cells
from core.settlement.accessibility import Accessibility
from core.site.survey import survey


def settle(plan):
    site = survey(plan)
    start, curves = (
        draft.start(site, None, locks.NONE, from_scratch=True),
        drawn.from_curves(plan, site),
    )
    grid, access = (
        cells.read(plan, site, curves, start.basis),
        Accessibility(start.basis, site, curves),
    )
    market = Market(plan, site, grid, access, roads=curves, built=start.fields)
    found = market.settle()
    return SimpleNamespace(
        fields=access.appraise(grid, found.people, found.jobs, found.industry),
        population=found.population,
        jobs=found.employment,
        converged=found.converged,
    )


def counts(result, raster):
    return raster.values * result.fields.usable.values * raster.cell**2 / 1e4


def distances(raster):
    return np.linalg.norm(raster.centres(), axis=-1)


@pytest.mark.parametrize("seed", range(3))
def test_jobs_alone_draw_a_town_with_an_edge(seed):
    result = settle(design(size=7000, jobs=disc(0, 0, 300, 0.7), settings={"seed": seed}))
    people, away = counts(result, result.fields.population), distances(result.fields.population)
    assert result.converged
    assert people.sum() == pytest.approx(result.population, rel=0.01)
    assert result.population > result.jobs
    assert not people[away > 2400].any()
    for field in (result.fields.population, result.fields.accessibility, result.fields.land_value):
        assert (
            field.values[(away > 300) & (away < 500)].mean()
            > 1.5 * field.values[away > 1200].mean()
        )


def test_painted_people_are_held_and_get_jobs():
    result = settle(design(population=disc(0, 0, 600, 0.4)))
    fields, away = result.fields, distances(result.fields.population)
    assert fields.population.values[away < 450] == pytest.approx(POPULATION.value(0.4), rel=1e-3)
    assert not fields.population.values[away > 660].any()
    assert 0.1 < counts(result, fields.jobs).sum() / result.population < 0.5
    assert (
        fields.jobs.values[away < 200].mean()
        > fields.jobs.values[(away > 400) & (away < 500)].mean()
    )


@pytest.mark.parametrize("total", [1500, 20_000])
def test_the_population_setting_is_the_total(total):
    result = settle(
        design(size=5000, population=disc(0, 0, 500, 0.4), settings={"population": total})
    )
    assert result.population == pytest.approx(total)
    assert counts(result, result.fields.population).sum() == pytest.approx(total, rel=0.01)


def test_a_highway_draws_people_along_it():
    def spread(highway):
        result = settle(design(size=8000, jobs=disc(0, 0, 300, 0.75), highway=highway))
        weights = result.fields.population.values[..., None]
        x, y = (weights * np.abs(result.fields.population.centres())).sum(axis=(0, 1))
        return x / y

    assert spread([(-3900, 100), (3900, 100)]) > 1.2 * spread(None)


def test_people_avoid_steep_land():
    result = settle(
        design(lambda x, y: 0.45 * np.maximum(x, 0), size=6000, jobs=disc(0, 0, 250, 0.7))
    )
    people, x = result.fields.population.values, result.fields.population.centres()[..., 0]
    assert people[x < 0].sum() > 2 * people[x > 0].sum()
