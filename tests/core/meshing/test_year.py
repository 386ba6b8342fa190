"""The year limits height and chooses the streets, and moves nothing."""

import json
from dataclasses import replace

import numpy as np
import pytest
from designs import buildings, design, disc, solve, stored

from core.analysis import measurement
from core.io.export import geojson
from core.model import indicators
from core.model.appearance import Appearance, AppearanceSettings
from core.model.city import Override
from core.records import digest
from core.site.survey import survey


def seen(plan, year, look="EUROPEAN"):
    return replace(
        plan, finish=Appearance(AppearanceSettings(look=look, year=year, wood_density=0))
    )


@pytest.fixture(scope="module")
def town():
    plan = design(size=900, population=disc(0, 0, 260, 0.62), jobs=disc(0, 0, 110, 0.9))
    return plan, solve(plan)


def test_an_early_year_lowers_buildings_and_can_be_taken_back(town):
    plan, today = town
    old = stored(solve(seen(plan, 1450), today))
    before, after = buildings(today), buildings(old)
    assert today.floor_limits is None and before.floors.max() > 12 and before.podium.any()
    assert digest(old.fabric, old.roads) == digest(today.fabric, today.roads)
    assert after.floors.max() == 5 and not after.podium.any()
    assert len(set(after.floors[before.floors > 5])) >= 3
    report = old.report
    assert report.population - report.unplaced_population == after.residents.sum()
    assert report.jobs - report.unplaced_jobs == after.jobs.sum() < before.jobs.sum()
    assert f"{before.jobs.sum() - after.jobs.sum():,} fewer jobs" in report.notes[-1]
    later = solve(seen(plan, 1905), old)
    assert buildings(later).floors.max() == 7 and len(later.report.notes) == len(report.notes)
    back = solve(plan, later)
    assert back.report == today.report and digest(buildings(back)) == digest(before)


def test_a_building_keeps_the_floors_that_the_artist_set(town):
    plan, today = town
    row = buildings(today).floors.argmax()
    plan = replace(plan, overrides=(Override(*buildings(today).places[row], floors=30),))
    old, new = (buildings(solve(seen(plan, year), today)) for year in (1450, 2026))
    assert old.floors[row] == 30 and np.sort(old.floors)[-2] == 5
    assert old.floor_area[row] == new.floor_area[row] and old.jobs[row] == new.jobs[row]


def test_the_plan_and_the_indicators_have_the_lowered_buildings(town, tmp_path):
    plan, today = town
    old = solve(early := seen(plan, 1450), today)
    geojson.write(old, tmp_path)
    for name in ("buildings", "former_buildings"):
        features = json.loads((tmp_path / f"{name}.geojson").read_bytes())["features"]
        assert max(each["properties"]["floors"] for each in features) <= 5
    exported = json.loads((tmp_path / "report.json").read_bytes())["indicators"]
    name, site = indicators.NAMES[indicators.RATIO], survey(early, old)
    for built in (old, old.fabric):
        measured = measurement.measure(built, early, site, indicators.Viewing(), rays=2000)
        assert measured.of_city()[name] == pytest.approx(exported[name], abs=1e-3)
