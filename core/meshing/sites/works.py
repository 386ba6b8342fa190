"""The plant and the yards of factories, harbours and marinas. Lengths are in metres."""

import numpy as np
import shapely

from ...model.sites import Structure
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans import works as plans
from ...sites.ground_plans.masses import Box
from ..props.boats import Boat
from ..props.harbour_parts import Part
from ..vehicles import fleet
from . import laid_up_boats, process_plant
from .campus_grounds import Site, lattice, of_kind, row
from .carcass import Finish, piers
from .setting import SetPiece, Setting

_CONTAINERS_FROM, _YACHTS_FROM, _FENCES_FROM = 1965, 1950, 1950  # the years
_CONTAINER = (12.2, 2.44, 2.6)
_LIVERIES = np.array(
    [
        (0.24, 0.05, 0.03),
        (0.03, 0.09, 0.2),
        (0.33, 0.33, 0.31),
        (0.17, 0.055, 0.035),
        (0.04, 0.13, 0.08),
        (0.42, 0.17, 0.03),
        (0.09, 0.2, 0.28),
    ]
)
_VANS = 1 / 3  # their share of the vehicles in a yard, where the rest are lorries
_MOST_STACKS = 60  # on one site, which keeps a very large one light
_MOST_GOODS = 400  # heaps on one site, which are instances and so cost little
_LONGEST_PIPES = 30.0
_PIPES_HIGH = 4.8


def _whole(setting: Setting) -> Box:
    return Box(-setting.width / 2, setting.width / 2, 0, setting.depth)


def _some(site: Site, points: Array, share: float, purpose: str) -> Array:
    """Returns a share of some points, chosen at random, and no more than a site should have."""
    count = min(round(share * len(points)), _MOST_STACKS)
    return np.asarray(site.random(purpose).permutation(points)[:count])


def _stack_containers(site: Site, area: Box, share: float, highest: int) -> None:
    """Stacks shipping containers in blocks of three rows, on a share of the open ground."""
    (long, wide, high), random = _CONTAINER, site.random("containers")
    blocks = _some(site, site.clear(lattice(area, long + 1.5, 11), 7.0), share, "stacks")
    rows = (blocks[:, None] + np.outer((-1, 0, 1), (0, wide + 0.25))).reshape(-1, 2)
    if not len(rows):
        return
    tiers = random.integers(1, highest + 1, len(rows))
    stack, tier = np.nonzero(np.arange(highest) < tiers[:, None])
    floor = site.setting.ground(rows)[stack] + tier * high
    middles = rows[stack] + random.uniform(-0.07, 0.07, (len(stack), 2))
    paint = _LIVERIES[random.integers(0, len(_LIVERIES), len(stack))]
    paint = 0.55 * paint + 0.22 * paint.mean(axis=1, keepdims=True)  # faded by sun and salt
    heights = floor - np.where(tier, 0.0, 0.8), floor + high - 0.06
    site.piece.add(piers(middles, (1, 0), (long, wide), heights, Finish(Surface.METAL, paint)))
    site.reserve(shapely.multipoints(blocks).buffer(6, cap_style="square"))


def _stack_goods(site: Site, area: Box, share: float) -> None:
    """Stands crates, timber and barrels on a share of the open ground."""
    points = site.clear(lattice(area, 9.0, 3.2), 3.8)
    phases = site.random("goods").uniform(0, 6, 2)
    heaped = np.argsort(np.sin(points / 11 + phases).sum(axis=1))  # so that they lie in groups
    points = points[heaped[: min(round(share * len(points)), _MOST_GOODS)]]
    if len(points):
        models = site.random("which goods").choice(
            [Part.CRATES, Part.CRATES, Part.TIMBER], len(points)
        )
        site.piece.put("waterside", models, points, np.pi / 2)
        site.furnish("Barrels", points[::2] + (2.5, 2.2))


def _park_lorries(site: Site, area: Box) -> None:
    """Parks a few lorries and vans on the open ground, if there are any in the site's year."""
    points = _some(site, site.clear(lattice(area, 13, 5), 4.8), 0.25, "lorries")
    if site.period.cars and len(points):
        random = site.random("which lorries")
        kinds, draws = random.random((2, len(points)))
        vans, lorries = (
            fleet.choose(site.setting.year, [role], draws)
            for role in (fleet.Role.VAN, fleet.Role.LORRY)
        )
        models = np.where(kinds < _VANS, vans, lorries)
        site.piece.put("parked", models, points, np.pi * random.integers(0, 2, len(points)))
        site.reserve(shapely.multipoints(points).buffer(2.5, quad_segs=1))


def _gates(site: Site) -> list[tuple[float, float]]:
    """Returns the x and the width of a gate in each wide gap between the front buildings."""
    half = site.setting.width / 2
    gaps = shapely.get_parts(shapely.LineString([(-half, 6), (half, 6)]).difference(site.built))
    return [(gap.centroid.x, 9.0) for gap in gaps if gap.length > 12]


