"""What is done the quick way comes out as it would the plain way."""

import dataclasses
from functools import partial

import numpy as np
import pytest
import shapely
from designs import design, disc, random_design, seeds, stored
from scipy.spatial import KDTree

from core import records
from core.blocks import corridors, vacancy
from core.geometry import id_lookup, shapes, winding
from core.geometry.proximity import any_within, least_within
from core.geometry.spatial_hash import hashes
from core.incremental.splicing import spliced
from core.meshing.tiling import assembly, coverage
from core.model.appearance import Appearance, AppearanceSettings
from core.model.city import Blocks, Override
from core.model.design import Paint
from core.model.road_classes import RoadClass
from core.model.tiles import Tile
from core.pipeline import anticipate, solve
from core.progress import silent
from core.roads import network as net
from core.roads import passes
from core.runtime import packing
from core.runtime.cache import Cache
from core.site.survey import survey
from core.worker import messages


def walks(rng, count, side=300):
    """Returns winding roads that cross; some have sharp bends and short steps."""
    paths = []
    for _ in range(count):
        heading = rng.uniform(0, 7) + np.cumsum(rng.normal(0, rng.choice([0, 0.1, 1]), 14))
        steps = rng.choice([1, 10, 10], (14, 1)) * np.stack([np.cos(heading), np.sin(heading)], 1)
        paths.append(rng.uniform(0, side, 2) + np.cumsum(steps, axis=0))
    return net.merge(*(net.from_path(path, RoadClass.STREET) for path in paths))


@pytest.mark.parametrize("seed", range(8))
def test_winding_takes_shapes_out_of_land_as_shapely_does(seed):
    """Uses a lattice, so that sides overlap and corners touch, and puts islands within holes."""
    rng = np.random.default_rng(seed)
    low = rng.integers(0, 40, (25, 2))
    holes = shapely.box(*low.T, *(low + rng.integers(1, 9, (25, 2))).T)
    holes[:4] = shapely.difference(shapely.buffer(holes[:4], 3, join_style="bevel"), holes[:4])
    land = shapely.box(2, 2, 45, 45)
    kept, taken = shapes.from_shapely(np.array([land])), shapes.from_shapely(holes)
    found = shapes.to_shapely(winding.positive(np.concatenate([kept.sides, taken.sides[:, ::-1]])))
    wanted = land.difference(shapely.union_all(holes))
    assert shapely.area(found).sum() == pytest.approx(wanted.area, abs=0.05)
    assert shapely.union_all(shapely.make_valid(found)).symmetric_difference(wanted).area < 0.05


@pytest.mark.parametrize("seed", range(8))
def test_corridors_hold_what_is_within_reach_of_a_road(seed):
    roads = passes.planarise(walks(np.random.default_rng(seed), 12))
    found = winding.positive(corridors.outlines(roads, np.full(len(roads.ends), 8.0)).sides)
    found = shapely.union_all(shapely.make_valid(shapes.to_shapely(found)))
    lines = shapely.linestrings(net.segments(roads))
    assert shapely.union_all(shapely.buffer(lines, 7.8)).difference(found).area < 0.01
    assert found.difference(shapely.union_all(shapely.buffer(lines, 8.1))).area < 0.01


@pytest.mark.parametrize("seed", range(4))
def test_junctions_are_found_as_well_around_a_new_road_as_everywhere(seed):
    rng = np.random.default_rng(seed)
    old, new = passes.planarise(walks(rng, 60, 600)), walks(rng, 8, 600)
    both = net.merge(old, new)
    whole, near = passes.planarise(both), passes.planarise(both, net.midpoints(new))
    assert len(whole.ends) > len(both.ends)
    assert records.digest(near) == records.digest(whole)


@pytest.mark.parametrize("counts", [(0, 9), (9, 0), (30, 500), (15_000, 15_000)])
@pytest.mark.parametrize("radius", [5, 26])
def test_what_is_near_is_what_a_tree_finds(counts, radius):
    rng = np.random.default_rng(radius)
    goals, points = rng.normal(0, 900, (counts[0], 2)), rng.uniform(-2000, 2000, (counts[1], 2))
    wanted = KDTree(goals).query(points)[0] < radius
    assert np.array_equal(any_within(goals, points, radius), wanted)


