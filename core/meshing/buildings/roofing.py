"""Chooses the form and the covering of each building's roof, from its rule and its plan."""

from dataclasses import dataclass

import numpy as np

from ...model.city import Buildings, BuildingType
from ...model.looks.entries import colours
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array, Table
from ..faces import frames
from ..restyling import UNSET, Restyled, instead
from .choices import Chosen, among, draw

_SHORTEST_MANSARD = 1.5  # m of wall; a shorter one turns inside out when it leans in
_MANSARD_FLOORS = 3
_FLAT_FROM = 1900  # the year before which no roof is flat merely because it is wide
_MEMBRANE = colours("85837f 5a5957 b5b3ae 6f6b66 9b968c 47474a c9c8c4")
_TAR = colours("4a4845 3c3b3a 5c5852 686258 54463e 77746e")
_MEMBRANES_FROM = 1965  # the year; older flat roofs are of tar, and half of them still are
_SHEETS = colours("9a9993 8a8c8c a8a59c 7f7c74")  # on a factory
_ZINC = colours("70747a 62666c 7d8084 54575c")


@dataclass(frozen=True)
class Roofing(Table):
    """The roof of each building."""

    form: Array  # a RoofForm
    surface: Array  # a Surface
    tint: Array  # (n, 3): its linear colour
    year: Array  # in which it is seen, which decides what may stand on it
    rule: Chosen  # the entries of its `RoofRule`


def spans(buildings: Buildings) -> tuple[Array, Array]:
    """Returns the length and the width of each range, a quad under one roof, in metres."""
    corners = buildings.ranges.points.reshape(-1, 8).view(complex).T
    a, b, c, d = (np.abs(corners[n - 3] - corners[n]) for n in range(4))
    return np.maximum((a + c) / 2, 0.1), np.maximum((b + d) / 2, 0.1)


def choose(buildings: Buildings, rule: Chosen, dates: Array, year: int, asked: Restyled) -> Roofing:
    """Returns each building's roof. A form that its plan cannot carry gives way to a simpler.

    `dates` are the years in which they were built, and `year` is the one in which they are seen.
    """
    form, footprints = instead(asked.roof_form, rule.forms), buildings.footprints
    length, width = (extent[buildings.ranges.starts // 4] for extent in spans(buildings))
    too_wide = np.where(buildings.attached, width, np.minimum(length, width)) > rule.widest
    shortest = np.minimum.reduceat(frames(footprints.sides)[0], footprints.starts)
    awkward = (footprints.ring_counts > 1) | (shortest < _SHORTEST_MANSARD)
    awkward |= buildings.front_wing[:, 2] > 0
    form[(form == RoofForm.MANSARD) & (awkward | (buildings.floors < _MANSARD_FLOORS))] = (
        RoofForm.GABLED
    )
    pitched = (form == RoofForm.GABLED) | (form == RoofForm.HIPPED)
    too_wide &= asked.roof_form == UNSET
    form[(pitched & too_wide & (dates >= _FLAT_FROM)) | (buildings.podium > 0)] = RoofForm.FLAT

    (surface, tint), shade = rule.finish("roofing"), draw(buildings.id, "roof colour")
    for kind, covering, palette in (
        (RoofForm.FLAT, Surface.FLAT_ROOF, _MEMBRANE),
        (RoofForm.MANSARD, Surface.METAL_ROOF, _ZINC),
    ):
        own = form == kind
        surface[own], tint[own] = covering, among(palette, shade[own])
    tarred = (year < _MEMBRANES_FROM) | ((dates < _MEMBRANES_FROM) & (shade * 31 % 1 < 0.6))
    tarred &= form == RoofForm.FLAT
    tint[tarred] = among(_TAR, shade[tarred])
    sheeted = (form == RoofForm.FLAT) & (buildings.type == BuildingType.INDUSTRIAL)
    tint[sheeted] = among(_SHEETS, shade[sheeted])
    brightness = 0.82 + 0.36 * draw(buildings.id, "roof brightness")
    surface = instead(asked.roof_surface, surface)
    tint = instead(asked.roof_tint, tint * brightness[:, None])
    return Roofing(form, surface, tint, np.full(len(form), year), rule)
