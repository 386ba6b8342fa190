"""Marks how trees, vehicles and people dress a street's picture, or stand in its way."""

import numpy as np

from ....core.records import Array
from .relief import SENSOR, Pose, Relief
from .scenery import PropKind, Props

USUAL_LENS = 60.0  # mm, for which distances are given; a longer lens needs more room
_ELBOW_ROOM = 1.2  # m between the lens and any prop
# For each kind: the m within which it is in the way, the clutter that it is half as far off, and
# the m that it reaches aside. People and vehicles are made for further away.
_IN_THE_WAY = {
    PropKind.FURNITURE: (30.0, 0.7, 0.7),
    PropKind.TREE: (24.0, 0.8, 3.0),
    PropKind.SIGN: (36.0, 2.0, 2.0),  # a signal's arm hangs over the road
    PropKind.PERSON: (40.0, 4.5, 0.6),
    PropKind.PARKED: (36.0, 5.5, 1.4),
    PropKind.DRIVEN: (58.0, 4.0, 1.5),  # one alone in the road draws the eye
}
_FILLS = 4.0  # times that clutter is the most that one prop can be
_DRESSED = (30.0, 140.0)  # the m ahead between which props dress the street
_FULL_SIZE = 50.0  # m beyond which they count for less, by the area that they fill
# For people, vehicles and trees: so many make a street look lived in, and what that is worth.
_ENOUGH, _WORTH = np.array([8.0, 6.0, 4.0]), np.array([4.0, 4.0, 2.5])
_CROWN = 1.5  # m of radius
_SIGHT_LINE = np.linspace(0.1, 0.97, 24)[:, None, None]  # where a wall may hide a prop


def is_tree(props: Props) -> Array:
    """Returns which props are trees with a crown, and no mere shrubs."""
    return np.asarray((props.kind == PropKind.TREE) & (props.radius > _CROWN))


def around(props: Props, middle: Array) -> Props:
    """Returns the props that can matter to a camera near a point in plan."""
    rows = np.flatnonzero(np.abs(props.places[:, 0] - middle[0]) < _DRESSED[1])
    return props.only(rows[np.abs(props.places[rows, 1] - middle[1]) < _DRESSED[1]])


def from_camera(places: Array, eyes: Array, bearing: float) -> Array:
    """Returns places as complex numbers: the metres ahead of each eye, and to its left."""
    return np.asarray((places - eyes[..., None, :2]) @ (1, 1j) * np.exp(-1j * bearing))


def is_framed(seen: Array, lens: float, margin: Array | float = 0.0) -> Array:
    """Returns which places `from_camera` a lens in mm shows, with a margin in metres."""
    return np.asarray((seen.real > -1) & (abs(seen.imag) - margin < SENSOR / 2 / lens * seen.real))


def clutter(props: Props, eyes: Array, bearing: float, lens: float) -> Array:
    """Returns how much the props are in the way of each eye, with a lens in mm."""
    middle, zoom = eyes.mean(axis=0), lens / USUAL_LENS
    table = np.array([_IN_THE_WAY[kind] for kind in PropKind])
    reach = float(np.linalg.norm(eyes - middle, axis=1).max())
    seen = from_camera(props.places, middle, bearing) + reach + props.radius
    near = seen.real < table[props.kind, 0] * zoom + 2 * (reach + props.radius)
    props = props.only(near & is_framed(seen, lens, reach))
    seen = from_camera(props.places, eyes, bearing)
    within, weight, aside = table[props.kind].T
    gap: Array = abs(seen) - props.radius
    framed = is_framed(seen, lens, aside)
    # The nearest counts most, or no busy street would ever be chosen.
    worst = np.linalg.norm(
        framed * weight * (within * zoom / gap.clip(1) - 1).clip(0, _FILLS), 3, axis=1
    )
    return np.asarray(worst + (gap < _ELBOW_ROOM).sum(axis=1))


def dressing(props: Props, relief: Relief, pose: Pose) -> float:
    """Returns a mark for the people, vehicles and trees that no wall hides from a camera."""
    seen = from_camera(props.places, pose.eye, pose.bearing)
    framed = (seen.real > _DRESSED[0]) & is_framed(seen, pose.lens)
    props, depth, eye = props.only(framed), seen.real[framed], pose.eye[:2]
    shown = ~relief.is_built(eye + _SIGHT_LINE * (props.places - eye)).any(axis=0)
    kinds = np.array([props.kind == PropKind.PERSON, props.kind >= PropKind.PARKED, is_tree(props)])
    counts = kinds @ (shown * np.minimum(_FULL_SIZE / depth, 1) ** 2)
    return float(_WORTH @ np.minimum(counts / _ENOUGH, 1) ** 0.7)