def test_grown_polygons_are_mitred_buffers():
    rings = shapely.difference(shapely.box(0, 0, 9, 9), shapely.box(3, 3, 6, 6))
    given = np.array([rings, shapely.Polygon([(20, 0), (30, 1), (25, 4), (28, 9), (19, 8)])])
    found = shapes.to_shapely(shapes.from_shapely(given).offset(0.5))
    wanted = shapely.buffer(given, 0.5, join_style="mitre")
    assert shapely.area(shapely.symmetric_difference(found, wanted)).max() < 1e-6


def test_vacant_land_is_what_parcels_and_locks_leave_beside_an_edit():
    blocks = shapely.box([0, 200], 0, [150, 300], 40)
    kept = shapes.from_shapely(shapely.box([30, 100], [0, 1], [50, 120], 40))
    locked, rebuilt = shapely.box(50, -9, 60, 50), shapely.box(70, 0, 90, 40)
    left = vacancy.of(blocks, kept, locked, rebuilt, np.array([-50, -50, 110, 90]))
    assert left[0].symmetric_difference(shapely.box(60, 0, 100, 40)).area < 5
    assert left[1].is_empty


def test_the_least_value_nearby_is_that_of_a_plain_search():
    rng = np.random.default_rng(0)
    goals, points, values = (
        rng.uniform(0, 99, (80, 2)),
        rng.uniform(-9, 110, (300, 2)),
        rng.random(80),
    )
    near = np.linalg.norm(points[:, None] - goals, axis=2) < 9
    assert np.array_equal(
        least_within(goals, values, points, 9), np.where(near, values, np.inf).min(1)
    )


@pytest.mark.parametrize("count", [0, 1, 3000])
def test_ids_are_found_among_a_few_though_they_share_a_slot(count):
    rng = np.random.default_rng(count)
    few = rng.integers(-(2**62), 2**62, count)
    ids = np.concatenate([few, few + 2**20, [0, 5], few])
    rows = {each: row for row, each in enumerate(few.tolist())}
    assert id_lookup.rows_of(ids, few).tolist() == [rows.get(each, -1) for each in ids.tolist()]


@pytest.mark.parametrize("counts", [(40, 9), (0, 5), (5, 0), (0, 0)])
def test_splicing_is_joining_and_sorting(counts):
    rng = np.random.default_rng(1)

    def table(count):
        discs = shapely.buffer(shapely.points(rng.random((count, 2))), 3, quad_segs=2)
        discs[::3] = shapely.difference(discs[::3], shapely.box(0, 0, 1, 1))
        ids = np.sort(rng.integers(0, 2**53, count))
        return Blocks(shapes.from_shapely(discs), ids, ids % 7, ids % 2 == 0)

    old, new = map(table, counts)
    kept, new = rng.random(counts[0]) < 0.8, new.only(rng.permutation(counts[1]))
    every = records.concatenate([old.only(kept), new])
    every, known = every.only(np.argsort(every.id)), (hashes(old.shapes), old.shapes.middles)
    found = spliced(old, kept, new)
    assert records.digest(found) == records.digest(every)
    assert len(found.shapes.known) == len(known) * bool(counts[0])
    for measure, values in found.shapes.known.items():
        assert np.array_equal(values, measure(every.shapes))


def edited(plan, city, rng, kind):
    """Returns the design with a small change at some building."""
    place = rng.choice(city.fabric.buildings.places)
    if kind == "floors":
        return dataclasses.replace(plan, overrides=(*plan.overrides, Override(*place, floors=9)))
    x, y, _ = plan.terrain.positions.T
    if kind == "land":
        positions = plan.terrain.positions + np.outer(disc(*place, 60, 4, 1)(x, y), (0, 0, 1))
        return dataclasses.replace(
            plan, terrain=dataclasses.replace(plan.terrain, positions=positions)
        )
    stroke = disc(*place, 100, 0.75) if kind == "population" else disc(*place, 45, 1)
    greys = stroke(x, y).astype("f4")[plan.terrain.triangles]
    greys = np.maximum(plan.paint[kind].corners if kind in plan.paint else 0, greys)
    return dataclasses.replace(plan, paint=plan.paint | {kind: Paint(greys)})


