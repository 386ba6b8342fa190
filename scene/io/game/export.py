"""Sorts a city into tiles and levels of detail, and has Blender's exporters write each."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import bpy
import numpy as np
from mathutils import Matrix

from ....core.errors import CityError
from ....core.io.files import safe_name
from ....core.model.tiles import REPLACED, Model
from ....core.records import Array
from ... import terrain
from ...render import materials
from ...wrappers import compat, mesh_faces
from ...wrappers.mesh_faces import MeshFaces
from ...write.pieces import Piece, land_look, of_tile
from .. import evaluated
from .baked_materials import PAINTS, BakedMaterials, is_painted
from .formats import FORMATS, Format

TILE = 1024.0  # m; the squares of buildings, and of the ground of envelopes
_Cell = tuple[int, int]


@dataclass
class _Level:
    """In the world, in the scene's units."""

    meshes: list[tuple[str, MeshFaces]] = field(default_factory=list)  # with their roles
    instances: list[evaluated.Instances] = field(default_factory=list)


def export(
    context: bpy.types.Context,
    ground: bpy.types.Object,
    folder: Path,
    kind: str,
    envelopes: Model | None,
    *,
    levels: int,
    pixels: int,
    props: bool,
) -> int:
    """Returns the number of files. `envelopes` are the third level."""
    unit, name = terrain.metres_per_unit(context.scene), safe_name(ground.name)
    FORMATS[kind].check()
    found = [_as_shown(context, ground, mode, props) for mode in ("FULL", "PROXIES")[:levels]]
    with evaluated.shown(context, ground):
        rest = evaluated.soup(context, ground)
        rest = rest.only(np.arange(len(rest.sizes)))  # without the vertices under the city
    with terrain.seen(context, ground) as seen:
        look, fallback = land_look(seen, unit)
        whole = MeshFaces.of(seen.mesh, np.array(ground.matrix_world))
        whole, rest = (
            replace(s, materials=[fallback] if fallback else seen.materials) for s in (whole, rest)
        )
        whole, rest = (
            replace(s, material=s.material.clip(max=len(s.materials) - 1)) for s in (whole, rest)
        )
        if envelopes:
            palette = materials.Palette(ground, unit)
            pieces = (of_tile(tile, look, palette) for tile in envelopes.tiles)
            buildings = [
                each for each in found[0].instances if each.owner["cb_role"] == "buildings"
            ]
            found.append(_Level(list(_filled(ground, pieces)), buildings))
    wardrobe, listed = BakedMaterials(folder / "textures", name, pixels, unit), []
    try:
        every = [soup for level in found for _, soup in level.meshes]
        wardrobe.sew([rest, *every, *(each.soup for each in found[0].instances)], whole)
        sea = [(role, soup) for role, soup in found[0].meshes if _is_sea(role, soup)]
        files: list[tuple[str, _Cell | None, int, _Level]] = [
            (f"{name}_terrain", None, 0, _Level([("terrain", rest), *sea]))
        ]
        for number, level in enumerate(found):
            for (x, y), part in sorted(_by_tile(level, unit).items()):
                files.append((f"{name}_x{x}_y{y}_LOD{number}", (x, y), number, part))
        for stem, cell, number, part in files:
            path = folder / f"{stem}{FORMATS[kind].suffix}"
            origin = TILE * np.array([*(cell or (0, 0)), 0])
            with _stage(context, wardrobe, stem, part, origin, unit, FORMATS[kind]):
                FORMATS[kind].write(path)
            listed.append(
                {"file": path.name, "tile": cell, "lod": number, "origin": origin.tolist()}
            )
    finally:
        bpy.data.batch_remove(wardrobe.made)
    described = {"name": ground.name, "tile_size": TILE, "files": listed}
    (folder / f"{name}.json").write_text(json.dumps(described, indent=1), encoding="utf-8")
    return len(listed)


def _is_sea(role: str, soup: MeshFaces) -> bool:
    return role == "water" and len(soup.sizes) == 1


def _as_shown(
    context: bpy.types.Context, ground: bpy.types.Object, mode: str, props: bool
) -> _Level:
    """With stand-ins for the trees, it also lacks trim, markings and other props."""
    with evaluated.shown(context, ground, mode) as entries:
        meshes = [e.object for e in entries if mode == "FULL" or not e.is_fine]
        extracted = [
            c for c in ground.children if c.get("cb_role") == "buildings" and c.visible_get()
        ]
        meshes += sorted(set(extracted) - {e.object for e in entries}, key=lambda each: each.name)
        owners = {
            e.object
            for e in entries
            if not e.is_fine
            or (props and (mode == "FULL" or e.object.get("cb_instances") == "trees"))
        }
        found = [(each["cb_role"], evaluated.soup(context, each)) for each in meshes]
        return _Level(
            [(r, s) for r, s in found if len(s.sizes)], evaluated.instances(context, owners)
        )


