"""Solves one district, from its streets to its buildings."""

from ..blocks import outlines
from ..buildings import construction
from ..city import District
from ..parcels import subdivision
from ..records import concatenate
from . import streets
from .brief import Brief


def develop(brief: Brief, fingerprint: str) -> District:
    network = streets.grow(brief)
    land = outlines.find(brief, network)
    lots = subdivision.subdivide(land.frontage, brief)
    parcels, buildings = construction.build(lots, brief)
    return District(
        id=brief.id,
        inputs=fingerprint,
        streets=network,
        blocks=land.blocks,
        parcels=concatenate([parcels, outlines.park_parcels(land, parcels)]),
        buildings=buildings,
    )
