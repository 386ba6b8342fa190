"""The cloths of flags. Lengths are in metres.

Each hangs in the plane of x and z. Its UVs are the metres from its staff and along it, by which
the scene's nodes make it wave.
"""

from functools import cache

import numpy as np

from ...model.tiles import Surface, Tile
from ...records import Array
from .. import faces

_COLOURS = {"Red": (0.4, 0.03, 0.025), "Blue": (0.03, 0.08, 0.33), "Yellow": (0.6, 0.42, 0.05)}
# The models that fly from the top of a pole, and those that hang from a staff that leans along +X.
FLYING, HANGING = (0, 1, 2), (3, 4, 5)
_STEPS = (17, 8)  # vertices from the staff to the free edge, and along the staff


@cache
def models() -> tuple[Tile, ...]:
    """Returns a flying flag in each colour, and then a hanging one in each."""
    out, along = np.meshgrid(*(np.linspace(0, 1, steps) for steps in _STEPS), indexing="ij")
    flying = 2.2 * out, -0.1 - 1.4 * along - 0.45 * out**1.5, 2.2 * out, 1.4 * along
    staff = 1 + 1.14 * along
    hanging = staff - 0.2 * out * (staff - 1), staff - 1.7 * out, 1.7 * out, 1.6 * along
    return tuple(
        _cloth(f"{colour} {name}", tint, shape)
        for name, shape in (("Flag", flying), ("Hanging Flag", hanging))
        for colour, tint in _COLOURS.items()
    )


def _cloth(name: str, tint: tuple[float, ...], shape: tuple[Array, ...]) -> Tile:
    x, z, u, v = shape
    quads, uv = (faces.lofted(np.dstack(g), closed=False) for g in ([x, 0 * x, z], [u, v, 0 * u]))
    cloth = faces.uniform(quads, Surface.RUBBER, uv=uv[..., :2], cb_tint=tint)
    tile = faces.pack(f"CityBrush {name}", "props", np.zeros(3), [cloth], uv=True)
    return faces.seal(tile, smooth=np.ones(len(quads), bool))
