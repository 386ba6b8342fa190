"""Turns the rules of looks into a choice for each building, drawn from its id."""

import dataclasses
import zlib
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...model.looks.entries import Form, colours
from ...model.looks.look import Look
from ...model.tiles import Surface
from ...records import Array


def draw(ids: Array, purpose: str) -> Array:
    """Returns a draw from [0, 1) for each id. Those for another purpose are unrelated."""
    return uniform_by_id(ids, zlib.crc32(purpose.encode()))


def choose(weights: Array, draws: Array) -> Array:
    """Returns a column of each row of weights, picked in proportion to them by a draw in [0, 1)."""
    totals = np.cumsum(weights, axis=1)
    return np.asarray((totals > draws[:, None] * totals[:, -1:]).argmax(axis=1))


def among(options: Sequence[Any] | Array, draws: Array) -> Array:
    """Returns one of equally likely options for each draw from [0, 1)."""
    return np.asarray(options)[(draws * len(options)).astype(np.int64)]


@dataclasses.dataclass(frozen=True)
class _Lists:
    """Holds a list for each of some rules, one after another."""

    items: Array
    starts: Array
    sizes: Array

    @classmethod
    def of(cls, lists: Sequence[Any]) -> "_Lists":
        sizes = np.array([len(each) for each in lists])
        return cls(np.concatenate(lists), np.cumsum(sizes) - sizes, sizes)

    def pick(self, rows: Array, draws: Array) -> Array:
        return self.items.take(self.starts[rows] + (draws * self.sizes[rows]).astype(np.int64), 0)


class Rules:
    """Holds records of one kind, such as facade rules, each with the look that it belongs to."""

    def __init__(self, records: Sequence[Any], looks: Sequence[Look]) -> None:
        self.records, self._looks = records, looks
        self.declared = {field.name: field.metadata for field in dataclasses.fields(records[0])}
        self.column, self.lists = cache(self._column), cache(self._lists)

    def _column(self, name: str) -> Array:
        """Returns an entry of each record. Weights become rows, and a choice its number."""
        values, declared = [getattr(each, name) for each in self.records], self.declared[name]
        if declared["form"] == Form.WEIGHTS:
            return np.array([[each.get(key, 0) for key in declared["choices"]] for each in values])
        if declared["form"] == Form.CHOICES:
            return np.array([[key in each for key in declared["choices"]] for each in values])
        if declared["form"] == Form.CHOICE:
            return np.array([declared["choices"].index(each) for each in values])
        return np.array(values)

    def _lists(self, name: str) -> tuple[_Lists, ...]:
        """Returns an entry's lists: texts, a palette's colours, or finishes and their colours."""
        pairs = [
            (getattr(each, name), look.palettes)
            for each, look in zip(self.records, self._looks, strict=True)
        ]
        if self.declared[name]["form"] == Form.REFERENCE:
            return (_Lists.of([colours(palettes[value]) for value, palettes in pairs]),)
        if self.declared[name]["form"] != Form.FINISHES:
            return (_Lists.of([value for value, _ in pairs]),)
        every = [(each.split(" ", 1), palettes) for value, palettes in pairs for each in value]
        numbers = _Lists.of([[Surface[each.split()[0]] for each in value] for value, _ in pairs])
        shades = _Lists.of([colours(palettes[palette]) for (_, palette), palettes in every])
        return dataclasses.replace(numbers, items=np.arange(len(every))), numbers, shades


class Chosen:
    """What their rules give some buildings. Each entry of the rule is an array of the same name.

    A chance becomes whether the building has the thing, weights become the number of one option, a
    span a value within it, a palette a linear colour, and a list one of its texts.
    """

    def __init__(self, rules: Rules, rows: Array, ids: Array) -> None:
        self._rules, self._rows, self._ids = rules, rows, ids

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_") or name not in self._rules.declared:
            raise AttributeError(name)
        setattr(self, name, found := self._chosen(name))
        return found

    def _chosen(self, name: str) -> Array:
        declared, rows = self._rules.declared[name], self._rows
        if declared["form"] in (Form.REFERENCE, Form.RHYTHMS, Form.WORDS):
            return self._rules.lists(name)[0].pick(rows, draw(self._ids, name))
        values = self._rules.column(name).take(rows, axis=0)
        if declared["form"] == Form.WEIGHTS:
            return choose(values, draw(self._ids, name))
        if declared["form"] == Form.SPAN:
            return np.asarray(values[:, 0] + np.ptp(values, axis=1) * draw(self._ids, name))
        return np.asarray(draw(self._ids, name) < values) if "is_chance" in declared else values

    def finish(self, name: str) -> tuple[Array, Array]:
        """Returns a Surface and an (n, 3) linear colour for each building, from some finishes."""
        numbers, surfaces, shades = self._rules.lists(name)
        finish = numbers.pick(self._rows, draw(self._ids, name))
        return surfaces.items[finish], shades.pick(finish, draw(self._ids, f"colour of {name}"))

    def redrawn(self, rows: Array, ids: Array) -> "Chosen":
        """Returns new choices from the rules of some buildings, for parts with ids of their own."""
        return Chosen(self._rules, self._rows[rows], ids)

    def take(self, rows: Array, axis: int) -> "Chosen":
        """Returns some buildings as `ndarray.take` would, so that this can be a table's column."""
        return Chosen(self._rules, self._rows[rows], self._ids[rows])
