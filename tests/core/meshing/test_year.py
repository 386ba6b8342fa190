"""The year limits height and chooses the streets, and moves nothing."""

import json
from dataclasses import replace

import numpy as np
import pytest
from designs import buildings, design, disc, solve, stored
from scipy.spatial import KDTree

from core.analysis import measurement
from core.io.export import geojson
from core.meshing.life import fleets
from core.meshing.props import furniture
from core.meshing.props.fence_models import FENCES
from core.meshing.props.poles import SPAN, WIRE_LEVEL, Part
from core.meshing.tiling import assembly
from core.model import indicators
from core.model.appearance import Appearance, AppearanceSettings
from core.model.city import Override
from core.model.looks.periods import Lighting
from core.model.notes import LockedLook, SeenLand
from core.model.sites import PlacedSite
from core.model.tiles import Surface
from core.progress import silent
from core.records import concatenate, digest
from core.site.survey import survey


def seen(plan, year, look="EUROPEAN"):
    return replace(
        plan, finish=Appearance(AppearanceSettings(look=look, year=year, wood_density=0))
    )


@pytest.fixture(scope="module")
def town():
    plan = design(size=900, population=disc(0, 0, 260, 0.62), jobs=disc(0, 0, 110, 0.9))
    return plan, solve(plan)


def test_an_early_year_lowers_buildings_and_can_be_taken_back(town):
    plan, today = town
    old = stored(solve(seen(plan, 1450), today))
    before, after = buildings(today), buildings(old)
    assert today.floor_limits is None and before.floors.max() > 12 and before.podium.any()
    assert digest(old.fabric, old.roads) == digest(today.fabric, today.roads)
    assert after.floors.max() == 5 and not after.podium.any()
    assert len(set(after.floors[before.floors > 5])) >= 3
    report = old.report
    assert report.population - report.unplaced_population == after.residents.sum()
    assert report.jobs - report.unplaced_jobs == after.jobs.sum() < before.jobs.sum()
    assert f"{before.jobs.sum() - after.jobs.sum():,} fewer jobs" in report.notes[-1]
    later = solve(seen(plan, 1905), old)
    assert buildings(later).floors.max() == 7 and len(later.report.notes) == len(report.notes)
    back = solve(plan, later)
    assert back.report == today.report and digest(buildings(back)) == digest(before)


def test_a_town_that_is_made_in_its_year_has_a_note_only_if_it_misses_a_set_population(town):
    plan = seen(town[0], 1450)
    city = solve(plan)
    assert buildings(city).floors.max() == 5 < city.fabric.buildings.floors.max()
    assert city.report.notes == town[1].report.notes
    painted = design(size=900, population=disc(0, 0, 290, 0.62), jobs=disc(0, 0, 110, 0.9))
    assert solve(seen(painted, 1450), city).report.notes == city.report.notes
    fixed = replace(plan, settings=replace(plan.settings, population=4000))
    assert "fewer residents" in solve(fixed).report.notes[-1]


@pytest.mark.parametrize(("held", "later"), [(2026, 1500), (1850, 2026)])
def test_a_locked_view_keeps_its_year(held, later):
    plan = design(size=600, population=disc(0, 0, 130, 0.62), settings={"site_density": 0.0})
    plan = replace(plan, sites=(PlacedSite("Shops", "RETAIL_PARK", (-150, 0), 0, 110, 90),))
    west = SeenLand(np.ones((1, 1), bool), np.array([(1 / 400, 0, 1), (0, 1 / 800, 0.5)]))
    city, shown = solve(seen(plan, held)), []
    for year in (held, later):
        finish = replace(
            seen(plan, year).finish, locked_looks=(LockedLook(west, "EUROPEAN", 0.5, held),)
        )
        locked = replace(plan, finish=finish, locked_views=(west,))
        city = solve(locked, city)
        model = assembly.build(
            locked, city, survey(locked, city), silent, assembly.PartCache(), defers_motion=True
        )
        faces = [
            np.column_stack(
                [(t.positions + t.origin)[t.corners[np.cumsum(t.sizes) - 1]].round(2), t.surface]
            )
            for t in model.tiles
            if t.role in ("buildings", "roads") and len(t.sizes) and "Markings" not in t.name
        ]
        faces = np.concatenate(faces)
        shown.append([set(map(tuple, faces[side * faces[:, 0] > 45])) for side in (-1, 1)])
        assert len({each.name for each in (*model.tiles, *model.instancers)}) == len(
            model.tiles
        ) + len(model.instancers)
        for each in (each for each in model.instancers if each.kind == "parked"):
            assert np.isin(each.scatter.model, range(len(model.library["parked"]))).all()
    (inside, outside), (inside_later, outside_later) = shown
    assert len(inside) > 1000 and inside == inside_later and outside != outside_later


