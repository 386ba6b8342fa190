"""After each pass of the clean-up, the network is sound and the pass has kept its promise."""

import designs
import numpy as np
import pytest
import shapely
from designs import both, disc
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from core.model.road_classes import IS_FAST, RANK, STEP, RoadClass
from core.roads import cleanup
from core.roads import network as net

NAMES = [step.name for step in cleanup.PASSES]
MOVING = {"planarise", "contract short edges", "planarise again"}  # all others only drop segments
# These clear away what an edit has left of the city before, so they may drop a kept road.
CLEARING = {"drop scraps", "drop loose ramps", "drop islands", "trim tails"}


def lines(roads):
    return shapely.linestrings(net.segments(roads))


def keys(roads):
    return [tuple(sorted(map(tuple, ends))) for ends in net.segments(roads).tolist()]


def dropped(before, after):
    left = set(keys(after))
    return np.array([key not in left for key in keys(before)], bool)


def parts(roads):
    """Returns for each segment the number of its connected part, found by scipy."""
    size = (len(roads.points),) * 2
    links = sparse.coo_array((np.ones(len(roads.ends)), roads.ends.T), size)
    return connected_components(links, directed=False)[1][roads.ends[:, 0]]


def chain_of(roads):
    """Returns for each segment the length of its chain, and the degrees of the chain's two ends."""
    chains = net.chains(roads)
    degree = np.sort(net.degrees(roads)[chains.end_nodes()], axis=1)
    return [chains.spread(each) for each in (chains.total(net.lengths(roads)), *degree.T)]


def droppable(roads, rules):
    return (RANK[roads.road_class] >= RANK[rules.droppable]) & ~roads.fixed


def assert_simple_and_planar(roads):
    assert (roads.ends[:, 0] != roads.ends[:, 1]).all(), "a loop"
    assert (net.lengths(roads) > 0).all(), "a segment of no length"
    assert len(set(keys(roads))) == len(roads.ends), "a doubled segment"
    one, other = shapely.STRtree(lines(roads)).query(lines(roads), "intersects")
    share_a_node = (roads.ends[one, :, None] == roads.ends[other, None, :]).any(axis=(1, 2))
    assert share_a_node.all(), "two roads meet without a junction"


def assert_covered(roads, cover, reach):
    found = shapely.STRtree(lines(cover)).query(
        shapely.points(net.midpoints(roads)), "dwithin", reach
    )
    assert len(set(found[0])) == len(roads.ends), "a road was lost"


def assert_nothing_held_is_lost(name, before, after, rules):
    if name in MOVING:
        reach = rules.shortest_edge if name == "contract short edges" else 1.0
        for flag in ("drawn", "kept", "locked"):
            held = net.select(before, getattr(before, flag))
            assert_covered(held, net.select(after, after.fixed | after.locked), reach)
        return
    assert set(keys(after)) <= set(keys(before))
    held = before.drawn | before.locked | (before.kept & (name not in CLEARING))
    assert not (dropped(before, after) & held).any()


def only_adds_junctions(before, after, rules):
    assert_covered(before, after, 1.0)
    assert_covered(after, before, 1.0)


def contracts_short_edges(before, after, rules):
    length, least, _ = chain_of(before)
    short = (least > 2) & (length < rules.shortest_edge) & ~before.fixed
    assert dropped(before, after)[short].all()
    assert short.any() or not dropped(before, after).any()
    assert len(set(parts(after))) <= len(set(parts(before)))


def stops_short_of_highways(before, after, rules):
    def ending(roads):
        highway = roads.road_class == RoadClass.HIGHWAY
        on = np.bincount(roads.ends[highway].ravel(), minlength=len(roads.points))
        tee = (on > 1) & (net.degrees(roads) == on + 1)
        return tee[roads.ends].any(axis=1) & (roads.road_class == rules.droppable) & ~roads.fixed

    gone = dropped(before, after)
    assert gone[ending(before)].all() and (before.road_class[gone] == rules.droppable).all()
    assert_covered(net.select(before, gone), net.select(before, ending(before)), rules.highway_gap)


def drops_trespassers(before, after, rules):
    fast = after.ends[IS_FAST[after.road_class]]
    assert not np.isin(after.ends[rules.barred(after)], fast).any()
    assert rules.barred(before)[dropped(before, after)].all()


def drops_acute_arms(before, after, rules):
    chains, gone = net.chains(before), dropped(before, after)
    node = chains.end_nodes().ravel()
    away = before.points[chains.end_nodes(inward=2).ravel()] - before.points[node]
    heading = np.arctan2(away[:, 1], away[:, 0])
    acute = (node == node[:, None]) & (np.cos(heading - heading[:, None]) > np.cos(np.radians(22)))
    one, other = np.argwhere(np.triu(acute, 1)).T // 2
    stays, spare = chains.total(gone) == 0, chains.total(~droppable(before, rules)) == 0
    assert not (stays[one] & stays[other] & spare[one] & spare[other]).any()
    assert set(np.flatnonzero(~stays)) <= {*one, *other} and spare[~stays].all()


def drops_stubs(before, after, rules):
    length, least, most = chain_of(before)
    stub = (least == 1) & (most > 2) & (length < rules.shortest_stub)
    assert np.array_equal(dropped(before, after), stub & droppable(before, rules))


