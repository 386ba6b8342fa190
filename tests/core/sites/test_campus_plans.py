"""The ground plans and the generators of the large sites, and town walls."""

import itertools

import numpy as np
import pytest
import shapely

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
