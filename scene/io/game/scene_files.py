"""Writes one file of a game export, through a temporary scene that holds only its objects."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import bpy
import numpy as np
from mathutils import Matrix

from ....core.errors import CityError
from ....core.io.files import safe_name
from ....core.records import Array
from ...wrappers import compat, mesh_faces
from ...wrappers.mesh_faces import MeshFaces
from .. import evaluated
from .baked_materials import PAINTS, BakedMaterials, is_painted
from .formats import Format


@dataclass
class Contents:
    """The meshes and instances of a level of detail or of a file, in the world and in its units."""

    meshes: list[tuple[str, MeshFaces]] = field(default_factory=list)  # with their roles
    instances: list[evaluated.Instances] = field(default_factory=list)


class SceneWriter:
    """Writes files of one format, in metres and with baked materials."""

    def __init__(
        self, context: bpy.types.Context, baked: BakedMaterials, target: Format, unit: float
    ) -> None:
        """Prepares for contents from a scene with `unit` metres per unit."""
        self._context, self._baked, self._target, self._unit = context, baked, target, unit
        self._made: list[bpy.types.ID] = []  # for the file that is being written

    def write(self, path: Path, contents: Contents, origin: Array) -> None:
        """Writes one file, whose meshes have their `origin` at (3,) world metres.

        Blender's exporters take the window's scene, so the temporary one is that meanwhile.
        """
        context = self._context
        compat.renew_context()
        window = context.window or next(iter(context.window_manager.windows), None)
        if window is None:
            raise CityError("Blender's exporters need a window's scene. Open a .blend first.")
        before, scene = window.scene, bpy.data.scenes.new(path.stem)
        try:
            for role in sorted({role for role, _ in contents.meshes}):
                faces = mesh_faces.joined([each for own, each in contents.meshes if own == role])
                if len(faces.sizes):
                    name = f"{role}_{path.stem}"
                    mesh = self._mesh(name, faces, origin)
                    self._place(scene, name, mesh, Matrix.Translation(origin))
            for each in contents.instances:
                self._place_instances(scene, each)
            window.scene = scene
            with context.temp_override(window=window, scene=scene, view_layer=scene.view_layers[0]):
                self._target.write(path)
        finally:
            window.scene = before
            bpy.data.scenes.remove(scene)
            made, self._made = self._made, []
            bpy.data.batch_remove(made)
            compat.renew_context()

    def _place_instances(self, scene: bpy.types.Scene, instances: evaluated.Instances) -> None:
        """Adds an object for each instance. A vehicle's place picks the paint of its mesh."""
        name = f"cb_{safe_name(instances.name.removeprefix('CityBrush'))}"
        count = len(PAINTS) if is_painted(instances.faces) else 1
        paints = np.rint(instances.matrices[:, 0, 3] * self._unit * 7).astype(int) % count
        for paint in np.unique(paints).tolist():
            model = self._mesh(f"{name}_{paint}", instances.faces, np.zeros(3), paint)
            if not self._target.shares_meshes:
                model = self._collection_of(model)
            for number, matrix in enumerate(instances.matrices[paints == paint]):
                matrix[:3, 3] *= self._unit
                self._place(scene, f"{model.name}_{number}", model, Matrix(matrix))

    def _mesh(self, name: str, faces: MeshFaces, origin: Array, paint: int = 0) -> bpy.types.Mesh:
        dressed = self._baked.apply(faces, paint)
        mesh = replace(dressed, points=dressed.points * self._unit).to_mesh(name, origin)
        self._made.append(mesh)
        return mesh

    def _collection_of(self, mesh: bpy.types.Mesh) -> bpy.types.Collection:
        alone = bpy.data.objects.new(mesh.name, mesh)
        collection = bpy.data.collections.new(mesh.name)
        collection.objects.link(alone)
        self._made += [alone, collection]
        return collection

    def _place(
        self,
        scene: bpy.types.Scene,
        name: str,
        data: bpy.types.Mesh | bpy.types.Collection,
        matrix: Matrix,
    ) -> None:
        is_collection = isinstance(data, bpy.types.Collection)
        self._made.append(placed := bpy.data.objects.new(name, None if is_collection else data))
        if is_collection:
            placed.instance_type, placed.instance_collection = "COLLECTION", data
        placed.matrix_world = matrix
        scene.collection.objects.link(placed)
