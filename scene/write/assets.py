"""The models that are instanced: the artist's own, or the built-in ones."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.errors import CityError
from ...core.model.city import BuildingType
from ...core.model.kit_pieces import KitPiece
from ...core.model.motion import (
    BIRDS,
    BOATS,
    FLAGS,
    HEADLIGHTS,
    MOVING,
    PEOPLE,
    TRAFFIC,
    TRAINS,
    TRAMS,
)
from ...core.model.notes import CHOSEN, CHOSEN_PROPS
from ...core.model.tiles import KIT, MODULES, SIGNS, Tile, proxies_of
from ...core.records import Array, digest
from ..render.materials import Palette
from ..terrain import metres_per_unit
from ..wrappers import arrays, objects
from . import groups, meshes
from .playback import Playback

# For each kind of instance, the property of `terrain.citybrush.models` that replaces its models.
SLOTS = {
    **{kind.name: kind.name.lower() for kind in BuildingType},
    "trees": "trees",
    "lamps": "lamps",
    "parked": "vehicles",
    TRAFFIC: "vehicles",
    **{kind: kind for kind in (TRAMS, TRAINS, BOATS, PEOPLE)},
    "furniture": "props",
    KIT: "facades",
}
_NOTED = (CHOSEN, CHOSEN_PROPS)  # the kinds whose models are those that notes name
_LATER = (
    TRAMS,
    TRAINS,
    BOATS,
    PEOPLE,
    CHOSEN,
)  # a fingerprint covers these only once they are used
KEYS = "keys"  # the mark of a hidden object that holds keys, in place of a model's
_PLAYED = (*MOVING, FLAGS, "parked", "signals")  # the kinds whose nodes heed the time or the camera
_MARK = "cb_model"  # a custom property of the built-in models, and of their collection
_HOLDER = "cb_holder"  # a custom property by which a built-in model points to that collection
_SMALLEST_BAY = 0.4  # m; a city would need many millions of smaller pieces
_GEOMETRY_TYPES = ("MESH", "CURVE", "SURFACE", "FONT")


@dataclass(frozen=True)
class Asset:
    """One model: some objects, each with its transform from the point that the model stands on."""

    parts: list[tuple[bpy.types.Object, Matrix]]
    size: Array | None = None  # (3,) of its box in metres; only the artist's models have one
    part: str = ""  # what it is in a kit
    root: bpy.types.Object | None = None  # of the artist's objects, the one that holds the others


@dataclass(frozen=True)
class ModelSet:
    """The models among which the instances of one kind choose."""

    models: list[Asset]
    proxies: list[Asset]  # light stand-ins for the viewport, used in turn; plants have them
    drawn: bool  # whether each instance draws its model at random, ignoring the worker's choice
    is_sheet: bool = False  # whether one mesh holds all the models, and its faces say which
    playback: Playback | None = None
    lights: list[Asset] = field(default_factory=list)  # the pools ahead of a vehicle and behind it

    @cached_property
    def digest(self) -> str:
        """A fingerprint of which objects the models are made of, and how they are placed."""
        played: list[object] = [self.playback] if self.playback else []
        played += _described(self.lights)
        return digest(_described(self.models), _described(self.proxies), self.drawn, *played)


def model_set(
    context: bpy.types.Context,
    terrain: bpy.types.Object,
    kind: str,
    library: dict[str, tuple[Tile, ...]],
    palette: Palette,
) -> ModelSet:
    """Returns the artist's models for a kind of instance, or else the built-in ones in `library`.

    The worker has fitted the artist's buildings to their lots, but knows nothing of their props.
    """
    chosen = own(context, terrain, kind)
    models = chosen or [built_in(tile, palette) for tile in library.get(kind, ())]
    proxies = library.get(proxies_of(kind), ())
    return ModelSet(
        models,
        [built_in(tile, palette) for tile in proxies],
        drawn=bool(chosen) and kind not in (*BuildingType.__members__, KIT, *MOVING, *_NOTED),
        is_sheet=kind in (MODULES, SIGNS, BIRDS) or (kind == PEOPLE and not chosen),
        playback=Playback.of(terrain, palette.unit, kind) if kind in _PLAYED else None,
        lights=[built_in(tile, palette) for tile in library.get(HEADLIGHTS, ()) if kind == TRAFFIC],
    )


def own(context: bpy.types.Context, terrain: bpy.types.Object, kind: str) -> list[Asset]:
    """Returns the artist's models for a kind: each object of its collection, with its children.

    A model keeps its rotation and scale. A building stands on the middle of its box's floor, and
    anything else on its origin.
    """
    collection = getattr(terrain.citybrush.models, SLOTS[kind]) if kind in SLOTS else None
    members, found = sorted(objects.members(collection), key=lambda member: member.name), []
    if terrain in members or any(
        "cb_instances" in member and groups.terrain_of(member) == terrain for member in members
    ):
        raise CityError(
            "One of Your Models holds the city itself. Pick a collection of models only."
        )
    roots = [member for member in members if member.parent not in members]
    if kind in _NOTED:
        named = {entry.model for entry in terrain.citybrush.notes if entry.model}
        roots = sorted(named, key=lambda model: model.name)
    for root in roots:
        family = [o for o in (root, *root.children_recursive) if len(_corners(o))]
        if not family:
            continue
        matrices = [objects.world_matrix(context, part) for part in family]
        box = np.concatenate(
            [arrays.transform(m, _corners(o)) for o, m in zip(family, matrices, strict=True)]
        )
        low, high = box.min(axis=0), box.max(axis=0)
        foot = objects.world_matrix(context, root).translation
        if kind in (*BuildingType.__members__, *_NOTED):
            foot = Vector((*(low + high)[:2] / 2, low[2]))
        parts = [(o, Matrix.Translation(-foot) @ m) for o, m in zip(family, matrices, strict=True)]
        size = np.maximum((high - low) * metres_per_unit(context.scene), 0.01)
        found.append(Asset(parts, size, root.citybrush.module, root))
    return found


def _corners(placed: bpy.types.Object) -> Array:
    """Returns (n, 3) points in an object's own space whose box holds it, or what it instances."""
    if group := placed.instance_type == "COLLECTION" and placed.instance_collection:
        boxes = [
            arrays.transform(o.matrix_world, _corners(o))
            for o in group.all_objects
            if o.type in _GEOMETRY_TYPES
        ]
        return np.concatenate([np.empty((0, 3)), *boxes]) - group.instance_offset
    if placed.type == "MESH" and not placed.modifiers:  # one that is not evaluated has no box
        return arrays.positions(placed.data)
    return np.array(placed.bound_box) if placed.type in _GEOMETRY_TYPES else np.empty((0, 3))


