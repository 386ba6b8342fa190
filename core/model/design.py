"""Everything that the artist said, in world metres."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..errors import CityError
from ..records import Array, digest
from .appearance import Appearance
from .city import Fingerprints, Override, Revision
from .growth_rules import GrowthRules
from .layers import AGENT_RULES, LOCK, POPULATION, ROAD_DENSITY, TORTUOSITY
from .layout_traits import LayoutTraits
from .master_plan import MasterPlan
from .place_types import PLACE_TYPES, PlaceType, arterial_style
from .settings import Settings

SMALLEST_TERRAIN = 150.0  # m; room for one block and its streets
NOTHING_PAINTED = "Nothing is painted. Paint Population or Jobs, or use Drop Downtown."


def check_extent(extent: Array) -> None:
    if not extent.min() >= SMALLEST_TERRAIN:
        raise CityError(
            f"The terrain is only {extent[0]:.4g} x {extent[1]:.4g} m. Scale it to at least "
            f"{SMALLEST_TERRAIN:.0f} m each way (a town needs 1 to 5 km), or use New Terrain."
        )


@dataclass(frozen=True)
class Terrain:
    """The terrain as it is seen. `faces` numbers each triangle's polygon, and never falls."""

    positions: Array  # (vertices, 3)
    triangles: Array  # (triangles, 3)
    faces: Array  # (triangles,)

    @cached_property
    def extent(self) -> Array:
        """In plan, broken vertices aside."""
        return np.array([np.fmax.reduce(a) - np.fmin.reduce(a) for a in self.positions.T[:2]])

    @cached_property
    def fingerprint(self) -> str:
        return digest(self)


@dataclass(frozen=True)
class Paint:
    """One layer. Without an image, `corners` holds greys; with one, coordinates in it."""

    corners: Array  # (vertices,), (triangles, 3) or (triangles, 3, 2)
    image: Array | None = None  # greys, bottom row first

    @cached_property
    def fingerprint(self) -> str:
        return digest(self)


@dataclass(frozen=True)
class Region:
    """An instance of a place type."""

    label: str  # the artist's name for it
    name: str  # of its place type
    place: PlaceType
    outline: Array  # (n, 2, 2) segments
    angle: float  # the heading of its blocks
    look: str = ""  # empty for the city's


@dataclass(frozen=True)
class Design:
    terrain: Terrain
    paint: dict[str, Paint]  # by layer name; unpainted layers are left out
    settings: Settings = field(default_factory=Settings)
    roads: Array = field(default_factory=lambda: np.empty((0, 2, 2)))  # drawn segments, in plan
    road_classes: Array = field(default_factory=lambda: np.empty(0, np.int64))
    place_types: dict[str, PlaceType] = field(default_factory=PLACE_TYPES.copy)
    regions: tuple[Region, ...] = ()
    keep_out: tuple[Array, ...] = ()  # points in plan, of each object to build around
    revisions: tuple[Revision, ...] = ()
    overrides: tuple[Override, ...] = ()
    finish: Appearance = field(default_factory=Appearance)
    centres: Array = field(default_factory=lambda: np.empty((0, 3)))  # rows of x, y and weight
    master_plan: MasterPlan = field(default_factory=MasterPlan)
    agents: GrowthRules = field(default_factory=GrowthRules)

    @property
    def traits(self) -> LayoutTraits:
        """What the chosen layout asks of the stages that all layouts share."""
        return self.settings.traits

    def style(self) -> str:
        """A fingerprint of what shapes every major road, and so the whole city."""
        settings = self.settings
        painted = (self.paint.get(layer.name) for layer in (*AGENT_RULES, ROAD_DENSITY, TORTUOSITY))
        rules = [paint and paint.fingerprint for paint in painted]
        own = {"PLANNED": self.master_plan, "GROWN": (self.agents, rules)}.get(settings.layout)
        return digest(
            (settings.seed, settings.road_pattern, settings.tortuosity, settings.place_type),
            own and (settings.layout, settings.population, self.centres, own),
            *map(arterial_style, self.place_types.values()),
        )

    @property
    def types(self) -> list[PlaceType]:
        """The place types, and then those of the regions."""
        return [*self.place_types.values(), *(region.place for region in self.regions)]

    def fingerprints(self) -> Fingerprints:
        settings = self.settings
        paint = {name: layer.fingerprint for name, layer in sorted(self.paint.items())}
        lock = paint.pop(LOCK.name, None)
        held = None if settings.release_population else paint.pop(POPULATION.name, None)
        # A region's name is only for messages.
        regions = [(r.name, r.place, r.outline, r.angle) for r in self.regions]
        drawn = (self.roads, self.road_classes, regions, self.keep_out)
        style = self.style()
        far_reaching = digest(
            self.terrain.fingerprint, paint, settings, self.place_types, drawn, style
        )
        plan = digest(far_reaching, held, self.revisions)
        solved = digest(plan, lock, self.overrides)
        whole = digest(solved, self.finish, [region.look for region in self.regions])
        return Fingerprints(whole, solved, plan, far_reaching, style)
