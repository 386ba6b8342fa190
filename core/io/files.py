"""Checks files before they are read, decodes text in any usual encoding, and makes file names."""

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


def check(path: Path, most: int, advice: str = "Export a smaller area.") -> None:
    """Raises a CityError unless a path is a file that is not empty and has at most `most` bytes."""
    if not path.is_file():
        raise CityError(f"There is no file {path}. Pick one.")
    if not (size := path.stat().st_size):
        raise CityError(f"{path.name} is empty. Save or download it again.")
    if size > most:
        raise CityError(
            f"{path.name} has {size / 1e6:,.0f} MB; the limit is {most / 1e6:,.0f} MB. {advice}"
        )


def text(data: bytes) -> str:
    """Returns a file's bytes as text, from UTF-8, UTF-16 or UTF-32.

    Bytes that do not fit are replaced. That suits files in which only the ASCII matters, where a
    legacy code page then does no harm.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    return data.decode("utf-8", "replace")


def safe_name(name: str) -> str:
    """Returns a name for a file, without separators, dots, or anything that Windows forbids."""
    return re.sub(r"[^\w-]+", "_", name).strip("_-")[:_LONGEST_NAME] or "city"
