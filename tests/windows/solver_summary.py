"""Solves and edits a town in each layout, and writes what was compiled and built as JSON.

Usage: solver_summary.py FILE. Every system must give the same kernels, and much the same towns.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

sys.path[:0] = map(str, Path(__file__).resolve().parents[1:3])

import designs
import numpy as np
from numba.core.dispatcher import Dispatcher

from core.model.appearance import Appearance, AppearanceSettings
from core.model.indicators import Viewing
from core.progress import silent
from core.worker import (
    messages,
    process,
)

called, first_call = {}, Dispatcher._compile_for_args


def noted(kernel, *arguments):
    kinds = ", ".join(str(kernel.typeof_pyval(each)) for each in arguments)
    caller = sys._getframe(1)
    called[f"{kernel.__name__}({kinds})"] = (
        f"{Path(caller.f_code.co_filename).name}:{caller.f_lineno}"
    )
    return first_call(kernel, *arguments)


def town(layout, detail, **paints):
    plan = designs.design(
        lambda x, y: 25 * np.sin(x / 300) * np.cos(y / 400),
        size=1500,
        highway=[(-700, -300), (700, -150)],
        settings={"layout": layout, "population": 4000 * (layout != "EQUILIBRIUM")},
        water=designs.disc(350, 350, 120, 1),
        **{"population": designs.disc(0, 0, 400 if layout == "EQUILIBRIUM" else 80, 0.45)} | paints,
    )
    return replace(plan, finish=Appearance(AppearanceSettings(detail=detail)))


Dispatcher._compile_for_args, built = noted, {}
edit = {"jobs": designs.disc(-150, 100, 90, 0.6), "lock": designs.disc(150, 0, 90, 1)}
for layout, detail in (("EQUILIBRIUM", "FULL"), ("PLANNED", "ENVELOPE"), ("GROWN", "FULL")):
    city = None
    for paints in ({}, edit):
        request = messages.Request(town(layout, detail, **paints), city, viewing=Viewing())
        city = process.Solver().perform(request, silent).city
        buildings = city.fabric.buildings
        figures = len(buildings.id), buildings.residents.sum(), city.roads.length
        built[f"{layout} {len(paints)}"] = list(map(float, figures))
Path(sys.argv[1]).write_text(json.dumps({"kernels": called, "towns": built}))
