"""Compares Argali with pbrt-v4: their pictures, their start, and their time to an equal error."""

import argparse
import os
import sys
from functools import partial
from pathlib import Path

from support.images import write_pfm

from ..hard_light.jobs import Job, run_jobs
from . import agreement, race, references, start
from .programs import Pbrt
from .scenes import COURSES, Scene

PARTS = "agreement", "start", "race"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "peers.pbrt", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--pbrt", type=Path, required=True, help="the program")
    add("--parts", nargs="+", choices=PARTS, default=PARTS, help="what to measure")
    add("--scenes", nargs="+", choices=COURSES, default=list(COURSES), help="what to render")
    add(
        "--seconds",
        type=float,
        default=20,
        help="of pbrt's sampling in the race, to the nearest power of two",
    )
    add("--pbrt-reference", type=float, default=60, help="its seconds; replaces shorter references")
    add("--argali-reference", type=float, default=24, help="its seconds; replaces shorter references")
    add("--jobs", type=int, default=len(os.sched_getaffinity(0)), help="renders side by side, a core each")
    add("--output", type=Path, default=Path("build/pbrt"), help="the folder for references and results")
    options = parser.parse_args()
    if not 0 < options.jobs <= len(os.sched_getaffinity(0)):
        parser.error("--jobs must be from 1 to the number of cores")
    if min(options.seconds, options.pbrt_reference, options.argali_reference) <= 0:
        parser.error("seconds must be positive")
    return options


def compare(scenes: list[Scene]) -> tuple[list[str], list[str]]:
    """The table, and the scenes that differ. It leaves both pictures beside the references."""
    rows, differing = [agreement.HEADER], []
    for scene in scenes:
        both = references.read(scene)
        write_pfm(scene.folder / "argali.pfm", both.argali.mean(axis=0))
        write_pfm(scene.folder / "pbrt.pfm", both.pbrt.mean(axis=0))
        row, agrees = agreement.compare(scene, both)
        rows.append(row)
        differing += [] if agrees else [f"{scene.name}: the pictures are not shown to agree"]
    return rows, differing


def run_races(pbrt: Pbrt, scenes: list[Scene], options: argparse.Namespace) -> tuple[list[str], list[str]]:
    """The table, and the races that failed."""
    rows = {}

    def run(scene: Scene) -> None:
        rows[scene.name] = race.row(pbrt, scene, options.seconds, references.read(scene))

    jobs = [
        Job(
            f"{scene.name}: the race",
            options.seconds * (len(scene.course.integrators) + 5),
            partial(run, scene),
        )
        for scene in reversed(scenes)  # The longest are last.
    ]
    failed = run_jobs(jobs, 1, options.jobs)
    return [race.HEADER, *(rows[scene.name] for scene in scenes if scene.name in rows)], failed


def main() -> int:
    options = parse_arguments()
    pbrt, output = Pbrt(options.pbrt.resolve()), options.output.resolve()
    scenes = [pbrt.open(name, Path(os.environ["CORPUS"]), output) for name in options.scenes]
    alike = [scene for scene in scenes if scene.course.integrators]
    tables, failed = [], []
    if {"agreement", "race"} & set(options.parts):
        seconds = options.pbrt_reference, options.argali_reference
        jobs = [job for scene in alike for job in references.missing(pbrt, scene, *seconds)]
        if run_jobs(sorted(jobs, key=lambda job: -job.seconds), 1, options.jobs):
            return 1
    if "agreement" in options.parts:
        rows, failed = compare(alike)
        tables.append(rows)
    if "start" in options.parts:
        tables.append([start.HEADER, *(start.row(pbrt, scene) for scene in scenes)])
    if "race" in options.parts:
        rows, failed_races = run_races(pbrt, alike, options)
        tables.append(rows)
        failed += failed_races
    text = "\n\n".join("\n".join(rows) for rows in tables) + "\n"
    (output / "results.md").write_text(text)
    print(text, f"results.md and the pictures are in {options.output}.", sep="\n")
    for name in failed:
        print(f"Failed: {name}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
