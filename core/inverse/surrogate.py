"""Fits a small neural network that stands in for the generator (Vanegas 2012, section 4.3)."""

from typing import NamedTuple

import numpy as np

from ..records import Array

_HIDDEN = 24
_EPOCHS = 350
_DECAY = (0.012, 0.012, 0.004)  # on the weights into the hidden layer, out of it, and past it
_STEPS = (1e-6, 0.02, 0.1)  # the least, the first and the greatest change of a weight
_FASTER, _SLOWER = 1.2, 0.5  # factors on a step while its gradient keeps or changes its sign


class Network(NamedTuple):
    """Holds one hidden layer of softsign units, and a linear way past it. Inputs are 0 to 1."""

    inner: Array  # (inputs, hidden)
    bias: Array  # (hidden,)
    outer: Array  # (hidden, outputs)
    direct: Array  # (inputs, outputs)
    offset: Array  # (outputs,)

    def predict(self, inputs: Array) -> Array:
        """Returns the (..., outputs) estimates for (..., inputs) states."""
        total = inputs @ self.inner + self.bias
        return np.asarray(
            total / (1 + np.abs(total)) @ self.outer + inputs @ self.direct + self.offset
        )

    def slopes(self, inputs: Array) -> Array:
        """Returns the derivative of each output by each input at a state, as (outputs, inputs)."""
        steepness = 1 / (1 + np.abs(inputs @ self.inner + self.bias)) ** 2
        return np.asarray((self.inner * steepness @ self.outer + self.direct).T)

    def only(self, outputs: Array) -> "Network":
        """Returns a network that has only some of the outputs."""
        outer, direct = (np.ascontiguousarray(w[:, outputs]) for w in (self.outer, self.direct))
        return Network(self.inner, self.bias, outer, direct, self.offset[outputs])


def train(inputs: Array, outputs: Array, foreign: Array, random: np.random.Generator) -> Network:
    """Returns a network fitted by resilient back-propagation (Riedmiller and Braun 1993).

    `inputs` and `outputs` have a row for each sample, and an output may be NaN where it is unknown.
    `foreign` is (inputs, outputs), and marks the inputs that should have little direct effect on
    each output.
    """
    known = np.isfinite(outputs)
    count = np.maximum(known.sum(axis=0), 1)
    mean = np.where(known, outputs, 0).sum(axis=0) / count
    wanted = np.where(known, outputs - mean, 0)
    scale = np.sqrt((wanted**2).sum(axis=0) / count) + 1e-6
    x, wanted, size = 3 * (inputs - 0.5), wanted / scale, outputs.shape[1]
    shapes = ((x.shape[1], _HIDDEN), (_HIDDEN,), (_HIDDEN, size), (x.shape[1], size), (size,))
    weights = [random.normal(0, 0.15, shape) for shape in shapes]
    steps, before = [np.full(s, _STEPS[1]) for s in shapes], [np.zeros(s) for s in shapes]
    decay = (_DECAY[0], 0, _DECAY[1], _DECAY[2] * (1 + 30 * foreign), 0)
    for _ in range(_EPOCHS):
        inner, bias, outer, direct, offset = weights
        total = x @ inner + bias
        damping = 1 / (1 + np.abs(total))
        error = (total * damping @ outer + x @ direct + offset - wanted) * known / len(x)
        back = error @ outer.T * damping**2
        gradients = (
            x.T @ back,
            back.sum(axis=0),
            (total * damping).T @ error,
            x.T @ error,
            error.sum(axis=0),
        )
        for n, gradient in enumerate(gradients):
            sign = np.sign(gradient + decay[n] * weights[n])
            turn = sign * before[n]
            steps[n] *= np.where(turn > 0, _FASTER, np.where(turn < 0, _SLOWER, 1))
            steps[n], before[n] = steps[n].clip(_STEPS[0], _STEPS[2]), sign * (turn >= 0)
            weights[n] -= before[n] * steps[n]
    inner, bias, outer, direct, offset = weights
    offset = (offset - 1.5 * direct.sum(axis=0)) * scale + mean
    return Network(
        3 * inner, bias - 1.5 * inner.sum(axis=0), outer * scale, 3 * direct * scale, offset
    )
