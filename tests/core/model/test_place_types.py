import dataclasses
import json
from functools import cache

import numpy as np
import pytest
import shapely
from designs import (
    buildings,
    design,
    disc,
    footprints,
    headings,
    parcels,
    places,
    road_lines,
    solve,
    with_values,
)
from soundness import assert_sound

from core import records
from core.errors import CityError
from core.geometry import shapes
from core.model.city import LandUse
from core.model.design import Region
from core.model.place_types import GREY_STEP, PLACE_TYPES, PlaceType, from_preset, to_preset
from core.model.road_classes import RoadClass

BASE = "RESIDENTIAL_HIGH"


@cache
def town(name=BASE, radius=330, **values):
    paint = {"population": disc(0, 0, radius, 0.45), "size": 3 * radius}
    settings = {"place_type": name, "site_density": 0.0}  # a site follows no place type
    return solve(design(settings=settings, extra=with_values(name, **values), **paint))


def region(name, x, y, half, angle=0.0):
    corners = half * np.sqrt(2) * np.exp(1j * (angle + np.pi / 4 + np.arange(5) * np.pi / 2))
    ring = np.column_stack([corners.real + x, corners.imag + y])
    return Region("Square", name, PLACE_TYPES[name], np.stack([ring[:-1], ring[1:]], axis=1), angle)


def built_types(city):
    plots = parcels(city)
    return plots.place_type[np.searchsorted(plots.id, buildings(city).parcel)]


@pytest.mark.parametrize("name", PLACE_TYPES)
def test_each_type_gives_a_sound_town_of_its_kind(name):
    city = town(name, 520 if name == "PARK" else 330)
    assert_sound(city)
    assert set(built_types(city)) == {name}
    use = LandUse.__members__.get(PLACE_TYPES[name].use, LandUse.RESIDENTIAL)
    areas = np.bincount(
        parcels(city).land_use, shapely.area(shapes.to_shapely(parcels(city).shapes))
    )
    assert areas.argmax() == (LandUse.PARK if name == "PARK" else use)


@pytest.mark.parametrize("field", dataclasses.fields(PlaceType), ids=lambda field: field.name)
def test_every_parameter_takes_effect(field):
    limits, value = field.metadata, getattr(PLACE_TYPES[BASE], field.name)
    if "items" in limits:
        changed = limits["items"][:3][-1][0]
    else:
        changed = type(value)(0.6 * value if value > 1 else 0.6 * limits["max"])
    radius = 800 if field.name.startswith("arterial") else 330
    before, after = town(radius=radius), town(radius=radius, **{field.name: changed})
    shape = [(city.roads, buildings(city), parcels(city)) for city in (before, after)]
    assert records.digest(shape[0]) != records.digest(shape[1])


def test_parameters_mean_what_they_say():
    def mean_parcel(city):
        built = parcels(city).land_use != LandUse.PARK
        return shapely.area(shapes.to_shapely(parcels(city).shapes))[built].mean()

    for method in ("STRIPS", "BOXES"):
        assert mean_parcel(town(parcel_method=method, parcel_area=800.0)) == pytest.approx(
            800, rel=0.25
        )
    assert buildings(town(building_height=30.0)).height.mean() == pytest.approx(30, rel=0.1)
    assert np.median(town(street_width=10.0).roads.width) == 10
    city = town(building_front_setback=8.0, building_side_setback=3.0, building_wings=0.0)
    prints, plots = footprints(city), shapes.to_shapely(parcels(city).shapes)
    assert shapely.distance(prints, shapely.union_all(shapely.boundary(plots))).min() > 2.95
    assert np.median(shapely.distance(prints, shapely.union_all(road_lines(city)))) > 8 + 5
    assert (buildings(city).footprints.ring_sizes == 4).all()


def test_plans_have_wings_and_courtyards_and_centres_share_walls():
    campus = buildings(town("INSTITUTIONAL", 520)).footprints
    assert {6, 8} <= set(campus.ring_sizes) and (campus.ring_counts == 2).any()
    prints = footprints(town("TOWN_CENTER"))
    i, j = shapely.STRtree(prints).query(prints, "dwithin", 0.2)
    assert len(set(i[i != j])) > 0.85 * len(prints)


