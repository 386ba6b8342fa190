"""Locks, locality, districts rolled again, and changes to single buildings."""

import dataclasses
import functools

import numpy as np
import pytest
import shapely
from designs import both, buildings, design, disc, identities, random_design, seeds, solve, stored
from soundness import assert_sound

from core.geometry import shapes
from core.model import revisions
from core.model.city import BuildingType, Override, Revision
from core.model.design import Paint


def hills(x, y):
    return 70 * np.sin(x / 420 + 1) * np.cos(y / 530) + 12 * np.sin(y / 150 + x / 260)


TOWNS = {
    "painted": {"population": disc(0, 0, 1000, 0.3, 3)},
    "drawn by jobs": {"jobs": disc(-200, 0, 240, 0.7, 2), "highway": [(-1400, 400), (1400, 520)]},
    "on hills": {"land": hills, "population": disc(0, 0, 1000, 0.3, 3)},
    "of a fixed size": {"jobs": disc(-200, 0, 240, 0.7, 2), "settings": {"population": 8000}},
}


def town(name, seed=0, size=3400, **changes):
    parts = TOWNS[name] | changes
    parts["settings"] = (
        TOWNS[name].get("settings", {}) | changes.get("settings", {}) | {"seed": seed}
    )
    return design(size=size, **parts)


@functools.cache
def city_of(name, seed=0):
    return solve(town(name, seed))


@pytest.mark.parametrize("name", TOWNS)
@pytest.mark.parametrize("seed", seeds(1, 3))
def test_a_stroke_of_population_changes_nothing_800_m_away(name, seed):
    before, stroke = city_of(name, seed), disc(520, -150, 200, 0.75)
    paint = both(TOWNS[name].get("population", stroke), stroke)
    after = solve(town(name, seed, population=paint), stored(before))
    assert_sound(after)
    near = shapely.Point(520, -150).buffer(170)
    people = [
        b.residents[shapes.within(near, b.places)].sum() for b in map(buildings, (before, after))
    ]
    assert people[1] > 3 * people[0] + 1000
    far = shapely.box(-9e3, -9e3, 9e3, 9e3).difference(shapely.Point(520, -150).buffer(800))
    old, new = (identities(city, far) for city in (before, after))
    assert len(old["buildings"]) > 200
    assert old["buildings"] == new["buildings"] and old["parcels"] == new["parcels"]


EDITS = {
    "a new seed": {"seed": 7},
    "a lake and a highway": {"water": disc(100, 0, 330, 1), "highway": [(-1500, -60), (1500, 90)]},
    "a hill and towers": {
        "land": lambda x, y: 25 * disc(300, 0, 700, 1, 1)(x, y),
        "jobs": disc(0, 0, 260, 0.75),
    },
    "a park": {"park": disc(0, 0, 600, 1)},
}


@pytest.mark.parametrize(
    ("name", "edit", "fresh"),
    [
        ("painted", "a new seed", False),
        ("painted", "a lake and a highway", False),
        ("painted", "a park", True),
        ("on hills", "a new seed", True),
        ("drawn by jobs", "a hill and towers", False),
        ("drawn by jobs", "a new seed", False),
    ],
)
def test_what_is_locked_stays_exactly_and_is_joined(name, edit, fresh):
    before, lock = city_of(name), disc(0, 230, 380, 1)
    after = solve(town(name, lock=lock, **EDITS[edit]), stored(before), fresh=fresh)
    inside = shapely.Point(0, 230).buffer(345)
    old = identities(before, inside)
    assert len(old["buildings"]) > 50 and len(old["roads"]) > 3
    assert identities(after, inside) == old
    assert identities(after)["buildings"] != identities(before)["buildings"]
    assert_sound(after)
    assert after.report.unplaced_population < 0.08 * after.report.population


def test_a_lock_changes_nothing_by_itself_and_edits_wait_until_it_is_erased():
    before, lock, lake = city_of("painted"), disc(0, 0, 400, 1), disc(0, 0, 150, 1)
    locked = solve(town("painted", lock=lock), before)
    assert identities(locked) == identities(before)
    waiting = solve(town("painted", lock=lock, water=lake), locked)
    assert identities(waiting) == identities(before)
    freed = solve(town("painted", water=lake), waiting)
    assert not identities(freed, shapely.Point(0, 0).buffer(130))["buildings"]
    assert_sound(freed)


