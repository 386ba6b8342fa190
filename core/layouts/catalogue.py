"""The layouts, by the names that settings give them."""

from collections.abc import Callable

from ..model.design import Design
from ..progress import Progress
from ..site.survey import Site
from .equilibrium.layout import EquilibriumLayout
from .grown.layout import GrownLayout
from .interface import Layout, Past
from .planned.layout import PlannedLayout

LAYOUTS: dict[str, Callable[[Design, Site, Past, Progress], Layout]] = {
    "EQUILIBRIUM": EquilibriumLayout,
    "PLANNED": PlannedLayout,
    "GROWN": GrownLayout,
}
