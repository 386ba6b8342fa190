"""What the streets of a district are asked to do at each point (Vanegas 2009, eqs. 8 and 10)."""

import numpy as np
from scipy import ndimage

from ..geometry import keyed_random
from ..geometry.raster import Raster
from ..geometry.shapes import from_shapely
from ..records import Array
from ..roads import demand, direction, guide, street_patterns
from ..roads import network as net
from ..site.survey import STEEPEST_LAND
from .brief import Brief
from .street_correction import Regulator, Targets

_LAND_SCALE = 36.0  # m
_DRAWN_PULL, _DRAWN_REACH = (
    12.0,
    70.0,
)  # how strongly streets align to a drawn road, and over what m
_OFF_SITES = 11.0  # m
# Between these slopes, the lanes among houses that share walls draw together by these factors.
_HILL_TOWN = (0.08, 0.22), (1.0, 0.56)
_ACROSS_OPEN_LAND = 1.6  # times their spacing, by which streets are further apart there
_CLOSEST = 44.0  # m between streets; any less leaves no room for lots
_PAINTED_WAVELENGTH = 260.0  # m; short enough for a street to bend between two junctions
_WINDING = 0.1  # tortuosity over 1 below which paint also takes away corners and turns


class Steering:
    """Makes the guide for a sector's streets, and holds the regulator that corrects it."""

    def __init__(self, grid: Raster, brief: Brief, angle: float, middle: Array) -> None:
        """Prepares the guide on a grid.

        `angle` is the heading of the sector's blocks in radians, and `middle` the point from which
        any radial streets start.
        """
        site, zoning, points = brief.site, brief.zoning, grid.centres()
        self._grid, self._brief, self._points = grid, brief, points
        self._rows = zoning.grid.at(points)  # of the zones
        self._habits = habits = street_patterns.habits(zoning.column("street_pattern"), self._rows)
        self.sides = sides = from_shapely(np.array([brief.shape])).sides
        inside = grid.enclosed(sides)

        heading, free = self._headings(angle, middle)
        drawn = self._of_drawn_roads(inside & free)
        self._cross = self._direction_field(heading, free, inside) + _DRAWN_PULL * drawn
        unruly = 1 - np.minimum(3 * np.abs(drawn), 1)  # streets wind and turn only further out
        steep, contour = direction.steepness(site, points, _LAND_SCALE)
        axis = direction.cross(heading / 2) + 4 * steep * direction.cross(contour / 2)
        self._axis = np.angle(ndimage.gaussian_filter(axis, 2)) / 2

        painted = Targets(site.road_density.at(points), site.tortuosity.at(points))
        self._spacing, targets = self._targets(painted)
        self._sway = demand.sway(targets.tortuosity)
        wound = painted.tortuosity > 0
        self._swing = self._swings(wound, grid.like(inside).grown(2).values) * np.where(
            wound, 1, unruly
        )
        crooked = np.where(wound, np.minimum((painted.tortuosity - 1) / _WINDING, 1), unruly)

        allowed = self._allowed() & inside
        self.regulator: Regulator | None = None
        if not brief.grain or np.any(painted):  # a plan gives the spacing itself
            served = allowed & (site.to_water_or_edge(points) > 0)
            self.regulator = Regulator(grid, served, steep < 0.2, targets, painted)
        self._wishes = {
            "open": allowed,
            "uneven": self._local("street_irregularity"),
            "turn": np.radians(self._local("street_turn")) * crooked,
            "bend": habits["bend"] * crooked,
            **{name: habits[name] for name in ("skip", "tee", "cul", "hairpin", "grade")},
        }

    def guide(self) -> guide.Guide:
        """Returns the guide for the next try, with the regulator's corrections so far."""
        spacing_gain, sway_gain = self.regulator.gains() if self.regulator else (1.0, 1.0)
        cross = self._cross * direction.swayed(self._swing, self._sway * sway_gain)
        short, long = np.maximum(self._spacing * spacing_gain, _CLOSEST)
        return guide.create(
            self._grid,
            self._brief.site,
            cross=ndimage.gaussian_filter(cross / np.maximum(np.abs(cross), 1e-9), 1.2),
            axis=self._axis,
            short=short,
            long=long,
            **self._wishes,
        )

    def _local(self, parameter: str) -> Array:
        """Returns one parameter of the place type in each cell."""
        return self._brief.zoning.column(parameter)[self._rows]

    def _headings(self, angle: float, middle: Array) -> tuple[Array, Array]:
        """Returns the blocks' heading in each cell, and the cells where no region dictates it."""
        brief, points = self._brief, self._points
        heading, centre = brief.zoning.frames(points)
        free, hub = np.isnan(heading), self._local("street_radials") > 0
        centre = np.where(hub[..., None], middle, np.where(free[..., None], brief.centre, centre))
        radial = hub | (self._local("street_pattern") == "RADIAL")
        radial |= free & (brief.settings.road_pattern == "RADIAL")
        heading = np.where(free, angle, heading)
        if brief.grain:
            turn = np.angle(direction.along(brief.grain, points) * direction.cross(-angle)) / 4
            heading, radial = heading + free * turn, radial & (hub | ~free)
        if radial.any():
            heading = np.where(radial, direction.heading(points - centre) + np.pi / 2, heading)
        return heading, free

    def _direction_field(self, heading: Array, free: Array, inside: Array) -> Array:
        """Returns the cross in each cell: the blocks' heading, bent by the land and by roads."""
        brief, points = self._brief, self._points
        cross = direction.cross(heading)
        cross += direction.of_land(brief.site, points, _LAND_SCALE, shore=free * 0.3)
        # Where a grain has set the heading, it follows the major roads already.
        follow = self._habits["follow"] * ~free if brief.grain else self._habits["follow"]
        own = inside & (follow > 0)
        if own.any():
            cross[own] += follow[own] * direction.of_roads(brief.major_roads, points[own], 60.0)
        if len(brief.streets.ends):  # new streets carry on the ones that stand
            cross[inside] += 3 * direction.of_roads(brief.streets, points[inside], 30.0)
        return cross

    def _of_drawn_roads(self, chosen: Array) -> Array:
        """Returns in the `chosen` cells the cross of the nearest drawn road, which fades away."""
        brief, found = self._brief, np.zeros(chosen.shape, complex)
        roads = net.select(brief.major_roads, brief.major_roads.drawn & brief.joinable)
        if len(roads.ends) and chosen.any():
            found[chosen] = direction.of_roads(roads, self._points[chosen], _DRAWN_REACH)
        return found

    def _targets(self, painted: Targets) -> tuple[Array, Targets]:
        """Returns the (2, rows, columns) spacing of streets in metres, and the targets it serves.

        A target is the `painted` one, or where that is 0, what the place type and density ask for.
        """
        local, density = self._local, self._brief.density.sample(self._points)
        spacing = np.stack([local("street_spacing_v"), local("street_spacing_u")])
        spacing = spacing * demand.stretch(density, local("population") + local("jobs"))
        slope = self._brief.site.slope(self._points) * (local("building_side_setback") == 0)
        spacing = spacing * np.interp(slope, *_HILL_TOWN)
        spacing = spacing * (1 + _ACROSS_OPEN_LAND * self._brief.open_land.sample(self._points))
        winding = 2 * self._brief.settings.tortuosity * local("street_winding")
        usual = Targets(
            1000 * self._habits["share"] * (1 / spacing).sum(axis=0),
            demand.tortuosity(density, winding),
        )
        targets = Targets(*np.where(np.stack(painted) > 0, painted, usual))
        return spacing * usual.density / targets.density, targets

    def _swings(self, painted: Array, near: Array) -> Array:
        """Returns the noise by which streets sway in the `near` cells, and 0 in all others.

        Its waves are those of the street pattern, or short ones where tortuosity is `painted`.
        """
        wavelengths = np.where(painted, _PAINTED_WAVELENGTH, self._habits["wavelength"])
        key = keyed_random.key(self._brief.settings.seed, "street sway")
        swing = np.zeros(near.shape)
        for wavelength in np.unique(wavelengths[near & (self._sway > 0)]):
            own = (wavelengths == wavelength) & near
            swing[own] = keyed_random.noise(key, self._points[own], wavelength)
        return swing

    def _allowed(self) -> Array:
        """Returns the cells that are in town, fit for streets, and to be grown again."""
        brief, site, points = self._brief, self._brief.site, self._points
        allowed: Array = site.to_barrier(points) > 8
        if (taken := brief.is_reserved(points, _OFF_SITES)).any():
            # A street may come right up to a site, where it joins the one that runs round it.
            allowed[taken] = brief.is_by_a_road(points[taken], _OFF_SITES)
        allowed &= brief.built_up.sample(points) > 0.4
        allowed &= (site.slope(points) < STEEPEST_LAND) & brief.regrown.at(points)
        if brief.allotment and (parks := brief.allotment.parks[brief.rows]).any():
            sides = brief.outlines[parks].sides
            allowed &= ~self._grid.enclosed(sides)
        return allowed
