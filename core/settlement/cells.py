"""The design on the coarse grid, on which people and jobs settle."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from scipy import ndimage

from ..geometry import keyed_random
from ..geometry.proximity import to_marked
from ..geometry.raster import Raster
from ..model import place_types
from ..model.basis import UNBUILT
from ..model.city import Network
from ..model.design import Design
from ..model.road_classes import STABLE_NUMBER, WIDTH
from ..records import Array, copied, digest
from ..roads import network as net
from ..roads import rail_crossings, rings
from ..runtime.cache import Cache, Slot
from ..site.extent import COARSE
from ..site.survey import Site

_LAND = Slot[tuple[Array, Array, Array]]()
_OCCUPANTS = Slot[Array]()
_PAINT_MEANS = Slot[tuple[Array, Array]]()

_FLOODING = 50.0  # m of height that losing all of its land counts as, so that one fine cell is felt


@dataclass(frozen=True)
class Cells:
    """The cells of the coarse grid, with what the design says of each."""

    basis: Raster  # the one before, but with this design's paint and ground. It is their grid too
    usable: Array  # the share that is neither water nor park
    given: Array  # the row in Design.types that the artist gave, or -1
    locked: Array
    cache: Cache  # that of the site

    @property
    def area(self) -> float:
        """The area of one cell, in hectares."""
        return self.basis.cell**2 / place_types.HECTARE

    @property
    def hectares(self) -> Array:
        """The usable land of each cell, in hectares. It is never quite 0."""
        return np.maximum(self.usable * self.area, 1e-9)

    def __getitem__(self, name: str) -> Array:
        return self.basis.values[name].astype(float)

    def raster(self, values: Array) -> Raster:
        """Returns a value for each cell as a raster."""
        return self.basis.like(values.astype(np.float32))

    def around(self, mask: Array, distance: float) -> Array:
        """Returns a mask of the cells within some metres of those of another mask."""
        return to_marked(self.basis, mask, self.cache) <= max(distance, self.basis.cell)


def blank(site: Site) -> Raster:
    """Returns the basis of a site on which nothing has been built."""
    fine = site.height
    basis = np.full(np.array(fine.values.shape) // COARSE, UNBUILT)
    return Raster(fine.x, fine.y, fine.cell * COARSE, basis)


def read(design: Design, site: Site, drawn: Network, built: Raster) -> Cells:
    """Returns the cells of a design. A locked one stays as it is in `built`, the basis before."""
    grid, basis, cache = built, copied(built.values), site.cache
    limits = [each.values for each in (site.shore, site.edge, site.park, site.keep_out)]
    limits += [site.railway.values] if site.railways else []

    def land() -> tuple[Array, Array, Array]:
        usable = np.logical_and.reduce([limit > 0 for limit in limits])
        return usable, _coarsen(usable), _coarsen(site.height.values)

    usable, share, height = cache.get(_LAND, land, same=[*limits, site.height.values])
    area = grid.cell**2 / place_types.HECTARE
    for name, values in (("people", site.population.values), ("jobs", site.jobs.values)):
        means = partial(_usable_means, values, usable)
        basis[name] = area * cache.get(_OCCUPANTS, means, same=[values, usable], variant=name)
    for name, paint in (
        ("height", site.building_height),
        ("road_density", site.road_density),
        ("tortuosity", site.tortuosity),
    ):
        basis[name], painted = cache.get(
            _PAINT_MEANS, partial(_means, paint.values), same=[paint.values], variant=name
        )
        if name == "height":
            basis["height_share"] = painted
    points = grid.centres()
    given, locked = site.place.at(points), site.locked.at(points) < 0
    # This is no height, but a sum that moves when the land, its water or what is drawn on it does.
    basis["ground"] = height + _FLOODING * share + _marks(design, grid, drawn, given)
    if site.railways:
        track = rail_crossings.in_the_open(site.railways.network).points
        draws = 100 + 900 * keyed_random.uniform_at(1, track)
        basis["ground"] += ndimage.maximum_filter(grid.totals(track, draws), 3)
    basis[locked] = built.values[locked]
    return Cells(grid.like(basis), share, given, locked, cache)


def _marks(design: Design, grid: Raster, drawn: Network, given: Array) -> Array:
    """Returns a number for each cell that changes when what is drawn over it does."""
    regions = [
        keyed_random.uniform(
            keyed_random.key(0, digest(r.outline, r.angle, place_types.arterial_style(r.place)))
        )
        for r in design.regions
    ]
    codes = np.array([*range(1, len(design.place_types) + 1), *(100 + 900 * np.array(regions)), 0])
    marks = ndimage.maximum_filter(codes[given].astype(float), 3)
    keyed = np.column_stack([net.midpoints(drawn), STABLE_NUMBER[drawn.road_class]])
    marks += grid.totals(keyed[:, :2], 100 + 900 * keyed_random.uniform_at(1, keyed))
    # A road's class gives it a width, and so does being a roundabout. Any other is the artist's.
    own = (drawn.width != WIDTH[drawn.road_class]) & (
        drawn.width != drawn.traits["ring"] * rings.WIDTH
    )
    marks += grid.totals(keyed[own, :2], 100 * drawn.width[own])
    for corners in design.keep_out:
        marks += ndimage.maximum_filter(grid.totals(corners, np.full(len(corners), 10.0)), 3)
    if len(design.walls):
        points = shapely.get_coordinates(shapely.segmentize(shapely.linestrings(design.walls), 10))
        draws = 100 + 900 * keyed_random.uniform_at(1, points)
        marks += ndimage.maximum_filter(grid.totals(points, draws), 3)
    return marks


def _usable_means(values: Array, usable: Array) -> Array:
    return _coarsen(values * usable)


def _means(values: Array) -> tuple[Array, Array]:
    """Returns the mean over the painted part of each coarse cell, and that part's share of it."""
    painted = _coarsen(values > 0)
    return _coarsen(values) / np.maximum(painted, 1e-9), painted


def _coarsen(values: Array) -> Array:
    rows, columns = values.shape
    strips = values.reshape(rows // COARSE, COARSE, columns).sum(axis=1, dtype=float)
    return np.asarray(strips.reshape(rows // COARSE, -1, COARSE).sum(axis=2) / COARSE**2)


@dataclass(frozen=True)
class Wanted:
    """Where a layout would have people and jobs."""

    people: Array  # per hectare
    jobs: Array
    industry: Array
    held_jobs: Array  # the painted jobs of each cell, and those that painted height brings
    pliable: Array  # the cells whose people are not held
    population: float  # all who want a home, and may not all have found one
    employment: float
    converged: bool = True
