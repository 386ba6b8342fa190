"""The artist's changes to single buildings and districts, which are kept on the terrain."""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.errors import CityError
from ...core.model import overrides, revisions
from ...core.model.city import Buildings, City, Override, Revision
from ...core.model.tiles import face_ids
from ...core.records import Array
from ..storage import stored_city
from ..terrain import metres_per_unit
from ..wrappers import arrays, mesh_faces
from ..write import instances, modules


def _place(scene: bpy.types.Scene, terrain: bpy.types.Object, entry: Any) -> Array:
    """Returns the x and y of a revision or an override, in world metres.

    It is stored in the terrain's space, so that it moves with the terrain.
    """
    return arrays.transform(terrain.matrix_world, np.array(entry.location))[:2] * metres_per_unit(
        scene
    )


def _set_place(scene: bpy.types.Scene, terrain: bpy.types.Object, entry: Any, point: Array) -> None:
    """Stores a point (x, y, z) in world metres as the place of a revision or an override."""
    inverse = np.linalg.pinv(np.array(terrain.matrix_world))
    entry.location = arrays.transform(inverse, point / metres_per_unit(scene))


def read_revisions(scene: bpy.types.Scene, terrain: bpy.types.Object) -> tuple[Revision, ...]:
    """Returns the artist's changes to districts and neighbourhoods, in the order they were made."""
    return tuple(
        Revision(
            round(float(x), 2),
            round(float(y), 2),
            entry.district,
            tuple(entry.shares) * any(entry.shares),
        )
        for entry in terrain.citybrush.revisions
        for x, y in [_place(scene, terrain, entry)]
    )


def read_overrides(scene: bpy.types.Scene, terrain: bpy.types.Object) -> tuple[Override, ...]:
    """Returns the artist's changes to single buildings, in the order of the terrain's list."""
    return tuple(
        Override(
            round(float(x), 2),
            round(float(y), 2),
            entry.floors,
            "" if entry.type == "KEEP" else entry.type,
            entry.removed,
            entry.extracted,
        )
        for entry in terrain.citybrush.overrides
        for x, y in [_place(scene, terrain, entry)]
    )


def area_at(city: City, point: Array, district: bool) -> Array:
    """Returns a mask of the neighbourhoods in the district at a point, or of the one there alone.

    `point` is in metres. One outside the town raises a CityError.
    """
    found = revisions.area_at(city.fabric.neighbourhoods, point, district=district)
    if not found.any():
        raise CityError("There is no district there. Click within the town.")
    return found


def revise(
    scene: bpy.types.Scene,
    terrain: bpy.types.Object,
    point: Array,
    district: bool,
    shares: tuple[float, ...] = (),
) -> None:
    """Gives the district or neighbourhood at a point in metres its own shares of land use.

    With no shares, it is rolled again instead. Either takes effect at the next generation.
    """
    area_at(stored_city.require(terrain), point, district)
    entry = terrain.citybrush.revisions.add()
    entry.district, entry.shares = district, shares or entry.shares
    _set_place(scene, terrain, entry, point)


def restore(
    scene: bpy.types.Scene, terrain: bpy.types.Object, point: Array, district: bool
) -> None:
    """Forgets the revisions of the district or neighbourhood at a point, and of those within it.

    `point` is in metres.
    """
    city = stored_city.require(terrain)
    own = city.fabric.neighbourhoods.shapes[area_at(city, point, district)]
    for row, revision in reversed(list(enumerate(read_revisions(scene, terrain)))):
        within = own.holding(np.array([revision.x, revision.y])).any()
        if within and (district or not revision.district):
            terrain.citybrush.revisions.remove(row)


def building_at(city: City, point: Array) -> Buildings:
    """Returns the building at a point in metres, without the artist's changes, as one row.

    If there is none, it raises a CityError.
    """
    row = overrides.building_at(city.fabric, point[:2])
    if row is None:
        raise CityError("There is no building there. Click a building, or the lot that it was on.")
    return overrides.lowered(city.fabric.buildings, city.floor_limits).only(np.array([row]))


def find(scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, building: Buildings) -> int:
    """Returns the row of a building's override in the terrain's list, or -1 if it has none."""
    changed = overrides.buildings_of(city.fabric, read_overrides(scene, terrain))
    return next(iter(np.flatnonzero(changed == building.id[0]).tolist()), -1)


def entry_for(
    scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, building: Buildings
) -> Any:
    """Returns the properties of a building's override, which is added if it has none."""
    entries = terrain.citybrush.overrides
    if (row := find(scene, terrain, city, building)) >= 0:
        return entries[row]
    entry = entries.add()
    _set_place(scene, terrain, entry, np.append(building.places[0], building.level[0]))
    return entry


def extract(
    scene: bpy.types.Scene, terrain: bpy.types.Object, building: Buildings
) -> bpy.types.Object:
    """Copies a building's faces into a new object for the artist, and returns that object.

    Its origin is on the ground, and it follows the terrain.
    """
    wanted, found = face_ids(building.id)[0], list[mesh_faces.MeshFaces]()
    for entry in terrain.citybrush.city.tiles:
        tile = entry.object
        if not (tile and "cb_building" in tile.data.attributes):
            continue
        own = arrays.read(tile.data.attributes["cb_building"]) == wanted
        matrix = np.array(terrain.matrix_world @ tile.matrix_parent_inverse @ tile.matrix_basis)
        if modules.is_dressing(tile):
            found += filter(None, [modules.realised(tile, own, matrix)])
        elif own.any() and instances.is_instancer(tile):
            raise CityError("That building is made of your kit's pieces. Bake it instead.")
        elif own.any():
            found.append(mesh_faces.MeshFaces.of(tile.data, matrix).only(np.flatnonzero(own)))
    if not found:
        raise CityError(
            "That building has no mesh of its own. Restore it, or clear the Models of its type."
        )
    origin = np.append(building.places[0], building.level[0]) / metres_per_unit(scene)
    made = bpy.data.objects.new("Building", mesh_faces.joined(found).to_mesh("Building", origin))
    made["cb_role"] = "buildings"
    made.parent, made.matrix_parent_inverse = terrain, terrain.matrix_world.inverted_safe()
    made.matrix_basis = Matrix.Translation(Vector(origin))
    scene.collection.objects.link(made)
    return made
