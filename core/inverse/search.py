"""Searches the surrogate by Metropolis-Hastings at several temperatures (Vanegas 2012, 4.1)."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..records import Array
from ..runtime.kernel import kernel, leaf
from ..runtime.process_pool import cores
from .surrogate import Network

TEMPERATURES = (0.03, 0.2, 1.5, 10.0)
STARTS, STEPS = 20, 5000
GLOBAL = 0.1  # the share of moves that jump to another part of the space
_LOCAL = 0.05  # the deviation of a move, as a share of each range
_BINS = 10  # of a histogram
_FULLEST = 0.9  # the chance that a global move takes the fullest bin
_BEST = 25  # states that are kept of each temperature
_STRAYING = 0.12  # of a range, which counts as one tolerance
_NOISE = 1 << 15  # draws, from which each move takes a run


class Goal(NamedTuple):
    """Holds what is sought. The first three arrays are by target, in the surrogate's units."""

    values: Array
    tolerances: Array
    weights: Array  # adding up to 1
    present: Array  # the state that the design has now
    closeness: float  # how much staying near that counts, from 0 to 1


class _Moves(NamedTuple):
    """Holds all that is random about some chains, drawn before they run."""

    pool: Array  # the states that a global move can jump to
    noise: Array  # the steps of local moves, each of which takes a run of them
    picks: Array  # (chains, steps); an offset into the noise, or -1 less a row of the pool
    slack: Array  # (chains, steps); a move is taken if it raises the error by less (eq. 3)


def candidates(
    network: Network, goal: Goal, pool: Array, random: np.random.Generator, share: float = GLOBAL
) -> tuple[Array, Array]:
    """Returns the best states of each temperature, as (n, parameters), and their errors.

    `pool` holds samples of the whole space, and `share` of the moves jump to one of those.
    """
    bins, noise = _histograms(network.predict(pool), goal.values), random.normal(0, _LOCAL, _NOISE)
    near = np.clip(goal.present + random.normal(0, _STRAYING, (STARTS, pool.shape[1])), 0, 1)
    starts = np.where(random.random((STARTS, 1)) < goal.closeness, near, pool[:STARTS])

    def run(temperature: float, seed: int) -> tuple[Array, Array]:
        own = np.random.default_rng(seed)
        kind, which, acceptance = np.moveaxis(own.random((STARTS, STEPS, 3)), -1, 0)
        target = own.integers(len(bins), size=kind.shape)
        choice = 2 * target + (kind > _FULLEST * share)
        sizes = np.array([len(rows) for pair in bins for rows in pair])
        rows = np.concatenate([rows for pair in bins for rows in pair])
        picked = (np.cumsum(sizes) - sizes)[choice] + (which * sizes[choice]).astype(np.int64)
        offsets = (which * (_NOISE - pool.shape[1])).astype(np.int64)
        picks = np.where(kind < share, -1 - rows[picked], offsets)
        moves = _Moves(pool, noise, picks, -temperature * np.log1p(-acceptance))
        states, errors = _chains(network, goal, starts, moves)
        best = np.argsort(errors, kind="stable")[:_BEST]
        return states[best], errors[best]

    with ThreadPoolExecutor(cores()) as threads:
        found = list(
            threads.map(run, TEMPERATURES, random.integers(1 << 30, size=len(TEMPERATURES)))
        )
    return np.concatenate([states for states, _ in found]), np.concatenate([e for _, e in found])


def _histograms(estimates: Array, wanted: Array) -> list[tuple[Array, Array]]:
    """Returns for each target the rows of the samples in two bins of its estimates.

    One is the fullest bin, and the other holds the estimate that is nearest to the wanted value.
    """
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
    """Returns how far a state is from the goal (Vanegas 2012, eq. 2). `hidden` is scratch space."""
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
def _chains(network: Network, goal: Goal, starts: Array, moves: _Moves) -> tuple[Array, Array]:
    """Runs a chain from each start, and returns each half's best state and that state's error."""
    pool, noise, picks, slack = moves
    size, steps = starts.shape[1], picks.shape[1]
    best, least = np.zeros((2 * len(starts), size)), np.full(2 * len(starts), np.inf)
    state, tried, hidden = np.empty(size), np.empty(size), np.empty(len(network.bias))
    for chain in range(len(starts)):
        for i in range(size):
            state[i] = starts[chain, i]
        error = _error(network, goal, state, hidden)
        for step in range(steps):
            move, half = picks[chain, step], 2 * chain + 2 * step // steps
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
