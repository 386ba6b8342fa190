"""Places the plant on flat roofs. Each roof is a grid of cells, so that no two things collide."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.city import BuildingType
from ...model.looks.roof_rules import RoofForm, Tank
from ...records import Array, Table, concatenate
from .. import faces
from ..modules import roof_plant, roof_stacks, roof_windows
from ..modules.fittings import Fittings, Maker, Spots
from . import chimneys, massing, roof_edges, roofs
from .choices import among, choose, draw
from .crowns import Crowns
from .dormers import SOLAR_FROM
from .rooftops import Rooftops, StairHeads
from .walls import SurveyedBuildings

_CELL = 3.3  # m each way, at the least
_MOST_CELLS = 12  # each way
_MARGIN = 0.7  # m inside the edge of the roof
_MOST_FAR = 9.0  # things on one roof that are large enough to be made far from the camera
_BUSIER = ((5, 14), (1, 2.2))  # floors, and the factor on the large plant that they need
_TANKS_FROM, _RAILINGS_FROM, _OLD_UNTIL = 1880, 1950, 1945  # the years
_ROOFLIGHTS_FROM = 1850  # the year
_CASINGS = (
    (0.36, 0.37, 0.36),
    (0.17, 0.19, 0.2),
    (0.4, 0.37, 0.29),
    (0.27, 0.29, 0.3),
    (0.2, 0.23, 0.2),
)


class _Thing(NamedTuple):
    """One kind of plant."""

    maker: Maker
    far: Maker | None
    since: int  # the first year in which it is seen
    homes: float  # the share of cells that have one, on a building of homes
    works: float  # the same on any other building
    rule: str = ""  # the chance of the roof rule that it needs


_THINGS = (
    _Thing(roof_plant.air_handler, roof_plant.far_air_handler, 1955, 0.035, 0.13),
    _Thing(roof_plant.cooling_tower, roof_plant.far_cooling_tower, 1950, 0.0, 0.035),
    _Thing(roof_plant.condensers, roof_plant.far_condensers, 1968, 0.13, 0.09),
    _Thing(roof_plant.duct, roof_plant.far_duct, 1940, 0.02, 0.08),
    _Thing(roof_plant.lantern, roof_plant.far_lantern, 1840, 0.07, 0.07, "rooflights"),
    _Thing(roof_plant.ventilators, None, 1880, 0.13, 0.12),
    _Thing(roof_plant.pipes, None, 1870, 0.13, 0.08),
    _Thing(roof_plant.hatch, None, 1000, 0.035, 0.03),
    _Thing(roof_plant.terrace, None, 1975, 0.03, 0.0),
)


@dataclass(frozen=True)
class _Cells(Table):
    """Squares of flat roof that have room for one thing each."""

    rows: Array  # of the buildings
    ids: Array  # for draws
    middle: Array  # (n, 3)
    along: Array  # (n, 2): a unit vector along the roof
    size: Array  # m each way
    share: Array  # how far it is across its roof, from 0 to 1
    line: Array  # the number of its row of cells, counted across the roof
    edge: Array  # whether it is at either end of its roof

    @property
    def spots(self) -> Spots:
        """The middles of the cells, as places for modules."""
        return Spots(self.rows, self.middle, self.along)


def _cells(tops: Rooftops, heads: StairHeads) -> _Cells:
    """Returns the cells of some roofs, without those under or beside a stair head."""
    long, wide, along = roofs.axes(tops.quads)
    columns, lines = (
        np.clip((extent - 2 * _MARGIN) // _CELL, 0, _MOST_CELLS).astype(np.int64)
        for extent in (long, wide)
    )
    own, nth = owners(columns * lines), ranks(columns * lines)
    ids, rows, columns, lines = tops.ids[own] + 17 * nth, tops.rows[own], columns[own], lines[own]
    steps = (long[own] - 2 * _MARGIN) / columns, (wide[own] - 2 * _MARGIN) / lines
    u, v = (
        (_MARGIN + (place + 0.5) * step) / extent[own]
        for place, step, extent in zip(
            (nth % columns, nth // columns), steps, (long, wide), strict=True
        )
    )
    middle = faces.at_height(roofs.within(tops.quads[own], u, v), tops.level[own])
    size, free = np.minimum(*steps), np.ones(len(own), bool)
    beside = np.flatnonzero(np.isin(rows, heads.rows))
    head = heads.only(np.searchsorted(heads.rows, rows[beside]))
    apart = roofs.as_complex(middle[beside] - head.foot) * roofs.as_complex(head.along).conj()
    free[beside] = (np.abs(roofs.as_points(apart)) > head.size[:, :2] / 2 + _CELL / 2).any(axis=1)
    edge = (nth % columns == 0) | (nth % columns == columns - 1)
    return _Cells(rows, ids, middle, along[own], size, v, nth // columns, edge).only(free)


def fit(
    built: SurveyedBuildings,
    decks: Rooftops,
    quads: Array,
    *,
    heads: StairHeads,
    crowns: Crowns,
    fittings: Fittings,
) -> None:
    """Adds all that stands on flat roofs. `quads` are the ranges of all the buildings."""
    buildings, roof = built.buildings, built.styled.roof
    flat, counts = roof.form == RoofForm.FLAT, buildings.ranges.ring_counts
    _railings(built, np.flatnonzero(flat & fittings.close), fittings)
    _stair_doors(built, heads.only(fittings.close[heads.rows]), fittings)
    if not flat.any():
        return
    flat[crowns.rows] = False
    wing = np.flatnonzero((ranks(counts) > 0) & (flat & (buildings.podium == 0))[owners(counts)])
    wings = decks.only(np.searchsorted(decks.rows, owners(counts)[wing]))
    wings = replace(wings, ids=wings.ids + 1009 * ranks(counts)[wing], quads=quads[wing])
    cells = _cells(concatenate([decks.only(flat[decks.rows]), wings, crowns.decks]), heads)
    for place in (_tanks, _solar, _chimneys, _rooflights):
        cells = place(built, cells, fittings)
    _scatter(built, cells, fittings)


def _scatter(built: SurveyedBuildings, cells: _Cells, fittings: Fittings) -> None:
    """Adds the plant and the aerials that each building's use and year call for to its cells."""
    buildings, roof = built.buildings, built.styled.roof
    rows, year = cells.rows, roof.year[cells.rows]
    homes = np.isin(buildings.type, (BuildingType.HOUSE, BuildingType.APARTMENTS))[rows]
    weights = np.zeros((len(rows), len(_THINGS) + 2))
    for column, thing in enumerate(_THINGS):
        allowed = getattr(roof.rule, thing.rule)[rows] if thing.rule else True
        weights[:, column] = (
            np.where(homes, thing.homes, thing.works) * (year >= thing.since) * allowed
        )
    weights[:, -2] = 0.08 * (roof.rule.aerials[rows] & (year >= chimneys.AERIALS_FROM))
    weights *= (0.7 + 0.7 * draw(buildings.id, "plant"))[rows, None]
    large = np.flatnonzero([thing.far is not None for thing in _THINGS])
    weights[:, large] *= np.interp(buildings.floors[rows], *_BUSIER)[:, None]
    expected = np.bincount(rows, weights[:, large].sum(axis=1), len(buildings.id))
    weights[:, large] *= (_MOST_FAR / np.maximum(expected, _MOST_FAR))[rows, None]
    weights[:, -1] = np.maximum(1 - weights.sum(axis=1), 0.05)
    chosen = choose(weights, draw(cells.ids, "thing"))
    for column, thing in enumerate(_THINGS):
        own = cells.only((chosen == column) & (fittings.close[rows] | (thing.far is not None)))
        if not len(own.rows):
            continue
        size = np.minimum(own.size / _CELL, 1.5 if thing.far else 1) * (
            0.8 + 0.2 * draw(own.ids, "size")
        )
        turn = 1j ** (4 * draw(own.ids, "turn")).astype(np.int64)
        slack = (own.size - size * (_CELL - 0.3)) * (draw(own.ids, "shift") - 0.5)
        along = roofs.as_points(roofs.as_complex(own.along) * turn)
        spots = Spots(own.rows, own.middle + faces.at_height(along * slack[:, None], 0.0), along)
        kind, paint = (
            (3 * draw(own.ids, "kind")).astype(np.int64),
            among(_CASINGS, draw(own.ids, "casing")),
        )
        kind *= fittings.close[own.rows]  # far ones share one model
        fittings.add(thing.maker, spots, kind, far=thing.far, scale=(size, size, size), paint=paint)
    own = cells.only((chosen == len(_THINGS)) & fittings.close[rows])
    dish = (roof.year[own.rows] >= chimneys.DISHES_FROM) & (draw(own.ids, "dish") < 0.55)
    for maker, picked, aim in (
        (roof_stacks.dish, dish, chimneys.SATELLITE),
        (roof_stacks.aerial, ~dish, chimneys.TRANSMITTER),
    ):
        spots = Spots(own.rows, own.middle, chimneys.aimed(own.ids, aim)).only(picked)
        fittings.add(maker, spots, scale=(1.3, 1.3, 1.3))


