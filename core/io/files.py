"""Reading text as people save it, and writing names as they type them."""

import codecs
import re
from pathlib import Path

from ..errors import CityError

MOST_ELEVATION_BYTES = 2_200_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LONGEST_NAME = 48  # characters


def check(path: Path, most: int) -> None:
    """That it is a file, of at most so many bytes."""
    if not path.is_file():
        raise CityError(f"There is no file {path}. Pick one.")
    if not (size := path.stat().st_size):
        raise CityError(f"{path.name} is empty. Save or download it again.")
    if size > most:
        raise CityError(
            f"{path.name} has {size / 1e6:,.0f} MB; the limit is {most / 1e6:,.0f} MB. "
            "Export a smaller area."
        )


def text(data: bytes) -> str:
    """For files in which only the ASCII matters, so that a legacy code page does no harm."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    return data.decode("utf-8", "replace")


def safe_name(name: str) -> str:
    """For the start of a file's name: no separator, no dot, and nothing that Windows forbids."""
    return re.sub(r"[^\w-]+", "_", name).strip("_-")[:_LONGEST_NAME] or "city"
