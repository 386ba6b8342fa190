"""Gives graded land the terrain's own look: its materials, UV maps, colours and shading."""

from functools import cached_property

import bpy
import numpy as np

from ...core import records
from ...core.geometry.ragged import offsets
from ...core.model.layers import LAYERS
from ...core.model.tiles import Anchors, Tile
from ...core.records import Array
from ...core.runtime.cache import Slot
from ..storage.memory import CACHE
from ..terrain import TerrainView
from ..wrappers import arrays, compat, images
from . import ageing

_RESHAPED = 0.6  # m of cut or fill from which land is shaded by its own slope
_NOT_CARRIED = {
    "position",
    "custom_normal",
    images.UV_MAP,
    *(layer.attribute for layer in LAYERS.values()),
}
_NORMALS = Slot[Array]()


class Look:
    """Everything that a material can read from the terrain, with a `digest` of it."""

    def __init__(self, seen: TerrainView, fallback: bpy.types.Material | None) -> None:
        """Reads the terrain's attributes. `fallback` is the material for one that has none."""
        self._seen = seen
        self._materials = [fallback] if fallback else seen.materials
        self._attributes = {
            attribute.name: (attribute.data_type, attribute.domain, arrays.read(attribute))
            for attribute in seen.mesh.attributes
            if attribute.data_type in arrays.LAYOUTS
            and attribute.domain != "EDGE"
            and not attribute.name.startswith(".")
            and attribute.name not in _NOT_CARRIED
        }
        names = [material.session_uid if material else 0 for material in self._materials]
        self.digest = records.digest(self._attributes, names, seen.to_metres)

    @cached_property
    def _from_metres(self) -> Array:
        """The matrix that takes a point from the city's space to the terrain's own."""
        return np.linalg.inv(self._seen.to_metres)

    @cached_property
    def _normals(self) -> tuple[Array, str]:
        """The terrain's (n, 3) shading normals, and whether they are by "POINT" or "CORNER"."""
        mesh = self._seen.mesh
        if mesh.normals_domain == "POINT" and not mesh.has_custom_normals:
            shape = self._seen.shape.fingerprint
            found = CACHE.get(
                _NORMALS, lambda: arrays.get(mesh.vertex_normals, "vector", 3), equal=shape
            )
            return found, "POINT"
        return arrays.get(mesh.corner_normals, "vector", 3), "CORNER"

    def fill(
        self, mesh: bpy.types.Mesh, tile: Tile, anchors: Anchors, *, graded: bool = True
    ) -> None:
        """Gives an empty mesh a tile of land, with the attributes of the terrain beneath it.

        The mesh is in the terrain's own space, so that Object coordinates carry on across it.
        Land that is `graded` also takes the terrain's normals, wherever it has not been moved.
        """
        seen = self._seen
        world = tile.positions + tile.origin
        corners, edging = tile.corners, tile.edging
        if np.linalg.det(seen.to_metres) < 0:
            starts, edging = offsets(tile.sizes), None
            corners = corners[
                np.repeat(starts[:-1] + starts[1:] - 1, tile.sizes) - np.arange(len(corners))
            ]
        points = arrays.transform(self._from_metres, world)
        arrays.fill(mesh, points, corners, tile.sizes, edging)

        def interpolated(values: Array, domain: str) -> Array:
            return np.einsum(
                "nc,nc...->n...", anchors.weights, seen.on_corners(values, domain, anchors.triangle)
            )

        for name, (kind, domain, values) in self._attributes.items():
            if domain == "FACE":
                arrays.write(
                    mesh, name, kind, domain, values[seen.shape.faces[anchors.face_triangle]]
                )
            else:
                on_vertices = interpolated(values, domain)
                arrays.write(
                    mesh,
                    name,
                    kind,
                    domain,
                    on_vertices[corners] if domain == "CORNER" else on_vertices,
                )
        arrays.set_materials(mesh, self._materials)
        if tile.untilled is not None:
            arrays.write(mesh, "cb_untilled", "FLOAT", "POINT", tile.untilled)
        self._copy_defaults(mesh)
        ageing.write(mesh, tile, self._from_metres[:3, 2])

        flat = "sharp_face" in self._attributes and self._attributes["sharp_face"][2].all()
        if graded and not flat:
            own = arrays.get(mesh.vertex_normals, "vector", 3)
            smooth = interpolated(*self._normals)
            smooth *= np.where(smooth @ self._from_metres[:3, 2] < 0, -1, 1)[:, None]
            moved = np.abs(world[:, 2] - interpolated(seen.shape.positions[:, 2], "POINT"))
            normals = smooth + (own - smooth) * np.minimum(moved / _RESHAPED, 1)[:, None]
            compat.set_vertex_normals(
                mesh, normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-9)
            )

    def _copy_defaults(self, mesh: bpy.types.Mesh) -> None:
        """Copies what a material reads when it names no map: texture space, UVs and colours."""
        source = self._seen.object.data
        mesh.use_auto_texspace = False
        mesh.texspace_location, mesh.texspace_size = source.texspace_location, source.texspace_size
        for uv_map in source.uv_layers:
            if uv_map.active_render and uv_map.name in mesh.uv_layers:
                mesh.uv_layers[uv_map.name].active_render = True
                mesh.uv_layers.active = mesh.uv_layers[uv_map.name]
        if (name := source.color_attributes.default_color_name) in mesh.color_attributes:
            mesh.color_attributes.default_color_name = mesh.color_attributes.active_color_name = (
                name
            )
