"""check-solids.py FOLDER MESH...: reads each mesh's solids in FOLDER with trimesh (pip install trimesh)."""
import glob
import gzip
import io
import os
import sys

import trimesh

folder, *files = sys.argv[1:]
closed = sound = 0
worst = 0.0
for file in files:
    with (gzip.open if file.endswith(".gz") else open)(file, "rb") as stream:
        whole = trimesh.load(io.BytesIO(stream.read()), file_type="off")
    if not whole.is_watertight:
        continue
    closed += 1
    name = os.path.basename(file).split(".")[0]
    solids = [trimesh.load(path) for path in glob.glob(os.path.join(folder, f"{name}.segment-*"))]
    error = abs(sum(solid.volume for solid in solids) / abs(whole.volume) - 1)
    worst = max(worst, error)
    # is_volume: watertight, wound consistently, and of positive volume.
    if error < 0.01 and all(solid.is_volume for solid in solids):
        sound += 1
    else:
        print(f"{name}: volumes off by {error:.1e}; unsound: {[s.volume for s in solids if not s.is_volume]}")
print(f"{sound} of {closed} closed objects have only closed, outward solids. Volumes add up within {worst:.1e}.")
