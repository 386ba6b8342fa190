"""Keeps bytes in the integer attributes of a mesh.

Blender shares an attribute with its undo steps and its evaluated data, where it would copy a custom
property each time.
"""

import time
from typing import Any

import bpy
import numpy as np

from ...core.records import Array
from ..wrappers import arrays

_COLUMNS = 64  # so many that the vertices themselves weigh little
_SIZE = "cb_size"  # bytes; a multiple of four


def empty(mesh: bpy.types.Mesh, data: Any) -> None:
    """Leaves a mesh with nothing but room for some bytes."""
    mesh.clear_geometry()
    mesh[_SIZE] = float(len(data))  # an integer property ends at 2 GB
    mesh.vertices.add(-(-len(data) // (4 * _COLUMNS)))


def fill(mesh: bpy.types.Mesh, data: Any, until: float = np.inf) -> bool:
    """Writes bytes into an emptied mesh, and returns whether all of them are in it.

    It stops at the monotonic time `until`, and the next call goes on from there.
    """
    words, count = np.frombuffer(data, "<i4"), len(mesh.vertices)
    for column in range(_COLUMNS):
        if f"cb_{column}" not in mesh.attributes:
            if time.monotonic() > until:
                return False
            part = words[column * count : (column + 1) * count]
            whole = part if len(part) == count else np.pad(part, (0, count - len(part)))
            arrays.write(mesh, f"cb_{column}", "INT", "POINT", whole)
    return True


def read(mesh: bpy.types.Mesh) -> Array:
    """Returns the bytes that a mesh holds."""
    words = np.empty((_COLUMNS, len(mesh.vertices)), "<i4")
    for column, values in enumerate(words):
        mesh.attributes[f"cb_{column}"].data.foreach_get("value", values)
    return words.ravel().view(np.uint8)[: int(mesh[_SIZE])]
