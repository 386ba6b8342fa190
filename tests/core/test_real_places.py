"""An imported place is a city like any other, and paint carries it on."""

import dataclasses
import functools
import tempfile
from pathlib import Path

import designs
import maps
import numpy as np
import pytest
import scenes
import shapely
import soundness

from core.geometry import shapes
from core.io.osm import place_files
from core.io.requests import PlaceFile
from core.meshing.buildings import styling
from core.meshing.look_map import LookMap
from core.model import learning
from core.model.city import BuildingType, Override, Paving
from core.model.looks.roof_rules import RoofForm
from core.model.place_types import PLACE_TYPES
from core.model.road_classes import RoadClass
from core.model.sites import PlacedSite, SiteKind, Structure
from core.model.tiles import Surface
from core.pipeline import solve
from core.progress import silent
from core.records import concatenate


@functools.cache
def place():
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "town.osm")).write_text(maps.xml())
        return place_files.read(PlaceFile(str(path), maps.BOUNDS, maps.HERE), silent).place


def design(extra=None, **given):
    return designs.design(size=1200, extra={"mapped": place(), **(extra or {})}, **given)


@pytest.fixture(scope="module")
def town():
    return solve(design())


def building(city, x, y):
    every = city.fabric.buildings
    return every.only(every.footprints.holding(np.array([x, y], float)))


def roads_at(city, x, y, reach=1.5):
    """Returns the roads that pass a point, and their heights there, the lowest first."""
    lines, point = designs.road_lines(city), shapely.Point(x, y)
    rows = np.flatnonzero(shapely.dwithin(lines, point, reach))
    on = shapely.line_interpolate_point(lines[rows], shapely.line_locate_point(lines[rows], point))
    heights = shapely.get_coordinates(on, include_z=True)[:, 2]
    return city.roads.only(rows[np.argsort(heights)]), np.sort(heights)


def footprints(fabric):
    return shapes.to_shapely(
        concatenate([fabric.buildings.footprints, fabric.structures.footprints])
    )


def assert_sound(city):
    fabric, lines = city.fabric, designs.road_lines(city)
    prints, plots = footprints(fabric), shapes.to_shapely(fabric.parcels.shapes)
    assert shapely.is_valid(plots).all() and shapely.is_valid(prints).all()
    assert not soundness.overlapping(plots, plots, 1) and not soundness.overlapping(
        prints, prints, 0.5
    )
    homes = np.searchsorted(
        fabric.parcels.id, np.append(fabric.buildings.parcel, fabric.structures.parcel)
    )
    assert shapely.area(shapely.difference(prints, plots[homes])).max() < 0.5
    surfaces = shapely.buffer(lines, city.roads.width / 2, cap_style="flat")
    assert not soundness.overlapping(prints, surfaces[~city.roads.tunnel], 0.5)
    soundness.assert_no_level_crossing(lines)


def test_buildings_keep_their_footprints_and_what_their_tags_say(town):
    assert_sound(town)
    assert building(town, 25, 15).footprints.ring_counts.tolist() == [2]
    assert (
        building(town, -185, 12).floors.tolist() == [4] and building(town, -185, 12).attached.all()
    )
    office, tower, podium = (building(town, x, 15) for x in (-70, 125, 150))
    assert (
        office.height == pytest.approx(12.19, abs=0.01) and office.type == BuildingType.COMMERCIAL
    )
    assert (
        tower.height == pytest.approx(45) and podium.height < 20 and tower.parcel == podium.parcel
    )
    assert office.inward[0] == pytest.approx((0, 1), abs=0.01)
    styled = styling.style(office, LookMap.of_city(design(), town))
    assert (styled.wall, styled.roof.form) == (Surface.BRICK, RoofForm.FLAT)
    assert styled.tint[0].argmax() == 2 and abs(styled.date[0] - 1931) < 20
    landmarks = sorted(SiteKind(kind).name for kind in town.fabric.sites.kind)
    assert landmarks == ["CHURCH", *["FACTORY"] * 2, "MARKET_HALL", *["STATION"] * 2, "TOWN_HALL"]
    assert {Structure.TRAIN_SHED, Structure.CHIMNEY, Structure.SHED} < {
        *town.fabric.structures.kind
    }
    assert building(town, -183, 175).type == BuildingType.HOUSE
    assert town.report.population == town.fabric.buildings.residents.sum() > 200
    assert town.fields.population.values.max() > 50


