"""What belongs to no tile: the terrain left over around them, the sea, piers and far woods."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely

from ...geometry import bins, shapes
from ...model.tiles import Surface, Tile
from ...records import digest
from ...site.survey import Site
from .. import faces
from ..props import woods
from ..roads import piers
from ..terrain import ground
from .city_view import CityView
from .coverage import Coverage
from .parts import Part


def parts(town: CityView, footing: Coverage) -> dict[str, Callable[[], Part]]:
    """The work for each, by its fingerprint. It needs the whole site, and so is not shared out."""
    site, roads, terrain = town.site, town.roadway.roads, town.site.surface.terrain.fingerprint
    supports = piers.piers(roads, site)
    patch, beyond = footing.patch, footing.beyond
    found: dict[str, Callable[[], Part]] = {
        digest("apron", terrain, beyond, patch.tiles, patch.size): lambda: Part(
            ground.apron(site, patch, *beyond), {}
        ),
        digest("sea", terrain, site.sea): lambda: Part(_sea(site), {}),
        digest("piers", supports.corners, roads.built[roads.bridge]): lambda: Part(
            _piers(supports, town), {}
        ),
    }
    if town.full and not town.finish.own_land:
        inputs = patch.tiles, town.finish.dressing, town.looks.fingerprint
        key = digest("woods", terrain, site.shore, site.keep_out, inputs)
        found[key] = lambda: Part(
            [], {"trees": woods.beyond(patch.tiles, site, town.looks, town.finish)}
        )
    return found


def _piers(supports: faces.Faces, town: CityView) -> list[Tile]:
    if not len(supports.sizes):
        return []
    low, high = bins.span(supports.corners)
    tile = faces.pack("Piers", "props", np.append(low.round(), 0), [supports], uv=True)
    return [faces.seal(town.roadway.around(low, high).ages.dated(tile))]


def _sea(site: Site) -> list[Tile]:
    """One sheet around all flooded faces. The terrain rises through it, and so draws the shore."""
    if site.sea is None:
        return []
    surface, terrain = site.surface, site.surface.terrain
    flooded = (terrain.positions[:, 2] <= site.sea)[terrain.triangles].any(axis=1)
    used = np.zeros(len(terrain.positions), bool)
    used[terrain.triangles[flooded & np.isfinite(surface.boxes[:, 0])]] = True
    if not used.any():
        return []
    ring = shapes.from_shapely(
        np.array([shapely.linestrings(terrain.positions[used, :2]).convex_hull])
    )
    sheet = faces.polygons(faces.at_height(ring.points, 0.0), ring.ring_sizes, Surface.WATER)
    tile = faces.pack("Sea", "water", np.append(ring.points.mean(axis=0), 0), [sheet])
    return [faces.seal(replace(tile, origin=tile.origin + (0, 0, site.sea)))]
