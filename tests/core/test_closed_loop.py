"""Geometry that is painted, measured and fed back."""

import numpy as np
import pytest
import shapely
from designs import buildings, design, disc, road_lines, seeds, solve
from soundness import assert_sound

from core.model.layers import HEIGHT, ROAD_DENSITY, TORTUOSITY

MIDDLE = shapely.Point(0, 0).buffer(450)


def road_density(city):
    return 1000 * shapely.length(shapely.intersection(road_lines(city), MIDDLE)).sum() / MIDDLE.area


def tortuosity(city):
    lines = road_lines(city)
    lines = lines[shapely.intersects(MIDDLE, shapely.centroid(lines))]
    chords = shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1))
    return shapely.length(lines).sum() / chords.sum()


def within(city, radius):
    built = buildings(city)
    return built.only(np.linalg.norm(built.places, axis=1) < radius)


@pytest.mark.parametrize(("people", "target"), [(0.2, 20), (0.2, 7), (0.45, 11), (0.45, 25)])
def test_streets_are_as_dense_as_painted(people, target):
    paint = disc(0, 0, 900, ROAD_DENSITY.grey(target), 30)
    city = solve(design(population=disc(0, 0, 650, people), road_density=paint))
    assert road_density(city) == pytest.approx(target, rel=0.2)
    assert city.measures.road_density.at(np.zeros(2)) == pytest.approx(target, rel=0.3)
    assert_sound(city)


@pytest.mark.parametrize(
    ("people", "target"), [(0.2, 1.005), (0.2, 1.16), (0.45, 1.05), (0.45, 1.12)]
)
def test_streets_wind_as_painted(people, target):
    paint = disc(0, 0, 900, TORTUOSITY.grey(target), 30)
    city = solve(design(population=disc(0, 0, 650, people), tortuosity=paint))
    assert tortuosity(city) - 1 == pytest.approx(target - 1, rel=0.4, abs=0.015)
    assert_sound(city)


@pytest.mark.parametrize("seed", seeds(1, 3))
def test_taller_buildings_bring_jobs_and_those_bring_people_elsewhere(seed):
    town = {"population": disc(0, 0, 400, 0.35), "size": 3400, "settings": {"seed": seed}}
    before = solve(design(**town))
    after = solve(design(height=disc(0, 0, 130, HEIGHT.grey(45), 30), **town), before)
    centre = within(after, 90)
    assert centre.height.mean() == pytest.approx(45, rel=0.15)
    assert 20 < centre.floor_area.sum() / (centre.jobs + centre.residents).sum() < 55
    assert after.report.jobs > before.report.jobs + 4000 and after.report.converged
    assert buildings(after).residents.sum() - within(after, 420).residents.sum() > 3000
    assert_sound(after)


@pytest.mark.parametrize(
    ("layer", "grey"), [("road_density", ROAD_DENSITY.grey(6)), ("height", HEIGHT.grey(4))]
)
def test_thin_roads_and_low_buildings_shed_people_who_settle_elsewhere(layer, grey):
    town = {"population": disc(0, 0, 450, 0.62), "size": 3400}
    before = solve(design(**town))
    after = solve(design(**town, **{layer: disc(0, 0, 330, grey, 30)}), before)
    assert within(after, 280).residents.sum() < 0.55 * within(before, 280).residents.sum()
    assert buildings(after).residents.sum() == pytest.approx(before.report.population, rel=0.08)
    assert_sound(after)


def test_measures_are_those_of_the_geometry():
    city = solve(design(population=disc(0, 0, 700, 0.5)))
    measures, built = city.measures, within(city, 450)
    middle = np.linalg.norm(measures.volume.centres(), axis=-1) < 450
    volume = (built.footprints.areas * built.height).sum() / MIDDLE.area
    assert measures.volume.values[middle].mean() == pytest.approx(volume, rel=0.05)
    assert measures.road_density.values[middle].mean() == pytest.approx(
        road_density(city), rel=0.08
    )
    assert measures.tortuosity.values[middle].mean() == pytest.approx(tortuosity(city), abs=0.01)


def test_people_for_whom_no_building_fits_move_on():
    def stripes(x, y):  # land too narrow to build on, though not for the coarse grid to count
        return 1.0 * ((x > 200) & (x < 800) & (np.abs(y) < 700) & (np.sin(x / 9.5) > -0.1))

    city = solve(design(jobs=disc(0, 0, 200, 0.72), water=stripes, settings={"population": 7000}))
    assert city.report.iterations > 2 and city.report.converged
    assert city.report.unplaced_population < 0.06 * 7000
