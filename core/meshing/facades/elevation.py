"""Makes the walls of some buildings, and fits them with all that their facades describe."""

import numpy as np

from ...model.facade_measures import Feature, Interior
from ...model.tiles import Surface
from ...records import Array, concatenate
from .. import faces
from ..buildings.roofscape import Roofscape
from ..buildings.walls import SurveyedBuildings
from ..look_map import LookMap
from ..modules.fittings import Fittings
from . import (
    clutter,
    description,
    entrances,
    facings,
    houses,
    openings,
    planes,
    projections,
    relief,
    shops,
    signs,
    spans,
    wall_faces,
    washing,
)
from .description import Cells, Facades
from .kit import Kit
from .lettering import Lettering
from .wall_faces import Rectangles


def bare(built: SurveyedBuildings, roofs: Roofscape) -> list[faces.Faces]:
    """Returns the walls and gables of Envelope detail, with the same window in every bay."""
    facades = description.plain(built, planes.of_tiers(built, roofs.stack))
    attributes = description.attributes(built, facades, rich=False)
    surface = built.styled.wall[facades.planes.row]
    return [
        wall_faces.make(facades, wall_faces.whole(facades), surface, attributes),
        wall_faces.of_gables(
            built, *roofs.gables, built.styled.wall, {"cb_tint": built.styled.tint}
        ),
    ]


