"""Finds the thing of a city that a ray meets first."""

import math
from collections.abc import Iterable, Iterator

import bpy
import numpy as np
from mathutils import Vector

from ...core.errors import CityError
from ...core.model.city import City
from ...core.model.notes import CHOSEN_PROPS, PROPS
from ...core.model.tiles import face_ids
from ...core.records import Array
from ..terrain import metres_per_unit
from ..wrappers import arrays
from ..write import instances
from . import book, things
from .things import Thing

# For some kinds of prop: the radius, and the heights between which it is that wide, in metres.
_BODIES = {
    "trees": (2.6, 2.5, 9.0),
    "hedgerows": (1.8, 0.0, 2.5),
    "parked": (1.6, 0.0, 1.5),
    "lamps": (0.5, 0.0, 7.0),
    "poles": (0.4, 0.0, 8.0),
    "signals": (0.45, 0.0, 3.2),
    "waterside": (3.0, 0.0, 3.0),
    CHOSEN_PROPS: (1.5, 0.0, 3.0),
}
_SMALL_BODY = (0.8, 0.0, 1.3)
_GROUND = ("roads", "ground", "water")  # the roles of what a prop can stand on
_FURTHEST = 1e12  # scene units that a ray goes, which is beyond any terrain
_NEAR, _SKY = 2.0, 500.0  # m from a point that names a prop; and above it, to look for the ground


def ground_point(
    context: bpy.types.Context, terrain: bpy.types.Object, origin: Vector, direction: Vector
) -> Array | None:
    """Returns where a ray in the world meets the roads or the land, in metres, or None."""
    met = _first_hit(context, _solid(terrain, _shown(terrain), _GROUND), origin, direction)
    return None if met is None else np.array(met[0]) * metres_per_unit(context.scene)


def thing_on(
    context: bpy.types.Context,
    terrain: bpy.types.Object,
    city: City,
    ray: tuple[Vector, Vector],
    level: str,
) -> Thing | None:
    """Returns the thing that a ray in the world meets, given as its origin and its direction.

    At the `level` of a block or a district that is the one there, and otherwise any single thing.
    """
    unit, shown = metres_per_unit(context.scene), _shown(terrain)
    met = _first_hit(context, _solid(terrain, shown, ("buildings", *_GROUND)), *ray)
    if met is None:
        return None
    point, building = np.array(met[0]) * unit, _building(city, met[1], np.array(met[0]) * unit)
    if level != things.BUILDING:
        return things.find(city, level, np.array(building.point) if building else point)
    if prop := _prop(context.scene, terrain, shown, np.array(ray[0]) * unit, point):
        return prop
    kinds = things.JUNCTION, things.ROAD, things.SITE, things.BUILDING, things.BLOCK
    return building or next(filter(None, (things.find(city, kind, point) for kind in kinds)), None)


def shifted(
    context: bpy.types.Context, terrain: bpy.types.Object, prop: Thing, way: Array
) -> book.Values:
    """Returns the values that move a prop by x and y in metres, and stand it on the ground."""
    above = Vector((*(prop.place + way), prop.point[2] + _SKY)) / metres_per_unit(context.scene)
    met = ground_point(context, terrain, above, Vector((0, 0, -1)))
    return {"shift": [*way.tolist(), 0.0 if met is None else float(met[2] - prop.point[2])]}


def prop_near(scene: bpy.types.Scene, terrain: bpy.types.Object, point: Array) -> Thing:
    """Returns the prop that stands nearest to a point in metres, or that was generated there."""
    found: list[tuple[float, Thing | None]] = []
    for entry in terrain.citybrush.notes:
        if entry.kind == things.PROP:
            origin = book.to_world(scene, terrain, entry.location)
            found.append((math.dist(origin[:2], point[:2]), things.prop(entry.group, origin, ())))
    for kind, feet, _ in _props(scene, (e.object for e in terrain.citybrush.city.tiles)):
        row = (away := np.linalg.norm(feet[:, :2] - point[:2], axis=1)).argmin()
        found.append((away[row], book.prop_standing_at(scene, terrain, kind, feet[row], ())))
    gap, nearest = min(found, key=lambda each: each[0], default=(np.inf, None))
    if nearest is None or gap > _NEAR:
        raise CityError(
            f"There is no tree or prop within {_NEAR:g} m of there. Choose a point on one."
        )
    return nearest


