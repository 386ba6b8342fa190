"""Reads GeoJSON and ESRI's JSON as if their features were OpenStreetMap's elements."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.crs import CRS
from rasterio.errors import CRSError

from ...errors import CityError
from ...records import Array
from .. import projections
from ..geography import wrapped
from .elements import Elements, Tags

_WIDEST = 5.0  # degrees; coordinates that name no system and spread further are metres


def look_like_degrees(path: Path, points: Array) -> bool:
    """Returns whether points that name no coordinate system are longitudes and latitudes.

    If they seem to be those in the wrong order, it raises a CityError.
    """
    if np.ptp(wrapped(points - points[0]), axis=0).max() > _WIDEST:
        return False
    if (np.abs(points) <= (360, 90)).all():
        return True
    if (np.abs(points) <= (90, 180)).all():
        raise CityError(
            f"{path.name} seems to give latitude before longitude. Export it with longitude first."
        )
    return False


def documents(text: str) -> Iterator[Tags]:
    """Yields one document, or the features of a list or of a file that has one on each line."""
    decoder = json.JSONDecoder(object_pairs_hook=_with_plain_keys)
    between, start = re.compile(r"[\s\x1e]*"), 0
    while start < len(text):
        document, start = decoder.raw_decode(text, start)
        yield from document if isinstance(document, list) else [document]
        start = match.end() if (match := between.match(text, start)) else start


def _with_plain_keys(pairs: list[tuple[str, Any]]) -> Tags:
    return {key.strip().lower(): value for key, value in pairs}


def declared(path: Path, document: Tags) -> str:
    """Returns the coordinate system that GeoJSON or ESRI's JSON names, or nothing."""
    declared = document.get("crs") or document.get("spatialreference")
    if not declared:
        return ""
    own = declared.get("properties", declared) if isinstance(declared, dict) else {"name": declared}
    keys = ("latestwkid", "wkid", "code", "name", "wkt", "href")
    name = str(next((own[key] for key in keys if own.get(key)), "")).strip()
    # Only a code or WKT is passed on, since GDAL would also open a path or an address.
    codes = re.findall(
        r"(?:^(?=\d+$)|(?:EPSG|ESRI)(?:[:/#.]+(?:[\d.]+[:/]|xml#)?))(\d+)", name, re.I
    )
    try:
        with rasterio.Env():
            if "[" in name:
                return projections.horizontal_wkt(CRS.from_wkt(name))
            if re.search(r"CRS:?8[34]h?$|^WGS ?84$", name, re.I):
                return projections.DEGREES
            if codes:
                authority = "ESRI" if 53_000 <= int(codes[0]) < 900_000 else "EPSG"
                return projections.horizontal_wkt(CRS.from_user_input(f"{authority}:{codes[0]}"))
    except CRSError:
        pass  # which the message below covers
    raise CityError(
        f"{path.name} names a coordinate system that is not known ({name[:60]}). "
        "Export it in WGS 84."
    )


def gather(node: Tags, tags: Tags, found: Elements) -> None:
    """Adds every shape within a node of a document to `found`, with the tags that it inherits."""
    own = node.get("properties") or node.get("attributes") or {}
    tags = tags | own | (own["tags"] if isinstance(own.get("tags"), dict) else {})
    children = (*(node.get("features") or ()), *(node.get("geometries") or ()))
    for child in filter(None, (*children, node.get("geometry"))):
        gather(child, tags, found)
    kind = str(node.get("type")).lower()
    parts = [node.get("coordinates")] if not kind.startswith("multi") else node["coordinates"]
    if kind.endswith("linestring"):
        found.ways.append((tags, parts))
    elif kind.endswith("polygon"):
        found.multipolygons.append((tags, [ring for part in parts or () for ring in part or ()]))
    elif kind.endswith("point"):
        found.nodes.extend((tags, point) for point in parts or () if point)
    elif "paths" in node:
        found.ways.append((tags, node["paths"]))
    elif "rings" in node:
        found.multipolygons.append((tags, node["rings"]))
