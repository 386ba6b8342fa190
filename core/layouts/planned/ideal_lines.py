"""Highways and arterials as they would lie on empty, level land (Lyu 2015, 4.2 and 4.3).

Paths are polylines around the origin, in metres.
"""

from dataclasses import dataclass

import numpy as np

from ...geometry import keyed_random
from ...model.master_plan import MasterPlanSettings
from ...records import Array

# The paper's distances, in metres at a scale of 1.
_ROOM_FOR_A_RING = 5000.0  # from the last ring to the urban edge
_RADIALS_APART = 5000.0  # at the least, along a ring, for one that is added
_WIDEST_SECTOR = 1.5  # times the arterials' spacing, along a ring, before a radial is added
_CORNER = 0.12  # the radius of a square ring's corners, as a share of the first ring's
_NEAR_A_JUNCTION = 0.4  # of the spacing, within which an avenue joins a radial highway
FEEDER = 380.0  # m that a radial highway runs on inside its ring, for the ramps
_STEP = 20.0  # m


@dataclass(frozen=True)
class Radial:
    """A highway that leads outwards from a ring."""

    start: Array  # on its ring
    heading: Array  # a unit vector
    ring: int
    forks: bool = False  # whether it leaves along its ring, and so does not cross it


@dataclass(frozen=True)
class Highways:
    """The ring highways of a plan, from the innermost out, and its radial ones."""

    rings: list[Array]  # closed
    radials: list[Radial]


def _unit(angle: Array | float) -> Array:
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)


def _circle(radius: float) -> Array:
    points = radius * _unit(np.linspace(0, 2 * np.pi, max(int(2 * np.pi * radius / _STEP), 24)))
    points[-1] = points[0]
    return points


def _square(half: float, corner: float) -> Array:
    turns = np.linspace(0, np.pi / 2, 17)
    arcs = [
        (half - corner) * np.sqrt(2) * _unit((side + 0.5) * np.pi / 2)
        + corner * _unit(side * np.pi / 2 + turns)
        for side in range(4)
    ]
    return np.concatenate([*arcs, arcs[0][:1]])


def _draws(seed: int, purpose: str, count: int) -> Array:
    return keyed_random.uniform_at(
        keyed_random.key(seed, purpose), np.arange(count, dtype=float)[:, None]
    )


def _bearings(count: int, seed: int) -> Array:
    """Returns the bearings in radians of roads that leave a centre, at nearly equal angles."""
    return (np.arange(count) + 0.3 * _draws(seed, "radials", count)) * 2 * np.pi / count


def outward_bearings(plan: MasterPlanSettings, seed: int) -> Array:
    """Returns the bearings of the arterials that lead out from the centre, in the world."""
    if plan.arterial_pattern == "CHECKER":
        return plan.plan_angle + np.arange(4) * np.pi / 2
    return plan.plan_angle + _bearings(plan.arterial_radials, seed)


def ring_radii(plan: MasterPlanSettings, edge: float) -> list[float]:
    """Returns the ring highways' radii in metres, for a city whose `edge` is that far out."""
    radii = [1000 * plan.ring_radius * plan.plan_scale]
    if plan.highway_pattern == "NONE" or radii[0] > edge:
        return []
    while edge - radii[-1] >= _ROOM_FOR_A_RING * plan.plan_scale:
        radii.append(radii[-1] + 1000 * plan.ring_spacing * plan.plan_scale)
    return radii


