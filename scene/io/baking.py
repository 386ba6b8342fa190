"""Turns generated objects into plain ones that are the artist's, and roads into curves."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.geometry.ragged import offsets
from ...core.model.city import City
from ...core.model.motion import AIRBORNE, PEOPLE
from ...core.model.road_classes import RoadClass
from ...core.model.tiles import BUILT, COLOURS
from ...core.records import Array
from ...core.steps import Step, Steps
from .. import terrain
from ..read import curves
from ..render.shading.props import LIT
from ..wrappers import arrays, mesh_faces, objects
from ..write import city_objects, groups, instances, modules
from . import evaluated

MOST_OBJECTS = 100_000
# Blender needs 0.1 ms for each object in the viewport, in one stall, whenever one comes or goes.
MOST_SHOWN = 10_000  # props
_GOLDEN = 0.618034  # its multiples spread evenly between whole numbers

Placed = tuple[bpy.types.Object, Array]  # a new object, and the (4, 4) matrix that it is to have


class Baked(NamedTuple):
    """Counts the objects that a bake has made."""

    objects: int
    hidden: int  # those among them that render, but are switched off in viewports


class _Gathered:
    """New objects in a collection that is in no scene yet, which they join far more quickly."""

    def __init__(self, name: str, blocks: list[bpy.types.ID]) -> None:
        """Adds the collection, and later its objects, to a list of provisional data-blocks."""
        self.collection, self._blocks = bpy.data.collections.new(name), blocks
        blocks.append(self.collection)
        self.matrices: list[Array] = []

    def add(self, placed: bpy.types.Object, matrix: Array) -> None:
        """Takes an object, which gets its (4, 4) matrix only from `place`."""
        self._blocks.extend((placed, placed.data))
        self.collection.objects.link(placed)
        self.matrices.append(matrix.T)

    def place(self) -> None:
        """Gives all objects their matrices.

        One that is set by itself queues a notifier, and Blender goes through that whole queue for
        each data-block that it removes.
        """
        values = np.array(self.matrices, np.float32).ravel()
        self.collection.objects.foreach_set("matrix_basis", values)


def bake(
    context: bpy.types.Context,
    ground: bpy.types.Object,
    *,
    selected: bool,
    separate: bool,
    props: bool,
    most_shown: int = MOST_OBJECTS,
) -> Steps[Baked]:
    """Replaces a city's visible objects with plain ones, and returns how many it made.

    `selected` takes only the selected ones, and `separate` makes an object of each building. Props
    are left alone without `props`. Instances become objects that share their meshes, and
    whatever moves stays as it is in this frame. Birds and smoke are removed instead. Beyond
    `most_shown` props, the most numerous kinds are switched off in viewports. The scene changes
    only in the last step.
    """
    state, numbers = ground.citybrush.city, itertools.count()
    with objects.provisional() as blocks:
        shown, hidden = (_Gathered(f"{ground.name} {n}", blocks) for n in ("Baked", "Baked Props"))

        def take(making: Iterator[Placed | None], into: _Gathered) -> Steps[None]:
            for found in making:
                if found:
                    into.add(*found)
                yield Step("Baking", min(next(numbers) / (count + len(tiles)), 1.0))

        chosen = set(context.selected_objects) if selected else None
        with evaluated.shown(context, ground) as entries:
            tiles, dropped = _choose([entry.object for entry in entries], chosen, props)
            instanced = {
                t for t in tiles if instances.is_instancer(t) and not modules.is_dressing(t)
            }
            count = sum(len(t.data.vertices) for t in instanced)
            count += state.buildings * (separate and not selected)
            if count > MOST_OBJECTS:
                raise CityError(
                    f"That would be {count:,} objects; the limit is {MOST_OBJECTS:,}. "
                    "Bake a selection, or leave Props or One Object per Building off."
                )
            yield from take(_meshes(context, tiles, separate), shown)
            models = evaluated.instances(context, instanced)
        for own, into in zip(_within(models, most_shown), (shown, hidden), strict=True):
            yield from take(_instances(own), into)
    _join(context.scene, state, shown, hidden)
    city_objects.release(ground, tiles | dropped)
    context.view_layer.update()
    return Baked(len(shown.matrices) + len(hidden.matrices), len(hidden.matrices))


def _within(models: list[evaluated.Instances], most: int) -> list[list[evaluated.Instances]]:
    """Returns the models of the rarest kinds, with at most so many props in all, and the others.

    The artist's models that stand for buildings are always among the first.
    """
    counts = Counter[bpy.types.Object]()
    for each in models:
        counts[each.owner] += len(each.matrices) * (each.owner["cb_role"] != "buildings")
    kinds = sorted(counts, key=lambda owner: (counts[owner], owner.name))
    totals = itertools.accumulate(counts[owner] for owner in kinds)
    fitting = {owner for owner, total in zip(kinds, totals, strict=True) if total <= most}
    return [[each for each in models if (each.owner in fitting) == fits] for fits in (True, False)]


def _join(scene: bpy.types.Scene, state: Any, shown: _Gathered, hidden: _Gathered) -> None:
    """Puts new objects into a scene: the `shown` in the city's collection of baked ones."""
    shown.place()
    if state.baked:
        for placed in shown.collection.objects:
            state.baked.objects.link(placed)
        bpy.data.collections.remove(shown.collection)
    else:
        state.baked = shown.collection
    if hidden.matrices:
        hidden.place()
        hidden.collection.hide_viewport = True
        # The terrain refers to the other collection, so Blender evaluates all that is within that.
        scene.collection.children.link(hidden.collection)
    else:
        bpy.data.collections.remove(hidden.collection)
    if state.baked not in scene.collection.children_recursive:
        scene.collection.children.link(state.baked)


