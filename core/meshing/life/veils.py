"""The sheets on which shaders draw the light of vehicles' lamps, and plumes of smoke."""

from functools import cache

import numpy as np

from ...model.motion import BEAM, PLUME, TAIL_GLOW, Fan
from ...model.tiles import Surface, Tile
from .. import faces


@cache
def lights() -> tuple[Tile, Tile]:
    """Returns the pools of light ahead of a vehicle and behind it, each from its own bumper."""
    return (
        _sheet("Headlight Pool", BEAM, Surface.LIGHT_POOL, (1.0, 0.88, 0.68)),
        _sheet("Tail Light Pool", TAIL_GLOW, Surface.LIGHT_POOL, (0.16, 0.004, 0.002)),
    )


@cache
def plume() -> Tile:
    """Returns a plume of unit length, which leaves its chimney along +X."""
    return _sheet("Plume", PLUME, Surface.SMOKE, (0.42, 0.41, 0.4))


def _sheet(name: str, fan: Fan, surface: Surface, tint: tuple[float, float, float]) -> Tile:
    corners = [(0, -fan.near), (fan.length, -fan.far), (fan.length, fan.far), (0, fan.near)]
    quad = faces.uniform(faces.at_height(np.array([corners]), 0.0), surface, cb_tint=tint)
    return faces.seal(faces.pack(f"CityBrush {name}", "props", np.zeros(3), [quad]))
