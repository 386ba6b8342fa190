"""Finds the terrain, and reads it as it is seen."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import bpy
import numpy as np

from ..core.errors import CityError
from ..core.model.design import Terrain
from ..core.records import Array
from . import terrain_cut
from .storage import stored_city
from .wrappers import arrays

MOST_VERTICES = 20_000_000
_UNDEFORMED = ("OBJECT", "VERTEX_PAINT", "WEIGHT_PAINT", "TEXTURE_PAINT")


def metres_per_unit(scene: bpy.types.Scene) -> float:
    units = scene.unit_settings
    # Rounded, since Blender keeps 0.01 as the nearest single-precision number.
    return 1.0 if units.system == "NONE" else float(f"{units.scale_length:.7g}")


def current(scene: bpy.types.Scene) -> bpy.types.Object | None:
    terrain = scene.citybrush.terrain
    if not (terrain and terrain.type == "MESH"):
        return None
    present = scene.objects.get(terrain.name) == terrain or scene in terrain.users_scene
    return terrain if present else None


def require(scene: bpy.types.Scene) -> bpy.types.Object:
    terrain = current(scene)
    if terrain is None:
        raise CityError(
            "There is no terrain. Press New Terrain, or select a mesh and press Use Selected."
        )
    check(terrain)
    return terrain


def check(candidate: bpy.types.Object | None) -> None:
    if candidate is None or candidate.type != "MESH":
        raise CityError("Select the terrain first. It must be a mesh; Object > Convert makes one.")
    if candidate.get("cb_role"):
        raise CityError(
            f"'{candidate.name}' is part of a generated city. Select the terrain instead."
        )
    if candidate.library or candidate.data.library:
        raise CityError(f"'{candidate.name}' is linked. Use Object > Relations > Make Local first.")
    _check_size(candidate, candidate.data)
    stored_city.check_version(candidate)


def _check_size(terrain: bpy.types.Object, mesh: bpy.types.Mesh) -> None:
    if len(mesh.vertices) > MOST_VERTICES:
        raise CityError(
            f"'{terrain.name}' has {len(mesh.vertices):,} vertices; the limit is "
            f"{MOST_VERTICES:,}. Decimate it, or lower its subdivision in the viewport."
        )


def bounds(context: bpy.types.Context, terrain: bpy.types.Object) -> tuple[Array, Array]:
    """The south-west and north-east corners, in metres."""
    with seen(context, terrain) as view:
        plan = view.shape.positions[:, :2]
    return np.fmin.reduce(plan), np.fmax.reduce(plan)


# The last mesh that was seen, with its triangles. Comparing it takes a fraction of making those.
_last: list[tuple[list[Array], Array, Terrain]] = []


@dataclass(frozen=True)
class Seen:
    """The terrain with its modifiers and without the city's."""

    object: bpy.types.Object
    mesh: bpy.types.Mesh
    materials: list[bpy.types.Material | None]
    to_metres: Array  # 4 x 4, from the mesh's own space
    local: Array  # vertices in that space
    loops: Array  # (triangles, 3)
    shape: Terrain

    @classmethod
    def of(cls, scene: bpy.types.Scene, terrain: bpy.types.Object, mesh: bpy.types.Mesh) -> "Seen":
        matrix = np.array(terrain.matrix_world, float)
        matrix[:3] *= metres_per_unit(scene)
        local, corners = (
            arrays.positions(mesh, arrays.glance),
            arrays.corner_vertices(mesh, arrays.glance),
        )
        now = [matrix, np.array(len(mesh.polygons)), local.view(np.int32), corners]
        if not (_last and all(map(np.array_equal, now, _last[0][0]))):
            _last.clear()
            now = [each.copy() for each in now]
            local, corners = now[2].view(np.float32), now[3]
            loops = arrays.get(mesh.loop_triangles, "loops", 3, np.int32)
            faces = np.arange(len(loops), dtype=np.int32) // 2  # if all are quads
            if len(corners) != 4 * len(mesh.polygons) or (loops >> 2 != faces[:, None]).any():
                faces = arrays.get(mesh.loop_triangle_polygons, "value", 1, np.int32)
            _last.append(
                (now, loops, Terrain(arrays.transform(matrix, local), corners[loops], faces))
            )
        (_, _, bits, _), loops, shape = _last[0]
        materials = [material and material.original for material in mesh.materials]
        for index, slot in enumerate(terrain.material_slots):
            if slot.link == "OBJECT" and index < len(materials):
                materials[index] = slot.material
        return cls(terrain, mesh, materials, matrix, bits.view(np.float32), loops, shape)

    def on_corners(
        self, values: Array, domain: str, triangles: Array | slice = slice(None)
    ) -> Array:
        """An attribute's values at the three corners of triangles."""
        if domain == "FACE":
            return values[np.repeat(self.shape.faces[triangles, None], 3, axis=1)]
        return values[(self.shape.triangles if domain == "POINT" else self.loops)[triangles]]


@contextmanager
def uncut(context: bpy.types.Context, terrain: bpy.types.Object) -> Iterator[bpy.types.Object]:
    """The evaluated terrain, whole."""
    hidden = terrain.hide_viewport  # if so, it would not be evaluated at all
    if terrain.mode == "SCULPT":  # which moves vertices without telling the dependency graph
        terrain.data.update_tag()
    with terrain_cut.suspended(terrain):
        try:
            if hidden:
                terrain.hide_viewport = False
            yield terrain.evaluated_get(context.evaluated_depsgraph_get())
        finally:
            if hidden:
                terrain.hide_viewport = True


def is_plain(terrain: bpy.types.Object) -> bool:
    """Whether it is seen as its own mesh is, which makes seeing it quick."""
    undeformed = terrain.mode in _UNDEFORMED and not terrain.data.shape_keys
    return undeformed and all(m == terrain_cut.find(terrain) for m in terrain.modifiers)


@contextmanager
def seen(context: bpy.types.Context, terrain: bpy.types.Object) -> Iterator[Seen]:
    """Its mesh stays valid whatever happens to the scene meanwhile: it is no evaluated one."""
    if plain := is_plain(terrain):
        mesh = terrain.data
        if terrain.parent or terrain.constraints or terrain.matrix_world != terrain.matrix_basis:
            with uncut(context, terrain):  # which brings its matrix up to date
                pass
    else:
        with uncut(context, terrain) as evaluated:
            _check_size(terrain, evaluated.data)
            mesh = bpy.data.meshes.new_from_object(evaluated)
    try:
        if not len(mesh.polygons):
            raise CityError(f"'{terrain.name}' has no faces. Pick a mesh with a surface.")
        yield Seen.of(context.scene, terrain, mesh)
    finally:
        if not plain:
            bpy.data.meshes.remove(mesh)
