"""The hedges, fences and shrubs of gardens, the things in yards, and the hedgerows of fields."""

import dataclasses
import functools

import numpy as np
import pytest
import shapely
from designs import both, design, disc, footprints, road_lines

from core import records
from core.geometry import shapes
from core.meshing.props import fence_models, library, placing, shrub_models
from core.meshing.tiling import assembly
from core.meshing.vehicles import fleet
from core.model import field_pattern
from core.model.appearance import Appearance, AppearanceSettings
from core.model.looks import files
from core.model.looks.entries import colours
from core.model.tiles import Surface, proxies_of
from core.pipeline import solve
from core.site.survey import survey

PLAN = design(
    lambda x, y: 3 * np.sin(x / 160) * np.cos(y / 210),
    size=1800,
    population=disc(-150, 0, 380, 0.36, 2),
    jobs=both(disc(-150, 0, 90, 0.5, 3), disc(380, 330, 170, 0.3)),
    settings={"site_density": 0},
)
IS_HEDGE = np.array([each.is_hedge for each in fence_models.FENCES.values()])


@functools.cache
def solved():
    site = survey(PLAN)
    return solve(PLAN, site=site), site


@functools.cache
def dressed(**settings):
    plan = dataclasses.replace(PLAN, finish=Appearance(AppearanceSettings(**settings)))
    return assembly.build(plan, *solved(), lambda *_: None, assembly.PartCache())


def scatter(kind, **settings):
    own = [each.scatter for each in dressed(**settings).instancers if each.kind == kind]
    return records.concatenate(own) if own else None


def axes(found, start, end):
    """Returns the line of each instance between two values of its model's x."""
    tilt, turn = found.rotations[:, 1:].T
    along = (np.cos(tilt) * found.scales[:, 0] * [np.cos(turn), np.sin(turn)]).T[:, None]
    spans = np.stack(np.broadcast_arrays(start, end, turn), axis=1)[:, :2, None]
    return shapely.linestrings(found.positions[:, None, :2] + along * spans)


def carriageways(city):
    return shapely.buffer(road_lines(city), city.roads.width / 2, cap_style="flat")


def test_the_edges_of_fields_lie_where_the_shader_draws_them_whichever_box_is_asked_for():
    low, high = np.array([-3100.0, 4200]), np.array([-1900.0, 5300])
    pieces = field_pattern.edges(low, high, 11.0)
    across, metres = field_pattern.warped(*pieces.mean(axis=1).T, np.sin)
    length, slant, offset = field_pattern.of_strip(np.floor(across), np.sin)
    along = (metres + slant * (across % 1)) / length + offset
    to_side = np.abs(across - across.round()) * field_pattern.WIDTH
    to_end = np.abs(along - along.round()) * length
    assert np.minimum(to_side, to_end).max() < 0.5
    assert (to_side < 0.5).sum() > 400 and (to_end < 0.5).sum() > 400
    halves = (low, np.array([-2500.0, 5300])), (np.array([-2500.0, 4200]), high)
    apart = np.concatenate([field_pattern.edges(*box, 11.0) for box in halves])
    assert sorted(apart.round(3).tolist()) == sorted(pieces.round(3).tolist())


def test_hedgerows_come_up_to_the_town_and_like_thickets_keep_off_buildings_and_roads():
    city, found = solved()[0], scatter("hedgerows")
    groups = list(shrub_models.named("hedgerows").values())
    assert (
        min(
            sum(groups[n] == own for n in found.model)
            for own in set(groups) - {shrub_models.OUTCROP}
        )
        > 100
    )
    assert shrub_models.OUTCROP not in {groups[n] for n in found.model}  # the land is gentle
    hedged = found.positions[[groups[n] == shrub_models.HEDGEROW for n in found.model]]
    in_sight = shapely.STRtree(footprints(city)).query(shapely.points(hedged), "dwithin", 120)[0]
    assert len(set(in_sight)) > 30
    half = np.array([group.half[0] for group in groups])[found.model]
    lines = axes(found, -0.9 * half, 0.9 * half)
    for built in (footprints(city), carriageways(city)):
        assert not shapely.STRtree(built).query(lines, "intersects").size