def test_a_building_keeps_the_floors_that_the_artist_set(town):
    plan, today = town
    row = buildings(today).floors.argmax()
    plan = replace(plan, overrides=(Override(*buildings(today).places[row], floors=30),))
    old, new = (buildings(solve(seen(plan, year), today)) for year in (1450, 2026))
    assert old.floors[row] == 30 and np.sort(old.floors)[-2] == 5
    assert old.floor_area[row] == new.floor_area[row] and old.jobs[row] == new.jobs[row]


def test_the_plan_and_the_indicators_have_the_lowered_buildings(town, tmp_path):
    plan, today = town
    old = solve(early := seen(plan, 1450), today)
    geojson.write(old, tmp_path)
    for name in ("buildings", "former_buildings"):
        features = json.loads((tmp_path / f"{name}.geojson").read_bytes())["features"]
        assert max(each["properties"]["floors"] for each in features) <= 5
    exported = json.loads((tmp_path / "report.json").read_bytes())["indicators"]
    name, site = indicators.NAMES[indicators.RATIO], survey(early, old)
    for built in (old, old.fabric):
        measured = measurement.measure(built, early, site, indicators.Viewing(), rays=2000)
        assert measured.of_city()[name] == pytest.approx(exported[name], abs=1e-3)


def dressed(town, year, look):
    """Returns the tiles of the town in a year, the surfaces in them, and its instances by kind."""
    plan = seen(town[0], year, look)
    city = solve(plan, town[1])
    model = assembly.build(plan, city, survey(plan, city), lambda *_: None, assembly.PartCache())
    scatters = {
        kind: concatenate([each.scatter for each in model.instancers if each.kind == kind])
        for kind in {each.kind for each in model.instancers}
    }
    return model.tiles, set(np.concatenate([tile.surface for tile in model.tiles])), scatters


@pytest.mark.parametrize(
    "year, pavings, lamps, floors",
    [
        (1450, {Surface.EARTH, Surface.COBBLES}, {Lighting.CRESSET}, 5),
        (1905, {Surface.SETTS, Surface.FLAGSTONES}, {Lighting.LANTERN, Lighting.ARC}, 7),
    ],
)
def test_an_old_town_has_nothing_of_the_motor_age(town, year, pavings, lamps, floors):
    tiles, surfaces, scatters = dressed(town, year, "EUROPEAN")
    modern = {Surface.ASPHALT, Surface.PAVEMENT, Surface.MARKING, Surface.CAR_PARK, Surface.YARD}
    assert pavings <= surfaces and not modern & surfaces
    hedges = [list(FENCES.values())[model].is_hedge for model in scatters["fences"].model]
    assert any(hedges) == (year > 1780)
    assert not {"parked", "signals", "poles"} & set(scatters)
    drawn_by_horses = fleets.built_in("traffic", year)
    assert max(drawn_by_horses[model].top_speed for model in scatters["traffic"].model) < 4
    assert set(scatters["lamps"].model) == lamps
    recent = {"Bin", "Posts", "Hydrant", "Cabinet", "Bicycles", "Shelter"}
    assert recent < set(furniture.NAMES)
    assert not recent & {furniture.NAMES[model] for model in scatters["furniture"].model}
    assert max(np.max(t.attributes.get("cb_floors", 0), initial=0) for t in tiles) == floors


def test_every_wire_hangs_between_two_poles(town):
    _, surfaces, scatters = dressed(town, 2026, "EAST_ASIAN")
    assert {Surface.ASPHALT, Surface.MARKING} <= surfaces and "traffic" in scatters
    is_wire = np.isin(scatters["poles"].model, [Part.CONCRETE_POLE_WIRES, Part.CROSSING_WIRES])
    wires, poles = (scatters["poles"].only(each) for each in (is_wire, ~is_wire))
    _, pitch, turn = wires.rotations.T
    heading = np.stack([np.cos(turn), np.sin(turn), -np.tan(pitch)], 1) * np.cos(pitch)[:, None]
    start = wires.positions - (0, 0, WIRE_LEVEL)
    assert len(start) > len(poles.model) > 50
    for ends in (start, start + heading * SPAN * wires.scales[:, :1]):
        gap, pole = KDTree(poles.positions).query(ends)
        assert gap.max() < 0.01 and (poles.ages[pole, 0] <= wires.ages[:, 0]).all()
