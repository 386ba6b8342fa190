"""What is in no square: the terrain left around tiles, the sea, railways, structures, woods."""

from dataclasses import replace

import numpy as np

from ...geometry import bins
from ...model.city import Roads
from ...model.railway_standards import BUILT_AT, FIRST_YEAR
from ...model.road_classes import RoadClass
from ...model.tiles import BUILT, Tile
from ...records import concatenate, digest
from ...roads.change_detection import of_roads
from .. import faces
from ..props import countryside
from ..railways import lineside, permanent_way
from ..roads import bridges, period_surfaces, tunnels
from ..roads.roadway import INFLUENCE
from ..sites import wall_lines
from ..terrain import ground, sea
from .city_view import CityView
from .coverage import Coverage
from .parts import Part, Task


def tasks(view: CityView, covered: Coverage) -> dict[str, Task]:
    """Returns the task for each part of the surroundings, by the fingerprint of its inputs.

    These tasks need the whole site, and so are not sent to other processes.
    """
    site, roads, terrain = view.site, view.roadway.roads, view.site.surface.terrain.fingerprint
    every = concatenate([roads, view.roadway.rails]) if view.railways else roads
    supports, bored = bridges.of(every, site, view.looks), every.only(every.tunnel)
    patch, beyond = covered.patch, covered.beyond
    found: dict[str, Task] = {
        digest("apron", terrain, beyond, patch.tiles, patch.size): lambda: Part(
            ground.apron(site, patch, *beyond)
        ),
        digest("sea", terrain, site.sea): lambda: Part(sea.sheet(site)),
        digest("piers", [each.corners for each in supports], roads.built[roads.bridge]): lambda: (
            Part(_structure("Piers", "props", supports, view))
        ),
        digest("tunnels", bored): lambda: Part(_tunnels(bored, view)),
    }
    if view.railways:
        lines = view.railways.lines
        crossing = lineside.near(roads, lines)
        key = digest("railways", lines, crossing, view.full, view.looks.fingerprint)
        found[key] = lambda: _railways(lines, crossing, view)
    if len(view.walls):
        box = np.concatenate(bins.span(view.walls.reshape(-1, 2)))[None]
        near = (
            each.within(box, INFLUENCE)
            for each in (of_roads(roads, site), view.rails_hash, view.land_hash)
        )
        key = digest("walls", view.walls, *near, view.full, view.looks.fingerprint, view.looks.wear)
        found[key] = lambda: Part(_town_walls(view))
    if view.full and not view.finish.own_land:
        inputs = patch.tiles, view.finish.dressing.of_the_ground(), view.looks.fingerprint
        key = digest("woods", terrain, site.shore, site.keep_out, inputs)
        found[key] = lambda: Part(
            [], countryside.beyond(patch.tiles, site, view.looks, view.finish)
        )
    return found


def _structure(name: str, role: str, parts: list[faces.Faces], view: CityView) -> list[Tile]:
    """Returns one mesh of some parts, which appear with their roads; or none if they are empty."""
    if not any(len(part.sizes) for part in parts):
        return []
    low, high = bins.span(np.concatenate([part.corners for part in parts]))
    tile = faces.pack(name, role, np.append(low.round(), 0), parts, uv=True)
    return [faces.seal(view.roadway.around(low, high).ages.dated(tile))]


def _town_walls(view: CityView) -> list[Tile]:
    parts = wall_lines.make(view.walls, view.roadway, view.looks, detailed=view.full)
    parts = [replace(part, owner=0 * part.sizes) for part in parts]
    columns = {BUILT: np.zeros(1, np.float32), "cb_wear": np.array([view.looks.wear], np.float32)}
    origin = np.append(view.walls[0, 0].round(), 0)
    return [
        faces.seal(
            faces.without_twins(faces.pack("Town Walls", "props", origin, parts, columns, uv=True))
        )
    ]


def _tunnels(roads: Roads, view: CityView) -> list[Tile]:
    floors = tunnels.floors(roads.only(roads.road_class != RoadClass.RAILWAY))
    tubes = _structure("Tunnels", "props", tunnels.tubes(roads), view)
    return _structure("Tunnel Roads", "roads", floors, view) + tubes


def _railways(lines: Roads, crossing: Roads, view: CityView) -> Part:
    """Returns the railways' beds; and at Full detail, in a year that has trains, their parts."""
    bed = permanent_way.of(view.roadway.rails, crossing, period_surfaces.of_trackbeds(view.looks))
    origin, built = np.append(lines.points[0, :2].round(), 0), np.array([BUILT_AT], np.float32)
    tiles = [faces.seal(faces.pack("Railways", "props", origin, bed, {BUILT: built}, uv=True))]
    if not view.full or view.looks.year < FIRST_YEAR:
        return Part(tiles)
    ends = lines.points[np.stack([lines.bounds[:-1], lines.bounds[1:] - 1], axis=1), :2]
    parts = lineside.plan(lines, crossing, view.looks, view.site.edge.sample(ends))
    return Part(tiles, {"railway": parts})
