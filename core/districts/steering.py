"""What the streets of a district are asked to do at each point (Vanegas 2009, eqs. 8 and 10)."""

import numpy as np
from scipy import ndimage

from ..geometry import keyed_random
from ..geometry.raster import Raster
from ..geometry.shapes import from_shapely
from ..records import Array
from ..roads import demand, direction, guide, street_patterns
from ..site.survey import STEEPEST_LAND
from .brief import Brief
from .regulation import Regulator

_LAND_SCALE = 36.0  # m
_CLOSEST = 44.0  # m between streets; any less leaves no room for lots
_PAINTED_WAVELENGTH = 260.0  # m; short enough for a street to bend between two junctions
_WINDING = 0.1  # tortuosity over 1 below which paint also takes away corners and turns


class Steering:
    def __init__(self, grid: Raster, brief: Brief, angle: float, middle: Array) -> None:
        """`angle` is the heading of the district's blocks."""
        site, settings, zoning, points = brief.site, brief.settings, brief.zoning, grid.centres()
        rows, density = zoning.grid.at(points), brief.density.sample(points)
        self._grid, self._brief = grid, brief

        def local(parameter: str) -> Array:
            return zoning.column(parameter)[rows]

        habits = street_patterns.habits(zoning.column("street_pattern"), rows)
        heading, centre = zoning.frames(points)
        free, hub = np.isnan(heading), local("street_radials") > 0
        centre = np.where(hub[..., None], middle, np.where(free[..., None], brief.centre, centre))
        radial = hub | (local("street_pattern") == "RADIAL")
        radial |= free & (settings.road_pattern == "RADIAL")
        heading = np.where(free, angle, heading)
        if brief.grain:
            turn = np.angle(direction.along(brief.grain, points) * direction.cross(-angle)) / 4
            heading, radial = heading + free * turn, radial & (hub | ~free)
            habits["follow"] = habits["follow"] * ~free
        if radial.any():
            heading = np.where(radial, direction.heading(points - centre) + np.pi / 2, heading)
        self._cross = direction.cross(heading)
        self._cross += direction.of_land(site, points, _LAND_SCALE, shore=free * 0.3)
        self.sides = sides = from_shapely(np.array([brief.shape])).sides
        inside = grid.filled(sides, np.ones(len(sides), int)).values > 0
        near = grid.like(inside).grown(2).values
        own = inside & (habits["follow"] > 0)
        if own.any():
            pull = direction.of_roads(brief.major_roads, points[own], 60.0)
            self._cross[own] += habits["follow"][own] * pull
        if len(brief.streets.ends):  # new streets carry on the ones that stand
            self._cross[inside] += 3 * direction.of_roads(brief.streets, points[inside], 30.0)
        rule, contour = direction.steepness(site, points, _LAND_SCALE)
        axis = direction.cross(heading / 2) + 4 * rule * direction.cross(contour / 2)
        self._axis = np.angle(ndimage.gaussian_filter(axis, 2)) / 2

        painted = np.stack([site.road_density.at(points), site.tortuosity.at(points)])
        spacing = np.stack([local("street_spacing_v"), local("street_spacing_u")])
        spacing = spacing * demand.stretch(density, local("population") + local("jobs"))
        winding = 2 * settings.tortuosity * local("street_winding")
        usual = np.stack(
            [
                1000 * habits["share"] * (1 / spacing).sum(axis=0),
                demand.tortuosity(density, winding),
            ]
        )
        targets = np.where(painted > 0, painted, usual)
        self._spacing, self._sway = spacing * usual[0] / targets[0], demand.sway(targets[1])
        wavelengths = np.where(painted[1] > 0, _PAINTED_WAVELENGTH, habits["wavelength"])
        key, self._swing = keyed_random.key(settings.seed, "street sway"), np.zeros(near.shape)
        for wavelength in np.unique(wavelengths[near & (self._sway > 0)]):
            own = (wavelengths == wavelength) & near
            self._swing[own] = keyed_random.noise(key, points[own], wavelength)
        crooked = np.where(painted[1] > 0, np.minimum((painted[1] - 1) / _WINDING, 1), 1)

        allowed = (brief.built_up.sample(points) > 0.4) & (site.barred(points) > 8)
        allowed &= (site.slope(points) < STEEPEST_LAND) & inside & brief.regrown.at(points)
        if brief.allotment and (parks := brief.allotment.parks[brief.rows]).any():
            sides = brief.outlines[parks].sides
            allowed &= grid.filled(sides, np.ones(len(sides), int)).values == 0
        served = allowed & (site.dry(points) > 0)
        self.regulator: Regulator | None = None
        if not brief.grain or painted.any():  # a plan gives the spacing itself
            self.regulator = Regulator(grid, served, rule < 0.2, targets, painted > 0)
        self._channels: dict[int, Array | float] = {
            guide.OPEN: allowed,
            guide.UNEVEN: local("street_irregularity"),
            guide.TURN: np.radians(local("street_turn")) * crooked,
            guide.SKIP: habits["skip"],
            guide.TEE: habits["tee"],
            guide.CUL: habits["cul"],
            guide.BEND: habits["bend"] * crooked,
            guide.HAIRPIN: habits["hairpin"],
            guide.GRADE: habits["grade"],
        }

    def guide(self) -> guide.Guide:
        """With the regulator's corrections so far."""
        spacing_gain, sway_gain = self.regulator.gains() if self.regulator else (1.0, 1.0)
        cross = self._cross * direction.swayed(self._swing, self._sway * sway_gain)
        short, long = np.maximum(self._spacing * spacing_gain, _CLOSEST)
        return guide.create(
            self._grid,
            self._brief.site,
            cross=ndimage.gaussian_filter(cross / np.maximum(np.abs(cross), 1e-9), 1.2),
            axis=self._axis,
            channels=self._channels | {guide.SHORT: short, guide.LONG: long},
        )