def _filled(ground: bpy.types.Object, pieces: Iterator[Piece]) -> Iterator[tuple[str, MeshFaces]]:
    for piece in pieces:
        mesh = bpy.data.meshes.new(piece.name)
        try:
            piece.fill(mesh)
            matrix = (
                ground.matrix_world
                if piece.location is None
                else Matrix.Translation(piece.location)
            )
            if REPLACED not in mesh.attributes:
                yield piece.role, MeshFaces.of(mesh, np.array(matrix))
        finally:
            bpy.data.meshes.remove(mesh)


def _by_tile(level: _Level, unit: float) -> dict[_Cell, _Level]:
    """A mesh goes whole to the tile under its middle, so that no building is cut."""
    found: dict[_Cell, _Level] = defaultdict(_Level)
    for role, soup in level.meshes:
        if not _is_sea(role, soup):
            x, y = (
                np.floor(np.median(soup.points[:, :2], axis=0) * unit / TILE).astype(int).tolist()
            )
            found[x, y].meshes.append((role, soup))
    for each in level.instances:
        cells = np.floor(each.matrices[:, :2, 3] * unit / TILE).astype(int)
        for x, y in np.unique(cells, axis=0).tolist():
            own = each.matrices[(cells == (x, y)).all(axis=1)]
            if (x, y) in found or each.owner["cb_role"] == "buildings":  # not the far woods
                found[x, y].instances.append(replace(each, matrices=own))
    return found


@contextmanager
def _stage(
    context: bpy.types.Context,
    wardrobe: BakedMaterials,
    stem: str,
    level: _Level,
    origin: Array,
    unit: float,
    target: Format,
) -> Iterator[None]:
    """A scene in metres that holds one file's objects, and is the present one meanwhile."""
    compat.renew_context()
    window = context.window or next(iter(context.window_manager.windows), None)
    if window is None:
        raise CityError("Blender's exporters need a window's scene. Open a .blend first.")
    before, scene, made = window.scene, bpy.data.scenes.new(stem), list[bpy.types.ID]()

    def mesh(name: str, soup: MeshFaces, origin: Array, paint: int = 0) -> bpy.types.Mesh:
        dressed = wardrobe.dress(soup, paint)
        made.append(replace(dressed, points=dressed.points * unit).to_mesh(name, origin))
        return made[-1]

    def place(name: str, data: bpy.types.Mesh | bpy.types.Collection, matrix: Matrix) -> None:
        grouped = isinstance(data, bpy.types.Collection)
        made.append(placed := bpy.data.objects.new(name, None if grouped else data))
        if grouped:
            placed.instance_type, placed.instance_collection = "COLLECTION", data
        placed.matrix_world = matrix
        scene.collection.objects.link(placed)

    try:
        for role in sorted({role for role, _ in level.meshes}):
            soup, name = (
                mesh_faces.joined([s for r, s in level.meshes if r == role]),
                f"{role}_{stem}",
            )
            if len(soup.sizes):
                place(name, mesh(name, soup, origin), Matrix.Translation(origin))
        for each in level.instances:
            name = f"cb_{safe_name(each.name.removeprefix('CityBrush'))}"
            count = len(PAINTS) if is_painted(each.soup) else 1
            paints = np.rint(each.matrices[:, 0, 3] * unit * 7).astype(int) % count
            for paint in np.unique(paints).tolist():
                model = mesh(f"{name}_{paint}", each.soup, np.zeros(3), paint)
                if not target.shares_meshes:
                    alone, model = (
                        bpy.data.objects.new(model.name, model),
                        bpy.data.collections.new(model.name),
                    )
                    model.objects.link(alone)
                    made += [alone, model]
                for number, matrix in enumerate(each.matrices[paints == paint]):
                    matrix[:3, 3] *= unit
                    place(f"{model.name}_{number}", model, Matrix(matrix))
        window.scene = scene
        with context.temp_override(window=window, scene=scene, view_layer=scene.view_layers[0]):
            yield
    finally:
        window.scene = before
        bpy.data.scenes.remove(scene)
        bpy.data.batch_remove(made)
        compat.renew_context()
