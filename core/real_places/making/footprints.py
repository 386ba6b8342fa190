"""Finds the footprints of a map's buildings: valid, apart from each other, and off the roads."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...model.city import UNDERPASS_LAYER, Network
from ...records import Array
from ...roads import network as net
from . import churches
from . import tag_values as values
from .features import Shapes, Tags

GRID = 0.01  # m, to which every corner is rounded
_SMALLEST = 3.0  # m²
_THINNEST = 0.3  # m; half the width of the narrowest piece that is kept
_STRAIGHT = 0.06  # m from a wall, within which a corner is none
_OVERLAP = 0.05  # m² that two footprints may share
_NOTED = 1.0  # m² from which that counts as a fault of the map
_OFF_THE_KERB = 0.2  # m
_TRACK = 3.8  # m from the middle of a railway
_LEVEL = 3.2  # m, by which parts are ranked that give only their levels
_OF_THE_WHOLE = ("height", "roof:height")


@dataclass(frozen=True)
class Footprints:
    """Some footprints. The parts of one building share its `group`."""

    each: Shapes
    group: Array

    def with_shapes(self, changed: Array, now: Array) -> "Footprints":
        """Returns the footprints with new shapes in some rows, less whatever is too thin."""
        core = shapely.buffer(now, -_THINNEST, join_style="mitre")
        opened = shapely.buffer(core, _THINNEST, join_style="mitre")
        every = self.each.shapes.copy()
        every[changed] = _rounded(shapely.intersection(now, opened), GRID / 2)
        return self._in_pieces(every)

    def _in_pieces(self, every: Array) -> "Footprints":
        pieces, rows = shapely.get_parts(every, return_index=True)
        kept = shapely.area(pieces) >= _SMALLEST
        each = replace(self.each.only(rows[kept]), shapes=pieces[kept])
        return Footprints(each, self.group[rows[kept]])


def _rounded(every: Array, straight: float) -> Array:
    """Returns valid shapes with their corners on the grid, but for those on a `straight` wall."""
    plain = shapely.simplify(
        shapely.normalize(shapely.make_valid(every, method="structure")), straight
    )
    return np.asarray(shapely.set_precision(shapely.set_precision(plain, GRID), 0))


def _stands(tags: Tags, key: str) -> bool:
    buried = values.word(tags, "location") == "underground" or (
        values.count(tags, "layer") < 0 and values.is_set(tags, "tunnel")
    )
    return values.is_set(tags, key) and not buried


def of(areas: Shapes, faults: Counter[str]) -> Footprints:
    """Returns the buildings among some areas. One that has parts is made of those.

    Of two parts the taller has the land that they share, and of two buildings the smaller.
    """
    wholes = areas.where(lambda tags: _stands(tags, "building"))
    parts = areas.where(lambda t: _stands(t, "building:part") and not values.is_set(t, "building"))
    host = np.arange(len(parts.tags)) + len(wholes.tags)
    inner = shapely.point_on_surface(parts.shapes)
    part, whole = shapely.STRtree(wholes.shapes).query(inner, "within")
    host[part] = whole
    monumental = np.append(churches.are_monuments(wholes), np.zeros(len(host), bool))
    parts, host = parts.only(~monumental[host]), host[~monumental[host]]
    # The height of a building with parts is that of its highest, and not of what they leave over.
    rests: dict[int, Tags] = dict(enumerate(wholes.tags))
    for row in rests.keys() & host.tolist():
        rests[row] = {key: value for key, value in rests[row].items() if key not in _OF_THE_WHOLE}
    inherited = [rests.get(n, {}) | tags for tags, n in zip(parts.tags, host.tolist(), strict=True)]
    every = Shapes(np.append(parts.shapes, wholes.shapes), [*inherited, *rests.values()])
    found = Footprints(every, np.append(host, np.arange(len(wholes.tags))))
    tops = parts.column(
        lambda t: np.fmax(values.metres(t, "height"), _LEVEL * values.count(t, "building:levels"))
    )
    order = np.append(-np.nan_to_num(tops) - 1, shapely.area(wholes.shapes))
    rank = np.argsort(np.argsort(order, kind="stable"))
    return _apart(found, _rounded(every.shapes, _STRAIGHT), rank, faults)


def _apart(found: Footprints, every: Array, rank: Array, faults: Counter[str]) -> Footprints:
    one, other = shapely.STRtree(every).query(every, "intersects")
    one, other = (rows[rank[one] > rank[other]] for rows in (one, other))
    doubted = ~shapely.touches(every[one], every[other])
    one, other = one[doubted], other[doubted]
    shared = shapely.area(shapely.intersection(every[one], every[other]))
    strangers = (found.group[one] != found.group[other]) & (shared > _NOTED)
    faults["overlapping footprints were trimmed"] += len(np.unique(one[strangers]))
    found = Footprints(replace(found.each, shapes=every), found.group)
    return _less(found, one[shared > _OVERLAP], every[other[shared > _OVERLAP]])


def _less(found: Footprints, rows: Array, taken: Array) -> Footprints:
    """Returns the footprints less the shapes `taken` from some rows, which must ascend."""
    changed, first = np.unique(rows, return_index=True)
    lost = [shapely.union_all(own) for own in np.split(taken, first[1:])][: len(changed)]
    return found.with_shapes(
        changed, shapely.difference(found.each.shapes[changed], np.array(lost, object))
    )


def off_the_roads(found: Footprints, roads: Network, railways: Network) -> Footprints:
    """Returns the footprints without what lies on a carriageway, or on a track but at a station."""
    roads, railways = (
        net.select(each, each.traits["layer"] >= UNDERPASS_LAYER) for each in (roads, railways)
    )
    lines = shapely.linestrings(np.concatenate([net.segments(roads), net.segments(railways)]))
    reach = np.append(roads.width / 2 + _OFF_THE_KERB, 0 * railways.width + _TRACK)
    line, rows = shapely.STRtree(found.each.shapes).query(lines, "dwithin", reach)
    covers = found.each.column(lambda t: values.word(t, "building") == "train_station", bool)
    cut = np.flatnonzero(~covers[rows] | (line < len(roads.ends)))
    cut = cut[np.argsort(rows[cut], kind="stable")]
    taken = shapely.buffer(lines[line[cut]], reach[line[cut]], quad_segs=2)
    return _less(found, rows[cut], taken)
