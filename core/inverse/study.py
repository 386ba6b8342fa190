"""From targets to solutions: train once, and then search and verify as often as is asked."""

import time
from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np

from ..analysis import measurement
from ..errors import CityError
from ..geometry import keyed_random
from ..model import indicators as index
from ..model import overrides
from ..model.city import City
from ..model.design import Design
from ..model.indicators import INDICATORS, Measured, Viewing
from ..model.targets import CITY, Change, Findings, Solution, Target, Wishes
from ..progress import Progress, within
from ..records import Array, digest
from ..runtime.process_pool import in_parallel
from ..site.survey import Site
from . import search, surrogate
from .space import RANGES, Space
from .trials import Trials

_SAMPLES, _UNSEEN = 184, 28  # with the extremes there are 200
_EXTREME = 0.45  # from the middle of a range
_POOL = 20_000  # samples of the surrogate, for its histograms
_NUDGES = (4, 2)  # further trials of each of the two best solutions, and of the others
_MISJUDGED = 0.15  # a solution whose estimate was this far off is dropped, unless it was mended
_SHIFT = 0.25  # added to a share before its logarithm, since it can be 0
_SHIFTS = np.array([_SHIFT * (n in (index.LANDMARK, index.CAMERA)) for n in range(len(INDICATORS))])
_LEAST_TOLERANCE = 0.005  # of a share


def _scaled(values: Array, indicator: Array | slice = slice(None)) -> Array:
    """In the surrogate's units."""
    return np.asarray(np.log(np.maximum(values + _SHIFTS[indicator], 1e-4)))


@dataclass(frozen=True)
class Training:
    """Outputs are each indicator of each of some instances."""

    key: str
    shot: str  # a fingerprint of the camera, which matters only to a target for it
    space: Space
    rows: Array  # those instances
    inputs: Array
    outputs: Array  # as measured
    network: surrogate.Network
    error: Array  # the surrogate's median, as a share, on samples that it had not seen


def key(design: Design, viewing: Viewing, wishes: Wishes) -> str:
    """Of all that a training depends on. What it lets change is left out."""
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
        bare, design.finish.dressing.look, places, outlines, sights, wishes.groups, wishes.held
    )


def find(
    design: Design,
    city: City,
    site: Site,
    viewing: Viewing,
    wishes: Wishes,
    known: Training | None,
    progress: Progress,
) -> tuple[Findings, Training]:
    """The city is that of the design. `known` is used if it still holds."""
    times, trials = [time.perf_counter()], Trials(design, city, site, viewing)
    now = measurement.measure(city.fabric, design, trials.site, viewing, measurement.QUICK)
    _check(wishes, now)
    own = key(design, viewing, wishes), digest(viewing)
    wanted = [target.instance % len(now.counts) for target in wishes.targets]
    filmed = any(target.indicator == index.CAMERA for target in wishes.targets)
    if (
        known
        and known.key == own[0]
        and (known.shot == own[1] or not filmed)
        and np.isin(wanted, known.rows).all()
        and (moved := known.space.from_present(design))
    ):
        known = replace(known, space=moved)
    else:
        parcels, buildings = overrides.apply(city.fabric, city.overrides)
        lots = parcels.only(np.searchsorted(parcels.id, buildings.parcel))
        space = Space(
            design,
            buildings,
            measurement.instances(lots, buildings, design, trials.site),
            wishes,
            now.counts,
        )
        known = _train(
            own,
            space,
            trials,
            np.flatnonzero(now.counts),
            design.settings.seed,
            within(progress, 0, 0.9),
        )
    times.append(time.perf_counter())

    progress("Searching", 0.9)
    random = np.random.default_rng(keyed_random.key(design.settings.seed, "search"))
    columns, network, goal = aim(known, wishes, len(now.counts))
    pool, states = known.space.samples(random, _POOL), np.empty((0, len(goal.present)))
    for share in (1, 0.1):  # near the present values there may be only one kind of solution
        if len(states) < wishes.count:
            looser = goal._replace(closeness=share * goal.closeness)
            more = search.varied(
                *search.candidates(network, looser, pool, random), wishes.count, random
            )
            states = np.vstack([states, *(s for s in more if search.is_unlike(s, states))])
    states = states[: wishes.count]
    times.append(time.perf_counter())

    verify = partial(_verified, trials, known.space, wishes.targets, network, goal)
    tasks = [(state, _NUDGES[n > 1]) for n, state in enumerate(states)]
    found = in_parallel(verify, tasks, within(progress, 0.92, 1), "Measuring solutions", heavy=True)
    seen = known.outputs[:, columns]
    if not any(solution.met for solution, *_ in found):  # a real sample may be nearer
        misses = ((_scaled(seen, columns % len(INDICATORS)) - goal.values) / goal.tolerances) ** 2
        nearest = np.argsort(np.nan_to_num(misses @ goal.weights, nan=np.inf))[:2]
        found += in_parallel(
            verify,
            [(state, _NUDGES[0]) for state in known.inputs[nearest]],
            progress,
            "Measuring solutions",
            heavy=True,
        )
    found.sort(key=lambda each: (not each[0].met, each[1]))
    solutions = _distinct(found)[: wishes.count]
    seen = np.vstack([seen, *(solution.achieved for solution in solutions)])
    feasible = np.stack([np.fmin.reduce(seen), np.fmax.reduce(seen)], axis=1)
    seconds = np.diff([*times, time.perf_counter()])
    return Findings(tuple(solutions), feasible, seconds), known


