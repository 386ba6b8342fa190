"""What must hold for every plan, whatever the land and the paint."""

import designs
import numpy as np
import shapely

from core.city import RoadClass
from core.geometry import shapes
from core.ragged import owners
from core.roads.network import components


def overlapping(first, second, tolerance):
    # Rounded as in the export: shapely misjudges edges that are collinear to the last digit.
    same = first is second
    first, second = (shapely.transform(part, lambda xy: xy.round(3)) for part in (first, second))
    i, j = shapely.STRtree(second).query(first, "intersects")
    i, j = (i[i < j], j[i < j]) if same else (i, j)
    return np.sum(shapely.area(shapely.intersection(first[i], second[j])) > tolerance)


def assert_sound(city):
    roads, buildings, parcels = city.roads, designs.buildings(city), designs.parcels(city)
    lines, prints = designs.road_lines(city), designs.footprints(city)
    plots = shapes.to_shapely(parcels.shapes)
    for ids in (roads.id, buildings.id, parcels.id):
        assert len(set(ids)) == len(ids)
    assert shapely.is_valid(plots).all() and shapely.is_valid(prints).all()
    assert not overlapping(plots, plots, 1) and not overlapping(prints, prints, 0.5)

    order = np.argsort(parcels.id)
    homes = plots[order[np.searchsorted(parcels.id, buildings.parcel, sorter=order)]]
    assert shapely.area(shapely.difference(prints, homes)).max() < 0.5
    surfaces = shapely.buffer(lines, roads.width / 2, cap_style="flat")
    assert not overlapping(prints, surfaces, 0.5)
    local = shapely.STRtree(surfaces[roads.road_class > RoadClass.RAMP])
    assert len(set(local.query(homes, "dwithin", 8)[0])) >= 0.995 * len(homes)

    junctions, ends = np.unique(roads.junctions.ravel(), return_inverse=True)
    assert components(len(junctions), ends.reshape(-1, 2)).max() == 0
    assert_no_level_crossing(lines)
    owner = owners(roads.sizes)
    step = np.diff(roads.points, axis=0)[owner[1:] == owner[:-1]]
    assert (np.abs(step[:, 2]) <= 0.19 * np.hypot(step[:, 0], step[:, 1]) + 0.02).all()

    report = city.report
    assert buildings.residents.sum() <= 1.05 * report.population + 2
    assert buildings.residents.sum() + report.unplaced_population >= report.population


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