@pytest.mark.parametrize("angle", [0.0, 0.4, 1.0])
def test_a_regions_streets_turn_with_it_and_join_the_town(angle):
    square = region("REGIONAL_CENTER", 150, 0, 300, angle)
    city = solve(design(population=disc(0, 0, 800, 0.3), extra={"regions": (square,)}))
    assert_sound(city)
    middles, heading = headings(city)
    inside = np.linalg.norm(middles - (150, 0), axis=1) < 270
    assert np.cos(4 * (heading[inside] - angle)).mean() > 0.9
    assert set(built_types(city)[np.linalg.norm(places(city) - (150, 0), axis=1) < 270]) == {
        "REGIONAL_CENTER"
    }


def test_moving_a_region_moves_its_town():
    first = solve(design(extra={"regions": (region("RESIDENTIAL_MEDIUM", -600, 0, 250),)}))
    moved = solve(
        design(extra={"regions": (region("RESIDENTIAL_MEDIUM", 600, 0, 250, 0.5),)}), first
    )
    assert places(first)[:, 0].max() < 0 < moved.roads.points[:, 0].min()


def test_an_open_region_is_refused():
    square = region(BASE, 0, 0, 300)
    with pytest.raises(CityError, match="'Square' encloses nothing"):
        solve(design(extra={"regions": (dataclasses.replace(square, outline=square.outline[:3]),)}))


def test_painted_types_meet_without_a_third_between():
    west, east = (GREY_STEP * (list(PLACE_TYPES).index(n) + 1) for n in ("TOWN_CENTER", "OLD_TOWN"))
    city = solve(
        design(
            population=disc(0, 0, 400, 0.6),
            place=lambda x, y: np.where(x < 0, west, east) * (np.hypot(x, y) < 520),
        )
    )
    painted = np.linalg.norm(places(city), axis=1) < 450
    x, types = places(city)[painted, 0], built_types(city)[painted]
    assert set(types) == {"TOWN_CENTER", "OLD_TOWN"}
    assert "OLD_TOWN" not in types[x < -70] and "TOWN_CENTER" not in types[x > 70]


@pytest.mark.parametrize("seed", [0, 2])
def test_auto_grades_outwards_climbs_hills_and_puts_industry_by_the_highway(seed):
    city = solve(
        design(
            lambda x, y: 0.22 * np.maximum(y - 500, 0),
            size=4000,
            highway=[(-1950, -1150), (1950, -1150)],
            population=disc(0, 0, 1200, 0.8, 1),
            jobs=disc(0, 0, 250, 0.85, 1.5),
            settings={"seed": seed},
        )
    )
    assert_sound(city)
    types, where = built_types(city), places(city)
    order = ("REGIONAL_CENTER", "TOWN_CENTER", "RESIDENTIAL_MEDIUM", "RESIDENTIAL_LOW")
    radii = [np.linalg.norm(where[types == name], axis=1).mean() for name in order]
    assert radii == sorted(radii)
    assert where[types == "HILLSIDE", 1].min() > 400
    works = where[np.char.startswith(types, "INDUSTRIAL")]
    assert len(works) > 5 and np.abs(works[:, 1] + 1150).max() < 450


def test_suburban_dead_ends_have_turning_circles_with_houses():
    city = town("RESIDENTIAL_LOW", 700)
    circles = shapely.centroid(road_lines(city)[city.roads.turning])
    assert len(circles) > 10
    assert np.median(shapely.distance(circles, shapely.union_all(footprints(city)))) < 25
    assert not town().roads.turning.any()


def test_arterials_are_wider_than_streets_and_widen_with_demand():
    def widths(grey):
        roads = solve(design(population=disc(0, 0, 500, grey), settings={"place_type": BASE})).roads
        return [
            np.median(roads.width[roads.road_class == c])
            for c in (RoadClass.ARTERIAL, RoadClass.STREET)
        ]

    (quiet, street), (busy, _) = widths(0.3), widths(0.8)
    assert street < quiet < busy


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_preset_holds_a_type(encoding):
    for place in PLACE_TYPES.values():
        assert from_preset(to_preset(place).replace("\n", "\r\n").encode(encoding)) == place


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "not valid JSON"),
        ("[]", "no place type preset"),
        (json.dumps({"format_version": 2, "place_type": {}}), "Update the add-on"),
        *(
            (json.dumps({"format_version": 1, "place_type": values}), message)
            for values, message in (
                ({"hieght": 3}, "unknown parameter, 'hieght'"),
                ({"street_width": "6,5"}, "'street_width' is '6,5'. Make it a number from 4"),
                ({"street_width": float("nan")}, "is nan"),
                ({"use": "farm"}, "one of MIXED"),
            )
        ),
    ],
)
def test_a_bad_preset_says_what_is_wrong(text, message):
    with pytest.raises(CityError, match=message):
        from_preset(text.encode())