def test_a_lock_with_no_city_under_it_is_ignored():
    assert identities(solve(town("painted", lock=disc(0, 0, 400, 1)))) == identities(
        city_of("painted")
    )


def test_rolling_a_district_changes_it_alone():
    before = city_of("painted")
    districts, point = before.fabric.neighbourhoods, np.array([150.0, 150.0])
    chosen = revisions.area_at(districts, point, district=True)
    shape = shapely.union_all(shapes.to_shapely(districts.shapes[chosen]))
    outside = shapely.box(-9e3, -9e3, 9e3, 9e3).difference(shape)
    seen = [identities(before, shape)["buildings"]]
    for count in (1, 2):
        after = solve(town("painted", extra={"revisions": (Revision(*point),) * count}), before)
        assert identities(after, outside)["buildings"] == identities(before, outside)["buildings"]
        seen.append(identities(after, shape)["buildings"])
        assert all(len(seen[-1] & old) < 0.1 * len(old) for old in seen[:-1])
        assert sorted(after.fabric.neighbourhoods.id) == sorted(districts.id)
        assert_sound(after)
        before = after


def test_changed_buildings_survive_a_stroke_and_a_new_seed():
    before = city_of("painted")
    old = buildings(before)
    homes = np.where(old.residents[:, None] > 0, old.places, np.inf)
    tall, shop, gone = (
        np.linalg.norm(homes - p, axis=1).argmin() for p in ((0, 0), (300, 0), (0, 300))
    )
    changes = {
        "overrides": (
            Override(*old.places[tall], floors=12),
            Override(*old.places[shop], type="COMMERCIAL"),
            Override(*old.places[gone], removed=True),
        )
    }
    city = solve(town("painted", extra=changes), before)
    assert len(identities(before)["buildings"] - identities(city)["buildings"]) == 3
    stroke = both(TOWNS["painted"]["population"], disc(0, 0, 400, 0.5))
    for plan in (
        None,
        town("painted", population=stroke, extra=changes),
        town("painted", 5, extra=changes),
    ):
        city = solve(plan, city) if plan else city
        new = buildings(city)
        assert new.floors[new.id == old.id[tall]] == 12
        assert new.residents[new.id == old.id[tall]] > 3 * old.residents[tall]
        assert new.type[new.id == old.id[shop]] == BuildingType.COMMERCIAL
        assert not new.footprints.holding(old.places[gone]).any()
        assert_sound(city)
    undone = buildings(solve(dataclasses.replace(plan, overrides=()), city))
    assert undone.floors[undone.id == old.id[tall]] == old.floors[tall]


def repainted(plan, name, paint):
    """Returns the design with more paint on one layer."""
    x, y = plan.terrain.positions[plan.terrain.triangles, :2].transpose(2, 0, 1)
    greys = np.maximum(paint(x, y), plan.paint[name].corners if name in plan.paint else 0)
    return dataclasses.replace(plan, paint=plan.paint | {name: Paint(greys.astype("f4"))})


@pytest.mark.parametrize("seed", [18, *seeds(0, 18)])
def test_any_run_of_edits_leaves_a_sound_city_and_its_lock_alone(seed):
    rng, plan = np.random.default_rng(seed), random_design(seed)
    city = solve(plan)

    def somewhere():
        return rng.choice(buildings(city).places)

    centre, radius = somewhere(), rng.uniform(120, 400)
    plan = repainted(plan, "lock", disc(*centre, radius, 1, 20))
    inside = shapely.Point(centre).buffer(radius - 30)
    locked = identities(city, inside)
    greys = {
        "population": 0.7,
        "jobs": 0.6,
        "water": 1,
        "park": 1,
        "height": 0.4,
        "road_density": 0.7,
        "tortuosity": 0.8,
    }
    for edit in rng.choice([*greys, "seed", "seed", "highway"], 3, replace=False):
        if edit == "seed":
            settings = dataclasses.replace(plan.settings, seed=plan.settings.seed + 100)
            plan = dataclasses.replace(plan, settings=settings)
        elif edit == "highway":
            roads = np.array([[(-1150, somewhere()[1]), (1150, somewhere()[1])]])
            plan = dataclasses.replace(plan, roads=roads, road_classes=np.zeros(1, int))
        else:
            plan = repainted(plan, edit, disc(*somewhere(), rng.uniform(80, 220), greys[edit]))
        city = solve(plan, city)
        print(edit, city.report)
        assert identities(city, inside) == locked
        assert_sound(city)
