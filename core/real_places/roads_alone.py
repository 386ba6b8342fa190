"""Makes the city of an imported place's roads and railways, for when nothing is painted on it."""

from dataclasses import replace

import numpy as np

from ..history import dating
from ..incremental import courses, draft, locks
from ..model.city import City, Measures, Report
from ..model.design import Design
from ..railways import laying, levels
from ..roads import crossings, drawn, refitting, rings
from ..site.survey import Site


def city(design: Design, site: Site) -> City:
    """Returns a city that has the mapped and the drawn roads with their heights, and no more."""
    empty, network = (
        draft.start(site, None, locks.NONE, from_scratch=True),
        drawn.from_curves(design, site),
    )
    site, notes = laying.lay(design, site, None, network, from_scratch=True)
    network = rings.without_broken(network)
    raised = refitting.whole(network, site, None)
    standing = np.zeros(len(raised.roads.id), bool)
    roads = dating.of_roads(raised.roads, site, empty.fields, standing, redate_all=False)
    railways = site.railways and levels.over(site.railways, roads)
    return City(
        settings=design.settings,
        fingerprints=design.fingerprints(()),
        fields=empty.fields,
        measures=Measures(*[empty.fields.usable] * 5),
        basis=empty.basis,
        masks=site.masks,
        fabric=replace(empty.fabric, network=raised.marked(network, roads), railways=railways),
        roads=roads,
        overrides=design.overrides,
        report=Report(0, 0, 0, 0, True, 1, (*notes, *crossings.notes(roads))),
        centres=site.centres,
        growth=None,
        courses=courses.of(design),
    )
