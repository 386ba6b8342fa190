"""The stored format can grow, and a city depends only on what it uses."""

import dataclasses
import typing

import numpy as np
import pytest
from designs import design, disc, identities, solve, stored, with_values

from core.model import first_release, migrations
from core.model.basis import BASIS
from core.model.city import TRAITS, City
from core.model.looks import built_in
from core.model.mapped import MappedPlace
from core.model.place_types import GREY_STEP, PLACE_TYPES
from core.records import Array, Table, column, concatenate, digest

# A fingerprint of the names of all that a City holds, for each format since those were recorded.
SCHEMAS = {
    3: "6626fd1beb5cb8004fa6cd9d",
    4: "f85b8da9371ed8808857da07",
    5: "43a060abb01709910bfe7082",
    6: "3b265614991481680cdd4842",
    7: "dc725ee92df48a30a828d225",
    8: "d30cc82ca5706e3321179c89",
    9: "633f9f27fc629e962e7dc3c9",
}


def names_in(kind):
    if dataclasses.is_dataclass(kind):
        hints = typing.get_type_hints(kind).items()
        return {
            name: [] if kind in typing.get_args(hint) else names_in(hint) for name, hint in hints
        }
    return [names for inner in typing.get_args(kind) if (names := names_in(inner))]


def test_any_change_to_what_is_stored_raises_the_format():
    schema = digest(names_in(City), names_in(MappedPlace), BASIS.descr, TRAITS.descr)
    assert SCHEMAS.get(migrations.FORMAT) == schema, "raise migrations.FORMAT, and list it here"


def test_painted_place_types_keep_their_greys():
    released = first_release.KINDS["PlaceType"]
    assert tuple(PLACE_TYPES)[: len(released)] == released and len(PLACE_TYPES) * GREY_STEP <= 1


def test_a_choice_has_the_same_number_wherever_it_is_listed():
    choices = [(name, "", "") for name in ("NORDIC", *built_in.NAMES, "TROPICAL")]
    one, other = (
        {item[0]: item[3] for item in first_release.numbered("Look", each)}
        for each in (choices, choices[::-1])
    )
    assert one == other and len(set(one.values())) == len(choices) and one["MEDITERRANEAN"] == 2


def test_a_column_with_a_default_is_filled_in_and_follows_its_rows():
    @dataclasses.dataclass(frozen=True)
    class Trees(Table):
        id: Array
        species: Array = column("oak")
        lean: Array = column((0.0, 1.0))

    old, new = Trees(np.arange(3)), Trees(np.array([7]), np.array(["poplar"]))
    found = concatenate([old, new]).only(np.array([3, 0]))
    assert found.species.tolist() == ["poplar", "oak"] and found.lean.tolist() == [[0, 1]] * 2


def test_a_field_of_an_optional_part_can_be_renamed():
    trees = [{"city": {"growth": growth}} for growth in (None, {"jobs": 4})]
    for tree in trees:
        migrations.rename_field(tree, "city.growth.jobs", "work")
    assert [tree["city"]["growth"] for tree in trees] == [None, {"work": 4}]


@pytest.mark.parametrize("name, stands", [("INSTITUTIONAL", True), ("RESIDENTIAL_LOW", False)])
def test_only_a_place_type_in_use_can_change_a_city(name, stands):
    paint, stroke = disc(0, 0, 450, 0.2), disc(350, 0, 70, 0.4)
    first = solve(design(size=1400, population=paint))
    city = solve(design(size=1400, population=lambda *p: paint(*p) + stroke(*p)), first)
    values = with_values(name, arterial_spacing_u=300.0, street_spacing_u=70.0)
    plan = design(size=1400, extra=values, population=lambda *p: paint(*p) + stroke(*p))
    assert (identities(solve(plan, stored(city))) == identities(city)) == stands
