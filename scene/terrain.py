"""Finds the terrain, and reads it as it is seen."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import bpy
import numpy as np

from ..core.errors import CityError
from ..core.model.design import Terrain
from ..core.records import Array, read_only
from ..core.runtime.cache import Slot
from . import terrain_cut
from .storage import stored_city
from .storage.memory import CACHE
from .wrappers import arrays

MOST_VERTICES = 20_000_000
_UNDEFORMED = ("OBJECT", "VERTEX_PAINT", "WEIGHT_PAINT", "TEXTURE_PAINT")  # modes


def metres_per_unit(scene: bpy.types.Scene) -> float:
    """Returns the metres in one of a scene's units of length."""
    units = scene.unit_settings
    # Rounded, since Blender keeps 0.01 as the nearest single-precision number.
    return 1.0 if units.system == "NONE" else float(f"{units.scale_length:.7g}")


def current(scene: bpy.types.Scene) -> bpy.types.Object | None:
    """Returns the scene's terrain, or None if none is chosen, or it is no mesh in that scene."""
    terrain = scene.citybrush.terrain
    if not (terrain and terrain.type == "MESH"):
        return None
    present = scene.objects.get(terrain.name) == terrain or scene in terrain.users_scene
    return terrain if present else None


def require(scene: bpy.types.Scene) -> bpy.types.Object:
    """Returns the scene's terrain, or raises a CityError if there is none that can be used."""
    terrain = current(scene)
    if terrain is None:
        raise CityError(
            "There is no terrain. Press New Terrain, or select a mesh and press Use Selected."
        )
    check(terrain)
    return terrain


def check(candidate: bpy.types.Object | None) -> None:
    """Raises a CityError that says what to do, unless an object can serve as a terrain."""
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
    """Returns a terrain's south-west and north-east corners, as x and y in world metres."""
    with seen_mesh(context, terrain) as mesh:
        x, y, _ = arrays.transform(terrain.matrix_world, arrays.positions(mesh)).T
    low, high = ([side.reduce(x), side.reduce(y)] for side in (np.fmin, np.fmax))
    unit = metres_per_unit(context.scene)
    return unit * np.array(low), unit * np.array(high)


@dataclass(frozen=True)
class _Triangulated:
    """A copy of what decides a mesh's triangles in the world, and those triangles."""

    to_metres: Array  # 4 x 4, from the mesh's own space
    face_count: int
    local: Array  # (vertices, 3) in the mesh's own space
    corners: Array  # the vertex of each face corner
    loops: Array  # (triangles, 3) rows in `corners`
    shape: Terrain

    @classmethod
    def of(cls, mesh: bpy.types.Mesh, to_metres: Array) -> "_Triangulated":
        """Returns the triangles of a mesh, in arrays that are read-only and outlast it."""
        local = arrays.positions(mesh, arrays.glance).copy()
        corners = arrays.corner_vertices(mesh, arrays.glance).copy()
        loops = arrays.get(mesh.loop_triangles, "loops", 3, np.int32)
        faces = np.arange(len(loops), dtype=np.int32) // 2  # if all are quads
        if len(corners) != 4 * len(mesh.polygons) or (loops >> 2 != faces[:, None]).any():
            faces = arrays.get(mesh.loop_triangle_polygons, "value", 1, np.int32)
        shape = Terrain(arrays.transform(to_metres, local), corners[loops], faces)
        return read_only(cls(to_metres.copy(), len(mesh.polygons), local, corners, loops, shape))

    def matches(self, mesh: bpy.types.Mesh, to_metres: Array) -> bool:
        """Returns whether a mesh would give these triangles. Bits are compared, so NaN matches."""
        return (
            len(mesh.polygons) == self.face_count
            and np.array_equal(to_metres, self.to_metres)
            and _same_bits(arrays.positions(mesh, arrays.glance), self.local)
            and _same_bits(arrays.corner_vertices(mesh, arrays.glance), self.corners)
        )


