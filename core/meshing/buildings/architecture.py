"""Puts the walls, roofs and trim of some buildings together into the meshes of one tile."""

import numpy as np

from ...geometry import random_kernels
from ...model.city import NEVER, Buildings
from ...model.tiles import BUILT, REPLACED, Tile, face_ids
from ...records import Array
from .. import faces
from ..salts import BuildingSalt
from . import massing, roofs, rooftops, trim
from .styling import RoofForm
from .walls import SurveyedBuildings


def ages(buildings: Buildings) -> dict[str, Array]:
    """Returns the face attributes that say at what age each building appeared and was replaced.

    The second is left out if all of the buildings still stand.
    """
    found = {BUILT: buildings.built.astype(np.float32)}
    if (buildings.replaced < NEVER).any():
        found[REPLACED] = buildings.replaced.astype(np.float32)
    return found


def tiles(built: SurveyedBuildings, label: str, origin: Array, *, trimmed: bool) -> list[Tile]:
    """Returns a tile of the buildings' walls and roofs and, if `trimmed`, one of their trim.

    The trim is apart so that a light viewport can leave it out. `label` ends both names.
    """
    buildings = built.buildings
    if not len(buildings.id):
        return []
    columns = {
        "cb_building": face_ids(buildings.id),
        "cb_use": built.use.astype(np.int32),
        "cb_floors": buildings.floors.astype(np.int32),
        "cb_random": random_kernels.uniform_by_id(buildings.id, BuildingSalt.SHADER_RANDOM),
        **ages(buildings),
    }

    def tile(name: str, parts: list[faces.Faces], fine: bool) -> Tile:
        packed = faces.pack(f"{name} {label}", "buildings", origin, parts, columns, uv=True)
        return faces.seal(packed, fine=fine)

    stack, quads = massing.tiers(buildings), roofs.ranges(buildings)
    topped = np.flatnonzero((built.styled.roof == RoofForm.FLAT) | built.styled.cupola)
    pitched = roofs.pitched(buildings, built.styled, quads)
    decks = rooftops.decks(buildings, quads, topped)
    shells = [
        *massing.build(built, stack),
        *roofs.slopes(built, pitched),
        *roofs.sawteeth(built, quads),
        *rooftops.outlines(built, decks),
    ]
    if not trimmed:
        return [tile("Buildings", shells, False)]
    details = [
        *(part for tier in stack for part in trim.edges(built, tier)),
        *trim.balconies(built),
        *trim.doors(built),
        *trim.shops(built),
        *roofs.fascias(built, pitched),
        *roofs.chimneys(built, pitched, quads),
        roofs.rooflights(built, pitched),
        *rooftops.plant(built, decks),
    ]
    return [tile("Buildings", shells, False), tile("Trim", details, True)]