class Elevations:
    """The facades of some buildings at Full detail. A face's owner is its building's row."""

    def __init__(
        self, built: SurveyedBuildings, roofs: Roofscape, looks: LookMap, kit: Kit
    ) -> None:
        self._built, self._roofs, self._looks, self._kit = built, roofs, looks, kit
        self._walled = kit.supplies("WINDOW", "WALL")
        gables, *self._triangles = planes.of_gables(built, *roofs.gables)
        upright = planes.of_tiers(built, roofs.stack)
        upright, self._closures = planes.with_jetties(built, upright, ~self._walled)
        main = kit.regridded(description.plain(built, concatenate([upright, gables])))
        self._entrances, main = entrances.find(
            built, kit.undressed(description.composed(built, main))
        )
        self._our_doors = ~kit.fit_doors(main, self._entrances)
        doors = concatenate([self._entrances.holes.only(self._our_doors), *kit.holes])
        main = kit.fit_cells(kit.fit_shops(main, doors), doors)
        oriels, caps = projections.oriels(built, main)
        self._closures += caps
        self.facades: Facades = concatenate(
            [main, description.composed(built, description.plain(built, oriels))]
        )
        self._holes = [doors.only(np.empty(0, np.int64)), *kit.holes]
        self._panes: list[tuple[Rectangles, Array]] = []  # with their depths
        self._shop_panes: list[tuple[Rectangles, Array, Array]] = []  # with their Interiors too

    def walls(self) -> list[faces.Faces]:
        """Returns the walls, with holes and glass wherever `fit` has put modules into them."""
        built, facades = self._built, self.facades
        attributes = description.attributes(built, facades, rich=True)
        parts = wall_faces.around(facades, concatenate(self._holes))
        row, gables = facades.planes.row, description.gable_finish(built)[0]
        in_gable = facades.planes.kind == planes.Kind.GABLE
        surface = np.where(in_gable, gables[row], built.styled.wall[row])
        rows, triangles = self._triangles
        displays = []
        for own, depth, interior in self._shop_panes:
            displays.append(wall_faces.make(facades, own, Surface.WINDOW, attributes, depth))
            displays[-1].attributes["cb_bay"][:, 2] = interior
        return [
            *displays,
            *facings.walls(built, facades, parts, surface, attributes),
            *(
                wall_faces.make(facades, own, Surface.WINDOW, attributes, d)
                for own, d in self._panes
            ),
            wall_faces.of_gables(
                built, rows, triangles, gables, description.gable_attributes(built)
            ),
            *self._closures,
        ]

    def fit(self, fittings: Fittings) -> tuple[list[faces.Faces], Lettering]:
        """Adds all modules to the fittings. Returns the other trim, and the words on signs."""
        built, facades = self._built, self.facades
        near = fittings.close[facades.planes.row]
        cells = self._ours(description.cells(facades, near))
        self._fit_windows(cells, near, fittings)
        self._fit_relief(cells, near, fittings)
        clutter.fit(built, facades, cells, fittings, self._looks.year)
        spans.fit(built, facades, fittings, self._looks.year)
        hung = built.styled.facade.washing & (built.buildings.residents > 0) & ~self._walled
        washing.fit(
            built,
            facades,
            self._ours(description.cells(facades, hung[facades.planes.row])),
            fittings,
        )
        homely = facades.has(Feature.DOMESTIC) & ~facades.front
        downstairs = self._ours(description.cells(facades, homely, only_ground=True))
        houses.fit_garden_doors(built, facades, downstairs, fittings)
        houses.fit_services(built, facades, homely & near, fittings)
        houses.fit_chimney_breasts(built, facades, homely, fittings)
        facings.fit_bands(built, facades, near & ~self._walled[facades.planes.row], fittings)
        houses.fit_gable_vents(built, *self._roofs.gables, fittings)
        ledges, railed = projections.balcony_ledges(built, facades)
        ledges = self._kit.fit_balconies(facades, ledges)
        projections.fit_balconies(built, facades, ledges, fittings)
        projections.fit_guard_rails(built, facades, railed.only(near[railed.facade]), fittings)
        projections.fit_fire_escapes(facades, fittings)
        boards, lettering = self._fit_shops(fittings)
        trim = [self._fit_entrances(near, fittings), boards]
        self._kit.fit_edges(facades)
        corniced = ~self._kit.supplies("CORNICE")
        for tier in self._roofs.stack:
            trim += relief.edges(built, tier, fittings, corniced=corniced)
        return trim, concatenate([lettering, signs.tower_names(built, facades, self._looks)])

    def _ours(self, cells: Cells) -> Cells:
        """Returns the cells that no piece of the kit reaches into."""
        if not self._kit.entered:
            return cells
        return cells.only(self._kit.free_of(self.facades, cells, concatenate(self._kit.entered)))

    def _fit_windows(self, cells: Cells, near: Array, fittings: Fittings) -> None:
        built, facades = self._built, self.facades
        flush = built.styled.wall[facades.planes.row] == Surface.CURTAIN_WALL
        own = cells.only((cells.width > 0) & ~cells.shop & ~flush[cells.facade])
        openings.fit(built, facades, own, fittings, self._looks.year)
        openings.mullions(facades, near & flush & (facades.window[:, 0] > 0), fittings)
        self._holes.append(openings.rectangles(own))
        self._panes.append(openings.panes(built, facades, own))

    def _fit_relief(self, cells: Cells, near: Array, fittings: Fittings) -> None:
        built, facades = self._built, self.facades
        masonry = built.styled.wall[facades.planes.row] != Surface.SIDING
        relief.fit_courses(facades, near, fittings)
        relief.fit_corners(facades, near, fittings, trimmed=masonry)
        relief.fit_piers(built, facades, ~self._walled[facades.planes.row], fittings)
        relief.fit_frames(built, facades, ~self._walled[facades.planes.row], fittings)
        relief.fit_downpipes(built, facades, near, fittings)
        relief.fit_timbers(facades, cells, near, fittings)

    def _fit_entrances(self, near: Array, fittings: Fittings) -> faces.Faces:
        built, facades, every = self._built, self.facades, self._entrances
        own = every.only(near[every.facade] & self._our_doors)
        entrances.fit_doors(built, facades, own, fittings)
        entrances.fit_approaches(built, facades, every, fittings)
        self._holes.append(own.holes)
        return entrances.flat(built, facades, every.only(~near[every.facade] & self._our_doors))

    def _fit_shops(self, fittings: Fittings) -> tuple[faces.Faces, Lettering]:
        built, facades, looks = self._built, self.facades, self._looks
        cells = description.cells(facades, facades.shop, only_ground=True)
        cells = self._ours(cells.only(cells.width > 0))
        every = shops.find(built, facades, cells, looks)
        holes, depth, stocked, on_glass = shops.fit_fronts(
            built, facades, every, cells, looks=looks, fittings=fittings
        )
        self._holes.append(holes)
        self._shop_panes = [(holes, depth, np.where(stocked, Interior.GOODS, Interior.TABLES))]
        shops.fit_awnings(built, facades, every, fittings)
        words = [on_glass] + [
            fit(built, facades, every, looks, fittings)
            for fit in (signs.fit_signs, signs.fit_blade_signs)
        ]
        return signs.flat_signs(facades, every.only(~fittings.close[every.row])), concatenate(words)
