"""Adds, renames and removes the members of an own look's sections, such as styles and palettes."""

from typing import Any

from ...core.errors import CityError
from ...core.model.looks import files
from . import look_values
from .looks import unique_name

_NEW_PALETTE = "b4b0a8"


def active_name(section: str) -> str:
    """Returns the name of the property that holds the selected row of a section's list."""
    return f"active_{section}"


def active(look: Any, section: str) -> Any:
    """Returns the selected member of a section, or None."""
    members, row = getattr(look, section), getattr(look, active_name(section))
    return members[row] if 0 <= row < len(members) else None


def _required(look: Any, section: str) -> Any:
    if (member := active(look, section)) is None:
        raise CityError(f"Select one of the look's {section} first.")
    return member


def _append(look: Any, section: str, name: str, values: Any) -> None:
    members, was_filling = getattr(look, section), look.is_filling
    name, look.is_filling = unique_name(name, members.keys()), True
    try:
        look_values.add_member(members, files.SECTIONS[section]["kind"], name, values)
    finally:
        look.is_filling = was_filling


def add(look: Any, section: str, *, copy: bool) -> None:
    """Adds a member to a section and selects it. It has the defaults, or copies the selected."""
    kind = files.SECTIONS[section]["kind"]
    if copy:
        original = _required(look, section)
        _append(look, section, original.name, look_values.read(original, kind))
    else:
        _append(look, section, f"new {section.removesuffix('s')}", {} if kind else _NEW_PALETTE)
    setattr(look, active_name(section), len(getattr(look, section)) - 1)
    take_common(look)


def take_common(look: Any) -> None:
    """Copies into a look the common members that it names and lacks, so that they can be edited."""
    while lacking := {
        (section, name)
        for _, group, entry, section in look_values.references(look)
        if (name := getattr(group, entry)) in files.common(section)
        and name not in getattr(look, section)
    }:
        for section, name in sorted(lacking):
            _append(look, section, name, files.common_values(section, name))


def remove(look: Any, section: str) -> None:
    """Removes the selected member of a section, unless something names it."""
    name, members = _required(look, section).name, getattr(look, section)
    for user, group, entry, target in look_values.references(look):
        if target == section and getattr(group, entry) == name:
            raise CityError(f"'{name}' is used by '{user}'. Choose another there first.")
    members.remove(row := getattr(look, active_name(section)))
    setattr(look, active_name(section), max(min(row, len(members) - 1), 0))


def follow_renaming(look: Any, section: str, member: Any) -> None:
    """Makes a member's new name unique, and gives it to all that named the member."""
    former = member.former_name
    if member.name == former:
        return
    others = {each.name for each in getattr(look, section) if each != member}
    member.former_name = name = unique_name(member.name, others)
    member.name, look.is_filling = name, True
    try:
        for _, group, entry, target in look_values.references(look):
            if former and target == section and getattr(group, entry) == former:
                setattr(group, entry, name)
    finally:
        look.is_filling = False
