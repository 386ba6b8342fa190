"""Checks the cases of Vanegas 2012, each on the city that the generator then really makes."""

import dataclasses
from functools import cache

import designs
import numpy as np
import pytest

from core.analysis import measurement
from core.errors import CityError
from core.inverse import space, study, surrogate
from core.model import indicators as index
from core.model.design import Region
from core.model.indicators import Viewing
from core.model.place_types import PLACE_TYPES
from core.model.targets import Target, Wishes
from core.pipeline import solve
from core.progress import silent
from core.site.survey import survey

KINDS = ("TOWN_CENTER", "RESIDENTIAL_MEDIUM", "RESIDENTIAL_HIGH")
ROWS = tuple(range(len(PLACE_TYPES), len(PLACE_TYPES) + len(KINDS)))


class Town:
    """Holds three regions in a row, a landmark beyond each end, and a camera on one of those."""

    def __init__(self, size, seed=0):
        square = np.array([(-1, -1.5), (1, -1.5), (1, 1.5), (-1, 1.5)]) * size / 2
        outline = np.stack([square, np.roll(square, -1, axis=0)], axis=1)
        regions = tuple(
            Region(kind, kind, PLACE_TYPES[kind], outline + ((n - 1) * size, 0), 0.0)
            for n, kind in enumerate(KINDS)
        )
        self.design = designs.design(
            lambda x, y: 6 * np.sin(x / 400) * np.cos(y / 300),
            settings={"seed": seed},
            extra={"regions": regions},
        )
        spire = np.linspace((1.6 * size, 0, 0), (1.6 * size, 0, 90), 100)
        self.viewing = Viewing(
            points=np.array([(size, 0.3 * size)]),
            peaks=np.array([(-1.6 * size, 0, 32), (1.6 * size, 0, 32)]),
            surfaces=spire,
            framed=np.ones(100, bool),
            eye=np.array([-2.0 * size, 0.1 * size, 40]),
        )
        self.site = survey(self.design)
        self.city, self.known = solve(self.design, site=self.site), None
        self.now = self.measure(self.city, self.design)

    def measure(self, city, design):
        return measurement.measure(city.fabric, design, self.site, self.viewing)

    def find(self, *targets, **options):
        wishes = Wishes(targets, **options)
        findings, self.known = study.find(
            self.design,
            self.city,
            self.site,
            self.viewing,
            wishes,
            known=self.known,
            progress=silent,
        )
        return findings

    def build(self, solution):
        design = space.applied(self.design, solution.changes)
        city = solve(design, self.city, site=self.site)
        return city, self.measure(city, design)

    def reach(self, *targets, **options):
        return self.build(self.find(*targets, **options).solutions[0])[1]


@cache
def town():
    return Town(190)


def test_the_surrogate_learns_a_curved_function():
    random = np.random.default_rng(0)
    inputs = random.random((300, 5))
    outputs = np.stack([np.sin(3 * inputs[:, 0]) + inputs[:, 1], inputs[:, 2] * inputs[:, 3]], 1)
    network = surrogate.train(inputs[50:], outputs[50:], np.zeros((5, 2), bool), random)
    assert np.median(np.abs(network.predict(inputs[:50]) - outputs[:50])) < 0.04


@pytest.mark.thorough
def test_figure_10_three_levels_of_shadow():
    levels = (0.22, 0.29, 0.36)
    found = [town().reach(Target(index.FACADE, level)) for level in levels]
    assert [each.instances[-1, index.FACADE] for each in found] == pytest.approx(levels, rel=0.05)
    assert found[0].population > 1.5 * found[2].population  # it follows the floor area


@pytest.mark.parametrize("share", [pytest.param(0.15, marks=pytest.mark.thorough), 0.3, 0.75])
def test_figure_11_landmark_visibility_across_three_instances(share):
    best = town().find(Target(index.LANDMARK, share)).solutions[0]
    assert {change.instance for change in best.changes} >= set(ROWS)
    assert town().build(best)[1].instances[-1, index.LANDMARK] == pytest.approx(share, abs=0.03)


def test_an_impossible_target_gets_the_nearest_city_and_the_training_is_kept():
    town().find(Target(index.RATIO, 2.0))
    network, findings = town().known.network, town().find(Target(index.FACADE, 0.9))
    assert town().known.network is network
    best, (low, high) = findings.solutions[0], findings.feasible[0]
    assert not best.met and low < town().now.instances[-1, index.FACADE] < high < 0.5
    assert best.achieved[0] == pytest.approx(high, rel=0.03)


def test_targets_that_cannot_be_measured_say_what_to_do():
    own = town()
    for target, words in ((Target(index.POINT, 300), "Points"), (Target(0, 1, instance=8), "no b")):
        with pytest.raises(CityError, match=words):
            study.find(
                own.design,
                own.city,
                own.site,
                Viewing(),
                Wishes((target,)),
                known=None,
                progress=silent,
            )


@pytest.mark.thorough
def test_figure_12_one_neighbourhood_raises_the_ratio_and_keeps_its_sun():
    own, row = town(), ROWS[1]
    ratio, sun = 1.12 * own.now.instances[-1, index.RATIO], own.now.instances[row, index.FACADE]
    held = tuple(other for other in range(ROWS[-1] + 1) if other != row)
    targets = Target(index.RATIO, ratio), Target(index.FACADE, sun, 0.04, instance=row)
    findings = own.find(*targets, held=held)
    city, found = own.build(findings.solutions[0])
    assert found.instances[-1, index.RATIO] == pytest.approx(ratio, rel=0.05)
    assert found.instances[row, index.FACADE] > 0.94 * sun
    assert np.array_equal(city.roads.points, own.city.roads.points)
    assert [change.instance for change in findings.solutions[0].changes] == [row]
    values = np.log1p([list(each.changes[0].values.values()) for each in findings.solutions])
    apart = np.abs(values[:, None] - values).max(axis=2)
    assert len(values) >= 3 and apart[np.triu_indices(len(values), 1)].min() > 0.15


@pytest.mark.thorough
@pytest.mark.parametrize("seed", [0, 1])
def test_nine_in_ten_feasible_targets_are_met_within_five_per_cent(seed):
    own, misses = Town(420, seed), []
    own.find(Target(index.RATIO, 1.0))
    seen = own.known.outputs[:, -len(index.INDICATORS) :]
    for kind, values in enumerate(seen.T):
        for value in np.nanquantile(values, (0.2, 0.5, 0.8)):
            found = own.reach(Target(kind, value)).instances[-1, kind]
            misses.append(abs(found - value) / max(value, 0.02))
    assert np.mean(np.array(misses) < 0.05) >= 0.9, np.round(misses, 3)


@pytest.mark.thorough
def test_streets_can_change_and_a_lock_holds():
    own = Town(190)
    lock = designs.design(lock=designs.disc(0, 0, 110, 1.0)).paint
    own.design = dataclasses.replace(own.design, paint=lock)
    own.site = survey(own.design, own.city)
    own.city = solve(own.design, own.city, site=own.site)
    wanted = Target(index.RATIO, 1.5 * own.now.instances[-1, index.RATIO])
    city, found = own.build(own.find(wanted, groups=("HEIGHT", "STREETS")).solutions[0])
    assert found.instances[-1, index.RATIO] == pytest.approx(wanted.value, rel=0.05)
    area = designs.shapely.Point(0, 0).buffer(90)
    assert designs.identities(city, area) == designs.identities(own.city, area)
