"""Eq. 1 of Vanegas 2009, cell by cell: who moves, given a new equilibrium and a city that stands.

Any edit shifts the equilibrium a little everywhere. The city follows only where the edit was, and
where the shift is large; the rest of it stands still. After a small stroke of population not even
that: only the cells within `changes.reach` may move.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..model.city import Fields
from ..records import Array
from ..settlement.cells import Cells, Wanted

# The ε of eq. 1. A cell moves if its gap passes this share of its people and jobs, plus this many
# per hectare.
_BAND = (0.25, 3.0)
_SWEEPING = 0.3  # if more than this share of all people would move, the narrow band applies
_NARROW_BAND = 0.04
_FELT = 0.006  # of all people and jobs; a patch that shifts by fewer stays as it is
_UNBALANCED = 0.025  # of the people or of the jobs, which may stay away from the equilibrium
_GATHERING = 150.0  # m over which cells that must take up the rest are chosen together
_GIVE = (0.85, 1.18)  # the limits within which cells that move anyway balance the total
_GIVE_NEARBY = (0.6, 1.6)  # the limits for the cells around a stroke, when the total is fixed


@dataclass(frozen=True)
class Moves:
    """The people and jobs of each cell once those who move have moved, per hectare."""

    people: Array
    jobs: Array
    moved: Array  # the cells that took new values
    extra_people: Array  # beyond the equilibrium, which a confined edit leaves out of balance
    extra_jobs: Array


def follow(
    wanted: Wanted,
    built: Fields,
    cells: Cells,
    edited: Array,
    reach: Array | None,
    *,
    fixed_total: bool,
) -> Moves:
    """Moves the city that is `built` towards what the layout wants, in as few cells as will do.

    The `edited` cells take their new values. With a `reach`, no cell beyond it may move.
    """
    hectares = cells.hectares
    before = np.stack([built.population.values, built.jobs.values]).astype(float)
    goal = np.stack([wanted.people, wanted.jobs])
    extra = np.stack([cells["extra_people"], cells["extra_jobs"]]) * ~edited
    free = ~cells.locked if reach is None else ~cells.locked & reach
    gap = (np.maximum(goal + extra, 0) - before) * free

    moved = (edited | _shifted(gap, before, cells, edited)) & free
    if reach is None:
        for kind in range(2):
            moved |= _taking_up(gap[kind] * ~moved, (goal[kind] * hectares).sum(), cells)
    after, extra = np.where(moved, goal, before), extra * ~moved

    if fixed_total or reach is None:
        total = ((goal[0] + (0 if fixed_total else extra[0])) * hectares).sum()
        pliable = wanted.pliable & (moved if reach is None else free & ~edited)
        share = (total - (after[0] * hectares).sum()) / max((after[0] * hectares)[pliable].sum(), 1)
        if reach is None or (edited.any() and abs(share) > 0.02):
            after[0, pliable] *= np.clip(1 + share, *(_GIVE if reach is None else _GIVE_NEARBY))
            moved |= pliable & (after[0] > 0)
    if reach is not None:
        extra = (after - goal) * ~cells.locked
    return Moves(after[0], after[1], moved, extra[0], extra[1])


def _shifted(gap: Array, before: Array, cells: Cells, edited: Array) -> Array:
    """Returns the cells whose gap to the equilibrium is beyond the band.

    A patch of them counts only if it holds enough people and jobs, or touches the edit.
    """
    size, activity = np.abs(gap).sum(axis=0), np.maximum(before, before + gap).sum(axis=0)
    sweeping = (np.abs(gap[0]) * cells.hectares).sum() > _SWEEPING * (
        before[0] * cells.hectares
    ).sum()
    beyond = size > (_NARROW_BAND if sweeping else _BAND[0]) * activity + _BAND[1]
    patch, _ = ndimage.label(beyond | edited, np.ones((3, 3)))
    weight = np.bincount(patch.ravel(), (size * cells.hectares).ravel())
    felt = weight > _FELT * (activity * cells.hectares).sum()
    felt[patch[edited]] = True
    return np.asarray(beyond & felt[patch])


def _taking_up(gap: Array, total: float, cells: Cells) -> Array:
    """Returns the fewest further cells whose moves bring the total near the equilibrium's."""
    amount = (gap * cells.hectares).ravel()
    rest, chosen = amount.sum(), np.zeros(gap.size, bool)
    if abs(rest) > _UNBALANCED * total + 5:
        sign = np.sign(rest)
        need = sign * ndimage.gaussian_filter(gap, _GATHERING / cells.basis.cell).ravel()
        order = np.flatnonzero(sign * amount > 0)
        order = order[np.argsort(-need[order], kind="stable")]
        chosen[order[: np.searchsorted(np.cumsum(sign * amount[order]), abs(rest)) + 1]] = True
    return chosen.reshape(gap.shape)
