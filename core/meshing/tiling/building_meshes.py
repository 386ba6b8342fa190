"""Puts the walls, roofs and fittings of some buildings together into the meshes of one tile."""

from dataclasses import dataclass, field

import numpy as np

from ...geometry import random_kernels
from ...model.city import NEVER, Buildings
from ...model.kit_pieces import KitPiece
from ...model.tiles import BUILT, KIT, MODULES, REPLACED, SIGNS, Tile, face_ids
from ...records import Array, concatenate
from .. import faces
from ..buildings.roofscape import Roofscape
from ..buildings.walls import SurveyedBuildings
from ..facades import description, elevation
from ..facades.kit import Kit
from ..look_map import LookMap
from ..modules.fittings import Fittings
from ..salts import BuildingSalt
from .parts import NO_FLUES, Dressing


@dataclass(frozen=True)
class Detail:
    """Says how much of some buildings is made."""

    looks: LookMap | None = None  # given if facades have rhythms, dressings and wear, as at Full
    trimmed: bool = False  # whether anything stands out from walls and roofs
    # The ids of the buildings that are near the camera, which matter only if they are trimmed.
    close: Array = field(default_factory=lambda: np.empty(0, np.int64))
    kit: tuple[KitPiece, ...] = ()  # the artist's, which fills the walls that are trimmed


def ages(buildings: Buildings) -> dict[str, Array]:
    """Returns the face attributes that say at what age each building appeared and was replaced.

    The second is left out if all of the buildings still stand.
    """
    found = {BUILT: buildings.built.astype(np.float32)}
    if (buildings.replaced < NEVER).any():
        found[REPLACED] = buildings.replaced.astype(np.float32)
    return found


def make(
    built: SurveyedBuildings, label: str, origin: Array, detail: Detail
) -> tuple[list[Tile], dict[str, Dressing], Array]:
    """Returns a tile of the buildings' walls and roofs, one of any trim, instances, and flues.

    The instances are by kind, and the flues as a Part holds them. The trim is apart so that a light
    viewport can leave it out. `label` ends both names.
    """
    buildings, styled = built.buildings, built.styled
    if not len(buildings.id):
        return [], {}, NO_FLUES
    columns = {
        "cb_building": face_ids(buildings.id),
        "cb_use": built.use.astype(np.int32),
        "cb_floors": buildings.floors.astype(np.int32),
        "cb_random": random_kernels.uniform_by_id(buildings.id, BuildingSalt.SHADER_RANDOM),
        **ages(buildings),
        **styled.asked.marks(),
        **({"cb_wear": styled.wear} if detail.looks else {}),
    }

    def tile(name: str, parts: list[faces.Faces], fine: bool) -> Tile:
        packed = faces.pack(f"{name} {label}", "buildings", origin, parts, columns, uv=True)
        return faces.seal(packed, fine=fine)

    roofs = Roofscape(built, rich=detail.looks is not None)
    if detail.looks is None:
        return (
            [tile("Buildings", [*elevation.bare(built, roofs), *roofs.shells()], False)],
            {},
            NO_FLUES,
        )
    kit = Kit(built, detail.kit if detail.trimmed else ())
    facades, dressings = elevation.Elevations(built, roofs, detail.looks, kit), {}
    if not detail.trimmed:
        return [tile("Buildings", [*facades.walls(), *roofs.shells()], False)], {}, NO_FLUES
    fittings = Fittings(np.isin(buildings.id, detail.close), description.usual_colours(built))
    trim, lettering = facades.fit(fittings)
    trim += roofs.trim(fittings)
    if placed := fittings.instances():
        dressings[MODULES] = Dressing.of(built, placed, list(fittings.variants))
    if kit.placed and len((pieces := concatenate(kit.placed)).row):
        dressings[KIT] = Dressing.of(built, pieces, list(range(len(detail.kit))))
    if len(lettering.text):
        dressings[SIGNS] = Dressing.of(built, *lettering.placed())
    shells = tile("Buildings", [*facades.walls(), *roofs.shells()], False)
    flues = (np.column_stack([s.position, buildings.built[s.row]]) for s in fittings.flues)
    tiles = [shells, tile("Trim", trim + fittings.distant, True)]
    return tiles, dressings, np.concatenate([NO_FLUES, *flues])
