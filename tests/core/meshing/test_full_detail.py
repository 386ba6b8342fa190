"""The meshes and props of full detail."""

import dataclasses
import functools

import numpy as np
import pytest
import shapely
from designs import both, buildings, design, disc, footprints, road_lines
from scipy.spatial import KDTree

from core import records
from core.geometry import shapes
from core.geometry.polygons import Polygons
from core.geometry.proximity import Proximity
from core.geometry.raster import Raster
from core.meshing import look_map
from core.meshing.props import placing
from core.meshing.roads import markings
from core.meshing.roads.carriageways import Carriageways
from core.meshing.tiling import assembly
from core.model import ground_patterns
from core.model.appearance import Appearance, AppearanceSettings
from core.model.design import Region
from core.model.looks import built_in
from core.model.looks.look import TREES
from core.model.place_types import PLACE_TYPES
from core.model.tiles import Surface, face_ids
from core.pipeline import solve
from core.site.survey import survey

PLAN = design(
    lambda x, y: 14 * np.sin(x / 160) * np.cos(y / 210),
    size=1020,
    population=disc(-90, 0, 330, 0.45, 2),
    jobs=both(disc(-90, 0, 130, 0.92, 3), disc(360, 330, 120, 0.3)),
    highway=[(-490, -300), (490, -330)],
    settings={"population": 5000},
)


@functools.cache
def solved():
    site = survey(PLAN)
    return solve(PLAN, site=site), site


@functools.cache
def dressed(**settings):
    plan = dataclasses.replace(PLAN, finish=Appearance(AppearanceSettings(**settings)))
    return assembly.build(plan, *solved(), lambda *_: None, assembly.PartCache())


def scatters_of(built):
    """Returns all of a model's instances, by kind."""
    return {
        kind: records.concatenate([each.scatter for each in built.instancers if each.kind == kind])
        for kind in {each.kind for each in built.instancers}
    }


def tiles(built, name):
    return [
        tile for tile in built.tiles if tile.name.startswith(name) and "Former" not in tile.name
    ]


@pytest.mark.parametrize("look", built_in.NAMES)
def test_whole_windows_fit_between_corners_and_under_roofs(look):
    glazed = 0
    for tile in tiles(dressed(look=look), "Buildings"):
        (bay, storey, _), (width, height, sill), (first, top, _) = (
            tile.attributes[name].T for name in ("cb_bay", "cb_window", "cb_rows")
        )
        walls = np.flatnonzero((width > 0) & (tile.sizes == 4) & (tile.surface != Surface.MANSARD))
        corners = (np.cumsum(tile.sizes) - tile.sizes)[walls, None] + np.arange(4)
        uv, points = tile.uv[corners], tile.positions[tile.corners[corners]]
        sides = np.linalg.norm(np.diff(points, axis=1), axis=2)
        assert np.linalg.norm(np.diff(uv, axis=1), axis=2) == pytest.approx(sides, abs=0.01)
        for count in (uv[:, 0, 0] / bay[walls], uv[:, 1, 0] / bay[walls]):
            assert count == pytest.approx(np.rint(count), abs=0.01)
        # A gable or a bay window can end within its top floor, but only above that floor's windows.
        top_floor = (top[walls] - 0.01) % storey[walls]
        assert (top_floor + 0.011 >= (sill + height)[walls]).all()
        assert (width < bay)[walls].all() and (sill + height <= storey + 1e-4)[walls].all()
        # A wall with a facing is two faces, and the upper one begins where the lower one ends.
        above = {each[:2].tobytes(): v for each, v in zip(points, uv[:, 2, 1], strict=True)}
        reach = [
            above.get(p[[3, 2]].tobytes(), v) for p, v in zip(points, uv[:, 2, 1], strict=True)
        ]
        assert (top[walls] <= np.array(reach) + 0.01).all() and np.isfinite(first).all()
        glazed += len(walls)
    assert glazed > 1000


def test_each_building_is_closed_from_above_and_holds_its_floor_area():
    city, built = solved()[0], buildings(solved()[0])
    assert (built.podium > 0).sum() > 3
    volume = dict.fromkeys(face_ids(built.id).tolist(), 0.0)
    for tile in tiles(dressed(look="NORTH_AMERICAN"), "Buildings"):
        # Lids are level, and each adds its area over the height from the one below.
        points = tile.positions[tile.corners].astype(float)
        rings = Polygons(points[:, :2], tile.sizes.astype(int), np.ones(len(tile.sizes), int))
        low, high = (side.reduceat(points[:, 2], rings.starts) for side in (np.minimum, np.maximum))
        lids = (high - low < 1e-3) & np.isin(
            tile.surface, (Surface.FLAT_ROOF, Surface.SLATE, Surface.METAL_ROOF)
        )
        assert (rings.areas[lids] > 0).all()
        for row in np.flatnonzero(np.isin(face_ids(built.id), tile.attributes["cb_building"])):
            own = lids & (tile.attributes["cb_building"] == face_ids(built.id)[row])
            own &= high < built.level[row] + built.height[row] + 0.01
            levels, tier = np.unique(high[own].round(2), return_inverse=True)
            areas = np.bincount(tier, rings.areas[own])
            volume[face_ids(built.id)[row]] = areas @ np.diff(levels, prepend=built.level[row])
    assert np.array(list(volume.values())) / built.storey == pytest.approx(
        built.floor_area, rel=0.01
    )
    assert city.report.unplaced_jobs < 0.05 * city.report.jobs


