"""What a model asks to have in the scene, an object at a time."""

from collections.abc import Callable
from dataclasses import dataclass

import bpy

from ...core.errors import CityError
from ...core.model.city import BuildingType
from ...core.model.notes import CHOSEN
from ...core.model.tiles import KIT, MODULES, SIGNS, Instancer, Scatter, Stub, Surface, Tile
from ..render import materials
from ..storage import stored_city
from ..terrain import TerrainView, metres_per_unit
from . import damage, instances, keys, land, meshes

# The error for a piece that was not sent because the scene had it, and that it now needs after all.
NOT_SENT = "The city's objects or materials changed while it was made. Generate again."


@dataclass(frozen=True)
class Piece:
    """One object that the scene should have: a tile or an instancer."""

    name: str
    role: str  # its `cb_role`
    # The worker's digest, a space, and the style: whatever of the scene goes into the mesh too.
    digest: str
    location: tuple[float, ...] | None  # in the world; None for land, in the terrain's space
    fine: bool  # whether a Light viewport leaves it out
    require: Callable[[], object]  # raises a CityError unless the worker sent its contents
    fill: Callable[[bpy.types.Mesh], None]  # writes those into an empty mesh
    kind: str = ""  # of what it instances; a tile has none


def of_stub(
    stub: Stub, tile: Callable[[], Tile], look: land.Look | None, palette: materials.Palette
) -> Piece:
    """Returns the piece for a tile that is fetched, by calling `tile`, only if it is written.

    Only land needs a look.
    """

    def fill(mesh: bpy.types.Mesh) -> None:
        found = tile()
        if look and found.anchors:
            look.fill(mesh, found, found.anchors)
        else:
            meshes.fill(mesh, found, palette)

    style = look.digest if look and stub.origin is None else palette.fingerprint
    location = None if stub.origin is None else tuple(each / palette.unit for each in stub.origin)
    return Piece(stub.name, stub.role, f"{stub.digest} {style}", location, stub.fine, tile, fill)


def of_tile(tile: Tile, look: land.Look | None, palette: materials.Palette) -> Piece:
    """Returns the piece for a tile that is at hand. Only land needs a look."""
    return of_stub(tile.stub, lambda: tile, look, palette)


def of_instancer(instancer: Instancer, unit: float) -> Piece:
    """Returns the piece for an instancer, in a scene with `unit` metres per unit."""

    def scatter() -> Scatter:
        if instancer.scatter is None:
            raise CityError(NOT_SENT)
        return instancer.scatter

    def fill(mesh: bpy.types.Mesh) -> None:
        instances.fill(mesh, scatter(), unit, instancer.attributes)
        if instancer.keys:
            keys.store(mesh, instancer.keys, unit, digest)

    digest = f"{instancer.digest} {_instancer_style(unit)}"
    is_dressing = instancer.kind in (MODULES, SIGNS)
    is_building = instancer.kind in (*BuildingType.__members__, KIT, CHOSEN)
    return Piece(
        name=instancer.name,
        role="buildings" if is_building or is_dressing else "props",
        digest=digest,
        location=(0.0, 0.0, 0.0),
        fine=not is_building,
        require=scatter,
        fill=fill,
        kind=instancer.kind,
    )


def _instancer_style(unit: float) -> str:
    """Returns an instancer's style. Models and materials are in its node tree, not in its mesh."""
    return str(unit)


def land_look(seen: TerrainView, unit: float) -> tuple[land.Look, bpy.types.Material | None]:
    """Returns the terrain's look, and the built-in land material if it has no material."""
    fallback = None if any(seen.materials) else materials.get(Surface.LAND, unit)
    return land.Look(seen, fallback), fallback


def shown(scene: bpy.types.Scene, seen: TerrainView) -> tuple[str, ...]:
    """Returns the worker's digests of the pieces that are in the scene and up to date."""
    terrain, unit = seen.object, metres_per_unit(scene)
    if stored_city.data_object(terrain) is None:
        return ()
    styles = (
        land_look(seen, unit)[0].digest,
        materials.Palette(terrain, unit).fingerprint,
        _instancer_style(unit),
    )
    parts = (each.partition(" ") for each in damage.whole_digests(terrain).values())
    return tuple(digest for digest, _, style in parts if style in styles)
