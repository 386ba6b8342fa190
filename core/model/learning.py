"""Works out the values of a place type from a part of an imported place. It needs only numpy."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from ..records import Array
from .city import BuildingType
from .mapped import MappedPlace
from .place_types import HECTARE, PlaceType

FEWEST = 12  # buildings, below which their measures say too little
_GROSS = 1.3  # the land of a quarter with its streets, over that of its lots
_MOST_WINDING = 0.2  # the excess of a street's tortuosity over 1 at a Winding of 1
_LARGEST = 0.85  # the quantile of buildings' sizes that counts as their greatest


def type_names(place: MappedPlace) -> Array:
    """Returns the name of the place type that each of a place's buildings stands in."""
    parcels = place.fabric.parcels
    return np.asarray(
        parcels.place_type[np.searchsorted(parcels.id, place.fabric.buildings.parcel)]
    )


def commonest_type(place: MappedPlace, chosen: Array) -> str:
    """Returns the name of the place type that most of some buildings stand in."""
    names, counts = np.unique(type_names(place)[chosen], return_counts=True)
    return str(names[counts.argmax()])


def learnt(place: MappedPlace, chosen: Array, usual: PlaceType) -> PlaceType:
    """Returns a place type like the buildings that a mask chooses, with their lots and streets.

    Whatever cannot be measured there, such as the arterials, stays as in the `usual` one.
    """
    own, grain = place.fabric.buildings.only(chosen), place.grain.only(chosen)
    hectares, attached = _GROSS * grain.lot_area.sum() / HECTARE, own.attached.mean() > 0.6
    winding, closed = grain.tortuosity.mean() - 1, np.isfinite(grain.block_length)
    patterns = {
        "GRID": grain.crossroads.mean() > 0.4 and winding < 0.04,
        "SUBURBAN": grain.dead_end.mean() > 0.2 and not attached,
        "ORGANIC": True,
    }
    low, middle, high = np.percentile(grain.lot_area, (16, 50, 84))
    found: dict[str, Any] = {
        "population": own.residents.sum() / hectares,
        "jobs": own.jobs.sum() / hectares,
        "street_pattern": next(name for name, holds in patterns.items() if holds),
        "street_winding": winding / _MOST_WINDING,
        "street_width": np.median(grain.street_width),
        "parcel_area": middle,
        "parcel_deviation": min((high - low) / 2 / middle, 0.6),
        "parcel_depth": np.median(grain.lot_depth),
        "building_height": np.median(own.height),
        "building_deviation": np.diff(np.percentile(own.height, (16, 84)))[0] / 2,
        "building_front_setback": np.median(grain.setback) * (np.median(grain.setback) > 1.5),
        "building_side_setback": 0 if attached else max(np.median(grain.side_gap) / 2, 1),
        "building_width": np.quantile(grain.width, _LARGEST),
        "building_depth": np.quantile(grain.depth, _LARGEST),
        "building_wings": own.irregular.mean(),
    }
    if closed.mean() > 0.3:
        lengths = np.percentile(grain.block_length[closed], (25, 50, 75))
        found["street_spacing_u"] = lengths[1]
        found["street_spacing_v"] = np.median(grain.block_width[closed])
        found["street_irregularity"] = (lengths[2] - lengths[0]) / lengths[1] / 2
    if (own.type == BuildingType.INDUSTRIAL).mean() > 0.6:
        found["use"] = "INDUSTRIAL"
    for field in (each for each in fields(PlaceType) if "min" in each.metadata):
        if field.name in found:
            limits = field.metadata["min"], field.metadata["max"]
            found[field.name] = round(float(np.clip(found[field.name], *limits)), 2)
    return replace(usual, **found)
