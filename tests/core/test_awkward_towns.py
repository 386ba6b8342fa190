"""Small towns, steep land and edits, in which the solver's stages meet at their worst."""

import dataclasses

import designs
import numpy as np
import pytest
import shapely
from designs import design, disc, example_cities, identities, seeds, solve
from meshes import heights, meshed
from soundness import assert_no_level_crossing, assert_sound

from core.errors import CityError
from core.geometry import shapes
from core.geometry.containment import containing_rows
from core.incremental import retention
from core.meshing.roads.paving import Paver
from core.model.city import Roads
from core.model.road_classes import RoadClass
from core.roads import network as net
from core.roads import passes, profile
from core.site.survey import survey


def drawn(*lines):
    """Each is a class and its points."""
    steps = [np.stack([points[:-1], points[1:]], axis=1) for _, points in lines]
    classes = np.repeat([kind for kind, _ in lines], [len(each) for each in steps])
    return {"roads": np.concatenate(steps).astype(float), "road_classes": classes}


@pytest.mark.parametrize("detail", ["ENVELOPE", "FULL"])
def test_a_hamlet_has_ground(detail):
    city, triangles = meshed(design(size=800, population=disc(0, 0, 60, 0.1)), detail)
    assert np.isfinite(heights(triangles["ground"], designs.places(city))).all()


@pytest.mark.parametrize("seed", seeds(2, 6))
def test_a_sketch_has_ground_under_the_houses_on_a_steep_bank(seed):
    plan = design(
        lambda x, y: 0.3 * (y + 30 * np.sin(x / 200)),
        size=900,
        settings={"seed": seed},
        population=disc(0, 0, 380, 0.5),
        water=lambda x, y: np.abs(x - 100 - 60 * np.sin(y / 150)) < 30,
    )
    city, triangles = meshed(plan, "ENVELOPE")
    built = designs.buildings(city)
    ground, walls = heights(triangles["ground"], built.footprints.points), triangles["buildings"]
    walls = walls.reshape(-1, 3)
    for corner, height in zip(built.footprints.points, ground, strict=True):
        assert walls[np.abs(walls[:, :2] - corner).max(axis=1) < 0.1, 2].min() < height


