"""The buildings of one square of a city."""

from dataclasses import dataclass

import numpy as np

from ...history import former_buildings
from ...model.city import Buildings, Parcels
from ...model.tiles import Scatter
from ...records import Array, concatenate
from .. import faces, look_map
from ..buildings import architecture, styling, walls
from ..props import artist_models
from ..roads.roadway import Roadway
from ..terrain import patch
from .parts import Part

SIZE = 2 * patch.TILE  # m


@dataclass(frozen=True)
class BuildingTile:
    """All that their meshes depend on."""

    corner: Array
    buildings: Buildings
    neighbours: Buildings  # with which they may share walls
    parcels: Parcels
    roadway: Roadway
    extracted: Array  # ids of the parcels whose buildings are the artist's objects
    looks: look_map.LookMap
    models: dict[str, Array]  # see Finish
    trimmed: bool

    def make(self) -> Part:
        own, standing = self.buildings, self._surveyed(self.buildings, self.neighbours)
        lots = own.id, standing.lots
        standing = standing.only(~np.isin(own.parcel, self.extracted))
        earlier = former_buildings.of(standing.buildings)
        label, origin = patch.label(self.corner, SIZE), np.append(self.corner, 0)
        eras = [(standing, label, self.trimmed)]
        if len((former := concatenate(earlier)).id):
            neighbours = earlier[1].only(earlier[1].attached)
            eras.append((self._surveyed(former, neighbours), f"{label} Former", False))
        tiles, scatters = [], dict[str, Scatter]()
        for built, name, trimmed in eras:
            replaced, found, plinths = artist_models.fit(built, self.models)
            tiles += architecture.tiles(built.only(~replaced), name, origin, trimmed=trimmed)
            if plinths:
                ages = architecture.ages(built.buildings)
                plinth = faces.pack(f"Plinths {name}", "buildings", origin, plinths, ages, uv=True)
                tiles.append(faces.seal(plinth))
            scatters |= {
                k: concatenate([scatters[k], s]) if k in scatters else s for k, s in found.items()
            }
        return Part(tiles, scatters, lots)

    def _surveyed(self, buildings: Buildings, neighbours: Buildings) -> walls.Built:
        styled, roadway = styling.style(buildings, self.looks), self.roadway
        return walls.survey(
            buildings, neighbours, styled, self.parcels, roadway.kerbs, roadway.grading
        )
