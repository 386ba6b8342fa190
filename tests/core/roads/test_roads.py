import numpy as np
import pytest
import shapely
from designs import both, design, disc, footprints, headings, road_lines, seeds, solve
from soundness import assert_sound

from core.model.road_classes import RoadClass
from core.roads import crossings, demand, passes
from core.roads import network as net


def circuity(city):
    lines = road_lines(city)
    chords = shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1))
    return np.median(shapely.length(lines) / chords)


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


@pytest.mark.parametrize(
    ("apart", "flags", "under"),
    [
        (300, {}, True),
        (25, {}, False),
        (300, {"locked": True}, False),
        (25, {"locked": True, "bridge": True}, True),
    ],
)
def test_a_highway_passes_under_only_where_it_has_room_and_the_road_can_be_a_bridge(
    apart, flags, under
):
    def path(road_class, *points):
        return net.from_path(np.array(points, float), road_class)

    network = net.merge(
        path(RoadClass.HIGHWAY, (-200, 0), (0, 0), (apart, 0), (500, 0)),
        path(RoadClass.STREET, (-200, 0), (0, 90), (apart, 90)),
        path(RoadClass.STREET, (0, -90), (0, 0), (0, 90)),
        net.flagged(path(RoadClass.STREET, (apart, -90), (apart, 0), (apart, 90)), **flags),
    )
    crossed = crossings.separate(network)
    nodes = crossed.nodes[np.argsort(crossed.network.points[crossed.nodes[:, 0], 0])]
    height = np.zeros(len(crossed.network.points))
    height[nodes[1, 1]] = 5
    assert set(crossed.stacked(height)[0]) == {nodes[0, 0], nodes[1, int(under)]}


def test_denser_paint_gets_shorter_and_straighter_streets():
    sparse, dense = (
        solve(
            design(population=disc(0, 0, 800, grey), settings={"place_type": "RESIDENTIAL_MEDIUM"})
        )
        for grey in (0.1, 0.7)
    )
    assert (
        shapely.length(road_lines(dense)).mean() < 0.8 * shapely.length(road_lines(sparse)).mean()
    )
    few, many = demand.tortuosity(np.array([10, 900]), np.array([0.5, 0.5]))
    assert few > many > 1


def test_winding_lengthens_roads():
    straight, winding = (
        solve(design(population=disc(0, 0, 800, 0.22), settings={"tortuosity": k})) for k in (0, 1)
    )
    assert circuity(winding) - 1 > 2 * (circuity(straight) - 1)


@pytest.mark.parametrize("seed", seeds(1, 2))
def test_grid_and_radial_patterns(seed):
    def orders(pattern):
        city = solve(
            design(
                population=disc(0, 0, 900, 0.6),
                settings={"road_pattern": pattern, "seed": seed, "place_type": "TOWN_CENTER"},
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
    assert np.mean(0.3 * np.abs(np.cos(headings(city)[1])) > 0.2) < 0.2  # hairpins; at random, 0.53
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
    assert shapely.LineString([*curve, (1210, -220)]).buffer(2).contains(highway)
    assert highway.length > 2350 and highway.bounds[0] > -1200  # it is carried on to the edge


@pytest.mark.parametrize("seed", seeds(2, 3))
def test_roads_pass_over_or_under_a_highway_and_reach_it_by_ramps(seed):
    curve = [(-1150, -200 * seed), (1150, 150 * seed)]
    city = solve(
        design(
            lambda x, y: 4 * seed * np.sin(x / 200),
            population=disc(0, 0, 850, 0.35),
            highway=curve,
            settings={"seed": seed},
        )
    )
    assert_sound(city)
    roads, lines = city.roads, road_lines(city)
    highway, ramp = (roads.road_class == kind for kind in (RoadClass.HIGHWAY, RoadClass.RAMP))
    assert ramp.sum() >= 4
    through, uses = np.unique(roads.junctions[highway], return_counts=True)
    assert not np.isin(through[uses > 1], roads.junctions[~highway & ~ramp]).any()
    over, under = shapely.STRtree(lines[~highway & ~ramp]).query(
        shapely.intersection(lines[highway], shapely.box(-1100, -900, 1100, 900)), "intersects"
    )
    assert len(over) and (roads.bridge[highway][over] | roads.bridge[~highway & ~ramp][under]).all()


@pytest.mark.parametrize(
    "road_class", [RoadClass.ARTERIAL, RoadClass.DISTRIBUTOR, RoadClass.STREET]
)
def test_a_drawn_road_is_kept_exactly_and_joined(road_class):
    curve = [(-1000, -400), (-200, 30), (-180, 300), (400, 330), (420, 325)]
    city = solve(
        design(
            population=disc(0, 0, 600, 0.4),
            highway=curve,
            extra={"road_classes": np.full(4, road_class)},
        )
    )
    assert_sound(city)
    # By steps, since a generated street may carry on from its end as part of the same road.
    line, (steps, road) = shapely.LineString(curve), city.roads.steps
    own = shapely.within(steps := shapely.linestrings(steps), line.buffer(0.35))
    assert shapely.length(steps[own]).sum() == pytest.approx(line.length, abs=1)
    assert (city.roads.road_class[road[own]] == road_class).all() and len(set(road[own])) > 5


@pytest.mark.parametrize("seed", range(2))
def test_keep_out_objects_are_built_around(seed):
    boxes = [shapely.box(-90, -60, 110, 70), shapely.box(300, 200, 306, 204)]
    keep_out = tuple(shapely.get_coordinates(box) for box in boxes)
    paint = {"population": disc(0, 0, 600, 0.6), "settings": {"seed": seed}}
    before = solve(design(**paint)) if seed else None
    city = solve(design(extra={"keep_out": keep_out}, **paint), before)
    assert_sound(city)
    surfaces = shapely.buffer(road_lines(city), city.roads.width / 2)
    for box in boxes:
        assert not shapely.intersects(surfaces, box).any()
        assert 0 < shapely.distance(footprints(city), box).min() < 30


def test_a_river_gets_shore_roads_and_few_square_bridges():
    city = solve(design(population=disc(0, 0, 1000, 0.45), water=lambda x, y: 1.0 * (abs(x) < 90)))
    lines = road_lines(city)
    for side in (-1, 1):
        bank = shapely.box(side * 95, -800, side * 125, 800)
        assert shapely.length(shapely.intersection(lines, bank)).sum() > 1500
    assert 1 <= city.roads.bridge.sum() <= 4
    assert shapely.length(lines[city.roads.bridge]).max() < 225


@pytest.mark.parametrize("road_class", [RoadClass.HIGHWAY, RoadClass.STREET])
def test_a_road_drawn_up_a_mountain_leaves_the_town_on_the_ground(road_class):
    def land(x, y):
        return 0.5 * np.clip(x - 300, 0, 700)

    extra = {"road_classes": np.array([road_class])}
    city = solve(
        design(
            land, population=disc(-300, 0, 600, 0.4), highway=[(-1150, 20), (1150, 60)], extra=extra
        )
    )
    assert_sound(city)
    x, y, z = city.roads.points[np.abs(city.roads.points[:, 1] - 40) > 150].T
    assert np.quantile(np.abs(z - land(x, y)), 0.97) < 4
    assert city.report.unplaced_population < 0.1 * city.report.population
