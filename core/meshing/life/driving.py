"""Drives vehicles along their routes, a quarter of a second at a time.

A driver follows the one ahead at a speed from which it can always stop (Krauss 1998). Before a
junction it books its movement, which it can do only if its signal is green and the lane beyond has
room for it. So nobody stops within a junction. Bookings that cross are served in the order in which
they were made, so nobody waits for ever. Those who must give way book late.
"""

from typing import Any, NamedTuple

import numpy as np

from ...geometry.ragged import offsets, owners
from ...model.motion import AMBER, CYCLE, GREEN
from ...records import Array
from ...runtime.kernel import kernel, leaf
from ..roads.lane_lines import CURVE_POINTS
from .lane_network import LaneNetwork
from .routes import Routes

WARM_UP = 24  # s of driving before the first key, in which speeds and queues build up
GAP = 1.7  # m between standing vehicles
_STEPS = 4  # in a second
_REACTION = 0.9  # s
_PARTING = 9.0  # m into a junction, within which two movements from one lane are not yet apart
_PATIENCE = 7.0  # s of waiting for a gap, after which a driver books regardless
_DWELL = 14.0  # s at a stop
_SIDEWAYS = 0.2  # m that two vehicles keep between them in a junction
_NEVER = 1e18

# Distances are in metres along all routes end to end, and legs are rows of those routes.
DRIVER = np.dtype(
    [
        *((name, float) for name in ("length", "width", "top_speed", "pickup", "braking")),
        ("keenness", float),  # its speed, as a share of the limit
        ("front", float),  # where its front is
        ("speed", float),
        ("waited", float),  # s at a junction or a stop
        ("ticket", float),  # the number of a booking that it is still waiting to use
        ("passed", float),  # where the rear of its `blocker` must be before it looks again
        ("blocker", np.int64),
        ("leg", np.int64),  # which its front is in
        ("first", np.int64),
        ("last", np.int64),
        ("booked", np.int64),  # the last lane that it has booked
        ("granted", np.int64),  # the last lane that it may drive into
        ("called", np.int64),  # the last lane in which it has called at a stop
        ("calls", np.bool_),  # whether it calls at stops
    ],
    align=True,
)
_LEG = np.dtype(
    [
        ("begin", float),
        ("ticket", float),  # the number of its booking
        ("line", np.int64),
        ("driver", np.int64),
        ("before", np.int64),  # the leg of the vehicle ahead on its line, or -1
        ("earlier", np.int64),  # the leg of the booking before it at its junction, or -1
    ],
    align=True,
)


class _World(NamedTuple):
    """All that the drivers know and change."""

    lines: Array
    points: Array
    legs: Array
    drivers: Array
    newest: Array  # the leg that booked each line last, or -1
    load: Array  # the metres of each lane that are booked
    bookings: Array  # the leg that booked each junction last, or -1


def drive(network: LaneNetwork, routes: Routes, drivers: Array, keys: int) -> tuple[Array, Array]:
    """Returns where each driver's front is and its m/s, at each of `keys` seconds.

    `drivers` are of DRIVER, with their `front` measured along their first lane. Those in one lane
    are in order from its end backwards. The distances are those of `Routes.begins`.
    """
    lines, legs, bounds = network.lines, np.zeros(len(routes.line), _LEG), offsets(routes.sizes)
    legs["line"], legs["driver"] = routes.line, owners(routes.sizes)
    legs["begin"], legs["before"], legs["earlier"] = routes.begins(network), -1, -1
    drivers = drivers.copy()
    for name in ("leg", "first", "booked", "granted"):
        drivers[name] = bounds[:-1]
    drivers["last"], drivers["called"], drivers["ticket"] = bounds[1:] - 1, -1, _NEVER
    drivers["passed"] = -_NEVER
    drivers["front"] += legs["begin"][bounds[:-1]]
    newest, bookings = np.full(len(lines), -1), np.full(lines["junction"].max() + 1, -1)
    state = newest.astype(np.int64), np.zeros(len(lines)), bookings.astype(np.int64)
    return _simulate(_World(lines, network.points, legs, drivers, *state), keys)


