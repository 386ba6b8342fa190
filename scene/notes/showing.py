"""What the panel shows of a selected thing: its notes, and else how it was generated."""

import bpy
import numpy as np

from ...core.model import overrides, road_lookup
from ...core.model.city import City
from ...core.model.looks.look import WALLS
from ...core.model.looks.roof_rules import ROOFINGS
from ...core.model.tiles import Surface, face_ids
from ...core.runtime.cache import Slot
from ..read import edits
from ..render import materials
from ..storage.memory import CACHE
from ..wrappers import arrays
from . import book, things, wishes
from .book import Values
from .things import Thing

_SHOWN = Slot[Values]()
_GENERATED = Slot[Values]()


def of(scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, thing: Thing) -> Values:
    """Returns a thing's values by the names that notes have, and its "floors" or its "sense"."""
    settings, name = terrain.citybrush, (thing.kind, thing.id)
    state = [(e.changes, e.model and e.model.name) for e in settings.notes]
    floors = [entry.floors for entry in settings.overrides]
    generated = CACHE.get(
        _GENERATED,
        lambda: _generated(terrain, city, thing),
        same=[city],
        equal=name,
        variant=thing.kind,
    )
    asked = CACHE.get(
        _SHOWN,
        lambda: _asked(scene, terrain, city, thing),
        same=[city],
        equal=(name, state, floors),
        variant=thing.kind,
    )
    return generated | asked | {"model": bpy.data.objects.get(asked.get("model", ""))}


def _asked(scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, thing: Thing) -> Values:
    found = book.asked_of(scene, terrain, city, thing)
    found |= {
        "look": wishes.look_of(terrain, found),
        "model": getattr(found.get("model"), "name", ""),
    }
    if "flow" in found and (own := city.roads.id == thing.id).any():
        way = (np.array(terrain.matrix_world)[:3, :3] @ found["flow"])[:2]
        found["sense"] = int(
            np.sign(way @ road_lookup.heading_at(city.roads.only(own), thing.place))
        )
    if thing.kind in (things.BUILDING, things.BLOCK):
        changes = edits.read_overrides(scene, terrain)
        buildings = overrides.apply(city.fabric, changes, city.floor_limits)[1]
        floors = buildings.floors[np.isin(buildings.id, things.buildings_of(city, thing).id)]
        found |= {"floors": int(np.median(floors))} if len(floors) else {}
    return found


def _generated(terrain: bpy.types.Object, city: City, thing: Thing) -> Values:
    """Returns a road's width, or the colours and the wear that a building's faces have."""
    if thing.kind == things.ROAD:
        return {"width": float(city.roads.width[city.roads.id == thing.id].sum())}
    if thing.kind not in things.LEVELS:
        return {}
    wanted = face_ids(np.append(things.buildings_of(city, thing).id, thing.id))[0]
    for entry in terrain.citybrush.city.tiles:
        if entry.object and entry.name.startswith(("Buildings", "Monuments")):
            owners = entry.object.data.attributes.get("cb_building")
            if owners and (own := arrays.glance(owners) == wanted).any():
                return _of_faces(entry.object.data, np.flatnonzero(own).tolist())
    return {}


def _of_faces(mesh: bpy.types.Mesh, faces: list[int]) -> Values:
    found, attributes = Values(), mesh.attributes
    surfaces = [materials.surface_of(material) for material in mesh.materials]
    for name, kinds in (("color", WALLS), ("roof_color", (*ROOFINGS, "FLAT_ROOF"))):
        slots = [slot for slot, each in enumerate(surfaces) if each in [Surface[k] for k in kinds]]
        face = next((n for n in faces if mesh.polygons[n].material_index in slots), None)
        if face is not None and "cb_tint" in attributes:
            found[name] = tuple(attributes["cb_tint"].data[face].vector)
    if "cb_wear" in attributes:
        found["wear"] = attributes["cb_wear"].data[faces[0]].value
    return found
