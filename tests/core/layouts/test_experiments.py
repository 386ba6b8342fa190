"""The figures of Vanegas 2009, measured on the buildings of the examples that the panel opens."""

import numpy as np
import pytest
import shapely
from designs import buildings, example_cities, identities, residents_map, road_lines, seeds
from scipy import ndimage
from soundness import assert_sound

from core.examples.experiments import EXAMPLES
from core.geometry import shapes
from core.model.city import LandUse
from core.model.road_classes import RoadClass

pytestmark = pytest.mark.parametrize("seed", seeds(1, 4))


def away(city, x, y):
    return np.linalg.norm(buildings(city).places - (x, y), axis=1)


def residents(city, chosen=slice(None)):
    return buildings(city).residents[chosen].sum()


def test_figure_1_a_raised_and_locked_downtown_stays_while_people_settle_outside(seed):
    town, raised, grown = example_cities("LOCKED_DOWNTOWN", seed)
    low, high = (np.median(buildings(c).height[away(c, 0, -750) < 90]) for c in (town, raised))
    assert high > 2 * low and raised.report.jobs > 1.6 * town.report.jobs
    valley = shapely.Point(0, -750).buffer(640)
    assert identities(grown, valley) == identities(raised, valley)
    outside = [residents(city, away(city, 0, -750) > 660) for city in (raised, grown)]
    assert outside[1] > outside[0] + 1.5 * town.report.population
    assert_sound(grown)


def test_figure_3_jobs_across_a_river_make_a_second_town_with_a_bridge(seed):
    one, two = example_cities("SECOND_TOWN", seed)
    east = [residents(city, buildings(city).places[:, 0] > 150) for city in (one, two)]
    assert east[0] < 0.02 * residents(one) and not one.roads.bridge.any()
    assert 0.35 < east[1] / residents(two) < 0.65 and residents(two) > 1.6 * residents(one)
    assert shapely.intersects(
        road_lines(two)[two.roads.bridge], shapely.box(-99, -2e3, 99, 2e3)
    ).any()
    assert_sound(two)  # and so the two are one network


def test_figure_4_a_highway_draws_people_along_it_and_the_peak_falls(seed):
    before, after = example_cities("HIGHWAY", seed)
    assert residents(after) == pytest.approx(residents(before), rel=0.04)
    highway = shapely.LineString(EXAMPLES["HIGHWAY"].steps[1].highways[0])

    def along(city):
        near = shapely.dwithin(highway, shapely.points(buildings(city).places), 400)
        return residents(city, near & (away(city, 0, 0) > 700)) / residents(city)

    assert along(after) > along(before) + 0.1
    assert residents_map(after).max() < 0.95 * residents_map(before).max()
    assert_sound(after)


def test_figure_5_a_bay_and_mountains_displace_people_until_some_find_no_home(seed):
    cities = plain, bay, strip, squeezed = example_cities("BAY_AND_MOUNTAINS", seed)
    assert residents(plain, away(plain, 0, -150) < 250) > 500
    assert residents(bay, away(bay, 0, -150) < 250) == 0
    left_out = [city.report.unplaced_population / 18_000 for city in cities]
    assert max(left_out[:2]) < 0.05 and left_out[2] < 0.1 and 0.2 < left_out[3] < 0.8
    assert residents_map(strip).max() > 1.15 * residents_map(bay).max()
    for city in cities:
        assert city.report.population == 18_000
        assert residents(city) + city.report.unplaced_population == pytest.approx(18_000, rel=0.02)
        assert_sound(city)


def test_figure_6_flattened_and_released_people_return(seed):
    cities = example_cities("STABILITY", seed)
    first, flat, released = (residents_map(city, 1100).ravel() for city in cities)
    assert np.corrcoef(first, flat)[0, 1] < 0.6
    assert np.corrcoef(first, released)[0, 1] > 0.9
    assert_sound(cities[2])


def test_figures_7_and_8_a_city_is_completed_from_a_few_landmarks(seed):
    (city,) = example_cities("COMPLETION", seed)
    built, distance, report = buildings(city), away(city, 0, -120), city.report
    assert len(built.id) > 1000 and report.converged
    assert report.unplaced_population < 0.05 * report.population
    assert built.height[distance < 150].mean() > 2.5 * built.height[distance > 600].mean()
    assert {RoadClass.HIGHWAY, RoadClass.ARTERIAL, RoadClass.STREET} <= set(city.roads.road_class)
    parcels = city.fabric.parcels
    parks = shapely.union_all(shapes.to_shapely(parcels.shapes[parcels.land_use == LandUse.PARK]))
    assert parks.contains(shapely.Point(-520, 60).buffer(120))
    assert_sound(city)


def test_figure_9_three_centres_of_jobs_make_three_distinct_towns(seed):
    (city,) = example_cities("THREE_TOWNS", seed)
    assert EXAMPLES["THREE_TOWNS"].size ** 2 > 200e6
    people = residents_map(city, 7100)
    town, count = ndimage.label(people > 0.01 * people.max())
    shares = np.sort(ndimage.sum(people, town, range(1, count + 1))) / people.sum()
    assert shares[-3] > 0.15 and shares[-3:].sum() > 0.95
    for centre in ((-3900, -900), (3900, -2600), (1500, 4300)):
        assert residents(city, away(city, *centre) < 1800) > 0.15 * residents(city)
    assert_sound(city)
