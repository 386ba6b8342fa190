"""Helper processes change nothing but the time."""

import contextlib
import operator
import os
import time
from pathlib import Path

import designs
import pytest

from core import crew, records
from core.solve import solve


@pytest.fixture
def helpers(tmp_path, monkeypatch):
    """Hires two, whatever the machine."""
    monkeypatch.setattr(crew, "cores", lambda: 3)
    monkeypatch.setenv("PYTHONPATH", str(Path(crew.__file__).parents[1]))

    def hire():
        crew.hire(tmp_path, Path(os.environ["NUMBA_CACHE_DIR"]))
        return crew._helpers

    yield hire
    while crew._helpers:
        with contextlib.suppress(BrokenPipeError), crew._helpers.pop() as helper:
            helper.kill()


def test_the_city_is_the_same_however_many_share_it_and_whoever_dies(helpers):
    plan = designs.design(population=designs.disc(0, 0, 750, 0.45))
    alone = records.digest(solve(plan))
    hired = helpers()

    def workers():
        return set(
            crew.in_parallel(operator.call, [os.getpid] * 9, lambda *_: time.sleep(0.05), "")
        )

    assert any(workers() - {os.getpid()} for _ in range(400))  # once one has started
    assert records.digest(solve(plan)) == alone

    def kill(stage, done):
        if stage == "Building districts" and done > 0.4:
            hired[0].kill()

    assert records.digest(solve(plan, progress=kill)) == alone
