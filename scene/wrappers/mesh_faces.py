"""A mesh's faces as arrays, to be picked from and put together."""

from collections.abc import Sequence
from dataclasses import dataclass

import bpy
import numpy as np

from ...core.geometry.ragged import offsets, ranks
from ...core.records import Array
from . import arrays

_APART = ("position", "material_index", "custom_normal")  # not among a MeshFaces' attributes
Key = tuple[str, str, str]  # an attribute's name, type and domain


@dataclass(frozen=True)
class MeshFaces:
    """A copy of some faces with their materials and attributes, which outlasts their mesh."""

    points: Array  # (vertices, 3)
    corners: Array  # the row in `points` of each corner, face after face
    sizes: Array  # the number of corners of each face
    starts: Array  # the row in `corners` at which each face begins
    materials: list[bpy.types.Material | None]
    material: Array  # the position in `materials` of each face's material
    attributes: dict[Key, Array]

    @classmethod
    def of(cls, mesh: bpy.types.Mesh, matrix: Array) -> "MeshFaces":
        """Returns all faces of a mesh, moved by a 4 x 4 matrix, and turned over if it mirrors.

        Internal attributes, those of edges, and custom normals are left out.
        """
        starts = arrays.get(mesh.polygons, "loop_start", 1, np.int32)
        index = mesh.attributes.get("material_index")
        materials = [each and each.original for each in mesh.materials] or [None]
        whole = cls(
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
        return whole.only(np.arange(len(starts)), flipped=True) if mirrored else whole

    def get(self, name: str) -> Array | None:
        """Returns the values of the attribute with a name, or None if there is none."""
        named = (values for (own, _, _), values in self.attributes.items() if own == name)
        return next(named, None)

    def only(self, faces: Array, *, flipped: bool = False) -> "MeshFaces":
        """Returns the faces with the given numbers. `flipped` reverses their corners' order."""
        sizes = self.sizes[faces]
        nth = np.repeat(sizes - 1, sizes) - ranks(sizes) if flipped else ranks(sizes)
        rows = {"FACE": faces, "CORNER": np.repeat(self.starts[faces], sizes) + nth}
        rows["POINT"], corners = np.unique(self.corners[rows["CORNER"]], return_inverse=True)
        attributes = {
            (name, kind, domain): values[rows[domain]]
            for (name, kind, domain), values in self.attributes.items()
        }
        own = (self.points[rows["POINT"]], corners, sizes, offsets(sizes)[:-1])
        return MeshFaces(*own, self.materials, self.material[faces], attributes)

    def to_mesh(self, name: str, origin: Array) -> bpy.types.Mesh:
        """Returns a new mesh of the faces, measured from `origin`, with the materials they use."""
        mesh = bpy.data.meshes.new(name)
        arrays.fill(mesh, self.points - origin, self.corners, self.sizes)
        used, index = np.unique(self.material, return_inverse=True)
        for number in used:
            mesh.materials.append(self.materials[number])
        arrays.write(mesh, "material_index", "INT", "FACE", index)
        for (attribute, kind, domain), values in self.attributes.items():
            if (kind, domain) == ("FLOAT2", "CORNER"):
                mesh.uv_layers.new(name=attribute, do_init=False)
            arrays.write(mesh, attribute, kind, domain, values)
        return mesh


def joined(parts: Sequence[MeshFaces]) -> MeshFaces:
    """Returns the faces of several parts as one. An attribute is 0 where a part lacks it."""
    materials = list(dict.fromkeys(each for part in parts for each in part.materials))
    first = np.cumsum([0, *(len(part.points) for part in parts)])
    every = {key: values for part in parts for key, values in part.attributes.items()}

    def column(part: MeshFaces, key: Key) -> Array:
        if key in part.attributes:
            return part.attributes[key]
        _, _, domain = key
        rows = {"POINT": part.points, "CORNER": part.corners, "FACE": part.sizes}[domain]
        return np.zeros((len(rows), *every[key].shape[1:]), every[key].dtype)

    sizes = np.concatenate([part.sizes for part in parts])
    return MeshFaces(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.corners + start for part, start in zip(parts, first, strict=False)]),
        sizes,
        offsets(sizes)[:-1],
        materials,
        np.concatenate(
            [np.array(list(map(materials.index, s.materials)))[s.material] for s in parts]
        ),
        {key: np.concatenate([column(part, key) for part in parts]) for key in every},
    )