@pytest.mark.parametrize("look", ["EUROPEAN", "NORTH_AMERICAN"])
def test_fences_and_shrubs_stay_on_their_lots_and_leave_the_drives_free(look):
    city, fences, shrubs = solved()[0], scatter("fences", look=look), scatter("shrubs", look=look)
    half = np.array([group.half[0] for group in shrub_models.named("shrubs").values()])
    lines = axes(shrubs, -0.85 * half[shrubs.model], 0.85 * half[shrubs.model])
    assert len(lines) > len(city.fabric.buildings.id) and len(set(shrubs.model)) >= 9
    assert not shapely.STRtree(footprints(city)).query(lines, "intersects").size
    boundaries = axes(fences, 0, fence_models.LENGTH)
    lots = shapely.union_all(shapes.to_shapely(city.fabric.parcels.shapes)).buffer(0.6)
    assert shapely.covers(lots, boundaries).all() and len(set(fences.model)) == len(IS_HEDGE)
    cars = axes(scatter("parked", look=look), -1.8, 1.8)
    assert not shapely.STRtree(lines).query(cars, "dwithin", 0.7).size


def test_a_hedge_has_about_the_colour_that_its_look_gives_it():
    own = [each for each in dressed(look="EUROPEAN").instancers if each.kind == "fences"]
    model = np.concatenate([each.scatter.model for each in own])
    added = np.concatenate([each.attributes["cb_wall"] for each in own])[IS_HEDGE[model]]
    wanted = colours(files.data("european")["boundary_colour"])[0]
    assert (fence_models.GREEN + added).mean(axis=0) == pytest.approx(wanted, rel=0.15)
    assert len(np.unique(added, axis=0)) > 30


def test_a_look_with_walls_gives_them_copings():
    tiles = [t for t in dressed(look="MEDITERRANEAN").tiles if t.name.startswith("Boundaries")]
    made_of = np.concatenate([tile.surface for tile in tiles])
    assert min((made_of == each).sum() for each in (Surface.RETAINING_WALL, Surface.CONCRETE)) > 999


def test_yards_hold_vehicles_and_goods_that_touch_neither_each_other_nor_a_wall():
    city, parked, goods = solved()[0], scatter("parked", look="EUROPEAN"), scatter("waterside")
    parcels = city.fabric.parcels
    yards = shapely.union_all(shapes.to_shapely(parcels.shapes[parcels.paved]))
    parked = parked.only(shapely.contains_xy(yards, *parked.positions[:, :2].T))
    lorry = np.array([each.role == fleet.Role.LORRY for each in fleet.of_year(2026)])[parked.model]
    assert len(lorry) > 50 and lorry.any() and len(goods.model) > 5
    half = np.where(lorry, 4.0, 2.0)
    turned = placing.scatter(goods.positions, goods.rotations[:, 2] + np.pi / 2, 0, goods.model)
    lines = np.append(axes(parked, -half, half), axes(turned, -6, 6))
    assert shapely.STRtree(lines).query(lines, "dwithin", 0.9).shape[1] == len(lines)
    assert not shapely.STRtree(footprints(city)).query(lines, "dwithin", 0.5).size


def test_without_trees_or_woods_only_the_boundaries_are_left():
    bare = {"tree_density": 0.0, "wood_density": 0.0}
    assert scatter("shrubs", **bare) is None and scatter("hedgerows", **bare) is None
    assert len(scatter("fences", **bare).model) == len(scatter("fences").model)


@pytest.mark.parametrize("kind", ["trees", "fences", "shrubs", "hedgerows"])
def test_every_plant_and_fence_has_a_light_stand_in(kind):
    models = library.models(2026)
    assert len(models[kind]) == len(models[proxies_of(kind)])
    assert max(len(each.sizes) for each in models[proxies_of(kind)]) <= 80


def test_the_settings_of_motion_leave_the_ground_as_it_is():
    cache, made = assembly.PartCache(), []
    for dressing in (
        AppearanceSettings(use_motion=False),
        AppearanceSettings(motion_duration=1, people_density=0.1),
    ):
        plan = dataclasses.replace(PLAN, finish=Appearance(dressing))
        made.append(assembly.build(plan, *solved(), lambda *_: None, cache).tiles)
    assert len(made[0]) > 20 and set(map(id, made[0])) == set(map(id, made[1]))
