"""What every stage that makes geometry is given."""

from dataclasses import dataclass

from ..incremental.locks import Locks
from ..model.design import Design
from ..settlement.cells import Cells
from ..settlement.settled import Settlement
from ..site.survey import Site


@dataclass(frozen=True)
class Context:
    """The design and its land, with where people and jobs have settled in this round."""

    design: Design
    site: Site
    cells: Cells
    locks: Locks
    settlement: Settlement
