"""Whatever passes the checks of a look file can be built, at the ends of every entry's range."""

import dataclasses
import functools
import json
import random

import numpy as np
import pytest
from designs import design, disc, seeds

from core.meshing.tiling import assembly
from core.model.appearance import Appearance, AppearanceSettings
from core.model.looks import files
from core.model.looks.entries import Form
from core.model.looks.look import Look
from core.pipeline import solve
from core.site.survey import survey

PLAN = design(
    lambda x, y: 10 * np.sin(x / 160),
    size=720,
    population=disc(0, 0, 260, 0.45, 2),
    jobs=disc(0, 0, 90, 0.92, 3),
    settings={"population": 2000},
)
MEMBERS = ("a", "b b", "c")
TEXTS = ("*", "x", "港 * Ωß", "\U0001f600", "W" * 120, "**", "\u0301")
RHYTHMS = ("(-)", "(O)", "(F)", "(B)", "BOF-" * 9 + "(W-)" + "FOB" * 9, "(" + "WO" * 40 + ")")


def extreme(kind, rng):
    """Returns the values of a record in which each entry is at one end of what it may be."""
    if kind is None:
        return " ".join(rng.choices(("000000", "ffffff", "ff00ff"), k=rng.choice((1, 40))))
    return {field.name: extreme_entry(field.metadata, rng) for field in dataclasses.fields(kind)}


def extreme_entry(declared, rng):
    def some(options):
        return rng.sample(options, rng.choice((1, len(options))))

    def end():
        return rng.choice((declared["min"], declared["max"]))

    choices = declared.get("choices")
    return {
        Form.TEXT: lambda: rng.choice(("", *TEXTS)),
        Form.SWITCH: lambda: rng.random() < 0.5,
        Form.NUMBER: end,
        Form.SPAN: lambda: sorted((end(), end())),
        Form.COLOUR: lambda: rng.choice(("000000", "ffffff")),
        Form.CHOICE: lambda: rng.choice(choices),
        Form.CHOICES: lambda: some(choices),
        Form.WEIGHTS: lambda: {name: rng.choice((1e-6, files.HEAVIEST)) for name in some(choices)},
        Form.REFERENCE: lambda: rng.choice(MEMBERS),
        Form.FINISHES: lambda: [f"{name} {rng.choice(MEMBERS)}" for name in some(choices)],
        Form.RHYTHMS: lambda: some(RHYTHMS),
        Form.WORDS: lambda: some(TEXTS),
        Form.SECTION: lambda: {name: extreme(declared["kind"], rng) for name in MEMBERS},
    }[declared["form"]]()


@functools.cache
def solved():
    site = survey(PLAN)
    return solve(PLAN, site=site), site


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", seeds(4, 60))
def test_an_extreme_look_is_built(seed):
    rng = random.Random(seed)
    values = extreme(Look, rng)
    values["styles"]["a"] |= {"enabled": True, "weight": rng.choice((1e-6, 1000))}
    if seed % 3 == 0:
        del values["trades"], values["periods"]
    dressing = AppearanceSettings(
        look="Own", year=rng.choice((1400, 2026, 2500)), wear=rng.choice((0, 1)), wood_density=0
    )
    own = {"Own": json.dumps({"citybrush_look": 1, **values})}
    finish = Appearance(dressing, own_looks=own, camera_path=np.array([[60.0, 0, 5]]))
    plan = dataclasses.replace(PLAN, finish=finish)
    built = assembly.build(plan, *solved(), lambda *_: None, assembly.PartCache())
    assert any(tile.name.startswith("Buildings") for tile in built.tiles)
    for tile in built.tiles:
        assert np.abs(tile.positions).max(initial=0) < 5000, tile.name
        for name, each in tile.attributes.items():
            assert not np.isnan(each).any(), (tile.name, name)
