"""Sorts a city into tiles and levels of detail, and has Blender's exporters write each."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
from mathutils import Matrix

from ....core.io.files import safe_name
from ....core.model.motion import AIRBORNE, PEOPLE
from ....core.model.tiles import BUILT, REPLACED, SEA, Model
from ... import terrain
from ...render import materials
from ...wrappers.mesh_faces import MeshFaces
from ...write import instances, modules
from ...write.pieces import Piece, land_look, of_tile
from .. import evaluated
from .baked_materials import BakedMaterials
from .formats import FORMATS
from .scene_files import Contents, SceneWriter

TILE = 1024.0  # m; the squares of buildings, and of the ground of envelopes
_Cell = tuple[int, int]  # a tile's column and row, counted from the world's origin


def export(
    context: bpy.types.Context,
    ground: bpy.types.Object,
    folder: Path,
    kind: str,
    made: Callable[[str], Model],
    *,
    levels: int,
    pixels: int,
    props: bool,
) -> int:
    """Writes a city into a folder, with its textures and a JSON list of its files.

    Returns the number of files in that list: one for the terrain, and one for each tile at each of
    up to three `levels`. `made` has the worker do a task, such as making the third level's
    envelopes. `kind` is a key of FORMATS, and `pixels` the side of a texture. Without `props`,
    trees, lamps and vehicles are left out.
    """
    unit, name = terrain.metres_per_unit(context.scene), safe_name(ground.name)
    FORMATS[kind].check()
    envelopes, distant = made("envelopes") if levels == 3 else None, _distant(ground, made, unit)
    found = [
        _as_shown(context, ground, mode, props, distant) for mode in ("FULL", "PROXIES")[:levels]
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
    baked, listed = BakedMaterials(folder / "textures", name, pixels, unit), []
    writer = SceneWriter(context, baked, FORMATS[kind], unit)
    try:
        every = [faces for level in found for _, faces in level.meshes]
        baked.bake([rest, *every, *(each.faces for each in found[0].instances)], whole)
        for stem, cell, level, contents in _files(name, found, rest, unit):
            path = folder / f"{stem}{FORMATS[kind].suffix}"
            origin = TILE * np.array([*(cell or (0, 0)), 0])
            writer.write(path, contents, origin)
            listed.append(
                {"file": path.name, "tile": cell, "lod": level, "origin": origin.tolist()}
            )
    finally:
        bpy.data.batch_remove(baked.made)
    described = {"name": ground.name, "tile_size": TILE, "files": listed}
    (folder / f"{name}.json").write_text(json.dumps(described, indent=1), encoding="utf-8")
    return len(listed)


def _distant(
    ground: bpy.types.Object, made: Callable[[str], Model], unit: float
) -> dict[str, MeshFaces]:
    """Returns the tiles near the camera as they are without close detail, by their pieces' names.

    A game's camera goes everywhere, so no part of the export is modelled for one shot.
    """
    entries = ground.citybrush.city.tiles
    close = {e.name.split()[1] for e in entries if e.object and modules.is_dressing(e.object)}
    if not close:
        return {}
    palette = materials.Palette(ground, unit)
    tiles = [tile for tile in made("distant").tiles if tile.name.split()[-1] in close]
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
            c for c in ground.children if c.get("cb_role") == "buildings" and c.visible_get()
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
