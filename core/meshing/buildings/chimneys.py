"""Places chimneys, with their flashings, and the aerials that stand on pitched roofs."""

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..modules import roof_stacks, roof_trim
from ..modules.fittings import Fittings, Spots
from . import roofs
from .choices import among, draw
from .roofs import End, Pitched
from .walls import SurveyedBuildings

AERIALS_FROM, DISHES_FROM = 1955, 1990  # the years
TRANSMITTER, SATELLITE = 0.6, 0.25  # radians by which all aerials, and all dishes, are turned

_MOST = 4  # chimneys on one ridge
_POTS_FROM = 1740  # the year
_FEW_FLUES_FROM = 1950  # the year from which a building is heated centrally
_BRICKS = ((0.14, 0.06, 0.04), (0.17, 0.09, 0.06), (0.09, 0.05, 0.04), (0.19, 0.135, 0.085))
# m from an end wall to the middle of a stack, which must stay behind the glass of a gable.
_INSET = 0.56
_MASONRY = (Surface.BRICK, Surface.STONE, Surface.RUBBLE, Surface.RENDER)


def aimed(ids: Array, angle: float) -> Array:
    """Returns (n, 2) unit vectors that are all turned by about the same angle, in radians."""
    return roofs.as_points(np.exp(1j * (angle + 0.4 * (draw(ids, "aim") - 0.5))))


def stand(
    built: SurveyedBuildings, spots: Spots, ids: Array, flues: Array, fittings: Fittings
) -> None:
    """Adds a chimney whose masonry ends at each spot, and which runs along the spot's +X."""
    styled, rows = built.styled, spots.row
    own = built.buildings.id[rows]
    share = np.where(styled.roof.rule.huts[rows], 0.9, 0.45)  # a southern flue is plastered
    matches = np.isin(styled.wall[rows], _MASONRY) & (draw(own, "chimney matches") < share)
    surface = np.where(matches, styled.wall[rows], Surface.BRICK)
    tint = np.where(matches[:, None], 0.5 * styled.tint[rows], among(_BRICKS, draw(own, "bricks")))
    potted = (styled.roof.year[rows] >= _POTS_FROM) & (styled.date[rows] < _FEW_FLUES_FROM)
    potted &= (flues > 2) | (styled.roof.rule.pitch[rows] > 0.45)
    top = np.where(potted, draw(ids, "pots") < 0.5, 2 + (draw(own, "hood") < 0.5))
    fittings.flues.append(spots)
    feet = Spots(rows, spots.position - (0, 0, roof_stacks.DEPTH), spots.along)
    # Far chimneys share three models, since each model costs time in every tile.
    near, bare = fittings.close[rows], top >= 2
    made = np.where(near, flues, np.where(bare | (flues < 3), 1, 3))
    fittings.add(
        roof_stacks.chimney,
        feet,
        np.where(near, surface, Surface.TRIM),
        made,
        np.where(near, top, 2 * bare),
        far=roof_stacks.far_chimney,
        scale=(roof_stacks.length_of(flues) / roof_stacks.length_of(made), 1, 1),
        wall=tint,
    )


def fit(built: SurveyedBuildings, every: Pitched, fittings: Fittings) -> None:
    """Adds the chimneys and the aerials of pitched and mansard roofs.

    A building that stands free has a chimney near its ridge, and an attached one has stacks by its
    party walls and along its wings.
    """
    styled, attached = built.styled, built.buildings.attached
    length = roofs.axes(every.wall[:, :4])[0]
    terrace, old = attached[every.rows], styled.date[every.rows] < _FEW_FLUES_FROM
    party = every.main & terrace & (every.verges[:, 0] == 0)
    tall = old & (built.buildings.floors[every.rows] > 2)  # every room had a hearth
    counts = np.maximum(every.main, old * (length // np.where(tall, 5.5, 7.5)))
    counts = np.where(party, 2 + old * (length // 8), counts).clip(max=_MOST)
    counts = (counts * styled.roof.rule.chimneys[every.rows]).astype(np.int64)
    own, nth = owners(counts), ranks(counts)
    on, party, count = every.only(own), party[own], counts[own]
    ids, rows, (length, span, _) = on.ids + 13 * nth, on.rows, roofs.axes(on.wall[:, :4])
    mansard = styled.roof.form[rows] == RoofForm.MANSARD
    many = (
        (party | tall[own])
        & (styled.date[rows] >= _POTS_FROM)
        & (styled.roof.rule.pitch[rows] > 0.45)
        & old[own]
    )
    flues = 1 + draw(ids, "flues") * np.where(many, np.clip(built.buildings.floors[rows], 2, 4), 2)
    flues = (flues + many * (1 + 2 * mansard)).astype(np.int64)
    extent = roof_stacks.length_of(flues)

    hips = np.abs(roofs.as_complex(on.points[:, 4:] - on.wall[:, 4:])) * (on.ends == End.HIP)
    first, last = np.minimum(
        np.where(party[:, None], _INSET, np.maximum(hips, 0.9)) / length[:, None], 0.5
    ).T
    inner = (nth + 0.15 + 0.7 * draw(ids, "chimney along")) / count
    share = np.where(party, nth / np.maximum(count - 1, 1), inner)
    back = np.minimum(
        extent / 2 + 0.15 + draw(ids, "chimney across") * np.where(mansard, 1.5, 0.7), 0.4 * span
    )
    side = np.where(draw(ids, "chimney side") < 0.5, 1, -1)
    middle = roofs.within(
        on.wall[:, :4, :2], first + (1 - first - last) * share, 0.5 - side * back / span
    )
    ridge, pitch = on.points[:, 4, 2], 2 * np.ptp(on.wall[..., 2], axis=1) / span
    uphill = roofs.as_points(1j * side * on.along)
    top = ridge + 0.35 + 0.6 * draw(ids, "chimney height") + 0.5 * mansard
    stand(built, Spots(rows, faces.at_height(middle, top), uphill), ids, flues, fittings)

    near = fittings.close[rows] & ~(party & mansard)
    feet = Spots(rows, faces.at_height(middle, ridge - back * pitch), uphill).only(near)
    slant = (extent + 0.12)[near] * np.hypot(1, pitch[near])
    fittings.add(
        roof_trim.flashing,
        feet,
        scale=(slant, roof_stacks.WIDTH + 0.08, 1),
        tilt=np.arctan(pitch[near]),
    )
    _aerials(built, every.only(every.main & fittings.close[every.rows]), fittings)


def _aerials(built: SurveyedBuildings, near: Pitched, fittings: Fittings) -> None:
    roof = built.styled.roof
    counts = (roof.rule.aerials & (roof.year >= AERIALS_FROM)) * (
        1 + (built.buildings.floors > 2) + built.buildings.attached
    )
    own = owners(counts[near.rows])
    ids, rows = near.ids[own] + ranks(counts[near.rows]), near.rows[own]
    start, end = near.points[own, 4], near.points[own, 5]
    feet = start + (end - start) * draw(ids, "aerial along")[:, None]
    dish = (roof.year[rows] >= DISHES_FROM) & (draw(ids, "dish") < 0.4)
    kinds = (3 * draw(ids, "aerial")).astype(np.int64)
    fittings.add(
        roof_stacks.aerial, Spots(rows, feet, aimed(ids, TRANSMITTER)).only(~dish), kinds[~dish]
    )
    fittings.add(roof_stacks.dish, Spots(rows, feet, aimed(ids, SATELLITE)).only(dish))
