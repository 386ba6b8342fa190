"""Lays a map on a terrain, crops it, mends its rings, and has a place made of it."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...errors import CityError
from ...geometry import shapes
from ...model.mapped import OSM_CREDIT
from ...progress import Progress, within
from ...real_places.making import grain, place
from ...real_places.making import tag_values as values
from ...real_places.making.features import KEYS, Features, Shapes
from ...records import Array
from .. import projections
from ..geography import Origin, wrapped
from ..requests import ImportedPlace, PlaceFile
from . import geojson, overpass, rings, sources
from .elements import Elements, Runs, Tags

LARGEST = 30_000.0  # m along a side
_MARGIN = 500.0  # m of new terrain around a place, to paint on
_INSET = 12.0  # m from a terrain's edge, so that whatever is built has ground under it
_NEARBY = 2.0  # degrees around a terrain; further off its projection may not hold
_LINEAR = ("coastline", "tree_row", "cliff", "ridge")  # the kinds of `natural` that are no areas


def read(wanted: PlaceFile, progress: Progress) -> ImportedPlace:
    """Returns the place in a file or a download, or raises a CityError that says what is wrong."""
    path, is_wanted = Path(wanted.path or "The download"), _sieve(wanted)
    progress("Reading the map", 0.02)
    with sources.explained(path):
        if wanted.path:
            source = sources.read(path, KEYS, is_wanted)
        else:
            data = overpass.download(wanted.server, wanted.box, KEYS, progress)
            source = sources.parse(path, data, KEYS, is_wanted)
        progress("Laying the map on the land", 0.15)
        features, bounds, origin = _features(path, source, wanted)
    credited = source.is_osm or any("highway" in tags for tags in features.lines.tags)
    made, keeps_left = place.make(features, OSM_CREDIT * credited, within(progress, 0.25, 1.0))
    faults = ", ".join(f"{count:,} {what}" for what, count in features.faults.items() if count)
    notes = (f"The map has faults: {faults}.",) * bool(faults)
    return ImportedPlace(made, bounds, origin, grain.learnt_types(made), keeps_left, notes)


def _sieve(wanted: PlaceFile) -> Callable[[Any], bool]:
    """Returns a quick test of whether some longitudes and latitudes may lie where it matters."""
    if wanted.box:
        low, high = np.reshape(wanted.box, (2, 2))
    elif wanted.origin and wanted.bounds is not None and not wanted.centred:
        # A terrain's own projection may be turned against the meridians.
        reach = np.hypot(*np.ptp(wanted.bounds, axis=0)) * np.array([[-0.6], [0.6]])
        low, high = wanted.origin.to_degrees(wanted.bounds.mean(axis=0) + reach)
    else:
        return lambda _: True
    if low[0] > high[0]:  # it spans the far meridian
        return lambda _: True
    return lambda run: bool(((run.max(axis=0) >= low) & (run.min(axis=0) <= high)).all())


def _is_area(tags: Tags) -> bool:
    """Returns whether a way with some tags stands for the land within it."""
    if values.is_set(tags, "building") or values.is_set(tags, "building:part"):
        return True
    if "highway" in tags or "railway" in tags:
        return values.is_set(tags, "area")
    if "waterway" in tags and values.word(tags, "natural") != "water":
        return values.word(tags, "waterway") in ("riverbank", "dock")
    return values.word(tags, "natural") not in _LINEAR


def _sorted_out(found: Elements, *, is_osm: bool) -> tuple[list[tuple[Tags, Runs]], int]:
    """Returns the lines followed by the areas, and the number of lines.

    In a file without OpenStreetMap's tags, each polygon is a building and each line a street.
    """
    ways, areas = found.ways, found.multipolygons
    if not is_osm and not any(key in tags for tags, _ in ways + areas for key in KEYS):
        ways = [(tags | {"highway": "residential"}, runs) for tags, runs in ways]
        areas = [(tags | {"building": "yes"}, runs) for tags, runs in areas]
    ways = [way for way in ways if not way[0].keys().isdisjoint(KEYS)]
    areas = [area for area in areas if not area[0].keys().isdisjoint(KEYS)]
    lines = [(tags, [run]) for tags, runs in ways if not _is_area(tags) for run in runs]
    lines = [(tags, runs) for tags, runs in lines if len(runs[0]) > 1]
    return lines + [way for way in ways if _is_area(way[0])] + areas, len(lines)


def _features(
    path: Path, source: sources.Source, wanted: PlaceFile
) -> tuple[Features, Array, Origin | None]:
    """Returns a map's shapes in world metres, the terrain's bounds, and its place on Earth."""
    things, line_count = _sorted_out(source.elements, is_osm=source.is_osm)
    runs = [_points(run) for _, own in things for run in own]
    trees = [at[:2] for tags, at in source.elements.nodes if values.word(tags, "natural") == "tree"]
    points = np.concatenate([*runs, np.array(trees, float).reshape(-1, 2)])
    if not any("highway" in tags for tags, _ in things[:line_count]):
        raise CityError(
            f"{path.name} has no streets"
            + (" in that box. Check its figures." if wanted.box else _where(wanted))
        )
    if not np.isfinite(points).all():
        raise CityError(f"{path.name} has coordinates that are no numbers. Export it again.")
    owner = np.repeat(np.arange(len(things)), [len(own) for _, own in things])
    sizes = np.array([len(run) for run in runs])
    # Long roads and rivers run far beyond a town, so its buildings and side streets frame it.
    telling = np.array([_frames(tags) for tags, _ in things])
    telling = np.repeat(telling[owner] | (not telling.any()), sizes)
    points, crop, bounds, origin = _laid(path, points, telling, source.crs, wanted)

    faults = Counter[str]()
    laid = np.split(points, np.cumsum(sizes))
    lines = shapes.lines(points[: sizes[:line_count].sum()], sizes[:line_count])
    areas = rings.assembled(
        laid[line_count:-1], owner[line_count:] - line_count, things[line_count:], faults
    )
    every, frame = np.append(lines, areas), shapely.box(*crop.ravel())
    shapely.prepare(frame)
    crossing = shapely.intersects(frame, every) & ~shapely.contains(frame, every)
    every[crossing] = shapely.intersection(every[crossing], frame)
    every[~crossing & ~shapely.contains(frame, every)] = None
    pieces, row = shapely.get_parts(every, return_index=True)
    found = Shapes(pieces, [things[n][0] for n in row])
    size = shapely.get_dimensions(pieces)
    lines_on, areas_on = found.only((row < line_count) & (size == 1)), found.only(size == 2)
    if not any("highway" in tags for tags in lines_on.tags):
        raise CityError(f"{path.name} has no streets{_where(wanted)}")
    return Features(lines_on, areas_on, laid[-1], crop, faults), bounds, origin


def _where(wanted: PlaceFile) -> str:
    if wanted.origin and not wanted.centred:
        return " on this terrain. Check its Latitude and Longitude, or turn on Centre on Terrain."
    return ". Export it with its highways, and their nodes."


def _points(run: Any) -> Array:
    if isinstance(run, np.ndarray):
        return run
    return np.array([point[:2] for point in run], float).reshape(len(run), 2)


def _frames(tags: Tags) -> bool:
    return "building" in tags or tags.get("highway") in ("residential", "living_street")


def _laid(
    path: Path, points: Array, telling: Array, crs: str, wanted: PlaceFile
) -> tuple[Array, Array, Array, Origin | None]:
    """Returns points in world metres, the corners to crop to, the terrain's, and an origin.

    The `telling` ones among the first points say where the town is.
    """
    middle = np.zeros(2) if wanted.bounds is None else wanted.bounds.mean(axis=0)
    origin, corners = None, np.empty((0, 2))
    if crs or geojson.look_like_degrees(path, points):
        try:
            degrees = projections.converted(points, crs or projections.DEGREES, projections.DEGREES)
        except projections.UnplacedError as error:
            raise ValueError("its coordinates do not fit its coordinate system") from error
        box, origin = np.reshape(wanted.box, (-1, 2)), wanted.origin
        if wanted.centred or origin is None:
            town = box if len(box) else degrees[: len(telling)][telling]
            apart = wrapped(town - town[0])
            centre = town[0] + (apart.min(axis=0) + apart.max(axis=0)) / 2
            origin = Origin(float(wrapped(centre[0])), float(centre[1]), *middle.tolist())
        degrees = np.concatenate([degrees, box])
        points = origin.to_metres(degrees)
        near = np.abs(wrapped(degrees - origin.to_degrees(middle[None]))).max(axis=1) < _NEARBY
        points[near] = projections.to_metres(origin, degrees[near])
        points, corners = np.split(points, [len(points) - len(box)])
    else:
        town = points[: len(telling)][telling]
        points = points + middle - (town.min(axis=0) + town.max(axis=0)) / 2
    town = corners if len(corners) else points[: len(telling)][telling]
    extent, bounds = np.stack([town.min(axis=0), town.max(axis=0)]), wanted.bounds
    if bounds is None:
        bounds = (np.abs(extent).max(axis=0) + _MARGIN).round(-1) * np.array([[-1], [1]])
    crop = bounds + _INSET * np.array([[1], [-1]])
    crop = np.clip(extent, *crop) if len(corners) else crop
    if (size := np.ptp(np.clip(extent, *crop), axis=0).max()) > LARGEST:
        raise CityError(
            f"{path.name} spans {size / 1000:,.0f} km; the limit is {LARGEST / 1000:.0f} km. "
            "Type a box under Crop to a Box."
        )
    return points, crop, bounds, origin
