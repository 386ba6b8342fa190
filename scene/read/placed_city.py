"""A terrain's city where it stands now, since the terrain may have moved after it was made."""

import bpy
import numpy as np

from ...core.model import relocation
from ...core.model.city import City
from ...core.runtime.cache import Slot
from ..storage import stored_city
from ..storage.memory import CACHE
from ..terrain import metres_per_unit

_MOVED = Slot[City]()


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


def require(scene: bpy.types.Scene, terrain: bpy.types.Object) -> City:
    """Returns a terrain's city where it stands now, or asks the artist to generate one."""
    return load(scene, terrain) or stored_city.require(terrain)
