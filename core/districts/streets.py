"""The streets of one district, grown from seeds on its major roads (Vanegas 2009, 5.2)."""

import numpy as np
import shapely
from scipy import ndimage

from .. import keys
from ..city import Network, RoadClass, offsets
from ..layout.equilibrium import STEEPEST_LAND
from ..raster import Raster
from ..records import Array
from ..roads import demand, direction, graph, growth, guide, passes, patterns
from ..roads import network as net
from .brief import Brief
from .division import within

_CELL = 12.0  # m
_LAND_SCALE = 36.0  # m
_SKEW = 3.0  # times its streets' turn by which a district's grid may leave its main road's angle
_DEAD_END_WIDTH = 0.85  # of a through street's, since it carries only its own traffic
_TURNING_CIRCLE = 16.0  # m across
_TURNING_ROOM = 24.0  # m from a turning circle's middle to any other road


def grow(brief: Brief) -> Network:
    major = brief.major_roads
    if not brief.joinable.any():
        return net.EMPTY
    chains = net.chains(major, brief.joinable)
    paths = np.split(chains.nodes, offsets(chains.sizes + 1)[1:-1])
    paths = [
        path
        for path, open_ in zip(paths, brief.joinable[chains.first_segment], strict=True)
        if open_
    ]
    paths.sort(key=len, reverse=True)
    low, high = np.reshape(brief.shape.bounds, (2, 2))
    grid = Raster.covering(low - _CELL, high + _CELL, _CELL)
    middle = shapely.get_coordinates(shapely.maximum_inscribed_circle(brief.shape, 10))[0]
    steering = _guide(grid, brief, _grid_angle(major.points[paths[0]], brief, middle), middle)
    rules = guide.Rules(
        key=keys.key(brief.settings.seed, "streets"),
        steepest=0.17,
        turn=0.3,
        reach=24.0,
        snap=19.0,
        shortest=44.0,
        shortest_dead_end=50.0,
        shortest_squeezed=40.0,
        shore_gap=14.0,
        longest_bridge=0.0,
    )
    roads = graph.create(major, brief.heights, brief.joinable, grid.low, grid.high, 40.0)
    seeds = np.concatenate(
        [growth.seeds_along(roads, steering, rules, major.points[path]) for path in paths]
    )
    if radials := int(brief.zoning.at("street_radials", middle)):
        growth.grow(
            roads,
            steering,
            rules,
            growth.hub(roads, steering, rules, middle, radials, straight=True),
        )
    growth.grow(roads, steering, rules, seeds)
    for _ in range(2):
        growth.grow(roads, steering, rules, growth.filling_seeds(roads))

    network = passes.planarise(
        net.merge(major, net.from_segments(graph.grown(roads), RoadClass.STREET))
    )
    network = passes.drop_acute_arms(network, RoadClass.STREET)
    network = passes.drop_stubs(network, 35.0, RoadClass.STREET)
    network = passes.drop_islands(network, ~_are_new(network))
    network = _with_turning_circles(_with_widths(network, brief), brief)
    return net.select(network, _are_new(network))


def _are_new(network: Network) -> Array:
    return (network.road_class == RoadClass.STREET) & ~network.drawn


def _grid_angle(main_road: Array, brief: Brief, middle: Array) -> float:
    """The heading of a district's blocks: along or across its longest major road.

    A regular grid agrees with its neighbours on which, so that its streets carry on into theirs.
    """
    angle = np.angle(np.exp(4j * direction.heading(np.diff(main_road, axis=0))).sum()) / 4
    turn = np.radians(brief.zoning.at("street_turn", middle))
    whim = keys.uniform_at(keys.key(brief.settings.seed, "district angle"), middle[None])[0]
    wanted = np.pi * (whim if turn else keys.uniform(keys.key(brief.settings.seed, "grid")))
    angle += np.pi / 2 * np.rint((wanted - angle) / (np.pi / 2))
    return float(angle + _SKEW * turn * (2 * (97 * whim % 1) - 1))


