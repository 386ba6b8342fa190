"""Cameras at eye height that look obliquely along a row of facades."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ....core.model.city import BuildingType
from ....core.model.road_classes import IS_FAST
from ....core.records import Array
from .candidates import Candidate, spread, variety
from .relief import SENSOR, Picture, Pose, Relief, Seen
from .scenery import Props, Scenery, sums_around

_EYE = 1.8  # m above the road
_LENS = (
    60.0  # mm; long enough to stack fronts, trees and traffic, and to leave out the nearest wall
)
_HORIZON = 0.24  # of the picture's height
_TURN = math.radians(7.5)  # from the street's direction towards the far row of facades
_SPOTS = 120  # stretches of street that are tried
_SPACING = 28.0  # m between them
_REACH, _CELL = 190.0, 1.0  # m; of the relief around each
_FROM_KERB = (0.7, -0.7, -2.2)  # m: on the pavement, in the gutter, and beside parked cars
_ALONG = (-12.0, -8.0, -4.0, 0.0, 4.0, 8.0)  # m from the middle of a stretch
_ROW = np.arange(20.0, 116.0, 8.0)  # m ahead, where the street and its far row should run on
_INTO_ROW = np.array([5.0, 8.0, 12.0])  # m behind the far kerb, where that row is looked for
_ROWS = (2.6, 2.2)  # what it is worth that the far row and the near one are unbroken and suit
_ON_COURSE = 7.5  # m from the straight way ahead to a road's nearest point
_VISTA, _EYE_ROW = 100.0, 5  # m that the eye should reach, in this row of rays over the horizon
_WALLED = 0.42  # the share of a street's picture that walls should fill, at the least
_ELBOW_ROOM = 1.2  # m between the lens and any prop
# The offsets in metres at which a wall is so near that its awning or balcony could hang in view.
_UNDER_AWNING = np.mgrid[-2:2:3j, -2:2:3j].reshape(2, -1).T
# The offsets in metres at one of which a camera in a built-up street has a building, and its worth.
_AROUND, _AMONG_BUILDINGS = np.mgrid[-8:8:5j, -8:8:5j].reshape(2, -1).T, 3.0
_HALF_VIEW = SENSOR / 2 / _LENS  # the tangent of half the angle of view
_CLEAR_AHEAD = 28.0  # m within which a prop in the picture is in the way
_CLEAR_OF_LIFE = 45.0  # m; the same for a person or a vehicle
_IN_A_LANE = 0.6  # as much clutter as it is to stand where the traffic may run through the lens
# The m ahead between which people and traffic count, and their worth.
_LIVELY, _LIFE = (40.0, 130.0), 5.0
_CROWN = 1.5  # m of radius from which a prop that is no figure is a tree
_DRESSED = ((0, 25), (0.3, 1.0))  # trees, people and vehicles near a stretch, and how well it suits
_BARE_WITHIN = 55.0  # m within which a plain front has too little on it
_BARE_ROAD = 0.17  # the share of the picture that may be empty ground
_TOO_CLOSE = 6.0  # as much clutter as a person or a vehicle is; they are made for further away
_BEHIND_A_MONUMENT = 1.5  # what it costs that a church or the like stands close ahead
_TYPES = {  # how well each suits; those with shops and doors on the street suit best
    BuildingType.HOUSE: 0.8,
    BuildingType.COMMERCIAL: 0.8,
    BuildingType.INDUSTRIAL: 0.3,
    BuildingType.INSTITUTIONAL: 0.6,
}
_PLAIN = 0.55  # how well a plain front suits, beside one with mouldings
_FLOORS = ((1, 3, 4, 6, 8, 25), (0.3, 0.9, 1.0, 0.9, 0.35, 0.2))  # how well such buildings suit


def candidates(scenery: Scenery) -> Iterator[Candidate]:
    """Yields cameras on both sides of the best built-up streets, looking both ways."""
    appeal, (steps, road) = _appeal(scenery), scenery.roads.steps
    suits = np.append(appeal, 0)  # the last stands for no building
    yielded = False  # a dead end will do if there is nothing else
    for row in _stretches(scenery, appeal):
        middle, step = steps[row].mean(axis=0), steps[row, 1] - steps[row, 0]
        step = step / max(math.hypot(*step[:2]), 1e-6)
        left = np.array([-step[1], step[0], 0])
        relief = Relief(scenery, middle[:2], _REACH, _CELL)
        close = np.flatnonzero(np.abs(scenery.props.places[:, 0] - middle[0]) < 45)
        around = np.flatnonzero(np.abs(scenery.props.places[:, 0] - middle[0]) < _LIVELY[1])
        nearby = np.flatnonzero(np.abs(scenery.roads.points[:, 0] - middle[0]) < _REACH)
        kerb = scenery.roads.width[road[row]] / 2
        for way, side in itertools.product((1, -1), repeat=2):
            if (
                open_ahead := _open_ahead(scenery.roads.points[nearby], middle, way * step)
            ) < 0.5 and yielded:
                continue
            yielded = True
            ahead = middle + way * _ROW[:, None] * step
            across = side * (kerb + _INTO_ROW)[:, None, None] * left
            rows = [
                suits[relief.building_at(ahead + n * across)].max(axis=0).mean() for n in (-1, 1)
            ]
            bearing = math.atan2(way * step[1], way * step[0]) - way * side * _TURN
            eyes = np.array(
                [
                    middle + side * (kerb + out) * left + along * way * step + (0, 0, _EYE)
                    for out, along in itertools.product(_FROM_KERB, _ALONG)
                ]
            )
            clutter = _clutter(scenery, close, eyes, bearing) + 9 * relief.is_built(eyes)
            clutter += relief.is_built(eyes[:, None, :2] + _UNDER_AWNING).any(axis=1)
            clutter += _IN_A_LANE * np.repeat(np.less(_FROM_KERB, -1), len(_ALONG))
            worth = _LIFE * _liveliness(scenery.props, around, eyes, bearing) - 1.3 * clutter
            eye = eyes[worth.argmax()]
            rise = _rise_ahead(scenery.roads.points[nearby], middle, way * step)
            horizon = float(np.clip(_HORIZON - rise, 0.1, 0.4))
            ground = np.array([eye[2] - _EYE, *rise * way * step[:2]])
            picture = relief.picture(Pose(eye, bearing, _LENS, horizon, True), 0.8, _REACH, ground)
            mark = (
                _mark(picture, appeal, scenery)
                + worth.max()
                - 10 * abs(rise)
                + _AMONG_BUILDINGS * relief.is_built(eye[:2] + _AROUND).any()
                - _BEHIND_A_MONUMENT * _in_view(scenery.monuments, eye, bearing, (0, 45))[1].any()
            )
            yield Candidate(relief, picture, mark + open_ahead + float(np.dot(_ROWS, rows)))


def _appeal(scenery: Scenery) -> Array:
    """Returns how well each building suits a street view, from 0 to 1: best is a mid-rise row."""
    buildings = scenery.buildings
    use = np.array([_TYPES.get(kind, 1.0) for kind in BuildingType])[buildings.type]
    use *= np.where(scenery.is_plain, _PLAIN, 1)
    return np.asarray(
        np.interp(buildings.floors, *_FLOORS) * np.where(buildings.attached, 1, 0.5) * use
    )


def _stretches(scenery: Scenery, appeal: Array) -> Array:
    """Returns the rows of the road steps that have the most appealing buildings around them."""
    roads, buildings, (steps, road) = scenery.roads, scenery.buildings, scenery.roads.steps
    middles = steps.mean(axis=1)
    frontage = np.sqrt(np.abs(buildings.footprints.areas))
    promise = sums_around(buildings.front, appeal**2 * frontage, 25.0, middles)
    raised = (IS_FAST[roads.road_class] | ~roads.on_the_ground)[road]
    overshadowed = sums_around(middles[:, :2], raised, 25.0, middles) > 0
    grade = np.abs(steps[:, 1, 2] - steps[:, 0, 2]) / np.maximum(
        np.linalg.norm(steps[:, 1] - steps[:, 0], axis=1), 1e-6
    )
    promise *= np.where(overshadowed | roads.turning[road], 0.01, 1) / (1 + 14 * grade)
    props = scenery.props
    dressing = props.is_figure | (props.radius > _CROWN)
    if dressing.any():
        dressed = sums_around(props.places[dressing], np.ones(dressing.sum()), 18.0, middles)
        promise *= np.interp(dressed, *_DRESSED)
    promise *= np.clip(roads.width[road] / 8, 0.7, 1.6)  # a wider street lets the sun in
    return spread(middles, promise, _SPACING, _SPOTS)


def _open_ahead(points: Array, start: Array, step: Array) -> float:
    """Returns the share of the way ahead along which a road runs on, given the roads' points."""
    gaps = points[:, None, :2] - (start + _ROW[:, None] * step)[:, :2]
    return float(((gaps**2).sum(axis=2).min(axis=0, initial=np.inf) < _ON_COURSE**2).mean())


