"""Trains the surrogate on trials of the real generator (Vanegas 2012, section 4.3)."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ..analysis import measurement
from ..geometry import keyed_random
from ..model.indicators import INDICATORS
from ..model.targets import Change
from ..progress import Progress, within
from ..records import Array
from ..runtime.process_pool import in_parallel
from . import surrogate
from .scaling import scaled, unscaled
from .space import Space
from .trials import Trials

_SAMPLES = 184  # with two extremes for each indicator there are 200
_UNSEEN = 28  # of those samples, which a first network does not learn from, to find its error
_EXTREME = 0.45  # from the middle of a range


class Scope(NamedTuple):
    """Says what a training holds for."""

    key: str  # a fingerprint of all that it depends on but the camera; see `study.key`
    shot: str  # a fingerprint of the camera too, which matters only to a target for it
    rows: Array  # the rows of `Measured.instances` that it predicts; the last is the whole city


@dataclass(frozen=True)
class Training:
    """Holds a surrogate and its samples. There is an output for each indicator of each instance."""

    scope: Scope
    space: Space
    inputs: Array  # (samples, parameters); the states that were tried
    outputs: Array  # (samples, outputs); as measured, in the indicators' own units
    network: surrogate.Network
    error: Array  # for each output, the median relative error on samples that were held back


def train(scope: Scope, space: Space, trials: Trials, seed: int, progress: Progress) -> Training:
    """Returns a surrogate that is trained on random states of a space, and on its extremes."""
    random, rows = np.random.default_rng(keyed_random.key(seed, "training")), scope.rows
    # The parameters of one instance hardly affect another, but all of them affect the whole city.
    foreign = (space.instance[:, None] != rows) & (rows < rows.max())
    foreign = np.repeat(foreign, len(INDICATORS), axis=1)

    def sampled(inputs: Array, start: float, end: float) -> Array:
        changes = [space.changes(shares) for shares in inputs]
        found = in_parallel(
            partial(_sample, trials), changes, within(progress, start, end), "Learning the city"
        )
        return np.array([each[rows].ravel() for each in found])

    def fit(inputs: Array, outputs: Array) -> surrogate.Network:
        wanted = scaled(outputs.reshape(len(inputs), -1, len(INDICATORS))).reshape(outputs.shape)
        return surrogate.train(inputs, wanted, foreign, random)

    inputs = space.samples(random, _SAMPLES)
    outputs = sampled(inputs, 0, 0.88)
    first = fit(inputs[_UNSEEN:], outputs[_UNSEEN:])
    error = _median_error(first, inputs[:_UNSEEN], outputs[:_UNSEEN])
    extremes = _extremes(first)
    inputs = np.vstack([inputs, extremes])
    outputs = np.vstack([outputs, sampled(extremes, 0.9, 0.98)])
    return Training(scope, space, inputs, outputs, fit(inputs, outputs), error)


def _sample(trials: Trials, changes: tuple[Change, ...]) -> Array:
    return trials.run(changes, measurement.ROUGH).instances


def _median_error(network: surrogate.Network, inputs: Array, outputs: Array) -> Array:
    """Returns each output's median relative error, or NaN where it was never measured."""
    misses = np.abs(unscaled(network.predict(inputs)) - outputs) / np.maximum(outputs, 1e-2)
    measured = (column[~np.isnan(column)] for column in misses.T)
    return np.array([np.median(column) if len(column) else np.nan for column in measured])


def _extremes(network: surrogate.Network) -> Array:
    """Returns the states that should most raise and most lower each indicator of the whole city.

    Trials of them show which targets are feasible.
    """
    slopes = network.slopes(np.full(len(network.inner), 0.5))[-len(INDICATORS) :]
    leaning = _EXTREME * np.tanh(8 * slopes / (np.abs(slopes).max(axis=1, keepdims=True) + 1e-12))
    return np.asarray(0.5 + np.concatenate([leaning, -leaning]))
