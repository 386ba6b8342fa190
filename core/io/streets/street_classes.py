"""Which of a file's lines are streets, of what class, and how they are used."""

from typing import Any

from ...model.road_classes import IS_FAST, RoadClass
from ..requests import StreetKind

# The keys that hold a class: OpenStreetMap's, Geofabrik's, our own plan's, and common others.
_KEYS = ("highway", "fclass", "class", "road_class", "roadclass", "type")
_CLASSES = {
    **dict.fromkeys(("motorway", "highway"), RoadClass.HIGHWAY),
    **dict.fromkeys(("motorway_link", "ramp"), RoadClass.RAMP),
    **dict.fromkeys(("trunk", "primary", "secondary", "arterial"), RoadClass.ARTERIAL),
    **dict.fromkeys(("tertiary", "distributor"), RoadClass.DISTRIBUTOR),
    **dict.fromkeys(
        (
            *("residential", "unclassified", "living_street", "road", "street"),
            *(f"{kind}_link" for kind in ("trunk", "primary", "secondary", "tertiary")),
        ),
        RoadClass.STREET,
    ),
    "pedestrian": RoadClass.PEDESTRIAN,
}
_NO_STREETS = {
    *("footway", "footpath", "path", "sidewalk", "crosswalk", "crossing", "steps", "trail"),
    *("cycleway", "bridleway", "corridor", "elevator", "platform", "via_ferrata"),
    *("service", "driveway", "parking_aisle", "services", "rest_area", "escape", "emergency_bay"),
    *("track", *(f"track_grade{grade}" for grade in range(1, 6)), "raceway"),
    *("busway", "bus_guideway", "bus_stop", "ferry", "rail", "railway", "tram", "subway"),
    *("proposed", "planned", "construction", "abandoned", "disused", "razed", "no"),
    *("river", "stream", "canal", "drain", "ditch", "boundary"),
}
_OTHER_THINGS = ("railway", "waterway", "power", "barrier", "boundary", "building", "natural")
_YES = ("yes", "true", "t", "1")
_NO = ("no", "false", "f", "0")


def of(tags: dict[str, Any], *, tagged: bool) -> tuple[RoadClass | None, str]:
    """Returns a line's class, or None if it is no street; and the file's word, if that is unknown.

    In a file that is `tagged` with `highway`, a line without that key is something else.
    """
    given = next(filter(None, (_text(tags, key) for key in _KEYS[: 1 if tagged else None])), "")
    name = given.lower().replace(" ", "_")
    if name in _NO_STREETS or (_text(tags, "area").lower() in _YES and name != "pedestrian"):
        return None, ""
    if tagged and not name:
        return None, ""
    other = any(_text(tags, key) for key in _OTHER_THINGS)
    if name not in _CLASSES:
        if not tagged and (other or _text(tags, "subtype") in ("rail", "water")):
            return None, ""
        return RoadClass.STREET, given
    return _CLASSES[name], ""


def is_underground(tags: dict[str, Any]) -> bool:
    """Returns whether a line runs in a tunnel of any kind, or under the ground."""
    tunnel = _text(tags, "tunnel").lower() not in ("", *_NO)
    return tunnel or _text(tags, "location").lower() == "underground"


def kind_of(tags: dict[str, Any], road_class: RoadClass) -> tuple[StreetKind, bool]:
    """Returns how a street is used, and whether its traffic runs against its points."""
    ring = _text(tags, "junction").lower() in ("roundabout", "circular")
    given = (_text(tags, "oneway") or _text(tags, "one_way")).lower()
    against = given in ("-1", "reverse")
    one_way = against or ring or given in _YES
    tram = "tram" in (_text(tags, "embedded_rails"), _text(tags, "railway"))
    kind = StreetKind(
        road_class,
        one_way=one_way and road_class != RoadClass.PEDESTRIAN,
        ring=ring,
        tram=tram and not IS_FAST[road_class],
    )
    return kind, against


def _text(tags: dict[str, Any], key: str) -> str:
    """Returns a tag's value, or the first of several."""
    value = tags.get(key)
    value = value[0] if isinstance(value, list) and value else value
    return "" if value is None else str(value).split(";")[0].strip()
