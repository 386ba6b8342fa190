"""Writes a city's plan in the form that a request names."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ...progress import Progress, silent
from ...records import Array
from ..geography import Origin
from ..requests import PlanFiles
from . import geojson, map_images, osm


def write(
    wanted: PlanFiles, to_degrees: Callable[[Origin, Array], Array], progress: Progress = silent
) -> None:
    """Writes the files. `to_degrees` gives the longitudes and latitudes of points in metres."""
    path = Path(wanted.path)
    placing = partial(to_degrees, wanted.origin) if wanted.origin else None
    if wanted.form == "GEOJSON":
        geojson.write(wanted.city, path, wanted.measured, placing, wanted.lanes, progress=progress)
    elif wanted.form == "OSM":
        assert placing
        progress("Writing the map", 0.3)
        osm.write(wanted.city, path, placing, wanted.name, wanted.lanes)
    else:
        assert wanted.bounds is not None
        map_images.write(wanted.city, wanted.bounds[0], wanted.bounds[1], path, progress)