def _lay_pipes(site: Site) -> None:
    """Joins each tank to what is nearest, and each lesser building to the largest one."""
    setting = site.setting
    joined = sorted((each.outline for each in setting.blocks), key=lambda outline: -outline.area)
    if not joined:
        return
    pairs = [(outline, joined[0]) for outline in joined[1:]]
    for vessel in of_kind(setting, Structure.TANK):
        pairs.append((vessel.outline, min(joined, key=vessel.outline.centroid.distance)))
        joined.append(vessel.outline)
    for n, (one, other) in enumerate(pairs):
        line = shapely.shortest_line(one.centroid, other).difference(one)
        if line.geom_type == "LineString" and 1 < line.length < _LONGEST_PIPES:
            ground = setting.ground(shapely.get_coordinates(line)).max()
            site.piece.add(
                process_plant.pipe_bridge(setting, line, ground + _PIPES_HIGH + n % 2 / 3)
            )
            site.reserve(line)


def factory(setting: Setting, piece: SetPiece) -> None:
    """Makes a factory's chimneys, tanks, pipes, yard, stores and fence."""
    for stack in of_kind(setting, Structure.CHIMNEY):
        piece.add(process_plant.chimney(setting, stack), stack)
    for vessel in of_kind(setting, Structure.TANK):
        piece.add(process_plant.tank(setting, vessel), vessel)
    if not setting.detailed:
        return
    site, whole = Site(setting, piece), _whole(setting)
    site.pave(setting.outline, site.hardstanding)
    gates = _gates(site)
    for x, wide in gates:
        site.light([(x - wide / 2 - 1, 2), (x + wide / 2 + 1, 2)])
        site.reserve(Box(x - wide / 2, x + wide / 2, 0, 40).shape)
        outward = Box(x + 6, x + 30, 2, 19) if x > 0 else Box(x - 30, x - 6, 2, 19)
        site.park(outward)
    if setting.year >= process_plant.STEEL_FROM:
        _lay_pipes(site)
    if setting.year >= _CONTAINERS_FROM:
        _stack_containers(site, whole._replace(front=20), 0.3, 2)
    _park_lorries(site, whole)
    _stack_goods(site, whole, 0.35)
    site.light(lattice(whole, 34, 30))
    site.enclose(gates, walled=setting.year < _FENCES_FROM)


def harbour(setting: Setting, piece: SetPiece) -> None:
    """Makes the yards between a harbour's warehouses, with their stacks of goods."""
    if not setting.detailed:
        return
    site, whole = Site(setting, piece), _whole(setting)
    site.pave(setting.outline, site.hardstanding)
    if setting.year >= _CONTAINERS_FROM:
        _stack_containers(site, whole, 0.7, 3)
    _park_lorries(site, whole)
    _stack_goods(site, whole, 0.2 if setting.year >= _CONTAINERS_FROM else 0.5)
    site.light(lattice(whole, 30, 26))
    site.enclose([(0, 2 * setting.width)], walled=setting.year < _FENCES_FROM)


def marina(setting: Setting, piece: SetPiece) -> None:
    """Makes a marina's terrace, and its hard with boats laid up in cradles."""
    if not setting.detailed:
        return
    site, whole = Site(setting, piece), _whole(setting)
    site.pave(setting.outline, site.hardstanding)
    modern = setting.year >= _YACHTS_FROM
    planned = plans.marina(setting.width, setting.depth, setting.dice)[0].outline.centroid
    for club in (each for each in setting.blocks if each.outline.distance(planned) < 3):
        left, right, front, _ = club.main
        site.pave(club.outline.buffer(6, join_style="mitre"), Surface.GARDEN)
        site.pave(Box(left - 2, right + 2, -10, front + 1).shape, Surface.FLAGSTONES)
        if modern:
            site.furnish("Cafe Tables", row(left, right, front - 3.5, 6))
        site.fly_flag(right + 1.5, 1.5)
        site.plant(row(left - 4, right + 4, club.outline.bounds[3] + 4.5, 9))
        site.reserve(Box(left - 3, right + 3, 0, setting.depth).shape)
    site.light(row(whole.left, whole.right, 1.2, 24))
    berths = _some(site, site.clear(lattice(whole, 4.8, 15), 4.9), 0.75, "berths")
    random = site.random("boats")
    fleet = (Boat.YACHT, Boat.YACHT, Boat.BLUE_YACHT, Boat.LAUNCH)
    kinds = random.choice(
        fleet if modern else (Boat.SMACK, Boat.SMACK, Boat.ROWING_BOAT), len(berths)
    )
    turns = random.normal(-np.pi / 2, 0.04, len(berths))
    ways = np.stack([np.cos(turns), np.sin(turns)], axis=1)
    places = site.grounded(berths + random.uniform(-0.6, 0.6, berths.shape) * (0.3, 1))
    for kind in np.unique(kinds).tolist():
        own, tints = kinds == kind, np.zeros((3, 3))
        piece.fit(
            laid_up_boats.cradled, places[own], ways[own], kind, tints=tints, far=laid_up_boats.hull
        )
    site.enclose([(0, 2 * setting.width)])
