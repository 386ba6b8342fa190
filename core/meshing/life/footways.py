"""The ways that people walk: along pavements, over crossings, across squares and through parks.

Each way has stations along it, and at each station some files side by side, which may be blocked.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.proximity import Proximity
from ...geometry.ragged import offsets, owners, ranks
from ...model.looks.cross_sections import Footway
from ...model.road_classes import IS_MAJOR, RoadClass
from ...records import Array
from ..props import signage
from ..props.placing import WallDistances
from ..roads import lane_lines, markings
from ..roads.carriageways import Carriageways
from . import strolls
from .lane_network import LaneNetwork

FILES = 7
ALL_FILES, _BITS = 2**FILES - 1, 1 << np.arange(FILES)
SHOULDER = 0.28  # m from the middle of a walker to its side
_STATIONS = 1.5  # m apart
_OFF_THE_KERB, _OFF_THE_BACK = 0.45, 0.33  # m from the edges of a pavement to its outermost files
_FORESIGHT = 2.4  # m before and after an obstacle, over which its files are blocked
_OFF_WALLS = 0.4  # m
# The m that walkers also keep from walls, each where that leaves a file free. The last is enough
# for the tables, crates and bins that stand against a facade, which only near buildings have.
_BERTHS = (0.75, 1.0)
_BESIDE_A_SQUARE = 5.0  # m outside it, within which a node is on its edge
_MONUMENT = 0.17  # the share of a square's shorter side that its monument can reach from its middle
_WIDEST_OBSTACLE = 3.0  # m from its middle to its furthest edge


class Kind(IntEnum):
    """What a way is."""

    PAVEMENT = 0
    CORNER = auto()
    CROSSING = auto()
    SQUARE = auto()
    STROLL = auto()  # it is joined to no pavement


WAY = np.dtype(
    [
        ("length", float),  # m
        ("left", float),  # m to the right of the line, of its first file
        ("right", float),  # and of its last
        ("signal", float),  # of the arm that a crossing crosses, as for a lane, or -1
        ("appeal", float),  # how likely a walker is to take it; 0 if it is closed
        ("built", float),  # the age of the city at which it appeared
        ("kind", np.int64),
        ("arm", np.int64),  # that a crossing crosses, or at which a pavement ends
        ("start", np.int64),  # the node at which it starts
        ("end", np.int64),
        ("station", np.int64),  # the row of its first
        ("stations", np.int64),  # how many it has
    ],
    align=True,
)


@dataclass(frozen=True)
class Footways:
    """All ways. Nodes 2n and 2n + 1 are the start and the end of pavement n, which is way n."""

    ways: Array  # of WAY
    id: Array
    points: Array  # (stations, 3) in m
    right: Array  # (stations, 2): the unit vector to the right of the way
    blocked: Array  # for each station, a bit for each file that is not free

    def at_nodes(self) -> tuple[Array, Array]:
        """Returns the open ways at each node, node after node, and where each node's begin."""
        rows = np.flatnonzero(self.ways["appeal"] > 0)
        rows = np.tile(rows[np.argsort(self.id[rows], kind="stable")], 2)
        nodes = np.append(*(self.ways[end][rows[: len(rows) // 2]] for end in ("start", "end")))
        counts = np.bincount(nodes, minlength=2 * (self.ways["kind"] == Kind.PAVEMENT).sum())
        return rows[np.argsort(nodes, kind="stable")], offsets(counts)


def of(
    roads: Carriageways,
    squares: Array,
    walks: Sequence[strolls.Stroll],
    *,
    ground: Callable[[Array], Array],
    walls: WallDistances,
    obstacles: Array,
) -> Footways:
    """Returns the footways of a city.

    `squares` holds the (n, 4, 2) corners of those, and `obstacles` rows of x, y, z, heading in
    radians, length and width. `ground` gives the heights of the land under the `walks`.
    """
    drawn = lane_lines.of_kind(roads, lane_lines.WALKING)
    network = LaneNetwork.of(drawn)
    lines, tracks = network.lines, lane_lines.footways(roads)
    ways: Array = np.zeros(len(lines), WAY)
    count = len(tracks.road)
    ways["length"], ways["signal"] = lines["length"], -1
    _describe_pavements(ways[:count], roads, tracks.road, 2 * tracks.road + (tracks.flow > 0))
    _describe_joints(ways[count:], ways[:count], roads, lines[count:])
    own, share = _add_stations(ways)
    points = network.at(own, share * ways["length"][own])

    ends = np.stack([np.flatnonzero(share == end)[:count] for end in (0, 1)], axis=1).ravel()
    across, on_squares = _across(squares, points[ends], ways["built"][:count].repeat(2))
    ids = network.id[across["start"] // 2] ^ network.id[across["end"] // 2] + across["end"] % 2
    ways, points = np.append(ways, across), np.concatenate([points, on_squares])
    if walks:
        off_road, on_walks, walk_ids = _along(walks, 2 * count)
        ways, ids = np.append(ways, off_road), np.append(ids, walk_ids)
        points = np.concatenate([points, np.column_stack([on_walks, ground(on_walks)])])
    bounds = offsets(ways["stations"])
    ways["station"] = bounds[:-1]
    steps = np.diff(points[:, :2], axis=0, append=points[-1:, :2])
    steps[bounds[1:] - 1] = steps[bounds[1:] - 2]
    right = steps[:, ::-1] * (1, -1) / np.hypot(*steps.T).clip(1e-9)[:, None]
    files = _Files(ways, points, right)
    blocked = files.at_walls(walls) | files.in_traffic(roads) | files.at_obstacles(obstacles)
    ways["appeal"][owners(ways["stations"])[blocked == ALL_FILES]] = 0
    for berth in _BERTHS:
        wider = blocked | files.near_walls(walls, berth)
        blocked = np.where(wider == ALL_FILES, blocked, wider)
    return Footways(ways, np.append(network.id, ids), points, right, _foreseen(ways, blocked))


def _add_stations(ways: Array) -> tuple[Array, Array]:
    """Counts the stations of some ways, and returns each one's way and its share along that."""
    ways["stations"] = np.ceil(ways["length"] / _STATIONS) + 1
    own = owners(ways["stations"])
    return own, ranks(ways["stations"]) / (ways["stations"][own] - 1)


def _describe_pavements(ways: Array, roads: Carriageways, road: Array, arm: Array) -> None:
    width, own = roads.pavement[road], roads.roads
    verge = np.isin(roads.strips.footway[road], (Footway.VERGE, Footway.GRASS))
    left = np.where(verge, 0.5 * width, _OFF_THE_KERB) - lane_lines.WALKED * width
    right = (1 - lane_lines.WALKED) * width - _OFF_THE_BACK
    shared = roads.strips.is_walked[road]
    half = roads.half_width[road]
    ways["left"] = np.where(shared, 0.3 - lane_lines.WALKED * half * ~own.tram[road], left)
    ways["right"] = np.where(shared, (1 - lane_lines.WALKED) * half + 0.3, right)
    ways["start"], ways["end"] = np.arange(2 * len(road)).reshape(-1, 2).T
    ways["arm"], ways["built"] = arm, own.built[road]
    busy = np.where(IS_MAJOR[own.road_class], 1.3, 1) + (own.road_class == RoadClass.PEDESTRIAN)
    ways["appeal"] = (busy * ~own.tunnel)[road]


def _describe_joints(ways: Array, pavements: Array, roads: Carriageways, lines: Array) -> None:
    """Fills in the corners and the crossings, given their `lines` between the pavements."""
    before, after = pavements[lines["entry"]], pavements[lines["exit"]]
    arm = before["arm"]
    crosses = arm ^ 1 == after["arm"]
    marked, control = markings.has_crossings(roads).ravel()[arm], roads.control.ravel()[arm]
    road = arm // 2
    quiet = ~IS_MAJOR[roads.roads.road_class[road]] | ~markings.is_marked(roads)[road]
    at_junction = roads.roads.arm_counts.ravel()[arm] != 2
    ways["kind"] = np.where(crosses, Kind.CROSSING, Kind.CORNER)
    ways["appeal"] = ~crosses | marked | quiet & at_junction & ~roads.roads.ring[road]
    ways["left"] = np.where(crosses, 0.35 - markings.CROSSING, before["left"].clip(-0.6, 0))
    ways["right"] = np.where(crosses, -0.35, np.minimum(before["right"], after["right"]))
    phase = signage.phases(roads.roads.junctions.ravel()[arm], control)
    ways["signal"] = np.where(crosses, phase, -1)
    ways["arm"], ways["start"], ways["end"] = arm, before["end"], after["start"]
    ways["built"] = np.maximum(before["built"], after["built"])


def _across(squares: Array, nodes: Array, built: Array) -> tuple[Array, Array]:
    """Returns straight ways between the nodes around each square, and their stations.

    They keep clear of its middle, where its monument stands.
    """
    pairs = [np.empty((0, 2), np.int64)]
    for corners in squares:
        middle, axes = corners.mean(axis=0), corners[[1, 3]] - corners[0]
        sides = np.linalg.norm(axes, axis=1)
        local = (nodes[:, :2] - middle) @ (axes / sides[:, None]).T
        near = np.flatnonzero((np.abs(local) < sides / 2 + _BESIDE_A_SQUARE).all(axis=1))
        one, other = (near[each] for each in np.triu_indices(len(near), 1))
        a, step = local[one] @ (1, 1j), (local[other] - local[one]) @ (1, 1j)
        nearest = a + step * (-(a * step.conj()).real / np.abs(step).clip(0.1) ** 2).clip(0, 1)
        inside = (np.abs(nearest.real) < sides[0] / 2 - 2) & (
            np.abs(nearest.imag) < sides[1] / 2 - 2
        )
        chosen = inside & (np.abs(nearest) > _MONUMENT * sides.min() + 2) & (np.abs(step) > 12)
        pairs.append(np.stack([one, other], axis=1)[chosen])
    start, end = np.concatenate(pairs).T
    ways: Array = np.zeros(len(start), WAY)
    ways["length"] = np.linalg.norm((nodes[end] - nodes[start])[:, :2], axis=1)
    ways["left"], ways["right"], ways["signal"], ways["appeal"] = -2, 2, -1, 1
    ways["kind"], ways["start"], ways["end"] = Kind.SQUARE, start, end
    ways["built"] = np.maximum(built[start], built[end])
    own, share = _add_stations(ways)
    return ways, nodes[start[own]] * (1 - share[:, None]) + nodes[end[own]] * share[:, None]


def _along(walks: Sequence[strolls.Stroll], first_node: int) -> tuple[Array, Array, Array]:
    """Returns a way along each of some walks, their stations in plan, and their ids."""
    lines, half_width, built = (np.array(column) for column in zip(*walks, strict=True))
    ways: Array = np.zeros(len(walks), WAY)
    ways["length"], ways["left"], ways["right"] = shapely.length(lines), -half_width, half_width
    ways["kind"], ways["built"], ways["signal"], ways["appeal"] = Kind.STROLL, built, -1, 1
    nodes, ids = strolls.nodes(walks)
    ways["start"], ways["end"] = first_node + nodes.T
    own, share = _add_stations(ways)
    stations = shapely.line_interpolate_point(lines[own], share, normalized=True)
    return ways, shapely.get_coordinates(stations), ids


class _Files:
    """Finds which files of each station are blocked, as a bit for each."""

    def __init__(self, ways: Array, points: Array, right: Array) -> None:
        own = owners(ways["stations"])
        self._left, self._right, self._kind = (
            ways[name][own] for name in ("left", "right", "kind")
        )
        self._points, self._across = points, right

    def _places(self, rows: Array) -> Array:
        """Returns the (n, FILES, 3) places of the files of some stations."""
        aside = np.linspace(self._left[rows], self._right[rows], FILES, axis=1)[..., None]
        return np.asarray(
            self._points[rows, None] + aside * (self._across[rows, None] @ np.eye(2, 3))
        )

    def _within(self, gaps: Callable[[Array], Array], room: float, chosen: Array) -> Array:
        """Returns the files of the stations in a mask whose `gaps` are less than `room` metres."""
        found, widest = np.zeros(len(chosen), np.int64), np.maximum(-self._left, self._right)
        rows = np.flatnonzero(chosen & (gaps(self._points) < widest + room))
        found[rows] = (gaps(self._places(rows).reshape(-1, 3)).reshape(-1, FILES) < room) @ _BITS
        return found

    def near_walls(self, walls: WallDistances, room: float) -> Array:
        """Returns the files that are within `room` metres of a wall."""
        return self._within(walls.gaps, room, np.ones(len(self._kind), bool))

    def at_walls(self, walls: WallDistances) -> Array:
        """Returns the files that touch a wall, and all those where a way off the roads does."""
        found = self.near_walls(walls, _OFF_WALLS)
        rows = np.flatnonzero(self._kind >= Kind.SQUARE)
        found[rows[walls.gaps(self._points[rows]) < _STATIONS / 2]] = ALL_FILES
        return found

    def in_traffic(self, roads: Carriageways) -> Array:
        """Returns the files that stray onto a carriageway, other than those of crossings."""
        steps, road = roads.roads.steps
        driven = ~roads.strips.is_walked[road]
        if not driven.any():
            return np.zeros(len(self._kind), np.int64)
        kerbs = Proximity(steps[driven], roads.half_width[road[driven]], 3.0)
        return self._within(lambda at: kerbs.gaps(at)[0], 0.0, self._kind != Kind.CROSSING)

    def at_obstacles(self, obstacles: Array) -> Array:
        """Returns the files that touch any of some obstacles."""
        points, found = self._points, np.zeros(len(self._points), np.int64)
        tree = KDTree(points, balanced_tree=False)
        near = tree.query(obstacles[:, :3], 4, distance_upper_bound=_WIDEST_OBSTACLE + 1)[1]
        obstacle, _ = np.nonzero(near < len(points))
        rows, (x, y, _, heading, length, width) = near[near < len(points)], obstacles[obstacle].T
        turned = np.exp(-1j * heading)[:, None]
        local = (self._places(rows) @ (1, 1j, 0) - (x + 1j * y)[:, None]) * turned
        # A station stands for the stretch of its way around it.
        along = (self._across[rows] @ (1j, -1))[:, None] * turned * _STATIONS / 2
        inside = np.abs(local.real) < length[:, None] / 2 + SHOULDER + np.abs(along.real)
        inside &= np.abs(local.imag) < width[:, None] / 2 + SHOULDER + np.abs(along.imag)
        np.bitwise_or.at(found, rows, inside @ _BITS)
        return found


def _foreseen(ways: Array, blocked: Array) -> Array:
    """Returns the blocked files with those just before and after them, where any stay free."""
    own, found = owners(ways["stations"]), blocked.copy()
    for _ in range(round(_FORESIGHT / _STATIONS)):
        wider, same = found.copy(), own[1:] == own[:-1]
        wider[1:] |= found[:-1] * same
        wider[:-1] |= found[1:] * same
        found = np.where(wider == ALL_FILES, found, wider)
    return found
