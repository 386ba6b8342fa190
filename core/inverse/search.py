"""Tempered Metropolis-Hastings over the surrogate, and a varied choice (Vanegas 2012, 4.1, 4.2)."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy.cluster.vq import kmeans2

from ..records import Array
from ..runtime.kernel import kernel, leaf
from ..runtime.process_pool import cores
from .surrogate import Network

TEMPERATURES = (0.03, 0.2, 1.5, 10.0)
STARTS, STEPS = 20, 5000
GLOBAL = 0.1  # the share of moves
_LOCAL = 0.05  # the deviation of a move, as a share of each range
_BINS, _FULLEST = 10, 0.9  # of a histogram; and the chance that a global move takes its fullest
_BEST = 25  # of each temperature
_STRAYING = 0.12  # of a range, which counts as one tolerance
_UNLIKE = 0.25  # of its range, by which two solutions differ in some parameter
_NOISE = 1 << 15  # draws, from which each move takes a run


class Goal(NamedTuple):
    """Arrays by target are in the surrogate's units."""

    values: Array
    tolerances: Array
    weights: Array  # adding up to 1
    present: Array  # the parameters
    closeness: float


def candidates(
    network: Network, goal: Goal, pool: Array, random: np.random.Generator, share: float = GLOBAL
) -> tuple[Array, Array]:
    """The best states of each temperature, and their errors. `pool` samples the whole space."""
    bins, noise = _histograms(network.predict(pool), goal.values), random.normal(0, _LOCAL, _NOISE)
    near = np.clip(goal.present + random.normal(0, _STRAYING, (STARTS, pool.shape[1])), 0, 1)
    starts = np.where(random.random((STARTS, 1)) < goal.closeness, near, pool[:STARTS])

    def run(temperature: float, seed: int) -> tuple[Array, Array]:
        own = np.random.default_rng(seed)
        draws = own.random((STARTS, STEPS, 3))
        target = own.integers(len(bins), size=draws.shape[:2])
        choice = 2 * target + (draws[..., 0] > _FULLEST * share)
        sizes = np.array([len(rows) for pair in bins for rows in pair])
        rows = np.concatenate([rows for pair in bins for rows in pair])
        picked = (np.cumsum(sizes) - sizes)[choice] + (draws[..., 1] * sizes[choice]).astype(
            np.int64
        )
        offsets = (draws[..., 1] * (_NOISE - pool.shape[1])).astype(np.int64)
        moves = np.where(draws[..., 0] < share, -1 - rows[picked], offsets)
        states, errors = _chains(
            network, goal, starts, pool, noise, moves, -temperature * np.log1p(-draws[..., 2])
        )
        best = np.argsort(errors, kind="stable")[:_BEST]
        return states[best], errors[best]

    with ThreadPoolExecutor(cores()) as threads:
        found = list(
            threads.map(run, TEMPERATURES, random.integers(1 << 30, size=len(TEMPERATURES)))
        )
    return np.concatenate([states for states, _ in found]), np.concatenate([e for _, e in found])


def _histograms(estimates: Array, wanted: Array) -> list[tuple[Array, Array]]:
    """For each target: the samples in its fullest bin, and in the one nearest to its value."""
    found = []
    for values, value in zip(estimates.T, wanted, strict=True):
        edges = np.linspace(values.min(), values.max(), _BINS + 1)[1:-1]
        own = np.searchsorted(edges, values)
        nearest = own[np.abs(values - value).argmin()]
        found.append(
            (np.flatnonzero(own == np.bincount(own).argmax()), np.flatnonzero(own == nearest))
        )
    return found


@leaf
def _error(network: Network, goal: Goal, state: Array, hidden: Array) -> float:
    """Eq. 2."""
    straying = total = 0.0
    for unit in range(len(hidden)):
        hidden[unit] = network.bias[unit]
    for i in range(len(state)):
        straying += ((state[i] - goal.present[i]) / _STRAYING) ** 2 / len(state)
        for unit in range(len(hidden)):
            hidden[unit] += state[i] * network.inner[i, unit]
    for target in range(len(goal.values)):
        value = network.offset[target] - goal.values[target]
        for unit in range(len(hidden)):
            value += hidden[unit] / (1 + abs(hidden[unit])) * network.outer[unit, target]
        for i in range(len(state)):
            value += state[i] * network.direct[i, target]
        total += goal.weights[target] * (value / goal.tolerances[target]) ** 2
    return total + 4 * goal.closeness * straying


@kernel
def _chains(
    network: Network,
    goal: Goal,
    starts: Array,
    pool: Array,
    noise: Array,
    moves: Array,
    slack: Array,
) -> tuple[Array, Array]:
    """The best of each half of each chain.

    A move is an offset into the noise, or -1 less a row of the pool. It is taken if it raises the
    error by less than its `slack`, which is eq. 3.
    """
    size, steps = starts.shape[1], moves.shape[1]
    best, least = np.zeros((2 * len(starts), size)), np.full(2 * len(starts), np.inf)
    state, tried, hidden = np.empty(size), np.empty(size), np.empty(len(network.bias))
    for chain in range(len(starts)):
        for i in range(size):
            state[i] = starts[chain, i]
        error = _error(network, goal, state, hidden)
        for step in range(steps):
            move, half = moves[chain, step], 2 * chain + 2 * step // steps
            for i in range(size):
                value = pool[-1 - move, i] if move < 0 else abs(state[i] + noise[move + i])
                tried[i] = min(value, 2 - value)  # reflected, which keeps the moves symmetric
            found = _error(network, goal, tried, hidden)
            if found - error < slack[chain, step]:
                state, tried, error = tried, state, found
            if error < least[half]:
                least[half] = error
                for i in range(size):
                    best[half, i] = state[i]
    return best, least


def varied(states: Array, errors: Array, count: int, random: np.random.Generator) -> Array:
    """The best of each of some clusters that is unlike those before it, the best first."""
    states = states[np.argsort(errors, kind="stable")]
    spread = states + random.normal(0, 1e-6, states.shape)
    cluster, chosen = kmeans2(spread, count, minit="++", rng=random)[1], list[int]()
    for row, state in enumerate(states):
        if cluster[row] not in cluster[chosen] and is_unlike(state, states[chosen]):
            chosen.append(row)
    return np.asarray(states[chosen])


def is_unlike(state: Array, others: Array) -> bool:
    return bool((np.abs(others - state).max(axis=1, initial=0) > _UNLIKE).all())
