"""Decides which railways a city has, gives them their heights, and reserves their land."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ..geometry.proximity import Proximity, any_within
from ..incremental.retention import apart
from ..model.city import City, Network, Railways
from ..model.design import Design
from ..model.railway_standards import CORRIDOR, FIRST_YEAR, FOUNDED_FROM
from ..records import Array, digest
from ..roads import network as net
from ..roads import passes, rail_crossings
from ..runtime.cache import Slot
from ..site.survey import Site
from . import catchment, drawn_lines, founding, levels, mapped_lines

_FELT = 160.0  # m from a railway, up to which the distance to it is known
_OFF_LOCKED_ROADS = 30.0  # m
_SAME_LINE = 0.25  # m
_VIADUCT = 7.0  # m from the ground up to the rails
_DENSE = (70.0, 130.0)  # people and jobs per hectare, between which a line rises onto a viaduct
_DRAWN, _LAID = Slot[Network](), Slot[Railways]()
_DISTANCES = Slot[Array]()


def lay(
    design: Design, site: Site, previous: City | None, roads: Network, *, from_scratch: bool
) -> tuple[Site, list[str]]:
    """Returns the site with its railways, and notes for the artist.

    `roads` are the drawn ones and those that stand. A line that the city has founded stays until
    the city is made `from_scratch`, and whatever is under a lock stays even then.
    """
    old = previous.fabric.railways if previous else None
    before = old.network if old else net.EMPTY
    drawn = site.cache.get(
        _DRAWN,
        lambda: _drawn_and_mapped(design, site),
        same=[site.height, design.mapped],
        equal=(design.roads, design.road_classes),
    )
    drawn = drawn if from_scratch else _in_step_with(drawn, net.select(before, before.drawn))
    held = site.locked.sample(net.midpoints(before)) < 0
    founded = net.select(before, ~before.drawn)
    switched_on = previous is not None and not previous.settings.use_railway
    if design.mapped or not (design.settings.use_railway and design.settings.use_generated_roads):
        founded = net.EMPTY
    elif (from_scratch or switched_on) and not (held & ~before.drawn).any():
        founded = net.EMPTY if len(drawn.ends) else _founded(design, site, roads)
    if not (len(drawn.ends) or len(founded.ends) or held.any()):
        return site, []

    wanted = passes.planarise(net.merge(drawn, founded, net.select(before, held)))
    middles, locked = net.midpoints(wanted), net.midpoints(roads)[roads.locked]
    blocked = site.locked.sample(middles) < CORRIDOR + site.locked.cell
    blocked |= any_within(locked, middles, _OFF_LOCKED_ROADS)
    blocked &= apart(wanted, before)
    note = "A railway is left out where it would cross what is locked. Erase the Lock there."
    if not blocked.all():
        plan = net.flagged(net.select(wanted, ~blocked), bridge=False, tunnel=False)
        site = _reserved(site, _fitted(plan, design, site, old, from_scratch=from_scratch))
    return site, [note] * bool(blocked.any())


def _drawn_and_mapped(design: Design, site: Site) -> Network:
    own = drawn_lines.of(design, site)
    return net.merge(own, mapped_lines.of(design.mapped.railways, site)) if design.mapped else own


def _in_step_with(drawn: Network, before: Network) -> Network:
    """Returns drawn lines with the nodes that they had before, wherever they run as they did.

    A line is divided evenly, so a bend in one place would shift its piers and stations everywhere.
    """
    if not (len(drawn.ends) and len(before.ends)):
        return drawn
    away, row = KDTree(before.points).query(drawn.points)
    stays = Proximity(net.segments(before), 0.0, _SAME_LINE).gaps(drawn.points)[1] >= 0
    if not (stays := stays & (away > 0) & (net.degrees(drawn) == 2)).any():
        return drawn
    return net.moved(drawn, np.where(stays[:, None], before.points[row], drawn.points))


def _founded(design: Design, site: Site, roads: Network) -> Network:
    town = catchment.of(design, site)
    if town.size < FOUNDED_FROM or design.finish.dressing.year < FIRST_YEAR:
        return net.EMPTY
    return founding.line(site, town, net.select(roads, roads.drawn), design.settings.seed)


def _fitted(
    plan: Network, design: Design, site: Site, old: Railways | None, *, from_scratch: bool
) -> Railways:
    """Returns the railways with their heights. A line that stands keeps its viaducts."""
    lift, pinned = np.full((2, len(plan.points)), np.nan)
    if old:
        away, row = KDTree(old.network.points).query(plan.points)
        locked = (away < 0.01) & (site.locked.sample(plan.points) < 3 * _OFF_LOCKED_ROADS)
        lift = np.where(locked | ((away < CORRIDOR) & (not from_scratch)), old.lift[row], np.nan)
        pinned[locked] = old.heights[row[locked]]
    lift = np.where(np.isnan(lift), mapped_lines.lift(plan), lift)
    if design.mapped:  # the paint says little of where its town is dense
        lift = np.nan_to_num(lift)
    if np.isnan(lift).any():
        town = catchment.of(design, site)
        high = _VIADUCT * (town.size >= FOUNDED_FROM)
        lift = np.where(
            np.isnan(lift), np.interp(town.activity(plan.points), _DENSE, (0, high)), lift
        )
    return site.cache.get(
        _LAID,
        lambda: levels.fit(plan, lift, pinned, site),
        same=[site.height],
        equal=(plan, lift, pinned),
    )


def _reserved(site: Site, railways: Railways) -> Site:
    """Returns the site with some railways, and with the distance to the land that they take."""

    def distances() -> Array:
        grid, open_air = site.height, rail_crossings.in_the_open(railways.network)
        found = np.full(grid.values.shape, _FELT, np.float32)
        near = grid.like(grid.marked(open_air.points)).grown(int(_FELT / grid.cell) + 2).values
        points = (np.argwhere(near)[:, ::-1] + 0.5) * grid.cell + grid.low
        if len(points):
            found[near] = Proximity(net.segments(open_air), CORRIDOR, _FELT).gaps(points)[0]
        return found

    values = site.cache.get(_DISTANCES, distances, same=[railways])
    return replace(site, railways=railways, railway=site.height.like(values))


def are_alike(one: Railways | None, other: Railways | None) -> bool:
    """Returns whether two cities have railways on the same lines and at the same heights."""
    marks = [each and digest(each.network.points, each.heights) for each in (one, other)]
    return marks[0] == marks[1]