def highways(plan: MasterPlanSettings, edge: float, seed: int, towards: Array) -> Highways:
    """Returns the highways of a city whose `edge` is that many metres from its centre.

    `towards` are the bearings of other centres in radians, each of which a radial is turned to.
    """
    radii, square = ring_radii(plan, edge), plan.highway_pattern == "CHECKER"
    if not radii:
        return Highways([], [])
    corner = _CORNER * radii[0]
    rings = [_square(radius, corner) if square else _circle(radius) for radius in radii]
    if square:
        radials = _from_a_square(radii[0], corner, plan.highway_radials, seed)
    else:
        count = plan.highway_radials
        bearings = _bearings(count, seed)
        for bearing in towards[: count // 2]:
            bearings[np.argmax(np.cos(bearings - bearing))] = bearing
        radials = [Radial(radii[0] * _unit(angle), _unit(angle), 0) for angle in bearings]
    for number, ring in enumerate(rings[1:], 1):
        radials += _added(ring, number, radials, _RADIALS_APART * plan.plan_scale, square)
    return Highways(rings, radials)


def _from_a_square(half: float, corner: float, count: int, seed: int) -> list[Radial]:
    """Returns a radial square to each side, and the rest from corners, in any of three ways."""
    found, draws = [], _draws(seed, "checker", 12).reshape(4, 3)
    for side in range(4):
        out, along = _unit(side * np.pi / 2), _unit((side + 1) * np.pi / 2)
        found.append(Radial(half * (out + 0.4 * (draws[side, 0] - 0.5) * along), out, 0))
    for side in np.argsort(draws[:, 1])[: count - 4]:
        turn = int(3 * draws[side, 2]) - 1
        middle = (half - corner) * np.sqrt(2) * _unit((side + 0.5) * np.pi / 2)
        start = middle + corner * _unit((side + 0.5 - turn / 2) * np.pi / 2)
        found.append(Radial(start, _unit((side + 0.5 + turn / 2) * np.pi / 2), 0, turn != 0))
    return found


def _added(
    ring: Array, number: int, radials: list[Radial], apart: float, square: bool
) -> list[Radial]:
    """Returns more radials, spaced evenly wherever an outer ring has room `apart` metres wide."""
    length = np.append(0, np.cumsum(np.linalg.norm(np.diff(ring, axis=0), axis=1)))
    along = np.linspace(0, length[-1], int(length[-1] / _STEP), endpoint=False)
    points = np.stack([np.interp(along, length, axis) for axis in ring.T], axis=1)
    met = []
    for radial in radials:
        ahead, aside = (
            (points - radial.start) @ v for v in (radial.heading, radial.heading[::-1] * (1, -1))
        )
        met.append(int(np.argmin(np.where(ahead > 0, np.abs(aside), np.inf))))
    places, found = np.sort(met), []
    for start, end in zip(places, np.append(places[1:], places[0] + len(points)), strict=True):
        parts = max(int((end - start) * along[1] / apart), 1)
        for row in (start + (end - start) * np.arange(1, parts) // parts) % len(points):
            out = (points[row] - points[row - 1])[::-1] * (1, -1) if square else points[row]
            found.append(Radial(points[row], out / np.linalg.norm(out), number))
    return found


def checker(plan: MasterPlanSettings, reach: float, seed: int) -> list[Array]:
    """Returns the arterials of a grid, both ways from near the centre out to `reach` metres.

    Each is a (2, 2) array of its ends.
    """
    spacing = arterial_spacing(plan)
    start, count = (
        (_draws(seed, "checker start", 2) - 0.5) * 0.2 * spacing,
        int(reach / spacing) + 1,
    )
    lines = [
        np.array([(start[axis] + step * spacing, -reach), (start[axis] + step * spacing, reach)])[
            :, :: 1 - 2 * axis
        ]
        for axis in range(2)
        for step in sorted(range(-count, count + 1), key=abs)
    ]
    return [line for line in lines if np.abs(line).min() < reach]


def arterial_spacing(plan: MasterPlanSettings) -> float:
    """Returns the distance between arterials in metres, at the plan's scale."""
    return 1000 * plan.arterial_spacing * plan.plan_scale


def radial(
    plan: MasterPlanSettings, reach: float, seed: int, fast: list[Radial]
) -> tuple[list[Array], list[Array]]:
    """Returns the avenues and the rings of a radial pattern of arterials, out to `reach` metres.

    An avenue that nears the inner end of one of the `fast` radials stops there.
    """
    spacing, first = arterial_spacing(plan), _bearings(plan.arterial_radials, seed)
    ends = [(r.start - FEEDER * r.heading, r.start) for r in fast if not r.forks]
    avenues, outer = [], []  # the latter are bearings, with the distance from which each holds
    for bearing in first:
        gaps = [np.linalg.norm(start - np.linalg.norm(start) * _unit(bearing)) for _, start in ends]
        if gaps and min(gaps) < _NEAR_A_JUNCTION * spacing:
            avenues.append(np.array([(0, 0), ends.pop(int(np.argmin(gaps)))[0]]))
        else:
            avenues.append(np.array([(0, 0), reach * _unit(bearing)]))
        outer.append((float(np.arctan2(*avenues[-1][1, ::-1])), 0.0))
    outer += [(float(np.arctan2(*start[::-1])), float(np.linalg.norm(start))) for _, start in ends]

    radii = np.arange(spacing, reach, spacing)
    for radius in radii:
        angles = np.sort([a % (2 * np.pi) for a, since in outer if since < radius + spacing])
        for start, gap in zip(angles, np.diff(angles, append=angles[0] + 2 * np.pi), strict=True):
            if gap * radius > _WIDEST_SECTOR * spacing:
                outer.append((start + gap / 2, radius))
                avenues.append(np.outer([radius, reach], _unit(start + gap / 2)))
    return avenues, [_circle(radius) for radius in radii]
