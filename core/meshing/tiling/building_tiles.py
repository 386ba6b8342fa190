"""A city's buildings, a square at a time."""

from dataclasses import dataclass

import numpy as np

from ...geometry import bins, id_lookup
from ...geometry.ragged import offsets
from ...geometry.raster import Raster
from ...geometry.spatial_hash import SpatialHash, hashes
from ...history import former_buildings
from ...model.city import Buildings, Parcels
from ...model.kit_pieces import KitPiece
from ...model.sites import Structures
from ...model.tiles import Scatter
from ...records import Array, concatenate, digest
from ...roads.change_detection import of_roads
from .. import faces, look_map
from ..buildings import outbuildings, styling, walls
from ..props import artist_models
from ..roads.roadway import INFLUENCE, Roadway
from ..terrain import patch
from . import building_meshes
from .building_meshes import Detail
from .city_view import CityView
from .parts import Dressing, Part, Task

SIZE = 2 * patch.TILE  # m along the side of a square
_DEEPEST_LOT = 48.0  # m beyond a building, as far as the ground of its lot matters to its mesh


class BuildingTiles:
    """Divides a city's buildings among squares, and gives each a fingerprint and a task.

    The buildings of a square that a locked view holds in another year are a tile of their own.
    """

    def __init__(self, view: CityView) -> None:
        self._view, boxes, land = view, view.building_boxes, view.site.height
        self._attached_rows = np.flatnonzero(view.buildings.attached)
        self._attached_index = bins.Index(boxes.take(self._attached_rows, axis=0))
        squares = Raster.covering(land.low - SIZE, land.high + SIZE, SIZE)
        places, years = view.buildings.places, view.looks.years
        square = squares.numbers(places) * len(years) + view.looks.year_rows(places)
        square = square.astype(np.min_scalar_type(square.max(initial=0)))  # which sorts fastest
        counts = np.bincount(square)
        order, bounds = np.argsort(square, kind="stable"), offsets(counts)
        # The fullest squares come first, so that the processes that share them finish together.
        used = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        self._corners = squares.centres().reshape(-1, 2)[used // len(years)] - SIZE / 2
        self._years = [years[row] for row in used % len(years)]
        self._building_rows = [order[bounds[n] : bounds[n + 1]] for n in used]
        # A box around each tile's buildings, out to where a neighbour can still make a wall blank.
        ends = boxes.take(order, axis=0).reshape(-1, 2)
        self._spans = bins.of_runs(ends, 2 * bounds, 2 * walls.PARTY)[used]

    def fingerprints(self) -> list[str]:
        """Returns a text for each tile that changes whenever an input of its meshes does."""
        view, attached, parcel_ids = self._view, self._attached_rows, self._view.buildings.parcel
        roads, reach = of_roads(view.roadway.roads, view.site), _DEEPEST_LOT + INFLUENCE
        everywhere = digest(
            view.looks.fingerprint,
            view.finish.models,
            view.site.sea,
            view.full,
            view.looks.wear,
            view.looks.sign_names,
            view.finish.kit,
        )
        if view.finish.models and not view.finish.dressing.use_model_scaling:
            everywhere = digest(everywhere, "true size")
        of_buildings = hashes(
            view.building_hashes,
            view.restyle_hashes(view.buildings.id),
            view.near_the_camera,
            view.parcel_hashes[id_lookup.rows_of(parcel_ids, view.parcels.id)],
            id_lookup.among(view.buildings.id, view.extracted),
        )
        neighbours = SpatialHash(view.site.height).add(
            view.building_boxes[attached], view.building_hashes[attached]
        )
        of_tiles = hashes(
            np.array([of_buildings[rows].sum() for rows in self._building_rows], np.uint64),
            neighbours.within(self._spans),
            *(each.within(self._spans, reach) for each in (roads, view.rails_hash, view.land_hash)),
        )
        return [
            str((everywhere, corner.tolist(), view.is_close(corner, SIZE), nearby))
            for corner, nearby in zip(self._corners, of_tiles.tolist(), strict=True)
        ]

    def task(self, row: int) -> Task:
        """Returns the task that makes one tile. It holds only what that tile needs of the city."""
        view, corner, year = self._view, self._corners[row], self._years[row]
        own = view.buildings.only(self._building_rows[row])
        parcels = view.parcels.only(np.searchsorted(view.parcels.id, np.sort(own.parcel)))
        beside = self._attached_index.touching(*self._spans[row].reshape(2, 2))
        return _BuildingTile(
            corner=corner,
            label=patch.label(corner, SIZE) + f" in {year}" * (year != view.looks.year),
            buildings=own,
            neighbours=view.buildings.only(self._attached_rows[beside]),
            parcels=parcels,
            outbuildings=view.structures.only(
                id_lookup.among(view.structures.parcel, parcels.id[parcels.site == 0])
            ),
            roadway=view.roadway.around(*bins.span(parcels.shapes.points)),
            extracted=view.extracted,
            looks=view.looks_of(own.id).in_year(year),
            models=view.finish.models,
            scales_models=view.finish.dressing.use_model_scaling,
            trimmed=view.is_close(corner, SIZE),
            kit=view.finish.kit,
            full=view.full,
            close=own.id[view.near_the_camera[self._building_rows[row]]],
        ).make


@dataclass(frozen=True)
class _BuildingTile:
    """The buildings of one square, with all that their meshes depend on."""

    corner: Array
    label: str
    buildings: Buildings
    neighbours: Buildings  # those with which they may share walls
    parcels: Parcels
    outbuildings: Structures
    roadway: Roadway
    extracted: Array  # ids of the buildings that are the artist's objects
    looks: look_map.LookMap
    models: dict[str, Array]  # by building type, the (n, 3) sizes in m of the artist's own models
    scales_models: bool
    trimmed: bool
    kit: tuple[KitPiece, ...]
    full: bool  # whether the city has Full detail
    close: Array  # the ids of the buildings that are near the camera

    def make(self) -> Part:
        """Returns the meshes of the present buildings, and of those that stood there before.

        Where the artist has models for a type of building, it gets an instance on a plinth, and
        none of our outbuildings.
        """
        own, standing = self.buildings, self._surveyed(self.buildings, self.neighbours)
        lots = own.id, standing.lots
        label, origin = self.label, np.append(self.corner, 0)
        ours = standing.only(artist_models.kinds(standing, self.models) == "")
        yards = outbuildings.make(
            self.outbuildings,
            ours,
            self.roadway.grading,
            f"Outbuildings {label}",
            origin,
            trimmed=self.full and self.trimmed,
        )
        standing = standing.only(~np.isin(own.id, self.extracted))
        houses, blocks = former_buildings.of(standing.buildings)
        eras = [
            (
                standing,
                label,
                Detail(self.looks if self.full else None, self.trimmed, self.close, self.kit),
            )
        ]
        if len((former := concatenate([houses, blocks])).id):
            neighbours = blocks.only(blocks.attached)
            eras.append((self._surveyed(former, neighbours), f"{label} Former", Detail()))
        tiles, scatters, dressings = [yards], dict[str, Scatter](), dict[str, Dressing]()
        flues = []
        for built, name, detail in eras:
            replaced, found, plinths = artist_models.fit(
                built, self.models, self.parcels, scaled=self.scales_models
            )
            meshes, fitted, tops = building_meshes.make(built.only(~replaced), name, origin, detail)
            tiles += meshes
            dressings |= fitted
            flues.append(tops)
            if plinths:
                ages = building_meshes.ages(built.buildings)
                plinth = faces.pack(f"Plinths {name}", "buildings", origin, plinths, ages, uv=True)
                tiles.append(faces.seal(plinth))
            scatters |= {
                k: concatenate([scatters[k], s]) if k in scatters else s for k, s in found.items()
            }
        return Part(
            tiles, scatters, self.corner, lots, dressings, label=label, flues=np.concatenate(flues)
        )

    def _surveyed(self, buildings: Buildings, neighbours: Buildings) -> walls.SurveyedBuildings:
        styled, roadway = styling.style(buildings, self.looks), self.roadway
        return walls.survey(
            buildings,
            neighbours,
            styled,
            self.parcels,
            kerbs=roadway.kerbs,
            grading=roadway.grading,
            terraces=self.full,
        )
