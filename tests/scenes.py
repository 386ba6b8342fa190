"""Terrains in Blender, and ways to look at what is generated on them."""

import json
import tempfile
from pathlib import Path

import bpy
import numpy as np
import pytest
import shapely
from mathutils.bvhtree import BVHTree

from citybrush.scene import terrain, terrain_setup
from citybrush.scene.wrappers import arrays

SHARED = Path(__file__).parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is not beside the project")


def from_heights(heights, dx, dy):
    """An active mesh around the origin. Row 0 is south."""
    rows, columns = heights.shape
    x, y = np.meshgrid(
        (np.arange(columns) - (columns - 1) / 2) * dx, (np.arange(rows) - (rows - 1) / 2) * dy
    )
    return terrain_setup.from_grid(bpy.context, "Ground", np.dstack([x, y, heights]))


def hill(size=1200, count=49):
    x, y = np.meshgrid(*[np.linspace(-1, 1, count)] * 2)
    return from_heights(
        size * (0.03 * np.sin(2 * x + 1) * np.cos(2.5 * y) + 0.04), *[size / (count - 1)] * 2
    )


def spot(ground, x=0, y=0, radius=300, grey=0.45):
    """A grey for each vertex; the place is in the mesh's own space."""
    points = arrays.positions(ground.data)
    return grey * np.clip(3 * (1 - np.hypot(points[:, 0] - x, points[:, 1] - y) / radius), 0, 1)


def paint(ground, name, greys):
    colours = np.column_stack([greys, greys, greys, np.ones(len(greys))])
    ground.data.attributes[name].data.foreach_set("color_srgb", colours.astype("f4").ravel())
    ground.data.update()


def painted_hill():
    ground = hill()
    ground.citybrush.detail = "ENVELOPE"
    bpy.ops.citybrush.setup()
    paint(ground, "cb_population", spot(ground))
    return ground


def generated(*roles):
    return [o for o in bpy.context.scene.objects if o.get("cb_role") in roles]


def plan():
    """The exported files, parsed."""
    with tempfile.TemporaryDirectory() as folder:
        bpy.ops.citybrush.export_plan(directory=folder)
        return {path.stem: json.loads(path.read_text()) for path in Path(folder).iterdir()}


def geometry(collection):
    return np.array([shapely.geometry.shape(f["geometry"]) for f in collection["features"]])


def census():
    kinds = ("objects", "meshes", "materials", "collections", "images", "node_groups", "curves")
    return {kind: sorted(getattr(bpy.data, kind).keys()) for kind in kinds}


def top_heights(roles, points):
    """The height in metres of the rendered meshes with these roles, above points in metres."""
    graph, unit = bpy.context.evaluated_depsgraph_get(), terrain.metres_per_unit(bpy.context.scene)
    middle, vertices, triangles = np.append(points.mean(axis=0), 0), [], []
    for placed in generated(*roles):
        if placed.type == "MESH" and not placed.hide_render:
            mesh = placed.evaluated_get(graph).data
            triangles += (
                arrays.get(mesh.loop_triangles, "vertices", 3, np.int32) + len(vertices)
            ).tolist()
            vertices += (
                arrays.transform(placed.matrix_world, arrays.positions(mesh)) * unit - middle
            ).tolist()
    tree = BVHTree.FromPolygons(vertices, triangles)
    hits = (tree.ray_cast((x, y, 2000), (0, 0, -1))[0] for x, y in points - middle[:2])
    return np.array([np.nan if hit is None else hit.z for hit in hits])


def assert_no_holes(reach):
    """So far from the origin. The seam against the terrain, up to 1 cm wide, has a skirt."""
    points = np.random.default_rng(0).uniform(-reach, reach, (8000, 2))
    heights = top_heights((None, "ground", "roads", "water"), np.vstack([points, points + 0.03]))
    assert not np.isnan(heights).reshape(2, -1).all(axis=0).any()


def assert_meets_ground():
    """Roads lie where the plan says, nothing buries them, and no roof is under the ground."""
    exported = plan()
    in_the_open = [not road["properties"]["tunnel"] for road in exported["roads"]["features"]]
    lines = geometry(exported["roads"])[in_the_open]
    on_road = shapely.get_coordinates(
        shapely.line_interpolate_point(lines, 0.47, normalized=True), include_z=True
    )
    road, land = (top_heights(roles, on_road[:, :2]) for roles in (("roads",), (None, "ground")))
    assert np.mean(np.abs(road - on_road[:, 2]) < 0.5) > 0.98
    assert not (land > road - 0.01).any()
    inside = shapely.get_coordinates(shapely.point_on_surface(geometry(exported["buildings"])))
    assert (top_heights(("buildings",), inside) > top_heights((None, "ground"), inside) + 1).all()
