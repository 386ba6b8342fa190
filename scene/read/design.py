"""Gathers all that the artist said about a terrain into a design."""

import dataclasses
from collections.abc import Iterable
from typing import TypeVar

import bpy

from ...core.model.appearance import Appearance, AppearanceSettings
from ...core.model.city import BuildingType
from ...core.model.design import Design, Region, check_extent
from ...core.model.growth_rules import GrowthRules
from ...core.model.master_plan import MasterPlan, MasterPlanSettings
from ...core.model.motion import MOVING
from ...core.model.settings import Settings
from ...core.model.tiles import Surface
from .. import terrain
from ..paint import layers
from ..render import materials
from ..storage import looks, place_types
from ..wrappers import objects
from ..write import assets
from . import camera_paths, edits, keep_out, master_plan, placed_city, regions, roads, sites

_LONGEST_NAME = 48  # characters on a sign
Record = TypeVar("Record", Settings, AppearanceSettings, MasterPlanSettings, GrowthRules)


def _read_settings(
    context: bpy.types.Context, seen: terrain.TerrainView, kind: type[Record]
) -> Record:
    """Returns a record of settings from the terrain's properties, with lengths in metres."""
    unit, values = terrain.metres_per_unit(context.scene), {}
    for field in dataclasses.fields(kind):
        value = getattr(seen.object.citybrush, field.name)
        values[field.name] = value * unit if field.metadata.get("unit") == "LENGTH" else value
    return kind(**values)


def has_own_land(used: Iterable[bpy.types.Material | None]) -> bool:
    """Returns whether any of a terrain's materials is not the built-in one for land."""
    return any(each and not materials.is_built_in(each, Surface.LAND) for each in used)


def _sign_names(ground: bpy.types.Object) -> tuple[str, ...]:
    """Returns the lines of the artist's list of names for shops, without empty ones."""
    text = ground.citybrush.sign_names
    lines = (" ".join(line.split()) for line in text.as_string().splitlines()) if text else ()
    return tuple(line[:_LONGEST_NAME] for line in lines if line)


def _read_appearance(
    context: bpy.types.Context, seen: terrain.TerrainView, areas: Iterable[Region]
) -> Appearance:
    dressing = _read_settings(context, seen, AppearanceSettings)
    dressed = regions.read(context, seen.object, look_only=True)
    viewpoint, camera_path = camera_paths.read(context, seen.object, dressing)
    return Appearance(
        dressing,
        viewpoint,
        has_own_land(seen.materials),
        assets.sizes(context, seen.object, BuildingType.__members__),
        assets.fingerprint(context, seen.object),
        own_looks=looks.in_use(seen.object, (area.look for area in (*areas, *dressed))),
        look_regions=dressed,
        camera_path=camera_path,
        sign_names=_sign_names(seen.object),
        own_vehicles=bool(objects.members(seen.object.citybrush.models.vehicles)),
        own_sizes=assets.sizes(context, seen.object, (*MOVING, "furniture")),
        kit=assets.kit(context, seen.object),
    )


def read_design(context: bpy.types.Context, seen: terrain.TerrainView) -> Design:
    """Returns the design of a terrain, in metres, or raises a CityError if it cannot be used."""
    check_extent(seen.shape.extent)
    found = {layer.name: layers.read(seen, layer) for layer in layers.used(seen.object)}
    paint = {name: layer for name, layer in found.items() if layer}
    areas, drawn = regions.read(context, seen.object), roads.read(context, seen.object)
    kept_out = keep_out.read(context, seen.object)
    return Design(
        seen.shape,
        paint,
        _read_settings(context, seen, Settings),
        drawn.segments,
        drawn.classes,
        place_types.read(seen.object),
        areas,
        kept_out.points,
        edits.read_revisions(context.scene, seen.object),
        edits.read_overrides(context.scene, seen.object),
        dataclasses.replace(
            _read_appearance(context, seen, areas), keep_out_grounds=kept_out.grounds
        ),
        master_plan.read_centres(context, seen.object),
        MasterPlan(
            _read_settings(context, seen, MasterPlanSettings),
            tuple(direction.angle for direction in seen.object.citybrush.directions),
            master_plan.read_curve(seen.object),
        ),
        _read_settings(context, seen, GrowthRules),
        drawn.settings,
        sites.read(context, seen.object),
        *roads.read_walls_and_canals(context, seen.object),
        kept_out.triangles,
        mapped=placed_city.imported_place(context.scene, seen.object),
    )
