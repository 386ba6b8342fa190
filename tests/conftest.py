"""Tests import the solver as the worker does, as `core`, and so share its compiled kernels."""

import atexit
import os
import sys
from pathlib import Path

os.environ.setdefault("BLENDER_USER_RESOURCES", str(Path(__file__).parents[1] / "out" / "profile"))

import bpy  # noqa: E402
import pytest  # noqa: E402

import citybrush  # noqa: E402
from citybrush.scene.processes import user_folder  # noqa: E402

os.environ["NUMBA_CACHE_DIR"] = str(user_folder.kernel_cache())


@pytest.fixture(scope="session")
def addon():
    citybrush.register()
    yield
    citybrush.unregister()


@pytest.fixture
def ops(addon):
    """The add-on's operators, in an empty file."""
    bpy.ops.wm.read_homefile(use_empty=True)
    return bpy.ops.citybrush


@pytest.hookimpl(trylast=True)
def pytest_sessionfinish(session):
    """bpy 4.5 never exits while anything refers to its data, as a failed test's traceback does."""

    def leave():
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(int(session.exitstatus))

    atexit.register(leave)
