"""The ground plans and the generators of the large sites, and town walls."""

import dataclasses
import itertools
from collections import Counter

import numpy as np
import pytest
import shapely

from core.meshing.sites import town_walls
from core.meshing.sites.campuses import GENERATORS
from core.meshing.sites.setting import Neighbour, SetPiece, Setting, Standing
from core.model.looks import built_in
from core.model.looks.look import Tradition
from core.model.sites import SCALES, USUAL, SiteKind
from core.sites.ground_plans.campuses import PLANS
from core.sites.ground_plans.masses import Block, Dice

SIZES = [*itertools.product((SCALES[0], 1, SCALES[1]), repeat=2), (0.6, 0.6), (1.45, 0.7)]


@pytest.mark.parametrize("kind", PLANS, ids=lambda kind: kind.name)
def test_masses_lie_apart_within_the_site(kind):
    for n, ((across, deep), _) in enumerate(itertools.product(SIZES, range(5))):
        width, depth = USUAL[kind].width * across, USUAL[kind].depth * deep
        masses = PLANS[kind](width, depth, Dice(n))
        outlines = np.array([mass.outline for mass in masses])
        case = (across, deep, n)
        assert all(each.geom_type == "Polygon" and each.is_valid for each in outlines), case
        site = shapely.box(-width / 2, 0, width / 2, depth).buffer(0.01)
        assert shapely.contains(site, outlines).all(), case
        assert shapely.area(outlines).sum() - shapely.union_all(outlines).area < 0.2, case
        blocks = [mass for mass in masses if isinstance(mass, Block)]
        assert all(min(block.main.width, block.main.depth) > 5.9 for block in blocks), case


@pytest.mark.parametrize(
    ("kind", "least", "most"),
    [
        (SiteKind.FACTORY, 3000, 7000),
        (SiteKind.HOSPITAL, 2600, 6000),
        (SiteKind.SCHOOL, 1200, 3000),
    ],
)
def test_the_main_building_is_as_large_as_real_ones(kind, least, most):
    for seed in range(40):
        main = PLANS[kind](*USUAL[kind][:2], Dice(seed))[0]
        assert least <= main.outline.area <= most, seed


@pytest.mark.parametrize(
    "kind", [SiteKind.FACTORY, SiteKind.SCHOOL, SiteKind.HOSPITAL], ids=lambda kind: kind.name
)
def test_no_one_plan_is_that_of_most_sites(kind):
    """A plan is told by the ranges of its main building, and by whether that stands alone."""
    plans = [PLANS[kind](*USUAL[kind][:2], Dice(seed)) for seed in range(200)]
    forms = Counter(
        (len(plan[0].wings), bool(plan[0].closing), min(len(plan), 3)) for plan in plans
    )
    assert len(forms) >= 4 and max(forms.values()) < 0.5 * len(plans)


def hillside(points):
    return 20 + points @ (0.03, 0.05)


def setting_of(kind, scale=(1, 1), seed=0, tradition=Tradition.NORTHERN, *, year=2000, detail=2):
    width, depth = np.multiply(USUAL[kind][:2], scale).tolist()
    monuments, blocks = [], []
    for mass in PLANS[kind](width, depth, Dice(seed)):
        ground = hillside(shapely.get_coordinates(mass.outline))
        floor = ground.max() + 0.1
        if isinstance(mass, Block):
            blocks.append(Neighbour(mass.outline, mass.main, floor, floor + 4 * mass.floors))
        else:
            plan = mass.kind, mass.height, mass.parts, mass.outline
            monuments.append(Standing(len(monuments), *plan, floor, ground.min()))
    return Setting(
        kind=kind,
        width=width,
        depth=depth,
        outline=shapely.box(-width / 2, 0, width / 2, depth),
        monuments=tuple(monuments),
        blocks=tuple(blocks),
        dice=Dice(seed),
        look=dataclasses.replace(built_in.named("EUROPEAN"), tradition=tradition.name),
        year=year,
        detailed=detail > 0,
        close=detail > 1,
        ground=hillside,
        rails=(None, (30.0, 31.0))[seed % 2],
    )


def generated(setting):
    piece = SetPiece()
    GENERATORS[setting.kind](setting, piece)
    for part in piece.faces:
        assert np.isfinite(part.corners).all()
        assert part.sizes.sum() == len(part.corners)
        assert np.shape(part.attributes["cb_tint"]) in ((3,), (len(part.sizes), 3))
    for module in piece.modules:
        assert np.isfinite(module.positions).all()
        assert len(module.far(*module.arguments).faces().sizes)
    return piece


@pytest.mark.parametrize("kind", GENERATORS, ids=lambda kind: kind.name)
def test_every_monument_reaches_its_footing_at_each_corner(kind):
    for n, (tradition, detail) in enumerate(itertools.product(Tradition, range(3))):
        year = (1500, 1880, 1930, 1975, 2020)[n % 5]
        scale = SIZES[n] if n < len(SIZES) - 3 else (1, 1)
        setting = setting_of(kind, scale, n, tradition, year=year, detail=detail)
        piece = generated(setting)
        for each in setting.monuments:
            own = [part for part in piece.faces if (part.owner == each.row).any()]
            corners = np.concatenate([part.corners for part in own])
            feet = shapely.multipoints(corners[corners[:, 2] < each.footing + 0.01, :2])
            ring = shapely.points(shapely.get_coordinates(each.outline))
            assert shapely.distance(ring, feet).max() < 0.06, (n, each.kind)
            assert detail or sum(len(part.sizes) for part in own) < 160, (n, each.kind)


@pytest.mark.parametrize("kind", GENERATORS, ids=lambda kind: kind.name)
def test_a_site_that_roads_have_cut_keeps_its_grounds_on_its_parcel(kind):
    whole = setting_of(kind)
    for share in (0.3, 0.97):
        outline = shapely.box(whole.width * (share - 0.5), 0, whole.width / 2, whole.depth)
        kept = {
            name: tuple(each for each in getattr(whole, name) if outline.contains(each.outline))
            for name in ("monuments", "blocks")
        }
        piece = generated(dataclasses.replace(whole, outline=outline, **kept))
        assert all(outline.buffer(0.01).contains(area) for area, _ in piece.patches)
        for points in [props.points for props in piece.props] + [t[0] for t in piece.trees]:
            assert shapely.contains_xy(outline, *points.T).all()


@pytest.mark.parametrize("tradition", Tradition, ids=lambda tradition: tradition.name)
@pytest.mark.parametrize(("turn", "detailed"), [(2 * np.pi, True), (-4.0, True), (4.0, False)])
def test_a_town_wall_keeps_to_its_line_and_leaves_its_gates_open(tradition, turn, detailed):
    radius, gates = 90, np.array([(1.0, 8.0), (120.0, 6.0), (240.0, 30.0)])

    def places(turns):
        return radius * np.stack([np.cos(turns), np.sin(turns)], axis=1)

    plan = places(np.linspace(0, turn, 140))
    parts = town_walls.make(
        np.column_stack([plan, hillside(plan)]), gates, tradition, detailed=detailed
    )
    corners = np.concatenate([part.corners for part in parts])
    assert np.abs(np.hypot(*corners[:, :2].T) - radius).max() < 6
    low = corners[corners[:, 2] < hillside(corners[:, :2]) + 4, :2]
    for middle, width in zip(
        places(np.sign(turn) * gates[:, 0] / radius), gates[:, 1], strict=True
    ):
        assert np.hypot(*(low - middle).T).min() > width / 2 - 0.3
