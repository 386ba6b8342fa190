"""Everything that the artist said, in world metres."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..errors import CityError
from ..records import Array, digest
from .appearance import Appearance
from .city import Fingerprints, Override, Revision
from .first_release import stated
from .growth_rules import GrowthRules
from .layers import LOCK, POPULATION
from .layout_traits import LayoutTraits
from .mapped import MappedPlace
from .master_plan import MasterPlan
from .notes import RoadNote, SeenLand
from .place_types import PLACE_TYPES, PlaceType, arterial_style
from .regions import Region as Region
from .road_classes import STABLE_NUMBER
from .settings import Settings
from .sites import PlacedSite

SMALLEST_TERRAIN = 150.0  # m; room for one block and its streets
# The settings since the first release that shape the whole city.
_SHAPING_ROADS = ("use_generated_roads", "roundabout_share", "site_density", "use_country_roads")
NOTHING_PAINTED = "Nothing is painted. Paint Population or Jobs, or use Drop Downtown."


def check_extent(extent: Array) -> None:
    """Refuses a terrain whose width or depth, in metres, is too small for a block."""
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
        """The terrain's width and depth in metres, leaving out vertices that are not finite."""
        return np.array([np.fmax.reduce(a) - np.fmin.reduce(a) for a in self.positions.T[:2]])

    @cached_property
    def fingerprint(self) -> str:
        """A fingerprint that changes whenever the terrain does."""
        return _fingerprint(self)


@dataclass(frozen=True)
class Paint:
    """One painted layer.

    Without an image, `corners` holds the greys of the vertices or of the corners of the triangles.
    With an image, it holds the coordinates of those corners in the image.
    """

    corners: Array  # (vertices,), (triangles, 3) or (triangles, 3, 2)
    image: Array | None = None  # greys, bottom row first

    @cached_property
    def fingerprint(self) -> str:
        """A fingerprint that changes whenever the paint does."""
        return _fingerprint(self)


@dataclass(frozen=True)
class Design:
    """Everything that the artist said about one terrain."""

    terrain: Terrain
    paint: dict[str, Paint]  # by layer name; unpainted layers are left out
    settings: Settings = field(default_factory=Settings)
    roads: Array = field(default_factory=lambda: np.empty((0, 2, 2)))  # drawn segments, in plan
    road_classes: Array = field(default_factory=lambda: np.empty(0, np.int64))  # of those segments
    place_types: dict[str, PlaceType] = field(default_factory=PLACE_TYPES.copy)
    regions: tuple[Region, ...] = ()
    keep_out: tuple[Array, ...] = ()  # points in plan, of each object to build around
    revisions: tuple[Revision, ...] = ()
    overrides: tuple[Override, ...] = ()
    finish: Appearance = field(default_factory=Appearance)
    centres: Array = field(default_factory=lambda: np.empty((0, 3)))  # rows of x, y and weight
    master_plan: MasterPlan = field(default_factory=MasterPlan)
    agents: GrowthRules = field(default_factory=GrowthRules)
    road_settings: Array | None = None  # ROAD_SETTINGS of the drawn segments, if any has some
    sites: tuple[PlacedSite, ...] = ()
    walls: Array = field(default_factory=lambda: np.empty((0, 2, 2)))  # segments of town walls
    canals: Array = field(default_factory=lambda: np.empty((0, 5)))  # their ends, and their width
    # The (n, 3, 2) triangles of each keep-out object, if they are known. They move with its points.
    keep_out_faces: tuple[Array, ...] = ()
    road_notes: tuple[RoadNote, ...] = ()
    locked_views: tuple[SeenLand, ...] = ()
    # Whether a moved site or road changes only its own surroundings. No fingerprint covers it.
    least_change: bool = True
    mapped: MappedPlace | None = None  # the real place that was imported, if there is one

    @property
    def traits(self) -> LayoutTraits:
        """What the chosen layout asks of the stages that all layouts share."""
        return self.settings.traits

    @property
    def types(self) -> list[PlaceType]:
        """The place types, followed by those of the regions. A zone is a row of this list."""
        return [*self.place_types.values(), *(region.place for region in self.regions)]

    def fingerprints(self, place_types: Collection[str] | None = None) -> Fingerprints:
        """Returns the fingerprints of the design and of its parts.

        They cover only the named `place_types`, or else all. To compare a design with a city, name
        those that the city's own fingerprints cover.
        """
        settings, used = self.settings, self._named(place_types)
        paint = {name: layer.fingerprint for name, layer in sorted(self.paint.items())}
        lock = paint.pop(LOCK.name, None)
        population = None if settings.release_population else paint.pop(POPULATION.name, None)
        # A region's label is only for messages.
        regions = [(r.name, r.place, r.outline, r.angle) for r in self.regions]
        drawn: tuple[object, ...] = (
            self.roads,
            STABLE_NUMBER[self.road_classes],
            regions,
            self.keep_out,
        )
        drawn += self._road_settings("width")
        if self.sites or len(self.walls) or len(self.canals):
            drawn += [replace(each, label="") for each in self.sites], self.walls, self.canals
        style = self.style(place_types)
        far_reaching = _fingerprint(self.terrain.fingerprint, paint, settings, used, drawn, style)
        usage = self._road_settings("one_way", "tram", "section")
        plan = _fingerprint(far_reaching, population, self.revisions, *usage)
        solved = _fingerprint(plan, lock, self.overrides, *self.locked_views)
        looks = [region.look for region in self.regions]
        whole = _fingerprint(solved, self.finish, looks, *self.road_notes)
        land = self.terrain.fingerprint, paint, population, regions, self.keep_out
        unmoved = _fingerprint(land, settings, used, style, self.revisions)
        return Fingerprints(whole, solved, plan, far_reaching, style, tuple(used), unmoved)

    def style(self, place_types: Collection[str] | None = None) -> str:
        """Returns a fingerprint of what shapes every major road, and so the whole city.

        It covers only the named `place_types`, or else all.
        """
        settings, traits = self.settings, self.traits
        own = getattr(self, traits.own_settings) if traits.own_settings else None
        if traits.shaping_layers:
            painted = (self.paint.get(layer.name) for layer in traits.shaping_layers)
            own = own, [paint and paint.fingerprint for paint in painted]
        founded = settings.layout, settings.population, self.centres, own
        usual = settings.seed, settings.road_pattern, settings.tortuosity, settings.place_type
        later = (value for name, value in stated(settings).items() if name in _SHAPING_ROADS)
        return digest(
            (*usual, *later, *([self.mapped.mark] if self.mapped else [])),
            None if traits.needs_paint else stated(founded),
            *map(arterial_style, self._named(place_types).values()),
        )

    def _road_settings(self, *names: str) -> tuple[Array, ...]:
        """Returns some columns of the drawn roads' settings, or nothing if all are unset."""
        found = () if self.road_settings is None else tuple(self.road_settings[n] for n in names)
        return found if any(column.any() for column in found) else ()

    def _named(self, names: Collection[str] | None) -> dict[str, PlaceType]:
        every = self.place_types.items()
        return {name: place for name, place in every if names is None or name in names}


def _fingerprint(*values: object) -> str:
    return digest(*stated(values))
