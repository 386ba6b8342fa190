from dataclasses import replace
from functools import cache

import designs
import numpy as np
import pytest
import shapely
from soundness import assert_sound

from core.model import road_lookup
from core.model.notes import RoadNote


@cache
def town(seed):
    plan = designs.design(
        lambda x, y: 12 * np.sin(x / 300) * np.cos(y / 350),
        size=1400,
        settings={"seed": seed},
        population=designs.disc(0, 0, 420, 0.4 + 0.1 * (seed % 4), 3),
    )
    return plan, designs.solve(plan)


def some_roads(city, seed, count=5):
    lines = designs.road_lines(city)
    long = ~city.roads.turning & (shapely.length(lines) > 50)
    for row in np.random.default_rng(seed).choice(np.flatnonzero(long), count, replace=False):
        yield row, lines[row], road_lookup.middle(city.roads.only(np.array([row])))[:2].tolist()


def changed(before, after, table):
    rows = designs.identities(before)[table] ^ designs.identities(after)[table]
    return shapely.from_wkb([row[0] for row in rows])


@pytest.mark.parametrize("seed", designs.seeds(2, 12))
def test_a_widened_road_moves_or_trims_only_the_buildings_along_it(seed):
    plan, city = town(seed)
    moved = lost = 0
    for row, line, middle in some_roads(city, seed):
        width = float(city.roads.width[row]) + 7
        wide = designs.solve(replace(plan, road_notes=(RoadNote(*middle, width=width),)), city)
        assert_sound(wide)
        assert wide.roads.width[row] == pytest.approx(width) or "landmark" in wide.report.notes[-1]
        assert np.array_equal(np.delete(wide.roads.width, row), np.delete(city.roads.width, row))
        assert np.array_equal(wide.roads.points, city.roads.points)
        buildings = changed(city, wide, "buildings")
        assert (shapely.distance(line, buildings) < width / 2 + 8).all()
        assert np.isin(wide.fabric.buildings.id, city.fabric.buildings.id).all()
        lost += len(city.fabric.buildings.id) - len(wide.fabric.buildings.id)
        moved += len(buildings) // 2
    assert lost <= 0.2 * moved


@pytest.mark.parametrize("seed", designs.seeds(1, 12))
def test_a_narrowed_road_keeps_its_buildings_and_its_lots_reach_the_pavement(seed):
    plan, city = town(seed)
    for _, line, middle in some_roads(city, seed):
        narrow = designs.solve(replace(plan, road_notes=(RoadNote(*middle, width=3.0),)), city)
        assert_sound(narrow)
        assert not len(changed(city, narrow, "buildings"))
        lots = changed(city, narrow, "parcels")
        assert not len(lots) or shapely.distance(line, lots).min() < 1.5 + 3.1


@pytest.mark.parametrize("seed", designs.seeds(1, 12))
def test_a_removed_road_leaves_a_park_and_comes_back_exactly(seed):
    plan, city = town(seed)
    for row, line, middle in some_roads(city, seed):
        without = designs.solve(replace(plan, road_notes=(RoadNote(*middle, removed=True),)), city)
        assert_sound(without)
        if city.roads.id[row] in without.roads.id:
            assert "cannot be removed" in without.report.notes[-1]
            continue
        lots = without.fabric.parcels
        assert lots.place_type[lots.shapes.holding(np.array(middle))].tolist() == ["PARK"]
        assert (shapely.distance(line, changed(city, without, "buildings")) < 45).all()
        back = designs.solve(plan, designs.stored(without))
        assert designs.identities(back) == designs.identities(city)
        assert back.report == city.report and back.unedited is None


def test_a_note_gives_a_road_its_direction_and_outlasts_a_stroke_elsewhere():
    plan, city = town(0)
    row, line, middle = min(some_roads(city, 0), key=lambda each: each[2][0])
    along = road_lookup.heading_at(city.roads.only(np.array([row])), np.array(middle))
    notes = (RoadNote(*middle, width=11.0, flow=tuple((-along).tolist())),)
    noted = designs.solve(replace(plan, road_notes=notes), city)
    assert noted.roads.one_way[row] == -1
    paint = designs.both(designs.disc(0, 0, 420, 0.4, 3), designs.disc(480, 0, 120, 0.5))
    painted = replace(plan, paint=designs.design(size=1400, population=paint).paint)
    later = designs.solve(replace(painted, road_notes=notes), noted)
    assert len(later.fabric.buildings.id) > len(city.fabric.buildings.id)
    own = road_lookup.road_at(later.roads, np.array(middle))
    assert (later.roads.width[own], later.roads.one_way[own]) == (11, -1)


def test_a_note_whose_road_is_gone_is_reported():
    plan, city = town(0)
    noted = designs.solve(replace(plan, road_notes=(RoadNote(690, 690, width=12),)), city)
    assert "no longer there" in noted.report.notes[-1]
    assert designs.identities(noted) == designs.identities(city)
