"""The city level: highways and arterials, from their patterns onto the land."""

from functools import reduce

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from ...geometry.proximity import any_within
from ...model.city import Network
from ...model.design import Design
from ...model.road_classes import (
    BOUNDS_DISTRICTS,
    STEP,
    RoadClass,
)
from ...records import Array
from ...roads import network as net
from ...roads import passes
from ..shared_roads.construction import Works
from . import fitting, ideal_lines

_OVERRUN = 130.0  # m that an arterial runs past the urban edge
_APART = 0.15  # of the arterials' spacing, within which two roads would run side by side
_CLOSEST = 150.0  # m; two parallel roads nearer than this always count as side by side
_PARALLEL = 0.85  # cosine
_REJOINED = 200.0  # m from the end of a road that stands, within which a new one carries it on
_FACING = 0.7  # the cosine of the sharpest bend at either end of that link
_EASED = 60.0  # m that the link has at least, to ease from one line onto the other
_SHORTEST = 300.0  # m of road that meets no other
_SHORTEST_HIGHWAY = 4.0  # times the spacing; less is only what the hills have left of one
_ASHORE = 70.0  # m from water, for the inner end of a highway
_PAST_THE_RAMPS = 380.0  # m of highway left beyond its last crossing


class Framework:
    """Lays one road after another, each clear of those before it."""

    def __init__(self, standing: Network, design: Design, works: Works, edge: float) -> None:
        """Starts from the roads that stand. The urban `edge` is in metres from the main centre."""
        self._plan, self._seed, self._works = (
            design.master_plan.settings,
            design.settings.seed,
            works,
        )
        site, label, angle = works.site, works.towns.label, self._plan.plan_angle
        self._standing, self._laid = (
            standing,
            [net.select(standing, BOUNDS_DISTRICTS[standing.road_class])],
        )
        self._centre, self._edge = site.centres[0, :2], edge
        self._axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        self._spacing = ideal_lines.arterial_spacing(self._plan)
        self._outside = label.like(works.towns.distance)
        self._reach = float(
            np.linalg.norm(label.centres()[label.values > 0] - self._centre, axis=1).max()
        )
        self._far = float(
            np.hypot(*np.maximum(site.height.high - self._centre, self._centre - site.height.low))
        )
        self._fast, self._slow = (
            fitting.Fitter(site, standing, standard, min(0.3 * self._spacing + 60, 600))
            for standard in (fitting.HIGHWAY, fitting.ARTERIAL)
        )

    def lay(self) -> Network:
        """Returns the roads that stand, with the plan's highways and arterials added."""
        others = (self._works.site.centres[1:, :2] - self._centre) @ self._axes.T
        fast = ideal_lines.highways(self._plan, self._edge, self._seed, np.arctan2(*others.T[::-1]))
        rings = [self._fast.shifted(self._placed(ring)) for ring in fast.rings]
        for ring in rings:
            self._add(ring, self._fast, RoadClass.HIGHWAY)
        gates = [self._radial(radial, rings[radial.ring]) for radial in fast.radials]
        crossing = [(r, gate) for r, gate in zip(fast.radials, gates, strict=True) if not r.forks]

        if self._plan.arterial_pattern == "CHECKER":
            for line in ideal_lines.checker(self._plan, self._reach + _OVERRUN, self._seed):
                self._add(self._slow.shifted(self._placed(line)), self._slow, RoadClass.ARTERIAL)
        else:
            reach = self._reach + _OVERRUN
            avenues, circles = ideal_lines.radial(self._plan, reach, self._seed, fast.radials)
            circles = [self._slow.shifted(self._placed(circle)) for circle in circles]
            for circle in circles:
                self._add(circle, self._slow, RoadClass.ARTERIAL)
            for line in avenues:
                placed, joins = self._placed(line), False
                if line[0].any():  # it starts on its ring as that lies
                    placed[0] = _nearest(np.concatenate(circles), placed[0])
                for row, (radial, gate) in enumerate(crossing):
                    if np.allclose(line[-1], radial.start - ideal_lines.FEEDER * radial.heading):
                        placed[-1], joins = gate, True
                        del crossing[row]
                        break
                path = self._slow.shifted(placed, pinned=(True, joins))
                self._add(path, self._slow, RoadClass.ARTERIAL, alone=not joins)
        for radial, gate in crossing:
            self._feed(gate, -radial.heading @ self._axes)
        return self._tidied(self._rejoined())

    def _placed(self, line: Array) -> Array:
        """Turns and moves points from around the origin to around the main centre."""
        return np.asarray(line @ self._axes + self._centre)

    def _radial(self, radial: ideal_lines.Radial, ring: Array) -> Array:
        """Lays a highway from its fitted ring out to the terrain's edge. Returns its inner end."""
        heading = radial.heading @ self._axes
        start = _nearest(ring, self._placed(radial.start))
        line = start + np.outer([0, self._far], heading)
        path = self._fast.shifted(line, pinned=(True, False))
        if not radial.forks:
            lengths = ideal_lines.FEEDER * np.linspace(1, 2, 9)
            ashore = self._works.site.to_water_or_edge(start - np.outer(lengths, heading)) > _ASHORE
            inside = net.resample(start - np.outer([lengths[ashore.argmax()], 0], heading), STEP)
            path = np.concatenate([inside[:-1], path])
        self._add(path, self._fast, RoadClass.HIGHWAY, forks=radial.forks)
        return np.asarray(path[0])

    def _feed(self, gate: Array, heading: Array) -> None:
        """Lays an arterial from a highway's inner end on to the first arterial that it meets."""
        laid = net.merge(*self._laid)
        arterials = net.select(laid, laid.road_class == RoadClass.ARTERIAL)
        if not len(arterials.ends) or not (laid.points == gate).all(axis=1).any():
            return
        path = net.resample(gate + np.outer([0, 1.5 * self._spacing], heading), STEP)
        distance, node = KDTree(arterials.points).query(path)
        last = int(np.argmax(distance < max(3 * STEP, distance.min() + 1)))
        line = np.array([gate, arterials.points[node[last]]])
        if np.linalg.norm(line[1] - gate) > 1:
            path = net.resample(line, STEP)
            if len(path) > 12:
                path = self._slow.shifted(line, pinned=(True, True))
            self._add(path, self._slow, RoadClass.ARTERIAL, alone=False)

    def _add(
        self,
        path: Array,
        fitter: fitting.Fitter,
        road_class: RoadClass,
        *,
        alone: bool = True,
        forks: bool = False,
    ) -> None:
        """Lays what can be built of a path. One that is `alone` avoids new roads beside it too."""
        wanted = np.ones(len(path), bool)
        if road_class == RoadClass.ARTERIAL:  # it crosses a gap in the town, but stops at its edge
            gaps, count = ndimage.label(self._outside.sample(path) > _OVERRUN)
            wanted = (np.bincount(gaps) * STEP < self._spacing / 2)[gaps] | (gaps == 0)
            wanted &= (gaps == 0) | ((gaps != gaps[0]) & (gaps != gaps[-1]))
        fit = fitter.buildable(path, wanted) & self._works.growable.at(path)
        standing = self._laid[0] if forks or not alone else reduce(net.appended, self._laid)
        if len(standing.ends):
            fit &= ~self._beside(path, standing)
        steps = np.stack([path[:-1], path[1:]], axis=1)[fit[:-1] & fit[1:]]
        self._laid.append(net.from_segments(steps, road_class))

    def _beside(self, path: Array, others: Network) -> Array:
        """Returns which points of a path would run alongside other roads, or on top of them."""
        reach = max(_APART * self._spacing * (not self._laid[0].kept.any()), _CLOSEST)
        middles = net.midpoints(others)
        distance, other = KDTree(middles, balanced_tree=False).query(
            path, distance_upper_bound=reach
        )
        near, beside = np.flatnonzero(distance < np.inf), np.zeros(len(path), bool)
        other, points = other[near], path[near]
        own, theirs = _unit(np.gradient(path, axis=0)[near]), _unit(net.vectors(others)[other])
        # Avenues that leave the centre together are not beside each other.
        apart = np.linalg.norm(points - self._centre, axis=1) <= reach
        # Nor is a road that stands beside one that fills the gap beyond its end.
        ahead = np.abs(((points - middles[other]) * theirs).sum(axis=1)) > STEP
        loose = any_within(net.tips(self._standing), points, _EASED)
        apart = np.where(others.kept[other], ahead & ~loose, apart)
        beside[near] = (np.abs((own * theirs).sum(axis=1)) > _PARALLEL) & ~apart
        return beside

    def _rejoined(self) -> Network:
        """Returns all the roads, with dead ends that face each other across a gap joined.

        The nearest go first. A new city has only the gaps that the land made, and there only drawn
        roads are carried on.
        """
        roads, links = net.merge(self._standing, *self._laid[1:]), []
        for road_class, fitter in (
            (RoadClass.HIGHWAY, self._fast),
            (RoadClass.ARTERIAL, self._slow),
        ):
            tips, onward, old = _dead_ends(roads, road_class)
            gaps = tips - tips[:, None]
            away, ahead = np.linalg.norm(gaps, axis=2), (gaps * onward[:, None]).sum(axis=2)
            facing = (np.minimum(ahead, ahead.T) > _FACING * away) & (away < _REJOINED)
            facing &= (old != old[:, None]) | roads.kept.any()
            pairs, free = np.argwhere(np.triu(facing)), np.ones(len(tips), bool)
            for pair in pairs[np.argsort(away[tuple(pairs.T)], kind="stable")]:
                path = net.resample(tips[pair], STEP)
                open_land = fitter.buildable(path, self._works.growable.at(path)).all()
                if free[pair].all() and (open_land or old[pair].sum() == 1):
                    free[pair] = False
                    links.append(net.from_path(path, road_class))
        return passes.planarise(net.merge(roads, *links))

    def _tidied(self, roads: Network) -> Network:
        """Drops scraps, and any highway that leads only to a cliff or the water."""
        for _ in range(3):
            fast = roads.road_class == RoadClass.HIGHWAY
            part = net.components(len(roads.points), roads.ends[fast])[roads.ends[:, 0]]
            whole = np.bincount(part, net.lengths(roads) * fast + 1e9 * (fast & roads.fixed))
            roads = net.select(roads, ~fast | (whole[part] > _SHORTEST_HIGHWAY * self._spacing))
            if not len(roads.ends):
                break
            chains, degree = net.chains(roads), net.degrees(roads)
            length, ends = chains.total(net.lengths(roads)), chains.end_nodes()
            dead = (degree[ends] == 1) & (
                self._works.site.edge.sample(roads.points[ends]) > 6 * STEP
            )
            highway = roads.road_class[chains.first_segment] == RoadClass.HIGHWAY
            shortest = np.where(highway, _SHORTEST / 2, min(_SHORTEST, self._spacing / 2))
            scrap = dead.any(axis=1) & (length < shortest)
            scrap |= highway & (degree[ends] == 1).all(axis=1)
            dropped = chains.spread(scrap)
            for chain in np.flatnonzero(highway & ~scrap & dead.any(axis=1)):
                own = np.flatnonzero(chains.spread(np.arange(len(length)) == chain))
                root = roads.points[ends[chain, int(dead[chain, 0])]]
                dropped[own] = (
                    np.linalg.norm(net.midpoints(roads)[own] - root, axis=1) > _PAST_THE_RAMPS
                )
            roads = net.select(roads, ~dropped | roads.fixed)
        return roads


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def _dead_ends(roads: Network, road_class: RoadClass) -> tuple[Array, Array, Array]:
    """Returns the places of one class's dead ends, their onward unit vectors, and which stood."""
    row, side = np.nonzero(
        (net.degrees(roads)[roads.ends] == 1) & (roads.road_class == road_class)[:, None]
    )
    tips, behind = (roads.points[roads.ends[row, each]] for each in (side, 1 - side))
    return tips, _unit(tips - behind), roads.fixed[row]


def _nearest(points: Array, point: Array) -> Array:
    return np.asarray(points[np.linalg.norm(points - point, axis=1).argmin()])
