"""Turns the artist's curves into roads."""

import numpy as np
import shapely

from ..errors import CityError
from ..geometry.proximity import Proximity
from ..model.city import Network
from ..model.design import Design
from ..model.drawn_roads import NARROWEST, ROAD_SETTINGS, WIDEST
from ..model.road_classes import IS_FAST, STEP, RoadClass
from ..records import Array
from ..runtime.cache import Slot
from ..site.survey import Site
from . import directions_of_travel, passes, profile, rings
from . import network as net

_REMOTE = 9.0  # m above or below the ground
_TOLERANCE = 0.03  # m from the curve
_SAME_ROAD = 0.5  # m
_DRAWN = Slot[Network]()


def from_curves(design: Design, site: Site) -> Network:
    """Returns the drawn roads in short steps, with junctions where they cross.

    They are cut off where they leave the terrain. The result is cached.
    """
    inputs = design.roads, design.road_classes, design.road_settings
    return site.cache.get(
        _DRAWN, lambda: _with_mapped(design, site), same=[site.height, design.mapped], equal=inputs
    )


def _with_mapped(design: Design, site: Site) -> Network:
    """Returns the drawn roads together with those of an imported place, which count as drawn."""
    own = _from_curves(design, site)
    if design.mapped is None:
        return own
    both = net.merge(_on_the_terrain(design.mapped.fabric.network, site), own)
    if not len(both.ends):
        raise CityError("The imported place lies off the terrain. Import it again, or remove it.")
    return passes.planarise(both, net.midpoints(own))


def _on_the_terrain(roads: Network, site: Site) -> Network:
    inside = site.edge.sample(roads.points)[roads.ends].min(axis=1) > net.corridors(roads)
    return net.select(roads, inside)


def _from_curves(design: Design, site: Site) -> Network:
    chosen = np.isfinite(design.roads).all(axis=(1, 2)) & (design.road_classes != RoadClass.RAILWAY)
    if not chosen.any():
        return net.EMPTY
    settings = design.road_settings
    settings = np.zeros(len(chosen), ROAD_SETTINGS) if settings is None else settings
    traits = _traits(design.roads[chosen], design.road_classes[chosen], settings[chosen])
    drawn = net.from_segments(design.roads[chosen], traits)
    if not len(drawn.ends):
        return drawn
    roads = passes.planarise(_on_the_terrain(_in_steps(drawn), site))

    # Across a mountain or a gorge a road cannot follow the land, and must not drag others along.
    levels, traits = profile.of(roads, site), roads.traits.copy()
    offset = np.abs(levels.heights - site.relief.sample(levels.network.points))
    traits["remote"] = (offset[levels.network.ends] > _REMOTE).all(axis=1)
    return Network(roads.points, roads.ends, traits)


def _traits(segments: Array, road_class: Array, settings: Array) -> Array:
    """Returns the TRAITS of drawn segments, without those of their settings that cannot apply."""
    turning = rings.drawn(segments, road_class)
    roundabout = (turning != 0) & (road_class != RoadClass.PEDESTRIAN)
    road_class = np.where(roundabout & IS_FAST[road_class], RoadClass.ARTERIAL, road_class)
    traits = net.traits(road_class, drawn=True)
    traits["width"][roundabout] = rings.WIDTH
    given = settings["width"] > 0
    traits["width"][given] = settings["width"][given].clip(NARROWEST, WIDEST)
    traits["tram"], traits["ring"] = settings["tram"] & ~IS_FAST[road_class], turning != 0
    traits["section"] = settings["section"]
    driven = (road_class != RoadClass.PEDESTRIAN) | traits["tram"]
    vectors = (segments[:, 1] - segments[:, 0]) * np.where(roundabout, turning, 1)[:, None]
    one_way = roundabout | (settings["one_way"] & driven)
    traits["heading"] = directions_of_travel.encode(vectors) * one_way
    return traits


def _in_steps(drawn: Network) -> Network:
    """Returns the roads in steps of about `STEP`, with no more corners than keep their shape."""
    chains = net.chains(drawn, profile.kinds(drawn, np.zeros(len(drawn.ends), bool)))
    lines = shapely.segmentize(shapely.simplify(chains.lines(drawn), _TOLERANCE), STEP)
    points, line = shapely.get_coordinates(lines, return_index=True)
    start = np.flatnonzero(line[1:] == line[:-1])
    first = drawn.points[chains.end_nodes(inward=1)[:, 0]] - drawn.points[chains.end_nodes()[:, 0]]
    traits = drawn.traits[chains.first_segment]
    sense = directions_of_travel.along(traits["heading"], first)[line[start]]
    traits, vectors = traits[line[start]], (points[start + 1] - points[start]) * sense[:, None]
    traits["heading"] = directions_of_travel.encode(vectors) * (sense != 0)
    return net.from_segments(np.stack([points[start], points[start + 1]], axis=1), traits)


def restated(roads: Network, drawn: Network) -> Network:
    """Returns a city's roads with its drawn ones used as the `drawn` curves now say.

    So a road becomes one-way, or gets a tram, and nothing around it is built again.
    """
    rows = np.flatnonzero(roads.drawn)
    if not (len(rows) and len(drawn.ends) and (drawn.usage.any() or roads.usage[rows].any())):
        return roads
    middles = net.midpoints(net.select(roads, rows))
    source = Proximity(net.segments(drawn), 0.0, _SAME_ROAD).gaps(middles)[1]
    rows, source, found = rows[source >= 0], source[source >= 0], net.flagged(roads)
    for name in net.USE:
        found.traits[name][rows] = drawn.traits[name][source]
    return found