def test_paint_faces_up_around_the_sharp_bends_of_a_drawn_road():
    zigzag = [(x, 60 * (x // 20 % 2)) for x in range(-200, 200, 20)]
    plan = design(size=800, population=disc(0, 0, 150, 0.5), extra=drawn((2, zigzag)))
    roads = meshed(plan, "FULL")[1]["roads"]
    assert (np.cross(roads[:, 1] - roads[:, 0], roads[:, 2] - roads[:, 0])[:, 2] >= 0).all()


@pytest.mark.parametrize(
    "line",
    [
        [(0, 0), (50, 0), (100, 0), (50, 6), (0, 12)],
        [(0, 0), (50, 0), (50, 50)],
        [(60 * np.cos(a), 60 * np.sin(a)) for a in np.linspace(0, 2 * np.pi, 37)],
    ],
    ids=["hairpin", "corner", "ring"],
)
def test_a_ribbon_has_no_hole(line):
    one, points = np.ones(1, np.int64), np.pad(np.array(line, float), ((0, 0), (0, 1)))
    ends = np.array([[1, 1 + (len(line) < 37)]])
    roads = Roads(
        points, one * len(line), one, ends, 2 * one, 12.0 * one, one < 0, one < 0, 1.0 * one
    )
    ribbons = Paver(roads, 0 * roads.id).bare(np.full(2, -200.0), np.full(2, 200.0)).carriageway
    inside = shapely.LineString(line).buffer(5, cap_style="flat")
    probes = np.random.default_rng(0).uniform(-70, 110, (20_000, 2))
    assert (containing_rows(ribbons, probes[shapely.contains_xy(inside, *probes.T)]) >= 0).all()


@pytest.mark.parametrize("seed", seeds(2, 8))
def test_edits_beside_a_downtown_neither_double_its_jobs_nor_lose_them(seed):
    paints = {"population": disc(0, 0, 330, 0.45), "jobs": disc(60, 40, 110, 0.55)}
    city = solve(design(size=1000, settings={"seed": seed}, **paints))
    before, rng = designs.buildings(city).jobs.sum(), np.random.default_rng(seed)
    for layer in ("tortuosity", "road_density"):
        paints[layer] = disc(*rng.uniform(-120, 120, 2), 90, 0.7)
        city = solve(design(size=1000, settings={"seed": seed}, **paints), city)
        assert_sound(city)
        assert 0.9 * before < designs.buildings(city).jobs.sum() < 1.01 * before


@pytest.mark.parametrize("seed", seeds(3, 10))
def test_an_edit_does_not_fold_a_planned_arterial(seed):
    settings, city = {"layout": "PLANNED", "population": 1500, "seed": seed}, None
    for x in (80, 15, -40):
        street = drawn((RoadClass.STREET, [(x - 20, 220), (x, 0), (x - 10, -270)]))
        city = solve(design(size=800, settings=settings, extra=street), city)
        assert_sound(city)
        for line in designs.road_lines(city)[city.roads.road_class == RoadClass.ARTERIAL]:
            steps = np.diff(shapely.get_coordinates(line) @ (1, 1j))
            assert np.abs(np.angle(steps[1:] / steps[:-1])).max(initial=0) < np.radians(135)


def test_a_road_that_a_ramp_holds_down_meets_the_highway_in_a_junction():
    def path(kind, *points):
        return net.from_path(net.resample(np.array(points, float), 10), kind)

    network = net.merge(
        path(RoadClass.HIGHWAY, (-300, 0), (300, 0)),
        path(RoadClass.ARTERIAL, (0, -200), (0, 200)),
        path(RoadClass.RAMP, (0, 10), (100, 0)),
    )
    plan = design(size=800, population=disc(0, 0, 100, 0.5))
    levels = profile.of(passes.planarise(network), survey(plan))
    roads = profile.as_roads(levels)[0]
    assert_no_level_crossing(shapes.lines(roads.points, roads.sizes))


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_a_grown_town_with_a_drawn_ramp_and_highway(seed):
    highway, ramp = [(-70, -170), (160, 10), (450, 420)], [(-150, -600), (80, -200), (200, 130)]
    settings = {"layout": "GROWN", "population": 3500, "seed": seed}
    lines = drawn((RoadClass.HIGHWAY, highway), (RoadClass.RAMP, ramp))
    assert_sound(solve(design(size=1400, settings=settings, extra=lines)))


def test_a_block_in_which_a_street_has_moved_keeps_its_id_but_not_its_outline():
    blocks = solve(design(size=800, population=disc(0, 0, 150, 0.5))).fabric.blocks.only(
        np.arange(1)
    )
    before, after = (
        dataclasses.replace(
            blocks,
            id=blocks.id + x,
            shapes=shapes.from_shapely(
                np.array([shapely.box(0, 0, 200, 200).difference(shapely.box(x, 0, x + 10, 90))])
            ),
        )
        for x in (50, 80)
    )
    found = retention.blocks(after, before)
    assert found.id == before.id and np.array_equal(found.shapes.points, after.shapes.points)


def test_too_many_houses_are_refused_before_the_agents_run():
    def progress(stage, done):
        assert stage != "Growing the town"

    settings = {"layout": "GROWN", "population": 5_000_000, "place_type": "RESIDENTIAL_LOW"}
    with pytest.raises(CityError, match="the limit is 1,000,000"):
        solve(design(size=40_000, settings=settings), progress=progress)


def test_a_locked_dead_end_keeps_its_id_when_a_road_is_built_on_from_it():
    _, before, after = example_cities("LOCKED_DOWNTOWN", 3)
    valley = shapely.Point(0, -750).buffer(640)
    assert identities(after, valley) == identities(before, valley)