def sizes(
    context: bpy.types.Context, terrain: bpy.types.Object, kinds: Iterable[str]
) -> dict[str, Array]:
    """Returns the (n, 3) sizes in metres of the artist's models, for those kinds that have any."""
    every = {kind: [asset.size for asset in own(context, terrain, kind)] for kind in kinds}
    return {name: np.round(np.array(found), 3) for name, found in every.items() if found}


def kit(context: bpy.types.Context, terrain: bpy.types.Object) -> tuple[KitPiece, ...]:
    """Returns the pieces of the artist's facade kit, or says which of them has no usable size."""
    pieces = []
    for asset in own(context, terrain, KIT):
        assert asset.size is not None
        width, _, height = asset.size.round(3).tolist()
        least = _SMALLEST_BAY if asset.part in ("WALL", "WINDOW", "DOOR", "SHOPFRONT") else 0.02
        if min(width, height) < least or (asset.part == "CORNICE" and width < _SMALLEST_BAY):
            raise CityError(
                f"The kit's piece '{asset.parts[0][0].name}' is only {width:.2g} m wide and "
                f"{height:.2g} m high. Make it life-size, standing up and facing -Y."
            )
        pieces.append(KitPiece(asset.part, width, height))
    return tuple(pieces)


def fingerprint(context: bpy.types.Context, terrain: bpy.types.Object) -> str:
    """Returns a digest of the artist's choice of models and materials."""
    chosen = [(e.surface, e.material.name) for e in terrain.citybrush.materials if e.material]
    every = {kind: _described(own(context, terrain, kind)) for kind in (*SLOTS, CHOSEN)}
    return digest(chosen, [found for kind, found in every.items() if found or kind not in _LATER])


