"""Races Argali against Mitsuba 3 and Cycles. Exits with 1 if their images disagree."""

import argparse
import json
import os
import shutil
import sys
import time
from pathlib import Path

import numpy as np

from support.mufflon import Json

from . import report
from .analysis import BLOCKS, analyse, stack
from .race import Rules, race
from .renderers import prepare
from .scenes import SCENES, write_image
from .settings import USUAL


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "peers", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--scenes", nargs="+", choices=SCENES, default=list(SCENES), help="what to render")
    add("--renderers", nargs="+", default=list(USUAL), help="NAME[:KEY=VALUE...]; the first is the baseline")
    add("--threads", type=int, default=len(os.sched_getaffinity(0)), help="for every renderer")
    add("--seeds", type=int, default=4, help="frames at each sample count")
    add("--seconds", type=float, default=2.5, help="the longest that one frame should take")
    add("--cpu-time", action="store_true", help="a rough estimate for a busy machine: CPU time over threads")
    add("--shrink", type=int, default=1, help="divides the images' width and height")
    add("--write-only", action="store_true", help="write each scene to OUTPUT/NAME/scene.json and stop")
    add(
        "--output", type=Path, default=Path("build/peers"), help="the folder for scenes, pictures and results"
    )
    return parser.parse_args()


def write_scene(name: str, options: argparse.Namespace) -> Path:
    folder = options.output.resolve() / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    scene = folder / "scene.json"
    SCENES[name](Path(os.environ["CORPUS"]), scene)
    document = json.loads(scene.read_text())
    scenario = document["scenarios"][document["defaultScenario"]]
    scenario["resolution"] = [
        max(side // options.shrink // BLOCKS, 1) * BLOCKS for side in scenario["resolution"]
    ]
    scene.write_text(json.dumps(document, indent=1))
    return scene


def run_scene(scene: Path, options: argparse.Namespace) -> dict[str, Json]:
    rules = Rules(options.seeds, options.seconds, options.threads if options.cpu_time else 0)
    prepared = {name: prepare(name, scene, options.threads) for name in options.renderers}
    renderers = {name: renderer for name, renderer in prepared.items() if renderer}
    entries, reference = race(renderers, rules)

    side_by_side = np.hstack([stack(entry.best()).mean(axis=0) for entry in entries.values()])
    write_image(
        scene.parent.with_suffix(".png"), (255 * side_by_side.clip(0, 1) ** (1 / 2.2)).astype(np.uint8)
    )
    results = analyse(entries, reference, rules)
    for key, renderer in renderers.items():
        results[key] |= {"version": renderer.version, "start_up_seconds": renderer.start_up_seconds}
    return results


def save(results: report.Results, options: argparse.Namespace) -> str:
    """Returns the tables."""
    tables = f"{report.details(results)}\n{report.headline(results)}"
    everything = {"options": vars(options), "scenes": results}
    (options.output / "results.json").write_text(json.dumps(everything, indent=1, default=str))
    (options.output / "results.md").write_text(tables)
    (options.output / "convergence.svg").write_text(report.plot(results))
    return tables


def main() -> int:
    options = parse_arguments()
    scenes = {name: write_scene(name, options) for name in options.scenes}
    if options.write_only:
        print(*scenes.values(), sep="\n")
        return 0

    results: report.Results = {}
    for name, scene in scenes.items():
        start = time.perf_counter()
        results[name] = run_scene(scene, options)
        print(f"{name}: {time.perf_counter() - start:.0f} s", file=sys.stderr)
        tables = save(results, options)

    print(f"{tables}\nThe figures, a plot and the pictures are in {options.output}.")
    return 0 if all(figures["agrees"] for scene in results.values() for figures in scene.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
