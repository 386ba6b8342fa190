"""The city as it renders: its meshes at the present Age, and what is instanced in it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.records import Array
from ..storage import stored_city
from ..wrappers import objects
from ..wrappers.mesh_faces import MeshFaces
from ..write import visibility
from ..write.instances import kind_of


@dataclass(frozen=True)
class Instances:
    """One model, and all the places where the instancers of one kind put it."""

    owner: bpy.types.Object  # any of those instancers; they have the same custom properties
    name: str  # of the model's mesh
    faces: MeshFaces  # in the model's own space
    matrices: Array  # (n, 4, 4), into the world


@contextmanager
def shown(
    context: bpy.types.Context, ground: bpy.types.Object, mode: str = "FULL"
) -> Iterator[list[Any]]:
    """Yields the entries in `city.tiles` whose objects are visible in a viewport mode.

    The viewport has that mode meanwhile, and no overlay. In "FULL" it shows all that renders.
    """
    stored_city.require(ground)
    objects.leave_mode(context)
    choice, settings = context.scene.citybrush, ground.citybrush
    before = choice.show_paint, choice.map, settings.viewport
    choice.show_paint, choice.map, settings.viewport = False, "NONE", mode
    try:
        context.view_layer.update()
        entries = [e for e in settings.city.tiles if e.object and e.object.visible_get()]
        if not entries:
            raise CityError(
                "No part of the city is visible. Show its collection, or press Generate."
            )
        yield entries
    finally:
        choice.show_paint, choice.map, settings.viewport = before
        visibility.sync_cut(ground)


def faces_of(context: bpy.types.Context, placed: bpy.types.Object) -> MeshFaces:
    """Returns an object's faces after its modifiers, in world space."""
    found = placed.evaluated_get(context.evaluated_depsgraph_get())
    return MeshFaces.of(found.data, np.array(found.matrix_world))


def instances(context: bpy.types.Context, owners: set[bpy.types.Object]) -> list[Instances]:
    """Returns the meshes that some objects instance, with one entry for each model of each kind."""
    models: dict[int, tuple[str, MeshFaces]] = {}
    first_of_kind: dict[object, bpy.types.Object] = {}
    stands_for = {
        owner: first_of_kind.setdefault(kind_of(owner) or owner, owner)
        for owner in sorted(owners, key=lambda owner: owner.name)
    }
    places = defaultdict[tuple[bpy.types.Object, int], list[tuple[float, ...]]](list)
    for each in context.evaluated_depsgraph_get().object_instances:
        if each.is_instance and (model := each.object).type == "MESH":
            if (owner := stands_for.get(each.parent.original)) is None:
                continue
            if (key := model.data.as_pointer()) not in models:
                found = MeshFaces.of(model.data, np.eye(4))
                found.materials[: len(model.material_slots)] = [
                    slot.material and slot.material.original for slot in model.material_slots
                ]
                models[key] = model.data.name, found
            places[owner, key] += [row[:] for row in each.matrix_world]  # numpy is slow to read one
    return [
        Instances(owner, *models[key], np.reshape(rows, (-1, 4, 4)))
        for (owner, key), rows in places.items()
        if len(models[key][1].sizes)
    ]