def _described(models: list[Asset]) -> list[object]:
    """Returns the name and the transform of each part of each model, for a digest."""
    return [
        [(part.name, np.array(matrix).round(4)) for part, matrix in model.parts] for model in models
    ]


def built_in(tile: Tile, palette: Palette) -> Asset:
    """Returns the built-in model of a tile, whose object is in no scene.

    The object is made only once, so that the artist's changes to it last.
    """
    key = " ".join(
        [tile.name + tile.digest, str(palette.unit), *palette.names(meshes.surfaces(tile))]
    )
    likely = filter(None, [bpy.data.objects.get(tile.name)])  # which spares a search of them all
    every = itertools.chain(likely, bpy.data.objects)
    made = next((o for o in every if o.get(_MARK) == key and not o.library), None)
    made = made or hidden(tile.name, key)
    if not is_whole(made.data):
        made.data.clear_geometry()
        meshes.fill(made.data, tile, palette)
    _hold(made)
    return Asset([(made, Matrix())])


def hidden(name: str, mark: str) -> bpy.types.Object:
    """Returns a new object with an empty mesh, which is in no scene and goes once unused."""
    made = bpy.data.objects.new(name, bpy.data.meshes.new(name))
    made[_MARK], made["cb_role"] = mark, "data" if mark == KEYS else "props"
    _hold(made)
    return made


def _hold(made: bpy.types.Object) -> None:
    if not made.get(_HOLDER):
        made[_HOLDER] = holder = _holder()
        made.hide_render = not made.users_scene  # which its instances do not heed
        if made.name not in holder.objects:
            holder.objects.link(made)


def _holder() -> bpy.types.Collection:
    """Returns the hidden collection of the built-in models, which is in no scene either.

    Each model points to it, so it comes along when a city is appended. Blender would otherwise link
    the models to the scene, where they would all stand at the origin.
    """
    found = next((c for c in bpy.data.collections if _MARK in c and not c.library), None)
    if found is None:
        found = bpy.data.collections.new("CityBrush Models")
        found[_MARK] = found.hide_viewport = found.hide_render = True
    return found


def is_whole(mesh: bpy.types.Mesh) -> bool:
    """Returns whether a mesh that we filled still has faces, and a material in each slot."""
    return bool(len(mesh.polygons) and len(mesh.materials) and all(mesh.materials))


def is_built_in(placed: bpy.types.Object) -> bool:
    """Returns whether an object is one of the hidden ones that the instancers use."""
    return _MARK in placed


def is_damaged(model: bpy.types.Object) -> bool:
    """Returns whether an object is a built-in model that was emptied or has lost a material."""
    return model.get(_MARK, KEYS) != KEYS and not is_whole(model.data)


def unused() -> list[bpy.types.Object]:
    """Returns the built-in models that nothing but their collection uses."""
    models = (made for made in bpy.data.objects if _MARK in made and not made.library)
    return [made for made in models if made.users <= bool(made.get(_HOLDER))]


def remove_empty_holders() -> None:
    """Removes the hidden collection of the built-in models once no model is left in it."""
    if empty := [c for c in bpy.data.collections if _MARK in c and not c.objects]:
        bpy.data.batch_remove(empty)