def test_some_boarded_houses_are_faced_with_masonry():
    owners = {Surface.SIDING: set(), Surface.BRICK: set()}
    for tile in tiles(dressed(look="NORTH_AMERICAN"), "Buildings"):
        glazed = (tile.attributes["cb_window"][:, 0] > 0) & (tile.attributes["cb_rows"][:, 0] < 1)
        for surface, found in owners.items():
            found.update(tile.attributes["cb_building"][glazed & (tile.surface == surface)])
    boarded, bricked = owners.values()
    assert min(len(boarded & bricked), len(boarded - bricked), len(bricked - boarded)) > 10


def test_party_walls_are_blank():
    prints = footprints(solved()[0])
    tree, blank = shapely.STRtree(prints), []
    for tile in tiles(dressed(look="MEDITERRANEAN"), "Buildings"):
        walls = np.flatnonzero((tile.attributes["cb_bay"][:, 0] > 0) & (tile.sizes == 4))
        corners = (np.cumsum(tile.sizes) - tile.sizes)[walls, None] + (0, 1)
        ends = tile.positions[tile.corners[corners], :2] + tile.origin[:2]
        step = ends[:, 1] - ends[:, 0]
        beyond = ends.mean(axis=1) + 0.3 * step[:, ::-1] * (1, -1) / np.linalg.norm(
            step, axis=1, keepdims=True
        )
        shared = walls[tree.query(shapely.points(beyond), "within")[0]]
        blank += list(
            (tile.attributes["cb_window"][shared, 0] == 0)
            | (tile.attributes["cb_rows"][shared, 0] > 2)
        )
    assert len(blank) > 50 and np.mean(blank) > 0.97


@pytest.mark.parametrize("look", built_in.NAMES)
def test_no_prop_stands_in_a_wall_and_no_tree_in_a_road(look):
    city, scatters = solved()[0], scatters_of(dressed(look=look))
    walls, roads = shapely.STRtree(footprints(city)), city.roads
    trees = scatters["trees"]
    crowns = placing.RADII[trees.model] * trees.scales[:, 0]
    assert not walls.query(shapely.points(trees.positions), "dwithin", crowns).size
    for kind, room in (("lamps", 0.5), ("furniture", 0.5), ("parked", 0.9), ("traffic", 0.9)):
        assert not walls.query(shapely.points(scatters[kind].positions), "dwithin", room).size
    lines = road_lines(city)
    tree, road = shapely.STRtree(shapely.buffer(lines, roads.width / 2, cap_style="flat")).query(
        shapely.points(trees.positions), "within"
    )
    on_median = shapely.distance(lines[road], shapely.points(trees.positions[tree])) < 0.3
    assert (roads.turning[road] | (on_median & (roads.width[road] >= 14))).all()


@pytest.mark.parametrize("share", [0.0, 1.0])
def test_densities_govern_their_props(share):
    names = ("tree", "wood", "lamp", "prop", "parked", "traffic", "people")
    usual = scatters_of(dressed(look="EUROPEAN"))
    changed = scatters_of(dressed(**{f"{name}_density": share for name in names}))
    for kind in ("trees", "lamps", "furniture", "parked", "traffic", "people"):
        assert (
            len(changed[kind].model) > 1.25 * len(usual[kind].model)
            if share
            else kind not in changed
        )


def test_a_region_has_a_look_of_its_own():
    square = np.array([(-600, 0), (600, 0), (600, 600), (-600, 600)], float)
    outline = np.stack([square, np.roll(square, -1, axis=0)], axis=1)
    region = Region("North", "PARK", PLACE_TYPES["PARK"], outline, 0.0, "NORTH_AMERICAN")
    plan = dataclasses.replace(
        PLAN, regions=(region,), finish=Appearance(AppearanceSettings(detail="ENVELOPE"))
    )
    sides = {True: set(), False: set()}
    for tile in tiles(
        assembly.build(plan, *solved(), lambda *_: None, assembly.PartCache()), "Buildings"
    ):
        sides[bool(tile.origin[1] >= 0)] |= set(tile.surface.tolist())
    assert (
        Surface.SIDING in sides[True] - sides[False] and Surface.TILES in sides[False] - sides[True]
    )