def _rise_ahead(points: Array, start: Array, step: Array) -> float:
    """Returns the mean grade of the way ahead as rise over run, given the roads' points."""
    gaps = np.linalg.norm(points[:, :2] - (start + _ROW.mean() * step)[:2], axis=1)
    if gaps.min(initial=np.inf) > _ROW.mean() / 2:
        return float(step[2])
    return float((points[gaps.argmin(), 2] - start[2]) / _ROW.mean())


def _clutter(scenery: Scenery, rows: Array, eyes: Array, bearing: float) -> Array:
    """Returns how much some props are in the way of each eye; one right at the lens counts 1."""
    props = scenery.props
    x, y = (props.places[rows] - eyes[:, None, :2]).transpose(2, 0, 1)
    ahead = x * math.cos(bearing) + y * math.sin(bearing)
    aside = np.abs(y * math.cos(bearing) - x * math.sin(bearing))
    gap = np.hypot(x, y) - props.radius[rows]
    is_figure = props.is_figure[rows]
    weight = np.where(is_figure, _TOO_CLOSE, 1)
    framed = (ahead > -1) & (aside - props.radius[rows] < _HALF_VIEW * ahead + 0.5)
    nearness = np.clip(1 - gap / np.where(is_figure, _CLEAR_OF_LIFE, _CLEAR_AHEAD), 0, 1)
    # The nearest counts most, or no busy street would ever be chosen.
    return np.asarray(
        np.linalg.norm(framed * weight * nearness, axis=1) + (gap < _ELBOW_ROOM).sum(axis=1)
    )


