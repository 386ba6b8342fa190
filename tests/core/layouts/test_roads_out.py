"""The roads that leave a new town, the one that climbs its hill, and its central bridge."""

import functools

import numpy as np
import pytest
from designs import both, design, disc, identities, seeds, solve, stored
from soundness import assert_sound

from core.examples.landscapes import LANDSCAPES
from core.model.sites import SiteKind
from core.roads import network as net

TOWN = disc(-200, 0, 600, 0.5, 2)


def rolling(x, y):
    return 12 * np.sin(x / 400) * np.cos(y / 330)


def plan(paint=TOWN, **settings):
    return design(rolling, 3000, population=paint, settings=settings)


@functools.cache
def city_of(seed):
    return solve(plan(seed=seed))


def rural(city):
    return net.select(city.fabric.network, city.fabric.network.in_the_country)


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_a_new_town_has_roads_to_the_edge_of_the_terrain_on_several_sides(seed):
    city = city_of(seed)
    tips = net.tips(city.fabric.network)
    ends = tips[np.abs(tips).max(axis=1) > 1450]
    bearings = np.sort(np.angle(ends @ (1, 1j)))
    assert 2 <= len(ends) <= 4 and np.diff(bearings).min() > 0.3
    assert_sound(city)


def test_they_can_be_switched_off_and_a_village_has_none():
    for city in (solve(plan(use_country_roads=False)), solve(plan(disc(0, 0, 250, 0.35)))):
        assert np.abs(city.roads.points[:, :2]).max() < 1200


def test_they_stand_through_an_edit_and_an_edit_adds_none():
    before, stroke = city_of(0), disc(-200, 100, 80, 0.7)
    after = solve(plan(both(TOWN, stroke), seed=0), stored(before))
    assert identities(after) != identities(before)
    assert sorted(net.midpoints(rural(after)).tolist()) == sorted(
        net.midpoints(rural(before)).tolist()
    )
    village = solve(plan(disc(-200, 0, 250, 0.35)))
    assert not len(rural(solve(plan(), village)).ends)


def test_they_go_with_their_town():
    village = disc(1100, 1100, 200, 0.35)
    before = solve(plan(both(TOWN, village)))
    after = solve(plan(village), before)
    assert len(rural(before).ends) and after.roads.points[:, :2].min() > 500


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_a_hill_town_has_its_castle_and_a_church_near_the_top(seed):
    def hill(x, y):
        return 75 * np.exp(-((x - 80) ** 2 + y**2) / 330**2)

    city = solve(design(hill, population=disc(0, 0, 650, 0.48, 3), settings={"seed": seed}))
    sites = city.fabric.sites
    heights = hill(*sites.corners().mean(axis=1).T)
    for kind in (SiteKind.CASTLE, SiteKind.CHURCH):
        assert heights[sites.kind == kind].max() > 55
    assert_sound(city)


@pytest.mark.parametrize(
    "seed", [813, *(pytest.param(n, marks=pytest.mark.thorough) for n in range(6))]
)
def test_a_town_on_both_banks_has_a_bridge_near_its_centre(seed):
    def valley(x, y):
        return 4000 * LANDSCAPES["VALLEY"].heights(np.stack([x, y], -1) / 4000, seed)

    paint = both(disc(0, 0, 910, 0.36, 3), disc(0, 0, 650, 0.6, 2))
    settings = {"seed": seed, "use_sea": True}
    city = solve(
        design(valley, 4000, population=paint, jobs=disc(0, 0, 216, 0.5, 2), settings=settings)
    )
    roads = city.roads
    assert (
        np.linalg.norm(roads.points[np.repeat(roads.bridge, roads.sizes), :2], axis=1).min() < 600
    )
    assert_sound(city)
