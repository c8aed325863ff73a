"""Scenes that a fix has changed since version 1.0.0, which wrote their checkpoints in corrected/."""

from __future__ import annotations

import json
import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np

from released.release import FROZEN
from support.image_writers import ExrPart, cgbi, chromaticities, exr, exr_of, hdr, layer, png

STORED = 2
VIEW = "v from 0 -5 1 at 0 1 0 up 0 0 1 angle 40\n"
LIGHT = "l 3 -3 4\n"
BALL = "f 0.9 0.5 0.2 1 0 0 0 1 s 0 0 0 1\n"
ACES_AP1 = chromaticities(0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)


def _texels(first: float = 0.5) -> np.ndarray:
    texels = np.full((2, 4, 3), [0.5, 0.375, 0.25])
    texels[0, 0, 0] = first
    return texels


IMAGES = {
    "plain.exr": exr(layer(_texels())),
    "aces.exr": exr_of(ExrPart(layer(_texels()), attributes=ACES_AP1)),
    "window.exr": exr_of(ExrPart(layer(_texels()), display=(0, 0, 7, 3))),
    "infinite.exr": exr(layer(_texels(np.inf))),
    "negative.exr": exr(layer(_texels(-1))),
    "nan.exr": exr(layer(_texels(np.nan))),
    "exposed.hdr": hdr(np.full((2, 4, 4), 128), runs=False, header="EXPOSURE=4\n"),
    "grey-alpha.png": png(np.full((2, 2, 2), [120, 255])),
    "apple.png": cgbi(np.full((2, 2, 4), [30, 110, 220, 255])),
}


class Room(NamedTuple):
    """The frozen furnace, with another material and a sky."""

    wall: dict = {"type": "emissive", "radiance": [1, 1, 1]}  # noqa: RUF012
    sky: str = "plain.exr"


def _displaced(image: str) -> dict:
    return {"type": "lambert", "displacement": {"map": image, "scale": 0.01}}


# Each scene, as a Room or an NFF text, with the parts whose hashes the fix changed.
CASES: dict[str, tuple[Room | str, str]] = {
    "no-light": (VIEW + "b 0.2 0.3 0.7\n" + BALL, "light"),
    "negative-radius": (VIEW + LIGHT + BALL + "s 0 0 0 -9\n", "geometry and material"),
    "solid": (VIEW + LIGHT + BALL + "hex 1 0 1 0.5\n", "geometry"),
    "no-view": (LIGHT + BALL + "s 2 0 0 1 2 3\n", "geometry and light and camera"),
    "lamp": (VIEW + BALL + "L 1 1 1 9\np 3 0 0 3 0 1 3 1 0 3\n", "geometry and material and light"),
    "rectangle": (VIEW + "la 0 0 4 1 0 0 0 1 0\n" + BALL, "material"),
    "turned-rectangle": (VIEW + "la 2 0 1 1 0 0 0 0 1 5 5 5\n" + BALL, "geometry"),
    "chromaticities": (Room(sky="aces.exr"), "light"),
    "window": (Room(sky="window.exr"), "light"),
    "exposure": (Room(sky="exposed.hdr"), "light"),
    "infinite": (Room(sky="infinite.exr"), "light"),
    "negative": (Room({"type": "emissive", "radiance": "negative.exr"}), "material"),
    "temperature": (Room({"type": "emissive", "temperature": "window.exr"}), "material"),
    "grey-alpha": (Room({"type": "torrance", "roughness": "grey-alpha.png"}), "material"),
    "cgbi": (Room({"type": "lambert", "albedo": "apple.png"}), "material"),
    "cut-out": (Room({"type": "lambert", "alpha": "window.exr"}), "material"),
    "displacement": (Room(_displaced("exposed.hdr")), "geometry"),
    "nan": (Room(sky="nan.exr"), ""),
    "far": ("v from 1e5 -5 0 at 1e5 0 0 up 0 0 1\nl 1e5 -5 3\ns 1e5 0 0 1\n", ""),
}


def checkpoint_file(name: str) -> Path:
    return FROZEN.parent / "corrected" / f"{name}.ckpt"


def _write_room(room: Room, folder: Path) -> Path:
    for name, data in IMAGES.items():
        (folder / name).write_bytes(data)
    shutil.copy(FROZEN / "scenes" / "furnace.mff", folder)
    scene = json.loads((FROZEN / "scenes" / "furnace.json").read_text(encoding="utf-8"))
    scene["materials"]["wall"] = room.wall
    scene["lights"]["sky"] = {"type": "envmap", "map": room.sky}
    scene["scenarios"]["main"]["lights"] = ["sky"]
    (folder / "room.json").write_text(json.dumps(scene), encoding="utf-8")
    return folder / "room.json"


def arguments_for(scene: Room | str, folder: Path) -> list[object]:
    if isinstance(scene, Room):
        path = _write_room(scene, folder)
    else:
        path = folder / "scene.nff"
        path.write_text(scene, encoding="utf-8")
    return [path, "-r", "2x2", "--threads", 1]


def arguments(name: str, folder: Path) -> list[object]:
    return arguments_for(CASES[name][0], folder)
