"""The roofs of buildings, what stands on them, and the shapes of towers."""

import dataclasses
import functools

import designs
import numpy as np
import pytest
import shapely

from core.geometry import shapes
from core.geometry.polygons import Polygons
from core.incremental import draft
from core.meshing import look_map
from core.meshing.buildings import massing, roofs, styling, walls
from core.meshing.buildings.roofscape import Roofscape
from core.meshing.modules import fittings
from core.model.appearance import Appearance, AppearanceSettings
from core.model.city import BuildingType
from core.model.looks import built_in
from core.model.looks.roof_rules import RoofForm

COUNT = 160
PLAN = designs.design(lambda x, y: 0 * x, population=designs.disc(0, 0, 100, 0.5))


@functools.cache
def street(look, year, towers=False):
    """Surveys a row of skewed boxes and L-shaped buildings, whose fronts face south."""
    random, ids, rings, ranges = np.random.default_rng(1), np.arange(COUNT), [], []
    for n in ids:
        x, (wide, deep) = 70.0 * n, random.uniform(*((22, 50) if towers else (8, 30)), 2)
        if towers or n % 2 or deep < 16:
            rings.append([(x, 0), (x + wide, 0), (x + wide - 2, deep), (x + 1, deep - n % 3)])
            ranges.append([[(x, 0), (x + wide, 0), (x + wide - 2, deep - 2), (x + 1, deep - 2)]])
            if not n % 3:
                ranges[-1] = [rings[-1]]
        else:
            rings.append(
                [(x, 0), (x + wide, 0), (x + wide, 10), (x + 5, 10), (x + 5, deep), (x, deep)]
            )
            ranges.append(
                [[*rings[-1][:3], (x, 10)], [(x + 5, 5), (x + 5, deep), (x, deep), (x, 5)]]
            )
    counts, quads = np.array([len(each) for each in ranges]), np.concatenate(ranges)
    sizes = np.array([len(ring) for ring in rings])
    footprints = Polygons(np.concatenate(rings), sizes, np.ones(COUNT, np.int64))
    buildings = dataclasses.replace(
        draft._NOTHING.buildings,
        front_wing=None,
        garage=None,
        floor_height=None,
        irregular=None,
        **dict.fromkeys(("level", "built", "replaced"), 0.0 * ids),
        **dict.fromkeys(("residents", "jobs"), 0 * ids),
        footprints=footprints,
        ranges=Polygons(quads.reshape(-1, 2), np.full(len(quads), 4), counts),
        id=ids * 7919,
        parcel=ids,
        type=np.where(ids % 3, BuildingType.APARTMENTS, BuildingType.COMMERCIAL),
        attached=ids % 4 < 2,
        front=footprints.points[footprints.starts],
        inward=np.tile((0.0, 1.0), (COUNT, 1)),
        floors=random.integers(*((5, 70) if towers else (2, 7)), COUNT),
        podium=random.integers(2, 6, COUNT) * towers,
        shaft=random.uniform(0.55, 0.85, COUNT) if towers else ids * 0 + 1.0,
        founded=random.uniform(0, 1, COUNT),
    )
    finish = Appearance(AppearanceSettings(look=look, year=year))
    styled = styling.style(buildings, look_map.LookMap(dataclasses.replace(PLAN, finish=finish)))
    length = np.linalg.norm(np.diff(footprints.sides, axis=1)[:, 0], axis=1)
    bays, none = (
        np.maximum(np.rint(length / styled.bay[footprints.owner]), 1).astype(int),
        length < 0,
    )
    sides = walls.Walls(
        bays, none - np.inf, none, none, np.zeros((len(bays), 2)), none - 1, none - 1
    )
    return walls.SurveyedBuildings(buildings, styled, sides, None, ids)


def fitted(built, close=True):
    """Returns the names of the modules on some roofs, their instances, and all other trim."""
    found = fittings.Fittings(np.full(COUNT, close), np.full((COUNT, 3, 3), 0.5, np.float32))
    trim = Roofscape(built, rich=True).trim(found) + found.distant
    if found.variants:
        assert np.isfinite(fittings.sheet(tuple(found.variants)).positions).all()
    assert all(np.isfinite(part.corners).all() for part in trim)
    return np.array([each.maker.__name__ for each in found.variants]), found.instances(), trim


