"""Has a real place read, and puts it on a terrain."""

from dataclasses import replace

import bpy
import numpy as np

from ...core.io.geography import Origin
from ...core.io.requests import ImportedPlace, PlaceFile, ReadRequest, TerrainGrid
from ...core.model.place_types import PLACE_TYPES
from ...core.steps import Steps
from .. import terrain
from ..processes import file_reader, solver
from ..storage import place_types, stored_city, stored_place
from . import earth, importing

_SPACING, _MOST_FACES = 16.0, 640  # m between the vertices of a new terrain, and along its side


def read(context: bpy.types.Context, wanted: PlaceFile) -> Steps[ImportedPlace]:
    """Returns the place in a map, laid on the scene's terrain if it has one."""
    if ground := terrain.current(context.scene):
        bounds = np.array(terrain.bounds(context, ground))
        wanted = replace(wanted, bounds=bounds, origin=earth.origin_of(context, ground))
    solver.start()  # so that it is ready by the time the map is read
    imported = (yield from file_reader.ask(ReadRequest(place=wanted))).imported
    assert imported
    return imported


def add(context: bpy.types.Context, imported: ImportedPlace, name: str) -> Steps[None]:
    """Puts a place on the scene's terrain, or on a new flat one.

    A terrain that has no city yet also takes the place's side of the road, and the values that
    were learnt from it for those place types that the artist has not changed.
    """
    if terrain.current(context.scene) is None:
        yield from importing.add_terrain(context, name, _flat(imported))
        if imported.origin:
            terrain.require(context.scene).citybrush.look = _look_at(imported.origin)
    ground = terrain.require(context.scene)
    context.view_layer.update()
    if imported.origin and not ground.citybrush.use_location:
        earth.adopt(context.scene, ground, imported.origin)
    if stored_city.data_object(ground) is None:
        ground.citybrush.traffic_side = (
            "LEFT" if imported.keeps_left else ground.citybrush.traffic_side
        )
        place_types.add_all(ground)
        own = place_types.read(ground)
        for kind, values in imported.place_types.items():
            if own[kind] == PLACE_TYPES[kind]:
                place_types.assign(ground.citybrush.place_types[kind], values)
    stored_place.save(ground, imported.place, name)


def _flat(imported: ImportedPlace) -> TerrainGrid:
    counts = np.clip(np.ptp(imported.bounds, axis=0) / _SPACING, 2, _MOST_FACES).astype(int) + 1
    x, y = np.meshgrid(*map(np.linspace, *imported.bounds, counts))
    return TerrainGrid(np.dstack([x, y, 0 * x]), imported.origin, False, None, 0.0, 0.0, ())


def _look_at(origin: Origin) -> str:
    """Returns the built-in look that is nearest to how a part of the world builds."""
    if origin.longitude < -30:
        return "NORTH_AMERICAN" if origin.latitude > 25 else "MEDITERRANEAN"
    if origin.longitude > 90:
        return "EAST_ASIAN" if origin.latitude > -11 else "NORTH_AMERICAN"
    return "EUROPEAN" if origin.latitude > 44.5 else "MEDITERRANEAN"
