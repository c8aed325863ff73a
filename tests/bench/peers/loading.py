"""How soon a large model gives its first pixel, and in how much memory, in Argali, Blender and Mitsuba 3.

Each runs once, in a process of its own, with the file in the page cache. Argali's time is its process's.
A peer's starts once its module is imported. Memory is the process's peak.
"""

import argparse
import json
import os
import struct
import subprocess
import sys
import time
from pathlib import Path
from resource import struct_rusage

import numpy as np
from numpy.typing import NDArray

from support.command import command_line

SIDES = {"obj": 1523, "glb": 1583}  # Of a grid of vertices: 500 MB, and 5 million triangles.
PEERS = {"obj": ("Blender", "Mitsuba"), "glb": ("Blender",)}
PIXELS = 4  # Blender's smallest side.


def terrain(side: int) -> tuple[NDArray, NDArray, NDArray, NDArray]:
    """Positions, normals, texture coordinates and triangles."""
    u, v = (axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, side)] * 2))
    positions = np.column_stack([u, 0.02 * np.sin(40 * u) * np.sin(30 * v), -v])
    normals = np.column_stack(
        [-0.8 * np.cos(40 * u) * np.sin(30 * v), np.ones_like(u), 0.6 * np.sin(40 * u) * np.cos(30 * v)]
    )
    corners = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    triangles = (corners + np.array([0, 1, side + 1, 0, side + 1, side])).reshape(-1, 3)
    return positions, normals / np.linalg.norm(normals, axis=1)[:, None], np.column_stack([u, v]), triangles


def write_obj(path: Path, positions: NDArray, normals: NDArray, uvs: NDArray, triangles: NDArray) -> None:
    lines = (
        ("v %.6f %.6f %.6f\n", positions),
        ("vn %.4f %.4f %.4f\n", normals),
        ("vt %.6f %.6f\n", uvs),
        ("f %d/%d/%d %d/%d/%d %d/%d/%d\n", np.repeat(triangles.astype(np.uint32) + 1, 3, axis=1)),
    )
    with path.open("w") as file:
        for line, rows in lines:
            for block in np.array_split(rows, 100):
                file.write(line * len(block) % tuple(block.ravel().tolist()))


def write_glb(path: Path, positions: NDArray, normals: NDArray, uvs: NDArray, triangles: NDArray) -> None:
    arrays = [array.astype("<f4") for array in (positions, normals, uvs)] + [triangles.ravel().astype("<u4")]
    starts = np.cumsum([0] + [array.nbytes for array in arrays]).tolist()
    accessors = [
        {
            "bufferView": i,
            "componentType": 5125 if kind == "SCALAR" else 5126,
            "count": len(array),
            "type": kind,
        }
        for i, (array, kind) in enumerate(zip(arrays, ("VEC3", "VEC3", "VEC2", "SCALAR")))
    ]
    accessors[0] |= {"min": arrays[0].min(axis=0).tolist(), "max": arrays[0].max(axis=0).tolist()}
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [
            {"primitives": [{"attributes": {"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2}, "indices": 3}]}
        ],
        "accessors": accessors,
        "bufferViews": [
            {"buffer": 0, "byteOffset": at, "byteLength": a.nbytes} for at, a in zip(starts, arrays)
        ],
        "buffers": [{"byteLength": starts[-1]}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    with path.open("wb") as file:
        file.write(
            struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + starts[-1], len(text), b"JSON") + text
        )
        file.write(struct.pack("<I4s", starts[-1], b"BIN\0"))
        for array in arrays:
            file.write(array.tobytes())


def write_model(path: Path) -> float:
    kind = path.suffix[1:]
    {"obj": write_obj, "glb": write_glb}[kind](path.with_suffix(".part"), *terrain(SIDES[kind]))
    path.with_suffix(".part").rename(path)
    return 0.0


def time_blender(path: Path) -> float:
    import bpy  # noqa: PLC0415

    bpy.ops.wm.read_factory_settings(use_empty=True)
    start = time.perf_counter()
    (bpy.ops.wm.obj_import if path.suffix == ".obj" else bpy.ops.import_scene.gltf)(filepath=str(path))
    scene = bpy.context.scene
    bpy.ops.object.camera_add(location=(0.5, 0.5, 2))
    scene.camera = bpy.context.object
    scene.render.engine = "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = PIXELS
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    bpy.ops.render.render()
    return time.perf_counter() - start


def time_mitsuba(path: Path) -> float:
    import mitsuba  # noqa: PLC0415

    mitsuba.set_variant("scalar_rgb")
    start = time.perf_counter()
    scene = {
        "type": "scene",
        "integrator": {"type": "path"},
        "sensor": {"type": "perspective", "film": {"type": "hdrfilm", "width": PIXELS, "height": PIXELS}},
        "sky": {"type": "constant"},
        "model": {"type": "obj", "filename": str(path)},
    }
    mitsuba.render(mitsuba.load_dict(scene), spp=1)
    return time.perf_counter() - start


# A child's peak memory starts at its parent's size, so even the writing has a process of its own.
JOBS = {"write": write_model, "Blender": time_blender, "Mitsuba": time_mitsuba}


def measure(command: list[str]) -> tuple[str, float, struct_rusage]:
    """Its output, its seconds, and its resource usage."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return output, time.perf_counter() - start, usage


def run_job(name: str, path: Path) -> tuple[float, struct_rusage]:
    output, _, usage = measure([sys.executable, "-m", "peers.loading", "--job", name, str(path)])
    return float(output.rpartition("seconds: ")[2].split()[0]), usage


def race(path: Path) -> None:
    if not path.exists():
        run_job("write", path)
    with path.open("rb") as file:
        while file.read(1 << 20):
            pass
    flags = ("-q", "-s", 1, "-r", f"{PIXELS}x{PIXELS}", "-o", path.with_suffix(".png"))
    results = {"Argali": measure(command_line("render", path, *flags))[1:]}
    results |= {peer: run_job(peer, path) for peer in PEERS[path.suffix[1:]]}
    print(f"\n{path.name}, {path.stat().st_size / 1e6:.0f} MB\n{'':8} seconds  CPU seconds  peak MB")
    for name, (seconds, usage) in results.items():
        cpu_seconds, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
        print(f"{name:8} {seconds:7.1f} {cpu_seconds:12.1f} {megabytes:8.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formats", nargs="+", choices=SIDES, default=list(SIDES))
    parser.add_argument("--output", type=Path, default=Path("build/loading"), help="keeps the models")
    parser.add_argument("--job", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        print("seconds:", JOBS[options.job[0]](Path(options.job[1])), flush=True)
        return
    options.output.mkdir(parents=True, exist_ok=True)
    for kind in options.formats:
        race(options.output / f"terrain.{kind}")


if __name__ == "__main__":
    main()