def test_a_look_can_name_every_species():
    assert set(TREES) == set(placing.NAMES) - {"SHRUB"}


@pytest.mark.parametrize("seed", range(3))
def test_gaps_fills_and_offsets_agree_with_shapely(seed):
    rng = np.random.default_rng(seed)
    ends, radius, points = (
        rng.uniform(0, 200, (30, 2, 2)),
        rng.uniform(0, 5, 30),
        rng.uniform(0, 200, (300, 2)),
    )
    exact = (
        shapely.distance(shapely.points(points)[:, None], shapely.linestrings(ends)) - radius
    ).min(axis=1)
    assert Proximity(ends, radius, 8.0).gaps(points)[0] == pytest.approx(np.minimum(exact, 8))

    shape = shapely.box(20, 20, 150, 120).difference(
        shapely.box(*rng.uniform(40, 60, 2), 100, 200 - 110 * (seed % 2))
    )
    rings = shapes.from_shapely(np.array([shapely.affinity.rotate(shape, 40 * seed)]))
    grid = Raster.covering(np.zeros(2), np.full(2, 170), 3.0)
    inside = shapes.within(shapes.to_shapely(rings)[0], grid.centres() + 1e-7)
    assert (
        np.mean(grid.filled(rings.sides, np.ones(len(rings.points), int)).values == inside) > 0.995
    )
    grown = rings.offset(np.full(len(rings.points), 2.0))
    assert grown.areas[0] == pytest.approx(shape.buffer(2, join_style="mitre").area)


def test_woods_cover_part_of_a_plain_and_most_of_a_slope():
    points = np.random.default_rng(0).uniform(-9000, 9000, (5000, 2))
    plain, slope = (
        np.mean(ground_patterns.woods(points, np.full(5000, z)) > ground_patterns.WOODED)
        for z in (1, 0.9)
    )
    assert 0.15 < plain < 0.4 and slope > 0.65


def test_only_the_tiles_near_an_edit_are_made_again():
    def plan(**paint):
        return design(size=3000, population=lambda x, y: 0.25 * (abs(y - 250) < 130), **paint)

    parts, made = assembly.PartCache(), []
    city = None
    for edited in (plan(), plan(park=disc(1280, 250, 60, 1))):
        site = survey(edited)
        city = solve(edited, city, site=site)
        made.append(assembly.build(edited, city, site, lambda *_: None, parts).tiles)
    again = [tile for tile in made[1] if not any(tile is old for old in made[0])]
    columns = {tile.origin[0] for tile in again if "," in tile.name}
    assert 1024 in columns and min(columns) >= 0


def test_medians_and_barriers_are_closed_and_no_median_is_a_stub():
    city, plan = solved()[0], dataclasses.replace(PLAN, finish=Appearance())
    wide = dataclasses.replace(city.roads, width=np.maximum(city.roads.width, 15))
    lines = markings.plan(
        Carriageways(dataclasses.replace(city, roads=wide), look_map.LookMap(plan))
    )
    raised = lines.only(lines.height > 0)
    starts, ends = (raised.quads[:, pair].mean(axis=1) for pair in ([0, 3], [1, 2]))
    for own, others, cut in ((starts, ends, raised.cut[:, 0]), (ends, starts, raised.cut[:, 1])):
        assert (KDTree(others).query(own[~cut])[0] < 0.01).all()
    medians = raised.only(raised.height == markings.MEDIAN_HEIGHT)
    assert medians.tip.sum() > 20
    assert medians.tip.all(axis=1).sum() <= 0.02 * medians.tip.sum()


def test_a_turning_circle_tells_the_shader_where_its_middle_and_its_kerb_are():
    settings = {"place_type": "RESIDENTIAL_LOW", "site_density": 0.0}
    plan = design(lambda x, y: 0 * x, size=760, population=disc(0, 0, 330, 0.3), settings=settings)
    site = survey(plan)
    city = solve(plan, site=site)
    roads, seen = city.roads, 0
    first, last = roads.bounds[:-1][roads.turning], roads.bounds[1:][roads.turning] - 1
    middles = KDTree((roads.points[first, :2] + roads.points[last, :2]) / 2)
    for tile in assembly.build(plan, city, site, lambda *_: None, assembly.PartCache()).tiles:
        if "cb_lanes" in tile.attributes:
            middle, rim, lane = np.repeat(tile.attributes["cb_lanes"], tile.sizes, axis=0).T
            own = (rim < 0) & (lane <= 1)
            away, circle = middles.query((tile.positions[tile.corners] + tile.origin)[own, :2])
            drawn = np.hypot(tile.uv[:, 0] - middle, tile.uv[:, 1] - rim)[own]
            assert drawn == pytest.approx(away, abs=0.05)
            assert -2 * rim[own] == pytest.approx(roads.width[roads.turning][circle], abs=0.05)
            seen += own.sum()
    assert seen > 30
