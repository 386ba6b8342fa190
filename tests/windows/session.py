"""Installs the Windows zip, and generates, edits, imports and exports with it.

Usage: session.py ZIP FOLDER. It runs as in Blender on a Windows with no Visual C++ runtime: the
worker's Python has no MSVCP140.dll beside it, and FOLDER/blender.crt has the only one. A scanner
meanwhile keeps locking the add-on's newest files.
"""

import json
import subprocess
import sys
from pathlib import Path

import bpy

SCANNER = """
import _winapi, os, sys, threading, time
threading.Thread(target=lambda: (sys.stdin.read(), os._exit(0)), daemon=True).start()
seen = set()
while True:
    found = {os.path.join(at, name) for at, _, names in os.walk(sys.argv[1]) for name in names}
    handles = []
    for path in found - seen:
        try:
            handles.append(_winapi.CreateFile(path, _winapi.GENERIC_READ, 0, 0, 3, 0, 0))
            seen.add(path)
        except OSError:
            pass
    time.sleep(0.03)
    for handle in handles:
        _winapi.CloseHandle(handle)
        print("held", flush=True)
"""

archive, folder = sys.argv[1], Path(sys.argv[2])
# Only the zip's own wheels may serve.
sys.path[:] = [str(folder / "site") if each.endswith("\\site") else each for each in sys.path]
bpy.ops.extensions.package_install_files(
    filepath=archive, repo="user_default", enable_on_install=True
)
ops, home = bpy.ops.citybrush, bpy.utils.extension_path_user("bl_ext.user_default.citybrush")
with (folder / "held.txt").open("w") as held:
    scanner = subprocess.Popen(
        [sys.executable, "-c", SCANNER, home], stdin=subprocess.PIPE, stdout=held
    )
sys.executable = str(folder / "4.5" / "python" / "bin" / "python.exe")
bpy.ops.wm.read_homefile(use_empty=True)

ops.import_terrain(filepath=str(folder / "Höhe 地形.tif"))
ground = bpy.context.object
ops.import_streets(filepath=str(folder / "streets.geojson"))
ops.drop_downtown(radius=90, level=0.5)
ops.generate()
counts = [ground.citybrush.city.buildings]
for seed in range(1, 4):
    ground.citybrush.seed = seed
    ops.generate()
    ops.drop_downtown(location=(250, 100 * seed - 200, 0), radius=60, level=0.5)
    ops.generate()
    counts.append(ground.citybrush.city.buildings)
ops.export_plan(directory=str(folder / "plan"), geographic=True)
ops.export_fields(directory=str(folder / "maps"))
ops.export_game(directory=str(folder / "game"), texture_size=32, props=False)

scanner.communicate()
bpy.ops.preferences.addon_disable(module="bl_ext.user_default.citybrush")
(folder / "session.json").write_text(json.dumps({"buildings": counts, "home": home}))
