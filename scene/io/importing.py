"""Makes terrains and drawn roads of what was read from files."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np

from ...core.geometry.ragged import offsets
from ...core.io import files
from ...core.io.requests import ReadRequest, StreetFile, Streets, TerrainFile, TerrainGrid
from ...core.model.layers import WATER
from ...core.model.road_classes import RoadClass
from ...core.model.tiles import Surface
from ...core.records import Array
from ...core.steps import Step, Steps, part
from .. import terrain, terrain_setup
from ..paint import layers
from ..processes import file_reader
from ..read import curves
from ..render import materials
from ..wrappers import arrays, images, objects, viewports
from . import draping, earth


def read_land(wanted: TerrainFile) -> Steps[TerrainGrid]:
    """Returns the land in an elevation file, which a process of its own reads.

    Only Blender can decode an EXR, so its pixels are read here and passed on.
    """
    path = Path(wanted.path)
    if path.suffix.lower() == ".exr":
        files.check(path, files.MOST_ELEVATION_BYTES)
        wanted = replace(wanted, pixels=_floats(path))
    land = (yield from file_reader.ask(ReadRequest(terrain=wanted))).land
    assert land
    return land


def _floats(path: Path) -> Array:
    """Returns an image's first channel, top row first, without Blender's colour management."""
    image = bpy.data.images.load(str(path))
    try:
        image.colorspace_settings.is_data, image.alpha_mode = True, "CHANNEL_PACKED"
        return images.pixels_of(image)[::-1, :, 0].copy()
    finally:
        bpy.data.images.remove(image)


def add_terrain(context: bpy.types.Context, name: str, land: TerrainGrid) -> Steps[None]:
    """Adds a terrain for some land, with its sea, its water and its place on Earth.

    It enters the scene in the last step.
    """
    unit = terrain.metres_per_unit(context.scene)
    with objects.provisional() as made:
        yield Step("Making the mesh", 0.0)
        made.append(mesh := bpy.data.meshes.new(name))
        made.append(ground := bpy.data.objects.new(name, mesh))
        yield from part(terrain_setup.fill_grid(mesh, land.points / unit), 0.0, 0.4)
        count = len(layers.used(ground))
        for number, layer in enumerate(layers.add_each(context.scene, ground), 1):
            made += filter(None, [layers.holder(ground, layer).image])
            yield Step("Adding the layers", 0.4 + 0.6 * number / count)
    if land.water is not None:
        colours = np.where(land.water.reshape(-1, 1), 1, (0, 0, 0, 1))
        arrays.write(mesh, WATER.attribute, "FLOAT_COLOR", "POINT", colours)
    mesh.materials.append(materials.get(Surface.LAND, unit))
    ground.citybrush.use_sea = land.has_sea
    if land.origin:
        earth.place(ground, land.origin)
    context.scene.collection.objects.link(ground)
    objects.select(context, ground)
    terrain_setup.adopt(context, ground)
    viewports.frame(context, ground)


def read_streets(context: bpy.types.Context, path: Path, *, centred: bool) -> Steps[Streets]:
    """Returns those streets of a file that lie on the scene's terrain, in world metres.

    With `centred` they go to the terrain's middle, wherever on Earth it is.
    """
    ground = terrain.require(context.scene)
    bounds, origin = np.array(terrain.bounds(context, ground)), earth.origin_of(context, ground)
    wanted = StreetFile(str(path), bounds, origin, centred)
    streets = (yield from file_reader.ask(ReadRequest(streets=wanted))).streets
    assert streets
    return streets


def add_streets(
    context: bpy.types.Context, ground: bpy.types.Object, streets: Streets, name: str
) -> Steps[None]:
    """Adds streets as drawn roads that lie on the terrain, one curve object for each kind.

    A terrain with no place on Earth takes that of the streets.
    """
    unit, lines = terrain.metres_per_unit(context.scene), defaultdict(list)
    places = np.concatenate([np.empty((0, 2)), *streets.lines]) / unit
    found = (yield from draping.heights(context, ground, places)) if len(places) else np.empty(0)
    bounds = offsets(np.array([len(line) for line in streets.lines], int))
    for kind, start, end in zip(streets.kinds, bounds[:-1], bounds[1:], strict=True):
        heights = np.nan_to_num(found[start:end], nan=np.fmax.reduce(found[start:end], initial=0))
        lines[kind].append(np.column_stack([places[start:end], heights]))
    for kind, own in sorted(lines.items()):
        road_class = RoadClass(kind.road_class).name
        label = f"{name} {'One-Way ' * kind.one_way}{road_class.title()}s"
        road = curves.from_lines(label, own)
        settings = curves.place(context.scene, ground, "highways", road).citybrush
        settings.road_class, settings.road_width = road_class, kind.width / unit
        settings.one_way, settings.use_tram = kind.one_way, kind.tram
        settings.cross_section = kind.section
    if streets.origin and not ground.citybrush.use_location:
        earth.adopt(context.scene, ground, streets.origin)