@pytest.mark.parametrize("detail", ["ENVELOPE", "FULL"])
@pytest.mark.parametrize("seed", seeds(1, 6))
def test_what_is_remembered_through_edits_changes_no_city_and_no_mesh(seed, detail):
    plan = dataclasses.replace(
        random_design(seed + 1), finish=Appearance(AppearanceSettings(detail=detail))
    )
    rng, parts, city = np.random.default_rng(seed), assembly.PartCache(), None
    kinds = ["population", "floors", "population", "lock", "population", "water", "park", "land"]

    def made(previous, known, cache):
        site = survey(plan, previous, cache=cache)
        ahead = partial(coverage.of, plan.finish, plan.overrides, site)
        found = solve(plan, previous, site=site, on_plan=ahead)
        meshes = assembly.build(plan, found, site, silent, known)
        anticipate(plan, found, site)
        rest = records.digest(meshes.instancers, meshes.cut_proxy)
        return found, {(t.name, t.digest) for t in meshes.tiles} | {rest}

    kept = Cache()
    for kind in [None, *kinds[: 2 if detail == "FULL" and not seed else None]]:
        plan, before = edited(plan, city, rng, kind) if kind else plan, city
        city, meshes = made(before, parts, kept)
        if kind:
            plain, wanted = made(stored(before), assembly.PartCache(), Cache())
            assert records.digest(city) == records.digest(plain), kind
            assert not meshes ^ wanted, kind


def test_only_the_tiles_that_the_scene_lacks_are_sent(tmp_path):
    plan = dataclasses.replace(
        random_design(2), finish=Appearance(AppearanceSettings(detail="ENVELOPE"))
    )
    site, parts = survey(plan), assembly.PartCache()
    city = solve(plan, site=site)

    def sent(shown):
        found = assembly.build(
            plan, city, site, silent, parts, outbox=messages.Outbox(tmp_path, frozenset(shown))
        )
        tiles = [
            tile for path in tmp_path.iterdir() for tile in packing.load(tuple[Tile, ...], path)
        ]
        for path in tmp_path.iterdir():
            path.unlink()
        assert not found.tiles
        return {stub.digest for stub in found.stubs}, {tile.digest for tile in tiles}

    every = {
        tile.digest for tile in assembly.build(plan, city, site, silent, assembly.PartCache()).tiles
    }
    assert sent([]) == (every, every)
    assert sent(every) == (every, set())
    assert sent(every - {min(every)}) == (every, {min(every)})


def test_the_worker_is_sent_only_the_layers_that_changed():
    ours, theirs, plan = messages.LastJob(), messages.LastJob(), random_design(1)
    repainted = plan.paint | {"jobs": Paint(plan.paint["jobs"].corners / 2)}
    fewer = {name: repainted[name] for name in ("jobs", "park")}
    for paint, wanted in (
        (plan.paint, set(plan.paint)),
        (repainted, {"jobs"}),
        (fewer, set()),
        (repainted, {"population", "water"}),
    ):
        request = messages.Request(dataclasses.replace(plan, paint=paint), None)
        sent = packing.decode(messages.Request, packing.encode(ours.packed(request)))
        assert {name for name, each in sent.design.paint.items() if each.corners.size} == wanted
        assert theirs.unpacked(sent).design.fingerprints() == request.design.fingerprints()


def test_only_the_surroundings_of_paint_are_sampled_on_a_large_terrain():
    site = survey(design(size=40_000, jobs=disc(10_000, -500, 900, 1)))
    assert (site.height.low.tolist(), site.height.high.tolist()) == ([4096, -8192], [16384, 8192])
