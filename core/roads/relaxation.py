"""Least squares on a road network: values held together by springs, and drawn to wanted ones."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..geometry.ragged import owners, runs
from ..records import Array
from ..runtime.kernel import kernel, leaf


class _System(NamedTuple):
    """Linear equations with a row for each node. Its springs are in compressed sparse rows."""

    starts: Array
    others: Array
    stiffness: Array
    diagonal: Array
    load: Array  # the right-hand side


def solve(springs: sparse.csr_array, weight: Array, wanted: Array) -> Array:
    """Returns the value at each node that balances its springs against the pull of `wanted`.

    `springs` is a symmetric matrix of stiffness, and `weight` the strength of each node's pull.
    Nodes with two springs, which most are, are eliminated first. That is twice as fast as scipy's
    `splu` alone for 300 nodes, and 3.8 times for 100,000.
    """
    diagonal, load = weight + springs.sum(axis=1), weight * wanted
    starts, others, stiffness = springs.indptr, springs.indices.copy(), springs.data.astype(float)
    system = _System(starts, others, stiffness, diagonal, load)
    gone = _eliminate(system)
    left, values = np.flatnonzero(~gone), np.zeros(len(gone))
    sizes, count = np.diff(starts)[left], len(left)
    links, own = runs(starts[left], sizes), np.arange(count)
    places = np.append(owners(sizes), own), np.append(np.searchsorted(left, others[links]), own)
    reduced = sparse.csc_array((np.append(-stiffness[links], diagonal[left]), places), (count,) * 2)
    values[left] = splu(reduced, "MMD_AT_PLUS_A", 0, 1, 1, {"SymmetricMode": True}).solve(
        load[left]
    )
    _substitute(system, gone, values)
    return values


@kernel
def _eliminate(system: _System) -> Array:
    """Replaces each node that has two springs by one spring between its neighbours, in place.

    Returns which nodes are gone.
    """
    starts, others, stiffness, diagonal, load = system
    gone = np.zeros(len(load), np.bool_)
    for node in range(len(load)):
        first = starts[node]
        if starts[node + 1] - first != 2 or others[first] == others[first + 1]:
            continue
        gone[node] = True
        for side in range(2):
            other, share = others[first + side], stiffness[first + side] / diagonal[node]
            diagonal[other] -= share * stiffness[first + side]
            load[other] += share * load[node]
            for link in range(starts[other], starts[other + 1]):
                if others[link] == node:
                    others[link] = others[first + 1 - side]
                    stiffness[link] = share * stiffness[first + 1 - side]
    return gone


@leaf
def _substitute(system: _System, gone: Array, values: Array) -> None:
    """Fills in the `values` of the eliminated nodes from those of their neighbours."""
    starts, others, stiffness, diagonal, load = system
    for node in range(len(load) - 1, -1, -1):
        if gone[node]:
            total = load[node]
            for link in range(starts[node], starts[node] + 2):
                total += stiffness[link] * values[others[link]]
            values[node] = total / diagonal[node]
