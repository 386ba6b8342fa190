"""Turns a generated road or a founded site into an object of the artist's, in the same place."""

import math

import bpy
import numpy as np
from mathutils import Vector

from ...core.errors import CityError
from ...core.model import drawn_roads
from ...core.model.city import City
from ...core.model.road_classes import RoadClass
from ...core.model.sites import SiteKind
from ...core.records import Array
from ..read import curves, roads, sites
from ..terrain import metres_per_unit
from ..wrappers import objects
from . import book, wishes
from .things import Thing

_STRAIGHT = 0.02  # m from the line between its neighbours, within which a point is left out


def road(
    scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, thing: Thing
) -> bpy.types.Object:
    """Returns a new drawn curve that takes the place of a road, and of the notes on it."""
    own, network, unit = wishes.road_of(city, thing), city.fabric.network, metres_per_unit(scene)
    middles = network.points[network.ends].mean(axis=1)
    if network.drawn[np.linalg.norm(middles - thing.place, axis=1).argmin()]:
        raise CityError("That road follows a curve or a site of yours already. Edit that instead.")
    if own.ring[0]:
        raise CityError("A roundabout cannot become a curve. Draw a closed one over it instead.")
    points = _corners(own.points[:: -1 if own.one_way[0] < 0 else 1])
    kind = RoadClass(own.road_class[0]).name
    curve = curves.place(
        scene, terrain, "highways", curves.from_lines(kind.title(), [points / unit])
    )
    settings, names = curve.citybrush, roads.sections(terrain)
    settings.road_class, settings.road_width = kind, own.width[0] / unit
    settings.one_way, settings.use_tram = bool(own.one_way[0]), bool(own.tram[0])
    numbered = {drawn_roads.section_number(name): name for name in names}
    settings.cross_section = numbered.get(int(own.section[0]), "")
    book.take_back(scene, terrain, city, thing)
    return curve


def _corners(points: Array) -> Array:
    """Returns the (n, 3) points of a line at which it bends, and at least one between its ends."""
    kept = [0]
    for row in range(1, len(points) - 1):
        (dx, dy), between = points[row + 1, :2] - points[kept[-1], :2], points[kept[-1] : row + 1]
        x, y = (between[:, :2] - between[0, :2]).T
        if np.abs(x * dy - y * dx).max() > _STRAIGHT * math.hypot(dx, dy):
            kept.append(row)
    if len(kept) == 1:
        return np.linspace(points[0], points[-1], 3)
    return points[[*kept, -1]]


def site(
    context: bpy.types.Context, terrain: bpy.types.Object, city: City, thing: Thing
) -> bpy.types.Object:
    """Returns the artist's object for a site. One that the city founded is first given one."""
    own, unit = (
        city.fabric.sites.only(city.fabric.sites.id == thing.id),
        metres_per_unit(context.scene),
    )
    kind, middle = SiteKind(own.kind[0]).name, own.corners()[0].mean(axis=0)
    placed = [each for each in sites.read(context, terrain) if each.kind == kind]
    placed = [each for each in placed if own.placed[0] or each.replaces == thing.id]
    if placed:
        label = min(placed, key=lambda each: np.linalg.norm(middle - each.middle)).label
        return next(o for o in objects.members(terrain.citybrush.sites) if o.name == label)
    (x, y), location = own.inward[0], Vector((*middle, thing.point[2])) / unit
    made = sites.add(context.scene, terrain, kind, location, size=0, rotation=math.atan2(-x, y))
    made.scale = (*own.size[0] / sites.size_of(kind, 0), 1)
    made.citybrush.site_seed, made.citybrush.site_replaces = int(own.seed[0]), str(thing.id)
    return made
