"""Finds the buildings and the roads in which a city differs from the one before it."""

import numpy as np

from ..geometry import id_lookup
from ..geometry.proximity import Proximity
from ..geometry.spatial_hash import hashes
from ..model import overrides
from ..model.city import Buildings, City, Roads
from ..model.notes import Difference
from ..records import Array

_SAME_LINE = 0.5  # m
_MOST_SHOWN = 20_000  # buildings or roads of each sort; more would only tint the whole city


def between(before: City | None, now: City) -> Difference | None:
    """Returns what came, went and changed in plan or in height; None if there was no city."""
    if before is None:
        return None
    old, new = (overrides.as_seen(city)[1] for city in (before, now))
    came, went, changed = _sorted(old.id, _of_buildings(old), new.id, _of_buildings(new))
    buildings = new.only(came), old.only(went), new.only(changed)
    marks = (each for city in (before, now) for each in (city.roads.id, _of_roads(city.roads)))
    came, went, changed = _sorted(*marks)
    added, lost = now.roads.only(came), before.roads.only(went)
    roads = _apart(added, lost), _apart(lost, added), now.roads.only(changed)
    return Difference(
        tuple(len(each.id) for each in buildings),
        tuple(len(each.id) for each in roads),
        tuple(map(_lines, buildings, roads)),
    )


def _apart(roads: Roads, others: Roads) -> Roads:
    """Returns the roads that leave the lines of some others, unlike one that a junction has cut."""
    if not (len(roads.id) and len(others.id)):
        return roads
    (steps, road), near = roads.steps, Proximity(others.steps[0][..., :2], 0.0, _SAME_LINE)
    return roads.only(np.unique(road[near.gaps(steps[..., :2].mean(axis=1))[1] < 0]))


def _of_buildings(buildings: Buildings) -> Array:
    return hashes(buildings.footprints, buildings.floors, buildings.type)


def _of_roads(roads: Roads) -> Array:
    return hashes(roads.width, roads.road_class, roads.one_way, roads.section)


def _sorted(old: Array, old_marks: Array, new: Array, marks: Array) -> tuple[Array, Array, Array]:
    """Returns masks of the new ids that came, the old that went, and the new that changed."""
    if np.array_equal(old, new):
        return np.zeros(len(new), bool), np.zeros(len(old), bool), old_marks != marks
    rows = id_lookup.rows_of(new, old)
    went = np.ones(len(old), bool)
    went[rows[rows >= 0]] = False
    return rows < 0, went, (rows >= 0) & (np.append(old_marks, marks[:1])[rows] != marks)


def _lines(buildings: Buildings, roads: Roads) -> Array:
    """Returns (n, 2, 3) lines along the eaves of some buildings and the middles of some roads."""
    buildings = buildings.only(np.arange(min(len(buildings.id), _MOST_SHOWN)))
    roads = roads.only(np.arange(min(len(roads.id), _MOST_SHOWN)))
    sides, top = buildings.footprints.sides, buildings.level + buildings.height
    heights = np.broadcast_to(top[buildings.footprints.owner, None, None], (len(sides), 2, 1))
    return np.concatenate([np.dstack([sides, heights]), roads.steps[0]], dtype=np.float32)
