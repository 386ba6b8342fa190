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


@dataclass(frozen=True)
class Instances:
    """One model, wherever one object places it."""

    owner: bpy.types.Object
    name: str
    soup: MeshFaces  # in its own space
    matrices: Array  # (n, 4, 4), into the world


@contextmanager
def shown(
    context: bpy.types.Context, ground: bpy.types.Object, mode: str = "FULL"
) -> Iterator[list[Any]]:
    """The entries of the city's visible objects, while the viewport shows all that renders."""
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


def soup(context: bpy.types.Context, placed: bpy.types.Object) -> MeshFaces:
    """In the world."""
    found = placed.evaluated_get(context.evaluated_depsgraph_get())
    return MeshFaces.of(found.data, np.array(found.matrix_world))


def instances(context: bpy.types.Context, owners: set[bpy.types.Object]) -> list[Instances]:
    models: dict[int, tuple[str, MeshFaces]] = {}
    places = defaultdict(list)
    for each in context.evaluated_depsgraph_get().object_instances:
        if each.is_instance and (model := each.object).type == "MESH":
            if (owner := each.parent.original) not in owners:
                continue
            if (key := model.data.as_pointer()) not in models:
                found = MeshFaces.of(model.data, np.eye(4))
                found.materials[: len(model.material_slots)] = [
                    slot.material and slot.material.original for slot in model.material_slots
                ]
                models[key] = model.data.name, found
            places[owner, key].append(each.matrix_world.copy())
    return [
        Instances(owner, *models[key], np.array(matrices))
        for (owner, key), matrices in places.items()
        if len(models[key][1].sizes)
    ]
