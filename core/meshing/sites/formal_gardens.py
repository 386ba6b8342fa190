"""Lays out a park as a formal garden. Lengths are in metres."""

from typing import Any

import numpy as np
import shapely

from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.arranging import cells, held
from ...sites.ground_plans.masses import Box
from .. import faces
from . import park_features
from .campus_grounds import Site, lattice
from .carcass import Finish, circle
from .park_walks import AVENUE, BEYOND, MOST_TREES, furnish_walks, lay_walks, site_playground
from .planting import BLOOMS, FOLIAGE, beds, divided, grow, hedges, segments, stations

_COMPASS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])


def _parterre(site: Site, panel: shapely.Polygon, bloom: Array) -> Array:
    """Plants a border and a round bed in a panel of lawn, and returns the sides of its hedge."""
    border = segments(panel.buffer(-2.2, join_style="mitre").simplify(0.5).boundary)
    drifts = divided(border, max(panel.length / 26, 3.0))[0]
    flowering = site.random(f"border {panel.centroid}").uniform(0.0, 0.6, (len(drifts), 1))
    tints = flowering * bloom + (1 - flowering) * FOLIAGE
    rings = faces.rectangles(drifts.mean(axis=1), *faces.frames(drifts)[1::-1], 1.4)
    beds(site, rings, 0.3 + 0.3 * flowering[:, 0], Finish(Surface.HEDGE, tints))
    middle, edge = shapely.get_coordinates(shapely.maximum_inscribed_circle(panel, 0.5))
    if (room := float(np.linalg.norm(edge - middle))) > 6:
        park_features.flower_beds(site, middle[None], min(0.3 * room, 4), 0.8 * bloom[None])
        reach = np.diff(np.reshape(panel.bounds, (2, 2)), axis=0)[0] / 2 - 4
        lozenge = shapely.LinearRing(panel.envelope.centroid.coords[0] + reach * _COMPASS)
        knot = lozenge.union(shapely.LinearRing(circle(middle, 0.3 * room + 1.5, 12)))
        hedges(site, segments(knot.intersection(panel.buffer(-3.5))), (0.6, 0.8), step=12, rough=0)
    return segments(panel.buffer(-0.7, join_style="mitre").simplify(0.3).boundary)


def formal_garden(site: Site) -> None:
    """Lays out parterres round a basin, between groves that straight walks cross."""
    width, depth, dice = site.setting.width, site.setting.depth, site.setting.dice
    area = Box(-width / 2, width / 2, 0, depth).grown(-held(0.06 * min(width, depth), 6, 12))
    hub, radius = np.array(area.middle), held(0.07 * min(width, depth), 4, 14)
    reach = min(dice.between("parterre", 0.24, 0.3) * area.width, 60)
    garden = Box(-reach, reach, max(area.front, hub[1] - 90), min(area.back, hub[1] + 90))
    walks: list[Any] = [area.shape.exterior, garden.shape.exterior]
    walks.append(
        shapely.LineString([(x, hub[1]) for x in (-width / 2 - BEYOND, width / 2 + BEYOND)])
    )
    walks += [shapely.LineString([(np.sign(x) * reach, hub[1]), (x, y)]) for x, y in area.corners]
    compartments = cells(garden._replace(left=0, back=hub[1]), 45, 32)
    walks += [
        shapely.LineString([(-reach, y), (reach, y)])
        for cell in compartments[1:]
        for y in (cell.front, depth - cell.front)
    ]
    circus = shapely.Polygon(circle(hub, radius + 6, 24))
    places = [Box(-AVENUE / 2, AVENUE / 2, -BEYOND, depth + BEYOND).shape, circus]
    site.reserve(shapely.union_all([*walks, garden.shape]))
    spot = np.array([(reach + 0.3 * (area.right - reach)), area.front + 0.12 * area.depth])
    paved = lay_walks(site, walks, places + site_playground(site, spot, walks[1]))
    if site.setting.outline.contains(circus):
        basins = [shapely.Polygon(circle(hub, size, 24)) for size in (radius, radius / 2)]
        if not park_features.pond(site, basins, formal=True):
            park_features.bandstand(site, hub, min(radius, 4.5))
    panels = shapely.get_parts(garden.shape.intersection(site.setting.outline).difference(paved))
    blooms = site.random("blooms").permutation(BLOOMS)
    edges = [
        _parterre(site, panel, blooms[int(abs(panel.centroid.y - hub[1]) / 30) % len(blooms)])
        for panel in panels
        if panel.area > 60
    ]
    if edges:
        hedges(site, np.concatenate(edges), (0.8, 0.9), step=12, rough=0)
        corners = [Box(*np.take(p.bounds, (0, 2, 1, 3))).grown(-4.2).corners for p in panels]
        topiary = np.reshape(corners, (-1, 2))
        topiary = topiary[
            shapely.contains_xy(garden.shape.difference(circus.buffer(4)), *topiary.T)
        ]
        site.piece.plant(
            topiary[shapely.contains_xy(site.setting.outline, *topiary.T)], "CYPRESS", 0.5
        )
    furnish_walks(site, walks[:3])
    pitch = max(7.5, (width * depth / MOST_TREES) ** 0.5)
    grove = "PINE" if site.setting.tradition == Tradition.SOUTHERN else "BROAD"
    trees = lattice(Box(-width / 2, width / 2, 0, depth), pitch, pitch)
    inside = shapely.contains_xy(area.shape, *trees.T)
    grow(site, trees[inside], grove, 1.15, 1.6)
    grow(site, stations(area.grown(4).shape.exterior, 8)[0], None, 0.85, 1.0)
