"""Keeps large node groups and materials on disk, since Blender is slow to build them."""

import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path

import bpy

from ...core.records import digest
from ...core.runtime import disk
from ..processes import user_folder

_SOURCES = ("scene/render/shading", "scene/wrappers", "core/model")  # that a group depends on
_log = logging.getLogger("citybrush")


@cache
def _version() -> str:
    """Returns a fingerprint of Blender's version and of the code that builds the groups."""
    paths = (path for name in _SOURCES for path in sorted((user_folder.ROOT / name).rglob("*.py")))
    return digest(bpy.app.version, [disk.patiently(path.read_bytes).hex() for path in paths])


def fetch(key: object, build: Callable[[], bpy.types.ID]) -> bpy.types.ID:
    """Returns a new copy of the group or material that `build` made for a key before, or calls it.

    It must use no other group. Any trouble with the file only means that it is built again.
    """
    path = user_folder.path() / f"nodes-{digest(_version(), key)[:12]}.blend"
    try:
        if disk.exists(path):
            return _load(path)
    except (OSError, RuntimeError, ValueError) as error:
        _log.warning("A node group is built again: %s", error)
    tree, unfinished = build(), path.with_suffix(f".{os.getpid()}.blend")
    try:
        bpy.data.libraries.write(str(unfinished), {tree})
        disk.patiently(lambda: unfinished.replace(path), disk.BRIEF_PATIENCE)
    except (OSError, RuntimeError) as error:
        _log.warning("A node group could not be kept for next time: %s", error)
    return tree


def _load(path: Path) -> bpy.types.ID:
    """Returns a local copy of the one group or material in a file, and leaves no trace of it."""
    before = set(bpy.data.libraries)
    try:
        with bpy.data.libraries.load(str(path), link=True) as (stored, wanted):
            wanted.node_groups, wanted.materials = stored.node_groups, stored.materials
        (linked,) = filter(None, [*wanted.node_groups, *wanted.materials])
        return linked.copy()
    finally:
        for library in set(bpy.data.libraries) - before:
            bpy.data.libraries.remove(library)
