"""Puts the walls, roofs and fittings of some buildings together into the meshes of one tile."""

from dataclasses import dataclass

import numpy as np

from ...geometry import random_kernels
from ...model.city import NEVER, Buildings
from ...model.tiles import BUILT, REPLACED, Tile, face_ids
from ...records import Array
from .. import faces
from ..buildings.roofscape import Roofscape
from ..buildings.walls import SurveyedBuildings
from ..facades import description, elevation
from ..modules.fittings import Fittings
from ..salts import BuildingSalt
from .parts import Dressing


@dataclass(frozen=True)
class Detail:
    """Says how much of some buildings is made."""

    rich: bool = False  # whether facades have rhythms, dressings and wear, as they do at Full
    trimmed: bool = False  # whether anything stands out from walls and roofs
    close: Array | None = None  # the ids of the buildings that are near the camera, if trimmed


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
) -> tuple[list[Tile], dict[str, Dressing]]:
    """Returns a tile of the buildings' walls and roofs, one of any trim, and instances by kind.

    The trim is apart so that a light viewport can leave it out. `label` ends both names.
    """
    buildings, styled = built.buildings, built.styled
    if not len(buildings.id):
        return [], {}
    columns = {
        "cb_building": face_ids(buildings.id),
        "cb_use": built.use.astype(np.int32),
        "cb_floors": buildings.floors.astype(np.int32),
        "cb_random": random_kernels.uniform_by_id(buildings.id, BuildingSalt.SHADER_RANDOM),
        **ages(buildings),
        **({"cb_wear": styled.wear} if detail.rich else {}),
    }

    def tile(name: str, parts: list[faces.Faces], fine: bool) -> Tile:
        packed = faces.pack(f"{name} {label}", "buildings", origin, parts, columns, uv=True)
        return faces.seal(packed, fine=fine)

    roofs = Roofscape(built)
    shells = [*elevation.walls(built, roofs, rich=detail.rich), *roofs.shells()]
    if not detail.trimmed:
        return [tile("Buildings", shells, False)], {}
    assert detail.close is not None
    usual = np.concatenate([styled.tint[:, None], description.colours(built)[:, :2]], axis=1)
    fittings = Fittings(np.isin(buildings.id, detail.close), usual.astype(np.float32))
    details = roofs.trim(fittings)
    tiles = [tile("Buildings", shells, False), tile("Trim", details + fittings.distant, True)]
    dressings = {}
    if placed := fittings.instances():
        dressings["modules"] = Dressing.of(built, placed, list(fittings.variants))
    return tiles, dressings
