"""Place types (Vanegas 2012, section 5): their parameters, and the presets that hold them."""

import json
import math
from dataclasses import asdict, dataclass, fields
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..errors import CityError
from ..records import Array
from .declaration import setting
from .first_release import stated

PRESET_VERSION = 1
HOME_AREA = 52.0  # m² of floor for a resident, stairs and walls included
JOB_AREA = 30.0  # m² of floor for a job in an office or shop
INDUSTRIAL_JOB_AREA = 60.0
HECTARE = 10_000.0  # m²


def _metres(default: float, name: str, description: str, low: float, high: float) -> Any:
    return setting(
        float(default), name, f"{description} (in metres)", min=low, max=high, step=100, precision=1
    )


def _share(default: float, name: str, description: str) -> Any:
    return setting(float(default), name, description, min=0.0, max=1.0, subtype="FACTOR")


def _degrees(name: str, description: str) -> Any:
    return setting(
        0.0, name, f"{description}, in degrees", min=0.0, max=40.0, step=100, precision=0
    )


def _choice(name: str, description: str, **items: str) -> Any:
    listed = tuple((key, key.title(), text) for key, text in items.items())
    return setting(listed[0][0], name, description, items=listed)


@dataclass(frozen=True)
class PlaceType:
    """The parameters of one kind of neighbourhood.

    The u direction runs along its blocks, and v across them.
    """

    use: str = _choice(
        "Use",
        "What the buildings are for",
        MIXED="Homes, shops and offices, as the paint has them",
        RETAIL="Shops; painted residents become jobs",
        INDUSTRIAL="Sheds and works; painted residents become jobs",
        INSTITUTIONAL="Schools and hospitals; painted residents become jobs",
    )
    population: float = setting(
        0.0,
        "People",
        "The usual number per hectare, which is used where a region has no paint",
        min=0.0,
        max=800.0,
        precision=0,
        step=100,
    )
    jobs: float = setting(
        0.0,
        "Jobs",
        "The usual number per hectare, which is used where a region has no paint",
        min=0.0,
        max=3500.0,
        precision=0,
        step=100,
    )

    # Each of these has its habits in roads.street_patterns.
    street_pattern: str = _choice(
        "Pattern",
        "How the streets are laid out",
        GRID="Straight through, at right angles",
        RADIAL="Rings and spokes around the centre",
        ORGANIC="Crooked lanes that mostly meet in T junctions",
        SUBURBAN="Loops, and dead ends with turning circles",
        CONTOUR="Along the slope, joined by switchbacks",
    )
    street_winding: float = _share(0, "Winding", "How much streets curve between junctions")
    street_spacing_u: float = _metres(
        150, "Block Length", "The distance between cross streets", 50, 600
    )
    street_spacing_v: float = _metres(
        80, "Block Width", "The distance between the long streets", 45, 400
    )
    street_irregularity: float = _share(0, "Irregularity", "How much blocks differ in size")
    street_turn: float = _degrees("Turn", "The most that a street turns at a junction")
    street_width: float = _metres(6.5, "Width", "The width of streets from kerb to kerb", 4, 14)
    street_radials: int = setting(
        0, "Radials", "Streets that fan out from each district's middle", min=0, max=8
    )

    arterial_spacing_u: float = _metres(
        700, "Spacing Along", "The distance between the arterials that cross the blocks", 250, 2000
    )
    arterial_spacing_v: float = _metres(
        700,
        "Spacing Across",
        "The distance between the arterials that run along the blocks",
        250,
        2000,
    )
    arterial_irregularity: float = _share(0.2, "Irregularity", "How much districts differ in size")
    arterial_turn: float = _degrees("Turn", "The most that an arterial turns at a junction")
    arterial_width: float = _metres(
        11, "Width", "The width of arterials from kerb to kerb, at the type's usual density", 6, 24
    )
    arterial_radials: int = setting(
        0, "Radials", "Avenues that fan out from the centre", min=0, max=8
    )

    parcel_method: str = _choice(
        "Division",
        "How blocks are divided",
        STRIPS="Side by side along the street",
        BOXES="Halved again and again; a block that is not compact gets strips",
        PERIMETER="A closed ring around a courtyard",
    )
    parcel_area: float = setting(
        500.0,
        "Area",
        "The area of an average parcel, in m²",
        min=120.0,
        max=20_000.0,
        precision=0,
        step=1000,
    )
    parcel_deviation: float = _share(
        0.2, "Variety", "How much the areas of parcels vary, as a share of the mean"
    )
    parcel_offset: float = _share(
        0.2, "Split Offset", "How far from its middle a block may be split"
    )
    parcel_depth: float = _metres(
        30, "Depth", "How far strips and rings reach back from the street", 12, 120
    )
    park_share: float = _share(0.03, "Parks", "The share of the land left as parks")

    building_rule: str = _choice(
        "Rule",
        "What decides how high buildings are",
        LEAST="The Height is a minimum, and buildings rise to hold their people",
        EXACT="Buildings have the Height, and the population follows their floor area",
    )
    building_height: float = _metres(
        6,
        "Height",
        "The mean height. Under the rule Least, buildings can rise to four times this or more",
        3,
        200,
    )
    building_deviation: float = _metres(1, "Variety", "How much heights vary", 0, 100)
    building_front_setback: float = _metres(
        0, "Front Setback", "The distance from the pavement to a building", 0, 40
    )
    building_side_setback: float = _metres(
        0, "Side Setback", "The distance to the parcel's sides. At 0 walls are shared", 0, 20
    )
    building_width: float = _metres(
        60, "Greatest Width", "The greatest size of a building along its street", 6, 200
    )
    building_depth: float = _metres(
        30, "Greatest Depth", "The greatest size of a building away from its street", 6, 200
    )
    building_wings: float = _share(
        0.5, "Wings", "The share of buildings with an L, T, U or courtyard plan"
    )


