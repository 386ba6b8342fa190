"""Which place type applies where."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import ndimage

from ..geometry import keyed_random
from ..geometry.raster import Raster
from ..model import place_types
from ..model.city import Fields
from ..model.design import Design
from ..model.place_types import PlaceType
from ..records import Array
from ..runtime.cache import Slot
from ..site.survey import Site

_CELL = 16.0  # m
_BLUR = 70.0  # m over which AUTO looks at density and slope
_NEAR = 300.0  # m from a town, beyond which nothing is built
HILLSIDE = 0.13  # slope
# The floor-area ratios from which AUTO chooses each type, among others.
RATIOS = {
    "REGIONAL_CENTER": 2.6,
    "TOWN_CENTER": 0.85,
    "RESIDENTIAL_HIGH": 0.58,
    "RESIDENTIAL_MEDIUM": 0.24,
}
_WANDER = (
    420.0  # m; the wavelength at which borders between types stray from the density's contours
)

_GIVEN = Slot[tuple[Array, Array]]()
_CHOICES = Slot["_Choices"]()


@dataclass(frozen=True)
class Zone:
    """A place type in use. A region also has a heading and a middle."""

    name: str
    place: PlaceType
    angle: float = np.nan
    centre: tuple[float, float] = (np.nan, np.nan)


@dataclass(frozen=True)
class Zoning:
    """The place type or region that applies at each point."""

    grid: Raster  # rows of `zones`
    zones: tuple[Zone, ...]

    @cached_property
    def _columns(self) -> dict[str, Array]:
        return {}

    def column(self, parameter: str) -> Array:
        """Returns one parameter of each zone's place type."""
        if parameter not in self._columns:
            self._columns[parameter] = np.array([getattr(z.place, parameter) for z in self.zones])
        return self._columns[parameter]

    def at(self, parameter: str, points: Array) -> Array:
        """Returns one parameter of the place type at each point."""
        return self.column(parameter)[self.grid.at(points)]

    def frames(self, points: Array) -> tuple[Array, Array]:
        """Returns the heading and the middle of the region at each point, or else NaN."""
        row = self.grid.at(points)
        return np.array([z.angle for z in self.zones])[row], np.array(
            [z.centre for z in self.zones]
        )[row]

    def crop(self, low: Array, high: Array) -> "Zoning":
        """Returns the zoning of a box."""
        return replace(self, grid=self.grid.crop(low, high))


def zones_of(design: Design) -> tuple[Zone, ...]:
    """Returns a zone for each row of Design.types."""
    zones = [Zone(name, place) for name, place in design.place_types.items()]
    for region in design.regions:
        x, y = (region.outline.min(axis=(0, 1)) + region.outline.max(axis=(0, 1))) / 2
        zones.append(Zone(region.name, region.place, region.angle, (x, y)))
    return tuple(zones)


def zone(design: Design, site: Site, fields: Fields) -> Zoning:
    """Returns the artist's choice of place type where there is one, and AUTO's elsewhere.

    A master plan allots its own place types later, so AUTO does not choose for it.
    """
    grid = Raster.covering(site.height.low, site.height.high, max(_CELL, site.height.cell))
    settled = fields.population.values + fields.jobs.values > 0
    near = ndimage.maximum_filter(settled, 2 * int(_NEAR / fields.jobs.cell) + 3)
    near &= not design.traits.has_master_plan
    usual = list(design.place_types).index("RESIDENTIAL_LOW")

    def given() -> tuple[Array, Array]:
        """Returns the artist's choices, and a mask of where AUTO is free to choose."""
        found = site.place.on(grid)
        return np.where(found < 0, usual, found), (found < 0) & fields.jobs.like(near).on(grid)

    rows, free = site.cache.get(_GIVEN, given, same=[site.place.values], equal=(near, usual))
    inputs = _around(site, fields)

    def choose(last: _Choices | None) -> _Choices:
        """Keeps the last choice of each cell, unless the values that it was made from changed."""
        chosen = np.full(rows.shape, -1, "i2")
        if last:
            stale = fields.jobs.like((inputs != last.inputs).any(axis=0)).grown(1)
            np.copyto(chosen, last.rows, where=~stale.on(grid))
        row, column = np.divmod(np.flatnonzero(free & (chosen < 0)), rows.shape[1])
        points = grid.low + (np.stack([column, row], axis=1) + 0.5) * grid.cell
        chosen[row, column] = _automatic(design, map(fields.jobs.like, inputs), points)
        return _Choices(inputs, chosen)

    seed, names = design.settings.seed, list(design.place_types)
    frame = seed, names, grid.low, rows.shape, grid.cell, inputs.shape
    chosen = site.cache.revise(_CHOICES, choose, frame=frame, equal=(inputs, np.packbits(free)))
    return Zoning(grid.like(np.where(free, chosen.rows, rows)), zones_of(design))


@dataclass(frozen=True)
class _Choices:
    """What AUTO chose so far, and from what."""

    inputs: Array
    rows: Array  # -1 where it has not


def _around(site: Site, fields: Fields) -> Array:
    """Returns the mean people, jobs and slope around each coarse cell, and its industry."""
    coarse, people, jobs = fields.population, fields.population.values, fields.jobs.values
    weight = fields.usable.values * (people + jobs > 0) + 1e-6
    *totals, share = (
        ndimage.gaussian_filter(values * weight, _BLUR / coarse.cell)
        for values in (people, jobs, site.slope_on(coarse), 1)
    )
    return np.array([*(total / share for total in totals), fields.industry.values], np.float32)


def _automatic(design: Design, inputs: Iterable[Raster], points: Array) -> Array:
    """Returns the row of the place type that AUTO chooses at each point.

    It grades from towers through closed blocks to suburbs, by the floor area that is needed.
    """
    people, jobs, slope, industrial = (raster.sample(points) for raster in inputs)
    whim = keyed_random.noise(keyed_random.key(design.settings.seed, "zoning"), points, _WANDER)
    ratio = place_types.floor_area_ratio(people, jobs) * np.exp(0.15 * whim)
    industry, busy = industrial > 0.35, jobs > people
    rules = {
        "INDUSTRIAL_HIGH": industry & (jobs > 110),
        "INDUSTRIAL_MEDIUM": industry & (jobs > 38),
        "INDUSTRIAL_LOW": industry,
        "REGIONAL_CENTER": ratio > RATIOS["REGIONAL_CENTER"],
        "OLD_TOWN": (ratio > RATIOS["TOWN_CENTER"]) & (slope > 0.6 * HILLSIDE),
        "TOWN_CENTER": ratio > RATIOS["TOWN_CENTER"],
        "HILLSIDE": slope > HILLSIDE,
        "SUBURBAN_CENTER": busy & (ratio > 0.4),
        "RETAIL": (jobs > 3 * people) & (ratio > 0.1),
        "RESIDENTIAL_HIGH": ratio > RATIOS["RESIDENTIAL_HIGH"],
        "RESIDENTIAL_MEDIUM": ratio > RATIOS["RESIDENTIAL_MEDIUM"],
    }
    row = list(design.place_types).index
    return np.select(list(rules.values()), [row(name) for name in rules], row("RESIDENTIAL_LOW"))
