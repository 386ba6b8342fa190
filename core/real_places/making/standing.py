"""Says of each footprint how it stands, what it is, and whose lot it is on."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry import shapes
from ...geometry.containment import containing_rows
from ...model.city import (
    Network,
)
from ...records import Array
from ...roads import network as net
from . import estimates, footprints, fronts, landmarks, lots
from .features import Shapes

_WITH_A_HOUSE = 22.0  # m from a building, within which a shed stands on its lot


@dataclass(frozen=True)
class Standing:
    """All that stands in a place, with a row for each footprint."""

    each: Shapes
    fronts: fronts.Fronts
    estimates: estimates.Estimates
    quads: Array
    irregular: Array
    structure: Array  # the Structure of a monument, or landmarks.NONE
    on_a_site: Array  # whether it is a monument, or the building that one belongs to
    block: Array  # a row

    @property
    def is_shed(self) -> Array:
        """Whether each is an outbuilding."""
        return np.asarray((self.estimates.kind == estimates.OUTBUILDING) & ~self.on_a_site)


def of(
    prints: footprints.Footprints,
    roads: Network,
    railways: Network,
    areas: Shapes,
    blocks: Callable[[], Array],
) -> Standing:
    """Returns all that is known of some footprints. `blocks` may still be at work on those."""
    each = prints.each
    found = fronts.of(shapes.from_shapely(each.shapes), roads)
    said = estimates.of(each, prints.group, found.attached, areas)
    # A house does not join a terrace by having its garage built against it.
    rooms = np.flatnonzero(said.kind != estimates.OUTBUILDING)
    attached = found.attached.copy()
    attached[rooms] = fronts.are_attached(shapes.from_shapely(each.shapes[rooms]))
    structure = landmarks.monuments(prints, railways)
    return Standing(
        each,
        replace(found, attached=attached),
        said,
        *fronts.ranges(each.shapes, found.inward),
        structure,
        np.isin(prints.group, prints.group[structure != landmarks.NONE]),
        containing_rows(shapes.from_shapely(blocks()), shapes.inner_points(each.shapes)),
    )


def owners(standing: Standing, group: Array) -> Array:
    """Returns for each footprint the row of the one whose lot it stands on, which most do own.

    The parts of a building share a lot, and a shed stands on that of a house.
    """
    outlines, block, own = standing.each.shapes, standing.block, np.arange(len(group))
    one, other = shapely.STRtree(outlines).query(outlines, "intersects")
    walled = (one != other) & (group[one] == group[other])
    one, other = one[walled], other[walled]
    shared = shapely.length(shapely.intersection(outlines[one], outlines[other])) > 1
    one, other = one[shared], other[shared]
    part = net.components(len(own), np.stack([one, other], axis=1))
    owner = np.unique(part, return_index=True)[1][part]

    sheds = np.flatnonzero(standing.is_shed & (np.bincount(owner, minlength=len(own))[owner] == 1))
    houses = np.flatnonzero(~standing.is_shed & ~standing.on_a_site)
    shed, house = shapely.STRtree(outlines[houses]).query_nearest(
        outlines[sheds], _WITH_A_HOUSE, all_matches=False
    )
    beside = block[sheds[shed]] == block[houses[house]]
    owner[sheds[shed[beside]]] = owner[houses[house[beside]]]
    return np.asarray(owner)


def on_their_lots(outlines: Array, owner: Array, plots: Array) -> tuple[Array, Array]:
    """Returns the owners and the lots, once each footprint that lies off its lot has its own."""
    plots = np.append(plots, lots.NO_SHAPE.repeat(len(owner) - len(plots)))
    largest, order = np.arange(len(owner)), np.argsort(shapely.area(outlines), kind="stable")
    largest[owner[order]] = order
    on = shapely.contains_xy(plots[owner], *shapes.inner_points(outlines).T)
    owner = np.where(on, largest[owner], np.arange(len(owner)))
    found = outlines.copy()
    found[largest[~shapely.is_missing(plots)]] = plots[~shapely.is_missing(plots)]
    return owner, np.where(
        owner == np.arange(len(owner)), np.where(on, found, outlines), lots.NO_SHAPE
    )
