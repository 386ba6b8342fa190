"""Writes the land, the water and the woods beyond the terrain, which only renders show."""

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from ...core.horizon import relief, rim, sheets, villages, woods
from ...core.model.layers import WATER
from ...core.model.tiles import Surface, Tile
from ...core.records import Array, concatenate, digest
from .. import terrain
from ..render import materials
from ..render.outdoors import stage
from ..storage import stored_city
from ..wrappers import arrays
from ..wrappers.fields import Fields
from ..wrappers.nodes import referenced_data
from . import meshes, pieces, removal

_NAMES = ("Far Land", "Far Water", "Far Woods")
_MADE_FOR = "cb_digest"  # a custom property of the land: a fingerprint of all that it depends on
_AT_THE_RIM = 1.0  # m from the terrain's edge, within which water flows on beyond it
_HILLS = (0.15, 0.97)  # the quantiles of a terrain's dry heights that are its lowland and its tops


def refresh(context: bpy.types.Context) -> None:
    """Follows the Horizon switch, in a scene whose terrain has a city."""
    ground = terrain.current(context.scene)
    if not context.scene.citybrush.use_horizon:
        _remove(context.scene)
    elif ground and stored_city.data_object(ground):
        write(context, ground)


def write(context: bpy.types.Context, ground: bpy.types.Object) -> None:
    """Surrounds a terrain that has a city, if the switch is on. What is up to date is kept."""
    scene, unit = context.scene, terrain.metres_per_unit(context.scene)
    if not scene.citybrush.use_horizon:
        return
    city, palette = stored_city.require(ground), materials.Palette(ground, unit)
    sea, ink = _sea_level(ground, unit), city.masks.get(WATER.name)
    with terrain.seen(context, ground) as seen:
        look, fallback = pieces.land_look(seen, unit)
        planted = fallback or any(materials.is_built_in(m, Surface.LAND) for m in seen.materials)
        density = ground.citybrush.wood_density * bool(
            planted and ground.citybrush.detail == "FULL"
        )
        made_for = digest(
            seen.shape.fingerprint,
            look.digest,
            palette.fingerprint,
            sea,
            ink,
            density,
            ground.citybrush.year,
        )
        found = [stage.find(scene, name) for name in _NAMES]
        if all(each and each.get(_MADE_FOR) == made_for for each in found):
            return
        _remove(scene)
        if (edge := rim.of(seen.shape)) is None:
            return
        painted = _painted_water(ground, edge.points, unit)
        far = relief.beyond(
            edge, sea, painted, _ruggedness(seen.shape.positions[:, 2], sea), ground.citybrush.seed
        )
        land, water, groves = parts = [stage.part(scene, name) for name in _NAMES]
        tile = sheets.skirted(sheets.land(far, seen.shape), len(edge.angle))
        assert tile.anchors is not None
        look.fill(land.data, tile, tile.anchors, graded=False)
    land.matrix_world = ground.matrix_world
    if len((tile := sheets.water(far, sea)).sizes):
        meshes.fill(water.data, tile, palette)
    if density:
        tiles, plantings = list(woods.models()), [woods.plan(far, sea, density)]
        for kind in villages.KINDS:
            points, rotations = villages.plan(kind, far)
            plantings.append(woods.Planting(points, rotations, np.full(len(points), len(tiles))))
            tiles.append(villages.model(kind, ground.citybrush.year))
        _plant(groves, concatenate(plantings), tiles, palette)
    for each in parts:
        each[_MADE_FOR] = made_for


def _sea_level(ground: bpy.types.Object, unit: float) -> float | None:
    """Returns the height in metres at which a city's sea is drawn, or None if it has none."""
    if (sea := ground.citybrush.city.tiles.get("Sea")) and sea.object:
        return float(sea.object.matrix_world.translation.z * unit)
    return None


def _painted_water(ground: bpy.types.Object, points: Array, unit: float) -> Array:
    """Returns the height of the city's painted water at (n, 3) points, or NaN. All are metres."""
    found = np.full(len(points), np.nan)
    for entry in ground.citybrush.city.tiles:
        if entry.object and entry.name.startswith("Water "):
            mesh = entry.object.data
            corners = arrays.transform(entry.object.matrix_world, arrays.positions(mesh)) * unit
            plan = corners * (1, 1, 0)
            near = ((points > plan.min(axis=0) - 1) & (points < plan.max(axis=0) + 1))[:, :2]
            tree = BVHTree.FromPolygons(plan.tolist(), [face.vertices for face in mesh.polygons])
            for row in np.flatnonzero(near.all(axis=1)):
                if (face := tree.find_nearest((*points[row, :2], 0), _AT_THE_RIM)[2]) is not None:
                    found[row] = corners[mesh.polygons[face].vertices[0], 2]
    return found


def _ruggedness(heights: Array, sea: float | None) -> float:
    """Returns the metres by which a terrain's hills rise above its lowland."""
    dry = heights[np.isfinite(heights) & (heights > (-np.inf if sea is None else sea))]
    return float(np.ptp(np.quantile(dry, _HILLS))) if len(dry) else 0.0


def _remove(scene: bpy.types.Scene) -> None:
    """Removes the objects, with the node tree and the models of the woods."""
    parts = [each for name in _NAMES if (each := stage.find(scene, name))]
    trees = [
        m.node_group
        for each in parts
        for m in each.modifiers
        if m.name == "Instances" and m.node_group
    ]
    models = [each for tree in trees for each in referenced_data(tree) if each]
    if parts:
        removal.remove([*parts, *models, *trees])


def _model(tile: Tile, palette: materials.Palette) -> bpy.types.Object:
    made = bpy.data.objects.new(tile.name, bpy.data.meshes.new(tile.name))
    made["cb_role"] = tile.role
    meshes.fill(made.data, tile, palette)
    return made


def _plant(
    placed: bpy.types.Object,
    planting: woods.Planting,
    tiles: list[Tile],
    palette: materials.Palette,
) -> None:
    """Gives an empty object a point for each of a planting, and nodes that instance tiles there."""
    placed.data.vertices.add(len(planting.model))
    arrays.write(placed.data, "position", "FLOAT_VECTOR", "POINT", planting.points / palette.unit)
    arrays.write(placed.data, "cb_rotation", "FLOAT_VECTOR", "POINT", planting.rotations)
    arrays.write(placed.data, "cb_model", "INT", "POINT", planting.model)
    nodes = Fields(stage.node_group(placed))
    models = [_model(tile, palette) for tile in tiles]
    named = nodes.named("cb_model", "INT"), nodes.named("cb_rotation", "FLOAT_VECTOR")
    nodes.add(
        "NodeGroupOutput",
        {0: stage.instanced(nodes, nodes.add("NodeGroupInput")[0], models, *named)},
    )
