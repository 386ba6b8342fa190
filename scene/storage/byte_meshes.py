"""A vault is a mesh whose attributes hold bytes.

Blender shares an attribute with its undo steps and its evaluated data, where it would copy a
custom property each time.
"""

import time
from typing import Any

import bpy
import numpy as np

from ...core.records import Array
from ..wrappers import arrays

_COLUMNS = 64  # so many that the vertices themselves weigh little
_SIZE = "cb_size"  # bytes; a multiple of four


def empty(vault: bpy.types.Mesh, data: Any) -> None:
    """Leave it with nothing but room for the data."""
    vault.clear_geometry()
    vault[_SIZE] = float(len(data))  # an integer property ends at 2 GB
    vault.vertices.add(-(-len(data) // (4 * _COLUMNS)))


def fill(vault: bpy.types.Mesh, data: Any, until: float = np.inf) -> bool:
    """Goes on from where it stopped, up to a monotonic time. Returns whether it is full."""
    words, count = np.frombuffer(data, "<i4"), len(vault.vertices)
    for column in range(_COLUMNS):
        if f"cb_{column}" not in vault.attributes:
            if time.monotonic() > until:
                return False
            part = words[column * count : (column + 1) * count]
            whole = part if len(part) == count else np.pad(part, (0, count - len(part)))
            arrays.write(vault, f"cb_{column}", "INT", "POINT", whole)
    return True


def read(vault: bpy.types.Mesh) -> Array:
    words = np.empty((_COLUMNS, len(vault.vertices)), "<i4")
    for column, values in enumerate(words):
        vault.attributes[f"cb_{column}"].data.foreach_get("value", values)
    return words.ravel().view(np.uint8)[: int(vault[_SIZE])]
