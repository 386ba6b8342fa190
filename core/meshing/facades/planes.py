"""Finds the upright rectangles of wall that a building has: its tiers' sides, and its gables."""

from dataclasses import dataclass, replace
from enum import IntEnum, auto

import numpy as np

from ...geometry.ragged import owners, runs
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array, Table, concatenate
from .. import faces
from ..buildings import massing
from ..buildings.walls import SurveyedBuildings

JETTY = 0.3  # m by which a timber frame overhangs its ground floor
_FOUNDATION = 5.0  # m below the lowest ground, for land that dips between corners
_LEVEL_ENOUGH = 0.6  # m by which the ground may rise into the floor under a jetty


class Kind(IntEnum):
    """What part of a building a plane is."""

    GROUNDED = 0
    JETTIED = auto()  # it overhangs a grounded one
    UPPER = auto()  # it belongs to a tier above the first
    GABLE = auto()
    ORIEL = auto()


@dataclass(frozen=True)
class Planes(Table):
    """Upright rectangles of wall. Heights are in metres above the building's ground floor."""

    row: Array  # of the building
    kind: Array
    side: Array  # the row of the footprint's side that it stands on or over, or -1
    ends: Array  # (n, 2, 2): from left to right, as it is seen from outside
    bottom: Array
    top: Array
    eaves: Array  # where its floors end, and any parapet begins


def of_tiers(built: SurveyedBuildings, stack: list[massing.Tier]) -> Planes:
    """Returns the sides of all tiers. Those of the first stand on foundations, and come first."""
    found, level = [], built.buildings.level
    for number, tier in enumerate(stack):
        own = tier.rings.owner
        row, eaves = tier.rows[own], massing.wall_tops(built, tier)[own]
        footing = np.minimum(built.lots.lowest - level, 0)[row] - _FOUNDATION
        found.append(
            Planes(
                row=row,
                kind=np.full(len(row), Kind.UPPER if number else Kind.GROUNDED),
                side=tier.sides,
                ends=tier.rings.sides,
                bottom=tier.bottom[own] if number else footing,
                top=eaves + massing.PARAPET * (built.styled.roof.form[row] == RoofForm.FLAT),
                eaves=eaves,
            )
        )
    return concatenate(found)


def with_jetties(
    built: SurveyedBuildings, planes: Planes, allowed: Array
) -> tuple[Planes, list[faces.Faces]]:
    """Sets the ground floors of timber frames back. Returns all planes, and the soffits."""
    buildings, footprints = built.buildings, built.buildings.footprints
    rise = np.maximum.reduceat(built.walls.ground[:, 0], footprints.starts) - buildings.level
    base = 1 + np.ceil((rise - _LEVEL_ENOUGH) / buildings.storey).clip(0)  # floors of masonry
    eaves = planes.eaves[footprints.starts]
    jettied = allowed & built.styled.facade.timbering & (eaves > (base + 0.5) * buildings.storey)
    if not len(sides := np.flatnonzero(jettied[footprints.owner])):
        return planes, []
    roomy = np.minimum.reduceat(faces.frames(footprints.sides)[0], footprints.starts) > 4 * JETTY
    free = ~np.isfinite(built.walls.neighbour) & roomy[footprints.owner]
    inner = footprints.offset(-JETTY * free).sides[sides]
    upper = planes.only(sides)
    storey = (base * buildings.storey)[upper.row]
    planes = replace(
        planes, ends=planes.ends.copy(), top=planes.top.copy(), eaves=planes.eaves.copy()
    )
    planes.ends[sides], planes.top[sides], planes.eaves[sides] = inner, storey, storey
    upper = replace(upper, kind=np.full(len(sides), Kind.JETTIED), bottom=storey)
    height = (buildings.level[upper.row] + storey)[:, None]
    soffits = faces.between(faces.at_height(inner, height), faces.at_height(upper.ends, height))
    tint = built.styled.style.joinery[upper.row]
    return concatenate([planes, upper]), [
        faces.uniform(soffits, Surface.TRIM, upper.row, cb_tint=tint)
    ]


def _are_over_party_walls(built: SurveyedBuildings, rows: Array, triangles: Array) -> Array:
    """Returns whether each gable faces the same way as a party wall of its building."""
    footprints = built.buildings.footprints
    counts = np.diff(footprints.bounds)[rows] * built.buildings.attached[rows]
    gable, side = owners(counts), runs(footprints.starts[rows], counts)
    one, other = (
        faces.frames(ends)[2] for ends in (triangles[gable, :2, :2], footprints.sides[side])
    )
    shared = ((one * other).sum(axis=1) > 0.9) & np.isfinite(built.walls.neighbour[side])
    return np.bincount(gable, shared, len(rows)) > 0


def of_gables(
    built: SurveyedBuildings, rows: Array, triangles: Array
) -> tuple[Planes, Array, Array]:
    """Cuts a rectangle for a floor of windows out of each gable that has room.

    `triangles` are as `roofs.gables` gives them. Returns the planes, and the rows and triangles of
    all that is left.
    """
    left, right, peak = triangles.transpose(1, 0, 2)
    buildings, styled = built.buildings, built.styled
    tall = np.minimum(styled.window[rows, 1] + styled.window[rows, 2], buildings.storey[rows]) + 0.2
    share = tall / np.maximum(peak[:, 2] - left[:, 2], 0.1)
    width = np.linalg.norm(right - left, axis=1) * (1 - share)
    roomy = (width > styled.window[rows, 0] + 0.5) & (styled.window[rows, 0] > 0)
    roomy &= ~_are_over_party_walls(built, rows, triangles)
    left, right, peak, share = (each[roomy] for each in (left, right, peak, share[:, None]))
    high_left, high_right = left + (peak - left) * share, right + (peak - right) * share
    low_left, low_right = (faces.at_height(each, left[:, 2]) for each in (high_left, high_right))
    bottom = left[:, 2] - buildings.level[rows[roomy]]
    planes = Planes(
        row=rows[roomy],
        kind=np.full(len(bottom), Kind.GABLE),
        side=np.full(len(bottom), -1),
        ends=np.stack([low_left[:, :2], low_right[:, :2]], axis=1),
        bottom=bottom,
        top=bottom + tall[roomy],
        eaves=bottom + tall[roomy],
    )
    rest = [
        (left, low_left, high_left),
        (low_right, right, high_right),
        (high_left, high_right, peak),
    ]
    return (
        planes,
        np.concatenate([rows[~roomy], np.tile(planes.row, 3)]),
        np.concatenate([triangles[~roomy], *(np.stack(each, axis=1) for each in rest)]),
    )
