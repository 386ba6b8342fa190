"""Makes undo and redo cover what CityBrush itself paints into images.

Blender's undo restores only the pixels that its own brush changed, but it does restore an image's
custom properties. So each stroke leaves its name in one, and its pixels are kept here. After an
undo or a redo, the pixels are brought to the stroke that the image then names.
"""

import uuid
import zlib
from dataclasses import dataclass, field

import bpy
import numpy as np

from ...core.records import Array
from ...core.runtime.cache import Slot
from ..storage.memory import CACHE
from ..wrappers import images, undo

_MARK = "cb_stroke"  # a custom property of an image: the name of the last stroke in it
_SAME = 1e-3  # a difference in a channel that is less than one step of a byte


@dataclass(frozen=True)
class _Pixels:
    """All pixels of an image, compressed, since most of a layer is of one colour."""

    data: bytes
    shape: tuple[int, ...]  # rows, columns and channels
    is_float: bool  # or else each channel is a byte

    @classmethod
    def of(cls, pixels: Array, is_float: bool) -> "_Pixels":
        """Returns a compressed copy of what `images.pixels_of` gave."""
        values = pixels if is_float else np.rint(255 * pixels).astype(np.uint8)
        return cls(zlib.compress(values.data, 1), pixels.shape, is_float)

    def values(self) -> Array:
        """Returns the pixels as `images.pixels_of` gave them."""
        found = np.frombuffer(zlib.decompress(self.data), np.float32 if self.is_float else np.uint8)
        return found.reshape(self.shape).astype(np.float32) / (1 if self.is_float else 255)


@dataclass(frozen=True)
class _Stroke:
    """An image before and after one stroke."""

    follows: str  # the name of the image's stroke before it, or "" if there was none
    before: _Pixels
    after: _Pixels


@dataclass
class _History:
    """The strokes that an undo step may name. `CACHE` owns the only instance."""

    strokes: dict[str, _Stroke] = field(default_factory=dict)  # by name, the oldest first
    shown: dict[int, str] = field(default_factory=dict)  # by each image's `session_uid`

    def leading_to(self, name: str) -> list[str]:
        """Returns the names of a stroke and of the kept ones before it, the latest first."""
        names = []
        while name in self.strokes:
            names.append(name)
            name = self.strokes[name].follows
        return names


_HISTORY: Slot[_History] = Slot()


def record(context: bpy.types.Context, image: bpy.types.Image, before: Array) -> None:
    """Puts a finished stroke into the next undo step. `before` is what `pixels_of` gave before."""
    if np.array_equal(before, after := images.pixels_of(image)):
        return
    history, name = CACHE.get(_HISTORY, _History), uuid.uuid4().hex
    states = (_Pixels.of(each, image.is_float) for each in (before, after))
    history.strokes[name] = _Stroke(image.get(_MARK, ""), *states)
    image[_MARK] = history.shown[image.session_uid] = name
    while len(history.strokes) > max(context.preferences.edit.undo_steps, 1):
        del history.strokes[next(iter(history.strokes))]
    undo.include_scene(context)


def restore() -> None:
    """Gives each image the pixels of the stroke that it names. Call it after an undo or a redo."""
    history = CACHE.get(_HISTORY, _History)
    for image in bpy.data.images:
        wanted = image.get(_MARK, "")
        if (shown := history.shown.get(image.session_uid, wanted)) == wanted:
            continue
        history.shown[image.session_uid] = wanted
        back, forward = history.leading_to(shown), history.leading_to(wanted)
        undone = [history.strokes[name] for name in back if name not in forward]
        redone = [history.strokes[name] for name in reversed(forward) if name not in back]
        changes = [(s.after, s.before) for s in undone] + [(s.before, s.after) for s in redone]
        if changes and all(image.size):  # or else its file is gone
            _apply(image, changes)


def forget() -> None:
    """Frees the strokes, as when another file is opened."""
    history = CACHE.get(_HISTORY, _History)
    history.strokes.clear()
    history.shown.clear()


def _apply(image: bpy.types.Image, changes: list[tuple[_Pixels, _Pixels]]) -> None:
    """Takes an image through some changes, each from its old pixels to its new ones."""
    # Blender may have read the image again, and so have lost the unsaved paint of its own brush.
    if not image.is_dirty:
        pixels = changes[-1][1].values()
        if pixels.shape[1::-1] != tuple(image.size):
            image.scale(*pixels.shape[1::-1])
    else:
        # Or it may have gone through strokes of that brush too. What those restored must stay.
        pixels = images.pixels_of(image)
        for old, new in (each for each in changes if each[0].shape == pixels.shape):
            same = (np.abs(pixels - old.values()) < _SAME).all(axis=2, keepdims=True)
            pixels = np.where(same, new.values(), pixels)
    images.set_pixels(image, pixels)
