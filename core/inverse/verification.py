"""Measures a state on the real generator, and nudges it until it meets the targets."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..model import indicators as index
from ..model.targets import Solution, Target
from ..progress import Progress
from ..records import Array
from ..runtime.process_pool import in_parallel
from .scaling import scaled
from .search import Goal
from .space import Space
from .surrogate import Network
from .trials import Trials

_MISJUDGED = 0.15  # a solution whose estimate was this far off is dropped, unless it meets its goal
_NEAR_ENOUGH = 0.8  # tolerances, within which no further nudge is tried
_UNMEASURED = 30  # tolerances by which an indicator that cannot be measured counts as missed


class Candidate(NamedTuple):
    """Holds a state that is to be verified."""

    state: Array
    nudges: int  # the most further trials that it may have


class Verified(NamedTuple):
    """Holds what the real generator made of one state."""

    solution: Solution
    state: Array
    miss: Array  # for each target, in tolerances and with a sign
    error: float  # the weighted squares of those; and, if all are met, how far the state strays
    sound: bool  # whether it meets the targets, or is at least about what the surrogate expected

    @property
    def rank(self) -> tuple[bool, float]:
        """A key that sorts those that meet their targets first, and then by error."""
        return not self.solution.met, self.error


@dataclass(frozen=True)
class Verifier:
    """Tries states on the real generator. The network has one output for each of the targets."""

    trials: Trials
    space: Space
    targets: tuple[Target, ...]
    network: Network
    goal: Goal

    def verify_all(self, candidates: list[Candidate], progress: Progress) -> list[Verified]:
        """Returns the best trial of each candidate, sharing the work among the processes."""
        return in_parallel(self.verify, candidates, progress, "Measuring solutions", heavy=True)

    def verify(self, candidate: Candidate) -> Verified:
        """Returns the best trial of a candidate.

        While it misses, its state is nudged along the surrogate's slopes, which each trial
        corrects (Broyden 1965).
        """
        state, goal, give = candidate.state, self.goal, self._give()
        slopes = self.network.slopes(state) / goal.tolerances[:, None]
        expected = (self.network.predict(state) - goal.values) / goal.tolerances
        tried: list[Verified] = []
        for _ in range(1 + candidate.nudges):
            tried.append(self._try(state, expected))
            miss = tried[-1].miss
            if (np.abs(miss) < _NEAR_ENOUGH).all():
                break
            if len(tried) > 1 and (step := state - tried[-2].state).any():
                surprise = miss - tried[-2].miss - slopes @ step
                slopes = slopes + 0.7 * np.outer(surprise, step) / (step @ step)
            state = _nudged(state, slopes, miss, give, goal.weights)
        return min(tried, key=lambda each: each.rank)

    def _give(self) -> Array:
        """Returns how readily each parameter is nudged. Parks give way to a target for them."""
        for_parks = any(target.indicator == index.PARK for target in self.targets)
        give = self.space.give * np.where((self.space.names == "park_share") & for_parks, 50, 1)
        return np.asarray(np.maximum(give, 1e-4 * (not give.any())))

    def _try(self, state: Array, expected: Array) -> Verified:
        """Returns the trial of one state. `expected` is the surrogate's miss before any nudge."""
        goal, changes = self.goal, self.space.changes(state)
        found = self.trials.run(changes)
        indicator = np.array([target.indicator for target in self.targets])
        achieved = found.instances[[target.instance for target in self.targets], indicator]
        miss = (scaled(achieved, indicator) - goal.values) / goal.tolerances
        miss = np.nan_to_num(miss, nan=_UNMEASURED)
        met = bool((np.abs(miss) <= 1).all())
        straying = goal.closeness * np.mean((state - goal.present) ** 2) * 100 * met
        return Verified(
            Solution(changes, achieved, met, found.population),
            state,
            miss,
            error=float(goal.weights @ miss**2 + straying),
            sound=met or bool((np.abs((miss - expected) * goal.tolerances) < _MISJUDGED).all()),
        )


def _nudged(state: Array, slopes: Array, miss: Array, give: Array, weights: Array) -> Array:
    """Returns a state after the least move that the slopes say would cancel the miss.

    Each parameter moves in proportion to its `give`, and not at all if it is at the end of its
    range.
    """
    for _ in range(3):
        system = (slopes * give) @ slopes.T + np.diag(0.3 / (weights * len(weights)))
        step = -give * (slopes.T @ np.linalg.solve(system, miss))
        give = give * ~(((state <= 0) & (step < 0)) | ((state >= 1) & (step > 0)))
    return np.clip(state + step * min(1, 0.35 / (np.abs(step).max() + 1e-9)), 0, 1)
