"""A mesh's faces as arrays, to be picked from and put together."""

from collections.abc import Sequence
from dataclasses import dataclass

import bpy
import numpy as np

from ...core.geometry.ragged import offsets, ranks
from ...core.records import Array
from . import arrays

Key = tuple[str, str, str]  # an attribute's name, type and domain
_APART = ("position", "material_index", "custom_normal")


@dataclass(frozen=True)
class MeshFaces:
    points: Array
    corners: Array
    sizes: Array
    starts: Array  # of each face among the corners
    materials: list[bpy.types.Material | None]
    material: Array  # of each face
    attributes: dict[Key, Array]

    @classmethod
    def of(cls, mesh: bpy.types.Mesh, matrix: Array) -> "MeshFaces":
        starts = arrays.get(mesh.polygons, "loop_start", 1, np.int32)
        index = mesh.attributes.get("material_index")
        materials = [each and each.original for each in mesh.materials] or [None]
        soup = cls(
            arrays.transform(matrix, arrays.positions(mesh)),
            arrays.corner_vertices(mesh),
            np.diff(starts, append=len(mesh.loops)),
            starts,
            materials,
            arrays.read(index).clip(0, len(materials) - 1) if index else np.zeros(len(starts), int),
            {
                (each.name, each.data_type, each.domain): arrays.read(each)
                for each in mesh.attributes
                if each.domain != "EDGE"
                and each.data_type in arrays.LAYOUTS
                and not each.name.startswith(".")
                and each.name not in _APART
            },
        )
        mirrored = np.linalg.det(np.array(matrix)) < 0
        return soup.only(np.arange(len(starts)), flipped=True) if mirrored else soup

    def get(self, name: str) -> Array | None:
        return next((values for key, values in self.attributes.items() if key[0] == name), None)

    def only(self, faces: Array, *, flipped: bool = False) -> "MeshFaces":
        """Some faces, by number."""
        sizes = self.sizes[faces]
        nth = np.repeat(sizes - 1, sizes) - ranks(sizes) if flipped else ranks(sizes)
        rows = {"FACE": faces, "CORNER": np.repeat(self.starts[faces], sizes) + nth}
        rows["POINT"], corners = np.unique(self.corners[rows["CORNER"]], return_inverse=True)
        attributes = {key: values[rows[key[2]]] for key, values in self.attributes.items()}
        own = (self.points[rows["POINT"]], corners, sizes, offsets(sizes)[:-1])
        return MeshFaces(*own, self.materials, self.material[faces], attributes)

    def to_mesh(self, name: str, origin: Array) -> bpy.types.Mesh:
        mesh = bpy.data.meshes.new(name)
        arrays.fill(mesh, self.points - origin, self.corners, self.sizes)
        used, index = np.unique(self.material, return_inverse=True)
        for number in used:
            mesh.materials.append(self.materials[number])
        arrays.write(mesh, "material_index", "INT", "FACE", index)
        for key, values in self.attributes.items():
            if key[1:] == ("FLOAT2", "CORNER"):
                mesh.uv_layers.new(name=key[0], do_init=False)
            arrays.write(mesh, *key, values)
        return mesh


def joined(soups: Sequence[MeshFaces]) -> MeshFaces:
    """An attribute is 0 where a part lacks it."""
    materials = list(dict.fromkeys(each for soup in soups for each in soup.materials))
    first = np.cumsum([0, *(len(soup.points) for soup in soups)])
    every = {key: values for soup in soups for key, values in soup.attributes.items()}

    def column(soup: MeshFaces, key: Key) -> Array:
        if key in soup.attributes:
            return soup.attributes[key]
        rows = {"POINT": soup.points, "CORNER": soup.corners, "FACE": soup.sizes}[key[2]]
        return np.zeros((len(rows), *every[key].shape[1:]), every[key].dtype)

    sizes = np.concatenate([soup.sizes for soup in soups])
    return MeshFaces(
        np.concatenate([soup.points for soup in soups]),
        np.concatenate([soup.corners + start for soup, start in zip(soups, first, strict=False)]),
        sizes,
        offsets(sizes)[:-1],
        materials,
        np.concatenate(
            [np.array(list(map(materials.index, s.materials)))[s.material] for s in soups]
        ),
        {key: np.concatenate([column(soup, key) for soup in soups]) for key in every},
    )
