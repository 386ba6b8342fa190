"""The streets and tracks of a map as a network, with what their tags say of each segment.

Two ways share a node only where the map says that they do, and a segment runs with its traffic.
"""

import zlib

import numpy as np
import shapely

from ...geometry import noding
from ...model.city import TRAITS, UNDERPASS_LAYER, Network, Paving
from ...model.road_classes import STEP, WIDTH, RoadClass
from ...records import Array
from ...roads import directions_of_travel
from ...roads import network as net
from . import tag_values as values
from .features import Shapes, Tags

WAY = np.dtype(
    [
        *TRAITS.descr,
        ("one_way", "?"),
        ("lanes", "i1"),  # 0 if they are not mapped
        ("measured", "?"),  # whether its width is mapped
        ("dual", "?"),  # whether it was made of two one-way lines
        ("name", "u4"),  # a checksum, or 0
        ("minor", "?"),  # it is a service road or a walk, which gives way to buildings and streets
        ("spare", "?"),  # it is a path or a drive, which is built only if a building needs it
    ]
)
LANE = 3.1  # m

# The class of each kind of way, and its usual width in metres if it is driven both ways.
_KINDS = {
    "motorway": (RoadClass.HIGHWAY, 18.0),
    "motorway_link": (RoadClass.RAMP, 7.0),
    "trunk": (RoadClass.ARTERIAL, 9.0),
    "primary": (RoadClass.ARTERIAL, 8.5),
    "secondary": (RoadClass.ARTERIAL, 8.0),
    "tertiary": (RoadClass.DISTRIBUTOR, 7.0),
    **{
        f"{kind}_link": (RoadClass.DISTRIBUTOR, 6.5)
        for kind in ("trunk", "primary", "secondary", "tertiary")
    },
    **dict.fromkeys(("residential", "unclassified", "road", "busway"), (RoadClass.STREET, 6.0)),
    "living_street": (RoadClass.STREET, 4.5),
    "service": (RoadClass.STREET, 3.5),
    "pedestrian": (RoadClass.PEDESTRIAN, 5.0),
}
_PATHS = ("footway", "path", "track", "cycleway")
_DRIVES = ("driveway", "parking_aisle", "drive-through", "emergency_access")
_PATH, _TRAMWAY = (RoadClass.PEDESTRIAN, 2.5), (RoadClass.PEDESTRIAN, 6.0)
_TRAMS, _TRAINS = ("tram", "light_rail"), ("rail", "narrow_gauge", "subway")
_PAVINGS = {
    **dict.fromkeys(("asphalt", "chipseal"), Paving.ASPHALT),
    **dict.fromkeys(("sett", "cobblestone", "cobblestone:flattened", "bricks"), Paving.SETTS),
    **dict.fromkeys(("unhewn_cobblestone", "pebblestone"), Paving.COBBLES),
    **dict.fromkeys(("paving_stones", "concrete:plates"), Paving.FLAGSTONES),
    **dict.fromkeys(
        ("unpaved", "compacted", "gravel", "fine_gravel", "ground", "dirt", "earth", "sand"),
        Paving.EARTH,
    ),
}
_MOST_LANES, _MOST_LAYERS = 8, 5
_SHORTEST_TUNNEL = 50.0  # m; a shorter one is an underpass
_NO_LENGTH = 0.5  # m; the two ends of a shorter segment are one node
_SHOULDERS = 3.5  # m of them on one side of a motorway


def streets(lines: Shapes) -> Network:
    """Returns the streets, the tramways and the paths among some lines."""
    return _with_underpasses(_network(lines, [_street(tags) for tags in lines.tags]))


def railways(lines: Shapes) -> Network:
    """Returns the running tracks among some lines, without sidings and underground railways."""

    def track(tags: Tags) -> Tags | None:
        kind, layer = values.word(tags, "railway"), _layer(tags)
        if kind not in _TRAINS or "service" in tags or (kind == "subway" and layer < 0):
            return None
        return {"road_class": RoadClass.RAILWAY, "width": WIDTH[RoadClass.RAILWAY], "layer": layer}

    return _with_underpasses(_network(lines, [track(tags) for tags in lines.tags]))


def _layer(tags: Tags) -> int:
    said = int(np.clip(np.nan_to_num(values.count(tags, "layer")), -_MOST_LAYERS, _MOST_LAYERS))
    if values.is_set(tags, "bridge"):
        return max(said, 1)
    buried = values.is_set(tags, "tunnel") and values.word(tags, "tunnel") != "building_passage"
    if buried or values.word(tags, "location") == "underground":
        return min(said, -1) + UNDERPASS_LAYER
    return 0


