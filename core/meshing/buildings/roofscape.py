"""Makes all that is above the walls of some buildings: their roofs, and what stands on those."""

import numpy as np

from ...model.looks.roof_rules import RoofForm
from ...records import concatenate
from .. import faces
from ..modules.fittings import Fittings
from . import (
    beacons,
    chimneys,
    crowns,
    dormers,
    massing,
    plant,
    roof_edges,
    roofs,
    rooftops,
    sawteeth,
)
from .outline_roofs import OutlineRoofs
from .walls import SurveyedBuildings


class Roofscape:
    """The tiers and the roofs of some buildings. The owner of each face is its building's row."""

    def __init__(self, built: SurveyedBuildings, *, rich: bool = False) -> None:
        """Lays the roofs out. With `rich`, as at Full detail, some of them get cross gables."""
        buildings, styled, self._built, self._rich = built.buildings, built.styled, built, rich
        self.stack, self._quads = massing.tiers(buildings, styled), roofs.ranges(buildings)
        self._pitched = roofs.pitched(buildings, styled, self._quads, rich=rich)
        self.gables = roofs.gables(self._pitched)
        self._outlined = (
            OutlineRoofs(built) if roofs.are_outlined(buildings, styled).any() else None
        )
        if self._outlined:
            rows, triangles = map(
                np.concatenate, zip(self.gables, self._outlined.gables, strict=True)
            )
            self.gables = rows, triangles
        topped = np.flatnonzero((styled.roof.form == RoofForm.FLAT) | styled.roof.rule.cupola)
        self._decks = rooftops.decks(buildings, self._quads, self.stack, topped)
        self._crowns = crowns.Crowns(built, self.stack, self._decks)
        self._heads = rooftops.stair_heads(built, self._decks, self._crowns.rows)

    def shells(self) -> list[faces.Faces]:
        """Returns the faces that every level of detail has."""
        built = self._built
        return [
            *massing.tops(built, self.stack),
            *roofs.slopes(built, self._pitched, rich=self._rich),
            *(self._outlined.shells() if self._outlined else ()),
            *sawteeth.make(built, self._quads),
            rooftops.stair_head_faces(built, self._heads),
            *rooftops.cupolas(built, self._decks, self._pitched),
            *self._crowns.shells(),
        ]

    def trim(self, fittings: Fittings) -> list[faces.Faces]:
        """Returns the further faces of Full detail, and adds the roofs' modules to the fittings."""
        built, pitched = self._built, self._pitched
        roof_edges.fit(built, pitched, fittings)
        ridges = pitched
        if self._outlined:
            ridges = concatenate([pitched, self._outlined.level_stretches()])
            ridges = ridges.only(np.argsort(ridges.rows, kind="stable"))
        chimneys.fit(built, ridges, fittings)
        dormers.fit(built, ridges, fittings)
        plant.fit(
            built,
            self._decks,
            self._quads,
            heads=self._heads,
            crowns=self._crowns,
            fittings=fittings,
        )
        return [
            *roof_edges.fascias(built, pitched),
            *(self._outlined.trim(fittings) if self._outlined else ()),
            *self._crowns.trim(fittings),
            *beacons.on(built, self._decks),
        ]
