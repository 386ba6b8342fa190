"""Images of CityBrush's own shaders, rendered flat under an even sky."""

import math
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import bpy
import numpy as np
from PIL import Image

from ....core.errors import CityError
from ....core.records import Array
from ...render.shading.seasonal import DRYNESS
from ...wrappers import arrays, compat
from ...wrappers.mesh_faces import MeshFaces
from ...wrappers.nodes import Nodes

_OVERLAP = 8  # a swatch is rendered larger by one in so many, to be blended into its own start
_SAMPLES = 3
_REFLECTED = 0.2  # of the sky, since windows mostly mirror the street


@dataclass(frozen=True)
class Swatch:
    """A rectangle of a material that is to be rendered, with the face attributes that it reads."""

    material: bpy.types.Material
    size: tuple[float, float]  # in metres, after which it repeats
    upright: bool = False
    start: tuple[float, float] = (0.0, 0.0)  # its first UV
    attributes: dict[str, Sequence[float] | Array] = field(default_factory=dict)


@contextmanager
def _studio(width: int, height: int) -> Iterator[bpy.types.Scene]:
    """Yields a temporary scene under an even sky, with an orthographic camera that looks down.

    Its render is `width` by `height` pixels. Whatever is put into it is removed with it.
    """
    scene, images = bpy.data.scenes.new("CityBrush Studio"), set(bpy.data.images)
    scene[DRYNESS] = bpy.context.scene.get(DRYNESS, 0.0)
    scene.world = bpy.data.worlds.new(scene.name)
    scene.camera = bpy.data.objects.new(scene.name, bpy.data.cameras.new(scene.name))
    scene.collection.objects.link(scene.camera)
    try:
        if not hasattr(scene, "cycles"):
            raise CityError("The textures are rendered by Cycles. Enable it in the Preferences.")
        nodes = Nodes(compat.node_tree(scene.world))
        mirrored = nodes.add("ShaderNodeLightPath")["Is Glossy Ray"]
        sky = {0: (1, 1, 1), 1: nodes.between(mirrored, 0, 1, (1, _REFLECTED))}
        nodes.add("ShaderNodeOutputWorld", {0: nodes.add("ShaderNodeBackground", sky)[0]})
        scene.world.cycles.sampling_method = "NONE"
        render, cycles = scene.render, scene.cycles
        render.engine, render.film_transparent, render.dither_intensity = "CYCLES", True, 0
        render.resolution_x, render.resolution_y, render.resolution_percentage = width, height, 100
        cycles.samples, cycles.max_bounces, cycles.filter_width = _SAMPLES, 1, 1.0
        cycles.use_denoising = cycles.use_adaptive_sampling = False
        scene.view_settings.view_transform, scene.camera.data.type = "Standard", "ORTHO"
        scene.camera.data.sensor_fit = "HORIZONTAL"
        yield scene
    finally:
        own = [block for placed in scene.objects for block in (placed, placed.data)]
        bpy.data.batch_remove([*own, scene.world, *(set(bpy.data.images) - images)])
        bpy.data.scenes.remove(scene)


def _rendered(scene: bpy.types.Scene) -> Array:
    """Renders a scene, and returns its sRGB and alpha from 0 to 255, with the bottom row first."""
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = str(Path(folder) / "render.png")
        scene.render.image_settings.color_mode, scene.render.image_settings.compression = "RGBA", 0
        bpy.ops.render.render(scene=scene.name, write_still=True)
        with Image.open(scene.render.filepath) as image:
            return np.array(image)[::-1]


def render(swatches: Sequence[Swatch], pixels: int, unit: float) -> list[Array]:
    """Returns a (pixels, pixels, 4) sRGB image of each swatch, which repeats without a seam.

    The bottom row is first. `unit` is the scene's metres per unit.
    """
    found: dict[int, Array] = {}
    margin, span = pixels // _OVERLAP, 1 + 1 / _OVERLAP
    for upright in (True, False):
        own = [number for number, swatch in enumerate(swatches) if swatch.upright == upright]
        if not own:
            continue
        columns, cell, side = math.ceil(math.sqrt(len(own))), pixels + margin, 12 * span / unit
        rows = math.ceil(len(own) / columns)
        with _studio(columns * cell, rows * cell) as scene:
            axes = np.array([(1, 0, 0), (0, 0, 1) if upright else (0, 1, 0)])
            square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
            for place, number in enumerate(own):
                swatch, mesh = swatches[number], bpy.data.meshes.new("Swatch")
                scene.collection.objects.link(bpy.data.objects.new(mesh.name, mesh))
                corners = side * (square + divmod(place, columns)[::-1]) @ axes
                arrays.fill(mesh, corners, np.arange(4), np.array([4]))
                uv = swatch.start + square * swatch.size * span
                arrays.write(mesh, mesh.uv_layers.new().name, "FLOAT2", "CORNER", uv)
                for name, values in swatch.attributes.items():
                    kind = "FLOAT_VECTOR" if len(values) == 3 else "FLOAT"
                    arrays.write(mesh, name, kind, "FACE", np.array(values))
                mesh.materials.append(swatch.material)
            camera = scene.camera
            camera.location = side * (np.array([columns, rows]) @ axes / 2 + np.cross(*axes))
            camera.rotation_euler.x, camera.data.ortho_scale = upright * math.pi / 2, columns * side
            camera.data.clip_end = 2 * side
            sheet = _rendered(scene).reshape(rows, cell, columns, cell, 4)
        for place, number in enumerate(own):
            found[number] = _seamless(sheet[place // columns, :, place % columns], margin)
    return [found[number] for number in range(len(swatches))]


def _seamless(image: Array, margin: int) -> Array:
    """Returns an image without its last `margin` rows and columns, which fade into its first."""
    blended, share = image.astype(np.float32), np.linspace(0, 1, margin + 2)[1:-1, None, None]
    for _ in range(2):
        blended[-2:] = blended[-3]  # which the filter mixed with the next swatch
        blended[0] = blended[-margin]
        blended[:margin] = blended[:margin] * share + blended[-margin:] * (1 - share)
        blended = blended[:-margin].swapaxes(0, 1)
    return np.rint(blended).astype(np.uint8)


def from_above(land: MeshFaces, low: Array, high: Array, pixels: int) -> Array:
    """Returns an sRGB image of the land seen from above, with `pixels` along its longer side.

    `low` and `high` are the corners in plan of the box that it shows, in the scene's units.
    """
    extent, top = high - low, np.nanmax(land.points[:, 2])
    width, height = np.maximum(np.rint(pixels * extent / extent.max()), 4).astype(int).tolist()
    with _studio(width, height) as scene:
        origin = np.append((low + high) / 2, top)
        placed = bpy.data.objects.new("Land", land.to_mesh("Land", origin))
        scene.collection.objects.link(placed)
        placed.location, placed.visible_diffuse, scene.cycles.samples = origin, False, 1
        camera = scene.camera
        camera.location, camera.data.ortho_scale = origin + (0, 0, 1), extent[0]
        camera.data.clip_end = top - np.nanmin(land.points[:, 2]) + 2
        return _rendered(scene)[..., :3]
