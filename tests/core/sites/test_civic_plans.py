"""The ground plans and the generators of the sites at a town's centre."""

import itertools

import numpy as np
import pytest
import shapely

from core.meshing.sites.civic import GENERATORS
from core.meshing.sites.setting import Neighbour, SetPiece, Setting, Standing
from core.model.looks import built_in
from core.model.sites import SCALES, USUAL, SiteKind
from core.sites.ground_plans.civic import PLANS
from core.sites.ground_plans.masses import Block, Dice, Monument

SIZES = list(itertools.product((SCALES[0], 1.0, SCALES[1]), repeat=2))
MASSES, DISTANT, CLOSE = (False, False), (True, False), (True, True)


def slope(points):
    return 10 + 0.03 * points[:, 0] + 0.02 * points[:, 1]


def setting_of(kind, look="EUROPEAN", year=2000, detail=CLOSE, *, seed=0, size=(1, 1), cut=False):
    width, depth = USUAL[kind].width * size[0], USUAL[kind].depth * size[1]
    outline = shapely.box(-width / 2, 0, width / 2, depth)
    masses = PLANS[kind](width, depth, Dice(seed))
    if cut:
        outline, masses = outline - shapely.Point(0, 0).buffer(0.6 * depth), []
        outline = max(shapely.get_parts(outline), key=lambda part: part.area)
    monuments = []
    for row, mass in enumerate(each for each in masses if isinstance(each, Monument)):
        heights = slope(shapely.get_coordinates(mass.outline))
        floor, lowest = heights.max() + 0.2, heights.min()
        monuments.append(
            Standing(row, mass.kind, mass.height, mass.parts, mass.outline, floor, lowest)
        )
    blocks = [
        Neighbour(each.outline, each.main, 11, 22) for each in masses if isinstance(each, Block)
    ]
    land = (outline, tuple(monuments), tuple(blocks), Dice(seed), built_in.named(look), year)
    return Setting(kind, width, depth, *land, *detail, slope, None)


def made(setting):
    piece = SetPiece()
    GENERATORS[setting.kind](setting, piece)
    return piece


def face_count(piece):
    stamped = (
        len(each.positions) * len(each.far(*each.arguments).faces().sizes)
        for each in piece.modules
        if each.far
    )
    return sum(len(part.sizes) for part in piece.faces) + sum(stamped)


def check(setting, piece):
    for part in piece.faces:
        assert np.isfinite(part.corners).all()
        assert part.sizes.min() >= 3 and part.sizes.sum() == len(part.corners)
    for each in piece.modules:
        assert np.isfinite(each.positions).all() and np.min(each.scale) > 0
        assert all(0 <= argument < 1024 for argument in each.arguments)
    grounds = setting.outline.buffer(0.1)
    assert all(grounds.contains(area) for area, _ in piece.patches)
    for points in [each.points for each in piece.props] + [each[0] for each in piece.trees]:
        assert shapely.contains_xy(grounds, *points.T).all()
    for monument in setting.monuments:
        corners = np.concatenate([p.corners for p in piece.faces if p.owner[0] == monument.row])
        feet = corners[corners[:, 2] < monument.footing + 0.01, :2]
        for corner in shapely.get_coordinates(monument.outline):
            assert np.hypot(*(feet - corner).T).min() < 0.03


@pytest.mark.parametrize("kind", PLANS)
def test_masses_are_valid_apart_and_within_the_grounds(kind):
    for (across, back), seed in itertools.product(SIZES, range(12)):
        width, depth = USUAL[kind].width * across, USUAL[kind].depth * back
        outlines = [mass.outline for mass in PLANS[kind](width, depth, Dice(seed))]
        for outline in outlines:
            assert outline.geom_type == "Polygon" and outline.is_valid and not outline.interiors
            assert shapely.box(-width / 2, 0, width / 2, depth).contains(outline)
        assert all((a & b).area < 1e-6 for a, b in itertools.combinations(outlines, 2))


@pytest.mark.parametrize("kind", GENERATORS)
def test_every_tradition_year_and_level_of_detail_gives_sound_faces(kind):
    cases = itertools.product(built_in.NAMES, (MASSES, DISTANT, CLOSE))
    for seed, (look, detail) in enumerate(cases):
        year = (1100, 1500, 1800, 1900, 2020)[seed % 5]
        setting = setting_of(kind, look, year, detail, seed=seed, size=SIZES[seed % 8])
        check(setting, made(setting))


@pytest.mark.parametrize("kind", GENERATORS)
def test_a_site_that_lost_its_buildings_to_a_road_is_still_made(kind):
    setting = setting_of(kind, detail=DISTANT, cut=True)
    check(setting, made(setting))


@pytest.mark.parametrize("look", built_in.NAMES)
@pytest.mark.parametrize(("kind", "most"), [(SiteKind.CHURCH, 2000), (SiteKind.CATHEDRAL, 6000)])
def test_distant_churches_are_light(look, kind, most):
    for seed in range(3):
        assert face_count(made(setting_of(kind, look, detail=DISTANT, seed=seed))) < most
        assert face_count(made(setting_of(kind, look, detail=MASSES, seed=seed))) < 220


@pytest.mark.parametrize("kind", GENERATORS)
def test_close_modules_have_finite_faces(kind):
    for each in made(setting_of(kind)).modules:
        assert np.isfinite(each.maker(*each.arguments).faces().corners).all()


def test_a_custom_site_is_clear_in_its_middle():
    setting = setting_of(SiteKind.CUSTOM)
    piece = made(setting)
    assert piece.props and not piece.faces
    for each in piece.props:
        assert not shapely.contains_xy(setting.outline.buffer(-3), *each.points.T).any()
