"""A small scene in each text format, with fractions, accented names and references to other files."""

from __future__ import annotations

import json
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from . import gltf, mufflon, ply, s72, ssdd
from .image_writers import png

TEXTURE = "maps/chêne clair.png"


class Sample(NamedTuple):
    path: Path
    references: tuple[str, ...] = ()  # As the file spells them.


def _write_texture(folder: Path) -> None:
    (folder / "maps").mkdir(exist_ok=True)
    (folder / TEXTURE).write_bytes(png(np.arange(100, 220, 10).reshape(2, 2, 3)))


def ssdd_sample(folder: Path) -> Sample:
    grid = ssdd.Grid("spherical", np.array([0, 37.5, 90]), ssdd.steps(3, 90), ssdd.steps(3, 360))
    block = grid.tabulate(ssdd.ggx(0.6, (0.55, 0.4, 0.25)), NAME="Métal brossé")
    return Sample(ssdd.write(folder / "table.ssdd", block, binary=False))


def mufflon_sample(folder: Path) -> Sample:
    _write_texture(folder)
    scene = mufflon.Scene()
    scene.camera((0.5, 3.25, 1.5), (0, 0, 0), name="caméra", fov=28.8415)
    scene.add(mufflon.rectangle(scene.material("chêne", mufflon.lambert(TEXTURE)), 4, 4))
    scene.material("métal", {"type": "ssdd", "file": ssdd_sample(folder).path.name})
    scene.add(mufflon.sphere("métal", radius=0.4))
    scene.light("lumière", {"type": "directional", "direction": [[0.25, -1, 0]], "radiance": [[2.5, 2, 1.5]]})
    return Sample(scene.write(folder / "scene.json"), ("scene.mff", TEXTURE, "table.ssdd"))


def s72_sample(folder: Path) -> Sample:
    _write_texture(folder)
    scene = s72.Scene()
    scene.camera((0.5, 1.5, 3.25), (0, 0, 0), name="caméra", vfov=0.503)
    oak = scene.material(s72.lambertian({"src": TEXTURE}), name="chêne")
    scene.place(mesh=scene.mesh(s72.rectangle(4, 4), oak))
    metal = scene.material({"ssdd": {"src": ssdd_sample(folder).path.name}}, name="métal")
    scene.place(mesh=scene.mesh(s72.ball(0.4, 8), metal))
    scene.light(s72.sun(2.5), (0.25, 0, -1))
    path = scene.write(folder / "scene.s72")
    unescaped = json.dumps(json.loads(path.read_bytes()), ensure_ascii=False).replace(", {", ",\n{")
    path.write_text(unescaped + "\n", encoding="utf-8")
    return Sample(path, ("scene.b72", TEXTURE, "table.ssdd"))


def gltf_sample(folder: Path) -> Sample:
    _write_texture(folder)
    model = gltf.Model()
    model.camera("caméra", 1.125, translation=(0.5, 0, 3.25))
    oak = {"index": model.add("textures", {"source": model.add("images", {"uri": TEXTURE})})}
    model.node(
        mesh=model.mesh(
            model.square(material=model.material(name="chêne", **gltf.matte(baseColorTexture=oak)))
        )
    )
    model.light({"type": "directional", "intensity": 1707.5})
    return Sample(model.write(folder / "scene.gltf", "scene.bin"), ("scene.bin", TEXTURE))


def nff_sample(folder: Path) -> Sample:
    path = folder / "scene.nff"
    path.write_text(
        "# Sphère sur un carré\nb 0.078 0.361 0.753\n"
        "v\nfrom 0.5 1.5 3.25\nat 0 0 0\nup 0 0 1\nangle 28.8415\nhither 0.01\nresolution 16 16\n"
        "l 4.5 3 2.25\nf 1 0.75 0.33 0.8 0 100 0 1\np 4\n2 2 0\n-2 2 0\n-2 -2 0\n2 -2 0\n"
        "f 1 0.9 0.7 0.5 0.5 3.0827 0 1\ns 0 0 0.25 0.45\n",
        encoding="utf-8",
    )
    return Sample(path)


def obj_sample(folder: Path) -> Sample:
    _write_texture(folder)
    (folder / "scène.mtl").write_text(
        f"newmtl chêne\nNs 28.8415\nmap_Kd -s 0.5 1.5 {TEXTURE}\n", encoding="utf-8"
    )
    path = folder / "scene.obj"
    path.write_text(
        "# Un carré\nmtllib scène.mtl\nv 0 0 0\nv 3.25 0 0\nv 2.5 2 0.5\nv 0 2 0\nvt 0.25 0\nvt 1 0.75\n"
        "usemtl chêne\ns 1\nf 1/1 2/2 3/1 4/2\n",
        encoding="utf-8",
    )
    return Sample(path, ("scène.mtl",))


def ply_sample(folder: Path) -> Sample:
    _write_texture(folder)
    vertex = (
        "float x, float y, float z, float u, float v",
        [(0, 0, 0, 0, 0), (2, 0, 3.25, 1, 0), (1, 2, 0.5, 0, 1)],
    )
    face = ("list uchar int vertex_indices", [[[0, 1, 2]]])
    return Sample(
        ply.write(folder / "scene.ply", "ascii", [f'TextureFile "{TEXTURE}"'], vertex=vertex, face=face)
    )


def pbrt_sample(folder: Path) -> Sample:
    _write_texture(folder)
    (folder / "pièce.pbrt").write_text('NamedMaterial "chêne"\nShape "sphere"\n', encoding="utf-8")
    path = folder / "scene.pbrt"
    path.write_text(
        '# Une sphère\nLookAt 0.5 1.5 3.25  0 0 0  0 1 0\nCamera "perspective" "float fov" [ 28.8415 ]\n'
        'Film "rgb" "integer xresolution" 16 "integer yresolution" 16\nWorldBegin\nLightSource "infinite"\n'
        f'Texture "bois" "spectrum" "imagemap" "string filename" "{TEXTURE}"\n'
        'MakeNamedMaterial "chêne" "string type" "diffuse" "texture reflectance" "bois"\n'
        'Include "pièce.pbrt"\n',
        encoding="utf-8",
    )
    return Sample(path, ("pièce.pbrt",))


SAMPLES: dict[str, Callable[[Path], Sample]] = {
    "mufflon": mufflon_sample,
    "s72": s72_sample,
    "gltf": gltf_sample,
    "pbrt": pbrt_sample,
    "nff": nff_sample,
    "obj": obj_sample,
    "ply": ply_sample,
    "ssdd": ssdd_sample,
}
