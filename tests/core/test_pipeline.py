import dataclasses

import numpy as np
import pytest
import shapely
from designs import (
    both,
    buildings,
    design,
    disc,
    footprints,
    parcels,
    places,
    random_design,
    road_lines,
    seeds,
    solve,
    stored,
)
from soundness import assert_sound

from core import records
from core.errors import CancelledError, CityError
from core.geometry import shapes
from core.model.city import BuildingType, LandUse
from core.model.place_types import HOME_AREA, JOB_AREA


@pytest.mark.parametrize("seed", seeds(5, 12))
def test_any_land_and_paint_give_a_sound_plan(seed):
    city = solve(random_design(seed))
    assert_sound(city)
    assert city.report.unplaced_population <= 0.2 * city.report.population


@pytest.mark.parametrize("radius", [35, 70, 150])
def test_a_dab_gives_a_hamlet(radius):
    city = solve(design(population=disc(0, 0, radius, 0.4)))
    assert_sound(city)
    assert buildings(city).residents.sum() > 0.8 * city.report.population


@pytest.mark.parametrize(
    ("paint", "kind"),
    [
        ({"population": disc(0, 0, 400, 0.25)}, BuildingType.HOUSE),
        ({"population": disc(0, 0, 400, 0.8)}, BuildingType.APARTMENTS),
        ({"jobs": disc(0, 0, 300, 0.85)}, BuildingType.COMMERCIAL),
        ({"jobs": disc(0, 0, 400, 0.3)}, BuildingType.INDUSTRIAL),
    ],
)
def test_type_and_volume_come_from_the_occupants(paint, kind):
    city = solve(design(size=4000, **paint))
    built, central = buildings(city), np.linalg.norm(places(city), axis=1) < 250
    assert np.bincount(built.type[central]).argmax() == kind
    needed = HOME_AREA * built.residents + JOB_AREA * built.jobs * (
        1 + (built.type == BuildingType.INDUSTRIAL)
    )
    assert 0.9 < built.floor_area.sum() / needed.sum() < 2.2
    assert (built.floor_area > 0.75 * needed).all()


def test_people_on_a_cliff_are_reported():
    city = solve(design(lambda x, y: 1.2 * np.maximum(x, 0), population=disc(-100, 0, 900, 0.4)))
    report = city.report
    assert 0.1 < report.unplaced_population / report.population < 0.5
    assert buildings(city).residents.sum() == report.population - report.unplaced_population


def test_parks_are_kept_clear():
    city = solve(design(population=disc(0, 0, 700, 0.5), park=disc(0, 0, 250, 1)))
    park = shapely.Point(0, 0).buffer(215)
    assert not shapely.intersects(footprints(city), park).any()
    assert not shapely.intersects(road_lines(city), park).any()
    plots = shapes.to_shapely(parcels(city).shapes)[parcels(city).land_use == LandUse.PARK]
    assert shapely.union_all(plots).contains(park)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (design(), "Nothing is painted"),
        (design(size=2, population=disc(0, 0, 1, 1)), "only 2 x 2 m"),
        (
            design(population=disc(0, 0, 300, 0.5), settings={"use_sea": True, "sea_level": 5}),
            "whole terrain is water",
        ),
        (design(population=disc(0, 0, 300, 0.5), water=disc(0, 0, 600, 1)), "on water or parks"),
        (design(lambda x, y: 3 * x, population=disc(0, 0, 300, 0.5)), "not too steep"),
        (design(size=11_000, population=lambda x, y: 1 + 0 * x), "the limit is"),
    ],
)
def test_an_impossible_design_says_what_to_do(plan, message):
    with pytest.raises(CityError, match=message):
        solve(plan)


def test_a_city_depends_on_design_and_seed_alone(monkeypatch):
    plan = random_design(4)
    city = solve(plan)
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    assert records.digest(solve(plan)) == records.digest(city)
    reseeded = dataclasses.replace(plan, settings=dataclasses.replace(plan.settings, seed=77))
    assert records.digest(solve(reseeded).roads) != records.digest(city.roads)


@pytest.mark.parametrize("seed", seeds(1, 3))
def test_solving_again_from_a_stored_city_changes_nothing(seed):
    plan = random_design(seed)
    city = solve(plan)
    assert records.digest(solve(plan, stored(city))) == records.digest(city)
    assert records.digest(solve(plan, stored(city), fresh=True)) == records.digest(city)


def test_erasing_a_town_takes_its_roads():
    west = disc(-800, 0, 300, 0.4)
    before = solve(design(population=both(west, disc(800, 0, 300, 0.4))))
    after = solve(design(population=west), before)
    assert before.roads.points[:, 0].max() > 800 and after.roads.points[:, 0].max() < -200


def test_progress_rises_and_can_cancel():
    seen = []

    def progress(stage, done):
        seen.append(done)
        if done > 0.4:
            raise CancelledError

    with pytest.raises(CancelledError):
        solve(random_design(2), progress=progress)
    assert seen == sorted(seen) and len(seen) > 3


def test_too_many_buildings_are_refused_before_any_is_made(monkeypatch):
    plan, stages = design(population=disc(0, 0, 500, 0.4)), []
    monkeypatch.setattr("core.settlement.limits.MOST_BUILDINGS", 300)
    with pytest.raises(CityError, match="the limit is 300"):
        solve(plan, progress=lambda stage, _: stages.append(stage))
    assert "Building districts" not in stages