def drops_scraps(before, after, rules):
    part, gone = parts(before), dropped(before, after)
    for own in (part == number for number in set(part)):
        away = np.linalg.norm(net.midpoints(before)[own, None] - rules.cuts, axis=2)
        scrap = net.lengths(before)[own].sum() < 50 and (away < 1.5 * STEP).any()
        assert (gone[own] == (scrap and not (before.drawn | before.locked)[own].any())).all()


def drops_loose_ramps(before, after, rules):
    loose = (chain_of(before)[1] == 1) & (before.road_class == RoadClass.RAMP)
    assert np.array_equal(dropped(before, after), loose & ~before.drawn & ~before.locked)


def drops_islands(before, after, rules):
    part = parts(before)
    assert np.array_equal(dropped(before, after), ~np.isin(part, part[rules.roots(before)]))


def trims_tails(before, after, rules):
    last = (net.degrees(after)[after.ends] == 1).any(axis=1)
    gone = dropped(before, after)
    assert rules.needed(after)[last].all() and not rules.needed(before)[gone].any()
    assert len(set(parts(after))) == len(set(parts(before)[~gone])), "a part was cut in two"


PROMISES = {
    "planarise": only_adds_junctions,
    "contract short edges": contracts_short_edges,
    "planarise again": only_adds_junctions,
    "stop short of highways": stops_short_of_highways,
    "drop trespassers": drops_trespassers,
    "drop acute arms": drops_acute_arms,
    "drop stubs": drops_stubs,
    "drop scraps": drops_scraps,
    "drop loose ramps": drops_loose_ramps,
    "drop islands": drops_islands,
    "trim tails": trims_tails,
}


@pytest.fixture
def checked(monkeypatch):
    """Checks every pass that runs, and lists its name and whether it changed the network."""
    log = []

    def with_checks(step):
        def apply(before, rules):
            given = net.segments(before), before.traits.copy()
            after = step.apply(before, rules)
            assert all(map(np.array_equal, given, (net.segments(before), before.traits)))
            if len(before.ends):
                assert_simple_and_planar(after)
                assert_nothing_held_is_lost(step.name, before, after, rules)
                PROMISES[step.name](before, after, rules)
            log.append((step.name, keys(before) != keys(after)))
            return after

        return step._replace(apply=apply)

    monkeypatch.setattr(cleanup, "PASSES", tuple(map(with_checks, cleanup.PASSES)))
    return log


def tangle(rng):
    """Returns random roads of all kinds that cross, some of which start on a highway."""
    highway = net.resample(np.array([(0.0, 300), (600, rng.uniform(200, 400))]), STEP)
    roads = [net.from_path(highway, RoadClass.HIGHWAY)]
    classes = [RoadClass.STREET] * 5 + [RoadClass.RAMP, RoadClass.DISTRIBUTOR, RoadClass.ARTERIAL]
    flags = [{}] * 7 + [{"drawn": True}, {"kept": True}, {"kept": True, "locked": True}]
    for number in range(70):
        heading = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.1, rng.integers(2, 25)))
        steps = STEP * np.stack([np.cos(heading), np.sin(heading)], axis=1)
        start = rng.choice(highway) if number < 8 else rng.uniform(0, 600, 2)
        path = start + np.cumsum([(0, 0), *steps], axis=0)
        road = net.from_path(path, int(rng.choice(classes)))
        roads.append(net.flagged(road, **rng.choice(flags)))
    return net.merge(*roads)


def every_rule(cuts):
    def held(roads):
        return roads.drawn | roads.locked | (roads.road_class == RoadClass.HIGHWAY)

    return cleanup.Rules(
        planarise=True,
        shortest_edge=8.0,
        planarise_again=True,
        highway_gap=45.0,
        acute_arms=True,
        shortest_stub=35.0,
        barred=lambda roads: ~roads.major & ~roads.fixed,
        cuts=cuts,
        loose_ramps=True,
        roots=held,
        needed=lambda roads: held(roads) | (net.midpoints(roads)[:, 0] < 300),
    )


def test_each_pass_keeps_its_promise_on_random_networks(checked):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        cleanup.run(tangle(rng), every_rule(rng.uniform(0, 600, (200, 2))))
    assert [name for name, _ in checked] == 5 * NAMES
    assert {name for name, changed in checked if changed} >= set(NAMES) - {"planarise again"}


def test_no_pass_runs_unasked_and_all_take_an_empty_network(checked):
    roads = tangle(np.random.default_rng(0))
    assert cleanup.run(roads, cleanup.Rules()) is roads and not checked
    assert not len(cleanup.run(net.EMPTY, every_rule(np.zeros((1, 2)))).ends)


@pytest.mark.parametrize("layout", ["EQUILIBRIUM", "PLANNED", "GROWN"])
def test_each_pass_keeps_its_promise_in_a_town_and_in_an_edit_of_it(checked, layout):
    def town(highway, **paints):
        settings = {"layout": layout, "seed": 1, "population": 4000}
        return designs.design(lambda x, y: 8 * np.sin(x / 250), 1600, highway, settings, **paints)

    people = disc(0, 0, 450, 0.4)
    paints = {"population": people} if layout == "EQUILIBRIUM" else {}
    city = designs.solve(town([(-750, 200), (750, 260)], **paints))
    paints["population"] = both(disc(300, -200, 120, 0.6), *paints.values())
    designs.solve(town([(-750, 200), (750, 330)], lock=disc(-100, -100, 130, 1), **paints), city)
    unused = set() if layout == "PLANNED" else {"stop short of highways"}
    assert {name for name, _ in checked} == set(NAMES) - unused
