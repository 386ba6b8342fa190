"""Raising, lowering, setting and holding a variable, starting from what the city has."""

import numpy as np

from ...core.analysis import maps
from ...core.model.city import City
from ...core.model.layers import FAINTEST, JOBS, POPULATION, Layer
from ...core.records import Array

MODES = (
    ("RAISE", "Raise", "More than is there now, whether that was painted or solved"),
    ("LOWER", "Lower", "Less than is there now, whether that was painted or solved"),
    ("SET", "Set", "Exactly the level"),
    ("HOLD", "Hold", "Turn the solved values into paint, so that other edits leave them"),
    ("ERASE", "Erase", "Remove the paint, and leave the variable to the solver"),
)
_LOWEST = 1.2 * FAINTEST  # any lower would be unpainted, and so free again
_CORE = 0.25  # of a brush's weight, above which it sets, holds or erases


def solved_greys(city: City | None, layer: Layer, points: Array) -> Array:
    """Returns the greys (n,) that would paint a layer as it was solved, at points (n, 2) in metres.

    They are 0 where the city has none of it, and everywhere if there is no city.
    """
    if city is None:
        return np.zeros(len(points))
    values = maps.solved(city, layer).pick(points)
    if layer == JOBS:  # as paint, the shops among unpainted homes would mean industry
        free = city.basis.pick(points)["people"] == 0
        values = values * ~(free & (values < city.fields.population.pick(points)))
    return np.where(values > 0, np.maximum(layer.grey(values), _LOWEST), 0)


def in_town(city: City | None, points: Array) -> Array:
    """Returns which points (n, 2), in metres, lie in the town. None does if there is no city."""
    return np.zeros(len(points), bool) if city is None else city.basis.pick(points)["town"]


def adjusted(
    layer: Layer, mode: str, *, painted: Array, solved: Array, weight: Array, amount: float
) -> Array:
    """Returns a layer's greys after a stroke in one of the MODES.

    The arrays have a value from 0 to 1 for each place: its paint, its solved grey, which counts
    where it is unpainted, and the brush's weight. `amount` is the grey to set, or to raise or lower
    by at a weight of 1.
    """
    now = np.where(painted > FAINTEST, painted, solved)
    if mode == "RAISE":  # people and jobs can start from nothing, but geometry cannot
        touched = (weight > 0) & ((now > 0) | (layer in (POPULATION, JOBS)))
        return np.where(touched, np.minimum(now + amount * weight, 1), painted)
    if mode == "LOWER":
        return np.where(
            (weight > 0) & (now > 0), np.maximum(now - amount * weight, _LOWEST), painted
        )
    return np.where(weight > _CORE, now if mode == "HOLD" else amount * (mode == "SET"), painted)


def falloff(points: Array, centre: Array, radius: float) -> Array:
    """Returns the weight of a round, soft brush at each point: 1 at its centre and 0 at its rim."""
    distance = np.nan_to_num(np.linalg.norm(points - centre, axis=-1), nan=np.inf)
    return np.clip(1 - (distance / radius) ** 2, 0, 1)