def _street(tags: Tags) -> Tags | None:
    """Returns the fields of WAY for a line, with "reversed" if traffic runs against its points."""
    kind, tram = values.word(tags, "highway"), values.word(tags, "railway") in _TRAMS
    spare = kind in _PATHS or (kind == "service" and values.word(tags, "service") in _DRIVES)
    if not (kind in _KINDS or spare or tram) or values.is_set(tags, "indoor"):
        return None
    if spare and {"sidewalk", "crossing"} & {values.word(tags, key) for key in _PATHS}:
        return None
    road_class, width = _PATH if spare else _KINDS.get(kind, _TRAMWAY)
    layer, minor = _layer(tags), kind == "service" or road_class == RoadClass.PEDESTRIAN
    if minor and layer < 0:  # such as the ramp of a garage, or a subway
        return None
    ring = values.word(tags, "junction") in ("roundabout", "circular")
    flow = values.word(tags, "oneway")
    one_way = flow in ("yes", "true", "1", "-1", "reverse")
    one_way |= flow != "no" and (ring or kind == "motorway")
    one_way &= road_class != RoadClass.PEDESTRIAN
    lanes = int(np.clip(np.nan_to_num(values.count(tags, "lanes")), 0, _MOST_LANES))
    lanes *= road_class != RoadClass.PEDESTRIAN
    if road_class == RoadClass.HIGHWAY and one_way:
        width = (lanes or 2) * LANE * 1.15 + _SHOULDERS
    elif lanes and road_class not in (RoadClass.HIGHWAY, RoadClass.RAMP):
        width = max(lanes * LANE + 0.5, width * (lanes > 1 and not one_way))
    elif one_way and road_class != RoadClass.RAMP:
        width = max(0.7 * width, 3.5)
    measured = 2 <= values.metres(tags, "width") <= 3 * width + 10
    name = values.word(tags, "name") or values.word(tags, "ref")
    return {
        "road_class": road_class,
        "width": values.metres(tags, "width") if measured else width,
        "measured": measured,
        "layer": layer,
        "ring": ring and one_way,
        "tram": tram or values.word(tags, "embedded_rails") == "tram",
        "paving": _PAVINGS.get(values.word(tags, "surface"), Paving.EARTH * (kind == "track")),
        "one_way": one_way,
        "lanes": lanes,
        "name": zlib.crc32(name.encode(errors="replace")),
        "minor": minor,
        "spare": spare and not tram,
        "reversed": one_way and flow in ("-1", "reverse"),
    }


def _network(lines: Shapes, said: list[Tags | None]) -> Network:
    rows = [row for row, fields in enumerate(said) if fields]
    chosen, traits = [fields for fields in said if fields], np.zeros(len(rows), WAY)
    for name in WAY.names or ():
        traits[name] = [fields.get(name, 0) for fields in chosen]
    against = np.array([bool(fields.get("reversed")) for fields in chosen], bool)
    shapes = np.where(against, shapely.reverse(lines.shapes[rows]), lines.shapes[rows])
    points, line = shapely.get_coordinates(shapely.segmentize(shapes, STEP), return_index=True)
    start = np.flatnonzero(line[1:] == line[:-1])
    points = np.ascontiguousarray(points.round(2) + 0.0)
    first, node = noding.distinct(points.view(np.int64))
    ends = np.stack([node[start], node[start + 1]], axis=1).astype(np.int64)
    return tidied(Network(points[first], ends, traits[line[start]]))


def tidied(ways: Network) -> Network:
    """Returns the ways without loops or doubled segments. Two opposed ones run both ways."""
    group = net.components(len(ways.points), ways.ends[net.lengths(ways) < _NO_LENGTH])
    ends = np.unique(group, return_index=True)[1][group][ways.ends]
    ways = net.select(Network(ways.points, ends, ways.traits), ends[:, 0] != ends[:, 1])
    pair = np.sort(ways.ends, axis=1) @ (len(ways.points), 1)
    order = np.lexsort((ways.traits["minor"], ways.road_class, pair))
    _, first, own = np.unique(pair[order], return_index=True, return_inverse=True)
    kept, rows = net.flagged(net.select(ways, order[first])), order[first][own]
    against = (ways.ends[order, 0] != ways.ends[rows, 0]) & ways.traits["one_way"][order]
    kept.traits["one_way"][own[against]] = False
    kept.traits["tram"][own[ways.traits["tram"][order]]] = True
    return kept


def stretches(ways: Network, chosen: Array) -> tuple[Array, Array]:
    """Returns a number for each segment that the connected `chosen` share, and their metres."""
    part = net.components(len(ways.points), ways.ends[chosen])[ways.ends[:, 0]]
    return part, np.bincount(part, net.lengths(ways) * chosen)[part] * chosen


def _with_underpasses(ways: Network) -> Network:
    buried = ways.traits["layer"] < 0
    short = buried & (stretches(ways, buried)[1] < _SHORTEST_TUNNEL)
    return net.flagged(ways, layer=np.where(short, UNDERPASS_LAYER, ways.traits["layer"]))


def as_network(ways: Network) -> Network:
    """Returns the ways as the solver's roads, which it must take as they are drawn."""
    traits = np.zeros(len(ways.ends), TRAITS)
    for name in TRAITS.names or ():
        traits[name] = ways.traits[name]
    traits["heading"] = directions_of_travel.encode(net.vectors(ways)) * ways.traits["one_way"]
    traits["drawn"] = traits["mapped"] = True
    return net.merge(Network(ways.points, ways.ends, traits))