def _distinct(found: list[tuple[Solution, float, bool, Array]]) -> list[Solution]:
    """Keeps the best solution, and each sound one that is unlike those before it.

    Nudging can bring two that began far apart to almost the same city.
    """
    solutions, states = [found[0][0]], [found[0][3]]
    for solution, _, sound, state in found[1:]:
        if sound and search.is_unlike(state, np.array(states)):
            solutions.append(solution)
            states.append(state)
    return solutions


def aim(known: Training, wishes: Wishes, size: int) -> tuple[Array, surrogate.Network, search.Goal]:
    """The targets' outputs, the surrogate for those alone, and what it is to give."""
    indicator, value, tolerance, weight, instance = (
        np.array(column)
        for column in zip(*(asdict(t).values() for t in wishes.targets), strict=True)
    )
    columns = np.searchsorted(known.rows, instance % size) * len(INDICATORS) + indicator
    wanted = _scaled(value, indicator)
    slack = np.maximum(tolerance * value, _LEAST_TOLERANCE * (_SHIFTS[indicator] > 0))
    tolerances = np.maximum(_scaled(value + slack, indicator) - wanted, 1e-3)
    weights = (weight + 1e-6) / (weight + 1e-6).sum()
    goal = search.Goal(wanted, tolerances, weights, known.space.present, float(wishes.closeness))
    return columns, known.network.only(columns), goal


def _check(wishes: Wishes, now: Measured) -> None:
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


