"""The streets of one sector, grown from seeds on its major roads (Vanegas 2009, 5.2)."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..geometry import keyed_random
from ..geometry.proximity import Proximity
from ..geometry.raster import Raster
from ..geometry.shapes import within
from ..incremental.locks import JOINABLE_BEYOND
from ..model.city import Network
from ..model.road_classes import RoadClass
from ..records import Array
from ..roads import cleanup, direction, graph, growth, guide, meanders, rings, street_patterns
from ..roads import network as net
from . import rejoining, street_use
from .brief import Brief
from .street_guide import Steering

_CELL, _COARSEST = 12.0, 20.0  # m; the latter where the land itself is sampled coarsely
_MOST_TRIES = 4  # to meet the targets of road length and tortuosity
_SKEW = 3.0  # times its streets' turn by which a district's grid may leave its main road's angle
_SHORTEST_STUB = 35.0  # m; a shorter dead end serves no parcel
_DEAD_END_WIDTH = 0.85  # of a through street's, since it carries only its own traffic
_OFF_RAILWAYS = 6.0  # m from their land
_OFF_SITES = 6.5  # m from their land, but where a street joins another
_TURNING_CIRCLE = 20.0  # m across
_TURNING_AXIS = 11.0  # m; so short that its corners, too, lie within the circle's pavement
_TURNING_ROOM = 24.0  # m from a turning circle's middle to any other road
_STEEPEST_CIRCLE = 0.2  # the slope of land beyond which there is no turning circle
_OWN_STREET = 0.85  # the cosine of 32°; points within that of straight behind are a circle's street


def grow(brief: Brief) -> Network:
    """Returns a sector's new streets, from the best of a few tries to meet its targets."""
    major, regrown = brief.major_roads, brief.regrown
    cells = regrown.centres()[regrown.values]
    if not (len(cells) and brief.settings.use_generated_roads):
        return net.EMPTY
    if not (brief.joinable.any() or len(brief.streets.ends)):
        return net.EMPTY
    low, high = np.reshape(brief.shape.bounds, (2, 2))
    low = np.maximum(low, cells.min(axis=0) - regrown.cell)
    high = np.minimum(high, cells.max(axis=0) + regrown.cell)
    if (low >= high).any():
        return net.EMPTY

    # A street that began at a pedestrian one could not be driven to.
    seeding = brief.joinable & (major.road_class != RoadClass.PEDESTRIAN)
    seeding = seeding if seeding.any() else brief.joinable
    chains = net.chains(major, seeding)
    paths = [
        major.points[path]
        for path, joinable in zip(chains.paths(), seeding[chains.first_segment], strict=True)
        if joinable
    ]
    paths.sort(key=len, reverse=True)
    cell = max(_CELL, min(1.25 * brief.site.height.cell, _COARSEST))
    grid = Raster.covering(low - cell, high + cell, cell)
    middle = shapely.get_coordinates(shapely.maximum_inscribed_circle(brief.shape, 10))[0]
    main_road = paths[0] if paths else net.segments(brief.streets)[0]
    angle = _grid_angle(main_road, brief, middle)
    steering = Steering(grid, brief, angle, middle)
    best, least, border = net.EMPTY, np.inf, Proximity(steering.sides, 0.0, 1.0)
    for _ in range(_MOST_TRIES):
        network = _grown(brief, grid, steering.guide(), paths, middle)
        if steering.regulator is None:
            best = network
            break
        error, worth_another = steering.regulator.correct(network, border)
        if error < least:
            best, least = network, error
        if not worth_another:
            break
    network = _with_turning_circles(_with_widths(rejoining.led_on(best, brief), brief), brief)
    new = _are_new(network)
    town = street_use.Town(brief.density, brief.zoning, brief.centre, angle, brief.settings.seed)
    return net.select(street_use.assigned(network, new, town), new)


