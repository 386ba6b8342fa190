"""Makes terrains and drawn roads of what was read from files."""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

import bpy
import numpy as np
from mathutils import Vector
from mathutils.bvhtree import BVHTree

from ..core.city import RoadClass
from ..core.errors import CityError
from ..core.exchange.geography import Origin
from ..core.records import Array
from ..core.tiles import Surface
from . import arrays, curves, images, landscape, materials, terrain, viewports

if TYPE_CHECKING:
    from ..core.exchange.elevation import Land  # which loads Pillow
    from ..core.exchange.streets import Streets

_MOST_ROAD = 5000.0  # km


def floats(path: Path) -> Array:
    """The first channel of an image as the file has it, without Blender's colour management."""
    image = bpy.data.images.load(str(path))
    try:
        image.colorspace_settings.is_data, image.alpha_mode = True, "CHANNEL_PACKED"
        return images.pixels_of(image)[::-1, :, 0].copy()
    finally:
        bpy.data.images.remove(image)


def add_terrain(context: bpy.types.Context, name: str, land: "Land") -> bpy.types.Object:
    unit = terrain.metres_per_unit(context.scene)
    ground = landscape.from_grid(context, name, land.points / unit)
    ground.data.materials.append(materials.get(Surface.LAND, unit))
    ground.citybrush.use_sea = land.has_sea
    if land.origin:
        _place(ground, land.origin)
    landscape.adopt(context, ground)
    viewports.frame(context, ground)
    return ground


def _place(ground: bpy.types.Object, origin: Origin) -> None:
    settings = ground.citybrush
    settings.use_location, settings.longitude = True, (origin.longitude + 180) % 360 - 180
    settings.latitude = origin.latitude


def origin_of(context: bpy.types.Context, ground: bpy.types.Object) -> Origin | None:
    settings, unit = ground.citybrush, terrain.metres_per_unit(context.scene)
    x, y = curves.world_matrix(context, ground).translation.xy * unit
    return Origin(settings.longitude, settings.latitude, x, y) if settings.use_location else None


def add_streets(
    context: bpy.types.Context,
    ground: bpy.types.Object,
    streets: "Streets",
    name: str,
    centred: bool,
) -> float:
    """One curve object for each class, on the terrain. Returns their length in km."""
    unit, origin = terrain.metres_per_unit(context.scene), origin_of(context, ground)
    low, high = terrain.bounds(context, ground)
    every = np.concatenate([points for _, points in streets.lines])
    middle, shift = (every.min(axis=0) + every.max(axis=0)) / 2, np.zeros(2)
    placed = streets.in_degrees and (centred or origin is None)
    if placed:
        origin = Origin(middle[0], middle[1], *(low + high) / 2)
    elif not streets.in_degrees:
        origin = None
        if centred or (middle < low).any() or (middle > high).any():
            shift = (low + high) / 2 - middle
    lines, length = defaultdict(list), 0.0
    for kind, points in streets.lines:
        points = origin.to_metres(points) if origin else points + shift
        inside = ((points >= low) & (points <= high)).all(axis=1)
        steps = np.flatnonzero(inside[1:] | inside[:-1])
        for run in np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1) if len(steps) else ():
            lines[kind].append(points[run[0] : run[-1] + 2].clip(2 * low - high, 2 * high - low))
            length += np.hypot(*np.diff(lines[kind][-1], axis=0).T).sum() / 1000
    if not lines:
        raise CityError("None of those streets is on the terrain. Turn on Centre on Terrain.")
    if length > _MOST_ROAD:
        raise CityError(
            f"Those are {length:,.0f} km of streets; the limit is {_MOST_ROAD:,.0f} km. "
            "Export a smaller area."
        )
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
        label = f"{name} {RoadClass(kind).name.title()}s"
        road = curves.from_lines(label, [draped(points / unit) for points in own])
        curves.place(context.scene, ground, "highways", road).citybrush.road_class = kind.name
    if placed and origin and not ground.citybrush.use_location:
        longitude, latitude = origin.to_degrees(np.array([matrix.translation.xy]) * unit)[0]
        _place(ground, Origin(longitude, latitude))
    return float(length)
