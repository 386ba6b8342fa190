"""Carries a new town's main roads on through the country, to the terrain's edge."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.proximity import any_within
from ...model.city import Network
from ...model.road_classes import IS_FAST, STEP, RoadClass
from ...records import Array
from ...roads import network as net
from ...roads import passes, profile
from ...roads.routing import router, smooth
from ...site.survey import Site
from .construction import Works

_SMALLEST_TOWN = 4000.0  # people and jobs
_MOST = 4  # roads from one town
_TRIED = 12  # places from which one may leave it
_APART = np.radians(62)  # between two of them, seen from its centre
_WIDTH = 7.0  # m
_LONGEST = 3000.0  # m; a town further from the edge has no road that way
_AHEAD = 60.0  # m for which a road keeps the direction in which it leaves
_AT_THE_EDGE = (18.0, 34.0)  # m from the terrain's edge, between which it ends
_PLAY = 450.0  # m along that edge within which it may end
_SWAY = (45.0, 520.0)  # m by which it strays on level land, and over which it does
_CLEAR = 40.0  # m from other roads, and from whatever it must not touch
_IN_TOWN = 250.0  # m of it at the most, or it would cut the outskirts off from their own roads
_DRY = 12.0  # m from the water
_STEEPEST = 0.16  # rise over run


def add(roads: Network, works: Works, seed: int) -> Network:
    """Returns the roads with those that lead away from each town, wherever the land allows.

    They are arterials that are flagged as `local`, and they stay while their town does.
    """
    towns, site = works.towns, works.site
    for centre in towns.centres[towns.size_at(towns.centres) > _SMALLEST_TOWN]:
        starts, headings = _ways_out(roads, works, centre)
        bearings, taken = np.angle((starts - centre) @ (1, 1j)), 0
        waiting = np.ones(len(starts), bool)
        for _ in range(_TRIED):
            if taken == _MOST or not waiting.any():
                break
            row = int(waiting.argmax())
            path = _route(site, starts[row], headings[row], bearings[row], seed)
            fits = path is not None and _is_free(path, roads, works)
            turn = np.abs(np.angle(np.exp(1j * (bearings - bearings[row]))))
            waiting &= turn > (_APART if fits else _APART / 5)
            if path is not None and fits:
                new = net.flagged(net.from_path(path, RoadClass.ARTERIAL), width=_WIDTH, local=True)
                roads, taken = passes.planarise(net.merge(roads, new), path[:2]), taken + 1
    return roads


def _ways_out(roads: Network, works: Works, centre: Array) -> tuple[Array, Array]:
    """Returns the places from which a road may leave a town and its direction there, best first.

    The best are dead ends that point away from the centre. Then come its other outer roads.
    """
    levels = profile.cached(net.select(roads, roads.major), works.site)
    major, towns = levels.network, works.towns
    fit = levels.joinable & ~(IS_FAST[major.road_class] | major.fixed | major.traits["ring"])
    fit &= major.road_class != RoadClass.PEDESTRIAN
    ends = np.concatenate([major.ends[fit], major.ends[fit, ::-1]])
    ends = ends[np.isin(major.points[ends[:, 0]] @ (1, 1j), roads.points @ (1, 1j))]
    starts, is_tip = major.points[ends[:, 0]], net.degrees(major)[ends[:, 0]] == 1
    along, away = (starts - major.points[ends[:, 1]]) @ (1, 1j), (starts - centre) @ (1, 1j)
    heading = along / np.abs(along) * np.where(is_tip, 1, 1j)
    outward = np.cos(np.angle(heading) - np.angle(away))
    own = (outward > np.where(is_tip, 0.55, 0.8)) & (towns.centre_near(starts) == centre).all(
        axis=1
    )
    at_a_junction = any_within(roads.points[net.degrees(roads) > 2], starts, 1.5 * _CLEAR)
    own &= is_tip | (~at_a_junction & (towns.label.at(starts) > 0))
    order = np.argsort(-(np.abs(away) * (0.6 + 0.4 * outward) * (1 + is_tip))[own], kind="stable")
    return starts[own][order], np.angle(heading[own][order])


def _route(site: Site, start: Array, heading: float, bearing: float, seed: int) -> Array | None:
    """Returns an easy way from a point to the terrain's edge, or None if that is too far."""
    ahead, outward = (np.array([np.cos(angle), np.sin(angle)]) for angle in (heading, bearing))
    way = (ahead + outward) / np.linalg.norm(ahead + outward)
    ray = start + way * np.arange(_AHEAD, _LONGEST, STEP)[:, None]
    outside = site.edge.sample(ray) < _AT_THE_EDGE[1]
    if outside[:10].any() or not outside.any() or site.shore.sample(ray[outside][:1])[0] < 0:
        return None
    around = np.mgrid[-_PLAY:_PLAY:STEP, -_PLAY:_PLAY:STEP].reshape(2, -1).T + ray[outside.argmax()]
    edge = site.edge.sample(around)
    if not len(goals := around[(edge > _AT_THE_EDGE[0]) & (edge < _AT_THE_EDGE[1])]):
        return None
    leaving = start + ahead * _AHEAD
    path = net.resample(
        np.vstack([start, leaving, router(site).route(leaving[None], goals)[2:]]), STEP
    )
    run = STEP * np.arange(len(path))
    free = np.clip((np.minimum(run, run[::-1]) - _AHEAD) / _SWAY[1] * 2, 0, 1)
    level = np.clip(1 - site.slope(path).mean() / _STEEPEST, 0, 1)
    level *= np.clip(site.shore.sample(path).min() / _SWAY[0] - 1, 0, 1)
    sway = keyed_random.noise(keyed_random.key(seed, "country roads"), path, _SWAY[1])
    return smooth(
        path + (_SWAY[0] * level * free**2 * (3 - 2 * free) * sway)[:, None] * way[::-1] * (1, -1)
    )


def _is_free(path: Array, roads: Network, works: Works) -> bool:
    """Returns whether a path keeps to dry and easy land, and clear of all that stands."""
    site, beyond = works.site, path[int(_AHEAD / STEP) :]
    grades = np.abs(np.diff(site.relief.sample(path[::4]))) / (4 * STEP)
    room = np.minimum.reduce(
        [site.to_barrier(path), site.locked.sample(path), site.railway.sample(path)]
    )
    return bool(
        len(beyond) > 4
        and room.min() > _CLEAR / 2
        and site.shore.sample(path).min() > _DRY
        and grades.max() < _STEEPEST
        and site.edge.sample(path).min() > STEP
        and not any_within(roads.points, beyond, _CLEAR).any()
        and works.towns.built_up.at(path).sum() * STEP < _IN_TOWN
        and not site.is_steered(beyond)[works.towns.built_up.at(beyond) > 0].any()
    )
