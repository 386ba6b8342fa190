"""What carries a bridge suits its span and its year."""

import dataclasses

import numpy as np
import pytest
from designs import design, disc, solve

from core.meshing.look_map import LookMap
from core.meshing.roads import bridges
from core.model.appearance import Appearance, AppearanceSettings
from core.model.tiles import Surface
from core.site.survey import survey


@pytest.mark.parametrize(
    ("year", "river", "surfaces", "towers"),
    [
        (1600, 300, {Surface.RETAINING_WALL}, False),
        (1920, 300, {Surface.RETAINING_WALL, Surface.JOINERY}, True),
        (2026, 100, {Surface.CONCRETE}, False),
        (2026, 300, {Surface.CONCRETE, Surface.JOINERY}, True),
    ],
)
def test_a_bridge_stands_on_the_bed_and_leaves_its_road_clear(year, river, surfaces, towers):
    plan = design(
        lambda x, y: 8 - 16 * np.exp(-((2 * x / river) ** 8)),
        highway=[(-1100, 0), (1100, 0)],
        settings={"use_sea": True},
        population=disc(-700, 400, 150, 0.4),
    )
    roads = solve(plan).roads
    roads = roads.only(roads.bridge & (np.abs(roads.points[roads.bounds[:-1], 0]) < 300))
    looks = LookMap(dataclasses.replace(plan, finish=Appearance(AppearanceSettings(year=year))))
    parts = bridges.of(roads, survey(plan), looks)
    assert {each for part in parts for each in part.surface.tolist()} == surfaces
    x, y, z = np.concatenate([part.corners for part in parts]).T
    order = np.argsort(roads.points[:, 0])
    above = z - np.interp(x, roads.points[order, 0], roads.points[order, 2])
    assert z.min() < -8 and (above.max() > 6) == towers
    assert not ((np.abs(y) < 10) & (above > 0.01) & (above < 5)).any()
