"""The artist's changes to single buildings and districts, which are kept on the terrain."""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ..core import overrides
from ..core.city import Buildings, City, Override, members
from ..core.errors import CityError
from ..core.records import Array
from ..core.tiles import face_ids
from . import arrays
from .terrain import metres_per_unit


def _place(scene: bpy.types.Scene, terrain: bpy.types.Object, entry: Any) -> Array:
    """In plan and in metres. It is stored in the terrain's space, so that it moves with it."""
    return arrays.transform(terrain.matrix_world, np.array(entry.location))[:2] * metres_per_unit(
        scene
    )


def _put(scene: bpy.types.Scene, terrain: bpy.types.Object, entry: Any, point: Array) -> None:
    inverse = np.linalg.pinv(np.array(terrain.matrix_world))
    entry.location = arrays.transform(inverse, point / metres_per_unit(scene))


def read_rolls(scene: bpy.types.Scene, terrain: bpy.types.Object) -> Array:
    return np.reshape([_place(scene, terrain, entry) for entry in terrain.citybrush.rolls], (-1, 2))


def read_overrides(scene: bpy.types.Scene, terrain: bpy.types.Object) -> tuple[Override, ...]:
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


def roll(scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, point: Array) -> None:
    """`point` is in metres."""
    if not city.fabric.districts.shapes.holding(point[:2]).any():
        raise CityError("There is no district there. Click within the town.")
    _put(scene, terrain, terrain.citybrush.rolls.add(), point)


def building_at(city: City, point: Array) -> Buildings:
    """As it was generated, as a table of one row. `point` is in metres."""
    row = overrides.building_at(city.fabric, point[:2])
    if row is None:
        raise CityError("There is no building there. Click a building, or the lot that it was on.")
    return city.fabric.buildings.only(np.array([row]))


def find(scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, building: Buildings) -> int:
    """The row of a building's override, or -1."""
    parcels = overrides.parcels_of(city.fabric.parcels, read_overrides(scene, terrain))
    return next(iter(np.flatnonzero(parcels == building.parcel[0]).tolist()), -1)


def entry_for(
    scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, building: Buildings
) -> Any:
    """A building's override, which is added if it has none."""
    entries = terrain.citybrush.overrides
    if (row := find(scene, terrain, city, building)) >= 0:
        return entries[row]
    entry = entries.add()
    _put(scene, terrain, entry, np.append(building.places[0], building.level[0]))
    return entry


def extract(
    scene: bpy.types.Scene, terrain: bpy.types.Object, building: Buildings
) -> bpy.types.Object:
    """A copy of a building's faces as an object of the artist's, with its origin on the ground."""
    wanted = face_ids(building.id)[0]
    for entry in terrain.citybrush.city.tiles:
        tile = entry.object
        if tile and tile.get("cb_role") == "buildings" and "cb_building" in tile.data.attributes:
            faces = arrays.read(tile.data.attributes["cb_building"]) == wanted
            if faces.any():
                break
    else:
        raise CityError("That building has no mesh. Restore it or press Generate, then try again.")
    origin = np.append(building.places[0], building.level[0]) / metres_per_unit(scene)
    made = bpy.data.objects.new("Building", _copy_faces(tile, faces, origin))
    made["cb_role"] = "buildings"
    made.parent, made.matrix_parent_inverse = terrain, terrain.matrix_world.inverted_safe()
    made.matrix_basis = Matrix.Translation(Vector(origin))
    scene.collection.objects.link(made)
    return made


def _copy_faces(tile: bpy.types.Object, faces: Array, origin: Array) -> bpy.types.Mesh:
    source, mesh = tile.data, bpy.data.meshes.new("Building")
    starts = arrays.get(source.polygons, "loop_start", 1, np.int32)
    sizes = np.diff(starts, append=len(source.loops))
    corners = members(sizes, faces)
    used, vertices = np.unique(arrays.corner_vertices(source)[corners], return_inverse=True)
    points = arrays.transform(tile.matrix_world, arrays.positions(source)[used]) - origin
    arrays.fill(mesh, points, vertices, sizes[faces])
    for attribute in source.attributes:
        rows = {"FACE": faces, "CORNER": corners}.get(attribute.domain)
        if rows is not None and not attribute.name.startswith("."):
            values = arrays.read(attribute)[rows]
            arrays.write(mesh, attribute.name, attribute.data_type, attribute.domain, values)
    for material in source.materials:
        mesh.materials.append(material)
    return mesh
