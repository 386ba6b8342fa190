"""The process that does one errand: it reads it from standard input, and answers on the output."""

import os
import sys

from .. import records
from ..runtime import failures, libraries
from .errands import Answer, Errand


def answer(errand: Errand) -> Answer:
    libraries.require("numpy", "scipy", "shapely", "PIL", "rasterio")
    from . import elevation, heightmaps, projections, street_placing, streets

    if errand.terrain:
        return Answer(land=elevation.land(heightmaps.read(errand.terrain), errand.terrain))
    if errand.streets:
        found = streets.read(errand.streets.path)
        return Answer(streets=street_placing.place(found, errand.streets))
    assert errand.places
    return Answer(degrees=projections.to_degrees(errand.places.origin, errand.places.points))


def main() -> None:
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # whatever a library prints goes to the log
        errand = records.read(Errand, bytearray(sys.stdin.buffer.read()))
        try:
            found = answer(errand)
        except Exception as error:
            failure = failures.of(error, "The file could not be read ({}). Export it again.")
            found = Answer(error=failure.message, logged=failure.logged)
        output.writelines(records.chunks(found))
