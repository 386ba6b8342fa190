"""Keeps the keys of an instancer's moving things, as the vertices of a hidden object.

The instancer's mesh points to that object, and says itself what it holds. So the two can be filled
again without an undo step, and still be found out of date after any undo.
"""

import bpy

from ...core.model.motion import Keys
from ..wrappers import arrays
from . import assets

AHEAD, PACE = "cb_ahead", "cb_pace"  # attributes of the keys
# Custom properties of an instancer's mesh: the object with its keys, the digest of its piece, and
# the fingerprint of the design for which it was simulated.
_KEYS, _DIGEST, _DESIGN = "cb_keys", "cb_digest", "cb_design"
_OWN_USERS = 3  # of the keys: the instancer's mesh, its nodes and the collection of models


def of(mesh: bpy.types.Mesh) -> bpy.types.Object | None:
    """Returns the object that holds the keys of an instancer's mesh, if it has any."""
    return mesh.get(_KEYS)


def are_own(mesh: bpy.types.Mesh) -> bool:
    """Returns whether a mesh has keys that nothing else uses, such as a copy of its instancer."""
    holder = of(mesh)
    return holder is not None and holder.users <= _OWN_USERS and not holder.library


def store(mesh: bpy.types.Mesh, keys: Keys, unit: float, digest: str) -> None:
    """Gives an instancer's mesh its keys, in a scene with `unit` metres per unit."""
    if not are_own(mesh):
        mesh[_KEYS] = assets.hidden(f"CityBrush {mesh.name} Keys", assets.KEYS)
    stored = mesh[_KEYS].data
    stored.clear_geometry()
    stored.vertices.add(len(keys.positions))
    columns = {"position": keys.positions / unit, AHEAD: keys.ahead, PACE: keys.pace}
    for name, values in columns.items():
        arrays.write(stored, name, "FLOAT_VECTOR", "POINT", values)
    stored.update()
    mesh[_DIGEST] = digest


def digest_of(mesh: bpy.types.Mesh) -> str | None:
    """Returns the digest of the piece that a mesh and its keys hold, or None if it never had keys.

    It is empty if the keys have been lost.
    """
    if _DIGEST not in mesh:
        return None
    holder = of(mesh)
    return mesh[_DIGEST] if holder and len(holder.data.vertices) else ""


def date(mesh: bpy.types.Mesh, design: str) -> None:
    """Notes that a mesh's motion is that of the design with a fingerprint."""
    mesh[_DESIGN] = design


def are_outdated(mesh: bpy.types.Mesh, design: str) -> bool:
    """Returns whether a mesh has keys that were made for another design than this one."""
    return bool(mesh.get(_DESIGN, design) != design)