def _same_bits(one: Array, other: Array) -> bool:
    """Returns whether two arrays of four-byte values are alike, comparing two values at a time."""
    if one.shape != other.shape:
        return False
    a, b = (each.ravel().view(np.uint32) for each in (one, other))
    even = len(a) // 2 * 2
    paired = np.array_equal(a[:even].view(np.uint64), b[:even].view(np.uint64))
    return paired and np.array_equal(a[even:], b[even:])


class _Triangulator:
    """Triangulates a mesh, unless it equals the last one. `CACHE` owns the only instance.

    Comparing a large mesh with a copy takes a fraction of the time of triangulating it, and less
    than taking the fingerprint by which the cache itself would compare it.
    """

    def __init__(self) -> None:
        self._last: _Triangulated | None = None

    def triangulated(self, mesh: bpy.types.Mesh, to_metres: Array) -> _Triangulated:
        """Returns the triangles of a mesh that the 4 x 4 matrix `to_metres` puts in the world."""
        if self._last is None or not self._last.matches(mesh, to_metres):
            self._last = None  # so that two large terrains are never in memory at once
            self._last = _Triangulated.of(mesh, to_metres)
        return self._last


_TRIANGULATOR: Slot[_Triangulator] = Slot()


@dataclass(frozen=True)
class TerrainView:
    """The terrain with the artist's modifiers and without the city's cut.

    `local`, `loops` and `shape` are shared with later readers of the same mesh, and are read-only.
    """

    object: bpy.types.Object
    mesh: bpy.types.Mesh
    materials: list[bpy.types.Material | None]
    to_metres: Array  # 4 x 4, from the mesh's own space
    local: Array  # (vertices, 3) in the mesh's own space
    loops: Array  # (triangles, 3) numbers of the mesh's face corners
    shape: Terrain  # in world metres

    @classmethod
    def of(
        cls, scene: bpy.types.Scene, terrain: bpy.types.Object, mesh: bpy.types.Mesh
    ) -> "TerrainView":
        """Returns a terrain as `mesh` shows it, which is its own mesh or an evaluated one."""
        matrix = np.array(terrain.matrix_world, float)
        matrix[:3] *= metres_per_unit(scene)
        found = CACHE.get(_TRIANGULATOR, _Triangulator).triangulated(mesh, matrix)
        materials = [material and material.original for material in mesh.materials]
        for index, slot in enumerate(terrain.material_slots):
            if slot.link == "OBJECT" and index < len(materials):
                materials[index] = slot.material
        return cls(terrain, mesh, materials, matrix, found.local, found.loops, found.shape)

    def on_corners(
        self, values: Array, domain: str, triangles: Array | slice = slice(None)
    ) -> Array:
        """Returns an attribute's values at the corners of triangles, as (triangles, 3, ...).

        `domain` is the attribute's: "POINT", "FACE" or "CORNER".
        """
        if domain == "FACE":
            return values[np.repeat(self.shape.faces[triangles, None], 3, axis=1)]
        return values[(self.shape.triangles if domain == "POINT" else self.loops)[triangles]]


@contextmanager
def uncut(context: bpy.types.Context, terrain: bpy.types.Object) -> Iterator[bpy.types.Object]:
    """Yields the evaluated terrain without the city's cut, even if it is disabled in viewports."""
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
    """Returns whether nothing but the cut changes a terrain's own mesh, which is quick to read."""
    undeformed = terrain.mode in _UNDEFORMED and not terrain.data.shape_keys
    return undeformed and all(m == terrain_cut.find(terrain) for m in terrain.modifiers)


@contextmanager
def seen(context: bpy.types.Context, terrain: bpy.types.Object) -> Iterator[TerrainView]:
    """Yields a terrain with the artist's modifiers and without the cut. It must have faces.

    The mesh is no evaluated one, so it stays valid within the block whatever happens to the scene.
    """
    with seen_mesh(context, terrain) as mesh:
        yield TerrainView.of(context.scene, terrain, mesh)


@contextmanager
def seen_mesh(context: bpy.types.Context, terrain: bpy.types.Object) -> Iterator[bpy.types.Mesh]:
    """Yields only the mesh of `seen`, which saves triangulating it."""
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
        yield mesh
    finally:
        if not plain:
            bpy.data.meshes.remove(mesh)
