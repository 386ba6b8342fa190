"""Sorts a city into tiles and levels of detail, and has Blender's exporters write each."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import bpy
import numpy as np
from mathutils import Matrix

from ....core.errors import CityError
from ....core.io.files import safe_name
from ....core.model.motion import AIRBORNE, PEOPLE
from ....core.model.tiles import BUILT, REPLACED, SEA, Model
from ....core.progress import Progress, silent
from ....core.worker.messages import Result
from ... import terrain
from ...render import materials
from ...storage import stored_place
from ...wrappers.mesh_faces import MeshFaces
from ...write import instances, modules
from ...write.pieces import Piece, land_look, of_tile
from .. import evaluated
from .baked_materials import BakedMaterials
from .formats import FORMATS
from .scene_files import Contents, SceneWriter

TILE = 1024.0  # m; the squares of buildings, and of the ground of envelopes
_Cell = tuple[int, int]  # a tile's column and row, counted from the world's origin


@dataclass(frozen=True)
class Options:
    """What the artist chose for an export."""

    format: str  # a key of FORMATS
    levels: int  # of detail, from 1 to 3
    pixels: int  # along the side of a texture
    props: bool  # whether trees, lamps and vehicles are written


def tasks(ground: bpy.types.Object, options: Options) -> list[str]:
    """Returns the worker's tasks that make the meshes which an export needs and the scene lacks."""
    return ["envelopes"] * (options.levels == 3) + ["distant"] * bool(_close_tiles(ground))


def models_of(results: dict[str, Result]) -> dict[str, Model]:
    """Returns the model of each of the worker's results, or raises the error of one without."""
    for result in results.values():
        if result.model is None:
            raise CityError(result.error)
    return {task: result.model for task, result in results.items() if result.model}


def export(
    context: bpy.types.Context,
    folder: Path,
    options: Options,
    models: dict[str, Model],
    progress: Progress = silent,
) -> None:
    """Writes the scene's city into a folder, with its textures and a JSON list of its files.

    That list has one file for the terrain, and one for each tile at each level of detail. `models`
    holds the result of each of `tasks`.
    """
    ground, target = terrain.require(context.scene), FORMATS[options.format]
    unit, name = terrain.metres_per_unit(context.scene), safe_name(ground.name)
    progress("Gathering the city", 0.05)
    envelopes, distant = models.get("envelopes"), _distant(ground, models.get("distant"), unit)
    found = [
        _as_shown(context, ground, mode, options.props, distant)
        for mode in ("FULL", "PROXIES")[: options.levels]
    ]
    with evaluated.shown(context, ground):
        rest = evaluated.faces_of(context, ground)
        rest = rest.only(np.arange(len(rest.sizes)))  # without the vertices under the city
    with terrain.seen(context, ground) as seen:
        look, fallback = land_look(seen, unit)
        slots = [fallback] if fallback else seen.materials
        whole = _with_materials(MeshFaces.of(seen.mesh, np.array(ground.matrix_world)), slots)
        rest = _with_materials(rest, slots)
        if envelopes:
            palette = materials.Palette(ground, unit)
            pieces = (of_tile(tile, look, palette) for tile in envelopes.tiles)
            buildings = [
                each for each in found[0].instances if each.owner["cb_role"] == "buildings"
            ]
            found.append(Contents(list(_filled(ground, pieces)), buildings))
    baked, listed = BakedMaterials(folder / "textures", name, options.pixels, unit), []
    writer = SceneWriter(context, baked, target, unit)
    try:
        every = [faces for level in found for _, faces in level.meshes]
        progress("Rendering textures", 0.15)
        baked.bake([rest, *every, *(each.faces for each in found[0].instances)], whole)
        files = list(_files(name, found, rest, unit))
        for number, (stem, cell, level, contents) in enumerate(files):
            progress(f"Writing file {number + 1} of {len(files)}", 0.4 + 0.6 * number / len(files))
            path = folder / f"{stem}{target.suffix}"
            origin = TILE * np.array([*(cell or (0, 0)), 0])
            writer.write(path, contents, origin)
            listed.append(
                {"file": path.name, "tile": cell, "lod": level, "origin": origin.tolist()}
            )
    finally:
        bpy.data.batch_remove(baked.made)
    described = {"name": ground.name, "tile_size": TILE, "files": listed}
    if credit := stored_place.credit(ground):
        described["attribution"] = credit
        (folder / f"{name}_credit.txt").write_text(f"Map data {credit}\n", encoding="utf-8")
    (folder / f"{name}.json").write_text(json.dumps(described, indent=1), encoding="utf-8")


