"""Look files as people write them: what is read, and what a fault's message says."""

import json
import re
import unicodedata
from pathlib import Path

import pytest

from core.errors import CityError
from core.model.looks import built_in, files
from core.model.looks.facade_rules import LETTERS, bays_of

MANUAL = (Path(__file__).parents[3] / "docs" / "own-looks.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1]


def based(**entries):
    return json.dumps({"citybrush_look": 1, "based_on": "EUROPEAN", **entries})


def values(text):
    return files.to_values(built_in.from_text(text))


@pytest.mark.parametrize("name", built_in.NAMES)
def test_a_built_in_look_survives_its_file(name):
    look = built_in.named(name)
    assert values(files.to_text(look).encode()) == files.to_values(look)


def test_a_file_changes_and_adds_to_the_look_that_it_is_based_on():
    look, base = built_in.from_text(EXAMPLE), built_in.named("EUROPEAN")
    assert look.label == "Harbour Town" and look.trades == base.trades
    assert set(look.styles) == {*base.styles, "harbour house"}
    assert base.styles["slab"].enabled and not look.styles["slab"].enabled
    assert look.styles["slab"].facade == base.styles["slab"].facade != "plain"
    only = built_in.from_text(based(styles={"*": {"enabled": False}, "villa": {"enabled": True}}))
    assert [name for name, style in only.styles.items() if style.enabled] == ["villa"]


def test_the_manuals_rhythms_are_right():
    letters = {bay: letter for letter, bay in LETTERS.items()}
    rows = re.findall(r"\| `(\S*\(\S+)` \| `(.*)` \|", MANUAL)
    assert len(rows) == 4
    for rhythm, wall in rows:
        half = [letters[bay] for bay in bays_of(rhythm, 7)]
        assert half + half[-2::-1] == wall.split()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_and_windows_lines_read_alike(encoding):
    text = EXAMPLE.replace("Harbour", "Höfn 港")
    typed = unicodedata.normalize("NFD", text).replace("\n", "\r\n")
    assert values(typed.encode(encoding)) == values(text)


BAD = {
    "is empty": b" \n",
    "too much for a look": b" " * 3_000_000,
    "not a look file": b"\x89PNG\r\n\x1a\n\0\0",
    "That is not a look": "[" * 100_000,
    "Line 3 .* UTF-8": EXAMPLE.replace("Harbour", "Höfn").encode("cp1252"),
    "line 9.*Remove the comma": EXAMPLE.replace("false}", "false,}").replace("{\n", "{\n\n", 1),
    "no comments": EXAMPLE.replace('"label"', '// mine\n"label"'),
    "straight double quotes": EXAMPLE.replace('"label"', "“label”"),
    "ends too soon": EXAMPLE.rstrip()[:-1],
    "'bay' twice": EXAMPLE.replace('"bay": 2.6', '"bay": 2.6, "bay": 3'),
    "newer CityBrush": based(citybrush_look=2),
    "must be the number 1": based(citybrush_look="one"),
    "facades > quayside > bay must be a number.*NaN": EXAMPLE.replace("2.6", "NaN"),
    "quayside > bay .*Infinity": EXAMPLE.replace("2.6", "1e999"),
    "rhythms must be a rhythm": EXAMPLE.replace("(W)B", "WB"),
    "based_on .* perhaps you mean 'EUROPEAN'": based(based_on="europe"),
    "styles > slabs is unknown; perhaps you mean 'slab'": EXAMPLE.replace("slab", "slabs"),
    "styles > slab must be names": based(styles={"slab": None}),
    "styles must be names": based(styles=["slab"]),
    "styles > \\* > wieght is unknown": based(styles={"*": {"wieght": 1}}),
    "styles must have a style": based(styles={"*": {"weight": 1e-320}}),
    "slab > roof names 'thatched'": based(styles={"slab": {"roof": "thatched"}}),
    "label must be a text without control": based(label="a\0b"),
    "surnames must be a text without control.*\\?": based(surnames=["\ud800"]),
    "styles has 6.. members": based(styles={str(n): {} for n in range(600)}),
    "trees must be weights that name each choice once": based(trees={"palm": 1, "PALM": 2}),
}


@pytest.mark.parametrize("message", BAD)
def test_a_fault_is_named(message):
    with pytest.raises(CityError, match=message):
        built_in.from_text(BAD[message])
