"""Keeps large node groups on disk, since Blender takes seconds to build one link by link."""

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


def fetch(key: object, build: Callable[[], bpy.types.NodeTree]) -> bpy.types.NodeTree:
    """Returns a new copy of the group that `build` made for the same key before, or calls it.

    Any trouble with the file only means that the group is built again.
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


def _load(path: Path) -> bpy.types.NodeTree:
    """Returns a local copy of the one group in a file, and leaves no trace of that file."""
    before = set(bpy.data.libraries)
    try:
        with bpy.data.libraries.load(str(path), link=True) as (stored, wanted):
            wanted.node_groups = stored.node_groups
        (linked,) = filter(None, wanted.node_groups)
        return linked.copy()
    finally:
        for library in set(bpy.data.libraries) - before:
            bpy.data.libraries.remove(library)
