"""Turns the instances of modules and lettering into plain faces, for baking and extracting."""

import bpy
import numpy as np

from ...core.geometry.ragged import offsets
from ...core.model.tiles import BUILT, COLOURS, MODULE, MODULES, SIGNS
from ...core.records import Array
from ..wrappers import arrays, mesh_faces
from ..wrappers.mesh_faces import MeshFaces
from ..wrappers.nodes import referenced_data
from . import instances

_CARRIED = (("cb_building", "INT"), ("cb_wear", "FLOAT"), (BUILT, "FLOAT"))


def is_dressing(placed: bpy.types.Object) -> bool:
    """Returns whether an object instances our modules or lettering, in colours of their own."""
    return instances.kind_of(placed) in (MODULES, SIGNS)


def realised(placed: bpy.types.Object, chosen: Array, matrix: Array) -> MeshFaces | None:
    """Returns the faces of an instancer's points in a mask, moved by a matrix and coloured.

    It returns None if there are none, or if the instancer has lost its models.
    """
    tree = instances.tree_of(placed)
    source = next(filter(None, referenced_data(tree)), None) if tree else None
    if source is None or MODULE not in source.data.attributes or not chosen.any():
        return None
    sheet = MeshFaces.of(source.data, np.eye(4))
    numbers = sheet.attributes.pop((MODULE, "INT", "FACE"))
    names = "position", "cb_rotation", "cb_scale", "cb_model", *COLOURS, *dict(_CARRIED)
    points = {name: arrays.read(placed.data.attributes[name])[chosen] for name in names}
    parts = []
    for model in np.unique(points["cb_model"]):
        own = {name: values[points["cb_model"] == model] for name, values in points.items()}
        parts.append(_copies(sheet.only(np.flatnonzero(numbers == model)), own, matrix))
    return mesh_faces.joined(parts)


def _copies(module: MeshFaces, points: dict[str, Array], matrix: Array) -> MeshFaces:
    """Returns a copy of a module's faces for each of some points."""
    count, faces = len(points["position"]), len(module.sizes)
    x, y, z = (module.points * points["cb_scale"][:, None]).transpose(2, 0, 1)
    _, tilt, turn = points["cb_rotation"].T[..., None]
    x, z = x * np.cos(tilt) + z * np.sin(tilt), z * np.cos(tilt) - x * np.sin(tilt)
    moved = np.stack(
        [x * np.cos(turn) - y * np.sin(turn), x * np.sin(turn) + y * np.cos(turn), z], 2
    )
    attributes = {
        key: np.concatenate([values] * count) for key, values in module.attributes.items()
    }
    shares = attributes.pop(("cb_shares", "FLOAT_VECTOR", "FACE")).reshape(count, faces, 3)
    tint, coloured = ("cb_tint", "FLOAT_VECTOR", "FACE"), np.stack([points[n] for n in COLOURS], 1)
    attributes[tint] = attributes.get(tint, 0) + (shares @ coloured).reshape(-1, 3)
    attributes |= {(name, kind, "FACE"): np.repeat(points[name], faces) for name, kind in _CARRIED}
    sizes = np.tile(module.sizes, count)
    return MeshFaces(
        arrays.transform(matrix, (moved + points["position"][:, None]).reshape(-1, 3)),
        (module.corners + len(module.points) * np.arange(count)[:, None]).ravel(),
        sizes,
        offsets(sizes)[:-1],
        module.materials,
        np.tile(module.material, count),
        attributes,
    )
