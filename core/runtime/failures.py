"""Turns an error in one of the add-on's processes into a message for the artist."""

import logging
from dataclasses import dataclass

from ..errors import CityError
from . import libraries

_log = logging.getLogger("citybrush")


@dataclass(frozen=True)
class Failure:
    """What the artist is told about an error."""

    message: str
    logged: bool = False  # whether the log has more to say


def of(error: Exception, otherwise: str = "CityBrush failed ({}).") -> Failure:
    """Returns a message that says what the artist can do, and logs any error but bad input.

    `otherwise` is the message for an error that nobody foresaw, with `{}` in place of the error.
    """
    if isinstance(error, CityError) and error.__cause__ is None:
        return Failure(str(error))
    _log.error("%s", error, exc_info=error)
    if isinstance(error, CityError):
        message = str(error)
    elif isinstance(error, ImportError):
        message = str(libraries.unusable(error))
    elif isinstance(error, MemoryError):
        message = "There is not enough memory. Close other programs, or work on a smaller area."
    elif isinstance(error, OSError):
        message = (
            f"A file cannot be used ({error}). Check that the disk has room and "
            "that no virus scanner blocks that folder, and try again."
        )
    else:
        message = otherwise.format(f"{type(error).__name__}: {error}")
    return Failure(message, logged=True)