@kernel
def _simulate(world: _World, keys: int) -> tuple[Array, Array]:
    drivers = world.drivers
    fronts, speeds = np.empty((len(drivers), keys)), np.empty((len(drivers), keys), np.float32)
    for row in range(len(drivers)):
        _join(world, drivers[row].first)
    for step in range(1 - WARM_UP * _STEPS, (keys - 1) * _STEPS + 1):
        for row in range(len(drivers)):
            driver = drivers[row]
            _approach(world, row, step / _STEPS, step * len(drivers) + row)
            speed = _speed(world, driver)
            driver.speed, driver.front = speed, driver.front + speed / _STEPS
            while driver.leg < driver.granted and driver.front > world.legs[driver.leg + 1].begin:
                driver.leg += 1
            if step >= 0 and step % _STEPS == 0:
                fronts[row, step // _STEPS], speeds[row, step // _STEPS] = driver.front, speed
    return fronts, speeds


@leaf
def _join(world: _World, number: int) -> None:
    """Puts a leg behind the last that booked its line, and adds its vehicle to the line's load."""
    leg = world.legs[number]
    leg.before, world.newest[leg.line] = world.newest[leg.line], number
    world.load[leg.line] += world.drivers[leg.driver].length + GAP


@leaf
def _stopping(gap: float, ahead: float, braking: float) -> float:
    """Returns the m/s from which a driver can stop behind one that goes at `ahead` m/s."""
    gap, lag = max(gap, 0.0), braking * _REACTION
    return min(float(np.sqrt(lag * lag + ahead * ahead + 2 * braking * gap)) - lag, gap * _STEPS)


@leaf
def _speed(world: _World, driver: Any) -> float:
    """Returns a driver's m/s for the next step, by the limits, the others and its stop line."""
    legs, lines, braking = world.legs, world.lines, driver.braking
    pickup = driver.pickup * max(1 - driver.speed / 30, 0.4)
    end = legs[driver.granted].begin + lines[legs[driver.granted].line].hold
    speed = min(driver.speed + pickup / _STEPS, driver.top_speed)
    speed = min(speed, _stopping(end - driver.front, 0.0, braking))
    for number in range(max(driver.leg - 1, driver.first), driver.granted + 1):
        leg = legs[number]
        line, away = lines[leg.line], leg.begin - driver.front
        if away + line.length + driver.length / 2 > 0:
            limit = line.speed * driver.keenness
            speed = min(speed, np.sqrt(limit * limit + 1.2 * braking * max(away, 0.0)))
        if _must_call(world, driver, number):
            speed = min(speed, _stopping(away + line.halt, 0.0, braking))
            driver.waited += (away + line.halt < 0.5) / _STEPS
            if away + line.halt < 0.5 and driver.waited > _DWELL:
                driver.called, driver.waited = number, 0.0
        if leg.before >= 0:
            other = world.drivers[legs[leg.before].driver]
            rear = other.front - other.length - legs[leg.before].begin
            if rear < line.length + _PARTING * (line.entry < 0):
                speed = min(speed, _stopping(away + rear - GAP, other.speed, braking))
    return speed if speed > 0.03 else 0.0


@leaf
def _must_call(world: _World, driver: Any, number: int) -> bool:
    """Returns whether a driver has yet to call at a stop in one of its legs."""
    if not driver.calls or driver.called >= number:
        return False
    leg = world.legs[number]
    halt = world.lines[leg.line].halt
    return bool(halt > driver.length and driver.front < leg.begin + halt + 0.3)


@leaf
def _approach(world: _World, row: int, now: float, ticket: float) -> None:
    """Lets a driver book the junction ahead if it is time to, and go once its way is clear."""
    driver = world.drivers[row]
    if driver.granted == driver.last:
        return
    until = driver.booked if driver.booked > driver.granted else _wanted(world, driver, now)
    if until < 0:
        return
    blocker = world.drivers[driver.blocker]
    is_clear = blocker.front - blocker.length >= driver.passed and _is_clear(world, row, until)
    driver.waited += (driver.speed < 1) / _STEPS
    if driver.booked < until and (is_clear or driver.waited > _PATIENCE):
        for number in range(driver.granted + 1, until, 2):
            _book(world, number, ticket)
        driver.booked, driver.ticket = until, ticket
    if is_clear:
        driver.granted, driver.ticket, driver.waited = until, _NEVER, 0.0


@leaf
def _book(world: _World, number: int, ticket: float) -> None:
    """Books the movement of a leg and the lane after it, and frees the lane before it."""
    leg = world.legs[number]
    movement = world.lines[leg.line]
    _join(world, number)
    _join(world, number + 1)
    world.load[movement.entry] -= world.drivers[leg.driver].length + GAP
    leg.earlier, leg.ticket = world.bookings[movement.junction], ticket
    world.bookings[movement.junction] = number


@leaf
def _wanted(world: _World, driver: Any, now: float) -> int:
    """Returns the leg up to which a driver would book now, or -1 if it is too early or too full.

    That leg is the next lane in which it has room to stand.
    """
    legs, lines, speed = world.legs, world.lines, driver.speed
    leg = legs[driver.granted]
    lane = lines[leg.line]
    away = leg.begin + lane.hold - driver.front
    foresight = speed * (speed / (2 * driver.braking) + 1.6) + 4
    if away > (7.0 if lines[legs[driver.granted + 1].line].yields else foresight):
        return -1
    is_first = leg.before < 0 or world.drivers[legs[leg.before].driver].granted > leg.before
    if not is_first or _must_call(world, driver, driver.granted):
        return -1
    cycle = (lane.signal * CYCLE + now) % CYCLE
    if lane.signal >= 0 and not 0.7 < cycle < GREEN + AMBER - 1 - away / max(speed, 2.0):
        return -1
    for number in range(driver.granted + 2, driver.last + 1, 2):
        room, load = lines[legs[number].line].room, world.load[legs[number].line]
        if load > 0.01 and load + driver.length > room:
            return -1
        if room >= driver.length:
            return number
    return int(driver.last)


@leaf
def _is_clear(world: _World, row: int, until: int) -> bool:
    """Returns whether no earlier booking is in a driver's way, and forgets those that are over."""
    driver, legs, lines = world.drivers[row], world.legs, world.lines
    for own in range(driver.granted + 1, until, 2):
        junction, later = lines[legs[own].line].junction, -1
        number = world.bookings[junction]
        while number >= 0:
            leg = legs[number]
            other = world.drivers[leg.driver]
            rear = other.front - other.length - leg.begin
            if rear > lines[leg.line].length + 1:
                if later < 0:
                    world.bookings[junction] = leg.earlier
                else:
                    legs[later]["earlier"] = leg.earlier
            else:
                later = number
                if leg.driver != row and leg.ticket < driver.ticket:
                    beyond = _in_the_way(world, own, number)
                    if rear < beyond:
                        driver.blocker, driver.passed = leg.driver, leg.begin + beyond
                        return False
            number = leg.earlier
    return True


@leaf
def _in_the_way(world: _World, own: int, other: int) -> float:
    """Returns how far into its movement the vehicle of an `other` leg must be, to be no danger."""
    legs, points = world.legs, world.points
    mine, theirs = world.lines[legs[own].line], world.lines[legs[other].line]
    me, them = world.drivers[legs[own].driver], world.drivers[legs[other].driver]
    if mine.entry == theirs.entry:
        return -_NEVER
    is_alike = abs(mine.turn - theirs.turn) < 0.5
    if is_alike and mine.exit == theirs.exit:  # they merge like a zip
        to_go = legs[own].begin + mine.length - me.front
        return float(theirs.length - to_go + GAP + 0.6 * me.speed)
    # A long vehicle sweeps more of a bend than its own width.
    swept = (me.length**2 * abs(mine.turn) + them.length**2 * abs(theirs.turn)) / 70
    reach = (me.width + them.width) / 2 + _SIDEWAYS + min(swept, 0.4 if is_alike else 3.0)
    for n in range(CURVE_POINTS - 1, -1, -1):
        if _distance(points, mine.point, theirs.point + n) < reach:
            return float(min((n + 1) / (CURVE_POINTS - 1), 1.0) * theirs.length + 0.5)
    return -_NEVER


@leaf
def _distance(points: Array, first: int, row: int) -> float:
    """Returns the metres in plan from one point to the movement whose points begin at `first`."""
    least = _NEVER
    for n in range(first, first + CURVE_POINTS - 1):
        dx, dy = points[n + 1, 0] - points[n, 0], points[n + 1, 1] - points[n, 1]
        px, py = points[row, 0] - points[n, 0], points[row, 1] - points[n, 1]
        t = min(max((px * dx + py * dy) / (dx * dx + dy * dy + 1e-9), 0.0), 1.0)
        least = min(least, (px - t * dx) ** 2 + (py - t * dy) ** 2)
    return float(np.sqrt(least))
