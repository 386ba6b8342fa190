"""Helper processes change nothing but the time."""

import dataclasses
import functools
import operator
import os
import time
from pathlib import Path

import designs
import pytest

from core import records
from core.meshing.tiling import assembly
from core.model.appearance import Appearance, AppearanceSettings
from core.pipeline import solve
from core.runtime import process_pool
from core.site.survey import survey


@pytest.fixture
def helpers(tmp_path, monkeypatch):
    """Gives a function that starts two helpers, however many cores the machine has."""
    monkeypatch.setattr(process_pool, "cores", lambda: 3)
    monkeypatch.setenv("PYTHONPATH", str(Path(process_pool.__file__).parents[2]))

    def start():
        process_pool.start_helpers(tmp_path)
        return process_pool._pool.helpers

    yield start
    process_pool.stop_helpers()


def started(start):
    def workers():
        return set(
            process_pool.in_parallel(
                operator.call, [os.getpid] * 9, lambda *_: time.sleep(0.05), ""
            )
        )

    running = start()
    assert any(workers() - {os.getpid()} for _ in range(400))
    return running


def test_the_city_is_the_same_however_many_share_it_and_whoever_dies(helpers):
    plan = designs.design(population=designs.disc(0, 0, 750, 0.45))
    alone = records.digest(solve(plan))
    running = started(helpers)
    assert records.digest(solve(plan)) == alone

    def kill(stage, done):
        if stage == "Building districts" and done > 0.4:
            running[0].kill()

    assert records.digest(solve(plan, progress=kill)) == alone


def test_what_fails_in_a_helper_is_logged_and_done_again(helpers, capfd):
    started(helpers)
    here = functools.partial(eval, f"1 // (__import__('os').getpid() == {os.getpid()})")
    found = process_pool.in_parallel(operator.call, [here] * 20, lambda *_: time.sleep(0.05), "")
    assert found == [1] * 20 and "ZeroDivisionError" in capfd.readouterr().err


def test_meshes_are_the_same_however_many_share_them(helpers):
    plan = designs.design(population=designs.disc(0, 0, 750, 0.45))
    plan = dataclasses.replace(plan, finish=Appearance(AppearanceSettings(detail="ENVELOPE")))
    site = survey(plan)
    city = solve(plan, site=site)

    def made():
        found = assembly.build(plan, city, site, lambda *_: time.sleep(0.1), assembly.PartCache())
        return [tile.digest for tile in found.tiles]

    alone = made()
    started(helpers)
    assert made() == alone
