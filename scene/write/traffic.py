"""Lets what moves in a city catch up with an edit, after the edit itself has been written."""

import bpy

from ...core.model.motion import MOVING
from ...core.model.tiles import Instancer, Model
from . import instances, keys, pieces


def instancers(terrain: bpy.types.Object) -> dict[str, bpy.types.Object]:
    """Returns the instancers of a city's moving things, by the names of their pieces."""
    entries = terrain.citybrush.city.tiles
    found = (entries.get(kind.title()) for kind in MOVING)
    return {e.name: e.object for e in found if e and e.object and instances.is_instancer(e.object)}


def standing(terrain: bpy.types.Object) -> list[Instancer]:
    """Returns a city's moving things as instancers that the scene already has."""
    return [
        Instancer(name, name.lower(), digest.partition(" ")[0], None)
        for name, placed in instancers(terrain).items()
        if (digest := keys.digest_of(placed.data))
    ]


def can_wait(terrain: bpy.types.Object) -> bool:
    """Returns whether a city has moving things, and all of them can be filled again in place."""
    meshes = [placed.data for placed in instancers(terrain).values()]
    return bool(meshes) and all(
        mesh.users == 1 and len(mesh.vertices) and keys.digest_of(mesh) and keys.are_own(mesh)
        for mesh in meshes
    )


def is_behind(terrain: bpy.types.Object) -> bool:
    """Returns whether a city's moving things were simulated for an earlier state of it."""
    design = terrain.citybrush.city.fingerprint
    return any(keys.are_outdated(placed.data, design) for placed in instancers(terrain).values())


def date(terrain: bpy.types.Object) -> None:
    """Notes that a city's moving things are up to date."""
    for placed in instancers(terrain).values():
        keys.date(placed.data, terrain.citybrush.city.fingerprint)


def catch_up(terrain: bpy.types.Object, model: Model, unit: float) -> bool:
    """Fills a model's moving things into the meshes that are there, and returns whether it could.

    It adds and removes nothing, and so needs no undo step. It cannot if the kinds have changed.
    """
    present = instancers(terrain)
    wanted = [pieces.of_instancer(each, unit) for each in model.instancers if each.kind in MOVING]
    if {piece.name for piece in wanted} != set(present) or not can_wait(terrain):
        return False
    for piece in wanted:
        if keys.digest_of(mesh := present[piece.name].data) != piece.digest:
            piece.require()
            mesh.clear_geometry()
            piece.fill(mesh)
    date(terrain)
    return True
