"""Writes a tile into a mesh."""

import bpy
import numpy as np

from ...core.model import shallows, textiles
from ...core.model.tiles import Surface, Tile
from ..render import tinting
from ..render.materials import Palette
from ..wrappers import arrays
from . import ageing


def surfaces(tile: Tile) -> list[int]:
    """Returns the Surface numbers that a tile's faces use, in rising order."""
    return np.flatnonzero(np.bincount(tile.surface)).tolist()


def fill(mesh: bpy.types.Mesh, tile: Tile, palette: Palette) -> None:
    """Gives an empty mesh a tile's faces, materials and attributes, in the scene's units."""
    points = tile.positions if palette.unit == 1 else tile.positions / np.float32(palette.unit)
    arrays.fill(mesh, points, tile.corners, tile.sizes, tile.edging)
    used = surfaces(tile)
    arrays.set_materials(mesh, [palette[surface] for surface in used])
    slots = np.searchsorted(used, np.arange(len(Surface))).astype(np.int32)
    arrays.write(mesh, "material_index", "INT", "FACE", slots.take(tile.surface))
    sharp = np.ones(len(tile.sizes), bool) if tile.smooth is None else ~tile.smooth
    arrays.write(mesh, "sharp_face", "BOOLEAN", "FACE", sharp)
    for name, values in tinting.attributes(tile, palette.tints).items():
        arrays.write(mesh, name, arrays.type_for(values), "FACE", values)
    ageing.write(mesh, tile, np.array([0, 0, 1 / palette.unit], np.float32))
    if tile.glow is not None:
        arrays.write(mesh, "cb_glow", arrays.type_for(tile.glow), "POINT", tile.glow)
    if tile.shallows is not None:
        arrays.write(mesh, shallows.ATTRIBUTE, "FLOAT_VECTOR", "POINT", tile.shallows)
    if tile.folds is not None:
        arrays.write(mesh, textiles.FOLDS, "FLOAT_VECTOR", "POINT", tile.folds)
    if tile.uv is not None:
        mesh.uv_layers.new(name="UVMap", do_init=False)
        arrays.write(mesh, "UVMap", "FLOAT2", "CORNER", tile.uv)
