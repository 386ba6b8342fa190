"""Reads the size of an image from its header, since Blender loads all of one to tell that."""

import re
import struct
import warnings
from typing import BinaryIO

from PIL import Image, UnidentifiedImageError

_HEADER = 1 << 16  # bytes within which an OpenEXR or a Radiance file gives its size


def of(file: BinaryIO) -> tuple[int, int] | None:
    """Returns an image's width and height in pixels, or None if only Blender knows its format."""
    start = file.read(_HEADER)
    if start.startswith(b"v/1\x01") and (box := re.search(rb"dataWindow\0box2i\0", start)):
        west, south, east, north = struct.unpack_from(
            "<4i", start.ljust(_HEADER + 20), box.end() + 4
        )
        return east - west + 1, north - south + 1
    if start.startswith(b"#?") and (size := re.search(rb"\n[-+]Y (\d+) [-+]X (\d+)", start)):
        return int(size[2]), int(size[1])
    file.seek(0)
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None  # which other add-ons share
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(file) as image:
            return image.size
    except (UnidentifiedImageError, ValueError, OSError):  # Blender will say if it is damaged
        return None
    finally:
        Image.MAX_IMAGE_PIXELS = limit
