"""Builds the Geometry Nodes that instance models on points which stand still."""

from typing import Any

from mathutils import Matrix

from ...core.model.motion import AMBER, CYCLE, FLAGS, GREEN, SIGNAL_MODELS
from ...core.model.tiles import MODULE
from ..wrappers.fields import Fields
from ..wrappers.nodes import Socket
from . import flag_nodes
from .assets import Asset, ModelSet
from .playback import Playback

SWITCH = "Use Proxies"  # the name of a node


def build(nodes: Fields, kind: str, models: ModelSet) -> None:
    """Adds the nodes that instance each model on the points that have chosen it."""
    placing = {
        "Points": nodes.add("NodeGroupInput")[0],
        "Rotation": nodes.named("cb_rotation", "FLOAT_VECTOR"),
        "Scale": nodes.named("cb_scale", "FLOAT_VECTOR"),
    }
    choice = _choice(nodes, kind, models)
    if models.is_sheet:
        whole = nodes.add("GeometryNodeObjectInfo", {0: models.models[0].parts[0][0]})["Geometry"]
        picked = {"Instance": split(nodes, whole), "Pick Instance": True, "Instance Index": choice}
        instanced = [nodes.add("GeometryNodeInstanceOnPoints", placing | picked)[0]]
    elif kind == "parked" and models.proxies and models.playback and not models.drawn:
        choice = nodes.math(
            "ADD", choice, nodes.either(models.playback.is_near(nodes), len(models.models), 0)
        )
        every = in_order(nodes, [*models.models, *models.proxies])
        picked = {"Instance": every, "Pick Instance": True, "Instance Index": choice}
        instanced = [nodes.add("GeometryNodeInstanceOnPoints", placing | picked)[0]]
    else:
        instanced = []
        for row, shown in enumerate(_with_proxies(nodes, models)):
            if kind == FLAGS and models.playback:
                shown = flag_nodes.waving(nodes, shown, models.playback, row)
            inputs = {"Selection": nodes.math("COMPARE", choice, row, 0.5), "Instance": shown}
            instanced.append(nodes.add("GeometryNodeInstanceOnPoints", placing | inputs)[0])
    nodes.add("NodeGroupOutput", {0: nodes.joined(instanced)})


def split(nodes: Fields, sheet: Socket) -> Socket:
    """Returns an instance of each of the models that one mesh holds."""
    grouped = {0: sheet, "Group ID": nodes.named(MODULE, "INT")}
    return nodes.add("GeometryNodeSplitToInstances", grouped, domain="FACE")[0]


def in_order(nodes: Fields, models: list[Asset]) -> Socket:
    """Returns one instance of each of some models, in their order."""
    numbered = []
    for row, asset in enumerate(models):
        whole = _geometry(nodes, asset)
        if len(asset.parts) > 1:
            whole = nodes.add("GeometryNodeGeometryToInstance", {0: whole})[0]
        numbered.append(nodes.stored(whole, MODULE, row, "INT", "INSTANCE"))
    inputs = {0: nodes.joined(numbered), "Sort Weight": nodes.named(MODULE, "INT")}
    return nodes.add("GeometryNodeSortElements", inputs, domain="INSTANCE")[0]


def _choice(nodes: Fields, kind: str, models: ModelSet) -> Socket:
    """Returns the number of each point's model."""
    if models.drawn:
        count = len(models.models)
        draw = nodes.math("FLOOR", nodes.math("MULTIPLY", nodes.named("cb_draw"), count))
        return nodes.math("MINIMUM", draw, count - 1)  # single precision can round a draw to 1
    choice = nodes.named("cb_model", "INT")
    if kind == "signals" and models.playback:
        is_signal = nodes.math("LESS_THAN", choice, SIGNAL_MODELS)
        return nodes.math("MULTIPLY_ADD", is_signal, _lights(nodes, models.playback), choice)
    return choice


def _lights(nodes: Fields, playback: Playback) -> Socket:
    """Returns 0 for a signal that is green, 1 for amber and 2 for red. Its draw is its phase."""
    now = nodes.math("ADD", *playback.time(nodes))
    run = nodes.math("MULTIPLY_ADD", nodes.named("cb_draw"), CYCLE, now)
    run = nodes.math("FLOORED_MODULO", run, CYCLE)
    return nodes.math(
        "ADD", *(nodes.math("GREATER_THAN", run, end) for end in (GREEN, GREEN + AMBER))
    )


def _with_proxies(nodes: Fields, models: ModelSet) -> list[Socket]:
    """Returns each model, or in the viewport its stand-in if it has one and the switch is on."""
    shows_proxies = nodes.math("MULTIPLY", nodes.add("GeometryNodeIsViewport")[0], 1)
    shows_proxies.node.name = SWITCH
    found = [_geometry(nodes, asset) for asset in models.models]
    for row, geometry in enumerate(found if models.proxies else ()):
        proxy = _geometry(nodes, models.proxies[row % len(models.proxies)])
        found[row] = nodes.either(shows_proxies, geometry, proxy, "GEOMETRY")
    return found


def _geometry(nodes: Fields, asset: Asset) -> Socket:
    parts = []
    for part, matrix in asset.parts:
        geometry = nodes.add("GeometryNodeObjectInfo", {0: part, "As Instance": True})["Geometry"]
        if matrix != Matrix():
            location, rotation, scale = matrix.decompose()
            moves: dict[Any, Any] = {
                "Translation": location,
                "Rotation": rotation.to_euler(),
                "Scale": scale,
            }
            geometry = nodes.add("GeometryNodeTransform", {0: geometry, **moves})[0]
        parts.append(geometry)
    return nodes.joined(parts)
