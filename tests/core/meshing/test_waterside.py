"""The water's edge follows what stands behind it."""

import dataclasses
from functools import cache

import numpy as np
import shapely
from designs import both, design, disc, footprints, road_lines, solve
from meshes import heights, meshed

from core.meshing.props.boats import Boat
from core.meshing.props.harbour_parts import Part
from core.meshing.terrain import shores
from core.meshing.tiling import assembly
from core.model.appearance import Appearance, AppearanceSettings
from core.model.design import Region
from core.model.motion import WIND
from core.model.place_types import PLACE_TYPES
from core.progress import silent
from core.records import concatenate
from core.site.survey import survey

CONTAINERS = {Part.RED_CONTAINER, Part.BLUE_CONTAINER, Part.GREY_CONTAINER}
WORKS = "INDUSTRIAL_LOW"


def coast(*strokes, **finish):
    """The sea lies south of y = 0. From the west come works, a dense town and a thin one."""
    works = np.array([(-800, 0), (-210, 0), (-210, 200), (-800, 200)], float)
    outline = np.stack([works, np.roll(works, -1, axis=0)], axis=1)
    return design(
        lambda x, y: np.minimum(0.07 * y, 4 + 0.005 * y),
        size=1800,
        population=both(disc(0, 80, 170, 0.75), disc(620, 90, 130, 0.3), *strokes),
        settings={"use_sea": True},
        extra={
            "regions": (Region("Works", WORKS, PLACE_TYPES[WORKS], outline, 0.0),),
            "finish": Appearance(AppearanceSettings(detail="FULL", **finish)),
        },
    )


@cache
def city():
    return solve(coast())


def waterside(plan):
    built = assembly.build(plan, city(), survey(plan), silent, assembly.PartCache())
    return concatenate([each.scatter for each in built.instancers if each.kind == "waterside"])


def test_industry_has_docks_a_dense_town_a_quay_and_a_thin_one_a_beach():
    found = shores.of(survey(coast()), city().fields, city().fabric.parcels)
    kinds = [
        [
            bool(shapely.contains_xy(each, x, 3))
            for each in (found.docks, found.quays, found.beaches)
        ]
        for x in (-600, 0, 620)
    ]
    assert kinds == [[True, True, False], [False, True, False], [False, False, True]]


def test_boats_float_and_nothing_stands_in_a_building_or_on_a_road():
    found = waterside(coast())
    wanted = {Part.FLIGHT, Part.MOORING, Part.PORTAL, Part.MOLE, Part.LIGHTHOUSE}
    assert wanted <= set(found.model) and CONTAINERS & set(found.model)
    boats = found.positions[found.model >= Boat.YACHT]
    assert len(boats) and (boats[:, 1] < -3).all() and np.abs(boats[:, 2]).max() < 0.1
    roads = shapely.buffer(road_lines(city()), city().roads.width / 2 + 1)
    taken = shapely.union_all([*footprints(city()), *roads])
    assert not shapely.contains_xy(taken, *found.positions[:, :2].T).any()
    assert found.positions[found.model == Part.PORTAL, 0].max() < -200


def test_boats_at_buoys_ride_head_to_wind_and_clear_of_each_other_and_the_breakwater():
    found = waterside(coast())
    to_windward = np.exp(1j * found.rotations[:, 2]) / -complex(*WIND)
    riding = (found.model >= Boat.YACHT) & (np.abs(np.angle(to_windward)) < 0.31)
    riding &= found.positions[:, 1] < -30
    others = found.positions[np.isin(found.model, (*Boat, Part.MOLE, Part.BERTHS)), :2]
    gaps = np.linalg.norm(found.positions[riding, None, :2] - others, axis=2)
    assert riding.sum() > 10 and np.sort(gaps, axis=1)[:, 1].min() > 12


def test_the_year_chooses_the_cranes_and_the_cargo_and_a_density_the_boats():
    models = set(waterside(coast(year=1600, parked_density=0.0)).model)
    assert {Part.TREADWHEEL_CRANE, Part.CRATES} <= models
    assert not models & {Part.PORTAL, Part.LIGHTHOUSE, Part.PONTOON, *CONTAINERS, *Boat}


def test_a_high_quay_is_level_and_ends_in_a_wall():
    plan = design(
        lambda x, y: np.minimum(0.45 * y, 7.5),
        size=800,
        population=disc(0, 90, 170, 0.8),
        settings={"use_sea": True},
    )
    ground = meshed(plan, "FULL")[1]["ground"]
    across = heights(ground, np.array([(0.3, y) for y in (-1.0, 3.0, 8.0)]))
    assert across.min() > 6 and np.ptp(across) < 0.6


def test_kept_tiles_equal_fresh_ones_after_a_stroke():
    plan, kept = coast(), assembly.PartCache()
    assembly.build(plan, city(), survey(plan), silent, kept)
    plan = dataclasses.replace(plan, paint=coast(disc(300, 60, 90, 0.8)).paint)
    edited = solve(plan, city())
    one, other = (
        assembly.build(plan, edited, survey(plan), silent, parts)
        for parts in (kept, assembly.PartCache())
    )
    for each in ("tiles", "instancers"):
        assert {x.digest for x in getattr(one, each)} == {x.digest for x in getattr(other, each)}
