"""The variety of an AUTO town: its estates, its open land and its outbuildings."""

import dataclasses

import numpy as np
import pytest
import shapely
from designs import both, buildings, design, disc, footprints, parcels, road_lines, solve
from scipy.spatial import KDTree
from soundness import assert_sound

from core.geometry import shapes
from core.model.city import BuildingType
from core.model.sites import Structure

PEOPLE = both(disc(0, 0, 1000, 0.34, 3), disc(0, 0, 480, 0.56, 2))


@pytest.fixture(scope="module")
def town():
    return solve(design(population=PEOPLE, jobs=disc(0, 0, 200, 0.45, 2)))


def test_a_town_has_the_range_of_sizes_and_shapes_of_a_real_one(town):
    """The bounds are those of eight real places, each in its densest 1,400 m square."""
    assert_sound(town)
    prints = np.append(footprints(town), shapes.to_shapely(town.fabric.structures.footprints))
    middles = shapely.get_coordinates(shapely.centroid(prints))
    inside = np.abs(middles).max(axis=1) < 700
    prints, middles, area = prints[inside], middles[inside], shapely.area(prints[inside])
    assert area.max() > 2400 and np.sort(area)[-len(area) // 100 :].sum() > 0.08 * area.sum()
    assert 0.02 < np.mean(area < 40) < 0.5
    assert 0.5 < np.median(np.log(area[KDTree(middles).query(middles, 9)[1]]).std(axis=1)) < 1.5
    assert np.mean(shapely.get_num_coordinates(shapely.simplify(prints, 0.5)) > 9) > 0.03
    away = shapely.STRtree(road_lines(town)).query_nearest(prints, return_distance=True)[1]
    assert 0.045 < np.mean(away > 30) < 0.35


def test_a_garage_stands_where_its_drive_leads(town):
    structures, houses = town.fabric.structures, buildings(town)
    garages = structures.only(structures.kind == Structure.GARAGE)
    order = np.argsort(houses.parcel)
    hosts = houses.only(order[np.searchsorted(houses.parcel, garages.parcel, sorter=order)])
    along = (garages.footprints.middles - hosts.front) * hosts.inward[:, ::-1] * (1, -1)
    assert len(hosts.id) == np.count_nonzero(houses.garage) > 100
    assert along.sum(axis=1) == pytest.approx(hosts.garage, abs=0.01)


def test_no_block_of_flats_stands_among_bungalows(town):
    built, plots = buildings(town), parcels(town)
    own = plots.only(np.searchsorted(plots.id, built.parcel))
    low = built.only((own.place_type == "RESIDENTIAL_LOW") & (own.site == 0) & ~built.attached)
    assert np.mean(low.floors > 3) < 0.01 and np.mean(low.type == BuildingType.APARTMENTS) < 0.03


def test_open_land_is_built_on_when_it_is_painted_again(town):
    plan = design(population=PEOPLE, jobs=disc(0, 0, 200, 0.45, 2))
    turns = np.exp(2j * np.pi * np.arange(200) / 200)
    probes = (
        np.concatenate([radius * turns for radius in range(600, 801, 10)])
        .view(float)
        .reshape(-1, 2)
    )
    away = KDTree(town.fabric.parcels.shapes.points).query(probes)[0]
    away *= ~shapes.within(shapely.union_all(shapes.to_shapely(town.fabric.parcels.shapes)), probes)
    (x, y), field = probes[away.argmax()], shapely.Point(probes[away.argmax()]).buffer(60)
    assert away.max() > 60
    paint = plan.paint | design(population=both(PEOPLE, disc(x, y, 170, 0.5))).paint
    after = solve(dataclasses.replace(plan, paint=paint), town)
    assert shapely.intersects(footprints(after), field).sum() > 3


def test_houses_stand_round_turning_circles():
    city = solve(
        design(population=disc(0, 0, 600, 0.25), settings={"place_type": "RESIDENTIAL_LOW"})
    )
    assert_sound(city)
    circles = shapely.get_coordinates(shapely.centroid(road_lines(city)[city.roads.turning]))
    circles = circles[np.hypot(*circles.T) < 480]
    facing = KDTree(buildings(city).front).query_ball_point(circles, 15, return_length=True)
    assert len(circles) > 8 and np.median(facing) >= 3


def test_no_scrap_of_land_has_a_tower(town):
    built = buildings(town)
    tall = built.only(built.floors > 3)
    assert len(tall.id) > 100 and (tall.footprints.areas / tall.floors).min() > 8
