"""Finds solutions for targets: it trains once, and then searches and verifies as often as asked."""

import time
from dataclasses import asdict, replace
from typing import NamedTuple

import numpy as np

from ..analysis import measurement
from ..errors import CityError
from ..geometry import keyed_random
from ..meshing.look_map import LookMap
from ..model import indicators as index
from ..model import overrides
from ..model.city import City
from ..model.design import Design
from ..model.indicators import INDICATORS, Measured, Viewing
from ..model.targets import CITY, Findings, Wishes
from ..progress import Progress, within
from ..records import Array, digest
from ..site.survey import Site
from . import choice, search, surrogate, training
from .scaling import SHIFTS, scaled
from .space import RANGES, Space
from .training import Scope, Training
from .trials import Trials
from .verification import Candidate, Verifier

_POOL = 20_000  # samples of the surrogate, for its histograms
_FAVOURITES = 2  # the best candidates, which get more nudges than the others
_MANY_NUDGES, _FEW_NUDGES = 4, 2
_LEAST_TOLERANCE = 0.005  # of a share


class Aim(NamedTuple):
    """Holds the artist's targets in the surrogate's terms."""

    columns: Array  # the training's output for each target
    network: surrogate.Network  # with only those outputs
    goal: search.Goal


def key(design: Design, viewing: Viewing, wishes: Wishes) -> str:
    """Returns a fingerprint of what a training depends on, but the camera and what may change."""
    varied = {name for name, own in RANGES.items() if own.group in wishes.groups}
    varied |= {"building_rule"}
    places = [
        {
            name: value
            for name, value in asdict(place).items()
            if row in wishes.held or name not in varied
        }
        for row, place in enumerate(design.types)
    ]
    outlines = [(region.outline, region.angle, region.look) for region in design.regions]
    bare = replace(design, place_types={}, regions=()).fingerprints().solved
    sights = (viewing.latitude, viewing.points, viewing.peaks)
    return digest(
        bare, LookMap(design).fingerprint, places, outlines, sights, wishes.groups, wishes.held
    )


def find(
    design: Design,
    city: City,
    site: Site,
    viewing: Viewing,
    wishes: Wishes,
    *,
    known: Training | None,
    progress: Progress,
) -> tuple[Findings, Training]:
    """Returns solutions for the wishes, and the training to pass as `known` the next time.

    The city must be that of the design. `known` is used if it still holds. A CityError says what
    to do if a target cannot be measured or nothing may change.
    """
    times, trials = [time.perf_counter()], Trials(design, city, site, viewing)
    now = measurement.measure(city.fabric, design, trials.site, viewing, measurement.QUICK)
    _check(wishes, now)
    scope = Scope(key(design, viewing, wishes), digest(viewing), np.flatnonzero(now.counts))
    seed = design.settings.seed
    if (
        known
        and _covers(known.scope, scope, wishes)
        and (space := known.space.from_present(design))
    ):
        known = replace(known, space=space)
    else:
        space = _space(design, city, trials.site, wishes, now)
        known = training.train(scope, space, trials, seed, within(progress, 0, 0.9))
    times.append(time.perf_counter())

    progress("Searching", 0.9)
    random = np.random.default_rng(keyed_random.key(seed, "search"))
    columns, network, goal = aim(known, wishes, len(now.counts))
    states = choice.promising(network, goal, space.samples(random, _POOL), wishes.count, random)
    times.append(time.perf_counter())

    verifier = Verifier(trials, space, wishes.targets, network, goal)
    candidates = [
        Candidate(state, _MANY_NUDGES if rank < _FAVOURITES else _FEW_NUDGES)
        for rank, state in enumerate(states)
    ]
    found = verifier.verify_all(candidates, within(progress, 0.92, 0.97))
    if not any(each.solution.met for each in found):  # a real sample may be nearer
        nearest = _nearest_samples(known, columns, goal)
        found += verifier.verify_all(nearest, within(progress, 0.97, 1))
    solutions = choice.distinct(found)[: wishes.count]
    seen = np.vstack([known.outputs[:, columns], *(solution.achieved for solution in solutions)])
    feasible = np.stack([np.fmin.reduce(seen), np.fmax.reduce(seen)], axis=1)
    seconds = np.diff([*times, time.perf_counter()])
    return Findings(tuple(solutions), feasible, seconds), known


def aim(known: Training, wishes: Wishes, size: int) -> Aim:
    """Returns the targets in a training's terms. `size` counts the instances, with the city."""
    indicator, value, tolerance, weight, instance = (
        np.array([getattr(target, name) for target in wishes.targets])
        for name in ("indicator", "value", "tolerance", "weight", "instance")
    )
    columns = np.searchsorted(known.scope.rows, instance % size) * len(INDICATORS) + indicator
    wanted = scaled(value, indicator)
    slack = np.maximum(tolerance * value, _LEAST_TOLERANCE * (SHIFTS[indicator] > 0))
    tolerances = np.maximum(scaled(value + slack, indicator) - wanted, 1e-3)
    weights = (weight + 1e-6) / (weight + 1e-6).sum()
    goal = search.Goal(wanted, tolerances, weights, known.space.present, float(wishes.closeness))
    return Aim(columns, known.network.only(columns), goal)


def _check(wishes: Wishes, now: Measured) -> None:
    """Raises a CityError that says what to do if there is no target, or one cannot be measured."""
    if not wishes.targets:
        raise CityError("There is no target. Add one first.")
    for target in wishes.targets:
        indicator = INDICATORS[target.indicator]
        if not now.counts[target.instance]:
            raise CityError(
                f"The target for {indicator.label} is on a place with no buildings. Pick another."
            )
        if target.indicator == index.CAMERA and target.instance != CITY:
            raise CityError(f"{indicator.label} is for the whole city. Clear its instance.")
        possible = target.indicator == index.PARK and "PARKS" in wishes.groups
        if np.isnan(now.instances[target.instance, target.indicator]) and not possible:
            raise CityError(f"{indicator.label} cannot be measured. {indicator.needs}.")


def _covers(trained: Scope, needed: Scope, wishes: Wishes) -> bool:
    """Returns whether a training was for the same city, and predicts all that the targets ask."""
    rows = [needed.rows[-1] if each.instance == CITY else each.instance for each in wishes.targets]
    filmed = any(target.indicator == index.CAMERA for target in wishes.targets)
    return (
        trained.key == needed.key
        and (trained.shot == needed.shot or not filmed)
        and bool(np.isin(rows, trained.rows).all())
    )


def _space(design: Design, city: City, site: Site, wishes: Wishes, now: Measured) -> Space:
    """Returns the parameters that the wishes let change, in the instances that have buildings."""
    parcels, buildings = overrides.apply(city.fabric, city.overrides)
    own = parcels.only(np.searchsorted(parcels.id, buildings.parcel))
    instance = measurement.instances(own, buildings, design, site)
    return Space(design, buildings, instance, wishes, now.counts)


def _nearest_samples(known: Training, columns: Array, goal: search.Goal) -> list[Candidate]:
    """Returns the training's samples that came nearest to a goal on the real generator."""
    seen = scaled(known.outputs[:, columns], columns % len(INDICATORS))
    errors = ((seen - goal.values) / goal.tolerances) ** 2 @ goal.weights
    nearest = np.argsort(np.nan_to_num(errors, nan=np.inf))[:_FAVOURITES]
    return [Candidate(state, _MANY_NUDGES) for state in known.inputs[nearest]]
