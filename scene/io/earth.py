"""A terrain's place on Earth, as its settings keep it."""

import json
from dataclasses import asdict, replace

import bpy
import numpy as np

from ...core.io.geography import Origin, Projection, wrapped
from ...core.io.requests import Places, ReadRequest
from ...core.records import Array
from ...core.steps import finish
from .. import terrain
from ..processes import file_reader
from ..wrappers import objects

_ROUNDED = 2e-5  # degrees by which a setting, in single precision, can differ from a file's place
_SAME_MAP = 100_000.0  # m from a file's place; a terrain that is put further off leaves its map


def place(ground: bpy.types.Object, origin: Origin) -> None:
    """Gives the terrain's origin a longitude and a latitude, and keeps any projection."""
    settings, longitude = ground.citybrush, float(wrapped(origin.longitude))
    settings.use_location, settings.longitude, settings.latitude = True, longitude, origin.latitude
    projection = origin.projection and asdict(origin.projection)
    settings.projection = json.dumps([longitude, origin.latitude, projection])


def adopt(scene: bpy.types.Scene, ground: bpy.types.Object, origin: Origin) -> None:
    """Gives a terrain the place on Earth by which something was laid on it."""
    middle = np.array([ground.matrix_world.translation.xy]) * terrain.metres_per_unit(scene)
    place(ground, Origin(*origin.to_degrees(middle)[0]))


def origin_of(context: bpy.types.Context, ground: bpy.types.Object) -> Origin | None:
    """Returns the terrain's place, or None if it has none."""
    settings, unit = ground.citybrush, terrain.metres_per_unit(context.scene)
    if not settings.use_location:
        return None
    x, y = objects.world_matrix(context, ground).translation.xy * unit
    typed = Origin(settings.longitude, settings.latitude, x, y)
    if not settings.projection:
        return typed
    longitude, latitude, kept = json.loads(settings.projection)
    projection = Projection(kept["crs"], tuple(kept["axes"])) if kept else None
    limit = settings.bl_rna.properties["latitude"].hard_max
    shown = np.array([longitude, np.clip(latitude, -limit, limit)])
    if np.abs(shown - (typed.longitude, typed.latitude)).max() < _ROUNDED:
        return Origin(longitude, latitude, x, y, projection)
    away = np.hypot(*(typed.to_metres(shown) - (x, y)))
    return replace(typed, projection=projection) if away < _SAME_MAP else typed


def to_degrees(origin: Origin, points: Array) -> Array:
    """Returns the longitudes and latitudes of world places in metres. Heights stay as they are."""
    if origin.projection is None:
        return origin.to_degrees(points)
    degrees = finish(file_reader.ask(ReadRequest(places=Places(points, origin)))).degrees
    assert degrees is not None
    return degrees
