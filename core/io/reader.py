"""The process that does one errand: it reads it from standard input, and answers on the output."""

import os
import sys

from ..runtime import failures, libraries, packing
from .requests import Answer, ReadRequest


def answer(errand: ReadRequest) -> Answer:
    libraries.require("numpy", "scipy", "shapely", "PIL", "rasterio")
    from . import projections
    from .elevation import heightmaps, terrain_grid
    from .streets import parsing, street_placing

    if errand.terrain:
        return Answer(land=terrain_grid.land(heightmaps.read(errand.terrain), errand.terrain))
    if errand.streets:
        found = parsing.read(errand.streets.path)
        return Answer(streets=street_placing.place(found, errand.streets))
    assert errand.places
    return Answer(degrees=projections.to_degrees(errand.places.origin, errand.places.points))


def main() -> None:
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # whatever a library prints goes to the log
        errand = packing.read(ReadRequest, bytearray(sys.stdin.buffer.read()))
        try:
            found = answer(errand)
        except Exception as error:
            failure = failures.of(error, "The file could not be read ({}). Export it again.")
            found = Answer(error=failure.message, logged=failure.logged)
        output.writelines(packing.chunks(found))
