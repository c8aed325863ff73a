"""Renders glTF and OBJ files in Argali and in Cycles, each importing the file, and compares the pictures."""

import argparse
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from support.command import render
from support.image_writers import hdr
from support.images import block_means

BLOCK = 8
MEAN_TOLERANCE, BLOCK_TOLERANCE = 0.02, 0.05
USUAL_MODELS = [
    "gltf/AlphaBlendModeTest/AlphaBlendModeTest.glb",
    "gltf/ClearCoatTest/ClearCoatTest.glb",
    "gltf/EmissiveStrengthTest/EmissiveStrengthTest.glb",
    "gltf/Fox/Fox.glb",
    "gltf/GlamVelvetSofa/GlamVelvetSofa.glb",
    "gltf/MaterialsVariantsShoe/MaterialsVariantsShoe.gltf",
    "gltf/MetalRoughSpheresNoTextures/MetalRoughSpheresNoTextures.glb",
    "gltf/MultiUVTest/MultiUVTest.glb",
    "gltf/NegativeScaleTest/NegativeScaleTest.glb",
    "gltf/SheenChair/SheenChair.gltf",
    "gltf/SpecularTest/SpecularTest.glb",
    "gltf/TextureTransformTest/TextureTransformTest.gltf",
    "obj/assimp/spider.obj",
]


@dataclass
class Difference:
    """All are relative to Cycles's mean, over the blocks that show the model."""

    mean: float  # Of the channel that differs most, and relative to its own mean if that is larger.
    blocks: float  # RMS.
    noise: float  # The part of that which the two renderers' noise explains.

    def agrees(self) -> bool:
        return abs(self.mean) <= MEAN_TOLERANCE and self.blocks <= BLOCK_TOLERANCE


def write_studio(path: Path) -> None:
    """A dim floor, a sky and two soft lights. In an even light, wrong normals would not show."""
    width, height = 128, 64
    across, down = np.meshgrid((np.arange(width) + 0.5) / width, (np.arange(height) + 0.5) / height)
    image = (0.45 + 0.3 * np.cos(np.pi * down))[..., None] * np.ones(3)
    for x, y, color in ((0.85, 0.3, (6.0, 5.0, 4.0)), (0.45, 0.4, (1.0, 1.5, 2.5))):
        image += np.exp(-((across - x) ** 2 + (down - y) ** 2 / 4) / 0.002)[..., None] * color
    exponents = np.frexp(image.max(axis=2, keepdims=True))[1]
    path.write_bytes(hdr(np.dstack([np.ldexp(image, 8 - exponents), exponents + 128]), runs=True))


def render_both(model: Path, folder: Path, options: argparse.Namespace) -> tuple[NDArray, NDArray]:
    """Two independent images from each: Argali's, then Cycles's."""
    samples = max(options.samples // 2, 1)
    arguments = map(str, (model, folder, options.side, samples, options.threads))
    with (folder / "cycles.log").open("w") as log:
        subprocess.run(
            [sys.executable, "-m", "peers.models.cycles", *arguments], stdout=log, stderr=log, check=True
        )
    flags = [*json.loads((folder / "camera.json").read_text()), "--environment", folder.parent / "studio.hdr"]
    flags += ["--alpha", "-r", f"{options.side}x{options.side}", "-s", samples, "-j", options.threads]
    ours = [render(model, *flags, "--seed", seed, timeout=None).image for seed in (1, 2)]
    return np.array(ours), np.load(folder / "cycles.npy")


def compare(ours: NDArray, theirs: NDArray) -> Difference:
    blocks = np.array([[block_means(image, BLOCK) for image in pair] for pair in (ours, theirs)])
    blocks = blocks[:, :, blocks.any(axis=(0, 1, 4))]
    our_mean, their_mean = blocks.mean(axis=1)
    level = their_mean.mean()
    means = (our_mean - their_mean).mean(axis=0) / np.maximum(their_mean.mean(axis=0), level)
    variance = ((blocks[:, 0] - blocks[:, 1]) ** 2).sum(axis=0).mean() / 4
    return Difference(
        mean=max(means, key=abs),
        blocks=np.sqrt(((our_mean - their_mean) ** 2).mean()) / level,
        noise=np.sqrt(variance) / level,
    )


def write_picture(path: Path, ours: NDArray, theirs: NDArray) -> None:
    """Argali, Cycles, and four times their difference around grey."""
    shown = [np.clip(image, 0, 1) ** (1 / 2.2) for image in (ours, theirs)]
    row = np.hstack([*shown, np.clip(0.5 + 4 * (shown[0] - shown[1]), 0, 1)])
    Image.fromarray(np.round(255 * row).astype(np.uint8)).save(path)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "peers.models", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("models", nargs="*", type=Path, help=".gltf, .glb or .obj files, in place of those from the corpus")
    add("--side", type=int, default=256, help="of the square pictures, in pixels")
    add("--samples", type=int, default=128, help="for each pixel")
    add("--threads", type=int, default=len(os.sched_getaffinity(0)), help="for each render")
    add("--output", type=Path, default=Path("build/models"), help="the folder for pictures and logs")
    options = parser.parse_args()
    if not options.models and not os.environ.get("CORPUS"):
        parser.error("name some models, or a CORPUS")
    options.models = options.models or [Path(os.environ["CORPUS"]) / name for name in USUAL_MODELS]
    return options


def main() -> int:
    options = parse_arguments()
    options.output.mkdir(parents=True, exist_ok=True)
    write_studio(options.output / "studio.hdr")
    print(f"| model | mean | RMS of {BLOCK} x {BLOCK} blocks | noise in that | |\n|---|---|---|---|---|")
    all_agree = True
    for model in options.models:
        folder = (options.output / model.stem).resolve()
        folder.mkdir(exist_ok=True)
        try:
            ours, theirs = render_both(model.resolve(), folder, options)
        except subprocess.CalledProcessError:
            print(f"| {model.stem} | | | | Blender failed: see {folder / 'cycles.log'} |")
            all_agree = False
            continue
        write_picture(folder / "both.png", ours.mean(axis=0), theirs.mean(axis=0))
        found = compare(ours, theirs)
        all_agree &= found.agrees()
        figures = f"{100 * found.mean:+.1f} % | {100 * found.blocks:.1f} % | {100 * found.noise:.1f} %"
        print(f"| {model.stem} | {figures} | {'agrees' if found.agrees() else 'differs'} |", flush=True)
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
