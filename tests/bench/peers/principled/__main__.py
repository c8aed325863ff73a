"""Renders a sweep of principled materials in Argali and in Cycles, and fails unless they agree."""

import argparse
import os
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from support.image_writers import write_png
from support.images import block_means

from .cases import CASES, KNOWN_DIFFERENCES, Material
from .stage import render_in_argali, render_in_cycles

MOST_MEAN, MOST_BLOCKS = 0.02, 0.05
GLASS_EFFORT = 4  # Times the samples, since glass is noisy.
BLOCK, SHEET_COLUMNS = 8, 8


def differences(ours: NDArray, theirs: NDArray) -> tuple[float, float]:
    """Of the mean of the channel that differs most, and the RMS over the blocks, each relative to itself."""
    means = ours.mean(axis=(0, 1)) / theirs.mean(axis=(0, 1)) - 1
    blocks = block_means(ours, BLOCK) / block_means(theirs, BLOCK) - 1
    return float(max(means, key=abs)), float(np.sqrt(np.mean(blocks**2)))


def write_sheet(path: Path, pairs: list[NDArray]) -> None:
    pairs = pairs + [np.zeros_like(pairs[0])] * (-len(pairs) % SHEET_COLUMNS)
    sheet = np.vstack([np.hstack(pairs[i : i + SHEET_COLUMNS]) for i in range(0, len(pairs), SHEET_COLUMNS)])
    write_png(path, np.round(255 * (sheet / (1 + sheet)) ** (1 / 2.2)))


def render_both(
    name: str, material: Material, options: argparse.Namespace, folder: Path
) -> tuple[NDArray, NDArray]:
    """Cycles gains light where it samples lamps through rough glass, so there it must find them by chance."""
    is_glass = "transmission" in material
    settings = material, options.spp * (GLASS_EFFORT if is_glass else 1), options.threads, folder
    kept = folder / f"{name}.npy"
    if not (options.reuse and kept.exists()):
        np.save(kept, render_in_cycles(*settings, samples_lamps=options.sample_lamps or not is_glass))
    return render_in_argali(*settings), np.load(kept)


def main() -> int:
    parser = argparse.ArgumentParser(prog="make bench-principled", description=__doc__)
    parser.add_argument("--output", type=Path, required=True, help="a folder for the images")
    parser.add_argument("--only", default="", help="the cases whose names contain this")
    parser.add_argument("--spp", type=int, default=128)
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--reuse", action="store_true", help="keep Cycles's images from an earlier run")
    parser.add_argument("--sample-lamps", action="store_true", help="let Cycles sample lamps through glass")
    options = parser.parse_args()
    cases = {name: material for name, material in CASES.items() if options.only in name}
    if not cases:
        parser.error(f"no case's name contains {options.only!r}")
    folder = options.output.resolve()
    folder.mkdir(parents=True, exist_ok=True)

    # Blender writes its progress to standard output.
    with os.fdopen(os.dup(1), "w") as table, (folder / "cycles.log").open("w") as log:
        os.dup2(log.fileno(), 1)
        print(f"{'material':36} {'mean':>8} {'blocks':>8}", file=table)
        pairs, failures = [], 0
        for name, material in cases.items():
            images = render_both(name, material, options, folder)
            mean, blocks = differences(*images)
            verdict = ""
            if abs(mean) > MOST_MEAN or blocks > MOST_BLOCKS:
                verdict = f"known: {KNOWN_DIFFERENCES[name]}" if name in KNOWN_DIFFERENCES else "DIFFERS"
            failures += verdict == "DIFFERS"
            pairs.append(np.hstack(images))
            print(f"{name:36} {mean:+8.2%} {blocks:8.2%}  {verdict}".rstrip(), file=table, flush=True)
        write_sheet(folder / "sheet.png", pairs)
        print(f"{failures} of {len(cases)} differ for no known reason.", file=table)
        print(f"{folder / 'sheet.png'} shows each with Argali on the left.", file=table)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