@pytest.mark.parametrize("look", built_in.NAMES)
@pytest.mark.parametrize("year", [1450, 1905, 2026])
def test_slopes_face_the_sky_and_cover_their_buildings(look, year):
    built = street(look, year)
    buildings, form = built.buildings, built.styled.roof.form
    pitched = roofs.pitched(buildings, built.styled, roofs.ranges(buildings), rich=True)
    plans, rows = [], []
    for part in roofs.slopes(built, pitched, rich=True):
        plan = Polygons(part.corners[:, :2], part.sizes, np.ones(len(part.sizes), np.int64))
        if len(part.sizes):
            assert (plan.areas > 0).all()
            plans, rows = (
                [*plans, *shapely.make_valid(shapes.to_shapely(plan))],
                [*rows, *part.owner],
            )
    outlines, sloped = (
        shapes.to_shapely(buildings.footprints),
        np.isin(form, (RoofForm.GABLED, RoofForm.HIPPED)),
    )
    for row in np.flatnonzero(sloped):
        cover = shapely.union_all(np.array(plans)[np.array(rows) == row])
        assert outlines[row].difference(cover).area < 0.05
        assert outlines[row].buffer(2).contains(cover)


def test_a_medieval_street_is_a_row_of_steep_gables():
    built = street("EUROPEAN", 1450)
    assert (built.styled.roof.form != RoofForm.FLAT).all()
    rows, triangles = Roofscape(built).gables
    front = (np.abs(triangles[..., 1]) < 0.01).all(axis=1) & built.buildings.attached[rows]
    width, rise = np.ptp(triangles[front, :, 0], axis=1), np.ptp(triangles[front, :, 2], axis=1)
    assert len(set(rows[front])) > 0.7 * built.buildings.attached.sum()
    assert 6 < np.median(width) < 10 and width.max() < 12.5 and np.mean(rise > 0.45 * width) > 0.95


def test_nothing_stands_on_a_roof_before_it_was_invented():
    modern = {"aerial", "dish", "solar_panels", "solar_rack", "air_handler", "condensers"}
    seen = {
        year: {
            name
            for look in ("EUROPEAN", "NORTH_AMERICAN")
            for name in fitted(street(look, year))[0]
        }
        for year in (1450, 1930, 2026)
    }
    assert {"chimney", "dormer", "ridge"} <= seen[1450]
    assert not seen[1450] & (modern | {"gutter", "skylight", "vent", "timber_tank"})
    assert {"gutter", "timber_tank", "mansard_dormer"} <= seen[1930] and not seen[1930] & modern
    assert modern <= seen[2026]


def test_dormers_stand_over_the_bays_and_plant_stands_on_its_roof():
    built = street("EUROPEAN", 1905)
    names, placed, _ = fitted(built)
    own = placed.only(
        np.char.endswith(names, "dormer")[placed.model] & (np.abs(placed.rotations[:, 2]) < 1e-6)
    )
    own = own.only(own.positions[:, 1] < 1.5)
    first = built.buildings.footprints.starts[own.row]
    left, right = (built.buildings.footprints.points[first + n, 0] for n in (0, 1))
    assert len(first) > 100
    assert (own.positions[:, 0] - left) / (right - left) * built.walls.bays[
        first
    ] % 1 == pytest.approx(0.5, abs=0.01)

    built = street("NORTH_AMERICAN", 2026)
    names, placed, _ = fitted(built)
    own = placed.only(np.isin(names, ("air_handler", "condensers", "timber_tank"))[placed.model])
    edges = shapely.buffer(shapes.to_shapely(built.buildings.footprints), -1.5)
    assert len(own.row) > 100 and shapely.contains_xy(edges[own.row], *own.positions.T[:2]).all()
    assert own.positions[:, 2] == pytest.approx(built.buildings.height[own.row])


@pytest.mark.parametrize("look", ["NORTH_AMERICAN", "EAST_ASIAN"])
def test_towers_differ_stay_on_their_podiums_and_keep_their_floor_area(look):
    built = street(look, 2026, towers=True)
    buildings, below = built.buildings, shapes.to_shapely(built.buildings.footprints)
    area, reached, forms = np.zeros(COUNT), np.zeros(COUNT), [() for _ in range(COUNT)]
    for tier in massing.tiers(buildings, built.styled):
        outlines, floors = (
            shapes.to_shapely(tier.rings),
            (tier.top - tier.bottom) / buildings.storey[tier.rows],
        )
        assert shapely.is_valid(outlines).all() and shapely.covers(below[tier.rows], outlines).all()
        assert tier.bottom == pytest.approx(reached[tier.rows]) and floors == pytest.approx(
            floors.round()
        )
        assert (buildings.footprints.owner[tier.sides] == tier.rows[tier.rings.owner]).all()
        assert (tier.last == np.isclose(tier.top, buildings.height[tier.rows])).all()
        area[tier.rows] += floors * tier.rings.areas
        below[tier.rows], reached[tier.rows] = outlines, tier.top
        for row, size in zip(tier.rows, tier.rings.ring_sizes, strict=True):
            forms[row] += (size,)
    assert area == pytest.approx(buildings.floor_area, rel=1e-6)
    assert reached == pytest.approx(buildings.height) and len(set(forms)) > 12
    for part in [*Roofscape(built).shells(), *fitted(built, close=False)[2]]:
        assert np.isfinite(part.corners).all()
