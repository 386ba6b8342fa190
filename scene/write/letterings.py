"""Turns the texts of signs into one mesh, with the fonts that come with Blender."""

import zlib
from functools import lru_cache
from pathlib import Path

import bpy
import numpy as np

from ...core.geometry.ragged import offsets
from ...core.model.facade_measures import text_box
from ...core.model.tiles import GREY, MODULE, Surface, Tile
from ...core.records import Array, digest
from ..wrappers import arrays

# The code points of "A" and "a" in the alphabets that Unicode has for mathematics. Blender's fonts
# draw those as a serif, an italic, a script and a heavy face.
_PLAIN, _SERIF, _ITALIC = (0x41, 0x61), (0x1D400, 0x1D41A), (0x1D468, 0x1D482)
_SCRIPT, _HEAVY = (0x1D4D0, 0x1D4EA), (0x1D5D4, 0x1D5EE)
# The ways of lettering: the alphabet, what is added around each letter, its slant, and the spacing.
_HANDS = (
    (_PLAIN, 0.0, 0.0, 1.3),
    (_PLAIN, 0.02, 0.14, 1.16),
    (_SERIF, 0.0, 0.0, 1.15),
    (_SERIF, 0.006, 0.0, 1.0),
    (_ITALIC, 0.0, 0.0, 0.95),
    (_SCRIPT, 0.004, 0.0, 0.9),
    (_HEAVY, 0.014, 0.0, 1.05),
)
_FONT = "CityBrush Lettering"  # the name of that font, while it is loaded
_MATHEMATICAL_SIZE = 1.4  # at which its capitals are as tall as the plain ones
_SPECK = np.array([(0, 0), (1e-3, 0), (0, 1e-3)])  # stands for a text that no font can draw


def _set_in(text: str, alphabet: tuple[int, int]) -> str:
    """Returns a text in one of the alphabets, or as it is if that lacks any of its letters."""
    if not text.isascii():
        return text
    capital, small = _SERIF if alphabet == _SCRIPT and text.isupper() else alphabet
    return text.translate(
        {65 + n: capital + n for n in range(26)} | {97 + n: small + n for n in range(26)}
    )


def _mathematical_font() -> bpy.types.VectorFont | None:
    """Returns the font that has those alphabets, if this Blender has it where it usually is.

    Blender would find it unasked, but would then take a quarter of a second for each new letter.
    """
    if _FONT not in bpy.data.fonts:
        folder = Path(bpy.utils.system_resource("DATAFILES", path="fonts"))
        if path := next(folder.glob("NotoSansMath-Regular.*"), None):
            bpy.data.fonts.load(str(path)).name = _FONT
    return bpy.data.fonts.get(_FONT)


@lru_cache(2048)
def _outline(text: str) -> tuple[Array, Array]:
    """Returns a text's (n, 2) points and (m, 3) triangles, fitted into its box at the origin."""
    curve = bpy.data.curves.new("Lettering", "FONT")
    placed = bpy.data.objects.new(curve.name, curve)
    try:
        alphabet, *hand = _HANDS[zlib.crc32(text.encode()) % len(_HANDS)]
        curve.body, curve.align_x, curve.resolution_u = _set_in(text, alphabet), "CENTER", 3
        if curve.body != text and (font := _mathematical_font()):
            curve.font, curve.size = font, _MATHEMATICAL_SIZE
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
    try:
        points, triangles = zip(*map(_outline, texts), strict=True)
    finally:
        if _FONT in bpy.data.fonts:
            bpy.data.fonts.remove(bpy.data.fonts[_FONT])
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