@pytest.mark.parametrize("land", [lambda x, y: 0 * x, lambda x, y: 0.1 * x + 12 * np.sin(y / 90)])
def test_streets_keep_their_use_and_their_layers(land):
    town = solve(design(land=land))
    assert_sound(town)
    dual = roads_at(town, 100, -100, 12)[0]
    assert dual.road_class.tolist() == [RoadClass.ARTERIAL] and dual.width > 15 and not dual.one_way
    assert len(roads_at(town, 0, -100)[0].id) == 3  # one junction, where the map has two
    for x, structure in ((200, "bridge"), (-200, "tunnel")):
        crossing, heights = roads_at(town, x, -100)
        assert np.ptp(heights) > 4.5 and getattr(crossing, structure)[-(x > 0)]
    assert roads_at(town, 100, 40)[0].one_way != 0 and roads_at(town, 50, 0)[0].tram.tolist() == [
        True
    ]
    assert roads_at(town, 50, 80)[0].paving == Paving.SETTS
    assert town.fabric.railways.lines.points[:, 1] == pytest.approx(240, abs=0.5)
    assert town.masks["water"].at(np.array([(-330.0, -200), (0, 0)])).tolist() == [255, 0]


def test_paint_beside_it_carries_it_on_and_paint_over_it_builds_anew(town):
    beside, over = designs.disc(420, 120, 130, 0.4), designs.disc(-150, 170, 60, 0.6)
    grown = solve(design(population=beside), town)
    assert_sound(grown)
    old, new = (set(city.fabric.buildings.id) for city in (town, grown))
    assert old <= new and len(new - old) > 30
    assert soundness.components(grown.roads.nodes.max() + 1, grown.roads.nodes).max() == 0

    rebuilt = solve(design(population=designs.both(beside, over)), designs.stored(grown))
    assert_sound(rebuilt)
    gone = grown.fabric.buildings.only(
        ~np.isin(grown.fabric.buildings.id, rebuilt.fabric.buildings.id)
    )
    assert len(gone.id) > 2 and np.linalg.norm(gone.places - (-150, 170), axis=1).max() < 90
    added = rebuilt.fabric.buildings.only(~np.isin(rebuilt.fabric.buildings.id, list(new)))
    assert (np.linalg.norm(added.places - (-150, 170), axis=1) < 70).sum() > 2
    assert set(solve(design(), rebuilt).fabric.buildings.id) == old


def test_a_lock_keeps_what_paint_would_clear(town):
    over = designs.disc(-150, 170, 60, 0.6)
    locked = solve(design(population=over, lock=designs.disc(-150, 170, 110, 1)), town)
    assert set(town.fabric.buildings.id) <= set(locked.fabric.buildings.id)


def test_empty_streets_are_filled_in_only_when_asked(town):
    filled = solve(design(settings={"use_infill": True}), town)
    south = [(city.fabric.buildings.places[:, 1] < -200).sum() for city in (town, filled)]
    assert south[0] == 0 and south[1] > 15
    assert set(town.fabric.buildings.id) <= set(filled.fabric.buildings.id)


def test_a_drawn_road_a_site_and_a_note_act_on_it(town):
    cut = solve(design(highway=[(-70, -40), (-70, 60)]), town)
    assert not len(building(cut, -70, 15).id) and len(building(cut, 25, 15).id)
    square = PlacedSite("Square", "SQUARE", (100.0, 125.0), 0.0, 60.0, 40.0)
    sited = solve(design({"sites": (square,)}), town)
    assert_sound(sited)
    assert SiteKind.SQUARE in sited.fabric.sites.kind and not len(roads_at(sited, 100, 125)[0].id)
    taller = solve(design({"overrides": (Override(-185, 12, floors=8),)}), town)
    assert taller.report.population > town.report.population


def test_a_place_type_is_learnt_from_a_quarter():
    y, usual = place().fabric.buildings.places[:, 1], PLACE_TYPES["TOWN_CENTER"]
    houses = learning.learnt(place(), y > 165, usual)
    terrace = learning.learnt(
        place(), place().fabric.buildings.footprints.areas.round() == 120, usual
    )
    assert houses.building_side_setback > 3 and houses.building_width == pytest.approx(11, abs=0.2)
    assert terrace.building_side_setback == 0 and terrace.building_height == pytest.approx(12.4)
    assert terrace.population > 3 * houses.population and terrace.street_spacing_u == pytest.approx(
        100, abs=8
    )


TOWNS = ("finland-karhula", "munich-centre", "berlin-borsigwalde", "lauf", "porto")


@scenes.needs_shared
@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.thorough] * (n != TOWNS[1])) for n in TOWNS]
)
def test_a_real_town_has_its_built_area_in_place(name):
    import osmium

    path, make, real = str(scenes.SHARED / "osm" / f"{name}.osm.pbf"), osmium.geom.WKBFactory(), []
    for each in (
        osmium.FileProcessor(path).with_areas().with_filter(osmium.filter.KeyFilter("building"))
    ):
        if each.is_area() and each.tags["building"] != "no" and each.num_rings()[0]:
            real.append(make.create_multipolygon(each))
    imported = place_files.read(PlaceFile(path), silent)
    flat = designs.design(size=2 * imported.bounds.max())
    city = solve(dataclasses.replace(flat, mapped=imported.place))
    assert_sound(city)
    real = shapely.union_all(
        shapely.make_valid(shapely.transform(shapely.from_wkb(real), imported.origin.to_metres))
    )
    assert real.intersection(shapely.union_all(footprints(city.fabric))).area > 0.97 * real.area
