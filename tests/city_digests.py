"""Prints a digest of the plans and meshes of some cities, to show that a change alters none.

Run it before and after the change, and compare: `python3 tools/dev.py digests`. The digests depend
on the machine and the libraries, so none is kept in the project.
"""

import collections
import dataclasses
import hashlib
import os
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path[:0] = [str(ROOT), str(ROOT / "tests")]
os.environ.setdefault("NUMBA_CACHE_DIR", str(ROOT / "out" / "kernels"))

import numpy as np
from designs import both, design, disc

from core.model.appearance import Appearance, AppearanceSettings
from core.model.city import (
    Override,
    Revision,
)
from core.model.indicators import Viewing
from core.progress import silent
from core.worker import (
    messages,
    tasks,
)


def arrays_in(value):
    if isinstance(value, np.ndarray):
        yield value
    elif dataclasses.is_dataclass(value):
        yield from arrays_in([getattr(value, field.name) for field in dataclasses.fields(value)])
    elif isinstance(value, dict | tuple | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from arrays_in(item)


def digest(value):
    """Covers the arrays alone, in any order, so that fields can be renamed and moved."""
    each = (hashlib.sha256(array.tobytes()).digest() for array in arrays_in(value))
    return hashlib.sha256(b"".join(sorted(each))).hexdigest()[:10]


def instance_rows(instancers):
    """Returns each kind's instances as one table with sorted rows, however they were grouped."""
    tables = collections.defaultdict(list)
    for each in instancers:
        tables[each.kind].append(np.column_stack(list(arrays_in(each.scatter))))
    joined = map(np.concatenate, tables.values())
    return [table[np.lexsort(table.T)] for table in joined]


def hills(x, y):
    return 30 * np.sin(x / 400) * np.cos(y / 500) + 0.02 * x + 22


def steps(layout, look):
    """Yields a fresh design at Full, and then that with a stroke, a lock and edits, at Envelope."""
    settings = {"layout": layout, "seed": 3, "use_sea": True}
    paints = {"park": disc(300, 350, 130, 1), "water": lambda x, y: 1.0 * (abs(y + 400) < 25)}
    if layout == "EQUILIBRIUM":
        paints |= {"population": disc(200, 0, 750, 0.45, 2), "jobs": disc(250, 0, 200, 0.75)}
    else:
        settings["population"] = 14_000
    highway = [(-900, 600), (300, 520), (1100, 800)]
    yield design(
        hills,
        2400,
        highway,
        settings,
        {"finish": Appearance(AppearanceSettings(look=look))},
        **paints,
    )
    stroke = disc(650, 200, 130, 0.65)
    paints["population"] = both(stroke, paints.get("population", stroke))
    edits = {"finish": Appearance(AppearanceSettings(detail="ENVELOPE"))}
    yield design(hills, 2400, highway, settings, edits, **paints)
    paints |= {"lock": disc(100, -100, 200, 1), "height": disc(500, -150, 120, 0.5)}
    edits["revisions"] = (Revision(400, 100, False, (40, 20, 10, 20, 10)),)
    edits["overrides"] = (Override(250, 30, floors=9),)
    yield design(hills, 2400, [*highway[:2], (1100, 500)], settings, edits, **paints)


def main():
    cases = {"EQUILIBRIUM": "EUROPEAN", "PLANNED": "NORTH_AMERICAN", "GROWN": "MEDITERRANEAN"}
    for layout, look in cases.items():
        city, session = None, tasks.Session()
        for number, each in enumerate(steps(layout, look)):
            result = session.perform(messages.Request(each, city, viewing=Viewing()), silent)
            city, meshes = result.city, result.model
            parts = {
                "plan": (city.fabric.parcels, city.fabric.buildings, city.fabric.blocks),
                "roads": city.roads,
                "fields": (city.fields, city.measures),
                "tiles": (meshes.tiles, meshes.cut_proxy, meshes.library),
                "instances": instance_rows(meshes.instancers),
                "indicators": result.measured,
            }
            digests = (f"{name} {digest(part)}" for name, part in parts.items())
            print(layout, number, len(city.fabric.buildings.id), *digests, flush=True)


if __name__ == "__main__":
    main()
