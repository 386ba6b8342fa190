"""Works out what the artist's restyles, and the tags of a map, ask of each building."""

import zlib
from dataclasses import dataclass, replace

import numpy as np

from ..geometry import id_lookup
from ..geometry.containment import containing_rows
from ..geometry.random_kernels import uniform_by_id
from ..model import overrides, revisions
from ..model.appearance import Appearance
from ..model.city import Fabric
from ..model.looks.entries import colours
from ..model.looks.look import WALLS
from ..model.looks.roof_rules import ROOFINGS, RoofForm
from ..model.map_details import Tagged
from ..model.notes import Restyle
from ..model.tiles import BLOCK, LIGHTS, MATTE, Surface, Tile, face_ids
from ..records import Array, Table, concatenate

UNSET = -1
_VARIED = 0.1  # the share by which the buildings of one block differ from a colour given to all
_SALT = zlib.crc32(b"restyled")
# The colour that a material has if it is chosen without one.
_USUAL = {
    "BRICK": "8c4a37",
    "RENDER": "cfc6b0",
    "PANEL": "a3a19a",
    "STONE": "b9ad94",
    "RUBBLE": "968c79",
    "METAL": "8f969b",
    "SIDING": "cdcdc5",
    "CURTAIN_WALL": "5f7d8c",
    "TILES": "a05a3c",
    "SLATE": "55565b",
    "METAL_ROOF": "777d82",
    "FLAT_ROOF": "7d7b77",
}


@dataclass(frozen=True)
class Restyled(Table):
    """What is asked of some buildings. A number that is not asked for is UNSET."""

    id: Array
    look: Array  # its position in `LookMap.every`
    style: Array  # the `style_number` of its style
    wall: Array  # a Surface
    tint: Array  # (n, 3)
    roof_form: Array
    roof_surface: Array
    roof_tint: Array  # (n, 3)
    wear: Array
    lights: Array  # 1 if they are all on, and 0 if they are all off
    matte: Array
    dice: Array  # the id from which its draws are made
    model: Array
    date: Array  # the year in which it was built
    block: Array  # a draw from 0 to 1 that all buildings of its block share, for a matte

    @classmethod
    def unset(cls, ids: Array) -> "Restyled":
        """Returns a table that asks nothing of some buildings."""
        shapes: dict[str, tuple[int, ...]] = dict.fromkeys(("tint", "roof_tint"), (len(ids), 3))
        shapes |= dict.fromkeys(("wear", "block"), (len(ids),))
        return cls(
            ids,
            *(
                np.full(shapes[name], float(UNSET)) if name in shapes else np.full(len(ids), UNSET)
                for name in list(cls.__annotations__)[1:]
            ),
        )

    def of(self, ids: Array) -> "Restyled":
        """Returns a row for each of any buildings, in their order."""
        if not len(self.id):
            return self.unset(ids)
        nothing = self.unset(np.zeros(1, np.int64))
        return concatenate([self, nothing]).only(id_lookup.rows_of(ids, self.id))

    def marks(self) -> dict[str, Array]:
        """Returns the attributes that hold each building's lights, matte and block.

        One that no building needs is left out, since a shader reads it as 0.
        """
        lights = (self.lights == 1) - 1.0 * (self.lights == 0)
        found = {LIGHTS: lights, MATTE: self.matte.clip(0), BLOCK: self.block.clip(0)}
        return {name: values.astype(np.float32) for name, values in found.items() if values.any()}


NOTHING = Restyled.unset(np.empty(0, np.int64))


def style_number(name: str) -> int:
    """Returns the number that stands for the name of a style."""
    return zlib.crc32(name.encode())


def instead(asked: Array, usual: Array) -> Array:
    """Returns what was asked for where it is set, and elsewhere the usual values, in their type."""
    return np.where(asked != UNSET, asked, usual).astype(usual.dtype)


