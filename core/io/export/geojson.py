"""Writes a city's plan as GeoJSON in world metres, with a report."""

import json
from collections.abc import Callable
from dataclasses import asdict
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry import id_lookup
from ...geometry.polygons import Polygons
from ...geometry.ragged import offsets
from ...history import former_buildings
from ...model import overrides, revisions
from ...model.city import NEVER, Buildings, BuildingType, City, LandUse, PathKind
from ...model.indicators import NAMES, RATIO, Measured
from ...model.lanes import KINDS, LaneLines, Lanes
from ...model.road_classes import RoadClass
from ...model.sites import SiteKind, Structure
from ...progress import Progress, silent
from ...records import Array, concatenate
from ..geography import ToDegrees

FORMAT_VERSION = 1
_DECIMALS = 3
_Placing = Callable[[Array], list[Any]]  # gives points as they are written


def write(
    city: City,
    directory: Path,
    measured: Measured | None = None,
    to_degrees: ToDegrees | None = None,
    lanes: Lanes | None = None,
    *,
    progress: Progress = silent,
) -> None:
    """Writes a file of GeoJSON for each layer of the plan, and `report.json`.

    Coordinates are world metres; or with `to_degrees`, longitudes and latitudes. Without
    `measured`, the report's only indicator is the floor-area ratio.
    """
    roads, blocks, paths, sites = (
        city.roads,
        city.fabric.blocks,
        city.fabric.paths,
        city.fabric.sites,
    )
    if lanes:
        roads = lanes.roads.along_the_traffic(roads)
    parcels, buildings = overrides.as_seen(city)
    built_land = max(parcels.shapes.areas[parcels.are_built_on(buildings)].sum(), 1.0)
    areas = revisions.land_use(city)
    indicators = measured.of_city() if measured else dict.fromkeys(NAMES)
    indicators[NAMES[RATIO]] = round(buildings.floor_area.sum() / built_land, 4)

    def place(points: Array) -> list[Any]:
        found = to_degrees(points).round(8) if to_degrees else points.round(_DECIMALS)
        return list(found.tolist())

    progress("Tracing the plan", 0.1)
    documents = {
        "roads.geojson": _collection(
            "LineString",
            _runs(place(roads.points), roads.sizes),
            {
                "id": roads.id,
                "from": roads.junctions[:, 0],
                "to": roads.junctions[:, 1],
                "class": _names(RoadClass, roads.road_class),
                "width": roads.width,
                "bridge": roads.bridge,
                "tunnel": roads.tunnel,
                **({"lanes": lanes.roads.count, "one_way": roads.one_way != 0} if lanes else {}),
                "roundabout": roads.ring & (roads.road_class != RoadClass.PEDESTRIAN),
                "tram": roads.tram,
                **_ages(roads.built, np.full(len(roads.id), NEVER)),
            },
        ),
        "railways.geojson": _railways(city, place),
        "paths.geojson": _collection(
            "LineString",
            _runs(place(paths.ends.reshape(-1, 2)), np.full(len(paths.id), 2)),
            {"id": paths.id, "kind": _names(PathKind, paths.kind), "width": paths.width},
        ),
        "blocks.geojson": _collection(
            "Polygon",
            _rings(blocks.shapes, place),
            {"id": blocks.id, **_belonging(city, blocks.neighbourhood)},
        ),
        "parcels.geojson": _collection(
            "Polygon",
            _rings(parcels.shapes, place),
            {
                "id": parcels.id,
                "land_use": _names(LandUse, parcels.land_use),
                "place_type": parcels.place_type,
            },
        ),
        "sites.geojson": _collection(
            "Polygon",
            _rings(parcels.shapes[np.flatnonzero(parcels.site)], place),
            {"id": sites.id, "kind": _names(SiteKind, sites.kind), "placed": sites.placed},
        ),
        "buildings.geojson": _with_structures(city, buildings, place),
        "former_buildings.geojson": _buildings(concatenate(former_buildings.of(buildings)), place),
        "report.json": {
            "format_version": FORMAT_VERSION,
            **asdict(city.report),
            "land_use": {use.name.lower(): round(areas[use] / areas.sum(), 4) for use in LandUse},
            "indicators": indicators,
            "instances": measured.by_instance() if measured else [],
        },
    }
    if lanes:
        documents["lanes.geojson"] = _lanes(lanes.lines, place)
    for document in documents.values() if city.fabric.credit else ():
        document["attribution"] = city.fabric.credit
    directory.mkdir(parents=True, exist_ok=True)
    for number, (name, document) in enumerate(documents.items()):
        progress("Writing the files", 0.5 + 0.5 * number / len(documents))
        (directory / name).write_text(json.dumps(document), encoding="utf-8")


