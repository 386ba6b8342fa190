"""Finds random ids among others, faster than sorting them."""

import numpy as np

from ..records import Array

_SIEVE = 1 << 17


def among(ids: Array, wanted: Array) -> Array:
    """`np.isin`, quicker for many random ids of which few are wanted."""
    sieve = np.zeros(_SIEVE, bool)
    sieve[wanted & (_SIEVE - 1)] = True
    found = sieve[ids & (_SIEVE - 1)]
    found[found] = np.isin(ids[found], wanted)
    return found


def rows_of(ids: Array, few: Array) -> Array:
    """Where each of many random ids is among a few, or -1."""
    sieve, known = np.full(_SIEVE, -1), np.append(few, -1)
    sieve[few & (_SIEVE - 1)] = np.arange(len(few))
    found = sieve.take(ids & (_SIEVE - 1))
    missed, order = np.flatnonzero(known.take(found) != ids), np.append(np.argsort(few), -1)
    rows = order[np.searchsorted(few, ids[missed], sorter=order[:-1])]
    found[missed] = np.where(known[rows] == ids[missed], rows, -1)
    return found
