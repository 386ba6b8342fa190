"""Turns a city into the bytes that a .blend keeps, and the bytes of any release into a city.

The bytes name each kind of thing that the city holds by number, such as its classes of road. A
release that numbers them otherwise renumbers the city as it reads it.
"""

import dataclasses
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..geometry.raster import Raster
from ..records import Array, Record
from ..runtime import packing
from . import migrations
from .basis import UNBUILT
from .city import TRAITS, BuildingType, City, LandUse, Network
from .mapped import MappedPlace
from .place_types import PLACE_TYPES
from .road_classes import RoadClass

_KINDS = {
    **{
        kind.__name__: tuple(each.name for each in sorted(kind))
        for kind in (RoadClass, LandUse, BuildingType)
    },
    "PlaceType": tuple(PLACE_TYPES),
}


@dataclass(frozen=True)
class StoredCity:
    """A city with all that another release needs to read it."""

    format: int
    kinds: dict[str, tuple[str, ...]]  # the names of each kind, in the order of their numbers
    city: City


def to_chunks(city: City) -> list[Any]:
    """Returns the buffers that hold a city and its checksum, to be written one after another."""
    return packing.sealed(StoredCity(migrations.FORMAT, _KINDS, city))


def from_bytes(data: Any, *, verify: bool = True) -> City:
    """Returns the city that this or an earlier release stored. Its arrays can share the buffer.

    Damaged bytes raise ValueError, unless `verify` is off to spare the time of the checksum.
    """
    tree, arrays = packing.parse(packing.verified(data) if verify else data)
    stored = packing.build(StoredCity, migrations.upgrade(tree, arrays), arrays)
    return _up_to_date(stored.city, stored.kinds)


@dataclass(frozen=True)
class StoredPlace:
    """An imported place with all that another release needs to read it."""

    format: int
    kinds: dict[str, tuple[str, ...]]  # as in StoredCity
    place: MappedPlace


def place_to_bytes(place: MappedPlace) -> bytes:
    """Returns the bytes that hold an imported place and its checksum."""
    return packing.encode(StoredPlace(migrations.FORMAT, _KINDS, place))


def place_from_bytes(data: Any) -> MappedPlace:
    """Returns the place that this or an earlier release stored, or raises ValueError."""
    stored = packing.decode(StoredPlace, data)
    place = _with_columns_renumbered(stored.place, numbers := _numbers(stored.kinds))
    network, planned, railways = (
        _with_classes(_with_all_traits(each), numbers["RoadClass"])
        for each in (place.fabric.network, place.fabric.planned, place.railways)
    )
    fabric = replace(place.fabric, network=network, planned=planned)
    return replace(place, fabric=fabric, railways=railways)


def _numbers(kinds: dict[str, tuple[str, ...]]) -> dict[str, Array]:
    """Returns today's number for each stored one, of every kind."""
    return {
        kind: np.array([names.index(name) for name in kinds[kind]])
        for kind, names in _KINDS.items()
    }


def _with_all_traits(roads: Network) -> Network:
    return replace(roads, traits=_widened(roads.traits, np.zeros((), TRAITS)))


def _up_to_date(stored: City, kinds: dict[str, tuple[str, ...]]) -> City:
    """Returns a city with all of today's columns and numbers, given the names of its own."""
    city = _with_all_columns(replace(stored, unedited=None, painted=None))
    if any(kinds[kind] != names for kind, names in _KINDS.items()):
        city = _renumbered(city, _numbers(kinds))
    unedited, painted = (
        each and _up_to_date(each, kinds) for each in (stored.unedited, stored.painted)
    )
    return replace(city, unedited=unedited, painted=painted)


def _with_all_columns(city: City) -> City:
    """Adds the columns that the basis and the traits of roads have gained, with their defaults."""
    fabric = city.fabric
    network, planned = map(_with_all_traits, (fabric.network, fabric.planned))
    if railways := fabric.railways:
        railways = replace(railways, network=_with_all_traits(railways.network))
    fabric = replace(fabric, network=network, planned=planned, railways=railways)
    basis = city.basis.like(_widened(city.basis.values, UNBUILT))
    return replace(city, basis=basis, fabric=fabric)


def _widened(rows: Array, default: Array) -> Array:
    if rows.dtype == default.dtype:
        return rows
    found = np.full(rows.shape, default)
    for name in rows.dtype.names or ():
        found[name] = rows[name]
    return found


def _renumbered(city: City, numbers: dict[str, Array]) -> City:
    """Returns the city in today's numbers, which `numbers` gives for the stored ones of each kind.

    Tables declare their columns of kinds. This also handles those that lie within other arrays.
    """
    city, uses = _with_columns_renumbered(city, numbers), numbers["LandUse"]
    fabric, growth, table = city.fabric, city.growth, city.fabric.neighbourhoods
    shares = np.zeros((len(table.id), len(LandUse)))
    shares[:, uses] = table.planned
    fabric = replace(
        fabric,
        network=_with_classes(fabric.network, numbers["RoadClass"]),
        planned=_with_classes(fabric.planned, numbers["RoadClass"]),
        neighbourhoods=replace(table, planned=shares),
    )
    if railways := fabric.railways:
        network = _with_classes(railways.network, numbers["RoadClass"])
        fabric = replace(fabric, railways=replace(railways, network=network))
    if growth:
        reserved = growth.reserved.values
        renamed = np.append(uses, -1).astype(reserved.dtype)[reserved]
        growth = replace(growth, reserved=growth.reserved.like(renamed))
    basis = _with_zones(city.basis, numbers["PlaceType"])
    return replace(city, fabric=fabric, growth=growth, basis=basis)


def _with_columns_renumbered(record: Record, numbers: dict[str, Array]) -> Record:
    every: Any = record
    changes = {}
    for field in dataclasses.fields(every):
        value = getattr(every, field.name)
        if kind := field.metadata.get("kind"):
            changes[field.name] = numbers[kind.__name__].astype(value.dtype)[value]
        elif dataclasses.is_dataclass(value):
            changes[field.name] = _with_columns_renumbered(value, numbers)
    found: Record = replace(every, **changes)
    return found


def _with_classes(roads: Network, classes: Array) -> Network:
    traits = roads.traits.copy()
    traits["road_class"] = classes[traits["road_class"]]
    return replace(roads, traits=traits)


def _with_zones(basis: Raster, place_types: Array) -> Raster:
    """Renumbers the zones, in which the place types come first and the regions follow them."""
    values = basis.values.copy()
    regions = len(PLACE_TYPES) + np.arange(values["zone"].max() + 1)
    values["zone"] = np.append(place_types, regions)[values["zone"]]
    return basis.like(values)