def _props(
    scene: bpy.types.Scene, objects: Iterable[bpy.types.Object | None], plane: Array | None = None
) -> Iterator[tuple[str, Array, Array]]:
    """Yields the kind, the feet in metres and the scales of each instancer of props among some.

    Given an upright `plane` in metres, as four numbers, it yields only the props that reach it.
    """
    unit = metres_per_unit(scene)
    for placed in filter(None, objects):
        kind = instances.kind_of(placed)
        if kind and kind in (*PROPS, CHOSEN_PROPS) and len(placed.data.vertices):
            feet, matrix = arrays.positions(placed.data), np.array(placed.matrix_world)
            scales = arrays.read(placed.data.attributes["cb_scale"])
            if plane is not None:
                own = ((plane * (unit, unit, unit, 1)) @ matrix).astype(feet.dtype)
                reach = _BODIES.get(kind, _SMALL_BODY)[0] * scales[:, 0]
                # A matrix product would start threads, which wait long when the cores are busy.
                aside = sum(feet[:, axis] * own[axis] for axis in range(3)) + own[3]
                near = np.flatnonzero(np.abs(aside) <= reach)
                feet, scales = feet[near], scales[near]
            if len(feet):
                yield kind, arrays.transform(matrix, feet) * unit, scales


def _shown(terrain: bpy.types.Object) -> list[bpy.types.Object]:
    """Returns a city's visible meshes but for fine trim, behind which lies the same thing."""
    every = ((entry.object, entry.is_fine) for entry in terrain.citybrush.city.tiles)
    coarse = (o for o, is_fine in every if o and (not is_fine or instances.is_instancer(o)))
    return [each for each in coarse if each.type == "MESH" and each.visible_get()]


def _solid(
    terrain: bpy.types.Object, shown: list[bpy.types.Object], roles: tuple[str, ...]
) -> list[bpy.types.Object]:
    """Returns the terrain if it is visible, and those `shown` meshes that have some roles."""
    own = [o for o in shown if o.get("cb_role") in roles and not instances.is_instancer(o)]
    return own + [terrain] * terrain.visible_get()


def _first_hit(
    context: bpy.types.Context, solid: list[bpy.types.Object], origin: Vector, direction: Vector
) -> tuple[Vector, int | None] | None:
    """Returns the nearest point at which a ray meets some meshes, and its building.

    The nearest are tried first, since Blender indexes each mesh whose box the ray gets to.
    """
    graph, nearest, found = context.evaluated_depsgraph_get(), _FURTHEST, None
    for placed in sorted(solid, key=lambda each: (each.matrix_world.translation - origin).length):
        inverse, shown = placed.matrix_world.inverted_safe(), placed.evaluated_get(graph)
        way = inverse.to_3x3() @ direction
        reach = nearest * way.length / direction.length
        hit, point, _, face = shown.ray_cast(inverse @ origin, way, distance=reach)
        if hit and (away := ((point := placed.matrix_world @ point) - origin).length) < nearest:
            owners = shown.data.attributes.get("cb_building")
            nearest, found = away, (point, owners.data[face].value if owners else None)
    return found


def _building(city: City, owner: int | None, point: Array) -> Thing | None:
    """Returns the building or the monument of a face's `cb_building`; for a shed, its house."""
    buildings, structures = city.fabric.buildings, city.fabric.structures
    if owner is None:
        return None
    places = buildings.places[face_ids(buildings.id) == owner]
    if not len(places):
        parts = structures.parts[face_ids(structures.id) == owner]
        places = parts.points[:4].mean(axis=0)[None] if len(parts.points) else point[None, :2]
    return things.find(city, things.BUILDING, np.append(places[0], point[2]))


def _prop(
    scene: bpy.types.Scene,
    terrain: bpy.types.Object,
    shown: list[bpy.types.Object],
    eye: Array,
    end: Array,
) -> Thing | None:
    """Returns the nearest prop between two points in metres. Each counts as an upright cylinder."""
    way, nearest, found = end - eye, 1.0, None
    across = np.exp(1j * np.arctan2(way[0], -way[1]))
    normal = np.array([across.real, across.imag, 0])
    for kind, feet, scales in _props(scene, shown, np.append(normal, -normal @ eye)):
        radius, low, high = (scales[:, [0, 2, 2]] * _BODIES.get(kind, _SMALL_BODY)).T
        # The share of the way at which the ray is nearest to the axis, within the body's heights.
        level = (feet[:, :2] - eye[:2]) @ way[:2] / max(way[:2] @ way[:2], 1e-9)
        heights = (feet[:, 2] + np.stack([low, high]) - eye[2]) / (way[2] or 1e-9)
        share = level.clip(heights.min(axis=0), heights.max(axis=0))
        aside = np.linalg.norm(eye[:2] + share[:, None] * way[:2] - feet[:, :2], axis=1)
        share[(aside > radius) | (share < 0)] = np.inf
        if share.min(initial=np.inf) < nearest:
            nearest, row = share.min(), share.argmin()
            found = kind, feet[row], (float(radius[row]), float(high[row]))
    return found and book.prop_standing_at(scene, terrain, *found)
