"""The ground plans and the generators of the sites that are mostly open land."""

import itertools

import numpy as np
import pytest
import shapely

from core.model.sites import SCALES, USUAL, SiteKind
from core.sites.ground_plans.masses import Dice
from core.sites.ground_plans.open_land import PLANS

SIZES = [*itertools.product((SCALES[0], 1, SCALES[1]), repeat=2), (0.6, 0.6), (1.45, 0.7)]


def sized(kind, scales):
    return USUAL[kind].width * scales[0], USUAL[kind].depth * scales[1]


@pytest.mark.parametrize("kind", PLANS, ids=lambda kind: kind.name)
def test_masses_lie_apart_within_the_site(kind):
    for seed, (scales, _) in enumerate(itertools.product(SIZES, range(5))):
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