def _train(
    own: tuple[str, str], space: Space, trials: Trials, rows: Array, seed: int, progress: Progress
) -> Training:
    random = np.random.default_rng(keyed_random.key(seed, "training"))
    foreign = (space.instance[:, None] != rows) & (rows < rows.max())
    foreign = np.repeat(foreign, len(INDICATORS), axis=1)

    def sampled(inputs: Array, start: float, end: float) -> Array:
        changes = [space.changes(shares) for shares in inputs]
        found = in_parallel(
            partial(_sample, trials), changes, within(progress, start, end), "Learning the city"
        )
        return np.array([each[rows].ravel() for each in found])

    def fit(inputs: Array, outputs: Array) -> surrogate.Network:
        scaled = _scaled(outputs.reshape(len(inputs), -1, len(INDICATORS))).reshape(outputs.shape)
        return surrogate.train(inputs, scaled, foreign, random)

    inputs = space.samples(random, _SAMPLES)
    outputs = sampled(inputs, 0, 0.88)
    first = fit(inputs[_UNSEEN:], outputs[_UNSEEN:])
    guesses = np.exp(first.predict(inputs[:_UNSEEN])) - np.tile(_SHIFTS, len(rows))
    misses = np.abs(guesses - outputs[:_UNSEEN]) / np.maximum(outputs[:_UNSEEN], 1e-2)
    error = np.array([np.median(c[c == c]) if (c == c).any() else np.nan for c in misses.T])
    # The corners that should raise and lower each indicator most show what is feasible.
    slopes = first.slopes(np.full(inputs.shape[1], 0.5))[-len(INDICATORS) :]
    leaning = _EXTREME * np.tanh(8 * slopes / (np.abs(slopes).max(axis=1, keepdims=True) + 1e-12))
    corners = 0.5 + np.concatenate([leaning, -leaning])
    inputs, outputs = (
        np.vstack([inputs, corners]),
        np.vstack([outputs, sampled(corners, 0.9, 0.98)]),
    )
    return Training(*own, space, rows, inputs, outputs, fit(inputs, outputs), error)


def _sample(trials: Trials, changes: tuple[Change, ...]) -> Array:
    return trials.run(changes, measurement.ROUGH).instances


def _verified(
    trials: Trials,
    space: Space,
    targets: tuple[Target, ...],
    network: surrogate.Network,
    goal: search.Goal,
    task: tuple[Array, int],
) -> tuple[Solution, float, bool, Array]:
    """A solution, its error, whether it is sound, and its parameters.

    While it misses, its parameters are nudged along the surrogate's slopes, which each trial mends
    (Broyden 1965).
    """
    state, nudges = task
    rows, indicator = (
        np.array([getattr(t, n) for t in targets]) for n in ("instance", "indicator")
    )
    give = space.give * np.where((space.names == "park_share") & (index.PARK in indicator), 50, 1)
    give = np.maximum(give, 1e-4 * (not give.any()))
    slopes, tried = network.slopes(state) / goal.tolerances[:, None], []
    expected = (network.predict(state) - goal.values) / goal.tolerances
    for _ in range(1 + nudges):
        changes = space.changes(state)
        found = trials.run(changes)
        achieved = found.instances[rows, indicator]
        miss = np.nan_to_num((_scaled(achieved, indicator) - goal.values) / goal.tolerances, nan=30)
        met = bool((np.abs(miss) <= 1).all())
        sound = met or bool((np.abs((miss - expected) * goal.tolerances) < _MISJUDGED).all())
        straying = goal.closeness * np.mean((state - goal.present) ** 2) * 100 * met
        tried.append(
            (
                Solution(changes, achieved, met, found.population),
                float(goal.weights @ miss**2 + straying),
                sound,
                state,
                miss,
            )
        )
        if (np.abs(miss) < 0.8).all():
            break
        if len(tried) > 1 and (step := state - tried[-2][3]).any():
            slopes = slopes + 0.7 * np.outer(miss - tried[-2][4] - slopes @ step, step) / (
                step @ step
            )
        state = _nudged(state, slopes, miss, give, goal.weights)
    return min(tried, key=lambda each: (not each[0].met, each[1]))[:4]


def _nudged(state: Array, slopes: Array, miss: Array, give: Array, weights: Array) -> Array:
    """The least move that the slopes say would hit, among the parameters that have room for it."""
    for _ in range(3):
        system = (slopes * give) @ slopes.T + np.diag(0.3 / (weights * len(weights)))
        step = -give * (slopes.T @ np.linalg.solve(system, miss))
        give = give * ~(((state <= 0) & (step < 0)) | ((state >= 1) & (step > 0)))
    return np.clip(state + step * min(1, 0.35 / (np.abs(step).max() + 1e-9)), 0, 1)
