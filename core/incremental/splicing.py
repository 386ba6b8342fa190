"""Puts new rows among the many that stand, copying each only once."""

from typing import Any, TypeVar

import numpy as np

from ..geometry.polygons import Polygons
from ..geometry.ragged import offsets
from ..model.city import Blocks, Buildings, Parcels
from ..model.sites import Structures
from ..records import Array, as_input, read_only
from ..runtime.kernel import leaf

Rows = TypeVar("Rows", Blocks, Parcels, Buildings, Structures)


def spliced(old: Rows, kept: Array, new: Rows) -> Rows:
    """Returns the `kept` rows of one table and all rows of another, in the order of their ids."""
    rows = np.append(np.flatnonzero(kept), len(kept) + np.argsort(new.id))
    rows = rows[np.argsort(np.append(old.id, new.id)[rows], kind="stable")]
    # Stretches of rows that follow each other in one table, as their first and their end.
    breaks = np.flatnonzero((np.diff(rows, prepend=-2) != 1) | (rows == len(kept)))
    firsts = rows[breaks]
    stretches = np.stack([firsts, firsts + np.diff(breaks, append=len(rows))], axis=1)
    columns = zip(vars(old).values(), vars(new).values(), strict=True)
    return type(old)(*(_column(one, other, stretches) for one, other in columns))


def _column(old: Any, new: Any, stretches: Array) -> Any:
    if isinstance(old, Polygons):
        rings = offsets(np.append(old.ring_counts, new.ring_counts))[stretches]
        points = np.append(old.starts, len(old.points) + new.bounds)[stretches]
        shapes = Polygons(
            _column(old.points, new.points, points),
            _column(old.ring_sizes, new.ring_sizes, rings),
            _column(old.ring_counts, new.ring_counts, stretches),
        )
        for measure, values in old.known.items() if len(old.points) else ():
            shapes.known[measure] = read_only(_column(values, new.each(measure), stretches))
        return shapes
    found = np.empty((np.diff(stretches).sum(), *old.shape[1:]), np.result_type(old, new))
    one, other = (as_input(each, found.dtype).ravel().view(np.uint8) for each in (old, new))
    row_size = found.itemsize * int(np.prod(old.shape[1:]))
    _copy(one, other, stretches * row_size, found.ravel().view(np.uint8))
    return found


@leaf
def _copy(one: Array, other: Array, stretches: Array, target: Array) -> None:
    """Copies stretches of bytes, whose positions count through one buffer and on into the other."""
    used = 0
    for row in range(len(stretches)):
        first, size = stretches[row, 0], stretches[row, 1] - stretches[row, 0]
        source = one[first:] if first < len(one) else other[first - len(one) :]
        here, used = target[used:], used + size
        for i in range(size):
            here[i] = source[i]
