"""Simulates the traffic again in the background, once Live Update has written an edit.

That is no operator and adds no undo step, since it only fills meshes that are there. Any other
job takes the worker from it.
"""

import time

import bpy

from ..core.errors import CityError
from ..scene.generation import Generation
from ..scene.write import traffic

_PAUSE = 0.6  # s without an edit before it begins, since the next stroke may be on its way


class CatchingUp:
    """Follows one city's traffic from being out of date until it is written."""

    def __init__(self) -> None:
        self._job: Generation | None = None
        self._since = 0.0  # the monotonic seconds at which it last gave way
        self._failed = ""  # the fingerprint of a city for which it did not succeed

    def give_way(self) -> None:
        """Stops the simulation if it is running, and waits a moment before the next."""
        if self._job:
            self._job.close()
        self._job, self._since = None, time.monotonic()

    def advance(self, context: bpy.types.Context, ground: bpy.types.Object) -> bool:
        """Starts the simulation or looks at it, and returns whether a whole generation is needed.

        That is so when a kind of thing has come or gone, which adds or removes an object.
        """
        design = ground.citybrush.city.fingerprint
        if design == self._failed or not traffic.is_behind(ground):
            self.give_way()
            return False
        try:
            if self._job is None and time.monotonic() > self._since + _PAUSE:
                self._start(context, design)
            if self._job is None or (result := self._job.poll(context)) is None:
                return False
            job, self._job, self._failed = self._job, None, design
            if not job.catch_up(context, result):
                return result.model is not None
        except (CityError, OSError):
            self._failed = design  # Live Update and Generate report the reason
            self.give_way()
            return False
        self._failed = ""
        return False

    def _start(self, context: bpy.types.Context, design: str) -> None:
        job = Generation(context, fresh=False)
        if job.is_built:
            self._job = job
            job.start()
        else:
            self._failed = design  # an edit that was cancelled
