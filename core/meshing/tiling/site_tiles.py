"""The monuments and the grounds of a city's sites, a site at a time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry import bins, id_lookup
from ...geometry.random_kernels import uniform_by_id
from ...geometry.spatial_hash import hashes
from ...model.appearance import AppearanceSettings
from ...model.city import NEVER
from ...model.tiles import BUILT, MODULES, face_ids
from ...records import Array, digest
from ...roads.change_detection import of_roads
from .. import faces, restyling
from ..life.strolls import Stroll
from ..look_map import LookMap
from ..props import lamp_light, placing
from ..roads.roadway import INFLUENCE
from ..salts import BuildingSalt
from ..sites import catalogue
from ..sites.making import Maker
from . import parked_vehicles
from .city_view import CityView
from .parts import Dressing, Part, Task

_SPARSE = 0.3  # the density under which a site loses some of its props
_WALKED = 1.0  # m to each side of the middle of a park's walk
_OF_BUILDINGS = ("cb_building", "cb_use", "cb_floors")
_WEAR = 1.1  # of the city's setting, since a monument is older than the houses round it


def _shares(settings: AppearanceSettings) -> dict[str, float]:
    """Returns the share of a site's props of some kinds that are shown: all, at usual densities."""
    names = {"trees": "tree", "lamps": "lamp", "furniture": "prop", "parked": "parked"}
    return {
        kind: min(getattr(settings, f"{name}_density") / _SPARSE, 1.0)
        for kind, name in names.items()
    }


class SiteTiles:
    """Gives each site a fingerprint and a task."""

    def __init__(self, view: CityView) -> None:
        self._view, self._sites = view, view.sites
        self._parcels = view.parcels.only(np.searchsorted(view.parcels.id, view.sites.id))
        self._boxes = bins.of_polygons(self._parcels.shapes)
        structures, buildings = view.structures, view.buildings
        self._structures = structures.only(id_lookup.among(structures.parcel, view.sites.id))
        self._blocks = buildings.only(id_lookup.among(buildings.parcel, view.sites.id))

    @cached_property
    def _footprints(self) -> bins.Index:
        return bins.Index.of_runs(self._view.footprints)

    def fingerprints(self) -> list[str]:
        """Returns a text for each site that changes whenever an input of its part does."""
        view = self._view
        if not len(self._sites.id):
            return []
        spatial = of_roads(view.roadway.roads, view.site), view.rails_hash, view.land_hash
        sites, blocks = self._sites, np.zeros(len(self._sites.id), np.uint64)
        own = hashes(self._blocks.id, self._blocks.level, self._blocks.floors, self._blocks.type)
        np.add.at(blocks, np.searchsorted(sites.id, self._blocks.parcel), own)
        asked = view.restyle_hashes(self._structures.id)
        np.add.at(blocks, np.searchsorted(sites.id, self._structures.parcel), asked)
        near = (each.within(self._boxes, INFLUENCE) for each in spatial)
        beside = view.lots_hash.within(self._boxes, placing.REACH) if view.full else sites.id
        marks = hashes(
            sites.id,
            sites.built,
            sites.size,
            self._parcels.shapes,
            self._parcels.land_use,
            blocks,
            beside,
            *near,
        )
        everywhere = digest(
            view.looks.fingerprint, view.looks.wear, _shares(view.finish.dressing), view.full
        )
        return [
            str((everywhere, self._detail(row), mark)) for row, mark in enumerate(marks.tolist())
        ]

    def _detail(self, row: int) -> tuple[bool, bool]:
        """Returns whether a site gets Full detail, and whether the camera comes close to it."""
        view, (low, high) = self._view, self._boxes[row].reshape(2, 2)
        path, close = view.finish.camera_path, False
        if view.full and path is not None:
            above = np.maximum(path[:, 2] - view.site.height.sample(low[None]) - 60, 0)
            away = np.linalg.norm(np.clip(path[:, :2], low, high) - path[:, :2], axis=1)
            close = bool(np.hypot(away, above).min() < view.finish.dressing.close_distance)
        return view.is_close(low, float((high - low).max())), close

    def task(self, row: int) -> Task:
        """Returns the task that makes one site. It holds only what that needs of the city."""
        view, one, (low, high) = self._view, np.array([row]), self._boxes[row].reshape(2, 2)
        year = view.looks.year_at(self._parcels.shapes[one].middles[0])
        maker = Maker(
            self._sites.only(one),
            self._parcels.shapes[one],
            self._structures.only(self._structures.parcel == self._sites.id[row]),
            self._blocks.only(self._blocks.parcel == self._sites.id[row]),
            view.footprints[self._footprints.touching(low - placing.REACH, high + placing.REACH)],
            view.roadway.around(low, high),
            view.looks_of(self._structures.id).in_year(year),
        )
        return _SiteTile(
            maker,
            int(self._parcels.land_use[row]),
            view.full,
            *self._detail(row),
            _shares(view.finish.dressing),
            view.looks,
        ).make


