"""Gives the things that move their models, and turns them into instancers.

The models of one kind are numbered as `models` lists them. Each instance has a flip book of those
for near the camera and one for further away, and turns its pages as it moves.
"""

from dataclasses import replace

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...model import motion
from ...model.appearance import Appearance
from ...model.motion import BIRDS, PEOPLE, SMOKE, TRAFFIC, Keys
from ...model.tiles import COLOURS, GREY, Instancer, Scatter, Tile
from ...records import Array, concatenate, digest
from ..people import sheet, wardrobe
from ..props import placing
from ..roads import ages
from ..salts import LifeSalt, PersonSalt
from ..vehicles import gaits, horse_drawn
from ..vehicles import models as vehicle_models
from . import birds, bystanders, fleets, veils
from .movers import Movers

_STATURE = (0.93, 1.07)  # the scales of the shortest and the tallest adult
_BUILD = (0.92, 1.12)  # the factors on the breadth of the slightest and the broadest
_CHILDREN, _CHILD = 0.3, 0.68  # the share of the third people in a party, and their scale


def models(kind: str, year: int, hand: int) -> tuple[Tile, ...]:
    """Returns the built-in models of a kind. Vehicles are near, distant, wheels, then strides."""
    if kind == PEOPLE:
        return (sheet.of_year(year),)
    if kind in (BIRDS, SMOKE):
        return (birds.sheet() if kind == BIRDS else veils.plume(),)
    fleet = fleets.built_in(kind, year)
    return (
        *(vehicle_models.body(each, hand) for each in fleet),
        *map(vehicle_models.distant, fleet),
        *(vehicle_models.wheel(each) for each in fleet if each.wheels),
        *(page for each in fleet for page in vehicle_models.strides(each)),
    )


def vehicles(kind: str, movers: Movers, finish: Appearance) -> Instancer:
    """Returns the instancer of the vehicles of one kind."""
    fleet = () if kind in finish.own_sizes else fleets.built_in(kind, finish.dressing.year)
    attributes = _books(_page(movers.model), _page(movers.model + len(fleet)), 1.0)
    if kind == TRAFFIC:
        horsed = [row for row, each in enumerate(fleet) if each.name in horse_drawn.MAKERS]
        attributes[motion.BUMPER] = movers.size[:, 0] / 2 * ~np.isin(movers.model, horsed)
    if kind == TRAFFIC and fleet:
        wheels, axles = np.zeros((len(fleet), len(motion.WHEELS), 3)), np.zeros((len(fleet), 3))
        wheeled = [row for row, each in enumerate(fleet) if each.wheels]
        for number, row in enumerate(wheeled):
            table = np.array(fleet[row].wheels, float)
            wheels[row, : len(table)] = table[:, :3]
            steered = table[table[:, 3] > 0, 0].min(initial=np.inf).clip(max=99)
            axles[row] = 2 * len(fleet) + number, steered, np.ptp(table[:, 0])
        own = wheels[movers.model].transpose(1, 0, 2)
        attributes |= dict(zip(motion.WHEELS, own, strict=True)) | {
            motion.AXLES: axles[movers.model]
        }
        for number, row in enumerate(horsed):
            first, drawn = 2 * len(fleet) + len(wheeled) + number * gaits.PAGES, movers.model == row
            attributes[motion.NEAR][drawn] = first, gaits.PAGES, row
            attributes[motion.STRIDE][drawn] = gaits.at_speed(fleet[row].top_speed).stride
    return _instancer(kind, _scatter(movers), movers.keys, movers.speed.shape[1], attributes)


