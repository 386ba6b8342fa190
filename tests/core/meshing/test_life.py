"""Vehicles, people, trains and boats over a whole shot, checked against shapely."""

import dataclasses
import functools

import numpy as np
import pytest
import shapely
from designs import both, design, disc, drawn, footprints, seeds, solve

from core.geometry import shapes
from core.meshing import lane_graph
from core.meshing.life import clashes, fleets, lane_network
from core.meshing.look_map import LookMap
from core.meshing.roads.carriageways import Carriageways
from core.meshing.tiling import assembly
from core.model import motion
from core.model.appearance import Appearance, AppearanceSettings
from core.model.road_classes import RoadClass
from core.model.sites import PlacedSite
from core.site.survey import survey

SECONDS = np.arange(motion.LEAD, motion.LEAD + 70, 0.37)
TOWNS = seeds(1, 6)


@dataclasses.dataclass
class Shot:
    plan: object
    city: object
    site: object
    moving: dict
    dropped: float  # the share of the vehicles and walkers that were left out for a clash

    @functools.cached_property
    def paths(self):
        """By kind, (times, things, 3) places and directions."""
        found = {}
        for kind, each in self.moving.items():
            first = each.attributes[motion.FIRST_KEY][each.attributes[motion.KEY_COUNT] > 2]
            found[kind] = np.array([each.keys.at(first, t) for t in SECONDS]).swapaxes(0, 1)
        return found

    def boxes(self, kind):
        """(times, things) rectangles."""
        places, ahead = (each[..., :2] @ (1, 1j) for each in self.paths[kind])
        size = fleets.of(kind, self.plan.finish).size[self.moving[kind].scatter.model]
        corners = (size[:, :1] * (1, -1, -1, 1) + 1j * size[:, 1:2] * (1, 1, -1, -1)) / 2
        corners = places[..., None] + (ahead / abs(ahead))[..., None] * corners
        return shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))


@functools.cache
def shot(seed):
    """A port with a tram, a railway and a level crossing. Odd seeds keep to the left."""
    dressing = AppearanceSettings(
        traffic_density=0.7, wood_density=0, traffic_side=("RIGHT", "LEFT")[seed % 2]
    )
    roads = drawn(
        ([(-330, -40), (480, -60)], RoadClass.ARTERIAL, {"tram": True, "width": 15}),
        ([(40, -480), (20, 480)], RoadClass.ARTERIAL, {}),
        ([(-480, 300), (490, 330)], RoadClass.RAILWAY, {}),
    )
    plan = design(
        lambda x, y: np.minimum(x / 12 + 30, 6) + 3 * np.sin(y / 170 + seed),
        size=1020,
        population=disc(0, 0, 380, 0.5, 2),
        jobs=both(disc(40, -40, 170, 0.6, 3)),
        settings={"seed": seed, "use_sea": True, "sea_level": 1.0, "site_density": 0.0},
        extra=roads | {"finish": Appearance(dressing)},
    )
    site, masks, clear = survey(plan), [], clashes.clear
    city = solve(plan, site=site)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clashes, "clear", lambda *given: masks.append(clear(*given)) or masks[-1])
        model = assembly.build(plan, city, site, lambda *_: None, assembly.PartCache())
    moving = {each.kind: each for each in model.instancers if each.keys}
    return Shot(plan, city, site, moving, 1 - masks[-1].mean())  # the boats come first


@pytest.mark.parametrize("seed", TOWNS)
def test_vehicles_keep_to_their_lanes_and_move_without_jumps(seed):
    found = shot(seed)
    lines = lane_graph.of(found.city, LookMap(found.plan)).lines
    every = shapes.lines(lines.points, lines.sizes)
    for kind, own in ((motion.TRAFFIC, 0), (motion.TRAMS, 1), (motion.TRAINS, 3)):
        places, ahead = found.paths[kind]
        tree = shapely.STRtree(every[lines.kind == own])
        off = tree.query_nearest(shapely.points(places[::4].reshape(-1, 3)), return_distance=True)[
            1
        ]
        assert off.max() < 2.0 and np.quantile(off, 0.95) < 0.4, kind
        velocity = np.diff(places, axis=0)[..., :2] / 0.37
        speed = np.linalg.norm(velocity, axis=2)
        assert 5 < speed.max() < 23 and np.median(0.37 * speed.sum(axis=0)) > 60, kind
        assert np.abs(np.diff(speed, axis=0)).max() < 3, kind
        forward = (velocity * ahead[1:, :, :2]).sum(axis=2)
        assert forward.min() > -0.05 and np.mean(forward > 0.95 * speed - 0.05) > 0.98, kind
    assert len(found.moving[motion.TRAFFIC].scatter.model) > 80 and found.dropped < 0.04


@pytest.mark.parametrize("seed", TOWNS)
def test_no_vehicle_touches_another_or_a_walker(seed):
    found, kinds = shot(seed), (motion.TRAFFIC, motion.TRAMS, motion.TRAINS)
    boxes = np.hstack([found.boxes(kind) for kind in kinds])
    heights = np.hstack([found.paths[kind][0][..., 2] for kind in (*kinds, motion.PEOPLE)])
    walkers = shapely.points(found.paths[motion.PEOPLE][0])
    for now, people, z in zip(boxes, walkers, heights, strict=True):
        one, other = shapely.STRtree(now).query(np.append(now, people), "intersects")
        assert not ((one != other) & (np.abs(z[one] - z[other]) < 3)).any()