def _tanks(built: SurveyedBuildings, cells: _Cells, fittings: Fittings) -> _Cells:
    """Adds a water tank to each roof that has one, and returns the cells that are left."""
    roof = built.styled.roof
    wanted = roof.rule.tanks & (built.buildings.floors >= 4) & (roof.year >= _TANKS_FROM)
    order = np.flatnonzero(wanted[cells.rows])
    order = order[np.argsort(draw(cells.ids[order], "tank"), kind="stable")]
    taken = order[np.unique(cells.rows[order], return_index=True)[1]]
    for kind, maker, far in (
        (Tank.TIMBER, roof_plant.timber_tank, roof_plant.far_timber_tank),
        (Tank.PANELLED, roof_plant.panelled_tank, roof_plant.far_panelled_tank),
    ):
        own = cells.only(taken[roof.rule.tank_kinds[cells.rows[taken]] == kind])
        size, wood = 0.85 + 0.25 * draw(own.ids, "size"), draw(own.ids, "wood")[:, None]
        paint = wood * (0.2, 0.125, 0.07) + (1 - wood) * (0.1, 0.088, 0.075)
        fittings.add(maker, own.spots, far=far, scale=(size, size, size), paint=paint)
    return cells.only(np.delete(np.arange(len(cells.rows)), taken))


