"""Facade kits of boxes, as an artist might block them out."""

import bpy


def material(name, colour, glow=0.0, roughness=0.4):
    made = bpy.data.materials.new(name)
    if bpy.app.version < (5, 0):
        made.use_nodes = True
    inputs = next(n for n in made.node_tree.nodes if n.type == "BSDF_PRINCIPLED").inputs
    inputs["Base Color"].default_value = inputs["Emission Color"].default_value = (*colour, 1)
    inputs["Emission Strength"].default_value, inputs["Roughness"].default_value = glow, roughness
    return made


def piece(collection, part, *boxes):
    """Each box is its width, its depth, its lowest and highest z, and perhaps a material."""
    points, faces, mesh = [], [], bpy.data.meshes.new(part)
    sides = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
    for width, depth, low, high, *_ in boxes:
        faces += [[len(points) + n for n in side] for side in sides]
        points += [
            (x * width / 2, y, z) for z in (low, high) for y in (-depth, 0.02) for x in (-1, 1)
        ]
    mesh.from_pydata(points, [], faces)
    for number, box in enumerate(boxes):
        mesh.materials.append(box[4] if len(box) > 4 else None)
        for face in mesh.polygons[6 * number : 6 * number + 6]:
            face.material_index = number
    made = bpy.data.objects.new(part, mesh)
    made.citybrush.module, made.location.x = part, 5000 + 10 * len(collection.objects)
    collection.objects.link(made)
    return made


def of_sizes(**sizes):
    kit = bpy.data.collections.new("Kit")
    for part, (width, height) in sizes.items():
        piece(kit, part, (width, 0.1, 0, height))
    return kit


def neon():
    """The kit of docs/neon-city.md."""
    kit, panel = bpy.data.collections.new("Neon Kit"), material("Panel", (0.05, 0.055, 0.07))
    cyan, magenta = material("Cyan", (0.02, 0.6, 1), 6), material("Magenta", (1, 0.03, 0.4), 6)
    glass = material("Glass", (0.02, 0.03, 0.06), 0.6, 0.05)
    piece(
        kit,
        "WINDOW",
        (3, 0.06, 0, 3.1, panel),
        (2.6, 0.08, 1.1, 2.5, glass),
        (2.6, 0.12, 0.92, 0.96, cyan),
    )
    piece(kit, "CORNER", (0.2, 0.18, 0, 3.1, magenta))
    piece(kit, "CORNICE", (2, 0.2, 0, 0.2, magenta))
    return kit