@pytest.mark.parametrize("seed", TOWNS)
def test_vehicles_queue_at_red_and_go_at_green(seed):
    found = shot(seed)
    network = lane_network.of_roads(Carriageways(found.city, LookMap(found.plan)), 0.5)
    lanes = np.flatnonzero((network.lines["signal"] >= 0) & (network.lines["room"] > 12))
    places, ahead = (each[..., :2] @ (1, 1j) for each in found.paths[motion.TRAFFIC])
    length = fleets.of(motion.TRAFFIC, found.plan.finish).size[:, 0]
    fronts = places + ahead * length[found.moving[motion.TRAFFIC].scatter.model] / 2
    passed, waited = [], []
    for lane in lanes:
        hold, phase = network.lines[["hold", "signal"]][lane].tolist()
        before, line = network.at(np.full(2, lane), hold + np.array([-2, 0.5]))[:, :2] @ (1, 1j)
        local = (fronts - line) / ((line - before) / abs(line - before))
        in_lane = (np.abs(local.imag) < 1) & (np.abs(local.real) < 8)
        cycle = (SECONDS + phase * motion.CYCLE) % motion.CYCLE
        crosses = in_lane[1:] & (local.real[:-1] < 0) & (local.real[1:] >= 0)
        stands = in_lane[1:] & (np.abs(np.diff(local, axis=0)) < 0.01)
        passed += cycle[np.nonzero(crosses)[0]].tolist()
        waited += cycle[np.nonzero(stands)[0]].tolist()
    assert len(passed) > 15 and max(passed) < motion.CYCLE / 2 + 4  # one may be clearing a turn
    assert np.mean(np.less(passed, motion.GREEN + motion.AMBER)) > 0.95
    assert np.mean(np.greater(waited, motion.GREEN)) > 0.6


@pytest.mark.parametrize("seed", TOWNS)
def test_people_walk_outside_the_walls_and_cross_only_at_junctions(seed):
    found = shot(seed)
    places, roads = found.paths[motion.PEOPLE][0], found.city.roads
    assert places.shape[1] > 200 < len(found.moving[motion.PEOPLE].scatter.model) - 10
    speed = np.linalg.norm(np.diff(places[..., :2], axis=0), axis=2) / 0.37
    assert 1 < speed.mean() < speed.max() < 2
    points = shapely.points(places[::3].reshape(-1, 3))
    assert not shapely.STRtree(footprints(found.city)).query(points, "within").size
    ways = Carriageways(found.city, LookMap(found.plan))
    beyond_crossings = 4 + ways.half_width.max()
    road, along, _ = ways.spaced(roads.road_class != RoadClass.PEDESTRIAN, 2.0, beyond_crossings)
    between_junctions = shapely.STRtree(points).query(
        shapely.points(ways.at(road, along)[0]), "dwithin", ways.half_width[road] - 0.5
    )
    assert not between_junctions.size
    downtown = np.linalg.norm(places[0, :, :2] - (40, -40), axis=1) < 130
    assert downtown.mean() > 1.5 * np.mean(np.hypot(*(roads.points[:, :2] - (40, -40)).T) < 130)


@pytest.mark.parametrize("seed", TOWNS)
def test_boats_stay_on_the_water(seed):
    found = shot(seed)
    hulls = shapely.get_coordinates(found.boxes(motion.BOATS))
    places = found.paths[motion.BOATS][0]
    assert found.site.shore.sample(hulls).max() < 0 and places[..., 2] == pytest.approx(1.0)
    assert np.linalg.norm(places[-1] - places[0], axis=1).mean() > 50


def test_people_stroll_along_the_walks_of_a_park():
    park = PlacedSite("Park", "PARK", (0, -60), 0.0, 200.0, 160.0, 0)
    dressing = AppearanceSettings(wood_density=0, tree_density=0, traffic_density=0)
    plan = design(
        lambda x, y: 0 * x,
        size=700,
        population=disc(0, 0, 240, 0.35, 2),
        settings={"site_density": 0.0},
        extra={"sites": (park,), "finish": Appearance(dressing)},
    )
    site = survey(plan)
    city = solve(plan, site=site)
    model = assembly.build(plan, city, site, lambda *_: None, assembly.PartCache())
    found = Shot(plan, city, site, {each.kind: each for each in model.instancers if each.keys}, 0)
    places = found.paths[motion.PEOPLE][0]
    lawn = shapely.Polygon(city.fabric.sites.corners()[0]).buffer(-10)
    strolling = places[:, shapely.contains_xy(lawn, *places[0, :, :2].T)]
    assert strolling.shape[1] > 10 and np.abs(strolling[..., 2]).max() < 0.3
    assert np.median(np.linalg.norm(np.diff(strolling, axis=0), axis=2).sum(axis=0)) > 60
