import numpy as np
import pytest
import shapely
from designs import both, design, disc, road_lines
from soundness import assert_sound

from core.city import RoadClass
from core.roads import network as net
from core.roads import passes
from core.solve import solve


def headings(city):
    """The middle and heading of each step of road."""
    points, road = shapely.get_coordinates(road_lines(city), return_index=True)
    same = road[1:] == road[:-1]
    steps = np.diff(points, axis=0)[same]
    return points[1:][same] - steps / 2, np.arctan2(steps[:, 1], steps[:, 0])


def circuity(city):
    lines = road_lines(city)
    return (
        shapely.length(lines).sum()
        / shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1)).sum()
    )


@pytest.mark.parametrize("seed", range(4))
def test_planarising_agrees_with_shapely(seed):
    segments = np.random.default_rng(seed).uniform(0, 300, (25, 2, 2))
    network = passes.planarise(net.from_segments(segments, RoadClass.STREET))
    lines = shapely.linestrings(net.segments(network))
    assert not shapely.STRtree(lines).query(lines, "crosses").size
    assert net.lengths(network).sum() == pytest.approx(
        shapely.length(shapely.linestrings(segments)).sum(), rel=0.01
    )
    chains = net.chains(network)
    assert sorted(chains.segments) == list(range(len(lines)))


def test_each_pass_removes_its_fault_and_nothing_else():
    def street(*points):
        return net.from_path(np.array(points, float), RoadClass.STREET)

    main = net.from_path(
        np.array([(0, 0), (100, 0), (103, 0), (200, 0), (300, 0)], float), RoadClass.ARTERIAL
    )
    sides = (street((100, 0), (100, 90)), street((103, 0), (103, -90)))
    sound = net.merge(main, *sides)

    def same(network):
        return np.array_equal(net.segments(network), net.segments(sound))

    assert same(
        passes.drop_stubs(net.merge(sound, street((200, 0), (200, 9))), 30, RoadClass.STREET)
    )
    assert same(
        passes.drop_acute_arms(net.merge(sound, street((200, 0), (290, 9))), RoadClass.STREET)
    )
    island = net.merge(sound, street((0, 50), (50, 50)))
    assert same(passes.drop_islands(island, island.road_class == RoadClass.ARTERIAL))
    assert net.degrees(passes.contract_short_edges(sound, 5)).max() == 4


def test_denser_paint_gets_shorter_and_straighter_streets():
    sparse, dense = (solve(design(population=disc(0, 0, 800, grey))) for grey in (0.2, 0.7))
    assert (
        shapely.length(road_lines(dense)).mean() < 0.8 * shapely.length(road_lines(sparse)).mean()
    )
    assert circuity(dense) < circuity(sparse)


def test_winding_lengthens_roads():
    straight, winding = (
        solve(design(population=disc(0, 0, 800, 0.25), settings={"tortuosity": k})) for k in (0, 1)
    )
    assert circuity(winding) - 1 > 2 * (circuity(straight) - 1)


@pytest.mark.parametrize("seed", range(2))
def test_grid_and_radial_patterns(seed):
    def orders(pattern):
        city = solve(
            design(
                population=disc(0, 0, 900, 0.6), settings={"road_pattern": pattern, "seed": seed}
            )
        )
        assert_sound(city)
        middles, heading = headings(city)
        outward = np.arctan2(middles[:, 1], middles[:, 0])
        return abs(np.exp(4j * heading).mean()), np.cos(4 * (heading - outward)).mean()

    (grid, not_radial), (not_grid, radial) = orders("GRID"), orders("RADIAL")
    assert grid > 0.7 > 0.3 > not_grid and radial > 0.7 > 0.3 > not_radial


def test_roads_turn_away_from_a_steep_slope():
    city = solve(design(lambda x, y: 0.3 * x, population=disc(0, 0, 700, 0.35)))
    assert_sound(city)
    assert np.mean(0.3 * np.abs(np.cos(headings(city)[1])) > 0.2) < 0.1
    x, _, z = city.roads.points.T
    assert np.quantile(np.abs(z - 0.3 * x), 0.95) < 4


def test_arterials_bridge_water_and_streets_stop_at_it():
    city = solve(design(population=disc(0, 0, 800, 0.45), water=lambda x, y: 1.0 * (abs(x) < 70)))
    assert_sound(city)
    wet = shapely.intersects(road_lines(city), shapely.box(-55, -2000, 55, 2000))
    assert wet.any() and city.roads.bridge[wet].all()
    assert (city.roads.road_class[wet] != RoadClass.STREET).all()


def test_separate_towns_are_linked_round_a_mountain():
    def mountain(x, y):
        return 400 * np.exp(-(x**2 + y**2) / 400**2)

    city = solve(
        design(
            mountain, size=4000, population=both(disc(-1400, 0, 300, 0.4), disc(1400, 0, 300, 0.4))
        )
    )
    assert_sound(city)
    x, _, z = city.roads.points.T
    assert x.min() < -1500 and x.max() > 1500 and z.max() < 100


def test_a_highway_follows_its_curve_and_joins_the_town():
    curve = [(-1500, -300), (0, 0), (1100, -200)]
    city = solve(design(population=disc(0, 100, 700, 0.4), highway=curve))
    assert_sound(city)
    highway = shapely.union_all(road_lines(city)[city.roads.road_class == RoadClass.HIGHWAY])
    assert shapely.LineString(curve).buffer(2).contains(highway)
    assert highway.length > 2250 and highway.bounds[0] > -1200
