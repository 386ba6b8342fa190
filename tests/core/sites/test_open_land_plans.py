"""The ground plans and the generators of the sites that are mostly open land."""

import dataclasses
import itertools

import numpy as np
import pytest
import shapely

from core.meshing.sites.open_land import GENERATORS
from core.meshing.sites.setting import Neighbour, SetPiece, Setting, Standing
from core.model.looks import built_in
from core.model.looks.look import Tradition
from core.model.sites import SCALES, USUAL, SiteKind
from core.model.tiles import Surface
from core.sites.ground_plans.masses import Block, Dice
from core.sites.ground_plans.open_land import PLANS

SIZES = [*itertools.product((SCALES[0], 1, SCALES[1]), repeat=2), (0.6, 0.6), (1.45, 0.7)]


def sized(kind, scales):
    return USUAL[kind].width * scales[0], USUAL[kind].depth * scales[1]


@pytest.mark.parametrize("kind", PLANS, ids=lambda kind: kind.name)
def test_masses_lie_apart_within_the_site(kind):
    for seed, (scales, _) in enumerate(itertools.product(SIZES, range(3))):
        width, depth = sized(kind, scales)
        outlines = np.array(
            [mass.outline for mass in PLANS[kind](width, depth, Dice(seed))], object
        )
        assert (0 < len(outlines) <= 250) != (kind == SiteKind.PARK), (scales, seed)
        assert all(each.geom_type == "Polygon" and each.is_valid for each in outlines)
        site = shapely.box(-width / 2, 0, width / 2, depth)
        assert shapely.contains(site, outlines).all(), (scales, seed)
        assert shapely.area(outlines).sum() - shapely.union_all(outlines).area < 0.01


def test_stores_are_as_large_as_real_ones():
    for seed, (scales, _) in enumerate(itertools.product(SIZES, range(10))):
        stores = PLANS[SiteKind.RETAIL_PARK](*sized(SiteKind.RETAIL_PARK, scales), Dice(seed))
        assert all(600 <= store.outline.area <= 4000 for store in stores), (scales, seed)


def test_a_retail_park_has_from_one_store_to_a_parade():
    size = sized(SiteKind.RETAIL_PARK, (1, 1))
    counts = {len(PLANS[SiteKind.RETAIL_PARK](*size, Dice(seed))) for seed in range(60)}
    assert counts >= {1, 2, 3, 4}


def setting_of(kind, scales=(1, 1), seed=0, *, tradition=Tradition.NORTHERN, year=2000, slope=0.01):
    """Returns a site on a slope, which has lost a back corner and whatever stood there."""
    width, depth = sized(kind, scales)
    corner = shapely.Point(width / 2, depth).buffer(0.25 * min(width, depth), 1)
    outline = shapely.box(-width / 2, 0, width / 2, depth).difference(corner)
    monuments, blocks = [], []
    for mass in PLANS[kind](width, depth, Dice(seed)):
        if outline.contains(mass.outline):
            z = slope * shapely.get_coordinates(mass.outline).sum(axis=1)
            if isinstance(mass, Block):
                blocks.append(Neighbour(mass.outline, mass.main, z.max(), z.max() + 8))
            else:
                plan = mass.kind, mass.height, mass.parts, mass.outline
                monuments.append(Standing(len(monuments), *plan, z.max() + 0.15, z.min()))
    look = dataclasses.replace(built_in.named("EUROPEAN"), tradition=tradition.name)
    masses, view = (tuple(monuments), tuple(blocks)), (Dice(seed), look, year, True, True)
    return Setting(kind, width, depth, outline, *masses, *view, lambda p: slope * p.sum(1), None)


def generated(setting):
    piece = SetPiece()
    GENERATORS[setting.kind](setting, piece)
    for part in piece.faces:
        assert np.isfinite(part.corners).all()
        assert part.sizes.sum() == len(part.corners)
        assert np.shape(part.attributes["cb_tint"]) in ((3,), (len(part.sizes), 3))
    points = [part.corners[:, :2] for part in piece.faces] + [each[0] for each in piece.trees]
    points += [each.points for each in piece.props] + [np.empty((0, 2))]
    assert shapely.contains_xy(setting.outline.buffer(0.6), *np.concatenate(points).T).all()
    return piece


@pytest.mark.parametrize("kind", GENERATORS, ids=lambda kind: kind.name)
def test_all_that_is_made_is_finite_and_on_the_site(kind):
    sizes = [(0.4, 0.4), (0.4, 3), (1, 1), (3, 0.4), (0.6, 0.6), (1.45, 0.7)]
    choices = itertools.cycle(Tradition), itertools.cycle((1600, 1900, 2020))
    for seed, (scales, tradition, year) in enumerate(zip(sizes, *choices, strict=False)):
        slope = 0.1 * (seed % 2)
        generated(setting_of(kind, scales, seed, tradition=tradition, year=year, slope=slope))


@pytest.mark.parametrize("kind", GENERATORS, ids=lambda kind: kind.name)
def test_without_detail_only_the_monuments_are_made(kind):
    setting = dataclasses.replace(setting_of(kind), detailed=False, close=False)
    piece = generated(setting)
    assert not (piece.patches or piece.props or piece.trees)
    owners = {row for part in piece.faces for row in part.owner.tolist()}
    assert owners == {monument.row for monument in setting.monuments}


def test_a_park_has_a_pond_only_where_it_is_flat():
    for slope, expected in ((0.0, True), (0.2, False)):
        piece = generated(setting_of(SiteKind.PARK, slope=slope))
        assert any((part.surface == Surface.WATER).any() for part in piece.faces) == expected
