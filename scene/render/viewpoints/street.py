"""Cameras at eye height that look along a street, chosen as a location scout would."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....core.model.city import BuildingType
from ....core.model.road_classes import IS_FAST
from ....core.records import Array
from . import street_props
from .candidates import Candidate, spread, variety
from .relief import SENSOR, Picture, Pose, Relief, Seen
from .scenery import PropKind, Props, Scenery, sums_around

_EYE = 1.8  # m above the road
# The lenses in mm, and their turns in radians from the street's direction towards its far row. They
# are long enough to stack fronts, trees and traffic, and to leave out the nearest wall.
_FRAMINGS = ((60.0, math.radians(6.0)), (50.0, math.radians(7.0)))
_HORIZON = 0.22  # of the picture's height, on a level street
_SPOTS = 55  # stretches of street that are tried in each of the two directions
_SPACING = 24.0  # m between them
_REACH, _CELL = 190.0, 1.0  # m; of the relief around each
# m: on the pavement, in the gutter, beside parked cars, and further out
_FROM_KERB = (0.7, -0.7, -2.2, -3.2)
_ALONG = np.arange(-12.0, 13.0, 3.0)  # m from the middle of a stretch
_ROW = np.arange(20.0, 132.0, 8.0)  # m ahead, where the street and its rows should run on
# The m behind the kerb at which a row of fronts is looked for, and how well it encloses from there.
_INTO_ROW, _ENCLOSES = np.array([4.0, 6.5, 12.0]), np.array([1.0, 1.0, 0.4])
_ROWS = 4.0  # what it is worth that either row is unbroken and suits
_ON_COURSE = 7.5  # m from the straight way ahead to a road's nearest point
_RUNS_ON = 4.0  # what it is worth that a road runs all that way
_VISTA, _EYE_ROW = 100.0, 5  # m that the eye should reach, in this row of rays over the horizon
_WALLED = 0.42  # the share of a street's picture that walls should fill, at the least
# The offsets in metres at which a wall is so near that its awning or balcony could hang in view.
_UNDER_AWNING = np.mgrid[-2:2:3j, -2:2:3j].reshape(2, -1).T
_CLUTTERED = 1.7  # what each unit of clutter costs
_IN_A_LANE = 0.4  # as much clutter as it is to stand where the traffic may run through the lens
_DRESSED = ((0, 25), (0.3, 1.0))  # trees, people and vehicles near a stretch, and how well it suits
_BARE_WITHIN = 55.0  # m within which a plain front has too little on it
_FLAT_WITHIN = 70.0  # m within which a wall that faces the camera looks flat
_BARE_ROAD = 0.15  # the share of the picture that may be empty ground
_PAVEMENT = 3.5  # m behind the kerb, beyond which ground is a lawn, a square or a side road
_FACING = 0.75  # m of depth for each m across, below which a wall faces the camera
_FLANK, _CLOSED = 5, 0.75  # columns of rays at each edge, and the share that should end nearby
_OPEN_FLANK = 5.0  # what it costs if none does
_BEHIND_A_MONUMENT = 1.5  # what it costs that a church or the like stands close ahead
_TYPES = {  # how well each suits; those with shops and doors on the street suit best
    BuildingType.HOUSE: 0.8,
    BuildingType.COMMERCIAL: 0.8,
    BuildingType.INDUSTRIAL: 0.3,
    BuildingType.INSTITUTIONAL: 0.6,
}
_PLAIN = 0.55  # how well a plain front suits, beside one with mouldings
_FLOORS = ((1, 3, 4, 6, 8, 25), (0.3, 0.9, 1.0, 0.9, 0.35, 0.2))  # how well such buildings suit


@dataclass(frozen=True)
class _Stretch:
    """A place on a street, and the way that is looked along it. Lengths are in metres."""

    middle: Array  # x, y and z
    step: Array  # one metre ahead in plan, with its rise
    kerb: float  # from the middle

    @property
    def left(self) -> Array:
        """One level metre to the left."""
        return np.array([-self.step[1], self.step[0], 0])


def candidates(scenery: Scenery) -> Iterator[Candidate]:
    """Yields cameras on both sides of the best built-up streets."""
    appeal = _appeal(scenery)
    suits = np.append(appeal, 0)  # the last stands for no building
    for stretch in _stretches(scenery, appeal):
        middle, step, points = stretch.middle, stretch.step, scenery.roads.points
        points = points[np.abs(points[:, 0] - middle[0]) < _REACH]
        points = points[np.abs(points[:, 1] - middle[1]) < _REACH]
        relief = Relief(scenery, middle[:2], _REACH, _CELL)
        props = street_props.around(scenery.props, middle[:2])
        rise, ahead = _rise_ahead(points, middle, step), middle + _ROW[:, None] * step
        course = _RUNS_ON * _open_ahead(points, middle, step) - 10 * abs(rise)
        across = (stretch.kerb + _INTO_ROW)[:, None, None] * stretch.left
        rows = sum(
            (suits[relief.building_at(ahead + side * across)].T * _ENCLOSES).max(axis=1).mean()
            for side in (-1, 1)
        )
        for side, (lens, turn) in itertools.product((1, -1), _FRAMINGS):
            bearing = math.atan2(step[1], step[0]) - side * turn
            eye, clutter = _clearest(stretch, side, relief, props, bearing=bearing, lens=lens)
            tall = SENSOR / lens * min(scenery.aspect, 1)  # the picture's height, 1 m away
            pose = Pose(eye, bearing, lens, float(np.clip(_HORIZON - rise / tall, 0.1, 0.4)), True)
            picture = relief.picture(pose, 0.8, _REACH, np.array([eye[2] - _EYE, *rise * step[:2]]))
            monuments = street_props.from_camera(scenery.monuments, eye, bearing)
            is_close = (monuments.real < 45) & street_props.is_framed(monuments, lens)
            mark = (
                _mark(picture, appeal, scenery, stretch)
                + street_props.dressing(props, relief, pose)
                - _CLUTTERED * clutter
                - _BEHIND_A_MONUMENT * is_close.any()
            )
            yield Candidate(relief, picture, float(mark + course + _ROWS * rows))


def _clearest(
    stretch: _Stretch, side: int, relief: Relief, props: Props, *, bearing: float, lens: float
) -> tuple[Array, float]:
    """Returns the eye with the least in its way, and that clutter. `side` is 1 for the left."""
    out, along = (each.reshape(-1, 1) for each in np.meshgrid(_FROM_KERB, _ALONG))
    eyes = stretch.middle + side * (stretch.kerb + out) * stretch.left + along * stretch.step
    eyes[:, 2] += _EYE
    clutter = street_props.clutter(props, eyes, bearing, lens) + 99 * relief.is_built(eyes)
    clutter += relief.is_built(eyes[:, None, :2] + _UNDER_AWNING).any(axis=1)
    clutter += _IN_A_LANE * (out[:, 0] < -1)
    return eyes[clutter.argmin()], float(clutter.min())


def _appeal(scenery: Scenery) -> Array:
    """Returns how well each building suits a street view, from 0 to 1: best is a mid-rise row."""
    buildings = scenery.buildings
    use = np.array([_TYPES.get(kind, 1.0) for kind in BuildingType])[buildings.type]
    use *= np.where(scenery.is_plain, _PLAIN, 1)
    return np.asarray(
        np.interp(buildings.floors, *_FLOORS) * np.where(buildings.attached, 1, 0.5) * use
    )


def _stretches(scenery: Scenery, appeal: Array) -> Iterator[_Stretch]:
    """Yields the places with the most road, appealing buildings, trees and life ahead of them."""
    roads, buildings, (steps, road) = scenery.roads, scenery.buildings, scenery.roads.steps
    if not len(steps):
        return
    middles, step = steps.mean(axis=1), steps[:, 1] - steps[:, 0]
    step /= np.maximum(np.linalg.norm(step[:, :2], axis=1, keepdims=True), 1e-6)
    raised = (IS_FAST[roads.road_class] | ~roads.on_the_ground)[road]
    overshadowed = sums_around(middles[:, :2], raised, 25.0, middles) > 0
    suits = np.where(overshadowed | roads.turning[road], 0.01, 1) / (1 + 14 * np.abs(step[:, 2]))
    suits *= np.clip(roads.width[road] / 8, 0.7, 1.4)  # a wider street lets the sun in
    ways = np.array([1, -1])
    ahead = middles[:, :2] + (ways[:, None] * _ROW[::2])[..., None, None] * step[:, :2]
    frontage = np.sqrt(np.abs(buildings.footprints.areas))
    promise = np.sqrt(sums_around(buildings.front, appeal**2 * frontage, 12.0, ahead))
    props = scenery.props
    if (weights := 2 * street_props.is_tree(props) + (props.kind >= PropKind.PERSON)).any():
        places, weights = props.places[weights > 0], weights[weights > 0]
        promise *= np.interp(sums_around(places, weights, 12.0, ahead), *_DRESSED)
    on_road = sums_around(middles[:, :2], np.ones(len(middles)), _ON_COURSE * 2 / 3, ahead) > 0
    promise = (promise * on_road).mean(axis=1) * on_road.mean(axis=1) * suits
    for way, own in zip(ways, promise, strict=True):
        for row in spread(middles, own, _SPACING, _SPOTS):
            yield _Stretch(middles[row], way * step[row], roads.width[road[row]] / 2)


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


def _facing_walls(picture: Picture) -> float:
    """Returns the share of the picture with near walls that face the camera, and look flat."""
    near = (picture.seen == Seen.WALL) & (picture.depth < _FLAT_WITHIN)
    depth, columns = np.where(near, picture.depth, np.nan), len(near)
    across = 2 * SENSOR / picture.pose.lens / columns * depth[1:-1]
    return float((np.abs(depth[2:] - depth[:-2]) < _FACING * across).sum() / near.size)


def _open_flank(picture: Picture) -> float:
    """Returns from 0 to 1 how far the more open edge of the picture is from being closed in."""
    near = picture.depth[:, _EYE_ROW:] < _FLAT_WITHIN
    closed = min(near[:_FLANK].mean(), near[-_FLANK:].mean())
    return max(1 - float(closed) / _CLOSED, 0)


def _mark(picture: Picture, appeal: Array, scenery: Scenery, stretch: _Stretch) -> float:
    """Returns a mark for how a picture is shared among fronts, crowns, ground and sky."""
    walls, level = picture.seen == Seen.WALL, scenery.buildings.level
    zoom = picture.pose.lens / street_props.USUAL_LENS
    bare = walls & scenery.is_plain[picture.building] & (picture.depth < _BARE_WITHIN * zoom)
    row = walls & (picture.depth > 28) & (picture.depth < 160)
    facades = float((row * appeal[picture.building]).mean())
    crowns = float(
        (
            (picture.seen == Seen.PROP)
            & (picture.depth > 28)
            & (picture.points[..., 2] > picture.pose.eye[2] + 1)
        ).mean()
    )
    plinths = float((row & (picture.points[..., 2] < level[picture.building])).mean())
    aside = np.abs((picture.points - stretch.middle) @ stretch.left)
    waste = (picture.seen == Seen.LAND) & (aside > stretch.kerb + _PAVEMENT)
    return (
        3.5 * min(facades, 0.45)
        + 1.2 * variety(picture, 9)
        + 4 * min(picture.share(Seen.SKY), 0.1)
        - 10 * max(picture.share(Seen.SKY) - 0.18, 0)
        + 8 * min(picture.share(Seen.WALL, near=95), 0.08)  # the street leads somewhere
        + 1.2 * min(float((picture.depth[:, _EYE_ROW] > _VISTA).mean()) / 0.15, 1)
        - _OPEN_FLANK * _open_flank(picture)
        - 4 * plinths
        - 7 * float(bare.mean())
        - 6 * _facing_walls(picture)
        - 8 * max(picture.share(Seen.WALL, near=scenery.modelled_within) - 0.06, 0)
        - 10 * max(picture.share(Seen.LAND) - _BARE_ROAD, 0)
        - 40 * float(waste.mean())
        - 24 * max(_WALLED - picture.share(Seen.WALL), 0)
        - 10 * max(float(picture.building_shares.max(initial=0)) - 0.16, 0)  # one takes over
        - 8 * picture.nearer_than(20 * zoom)
        - 4 * picture.share(Seen.WALL, far=36 * zoom)
        - 1.2 * picture.share(Seen.PROP, far=28 * zoom)
        + 12 * min(crowns, 0.22)  # trees soften a row of walls
        - 3 * picture.share(Seen.VOID)
    )
