"""The process that answers one request, from standard input to standard output, and then ends."""

import os
import sys

from ..runtime import failures, libraries, packing
from .requests import Answer, ReadRequest


def answer(request: ReadRequest) -> Answer:
    """Returns the terrain, the streets, or the longitudes and latitudes that a request asks for."""
    libraries.require("numpy", "scipy", "shapely", "PIL", "rasterio")
    from . import projections
    from .elevation import heightmaps, terrain_grid
    from .streets import parsing, street_placing

    if request.terrain:
        return Answer(land=terrain_grid.land(heightmaps.read(request.terrain), request.terrain))
    if request.streets:
        found = parsing.read(request.streets.path)
        return Answer(streets=street_placing.place(found, request.streets))
    assert request.places
    return Answer(degrees=projections.to_degrees(request.places.origin, request.places.points))


def main() -> None:
    """Reads a request from standard input, and writes its answer or its error to the output."""
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # whatever a library prints goes to the log
        request = packing.read(ReadRequest, bytearray(sys.stdin.buffer.read()))
        try:
            found = answer(request)
        except Exception as error:
            failure = failures.of(error, "The file could not be read ({}). Export it again.")
            found = Answer(error=failure.message, logged=failure.logged)
        output.writelines(packing.chunks(found))