def people(walkers: Movers, staying: Scatter, finish: Appearance) -> Instancer:
    """Returns the instancer of those who walk, and of the bystanders who are `staying`."""
    ids = np.append(walkers.id, bystanders.ids_of(staying))
    size = np.interp(uniform_by_id(ids, LifeSalt.SIZE), (0, 1), _STATURE)
    scatter = concatenate([_scatter(walkers), staying])
    sits = np.append(np.zeros(len(walkers.id), bool), staying.model == bystanders.SITTING)
    is_child = (uniform_by_id(ids, LifeSalt.ROLE) < _CHILDREN) & (scatter.model > 1)
    size = np.where(sits, 1, np.where(is_child, _CHILD, size))
    if (own := finish.own_sizes.get(PEOPLE)) is not None:
        draw = uniform_by_id(ids, LifeSalt.MODEL)
        model, kept = (draw * len(own)).astype(np.int64), ~sits  # since they cannot sit down
        attributes = _books(_page(model), _page(model), 1.0)
    else:
        model, kept = wardrobe.figures(ids), np.ones(len(ids), bool)
        standing = (uniform_by_id(ids, LifeSalt.POSE) * sheet.STANDING).astype(np.int64)
        rest = sheet.STEPS + np.where(sits, sheet.STANDING, standing)
        near = _book(model * sheet.POSES, sheet.STEPS, rest)
        far = _book(
            0 * model + sheet.FIGURES * sheet.POSES, sheet.DISTANT_STEPS, sheet.DISTANT_STEPS + sits
        )
        colours = wardrobe.colours(finish.dressing.year, ids) - GREY
        attributes = _books(near, far, sheet.STRIDE * size)
        attributes |= dict(zip(COLOURS, colours.transpose(1, 0, 2), strict=True))
    scales = np.repeat(size[:, None], 3, axis=1).astype(np.float32)
    if own is None:
        scales[:, 1] *= np.interp(uniform_by_id(ids, LifeSalt.BUILD), (0, 1), _BUILD)
        # Half are mirrored, so that two of one figure seldom stand or carry their things alike.
        scales[uniform_by_id(ids, PersonSalt.HANDEDNESS) < 0.5, 1] *= -1
    scatter = replace(scatter, model=model.astype(np.int32), scales=scales).only(kept)
    still = scatter.only(np.arange(len(walkers.id), len(scatter.model)))
    counts = np.repeat([walkers.speed.shape[1], 2], [len(walkers.id), len(still.model)])
    attributes = {name: values[kept] for name, values in attributes.items()}
    return _instancer(
        PEOPLE, scatter, concatenate([walkers.keys, _at_rest(still)]), counts, attributes
    )


def flocks(flying: Movers) -> Instancer:
    """Returns the instancer of the birds, whose page for standing still is that for gliding."""
    book = _book(flying.model * (birds.BEATS + 1), birds.BEATS, birds.BEATS)
    attributes = _books(book, book, birds.STRIDE)
    return _instancer(BIRDS, _scatter(flying), flying.keys, flying.speed.shape[1], attributes)


def smoke(plumes: Scatter) -> Instancer:
    """Returns the instancer of some plumes, which stay on their chimneys."""
    return _instancer(SMOKE, plumes, _at_rest(plumes), 2, {})


def _at_rest(scatter: Scatter) -> Keys:
    """Returns two equal keys for each of some instances."""
    turn = scatter.rotations[:, 2]
    ahead = np.stack([np.cos(turn), np.sin(turn), 0 * turn], axis=1)
    positions, ahead = (np.stack([each, each], axis=1) for each in (scatter.positions, ahead))
    return Keys.along(positions, ahead, np.zeros((len(turn), 2)))


def _scatter(movers: Movers) -> Scatter:
    """Returns where some things are in a shot's first frame. They fill in as the city grows."""
    ahead = movers.ahead[:, motion.LEAD]
    ahead = ahead / np.hypot(ahead[:, 0], ahead[:, 1]).clip(1e-9)[:, None]
    found = placing.scatter(movers.positions[:, motion.LEAD], ahead, movers.model, movers.id)
    found.scales[movers.backwards, :2] *= -1
    late = ages.filling_in(found)
    return found.dated(np.maximum(movers.built, late), found.ages[:, 1])


def _book(first: Array, pages: int, rest: Array | int) -> Array:
    """Returns flip books that begin at some models, with the page for standing still."""
    return np.stack(np.broadcast_arrays(first, pages, first + rest), axis=1)


def _page(model: Array) -> Array:
    return _book(model, 1, 0)


def _books(near: Array, distant: Array, stride: Array | float) -> dict[str, Array]:
    return {motion.NEAR: near, motion.DISTANT: distant, motion.STRIDE: np.ones(len(near)) * stride}


def _instancer(
    kind: str, scatter: Scatter, keys: Keys, counts: Array | int, attributes: dict[str, Array]
) -> Instancer:
    """Returns an instancer whose instances have `counts` keys each."""
    counts = np.broadcast_to(counts, len(scatter.model)).astype(np.int32)
    attributes = {name: values.astype(np.float32) for name, values in attributes.items()}
    attributes |= {
        motion.FIRST_KEY: counts.cumsum(dtype=np.int32) - counts,
        motion.KEY_COUNT: counts,
    }
    name = kind.title()
    return Instancer(name, kind, digest(name, scatter, keys, attributes), scatter, attributes, keys)