def _solar(built: SurveyedBuildings, cells: _Cells, fittings: Fittings) -> _Cells:
    """Covers half of some roofs with racks of solar panels, and returns the cells that are left."""
    roof = built.styled.roof
    taken = (roof.rule.solar & (roof.year >= SOLAR_FROM))[cells.rows] & (cells.share < 0.5)
    own = cells.only(taken)
    along = roofs.as_complex(own.along)
    along = along * np.exp(-0.5j * np.pi * np.rint(np.angle(along) / (np.pi / 2)))  # facing south
    size = own.size / _CELL
    spots = Spots(own.rows, own.middle, roofs.as_points(along))
    fittings.add(roof_plant.solar_rack, spots, far=roof_plant.far_solar_rack, scale=(size, size, 1))
    return cells.only(~taken)


def _rooflights(built: SurveyedBuildings, cells: _Cells, fittings: Fittings) -> _Cells:
    """Adds rows of rooflights to factories, and returns the cells that are left."""
    works = built.buildings.type == BuildingType.INDUSTRIAL
    taken = (works & (built.styled.date >= _ROOFLIGHTS_FROM))[cells.rows] & ~cells.edge
    taken &= cells.line % 3 == 1
    own = cells.only(taken)
    long = 0.75 * own.size
    starts = own.middle - faces.at_height(own.along * long[:, None] / 2, 0.0)
    maker, spots = roof_windows.rooflight, Spots(own.rows, starts, own.along)
    fittings.add(maker, spots, far=maker, scale=(long, 1.6, 2))
    return cells.only(~taken)


def _chimneys(built: SurveyedBuildings, cells: _Cells, fittings: Fittings) -> _Cells:
    """Adds chimneys by the side walls of old buildings, and returns the cells that are left."""
    wanted = built.styled.roof.rule.chimneys & (built.styled.date < _OLD_UNTIL)
    taken = wanted[cells.rows] & cells.edge & (draw(cells.ids, "chimney") < 0.3)
    own = cells.only(taken)
    top = own.middle + (1.3 + 0.9 * draw(own.ids, "height"))[:, None] * (0, 0, 1)
    flues = 1 + (3 * draw(own.ids, "flues")).astype(np.int64)
    chimneys.stand(
        built, Spots(own.rows, top, own.along[:, ::-1] * (-1, 1)), own.ids, flues, fittings
    )
    return cells.only(~taken)


def _stair_doors(built: SurveyedBuildings, heads: StairHeads, fittings: Fittings) -> None:
    length, width, height = heads.size.T
    out = faces.at_height(heads.along[:, ::-1] * (1, -1) * width[:, None] / 2, 0.0)
    paint = built.styled.style.accent[heads.rows]
    fittings.add(
        roof_plant.stair_door, Spots(heads.rows, heads.foot + out, heads.along), paint=paint
    )
    fittings.add(
        roof_plant.ladder,
        Spots(heads.rows, heads.foot - out, -heads.along),
        scale=(1, 1, height / 3),
    )
    top = Spots(heads.rows, heads.foot + height[:, None] * (0, 0, 1), heads.along)
    fittings.add(roof_plant.coping, top, scale=(length + 0.24, width + 0.24, 1))


def _railings(built: SurveyedBuildings, rows: Array, fittings: Fittings) -> None:
    """Adds a guard rail inside the parapets of some recent buildings that are no towers."""
    buildings = built.buildings
    wanted = (built.styled.date[rows] >= _RAILINGS_FROM) & (buildings.podium[rows] == 0)
    rows = rows[wanted & (buildings.floors[rows] > 2) & (draw(buildings.id[rows], "railing") < 0.6)]
    if not len(rows):
        return
    rings = buildings.footprints[rows].offset(-0.6 * massing.PARAPET)
    sides = rings.sides
    counts = np.ceil(faces.frames(sides)[0] / roof_plant.RAILING_RUN).astype(np.int64)
    side = owners(counts)
    shares = (ranks(counts)[:, None] + (0, 1)) / counts[side, None]
    lines = sides[side, :1] + (sides[side, 1:] - sides[side, :1]) * shares[..., None]
    row = rows[rings.owner[side]]
    level = (buildings.level + buildings.height)[row, None]
    roof_edges.lay(fittings, roof_plant.railing, row, faces.at_height(lines, level))
