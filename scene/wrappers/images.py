"""Image layers: making them, laying them on the terrain, and keeping them with the file."""

import io
from pathlib import Path

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.model import srgb
from ...core.records import Array
from . import arrays

UV_MAP = "cb_uv"
_SIZE = 1024  # pixels
_MOST_PIXELS = 16_385**2


def create(name: str) -> bpy.types.Image:
    """Returns a new, square image that is opaque black, and so unpainted."""
    image = bpy.data.images.new(name, _SIZE, _SIZE)
    image.generated_color = (0, 0, 0, 1)
    return image


def _check_size(image: bpy.types.Image, width: int, height: int) -> None:
    if width * height > _MOST_PIXELS:
        raise CityError(
            f"The image '{image.name}' has {width:,} x {height:,} pixels; the limit is "
            f"{_MOST_PIXELS:,} in all. Scale it down."
        )


def _unloaded_size(image: bpy.types.Image) -> tuple[int, int] | None:
    """Returns the width and the height, if they can be told without loading the pixels."""
    from ...core.io import image_sizes  # here, since Pillow loads slowly

    if image.source == "GENERATED":
        return image.generated_width, image.generated_height
    if image.packed_file:
        return image_sizes.of(io.BytesIO(image.packed_file.data))
    path = Path(bpy.path.abspath(image.filepath, library=image.library))
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return image_sizes.of(file)


def size_of(image: bpy.types.Image) -> tuple[int, int]:
    """Returns an image's width and height. One too large or unreadable raises a CityError."""
    if not image.has_data and (size := _unloaded_size(image)):
        _check_size(image, *size)
    width, height = image.size
    if not width * height:
        raise CityError(
            f"The image '{image.name}' cannot be read. Open its file again, or pick another."
        )
    _check_size(image, width, height)
    return width, height


def pixels_of(image: bpy.types.Image) -> Array:
    """Returns a copy of an image's pixels as (rows, columns, channels), the bottom row first."""
    width, height = size_of(image)
    pixels = np.empty(width * height * image.channels, np.float32)
    image.pixels.foreach_get(pixels)
    return pixels.reshape(height, width, -1)


def _is_linear(image: bpy.types.Image) -> bool:
    """Returns whether pixels are linear light, as float colour is. Bytes and data are as saved."""
    return bool(image.is_float and not image.colorspace_settings.is_data)


def is_blank(image: bpy.types.Image) -> bool:
    """Returns whether an image is still as `create` made it, without reading its pixels."""
    untouched = image.source == "GENERATED" and not image.is_dirty
    return untouched and image.generated_type == "BLANK" and not any(image.generated_color[:3])


def read(image: bpy.types.Image) -> Array:
    """Returns the greys that the artist sees in an image, as (rows, columns), the bottom row first.

    A grey is the brightest channel, in sRGB. What is transparent is 0, and so unpainted.
    """
    pixels = np.nan_to_num(pixels_of(image))
    grey = pixels[..., :3].max(axis=2)
    if _is_linear(image):
        return srgb.to_srgb(grey).astype(np.float32)  # already multiplied by alpha
    return grey * pixels[..., 3] if image.channels == 4 else grey


def write(image: bpy.types.Image, changed: Array, grey: Array) -> None:
    """Makes the pixels numbered in `changed`, counted row by row, opaque and of the given greys."""
    pixels = pixels_of(image).reshape(-1, image.channels)
    pixels[changed] = 1
    pixels[changed, :3] = (srgb.to_linear(grey) if _is_linear(image) else grey)[:, None]
    set_pixels(image, pixels)


def set_pixels(image: bpy.types.Image, pixels: Array) -> None:
    """Gives an image all its pixels, in the order in which `pixels_of` returns them."""
    image.pixels.foreach_set(pixels.ravel())
    image.update()


def keep(image: bpy.types.Image) -> None:
    """Packs an image's unsaved paint into the .blend. The image's own file is never overwritten."""
    if image.is_dirty and not image.library:
        image.pack()


def top_view(local: Array, matrix: Array) -> Array:
    """Returns image coordinates (n, 2), from 0 to 1, that stretch over vertices seen from above.

    The vertices (n, 3) are in their own space, and are seen along whichever of its axes the 4 x 4
    `matrix` makes the most upright.
    """
    axes = np.array(matrix)[:3, :3]
    upright = np.argmax(np.abs(axes[2]) / np.maximum(np.linalg.norm(axes, axis=0), 1e-30))
    plan = np.delete(local, upright, axis=1)
    low, high = np.nanmin(plan, axis=0), np.nanmax(plan, axis=0)
    return (plan - low) / np.maximum(high - low, 1e-30)


def ensure_uv_map(terrain: bpy.types.Object) -> None:
    """Adds the UV map that Texture Paint needs, if missing. The artist's own are left alone."""
    mesh = terrain.data
    if UV_MAP not in mesh.uv_layers:
        if mesh.uv_layers.new(name=UV_MAP, do_init=False) is None:
            raise CityError(
                "The terrain has no room for another UV map. Pick one of its own in Layer Source."
            )
        plan = top_view(arrays.positions(mesh), terrain.matrix_world)
        arrays.write(mesh, UV_MAP, "FLOAT2", "CORNER", plan[arrays.corner_vertices(mesh)])
