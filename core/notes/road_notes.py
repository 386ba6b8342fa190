"""Widens, narrows, redirects and removes single roads of a solved city.

No height is fitted again, so nothing changes but the road and the lots along it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..geometry import shapes
from ..geometry.proximity import Proximity
from ..model import overrides, road_lookup
from ..model.city import City, Fabric, Network, Roads
from ..model.drawn_roads import NARROWEST, WIDEST
from ..model.notes import RoadNote
from ..model.road_classes import PAVEMENT
from ..records import Array
from ..roads import directions_of_travel
from ..roads import network as net
from . import refronting

_ON_IT = 0.1  # m from a road's line, within which a segment is part of it
_OFF_A_MONUMENT = 0.3  # m


def imposed(city: City, notes: Sequence[RoadNote]) -> City:
    """Returns a city under some notes, which holds the given one as `unedited`.

    The report says which notes could not be followed, and leaves out the people who had to go.
    """
    if not notes:
        return city
    fabric, roads, said = city.fabric, city.roads, list[str]()
    for note in notes:
        row = road_lookup.road_at(roads, np.array([note.x, note.y]))
        if row is None:
            said.append("A note names a road that is no longer there. Take it back under Notes.")
        elif not note.removed:
            fabric, roads, objection = _changed(fabric, roads, row, note)
            said += [objection] * bool(objection)
        elif objection := road_lookup.objection_to_removing(roads, row):
            said.append(objection)
        else:
            fabric, roads = _without(fabric, roads, row)
    limits = city.floor_limits
    if limits is not None:
        limits = limits[np.isin(city.fabric.buildings.id, fabric.buildings.id)]
    before, after = overrides.as_seen(city)[1], overrides.apply(fabric, city.overrides, limits)[1]
    report = replace(
        city.report,
        population=city.report.population + int(after.residents.sum() - before.residents.sum()),
        jobs=city.report.jobs + int(after.jobs.sum() - before.jobs.sum()),
        notes=(*city.report.notes, *dict.fromkeys(said)),
    )
    return replace(
        city, fabric=fabric, roads=roads, floor_limits=limits, report=report, unedited=city
    )


def _segments(network: Network, road: Roads) -> Array:
    """Returns which segments of a network lie along some roads, and are of their class."""
    on = Proximity(road.steps[0][..., :2], 0.0, _ON_IT).gaps(net.midpoints(network))[1] >= 0
    return np.asarray(on & np.isin(network.road_class, road.road_class))


def _changed(fabric: Fabric, roads: Roads, row: int, note: RoadNote) -> tuple[Fabric, Roads, str]:
    """Returns the plan with one road as a note asks, and a sentence if it cannot be so wide."""
    old, own = roads.only(np.array([row])), np.arange(len(roads.id)) == row
    width = float(np.clip(note.width, NARROWEST, WIDEST) if note.width else old.width[0])
    room = max(_room(fabric, old), float(old.width[0]))
    objection = f"A landmark stands in the way, so a road is only {room:.1f} m wide."
    values: dict[str, float] = {"width": min(width, room)}
    if note.section is not None:
        values["section"] = note.section
    network = net.flagged(fabric.network)
    segments = _segments(network, old)
    for name, value in values.items():
        network.traits[name][segments] = value
    if note.flow:
        along = road_lookup.heading_at(old, np.array([note.x, note.y]))
        values["one_way"] = sense = np.sign(along @ note.flow)
        steps = old.steps[0][..., :2]
        step = Proximity(steps, 0.0, _ON_IT).gaps(net.midpoints(network)[segments])[1]
        ways = sense * (steps[step, 1] - steps[step, 0])
        network.traits["heading"][segments] = directions_of_travel.encode(ways) * (sense != 0)
    columns = {name: getattr(roads, name) for name in values}
    now = replace(
        roads, **{n: np.where(own, values[n], old).astype(old.dtype) for n, old in columns.items()}
    )
    fabric = replace(fabric, network=network)
    if now.width[row] != old.width[0] and not old.tunnel[0]:
        fabric = refronting.resized(fabric, old, now, float(now.width[row]))
    return fabric, now, objection * (width > room)


def _room(fabric: Fabric, road: Roads) -> float:
    """Returns the greatest width in metres at which a road's pavements touch no monument."""
    structures = fabric.structures
    monuments = structures.footprints[np.isin(structures.parcel, fabric.sites.id)]
    line = shapes.lines(road.points[:, :2], road.sizes)[0]
    away = shapely.distance(line, shapes.to_shapely(monuments)).min(initial=np.inf)
    return float(2 * (away - PAVEMENT[road.road_class[0]] - _OFF_A_MONUMENT))


def _without(fabric: Fabric, roads: Roads, row: int) -> tuple[Fabric, Roads]:
    going = road_lookup.going_with(roads, row)
    gone, left = roads.only(going), roads.only(~going)
    network = net.select(fabric.network, ~_segments(fabric.network, gone))
    return refronting.cleared(replace(fabric, network=network), gone, left), left
