"""Runs the simulations of a shot in turn, so that each keeps clear of those before it."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...model.appearance import Appearance
from ...model.city import City
from ...model.motion import BOATS, LEAD, TRAFFIC, TRAINS, TRAMS
from ...model.sites import SiteKind
from ...model.tiles import Instancer, Scatter, Tile
from ...progress import Progress
from ...records import Array, concatenate
from ...roads.grading import KERB
from ..props import placing
from ..roads.carriageways import Carriageways
from ..roads.roadway import Roadway
from . import (
    birds,
    bystanders,
    casting,
    clashes,
    crowds,
    footways,
    obstacles,
    shipping,
    smoke,
    strolls,
    traffic,
    trains,
)
from .movers import Movers

IN_THE_WAY = ("furniture", "lamps", "signals", "poles", "trees", "parked")  # of walkers
_STAGE = "Simulating traffic"
_STALL = (0.0, 3.2, 3.2)  # the heading, and the m each way, of whatever is built on a square
_WARNING = 60.0  # m before and behind a train, within which no car crosses its track
_OFF_WALLS = 0.22  # m
_ON_THE_GROUND = 0.7  # m; a line that is further from the ground is on a bridge or in a tunnel
_MIRRORS = 0.3  # m of a parked car's width
_NO_PROPS = placing.scatter(np.empty((0, 3)), np.empty(0), 0, np.empty(0, np.int64))


@dataclass(frozen=True)
class Stage:
    """The standing city in which things move."""

    city: City
    finish: Appearance
    ways: Carriageways
    roadway: Roadway
    footprints: Polygons
    props: Mapping[str, Scatter]  # by kind
    library: Mapping[str, Sequence[Tile]]  # their models
    fittings: Array  # (n, 3): where the sites have modules, such as market stalls
    flues: Array  # (n, 4): the top of each house chimney, and the age at which it was built
    walks: Sequence[strolls.Stroll]  # of the parks


def simulate(stage: Stage, progress: Progress) -> tuple[Instancer, ...]:
    """Returns an instancer for each kind of thing that moves in a city, if it has any."""
    finish, dressing = stage.finish, stage.finish.dressing
    keys = int(dressing.motion_duration) * dressing.use_motion + 2 * LEAD + 1
    walls = placing.WallDistances(stage.footprints)
    progress(_STAGE, 0.0)
    with ThreadPoolExecutor(1) as beside:
        driving = beside.submit(traffic.simulate, stage.ways, finish, keys)
        ways = _footways(stage, walls) if dressing.people_density else None
        driven = driving.result()
        progress(_STAGE, 0.3)
        order = np.argsort(~driven.is_tram, kind="stable")  # since trams have the right of way
        others = [beside.submit(each, stage, keys) for each in (_trains, _boats)]
        others.append(beside.submit(_grounded, driven.movers.only(order), stage, False))
        walkers = _walkers(stage, ways, walls, driven.busy) if ways else Movers.none(keys)
        on_rails, afloat, on_roads = (each.result() for each in others)
    progress(_STAGE, 0.7)
    drives, walks = _without_clashes(stage, on_rails, on_roads, walkers)
    progress(_STAGE, 0.9)
    vehicles = {
        TRAFFIC: on_roads.only(drives & ~driven.is_tram[order]),
        TRAMS: on_roads.only(drives & driven.is_tram[order]),
        TRAINS: on_rails,
        BOATS: afloat,
    }
    found = [casting.vehicles(kind, own, finish) for kind, own in vehicles.items() if len(own.id)]
    seats = stage.props.get("furniture") if "furniture" not in finish.own_sizes else None
    brushed = stage.ways.looks.brushed.at("PEOPLE", (seats or _NO_PROPS).positions)
    staying = bystanders.at(seats or _NO_PROPS, dressing.people_density * brushed)
    found.append(casting.people(walkers.only(walks), staying, finish))
    fabric, ground = stage.city.fabric, stage.roadway.site.height
    if dressing.use_birds and len((flying := birds.simulate(fabric, ground, finish, keys)).id):
        found.append(casting.flocks(flying))
    if dressing.use_smoke:
        found.append(casting.smoke(smoke.plumes(fabric, ground, stage.flues, dressing.year)))
    return tuple(each for each in found if each.scatter and len(each.scatter.model))


def _without_clashes(
    stage: Stage, on_rails: Movers, on_roads: Movers, walkers: Movers
) -> tuple[Array, Array]:
    """Returns which of the vehicles on the roads, and which of the walkers, touch no vehicle."""
    warned = replace(on_rails, size=on_rails.size + (2 * _WARNING, 1.0))
    parked = _boxes(stage, ["parked"]) - (0, 0, 0, 0, 0, _MIRRORS)
    trailing, solid = len(on_rails.id), len(on_rails.id) + len(on_roads.id)
    clear = clashes.clear(concatenate([warned, on_roads, walkers]), trailing, parked, solid)
    return clear[trailing:solid], clear[solid:]


def _boxes(stage: Stage, kinds: Sequence[str]) -> Array:
    there = (kind for kind in kinds if kind in stage.props)
    found = [obstacles.boxes(stage.props[kind], stage.library[kind]) for kind in there]
    return np.concatenate([np.empty((0, 6)), *found])


def _trains(stage: Stage, keys: int) -> Movers:
    railways, sites = stage.city.fabric.railways, stage.city.fabric.sites
    if not railways:
        return Movers.none(keys)
    stations = sites.corners()[sites.kind == SiteKind.STATION].mean(axis=1)
    return trains.simulate(railways.lines, stations, stage.ways.looks.hand, stage.finish, keys)


def _footways(stage: Stage, walls: placing.WallDistances) -> footways.Footways:
    sites = stage.city.fabric.sites
    squares = sites.corners()[sites.kind == SiteKind.SQUARE]
    ones = np.ones(len(squares), np.int64)
    square = containing_rows(
        Polygons(squares.reshape(-1, 2), 4 * ones, ones), stage.fittings[:, :2]
    )
    stalls = stage.fittings[square >= 0]
    stalls = np.column_stack([stalls, np.tile(_STALL, (len(stalls), 1))])
    in_the_way = np.concatenate([_boxes(stage, IN_THE_WAY), stalls])
    paths, roadway = stage.city.fabric.paths, stage.roadway
    built = np.maximum(*(roadway.ages.at(paths.ends[:, end]) for end in (0, 1)))
    return footways.of(
        stage.ways,
        squares,
        [*stage.walks, *strolls.on_paths(paths, built)],
        ground=lambda points: roadway.grading.heights(points)[2],
        walls=walls,
        obstacles=in_the_way,
    )


def _walkers(
    stage: Stage, ways: footways.Footways, walls: placing.WallDistances, busy: Array
) -> Movers:
    """Returns the walkers, without any whose way comes too near a wall."""
    found = crowds.simulate(ways, stage.city.fields, stage.city.fabric.sites, busy, stage.finish)
    return _grounded(found.only(_keep_off(walls, found)), stage, True)


def _keep_off(walls: placing.WallDistances, walkers: Movers) -> Array:
    """Returns which walkers begin outside all buildings, and then never touch a wall."""
    keys, count = walkers.keys, walkers.speed.shape[1]
    gaps, found = walls.gaps(keys.positions), walls.room(walkers.positions[:, 0, :2]) > 0
    rows = np.flatnonzero(gaps[:-1] + gaps[1:] < 2 * _OFF_WALLS + np.diff(keys.pace[:, 1]))
    rows = rows[rows % count < count - 1]
    for share in np.arange(4) / 4:
        found[rows[walls.gaps(keys.at(rows, share)[0]) < _OFF_WALLS] // count] = False
    return found


def _grounded(movers: Movers, stage: Stage, on_foot: bool) -> Movers:
    """Returns movers at the very height of the paving, which their lines only come near."""
    points, ways = movers.positions.reshape(-1, 3), stage.ways
    level, deck, ground = stage.roadway.grading.heights(points[:, :2])
    gaps, step = stage.roadway.kerbs.gaps(points)
    road = ways.roads.steps[1][step]
    paved = (gaps > 0) & on_foot | ways.flush[road] | ways.strips.is_walked[road]
    height = np.where(ways.roads.on_the_ground[road], level, deck) + KERB * paved
    height = np.where(on_foot & (gaps > ways.pavement[road]), ground, height)
    is_near = (np.abs(height - points[:, 2]) < _ON_THE_GROUND) | (gaps > ways.pavement[road])
    points = np.column_stack([points[:, :2], np.where(is_near, height, points[:, 2])])
    return replace(movers, positions=points.reshape(movers.positions.shape))


def _boats(stage: Stage, keys: int) -> Movers:
    roads, moored = stage.city.roads, stage.props.get("waterside", _NO_PROPS)
    hazards = [roads.only(~roads.tunnel).points, stage.roadway.rails.points, moored.positions]
    found = shipping.simulate(
        stage.roadway.site, roads.points[:, :2], np.concatenate(hazards)[:, :2], stage.finish, keys
    )
    wide_berth = replace(found, size=found.size + 6.0)
    return found.only(clashes.clear(wide_berth, 0, np.empty((0, 6)), len(found.id)))
