"""What a model asks to have in the scene, an object at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import bpy

from ...core.model.city import BuildingType
from ...core.model.tiles import Model, Stub, Surface, Tile
from ..render import materials
from ..storage import stored_city
from ..terrain import Seen, metres_per_unit
from . import assets, damage, instances, land, meshes


@dataclass(frozen=True)
class Piece:
    """One object to be."""

    name: str
    role: str
    digest: str
    location: tuple[float, ...] | None  # in the world; see Stub
    fine: bool  # see Tile
    fill: Callable[[bpy.types.Mesh], None]
    finish: Callable[[bpy.types.Object], None] | None = None


def of_stub(
    stub: Stub, tile: Callable[[], Tile], look: land.Look | None, palette: materials.Palette
) -> Piece:
    """`tile` is asked for only if the mesh is filled. Only land needs a look."""

    def fill(mesh: bpy.types.Mesh) -> None:
        found = tile()
        if look and found.anchors:
            look.fill(mesh, found, found.anchors)
        else:
            meshes.fill(mesh, found, palette)

    style = look.digest if look and stub.origin is None else palette.fingerprint
    location = None if stub.origin is None else tuple(each / palette.unit for each in stub.origin)
    return Piece(stub.name, stub.role, f"{stub.digest} {style}", location, stub.fine, fill)


def of_tile(tile: Tile, look: land.Look | None, palette: materials.Palette) -> Piece:
    return of_stub(tile.stub, lambda: tile, look, palette)


def land_look(seen: Seen, unit: float) -> tuple[land.Look, bpy.types.Material | None]:
    """And the material for a terrain that has none."""
    fallback = None if any(seen.materials) else materials.get(Surface.LAND, unit)
    return land.Look(seen, fallback), fallback


def shown(scene: bpy.types.Scene, seen: Seen) -> tuple[str, ...]:
    """The digests of the tiles that are in the scene as they would be written now."""
    terrain, unit = seen.object, metres_per_unit(scene)
    if stored_city.data_object(terrain) is None:
        return ()
    styles = (land_look(seen, unit)[0].digest, materials.Palette(terrain, unit).fingerprint)
    parts = (e.digest.partition(" ") for e in terrain.citybrush.city.tiles if damage.is_whole(e))
    return tuple(digest for digest, _, style in parts if style in styles)


def of_scatters(
    context: bpy.types.Context, terrain: bpy.types.Object, model: Model, palette: materials.Palette
) -> Iterator[Piece]:
    def built_in(kind: str) -> list[assets.Asset]:
        return [assets.built_in(tile, palette) for tile in model.library.get(kind, ())]

    for kind, scatter in model.scatters.items():
        own, building = assets.own(context, terrain, kind), kind in BuildingType.__members__
        if models := own or built_in(kind):
            proxies = built_in("proxies") if kind == "trees" else []
            yield Piece(
                kind.title(),
                "buildings" if building else "props",
                instances.fingerprint(scatter, models, palette.unit),
                (0.0, 0.0, 0.0),
                not building,
                partial(
                    instances.fill,
                    scatter=scatter,
                    unit=palette.unit,
                    choices=len(own) * (not building),
                ),
                partial(instances.instance, kind=kind, models=models, proxies=proxies),
            )
