"""Sets the floors of selected buildings, or removes them, through the terrain's overrides."""

from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np

from ...core.model import overrides
from ...core.model.city import Buildings, City
from ...core.records import Array
from ..read import edits
from . import things
from .things import Thing

MOST_FLOORS = 200
_OVER_THE_ROOF = 3.0  # m above the eaves, at which the handle stands


def buildings_of(city: City, selected: Sequence[Thing]) -> Buildings:
    """Returns the standing buildings of some things, each once."""
    every = overrides.as_seen(city)[1]
    ids = [things.buildings_of(city, thing).id for thing in selected]
    return every.only(np.isin(every.id, np.concatenate([every.id[:0], *ids])))


def handle(buildings: Buildings) -> Array:
    """Returns the point in metres from which the height of some buildings is dragged."""
    top = (buildings.level + buildings.height).max()
    return np.append(buildings.places.mean(axis=0), top + _OVER_THE_ROOF)


def raised(buildings: Buildings, floors: int) -> Buildings:
    """Returns buildings with so many more floors, or fewer. Each keeps at least one."""
    return replace(buildings, floors=(buildings.floors.astype(int) + floors).clip(1, MOST_FLOORS))


def set_floors(
    scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, ids: Array, floors: Array
) -> None:
    """Gives each of the buildings with some ids a number of floors."""
    every = city.fabric.buildings
    for own, count in zip(ids, floors.tolist(), strict=True):
        edits.entry_for(scene, terrain, city, every.only(every.id == own)).floors = count
    terrain.update_tag()


def remove(
    scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, selected: Sequence[Thing]
) -> None:
    """Leaves the lots of some buildings empty."""
    own = buildings_of(city, selected)
    for row in range(len(own.id)):
        edits.entry_for(scene, terrain, city, own.only(np.array([row]))).removed = True
    terrain.update_tag()


def restore(scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, thing: Thing) -> None:
    """Forgets the overrides of a building, or of the standing buildings of a block."""
    if thing.kind in (things.BUILDING, things.BLOCK):
        own = np.append(things.buildings_of(city, thing).id, thing.id)
        changed = overrides.buildings_of(city.fabric, edits.read_overrides(scene, terrain))
        for row in np.flatnonzero(np.isin(changed, own))[::-1].tolist():
            terrain.citybrush.overrides.remove(row)
