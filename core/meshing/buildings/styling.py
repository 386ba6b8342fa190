"""Gives each building a date, a style of its look that suits it, and that style's materials."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...geometry import keyed_random
from ...model.city import Buildings, BuildingType
from ...model.looks import built_in, dating
from ...model.looks.look import BUILDING_TYPES, Standing
from ...records import Array, Table
from ..look_map import LookMap
from ..restyling import UNSET, Restyled, instead, style_number
from . import roofing
from .choices import Chosen, Rules, choose, draw

_QUARTER = 140.0  # m across which most buildings share their taste, as if by one builder
_CONFORMING = 0.55  # the share of buildings that do
_CORNER_SHOP = 300.0  # m², under which a low, free shop or office looks like the houses around it
_LINGERING = 7.0  # years in which a style that is out of its time becomes 2.7 times as rare
_UNSUITED = 1e-5  # what is left of a style's weight for each respect in which it does not suit
_CARED_FOR = 0.2  # the rate at which a detached house wears, against any other building
_RENEWED = 110.0  # years after which a building looks no older, since it is kept up
_ALBEDO = 0.8  # the share of a palette's colour that a wall reflects
_TYPE_COLUMNS = np.array([BUILDING_TYPES.index(kind.name) for kind in BuildingType])


@dataclass(frozen=True)
class Styled(Table):
    """What was chosen for each building from its look, with one row for each."""

    look: Array  # its position in `LookMap.every`
    date: Array  # the year in which it was built
    wear: Array  # from 0 for new to 1 for derelict
    wall: Array  # a Surface
    tint: Array  # (n, 3): the linear colour of its walls
    style: Chosen  # the entries of its `Style`, such as the colours `trim`, `joinery` and `accent`
    facade: Chosen  # the entries of its `FacadeRule`
    domestic: Array  # whether it stands free, and its facade rule makes it look like a home
    bay: Array  # m of wall for one column of windows
    window: Array  # (n, 3): width, height and sill height, in m
    roof: roofing.Roofing
    name: Array  # the `style_number` of its style
    dice: Array  # the id from which all of this was drawn
    asked: Restyled


class _Catalogue(NamedTuple):
    """Holds the styles of some looks that are switched on, with a row for each style."""

    look: Array
    name: Array  # its `style_number`
    styles: Rules
    facades: Rules
    roofs: Rules


@lru_cache(4)
def _catalogue(sources: tuple[str, ...]) -> _Catalogue:
    rows = [
        (number, name, look, style, look.facades[style.facade], look.roofs[style.roof])
        for number, look in enumerate(map(built_in.resolved, sources))
        for name, style in look.styles.items()
        if style.enabled and style.weight
    ]
    numbers, names, looks, *records = zip(*rows, strict=True)
    named = np.array([style_number(name) for name in names])
    return _Catalogue(np.array(numbers), named, *(Rules(each, looks) for each in records))


def looks_like_a_house(buildings: Buildings) -> Array:
    """Returns which buildings are shops or offices that are small and low, and stand free."""
    free = (buildings.type == BuildingType.COMMERCIAL) & ~buildings.attached
    return np.asarray(free & (buildings.floors <= 2) & (buildings.footprints.areas < _CORNER_SHOP))


def _fitness(styles: Rules, buildings: Buildings, dates: Array, year: int) -> Array:
    """Returns a weight for each building and style.

    A style that does not suit is a last resort, and one from a later year the very last.
    """
    floors, (fewest, most) = buildings.floors[:, None], styles.column("floors").T
    begins, ends = styles.column("years").T
    standing = np.where(buildings.attached, Standing.FREE, Standing.ATTACHED)[:, None]
    faults = (floors < fewest).astype(np.int8) + (floors > most)
    faults += standing == styles.column("standing")
    faults += buildings.footprints.areas[:, None] < styles.column("area")
    kind = np.where(looks_like_a_house(buildings), BuildingType.HOUSE, buildings.type)
    faults += 2 * ~styles.column("types").T[_TYPE_COLUMNS][kind]
    dates = dates.astype(np.float32)[:, None]
    untimely = np.maximum(begins.astype(np.float32) - dates, dates - ends.astype(np.float32))
    timely = np.exp(-untimely.clip(0, 8 * _LINGERING) / np.float32(_LINGERING))
    weight = styles.column("weight") * _UNSUITED ** (8.0 * (begins > year))
    return np.asarray(weight * timely * (_UNSUITED ** np.arange(6.0))[faults])


def _wear(ids: Array, years: Array, setting: Array) -> Array:
    """Returns how worn buildings of some ages are. At a `setting` of 0.5 their ages decide it."""
    aged = np.sqrt(np.clip(years / _RENEWED, 0, 1)) * (0.35 + 0.65 * draw(ids, "upkeep"))
    usual, ruined = 0.08 + 0.5 * aged, 0.8 + 0.2 * aged
    neglect = np.maximum(2 * setting - 1, 0)
    return np.asarray(usual * np.minimum(2 * setting, 1) + (ruined - usual) * neglect)


def style(buildings: Buildings, looks: LookMap) -> Styled:
    """Returns each building's date, materials, colours and rules, as drawn from its id.

    Whatever the artist has asked of a building takes the place of its draw.
    """
    places, catalogue = buildings.places, _catalogue(looks.sources)
    asked = looks.restyled.of(buildings.id)
    ids, look = (
        instead(asked.dice, dating.builders(buildings)),
        instead(asked.look, looks.at(places)),
    )
    dates = dating.dates(
        buildings, np.array([each.history for each in looks.every])[look], looks.year
    )
    dates = np.minimum(instead(asked.date, dates), looks.year)
    weights = _fitness(catalogue.styles, buildings, dates, looks.year)
    if len(looks.sources) > 1:
        weights *= look[:, None] == catalogue.look
    if (asked.style != UNSET).any():
        named = (asked.style[:, None] == catalogue.name) & (look[:, None] == catalogue.look)
        weights = np.where(named.any(axis=1, keepdims=True), named, weights)
    taste = keyed_random.key(0, "taste")
    quarter = keyed_random.uniform_at(taste, looks.as_founded(places) // _QUARTER)
    conforms = (draw(ids, "conforms") < _CONFORMING) & (buildings.floors < dating.TALL)
    conforms &= ids == buildings.id
    row = choose(weights, np.where(conforms, quarter, draw(ids, "style")))
    dates = np.minimum(np.clip(dates, *catalogue.styles.column("years")[row].T), looks.year)
    chosen, facade, roof = (Chosen(rules, row, ids) for rules in catalogue[2:])

    def varied(purpose: str, amount: float) -> Array:
        return 1 + amount * (2 * draw(ids, purpose) - 1)

    cared_for = ((buildings.type == BuildingType.HOUSE) | facade.domestic) & ~buildings.attached
    wall, tint = chosen.finish("walls")
    width = facade.window_width * varied("window width", 0.1)
    height = facade.window_height * varied("window height", 0.07)
    years = (looks.year - dates) * np.where(cared_for, _CARED_FOR, 1)
    wear = _wear(ids, years, looks.wear_at(places))
    return Styled(
        look=look,
        date=np.rint(dates).astype(np.int32),
        wear=instead(asked.wear, wear).astype(np.float32),
        wall=instead(asked.wall, wall),
        tint=instead(asked.tint, tint * (_ALBEDO * varied("wall brightness", 0.12))[:, None]),
        style=chosen,
        facade=facade,
        domestic=facade.domestic & ~buildings.attached,
        bay=facade.bay * varied("bay", 0.1),
        window=np.stack([width, height, facade.sill], axis=1),
        roof=roofing.choose(buildings, roof, dates, looks.year, asked),
        name=catalogue.name[row],
        dice=ids,
        asked=asked,
    )
