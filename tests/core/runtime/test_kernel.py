"""Kernels compile and run whatever becomes of the private parts of numba."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core import caching, compiler, dispatcher

from core.runtime import kernel, kernel_cache, numba_internals, precompile

ROOT = Path(kernel.__file__).parents[2]


@pytest.fixture
def unchecked(tmp_path, monkeypatch):
    """Gives an empty cache's folder, and makes the next kernel check numba again."""
    monkeypatch.setattr(kernel_cache.KernelCache, "cache_path", str(tmp_path))
    kernel.can_tune.cache_clear()
    yield tmp_path
    kernel.can_tune.cache_clear()


def assert_kernels_run():
    @kernel.leaf
    def ratio(values, row):
        return values[row] / values[0]

    @kernel.kernel
    def ratios(values):
        return ratio(values, 1), ratio(values, 2)

    assert ratios(np.array([2.0, 3.0, 5.0])) == (1.5, 2.5)
    assert ratios(np.array([0.0, 1.0, -1.0])) == (np.inf, -np.inf)
    assert ratios.signatures


def test_the_installed_numba_passes_and_is_tried_only_once(unchecked, monkeypatch, caplog):
    assert_kernels_run()
    assert kernel.can_tune() and len(list(unchecked.glob("*.nbc"))) == 2
    kernel.can_tune.cache_clear()
    monkeypatch.delattr(numba_internals, "_run_trial")
    assert kernel.can_tune() and not caplog.records
    kernel.can_tune.cache_clear()
    monkeypatch.setattr(numba, "__version__", "99.0")
    assert not kernel.can_tune()


def without_option(name):
    """Returns a change after which numba refuses an option, as it does any that it lacks."""
    njit = numba.njit

    def misspelt(*given, **options):
        return njit(*given, **{key + "_gone" * (key == name): options[key] for key in options})

    return lambda patch: patch.setattr(numba, "njit", misspelt)


def ignore_the_cache(patch):
    own = caching.NullCache()
    ignored = property(lambda _: own, lambda *_: None)
    patch.setattr(dispatcher.Dispatcher, "_cache", ignored, raising=False)


CHANGES = {
    "no _nrt": without_option("_nrt"),
    "no no_cfunc_wrapper": without_option("no_cfunc_wrapper"),
    "no _reduce": lambda patch: patch.delattr(compiler.CompileResult, "_reduce"),
    "another _rebuild": lambda patch: patch.setattr(compiler.CompileResult, "_rebuild", lambda: 0),
    "another serialize": lambda patch: patch.setattr(kernel_cache, "serialize", object()),
    "another unliteral": lambda patch: patch.setattr(numba_internals, "unliteral", lambda: 0),
    "an unused _cache": ignore_the_cache,
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_numba_that_works_differently_costs_only_time(unchecked, monkeypatch, caplog, change):
    CHANGES[change](monkeypatch)
    assert_kernels_run()
    precompile.ahead(lambda *_: pytest.fail("Nothing that is compiled ahead could be kept"), "")
    (message,) = caplog.messages
    assert "compiled at every start" in message and "\n" not in message
    assert not list(unchecked.iterdir())


def test_private_parts_that_cannot_be_imported_cost_only_time(tmp_path):
    script = """
import numpy as np
from numba.core import caching
hidden = vars(caching).pop("NullCache")
from core.geometry.bins import extent
caching.NullCache = hidden  # which numba itself needs
assert extent(np.array([[1.0, 2, 3, 4]])) == (1, 2, 3, 4) and extent.signatures
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-P", "-c", script]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (line,) = done.stderr.splitlines()
    assert "ImportError" in line and "NullCache" in line
