"""The generators of the sites at a town's centre."""

from collections.abc import Callable

from ...model.sites import SiteKind
from .setting import SetPiece, Setting

GENERATORS: dict[SiteKind, Callable[[Setting, SetPiece], None]] = {}
