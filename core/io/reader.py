"""The process that answers the one request in a folder, and then ends."""

import sys
from functools import partial
from pathlib import Path

from ..progress import Progress, silent
from ..runtime import disk, failures, libraries, packing, progress_file
from .requests import ANSWER, REQUEST, Answer, ReadRequest

_UNREAD = "The file could not be read ({}). Export it again."
_UNWRITTEN = "The files could not be written ({})."


def answer(request: ReadRequest, progress: Progress = silent) -> Answer:
    """Returns the land, streets, place or degrees that a request asks for, or writes a plan."""
    libraries.require("numpy", "scipy", "shapely", "PIL", "rasterio")
    from . import projections
    from .elevation import heightmaps, terrain_grid
    from .export import plan_files
    from .streets import parsing, street_placing

    if request.terrain:
        progress("Reading the file", 0.2)
        heights = heightmaps.read(request.terrain)
        progress("Shaping the land", 0.6)
        return Answer(land=terrain_grid.land(heights, request.terrain))
    if request.streets:
        progress("Reading the file", 0.2)
        found = parsing.read(request.streets.path)
        progress("Placing the streets", 0.6)
        return Answer(streets=street_placing.place(found, request.streets))
    if request.place:
        from .osm import place_files

        return Answer(imported=place_files.read(request.place, progress))
    if request.plan:
        plan_files.write(request.plan, projections.to_degrees, progress)
        return Answer()
    assert request.places
    return Answer(degrees=projections.to_degrees(request.places.origin, request.places.points))


def main() -> None:
    """Puts the answer or the error beside the request, in the folder that its argument names."""
    folder = Path(sys.argv[1])
    request = packing.load(ReadRequest, folder / REQUEST)
    try:
        found = answer(request, partial(progress_file.report, folder))
    except Exception as error:
        failure = failures.of(error, _UNWRITTEN if request.plan else _UNREAD)
        found = Answer(error=failure.message, logged=failure.logged)
    disk.publish(folder / ANSWER, packing.chunks(found))