def _close_tiles(ground: bpy.types.Object) -> set[str]:
    """Returns the squares whose facades are modelled for the camera, as pieces name them."""
    entries = ground.citybrush.city.tiles
    return {e.name.split()[1] for e in entries if e.object and modules.is_dressing(e.object)}


def _distant(ground: bpy.types.Object, model: Model | None, unit: float) -> dict[str, MeshFaces]:
    """Returns the tiles near the camera as they are without close detail, by their pieces' names.

    A game's camera goes everywhere, so no part of the export is modelled for one shot.
    """
    if model is None:
        return {}
    close, palette = _close_tiles(ground), materials.Palette(ground, unit)
    tiles = [tile for tile in model.tiles if tile.name.split()[-1] in close]
    filled = _filled(ground, (of_tile(tile, None, palette) for tile in tiles))
    return {tile.name: faces for tile, (_, faces) in zip(tiles, filled, strict=True)}


def _with_materials(faces: MeshFaces, slots: list[bpy.types.Material | None]) -> MeshFaces:
    """Returns faces with other material slots. A face beyond the last slot takes that one."""
    return replace(faces, materials=slots, material=faces.material.clip(max=len(slots) - 1))


def _files(
    name: str, levels: list[Contents], land: MeshFaces, unit: float
) -> Iterator[tuple[str, _Cell | None, int, Contents]]:
    """Yields each file's stem, tile, level of detail and contents.

    The first has no tile. It holds the sea, and `land`, the terrain around the city.
    """
    sea = [(role, faces) for role, faces in levels[0].meshes if _is_sea(role, faces)]
    yield f"{name}_terrain", None, 0, Contents([("terrain", land), *sea])
    for number, level in enumerate(levels):
        for (x, y), contents in sorted(_by_tile(level, unit).items()):
            yield f"{name}_x{x}_y{y}_LOD{number}", (x, y), number, contents


def _is_sea(role: str, faces: MeshFaces) -> bool:
    return role == "water" and (len(faces.sizes) == 1 or faces.get(SEA) is not None)


def _as_shown(
    context: bpy.types.Context,
    ground: bpy.types.Object,
    mode: str,
    props: bool,
    distant: dict[str, MeshFaces],
) -> Contents:
    """Returns one level of detail: the city as a viewport mode shows it.

    The level with stand-ins for the trees also lacks trim, markings and other props.
    """
    with evaluated.shown(context, ground, mode) as entries:
        entries = [
            e
            for e in entries
            if not modules.is_dressing(e.object)
            and instances.kind_of(e.object) not in (PEOPLE, *AIRBORNE)
        ]
        shown = [e for e in entries if mode == "FULL" or not e.is_fine]
        meshes = [e.object for e in shown if e.name not in distant]
        extracted = [
            c
            for c in ground.children_recursive
            if c.get("cb_role") == "buildings" and c.visible_get()
        ]
        meshes += sorted(set(extracted) - {e.object for e in entries}, key=lambda each: each.name)
        owners = {
            e.object
            for e in entries
            if not e.is_fine
            or (props and (mode == "FULL" or instances.kind_of(e.object) == "trees"))
        }
        found = [(each["cb_role"], evaluated.faces_of(context, each)) for each in meshes]
        age = ground.citybrush.age
        for faces in (distant[e.name] for e in shown if e.name in distant):
            standing = faces.attributes[BUILT, "FLOAT", "FACE"] <= age
            found.append(("buildings", faces.only(np.flatnonzero(standing))))
        return Contents(
            [(r, s) for r, s in found if len(s.sizes)], evaluated.instances(context, owners)
        )


def _filled(ground: bpy.types.Object, pieces: Iterator[Piece]) -> Iterator[tuple[str, MeshFaces]]:
    """Yields each piece's role and its faces in the world, leaving out former buildings."""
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


def _by_tile(level: Contents, unit: float) -> dict[_Cell, Contents]:
    """Returns a level's contents by tile.

    A mesh goes whole to the tile under its middle, so that no building is cut.
    """
    found: dict[_Cell, Contents] = defaultdict(Contents)
    for role, faces in level.meshes:
        if not _is_sea(role, faces):
            x, y = (
                np.floor(np.median(faces.points[:, :2], axis=0) * unit / TILE).astype(int).tolist()
            )
            found[x, y].meshes.append((role, faces))
    for each in level.instances:
        cells = np.floor(each.matrices[:, :2, 3] * unit / TILE).astype(int)
        for x, y in np.unique(cells, axis=0).tolist():
            own = each.matrices[(cells == (x, y)).all(axis=1)]
            if (x, y) in found or each.owner["cb_role"] == "buildings":  # not the far woods
                found[x, y].instances.append(replace(each, matrices=own))
    return found