def _in_view(
    places: Array, eye: Array, bearing: float, depths: tuple[float, float]
) -> tuple[Array, Array]:
    """Returns the metres from one eye or several to places, and which lie between two depths."""
    seen = (places - eye[..., None, :2]) @ (1, 1j) * np.exp(-1j * bearing)
    within = (seen.real > depths[0]) & (seen.real < depths[1])
    return abs(seen), within & (abs(seen.imag) < _HALF_VIEW * seen.real)


def _liveliness(props: Props, rows: Array, eyes: Array, bearing: float) -> Array:
    """Returns from 0 to 1 how many people and vehicles each eye has in the street ahead."""
    rows = rows[props.is_figure[rows]]
    away, framed = _in_view(props.places[rows], eyes, bearing, _LIVELY)
    nearness, is_person = framed * _LIVELY[0] / away.clip(1), props.radius[rows] < 1
    people, vehicles = nearness @ is_person, nearness @ ~is_person
    return np.asarray(np.minimum(people / 11, 0.5) + np.minimum(vehicles / 8, 0.5))


def _mark(picture: Picture, appeal: Array, scenery: Scenery) -> float:
    walls, level = picture.seen == Seen.WALL, scenery.buildings.level
    bare = walls & scenery.is_plain[picture.building] & (picture.depth < _BARE_WITHIN)
    row = walls & (picture.depth > 28) & (picture.depth < 160)
    facades = float((row * appeal[picture.building]).mean())
    crowns = (
        (picture.seen == Seen.PROP)
        & (picture.depth > 28)
        & (picture.points[..., 2] > picture.pose.eye[2] + 1)
    )
    plinths = float((row & (picture.points[..., 2] < level[picture.building])).mean())
    return (
        3.5 * min(facades, 0.55)
        + 0.8 * variety(picture, 9)
        + 4 * min(picture.share(Seen.SKY), 0.12)
        + 3 * min(picture.share(Seen.WALL, near=95), 0.1)  # the street leads somewhere
        + 1.2 * min(float((picture.depth[:, _EYE_ROW] > _VISTA).mean()) / 0.2, 1)
        - 4 * plinths
        - 5 * float(bare.mean())
        - 8 * max(picture.share(Seen.WALL, near=scenery.modelled_within) - 0.05, 0)
        - 10 * max(picture.share(Seen.LAND) - _BARE_ROAD, 0)
        - 24 * max(_WALLED - picture.share(Seen.WALL), 0)
        - 2 * max(float(picture.building_shares.max(initial=0)) - 0.22, 0)  # one takes over
        - 8 * picture.nearer_than(20)
        - 4 * picture.share(Seen.WALL, far=36)
        - 1.2 * picture.share(Seen.PROP, far=28)
        + 12 * min(float(crowns.mean()), 0.22)  # trees soften a row of walls
        - 3 * picture.share(Seen.VOID)
    )