def floor_area_ratio(population: Array, jobs: Array) -> Array:
    """Returns the floor area that people and jobs per hectare need, over the land's area.

    This is eq. 9 of Vanegas 2009.
    """
    return (HOME_AREA * population + JOB_AREA * jobs) / HECTARE


@lru_cache(256)
def arterial_style(place: PlaceType) -> tuple[Any, ...]:
    """Returns the values of those parameters of a place type that shape major roads."""
    shaping = ("arterial_", "street_pattern", "street_winding")
    return tuple(value for key, value in stated(place).items() if key.startswith(shaping))


def to_preset(place: PlaceType) -> str:
    """Returns a place type as the JSON text of a preset."""
    values = {key: round(v, 4) if isinstance(v, float) else v for key, v in asdict(place).items()}
    return json.dumps({"format_version": PRESET_VERSION, "place_type": values}, indent=2) + "\n"


def from_preset(data: bytes) -> PlaceType:
    """Reads a preset, or says what is wrong with it. A missing parameter takes its default."""
    try:
        preset = json.loads(data)  # detects UTF-16 and a byte-order mark
    except (ValueError, RecursionError) as error:
        raise CityError(
            f"The preset is not valid JSON ({error}). Mend it, or save it again."
        ) from error
    if not isinstance(preset, dict) or not isinstance(preset.get("place_type"), dict):
        raise CityError("That file is no place type preset. Pick one made with Save Preset.")
    version = preset.get("format_version")
    if not isinstance(version, int | float):
        raise CityError(f"The preset's format_version is {version!r}. Make it a number, such as 1.")
    if version > PRESET_VERSION:
        raise CityError(
            f"The preset's format_version is {version!r}, not {PRESET_VERSION}. Update the add-on."
        )
    return _checked(preset["place_type"])


def _checked(values: dict[str, Any]) -> PlaceType:
    declared, result = {field.name: field for field in fields(PlaceType)}, {}
    for key, value in values.items():
        if key not in declared:
            raise CityError(f"The preset has an unknown parameter, '{key}'. Rename or remove it.")
        limits = declared[key].metadata
        if "items" in limits:
            choices = [item[0] for item in limits["items"]]
            valid, wanted = value in choices, f"one of {', '.join(choices)}"
        else:
            number = isinstance(value, int | float) and not isinstance(value, bool)
            valid = number and limits["min"] <= value <= limits["max"] and math.isfinite(value)
            wanted = f"a number from {limits['min']:g} to {limits['max']:g}"
        if not valid:
            raise CityError(f"The preset's '{key}' is {value!r}. Make it {wanted}.")
        result[key] = type(getattr(PlaceType, key))(value)
    return PlaceType(**result)


_DATA = json.loads(Path(__file__).with_name("place_types.json").read_bytes())
# A painted place type is a grey that counts its place here, so a new one goes at the end.
PLACE_TYPES = {name: _checked(entry["values"]) for name, entry in _DATA.items()}
CHOICES = tuple((name, entry["label"], entry["description"]) for name, entry in _DATA.items())
GREY_STEP = 1 / 20  # the n-th place type, counted from 1, is painted as n such steps