def _choose(
    visible: list[bpy.types.Object], chosen: set[bpy.types.Object] | None, props: bool
) -> tuple[set[bpy.types.Object], set[bpy.types.Object]]:
    """Returns the objects to bake and those to remove, out of the `chosen` ones or else of all."""
    tiles = {tile for tile in visible if chosen is None or tile in chosen}
    if not props:
        tiles = {t for t in tiles if not instances.is_instancer(t) or t["cb_role"] == "buildings"}
    dropped = {tile for tile in tiles if instances.kind_of(tile) in AIRBORNE}
    if tiles == dropped:
        raise CityError("No part of the city is selected. Select some, or bake all of it.")
    return tiles - dropped, dropped


def _object(name: str, mesh: bpy.types.Mesh, role: str) -> bpy.types.Object:
    made = bpy.data.objects.new(name, mesh)
    made["cb_role"] = role
    return made


def _at(point: Array) -> Array:
    """Returns the matrix that moves the origin to a point."""
    matrix = np.eye(4)
    matrix[:3, 3] = point
    return matrix


def _modules(tile: bpy.types.Object) -> mesh_faces.MeshFaces | None:
    """Returns the faces of an instancer's modules, on the buildings that stand at this Age."""
    age = ground.citybrush.age if (ground := groups.terrain_of(tile)) else 1.0
    standing = arrays.read(tile.data.attributes[BUILT]) <= age
    return modules.realised(tile, standing, np.array(tile.matrix_world))


def _meshes(
    context: bpy.types.Context, tiles: set[bpy.types.Object], separate: bool
) -> Iterator[Placed | None]:
    """Yields a plain copy of each tile that has faces; with `separate`, of each building in it.

    It yields None for a tile that is only divided into its buildings, which come last.
    """
    graph, buildings = context.evaluated_depsgraph_get(), defaultdict(list)
    for tile in sorted(tiles, key=lambda tile: tile.name):
        found = tile.evaluated_get(graph)
        faces = _modules(tile) if modules.is_dressing(tile) else None
        if not (faces or len(found.data.polygons)):
            continue
        if separate and (faces or "cb_building" in found.data.attributes):
            faces = faces or evaluated.faces_of(context, tile)
            ids = faces.attributes["cb_building", "INT", "FACE"]
            order = np.argsort(ids, kind="stable")
            for rows in np.split(order, np.flatnonzero(np.diff(ids[order])) + 1):
                buildings[ids[rows[0]]].append(faces.only(rows))
            yield None
        elif faces:
            middle = faces.points.mean(axis=0)
            mesh = faces.to_mesh(f"Baked {tile.name}", middle)
            yield _object(mesh.name, mesh, tile["cb_role"]), _at(middle)
        else:
            mesh = bpy.data.meshes.new_from_object(
                found, preserve_all_data_layers=True, depsgraph=graph
            )
            mesh.name = f"Baked {tile.name}"
            yield _object(mesh.name, mesh, tile["cb_role"]), np.array(tile.matrix_world)
    for building_id, parts in buildings.items():
        faces, name = mesh_faces.joined(parts), f"Building {building_id}"
        low, high = faces.points.min(axis=0), faces.points.max(axis=0)
        foot = np.append((low + high)[:2] / 2, low[2])
        yield _object(name, faces.to_mesh(name, foot), "buildings"), _at(foot)


def _instances(models: list[evaluated.Instances]) -> Iterator[Placed]:
    """Yields an object for each instance.

    They come in the order of their names, or Blender would search its sorted list for each.
    """
    count = itertools.count()
    for each in sorted(models, key=lambda each: each.name.lower()):
        is_person, held = instances.kind_of(each.owner) == PEOPLE, each.owner.data.attributes
        outfits = {name: arrays.read(held[name]) for name in COLOURS if is_person and name in held}
        mesh = each.faces.to_mesh(f"Baked {each.name}", np.zeros(3))
        for number, matrix in enumerate(each.matrices):
            made = _object(f"{mesh.name} {number:05}", mesh, each.owner["cb_role"])
            made[LIT] = each.owner[LIT]
            # A vehicle takes its paint from its draw, and a person one of the crowd's outfits.
            made["cb_draw"] = draw = next(count) * _GOLDEN % 1
            for name, colours in outfits.items():
                made[name] = colours[int(draw * len(colours))].tolist()
            yield made, matrix


def road_curves(context: bpy.types.Context, ground: bpy.types.Object, city: City) -> None:
    """Adds a collection with a curve object for each class of road, and a spline for each road.

    A point's radius is half the road's width.
    """
    roads, unit = city.roads, terrain.metres_per_unit(context.scene)
    lines = np.split(roads.points / unit, offsets(roads.sizes)[1:-1])
    collection = bpy.data.collections.new(f"{ground.name} Road Curves")
    for kind in np.unique(roads.road_class):
        rows = np.flatnonzero(roads.road_class == kind)
        made = curves.from_lines(f"{RoadClass(kind).name.title()} Curves", [lines[r] for r in rows])
        for spline, row in zip(made.data.splines, rows, strict=True):
            spline.points.foreach_set(
                "radius", np.full(roads.sizes[row], roads.width[row] / 2 / unit)
            )
        made.data.use_radius, made.data.use_path = False, True
        collection.objects.link(made)
    context.scene.collection.children.link(collection)
