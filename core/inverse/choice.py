"""Chooses states and solutions that are good and unlike each other (Vanegas 2012, section 4.2)."""

import numpy as np
from scipy.cluster.vq import kmeans2

from ..model.targets import Solution
from ..records import Array
from . import search
from .surrogate import Network
from .verification import Verified

_UNLIKE = 0.25  # of its range, by which two solutions differ in some parameter


def promising(
    network: Network, goal: search.Goal, pool: Array, count: int, random: np.random.Generator
) -> Array:
    """Returns up to `count` unlike states that the surrogate expects to meet a goal.

    Near the present state there may be only one kind of solution. If too few are found, a second
    search cares less about staying near. `pool` holds samples of the whole space.
    """
    states = np.empty((0, len(goal.present)))
    for share in (1, 0.1):
        if len(states) < count:
            looser = goal._replace(closeness=share * goal.closeness)
            more = _varied(*search.candidates(network, looser, pool, random), count, random)
            states = np.vstack([states, *(each for each in more if _is_unlike(each, states))])
    return states[:count]


def distinct(found: list[Verified]) -> list[Solution]:
    """Returns the best solution, and then each sound one that is unlike those before it.

    Nudging can bring two that began far apart to almost the same city.
    """
    best, *others = sorted(found, key=lambda each: each.rank)
    kept = [best]
    for other in others:
        if other.sound and _is_unlike(other.state, np.array([each.state for each in kept])):
            kept.append(other)
    return [each.solution for each in kept]


def _varied(states: Array, errors: Array, count: int, random: np.random.Generator) -> Array:
    """Returns the best state of each of `count` clusters that is unlike the better ones."""
    states = states[np.argsort(errors, kind="stable")]
    spread = states + random.normal(0, 1e-6, states.shape)
    cluster, chosen = kmeans2(spread, count, minit="++", rng=random)[1], list[int]()
    for row, state in enumerate(states):
        if cluster[row] not in cluster[chosen] and _is_unlike(state, states[chosen]):
            chosen.append(row)
    return np.asarray(states[chosen])


def _is_unlike(state: Array, others: Array) -> bool:
    """Returns whether a state differs clearly from each of the others, in some parameter."""
    return bool((np.abs(others - state).max(axis=1, initial=0) > _UNLIKE).all())