def resolve(fabric: Fabric, finish: Appearance, looks: dict[str, int]) -> Restyled:
    """Returns a row for each building or monument that is restyled. Of two notes the later holds.

    `looks` gives the position in `LookMap.every` of each look that they name.
    """
    if not (finish.restyles or finish.marks_blocks or fabric.mapped):
        return NOTHING
    monuments = fabric.structures.only(id_lookup.among(fabric.structures.parcel, fabric.sites.id))
    ids = np.append(fabric.buildings.id, monuments.id)
    places = np.concatenate([fabric.buildings.places, monuments.footprints.middles])
    blocks = containing_rows(fabric.blocks.shapes, places)
    parcels = np.append(fabric.buildings.parcel, monuments.parcel)
    found, reached = Restyled.unset(ids), np.full(len(ids), finish.marks_blocks)
    if fabric.mapped:
        reached |= _apply_tags(found, fabric.mapped.tagged)
    for restyle in finish.restyles:
        point = np.array([restyle.x, restyle.y])
        if restyle.level == "BLOCK":
            own = np.isin(blocks, np.flatnonzero(fabric.blocks.shapes.holding(point)))
        elif restyle.level == "DISTRICT":
            table = fabric.neighbourhoods
            areas = table.id[revisions.area_at(table, point, district=True)]
            within = np.isin(fabric.parcels.neighbourhood, areas)
            own = id_lookup.among(parcels, fabric.parcels.id[within])
        else:
            own = ids == overrides.built_at(fabric, point)
        _apply(found, np.flatnonzero(own), restyle, looks)
        reached |= own
    if finish.marks_blocks:
        found.block[:] = uniform_by_id(np.append(fabric.blocks.id, 0)[blocks], _SALT)
    return found.only(reached)


def _apply_tags(found: Restyled, tagged: Tagged) -> Array:
    """Writes what a map says of some buildings into a table, and returns a mask of their rows."""
    row = id_lookup.rows_of(found.id, tagged.id)
    own, rows = tagged.only(row[row >= 0]), np.flatnonzero(row >= 0)
    found.date[rows], found.tint[rows], found.roof_tint[rows] = own.date, own.tint, own.roof_tint
    for name in filter(None, np.unique(own.roof_form)):
        found.roof_form[rows[own.roof_form == name]] = RoofForm[name]
    for names, surface, tint in (
        (own.wall, found.wall, found.tint),
        (own.roof_surface, found.roof_surface, found.roof_tint),
    ):
        for name in filter(None, np.unique(names)):
            chosen = rows[names == name]
            shade = 1 + 2 * _VARIED * (2 * uniform_by_id(found.id[chosen], _SALT)[:, None] - 1)
            surface[chosen] = Surface[name]
            tint[chosen] = instead(tint[chosen], colours(_USUAL[name]) * shade)
    return np.asarray(row >= 0)


def of_monuments(tile: Tile, asked: Restyled) -> Tile:
    """Returns a tile of monuments with the materials and the colours that are asked of them."""
    if not (len(tile.sizes) and "cb_tint" in tile.attributes):
        return tile
    own = replace(asked, id=face_ids(asked.id).astype(np.int64))
    own = own.of(tile.attributes["cb_building"].astype(np.int64))
    surface, tint = tile.surface.copy(), tile.attributes["cb_tint"].copy()
    for names, material, colour in (
        (WALLS, own.wall, own.tint),
        (ROOFINGS, own.roof_surface, own.roof_tint),
    ):
        rows = np.isin(tile.surface, [Surface[name] for name in names])
        surface[rows] = instead(material[rows], surface[rows])
        tint[rows] = instead(colour[rows], tint[rows])
    return replace(tile, surface=surface, attributes=tile.attributes | {"cb_tint": tint})


def _apply(found: Restyled, rows: Array, restyle: Restyle, looks: dict[str, int]) -> None:
    """Writes one restyle into some rows of a table, in place."""
    ids = found.id[rows]
    spread = _VARIED * (restyle.level != "BUILDING")
    shade = 1 + spread * (2 * uniform_by_id(ids, _SALT)[:, None] - 1)
    rolled = (ids ^ (restyle.roll * 0x9E3779B97F4A7C1 % 2**62)) if restyle.roll else None
    asked = {
        "look": looks.get(restyle.look),
        "style": style_number(restyle.style) if restyle.style else None,
        "wall": Surface.__members__.get(restyle.surface),
        "roof_form": RoofForm.__members__.get(restyle.roof_form),
        "roof_surface": Surface.__members__.get(restyle.roof_surface),
        "wear": restyle.wear,
        "lights": {"ON": 1, "OFF": 0}.get(restyle.lights),
        "matte": restyle.matte or None,
        "dice": restyle.twin or rolled,
        "model": restyle.model,
    }
    for name, value in asked.items():
        if value is not None:
            getattr(found, name)[rows] = value
    for tint, surface, given in (
        (found.tint, restyle.surface, restyle.color),
        (found.roof_tint, restyle.roof_surface, restyle.roof_color),
    ):
        if given:
            tint[rows] = np.clip(np.array(given) * shade, 0, 1)
        elif surface:
            tint[rows] = instead(tint[rows], colours(_USUAL[surface]) * shade)
