"""Makes terrains and drawn roads of what was read from files."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector
from mathutils.bvhtree import BVHTree

from ...core.io import files
from ...core.io.geography import Origin
from ...core.io.requests import ReadRequest, StreetFile, Streets, TerrainFile, TerrainGrid
from ...core.model.layers import WATER
from ...core.model.road_classes import RoadClass
from ...core.model.tiles import Surface
from ...core.records import Array
from .. import terrain, terrain_setup
from ..processes import file_reader
from ..read import curves
from ..render import materials
from ..wrappers import arrays, images, viewports
from . import earth


def read_land(wanted: TerrainFile) -> TerrainGrid:
    """Returns the land in an elevation file, which a process of its own reads.

    Only Blender can decode an EXR, so its pixels are read here and passed on.
    """
    path = Path(wanted.path)
    if path.suffix.lower() == ".exr":
        files.check(path, files.MOST_ELEVATION_BYTES)
        wanted = replace(wanted, pixels=_floats(path))
    land = file_reader.run(ReadRequest(terrain=wanted)).land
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


def add_terrain(context: bpy.types.Context, name: str, land: TerrainGrid) -> bpy.types.Object:
    """Adds and returns a terrain for some land, with its sea, its water and its place on Earth."""
    unit = terrain.metres_per_unit(context.scene)
    ground = terrain_setup.from_grid(context, name, land.points / unit)
    ground.data.materials.append(materials.get(Surface.LAND, unit))
    ground.citybrush.use_sea = land.has_sea
    if land.origin:
        earth.place(ground, land.origin)
    terrain_setup.adopt(context, ground)
    if land.water is not None:
        colours = np.where(land.water.reshape(-1, 1), 1, (0, 0, 0, 1))
        arrays.write(ground.data, WATER.attribute, "FLOAT_COLOR", "POINT", colours)
    viewports.frame(context, ground)
    return ground


def read_streets(
    context: bpy.types.Context, ground: bpy.types.Object, path: Path, *, centred: bool
) -> Streets:
    """Returns those streets of a file that lie on a terrain, in world metres.

    With `centred` they go to the terrain's middle, wherever on Earth it is.
    """
    bounds, origin = np.array(terrain.bounds(context, ground)), earth.origin_of(context, ground)
    streets = file_reader.run(
        ReadRequest(streets=StreetFile(str(path), bounds, origin, centred))
    ).streets
    assert streets
    return streets


def add_streets(
    context: bpy.types.Context, ground: bpy.types.Object, streets: Streets, name: str
) -> None:
    """Adds streets as drawn roads that lie on the terrain, one curve object for each kind.

    A terrain with no place on Earth takes that of the streets.
    """
    unit, lines = terrain.metres_per_unit(context.scene), defaultdict(list)
    for kind, points in zip(streets.kinds, streets.lines, strict=True):
        lines[kind].append(points)
    with terrain.uncut(context, ground):
        tree = BVHTree.FromObject(ground, context.evaluated_depsgraph_get())
    matrix = ground.matrix_world
    inverse, top = matrix.inverted_safe(), arrays.box(ground)[1][2]
    down = inverse.to_3x3() @ Vector((0, 0, -1))

    def draped(points: Array) -> Array:
        hits = (tree.ray_cast(inverse @ Vector((x, y, top + 1)), down)[0] for x, y in points)
        heights = np.array([np.nan if hit is None else (matrix @ hit).z for hit in hits])
        return np.column_stack([points, np.nan_to_num(heights, nan=np.fmax.reduce([*heights, 0]))])

    for kind, own in sorted(lines.items()):
        road_class = RoadClass(kind.road_class).name
        label = f"{name} {'One-Way ' * kind.one_way}{road_class.title()}s"
        road = curves.from_lines(label, [draped(points / unit) for points in own])
        settings = curves.place(context.scene, ground, "highways", road).citybrush
        settings.road_class, settings.road_width = road_class, kind.width / unit
        settings.one_way, settings.use_tram = kind.one_way, kind.tram
        settings.cross_section = kind.section
    if streets.origin and not ground.citybrush.use_location:
        longitude, latitude = streets.origin.to_degrees(np.array([matrix.translation.xy]) * unit)[0]
        earth.place(ground, Origin(longitude, latitude))
