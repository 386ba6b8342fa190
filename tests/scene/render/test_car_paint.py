"""A vehicle's paint goes by the number that it keeps in every frame."""

from citybrush.core.model.tiles import Surface
from citybrush.scene.render import materials, upgrades


def test_an_earlier_paint_takes_the_draw_in_place_of_the_random_number(ops):
    material = materials.get(Surface.CAR_PAINT, 1.0)
    tree = material.node_tree

    def draws():
        return [n for n in tree.nodes if n.type == "ATTRIBUTE" and n.attribute_name == "cb_draw"]

    (draw,) = draws()
    fed = [link.to_socket for link in draw.outputs[2].links]
    tree.nodes.remove(draw)
    random = tree.nodes.new("ShaderNodeObjectInfo").outputs["Random"]
    for socket in fed:
        tree.links.new(random, socket)
    for _ in range(2):
        upgrades.keep_paint_steady(material, Surface.CAR_PAINT)
    (draw,) = draws()
    assert fed and not random.is_linked and draw.attribute_type == "INSTANCER"
    assert all(socket.links[0].from_node == draw for socket in fed)
