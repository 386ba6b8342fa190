"""Turns the texts of signs into one mesh, with the fonts that come with Blender."""

import zlib
from functools import lru_cache

import bpy
import numpy as np

from ...core.geometry.ragged import offsets
from ...core.model.facade_measures import text_box
from ...core.model.tiles import GREY, MODULE, Surface, Tile
from ...core.records import Array, digest
from ..wrappers import arrays

# The ways of lettering: what is added around each letter, its slant, and the spacing of letters.
_HANDS = (
    (0.0, 0.0, 1.3),
    (0.016, 0.0, 1.1),
    (0.004, 0.26, 1.0),
    (0.024, 0.14, 1.16),
    (-0.008, 0, 1.12),
)
_SPECK = np.array([(0, 0), (1e-3, 0), (0, 1e-3)])  # stands for a text that no font can draw


@lru_cache(2048)
def _outline(text: str) -> tuple[Array, Array]:
    """Returns a text's (n, 2) points and (m, 3) triangles, fitted into its box at the origin."""
    curve = bpy.data.curves.new("Lettering", "FONT")
    placed = bpy.data.objects.new(curve.name, curve)
    try:
        curve.body, curve.align_x, curve.resolution_u = text, "CENTER", 3
        hand = _HANDS[zlib.crc32(text.encode()) % len(_HANDS)]
        curve.offset, curve.shear, curve.space_character = hand
        curve.space_line = 0.9 if text.isascii() else 1.05
        mesh = placed.to_mesh()
        points = arrays.positions(mesh)[:, :2] if mesh else _SPECK
        triangles = arrays.get(mesh.loop_triangles, "vertices", 3, np.int32) if mesh else ()
    finally:
        bpy.data.batch_remove([placed, curve])
    if not len(triangles):
        return _SPECK, np.arange(3, dtype=np.int32)[None]
    low, high = points.min(axis=0), points.max(axis=0)
    scale = (np.multiply(text_box(text), (1, 0.9)) / (high - low)).min()
    return (points - (low + high) / 2) * scale, np.asarray(triangles)


@lru_cache(1)
def sheet(texts: tuple[str, ...]) -> Tile:
    """Returns one mesh of all texts, facing -Y, whose faces say which text they belong to."""
    points, triangles = zip(*map(_outline, texts), strict=True)
    firsts, counts = offsets(np.array(list(map(len, points)))), list(map(len, triangles))
    return Tile(
        name="CityBrush Lettering",
        role="props",
        origin=np.zeros(3),
        positions=np.insert(np.concatenate(points), 1, 0, axis=1).astype(np.float32),
        corners=np.concatenate(
            [each + n for each, n in zip(triangles, firsts, strict=False)]
        ).ravel(),
        sizes=np.full(sum(counts), 3),
        surface=np.full(sum(counts), Surface.LETTERING, np.int8),
        attributes={
            MODULE: np.repeat(np.arange(len(texts)), counts),
            "cb_tint": np.full((sum(counts), 3), GREY, np.float32),
            "cb_shares": np.tile(np.array([0, 0, 1], np.float32), (sum(counts), 1)),
        },
        digest=digest(texts),
    )