def _railways(city: City, place: _Placing) -> dict[str, Any]:
    railways = city.fabric.railways
    lines = railways.lines if railways else city.roads.only(np.empty(0, np.int64))
    properties = {
        "id": lines.id,
        "from": lines.junctions[:, 0],
        "to": lines.junctions[:, 1],
        "width": lines.width.round(2),
        "bridge": lines.bridge,
        "tunnel": lines.tunnel,
    }
    return _collection("LineString", _runs(place(lines.points), lines.sizes), properties)


def _lanes(lines: LaneLines, place: _Placing) -> dict[str, Any]:
    links = lines.links[np.argsort(lines.links[:, 0], kind="stable")]
    onward, road = np.empty(len(lines.id), object), lines.road.astype(object)
    for row, ids in enumerate(
        _runs(lines.id[links[:, 1]].tolist(), np.bincount(links[:, 0], minlength=len(onward)))
    ):
        onward[row] = ids
    road[lines.road == 0] = None
    properties = {
        "id": lines.id,
        "kind": np.array(KINDS)[lines.kind],
        "speed": lines.speed.round(2),
        "next": onward,
        "road": road,
    }
    return _collection("LineString", _runs(place(lines.points), lines.sizes), properties)


def _buildings(buildings: Buildings, place: _Placing) -> dict[str, Any]:
    properties = {
        "id": buildings.id,
        "parcel": buildings.parcel,
        "type": _names(BuildingType, buildings.type),
        "floors": buildings.floors,
        "height": buildings.height.round(2),
        "floor_area": buildings.floor_area.round(1),
        "residents": buildings.residents,
        "jobs": buildings.jobs,
        **_ages(buildings.built, buildings.replaced),
    }
    return _collection("Polygon", _rings(buildings.footprints, place), properties)


def _with_structures(city: City, buildings: Buildings, place: _Placing) -> dict[str, Any]:
    """Returns the buildings, followed by the structures. Those have no floor area or occupants."""
    own, sites, found = overrides.structures(city), city.fabric.sites, _buildings(buildings, place)
    host, site = (id_lookup.rows_of(own.parcel, ids) for ids in (buildings.parcel, sites.id))
    built = np.where(site < 0, buildings.built[host], np.append(sites.built, 0)[site])
    none = np.zeros(len(own.id), np.int64)
    properties = {
        "id": own.id,
        "parcel": own.parcel,
        "type": np.where(site < 0, "outbuilding", "monument"),
        "floors": own.floors,
        "height": own.height.round(2),
        "floor_area": 0.0 * none,
        "residents": none,
        "jobs": none,
        **_ages(built, none + NEVER),
        "structure": _names(Structure, own.kind),
    }
    for feature in found["features"]:
        feature["properties"]["structure"] = None
    found["features"] += _collection("Polygon", _rings(own.footprints, place), properties)[
        "features"
    ]
    return found


def _ages(built: Array, replaced: Array) -> dict[str, Array]:
    """Returns the columns that say when things were built and replaced, with None for never."""
    end = replaced.astype(object)
    end[replaced == NEVER] = None
    return {"built": built.astype(float).round(4), "replaced": end}


def _belonging(city: City, ids: Array) -> dict[str, Array]:
    """Returns the columns of district and neighbourhood ids, for some neighbourhoods' ids."""
    every = city.fabric.neighbourhoods
    order = np.argsort(every.id)
    rows = order[np.searchsorted(every.id, ids, sorter=order).clip(max=len(order) - 1)]
    known = every.id[rows] == ids  # a locked parcel can outlast its town
    district = np.where(known, every.district[rows], ids)
    return {"district": district, "neighbourhood": ids}


def _names(kind: type[IntEnum], values: Array) -> Array:
    """Returns the lower-case name of each value of an enumeration."""
    return np.asarray(np.array([member.name.lower() for member in kind])[values])


def _runs(items: list[Any], sizes: Array) -> list[Any]:
    """Returns a list cut into consecutive pieces of the given sizes."""
    bounds = offsets(sizes).tolist()
    return [items[start:end] for start, end in zip(bounds, bounds[1:], strict=False)]


def _rings(polygons: Polygons, place: _Placing) -> list[Any]:
    """Returns the coordinates of each polygon as GeoJSON has them: a list of closed rings."""
    rings = _runs(place(polygons.points), polygons.ring_sizes)
    return _runs([[*ring, ring[0]] for ring in rings], polygons.ring_counts)


def _collection(kind: str, coordinates: list[Any], properties: dict[str, Array]) -> dict[str, Any]:
    """Returns a FeatureCollection of one type of geometry, with a property for each column."""
    rows = zip(*(column.tolist() for column in properties.values()), strict=True)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": kind, "coordinates": shape},
            "properties": dict(zip(properties, row, strict=True)),
        }
        for shape, row in zip(coordinates, rows, strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}