def _grown(
    brief: Brief, grid: Raster, steering: guide.Guide, paths: list[Array], middle: Array
) -> Network:
    """Returns one try at the streets, together with the roads that were there.

    `paths` are the (n, 2) points of each major road that seeds streets.
    """
    rules = guide.Rules(
        key=keyed_random.key(brief.settings.seed, "streets"),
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
    site, kept = brief.site, brief.streets
    old = net.appended(brief.major_roads, kept)
    joinable = np.append(brief.joinable, ~kept.traits["turning"] & ~kept.traits["bridge"])
    joinable &= site.locked.sample(net.midpoints(old)) > JOINABLE_BEYOND
    heights = np.append(brief.heights, site.relief.sample(kept.points))
    roads = graph.create(old, heights, joinable, grid, bin_size=40.0)
    loose = growth.onward_seeds(roads)
    seeds = [loose[loose["node"] >= len(brief.heights)]]
    seeds += [growth.seeds_along(roads, steering, rules, path) for path in paths]
    if radials := int(brief.zoning.at("street_radials", middle)):
        hub = growth.hub(roads, steering, rules, middle, radials, straight=True)
        growth.grow(roads, steering, rules, hub)
    growth.grow(roads, steering, rules, np.concatenate(seeds))
    tried = int(roads.counts[graph.InUse.SEGMENTS])
    for first in (0, tried):
        growth.grow(roads, steering, rules, growth.filling_seeds(roads, first))

    grown = net.from_segments(graph.grown(roads), RoadClass.STREET)
    tidying = cleanup.Rules(
        planarise=True,
        barred=_are_new,
        acute_arms=True,
        shortest_stub=_SHORTEST_STUB,
        roots=lambda network: ~_are_new(network),
    )
    grown = net.select(grown, ~brief.locks.crossed_by(grown))
    grown = net.select(grown, site.railway.sample(net.midpoints(grown)) > _OFF_RAILWAYS)
    if (near := brief.is_reserved(grown.points, _OFF_SITES)).any():
        near[near] = ~brief.is_by_a_road(grown.points[near], 0.5)
        grown = net.select(grown, ~near[grown.ends].any(axis=1))
    grown = rings.clear_of(grown, rings.islands(brief.major_roads))
    network = cleanup.run(net.merge(old, grown), tidying)
    wound = site.tortuosity.at(net.midpoints(network))
    if not wound.any():
        return network
    return meanders.bend(network, _are_new(network), wound, site, rules.key)


def _are_new(network: Network) -> Array:
    return (network.road_class == RoadClass.STREET) & ~network.fixed


def _grid_angle(main_road: Array, brief: Brief, middle: Array) -> float:
    """Returns the heading of a sector's blocks in radians: along or across its longest major road.

    A regular grid agrees with its neighbours on which, so that its streets carry on into theirs.
    """
    angle = np.angle(np.exp(4j * direction.heading(np.diff(main_road, axis=0))).sum()) / 4
    turn = np.radians(brief.zoning.at("street_turn", middle))
    draw = keyed_random.uniform_at(
        keyed_random.key(brief.settings.seed, "district angle"), middle[None]
    )[0]
    wanted = np.pi * (
        draw if turn else keyed_random.uniform(keyed_random.key(brief.settings.seed, "grid"))
    )
    angle += np.pi / 2 * np.rint((wanted - angle) / (np.pi / 2))
    return float(angle + _SKEW * turn * (2 * (97 * draw % 1) - 1))


def _with_widths(network: Network, brief: Brief) -> Network:
    """Gives each new street one width from junction to junction, and less if it is a dead end."""
    chains, traits = net.chains(network), network.traits.copy()
    width = chains.total(brief.zoning.at("street_width", net.midpoints(network))) / chains.sizes
    width *= np.where(
        (net.degrees(network)[chains.end_nodes()] == 1).any(axis=1), _DEAD_END_WIDTH, 1
    )
    new = _are_new(network)
    traits["width"][new] = chains.spread(np.rint(2 * width) / 2)[new]
    return Network(network.points, network.ends, traits)


def _with_turning_circles(network: Network, brief: Brief) -> Network:
    """Gives new dead ends turning circles, where their pattern has those and there is room.

    A circle is a short, wide segment.
    """
    segment, side = np.nonzero(
        (net.degrees(network)[network.ends] == 1) & _are_new(network)[:, None]
    )
    end = network.points[network.ends[segment, side]]
    onward = (net.vectors(network) / net.lengths(network)[:, None])[segment] * (2 * side - 1)[
        :, None
    ]
    far = end + onward * _TURNING_AXIS
    middle, site = (end + far) / 2, brief.site
    patterns, zone = brief.zoning.column("street_pattern"), brief.zoning.grid.at(middle)
    fit = street_patterns.habits(patterns, zone)["turning_circles"] > 0
    fit &= site.slope(middle) < _STEEPEST_CIRCLE
    fit &= (
        np.minimum(site.to_water_or_edge(middle), site.to_barrier(middle)) > _TURNING_CIRCLE
    ) & within(brief.shape, far)
    fit &= ~brief.is_reserved(middle, _TURNING_CIRCLE)
    if not fit.any():
        return network
    points = np.concatenate([network.points, middle])
    pairs = KDTree(middle).sparse_distance_matrix(
        KDTree(points, balanced_tree=False), _TURNING_ROOM, output_type="ndarray"
    )
    circle = pairs["i"]
    offset = points[pairs["j"]] - middle[circle]
    # Any point nearby takes a circle's room, unless it is on the dead end's own street.
    own = (offset * onward[circle]).sum(axis=1) <= -_OWN_STREET * np.linalg.norm(offset, axis=1)
    fit[circle[~own]] = False
    traits = net.traits(RoadClass.STREET, width=_TURNING_CIRCLE, turning=True)
    return net.merge(network, net.from_segments(np.stack([end, far], axis=1)[fit], traits))
