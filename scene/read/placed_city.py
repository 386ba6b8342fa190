"""A terrain's city and its imported place where they stand now, since it may have moved."""

import bpy
import numpy as np

from ...core.model import relocation
from ...core.model.city import City
from ...core.model.mapped import MappedPlace
from ...core.runtime.cache import Slot
from ..storage import stored_city, stored_place
from ..storage.memory import CACHE
from ..terrain import metres_per_unit

_MOVED, _PLACE = Slot[City](), Slot[MappedPlace]()


def load(scene: bpy.types.Scene, terrain: bpy.types.Object) -> City | None:
    """Returns a terrain's city, moved and turned as the terrain has been, or None for none."""
    city, then = stored_city.load(terrain), np.reshape(terrain.citybrush.city.matrix, (4, 4))
    if city is None or not then.any():  # an older release did not record it
        return city
    matrix = np.array(terrain.matrix_world) @ np.linalg.pinv(then)
    matrix[:3, 3] *= metres_per_unit(scene)
    if (move := relocation.Move.of(matrix)) is None:
        return city
    return CACHE.get(_MOVED, lambda: relocation.moved(city, move), same=[city], equal=move)


def imported_place(scene: bpy.types.Scene, terrain: bpy.types.Object) -> MappedPlace | None:
    """Returns a terrain's place, moved and turned as the terrain has been, or None for none.

    It keeps its size and stays upright, however the terrain is stretched or tilted.
    """
    if (stored := stored_place.load(terrain)) is None:
        return None
    (place, then), now, matrix = stored, np.array(terrain.matrix_world), np.eye(4)
    angle = np.arctan2(now[1, 0], now[0, 0]) - np.arctan2(then[1, 0], then[0, 0])
    matrix[:2, :2] = relocation.Move(angle, ()).turn
    matrix[:3, 3] = (now[:3, 3] - matrix[:3, :3] @ then[:3, 3]) * metres_per_unit(scene)
    if (move := relocation.Move.of(matrix)) is None:
        return place
    return CACHE.get(_PLACE, lambda: relocation.moved_place(place, move), same=[place], equal=move)


def require(scene: bpy.types.Scene, terrain: bpy.types.Object) -> City:
    """Returns a terrain's city where it stands now, or asks the artist to generate one."""
    return load(scene, terrain) or stored_city.require(terrain)
