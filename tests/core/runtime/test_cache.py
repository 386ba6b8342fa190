"""A cache only saves time, and nobody can change what it holds."""

import pickle

import numpy as np
import pytest
from designs import design, disc

from core.geometry.raster import Raster
from core.runtime.cache import BatchCache, Cache, Slot
from core.site.survey import survey


def test_inputs_are_compared_by_identity_or_by_value_as_asked():
    cache, slot, large = Cache(), Slot(), np.zeros(3)
    first = cache.get(slot, object, same=[large], equal=np.ones(2))
    assert cache.get(slot, object, same=[large], equal=np.ones(2)) is first
    assert cache.get(Slot(), object, same=[large], equal=np.ones(2)) is not first
    assert cache.get(slot, object, same=[large], equal=np.ones(2), variant=1) is not first
    assert cache.get(slot, object, same=[large.copy()], equal=np.ones(2)) is not first


def test_the_least_recently_used_result_goes():
    cache, slot, made = Cache(), Slot(room=2), []
    for number in (1, 2, 1, 3, 1, 2):
        cache.get(slot, lambda number=number: made.append(number), equal=number)
    assert made == [1, 2, 3, 2]


def test_a_result_is_revised_only_within_its_frame():
    cache, slot = Cache(), Slot()
    found = [
        cache.revise(slot, lambda last: (last or 0) + 1, frame=frame, equal=value)
        for frame, value in (("a", 1), ("a", 1), ("a", 2), ("b", 2))
    ]
    assert found == [1, 1, 2, 1]


def test_results_are_read_only():
    def make(*_):
        return [{"grid": Raster(0, 0, 1, np.zeros((2, 2)))}]

    site = survey(design(size=600, population=disc(0, 0, 200, 0.3)))
    for raster in (
        Cache().get(Slot(), make)[0]["grid"],
        Cache().revise(Slot(), make, frame=0, equal=0)[0]["grid"],
        BatchCache().complete(["key"], make)[0]["grid"],
        site.height,
        site.population,
    ):
        with pytest.raises(ValueError, match="read-only"):
            raster.values[0, 0] = 1


def test_a_copy_for_another_process_is_empty():
    cache, slot = Cache(), Slot()
    cache.get(slot, lambda: np.zeros(100_000))
    assert len(pickle.dumps(cache)) < 200
