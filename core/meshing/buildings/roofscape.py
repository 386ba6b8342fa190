"""Makes all that is above the walls of some buildings: their roofs, and what stands on those."""

import numpy as np

from ...model.looks.roof_rules import RoofForm
from .. import faces
from ..modules.fittings import Fittings
from . import massing, roofs, rooftops
from .walls import SurveyedBuildings


class Roofscape:
    """The tiers and the roofs of some buildings. The owner of each face is its building's row."""

    def __init__(self, built: SurveyedBuildings) -> None:
        buildings, roof, self._built = built.buildings, built.styled.roof, built
        self.stack, self._quads = massing.tiers(buildings), roofs.ranges(buildings)
        self._pitched = roofs.pitched(buildings, built.styled, self._quads)
        self.gables = roofs.gables(self._pitched)
        topped = np.flatnonzero((roof.form == RoofForm.FLAT) | roof.rule.cupola)
        self._decks = rooftops.decks(buildings, self._quads, topped)

    def shells(self) -> list[faces.Faces]:
        """Returns the faces that every level of detail has."""
        built = self._built
        return [
            *massing.tops(built, self.stack),
            *roofs.slopes(built, self._pitched),
            *roofs.sawteeth(built, self._quads),
            *rooftops.outlines(built, self._decks),
        ]

    def trim(self, fittings: Fittings) -> list[faces.Faces]:
        """Returns the further faces of Full detail, and adds the roofs' modules to the fittings."""
        built = self._built
        return [
            *roofs.fascias(built, self._pitched),
            *roofs.chimneys(built, self._pitched, self._quads),
            roofs.rooflights(built, self._pitched),
            *rooftops.plant(built, self._decks),
        ]