def _guide(grid: Raster, brief: Brief, angle: float, middle: Array) -> guide.Guide:
    site, settings, zoning, points = brief.site, brief.settings, brief.zoning, grid.centres()
    rows, density = zoning.grid.at(points), brief.density.sample(points)

    def local(parameter: str) -> Array:
        return zoning.column(parameter)[rows]

    habits = patterns.habits(zoning.column("street_pattern"), rows)
    heading, centre = zoning.frames(points)
    free, hub = np.isnan(heading), local("street_radials") > 0
    centre = np.where(hub[..., None], middle, np.where(free[..., None], brief.centre, centre))
    radial = (
        hub | (local("street_pattern") == "RADIAL") | (free & (settings.road_pattern == "RADIAL"))
    )
    heading = np.where(
        radial, direction.heading(points - centre) + np.pi / 2, np.where(free, angle, heading)
    )

    cross = direction.cross(heading) + direction.of_land(
        site, points, _LAND_SCALE, shore=free * 0.3
    )
    inside = within(brief.shape, points)
    own = inside & (habits["follow"] > 0)
    cross[own] += habits["follow"][own] * direction.of_roads(brief.major_roads, points[own], 60.0)
    sway = demand.sway(
        demand.tortuosity(density, 2 * settings.tortuosity * local("street_winding"))
    )
    for wavelength in np.unique(habits["wavelength"][sway > 0]):
        own = (habits["wavelength"] == wavelength) & ndimage.binary_dilation(inside, iterations=3)
        cross[own] *= direction.swayed(
            keys.key(settings.seed, "street sway"), points[own], sway[own], wavelength
        )

    rule, contour = direction.steepness(site, points, _LAND_SCALE)
    axis = ndimage.gaussian_filter(np.exp(2j * heading) + 4 * rule * np.exp(2j * contour), 2)
    stretch = demand.stretch(density, local("population") + local("jobs"))
    allowed = (brief.built_up.sample(points) > 0.4) & (site.barred(points) > 8)
    allowed &= (site.slope(points) < STEEPEST_LAND) & inside
    return guide.create(
        grid,
        site,
        cross=ndimage.gaussian_filter(cross / np.maximum(np.abs(cross), 1e-9), 1.2),
        axis=np.angle(axis) / 2,
        channels={
            guide.OPEN: allowed,
            guide.SHORT: local("street_spacing_v") * stretch,
            guide.LONG: local("street_spacing_u") * stretch,
            guide.UNEVEN: local("street_irregularity"),
            guide.TURN: np.radians(local("street_turn")),
            guide.SKIP: habits["skip"],
            guide.TEE: habits["tee"],
            guide.CUL: habits["cul"],
            guide.BEND: habits["bend"],
            guide.HAIRPIN: habits["hairpin"],
            guide.GRADE: habits["grade"],
        },
    )


def _with_widths(network: Network, brief: Brief) -> Network:
    chains, traits = net.chains(network), network.traits.copy()
    width = chains.total(brief.zoning.at("street_width", net.midpoints(network))) / chains.sizes
    width *= np.where(
        (net.degrees(network)[chains.end_nodes()] == 1).any(axis=1), _DEAD_END_WIDTH, 1
    )
    new = _are_new(network)
    traits["width"][new] = chains.spread(np.rint(2 * width) / 2)[new]
    return Network(network.points, network.ends, traits)


def _with_turning_circles(network: Network, brief: Brief) -> Network:
    """A suburb's dead ends get a short, wide segment that stands for a circle."""
    segment, side = np.nonzero(
        (net.degrees(network)[network.ends] == 1) & _are_new(network)[:, None]
    )
    end = network.points[network.ends[segment, side]]
    onward = (net.vectors(network) / net.lengths(network)[:, None])[segment] * (2 * side - 1)[
        :, None
    ]
    far = end + onward * (_TURNING_CIRCLE - 2)
    middle, site = (end + far) / 2, brief.site
    fit = (brief.zoning.at("street_pattern", middle) == "SUBURBAN") & (site.slope(middle) < 0.2)
    fit &= (np.minimum(site.dry(middle), site.barred(middle)) > _TURNING_CIRCLE) & within(
        brief.shape, far
    )
    tree = shapely.STRtree(shapely.points(np.concatenate([network.points, middle])))
    circle, point = tree.query(shapely.points(middle), "dwithin", _TURNING_ROOM)
    offset = shapely.get_coordinates(tree.geometries[point]) - middle[circle]
    own = (offset * onward[circle]).sum(axis=1) <= -0.85 * np.linalg.norm(offset, axis=1)
    fit[circle[~own]] = False
    traits = net.traits(RoadClass.STREET, width=_TURNING_CIRCLE, turning=True)
    return net.merge(network, net.from_segments(np.stack([end, far], axis=1)[fit], traits))
