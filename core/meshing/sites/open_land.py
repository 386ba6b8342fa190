"""The generators of the sites that are mostly open land."""

from collections.abc import Callable

from ...model.sites import SiteKind
from .setting import SetPiece, Setting

GENERATORS: dict[SiteKind, Callable[[Setting, SetPiece], None]] = {}
