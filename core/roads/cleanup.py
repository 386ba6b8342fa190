"""The road clean-up: one ordered list of named passes, and the rules that switch them on.

Whoever has laid roads says in a `Rules` what is to be tidied, and calls `run`. The order is the
same for every caller. The algorithms are in `passes`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..model.city import Network
from ..model.road_classes import RoadClass
from ..records import Array
from . import passes

# Returns a flag for each segment. It is a function because every pass renumbers the segments.
Mask = Callable[[Network], Array]


@dataclass(frozen=True, kw_only=True)
class Rules:
    """Says which passes run, and with what lengths and masks. By default none does."""

    planarise: bool = False
    changed_at: Array | None = None  # (n, 2); if given, roads can only cross near these points
    shortest_edge: float = 0.0  # m; two junctions that are nearer along a road become one
    planarise_again: bool = False  # everywhere, after that; contraction mends only what is near
    droppable: RoadClass = RoadClass.STREET  # the most important class that the next three drop
    highway_gap: float = 0.0  # m by which a new road of that class stops short of a highway
    acute_arms: bool = False  # whether to drop the lesser of two roads that leave almost together
    shortest_stub: float = 0.0  # m; a shorter dead end is dropped
    barred: Mask | None = None  # the segments that may not meet a highway or a ramp
    cuts: Array | None = None  # (n, 2) points where roads were removed, which can leave scraps
    loose_ramps: bool = False  # whether to drop the ramps that lead nowhere
    roots: Mask | None = None  # whatever is not connected to one of these segments is dropped
    needed: Mask | None = None  # dead ends are shortened back to one of these segments


class Pass(NamedTuple):
    """One step of the clean-up."""

    name: str
    applies: Callable[[Rules], object]  # whether the rules ask for it, as a truth value
    apply: Callable[[Network, Rules], Network]


def _flags(mask: Mask | None, roads: Network) -> Array:
    assert mask is not None, "a pass runs only if the rules give its mask"
    return mask(roads)


def _drop_scraps(roads: Network, rules: Rules) -> Network:
    assert rules.cuts is not None
    return passes.drop_scraps(roads, rules.cuts)


# Junctions come first, since all other passes walk from one to the next. Passes that can cut a
# part off come before the one that drops islands.
PASSES = (
    Pass(
        "planarise",
        lambda rules: rules.planarise,
        lambda roads, rules: passes.planarise(roads, rules.changed_at),
    ),
    Pass(
        "contract short edges",
        lambda rules: rules.shortest_edge,
        lambda roads, rules: passes.contract_short_edges(roads, rules.shortest_edge),
    ),
    Pass(
        "planarise again",
        lambda rules: rules.planarise_again,
        lambda roads, rules: passes.planarise(roads),
    ),
    Pass(
        "stop short of highways",
        lambda rules: rules.highway_gap,
        lambda roads, rules: passes.stop_short(roads, rules.highway_gap, rules.droppable),
    ),
    Pass(
        "drop trespassers",
        lambda rules: rules.barred,
        lambda roads, rules: passes.drop_trespassers(roads, _flags(rules.barred, roads)),
    ),
    Pass(
        "drop acute arms",
        lambda rules: rules.acute_arms,
        lambda roads, rules: passes.drop_acute_arms(roads, rules.droppable),
    ),
    Pass(
        "drop stubs",
        lambda rules: rules.shortest_stub,
        lambda roads, rules: passes.drop_stubs(roads, rules.shortest_stub, rules.droppable),
    ),
    Pass("drop scraps", lambda rules: rules.cuts is not None, _drop_scraps),
    Pass(
        "drop loose ramps",
        lambda rules: rules.loose_ramps,
        lambda roads, rules: passes.drop_loose_ramps(roads),
    ),
    Pass(
        "drop islands",
        lambda rules: rules.roots,
        lambda roads, rules: passes.drop_islands(roads, _flags(rules.roots, roads)),
    ),
    Pass(
        "trim tails",
        lambda rules: rules.needed,
        lambda roads, rules: passes.trim_tails(roads, _flags(rules.needed, roads)),
    ),
)


def run(roads: Network, rules: Rules) -> Network:
    """Returns the network after each pass that the rules ask for, in the order of `PASSES`.

    The network must be planar already, unless the rules ask for that.
    """
    for step in PASSES:
        if step.applies(rules):
            roads = step.apply(roads, rules)
    return roads
