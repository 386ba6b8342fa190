"""What must hold for every plan, whatever the land and the paint."""

import designs
import numpy as np
import pytest
import shapely

from core.geometry import shapes
from core.geometry.ragged import owners
from core.model import overrides
from core.model.layers import JOBS, PARK, POPULATION, WATER
from core.model.place_types import PLACE_TYPES
from core.model.road_classes import RoadClass
from core.roads.network import components

RESIDENTS_PER_JOB = 1.5  # whom painted jobs draw, as the manual says
MOST_JOBS_PER_RESIDENT = 0.35  # in the shops and the works that a town gets unpainted
WITHOUT_HOMES = [name for name, place in PLACE_TYPES.items() if place.use != "MIXED"]


def overlapping(first, second, tolerance):
    # Rounded as in the export: shapely misjudges edges that are collinear to the last digit.
    same = first is second
    first, second = (shapely.transform(part, lambda xy: xy.round(3)) for part in (first, second))
    i, j = shapely.STRtree(second).query(first, "intersects")
    i, j = (i[i < j], j[i < j]) if same else (i, j)
    return np.sum(shapely.area(shapely.intersection(first[i], second[j])) > tolerance)


def assert_sound(city):
    roads, buildings, parcels = city.roads, designs.buildings(city), designs.parcels(city)
    structures = overrides.structures(city)
    lines = designs.road_lines(city)
    prints = np.append(designs.footprints(city), shapes.to_shapely(structures.footprints))
    plots = shapes.to_shapely(parcels.shapes)
    for ids in (roads.id, np.append(buildings.id, structures.id), parcels.id):
        assert len(set(ids)) == len(ids)
    assert shapely.is_valid(plots).all() and shapely.is_valid(prints).all()
    assert not overlapping(plots, plots, 1) and not overlapping(prints, prints, 0.5)

    order, built_on = np.argsort(parcels.id), np.append(buildings.parcel, structures.parcel)
    assert np.isin(built_on, parcels.id).all()
    assert np.array_equal(city.fabric.sites.id, parcels.id[parcels.site > 0])
    homes = plots[order[np.searchsorted(parcels.id, built_on, sorter=order)]]
    assert shapely.area(shapely.difference(prints, homes)).max() < 0.5
    surfaces = shapely.buffer(lines, roads.width / 2, cap_style="flat")
    assert not overlapping(prints, surfaces, 0.5)
    local = shapely.STRtree(surfaces[roads.road_class > RoadClass.RAMP])
    assert len(set(local.query(homes, "dwithin", 8)[0])) >= 0.995 * len(homes)

    junctions, ends = np.unique(roads.junctions.ravel(), return_inverse=True)
    assert components(len(junctions), ends.reshape(-1, 2)).max() == 0
    assert_no_level_crossing(lines)
    places = roads.points[np.stack([roads.bounds[:-1], roads.bounds[1:] - 1], axis=1).ravel()]
    assert np.abs(places - places[np.unique(ends, return_index=True)[1]][ends]).max() < 0.05
    owner = owners(roads.sizes)
    step = np.diff(roads.points, axis=0)[owner[1:] == owner[:-1]]
    assert (np.abs(step[:, 2]) <= 0.19 * np.hypot(step[:, 0], step[:, 1]) + 0.02).all()

    assert_holds_what_was_asked(city, *designs.design_of(city))


def painted(plan, layer):
    """The value of a layer on each triangle of the terrain."""
    paint, triangles = plan.paint.get(layer.name), plan.terrain.triangles
    if paint is None:
        return np.zeros(len(triangles))
    greys = paint.corners[triangles] if paint.corners.ndim == 1 else paint.corners
    return layer.value(greys).mean(axis=1) if layer.peak else greys.max(axis=1)


def taken_land(plan, sites):
    """The grounds of the artist's sites and the water of the canals, where nobody can live."""
    canals = shapely.linestrings(plan.canals[:, :4].reshape(-1, 2, 2))
    grounds = shapely.polygons(sites.corners()[sites.placed])
    return shapely.union_all([*grounds, *shapely.buffer(canals, plan.canals[:, 4] / 2)])


def assert_holds_what_was_asked(city, plan, edited):
    """Counts the paint on the terrain itself, so that nothing that the solver says is trusted."""
    settings, report, built = plan.settings, city.report, designs.buildings(city)
    residents, jobs = built.residents.sum(), built.jobs.sum()
    assert residents + report.unplaced_population == pytest.approx(report.population, 0.005, 2)
    assert jobs + report.unplaced_jobs == report.jobs

    corners = plan.terrain.positions[plan.terrain.triangles]
    hectares = np.abs(np.linalg.det((corners[:, 1:] - corners[:, :1])[..., :2])) / 2e4
    people, work = (painted(plan, layer) * hectares for layer in (POPULATION, JOBS))
    # Each of these brings or holds people of its own.
    typed = plan.regions or {"place", "height", "lock"} & set(plan.paint)
    if typed or plan.overrides or plan.revisions or settings.place_type in WITHOUT_HOMES:
        return
    sites = city.fabric.sites
    jobs -= built.jobs[np.isin(built.parcel, sites.id[sites.placed])].sum()  # they bring their own
    if settings.population:
        # A stroke changes nothing far away, even if its people then pass the total.
        assert residents <= 1.005 * settings.population + 2 + edited * people.sum()
        assert report.population >= 0.94 * settings.population
    elif plan.traits.needs_paint:
        free = (painted(plan, WATER) < 0.5) & (painted(plan, PARK) < 0.5)
        free &= (corners[..., 2].min(axis=1) > settings.sea_level + 0.3) | (not settings.use_sea)
        assert residents <= 1.05 * (people.sum() + RESIDENTS_PER_JOB * work.sum()) + 5
        free &= ~shapely.intersects_xy(taken_land(plan, sites), *corners.mean(axis=1)[:, :2].T)
        assert plan.keep_out or report.population >= 0.9 * people[free].sum() - 5
    if plan.traits.needs_paint:
        assert jobs <= 1.05 * work.sum() + MOST_JOBS_PER_RESIDENT * report.population + 5
    if settings.layout != "PLANNED":
        fields = city.fields
        asked = (fields.jobs.values * fields.usable.values).sum() * fields.usable.cell**2 / 1e4
        assert jobs <= 1.02 * asked + 3


def assert_no_level_crossing(lines):
    i, j = shapely.STRtree(lines).query(lines, "intersects")
    i, j = i[i < j], j[i < j]
    meetings = shapely.intersection(lines[i], lines[j])
    points, pair = shapely.get_parts(meetings, return_index=True)
    heights, at_ends = [], True
    for line in (lines[i[pair]], lines[j[pair]]):
        along = shapely.line_locate_point(line, points)
        heights.append(shapely.get_z(shapely.line_interpolate_point(line, along)))
        at_ends &= np.minimum(along, shapely.length(line) - along) < 0.05
    assert (at_ends | (np.abs(heights[0] - heights[1]) > 4)).all()