@dataclass(frozen=True)
class _SiteTile:
    maker: Maker
    use: int  # the LandUse of its parcel
    full: bool  # whether the city has Full detail
    trimmed: bool  # whether the site is within the detail distance
    close: bool
    shares: dict[str, float]  # of its props that are shown, by kind
    city_looks: LookMap  # in the city's own year, which may not be the site's

    def make(self) -> Part:
        """Returns the meshes of the monuments and the grounds, with instances and patches."""
        maker, site = self.maker, self.maker.site
        piece = catalogue.generate(maker.setting(detailed=self.full, close=self.close))
        fittings = maker.fittings(piece, close=self.close)
        # The modules of the grounds go with the first of the site's monuments or buildings.
        ids = np.concatenate([maker.structures.id, maker.blocks.id, site.id])
        ids = np.append(maker.structures.id, ids[0])
        asked = maker.looks.restyled.of(ids)
        wear = np.full(len(ids), _WEAR * maker.looks.wear_at(site.front)[0], np.float32)
        marks = asked.marks() | {"cb_wear": restyling.instead(asked.wear, wear)}
        columns: dict[str, Array] = {
            "cb_building": face_ids(ids),
            "cb_use": np.full(len(ids), self.use, np.int32),
            "cb_floors": np.ones(len(ids), np.int32),
            "cb_random": uniform_by_id(ids, BuildingSalt.SHADER_RANDOM),
            BUILT: np.full(len(ids), site.built[0], np.float32),
            **marks,
        }
        label, origin = f"Site {site.id[0] % 16**8:08x}", np.append(site.front[0].round(), 0)
        parts, tiles = maker.faces(piece) + fittings.distant, []
        for name, role, of_grounds in (
            ("Monuments", "buildings", False),
            ("Grounds", "props", True),
        ):
            own = [p for p in parts if len(p.sizes) and (p.owner[0] == len(ids) - 1) == of_grounds]
            kept = {n: c for n, c in columns.items() if not of_grounds or n not in _OF_BUILDINGS}
            tile = faces.without_twins(
                faces.pack(f"{name} {label}", role, origin, own, kept, uv=True)
            )
            if not of_grounds and len(maker.looks.restyled.id):
                tile = restyling.of_monuments(tile, maker.looks.restyled)
            if not of_grounds or self.trimmed:
                tiles.append(faces.seal(tile, fine=of_grounds))
        if not self.full:
            return Part(tiles, corner=site.front[0])
        scatters = lamp_light.among(
            maker.scatters(piece, self.shares), maker.roadway, maker.looks.year
        )
        scatters = parked_vehicles.of_the_year(scatters, maker.looks.year, self.city_looks)
        dressings = {}
        if placed := fittings.instances():
            ages = np.tile(np.array([site.built[0], NEVER], np.float32), (len(ids), 1))
            dressings[MODULES] = Dressing.on(ids, ages, marks, placed, list(fittings.variants))
        return Part(
            tiles,
            {kind: each for kind, each in scatters.items() if self.trimmed or kind == "trees"},
            site.front[0],
            dressings=dressings,
            grounds=maker.grounds(piece),
            label=label,
            walks=tuple(Stroll(line, _WALKED, site.built[0]) for line in maker.walks(piece)),
        )
