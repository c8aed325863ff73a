"""Races the integrators, Mitsuba 3 and Cycles at equal time. Only what is not in the cache is rendered."""

import argparse
import itertools
import os
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from . import cache, contenders, reference, tables
from .entries import entries
from .jobs import Job, run_jobs
from .scenes import COURSES, write_scene
from .score import read_scores
from .sheet import write_sheet


def contender(text: str) -> str:
    if text.partition(" ")[0] not in contenders.NAMES:
        raise argparse.ArgumentTypeError(f"'{text}' starts with none of {', '.join(contenders.NAMES)}")
    return text


def resolution(text: str) -> list[int]:
    width, height = text.split("x")
    return [int(width), int(height)]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "peers.hard_light", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    usual_scenes = [name for name in COURSES if name != "lake"]
    add("--scenes", nargs="+", choices=COURSES, default=usual_scenes, help="what to render")
    add(
        "--contenders",
        nargs="*",
        type=contender,
        help=f"in place of each scene's own, some of {', '.join(contenders.NAMES)}. "
        "A name may bring settings: 'bdpt --lanes 4', 'mitsuba-llvm rr_depth=9'",
    )
    add("--budgets", nargs="+", type=float, default=[10, 60], help="seconds for each render")
    add("--seeds", type=int, default=1, help="renders at each budget, whose costs are averaged")
    add("--reference-seconds", type=float, default=120, help="replaces shorter references; 0 renders none")
    add("--reference-options", help="of `argali render`, in place of each scene's own")
    add("--resolution", type=resolution, default="256x144", help="of every scene")
    add("--threads", type=int, default=1, help="for each render")
    add("--jobs", type=int, help="renders side by side, if not as many as the cores allow")
    add("--again", action="store_true", help="render the contenders even if they are in the cache")
    add("--tables", action="store_true", help="render nothing, and report what the cache holds")
    add("--output", type=Path, default=Path("build/hard-light"), help="the folder for the cache and results")
    options, cores = parser.parse_args(), len(os.sched_getaffinity(0))
    options.jobs = options.jobs or max(cores // max(options.threads, 1), 1)
    if options.threads < 1 or not 0 < options.jobs * options.threads <= cores:
        parser.error(f"--jobs times --threads must be from 1 to {cores}, the number of cores")
    if min(options.budgets) <= 0:
        parser.error("--budgets must be positive")
    return options


def reference_jobs(scenes: dict[str, Path], options: argparse.Namespace) -> Iterator[Job]:
    seconds = options.reference_seconds / len(reference.SEEDS)
    for (name, scene), seed in itertools.product(scenes.items(), reference.SEEDS):
        if seconds > 0 and not reference.has_half(scene, seed, options.reference_options, seconds):
            flags = options.reference_options or COURSES[name].reference
            work = partial(reference.render_half, scene, COURSES[name], seed, flags, seconds, options.threads)
            yield Job(f"{name}: half of the reference, {flags}", seconds, work)


def run_and_keep(scene: Path, name: str, budget: float, seed: int, threads: int) -> None:
    cache.write_run(scene, name, budget, seed, contenders.run(name, scene, budget, seed, threads))


def contender_jobs(scenes: dict[str, Path], budget: float, options: argparse.Namespace) -> Iterator[Job]:
    for name, scene in scenes.items():
        course = COURSES[name]
        entered = entries(course, scene, budget) if options.contenders is None else options.contenders
        for each, seed in itertools.product(entered, range(1, options.seeds + 1)):
            is_wanted = options.again or not cache.run_path(scene, each, budget, seed).exists()
            if is_wanted and (course.peers or contenders.is_ours(each)):
                work = partial(run_and_keep, scene, each, budget, seed, options.threads)
                yield Job(f"{name}: {each}, seed {seed}", budget, work)


def render_missing(scenes: dict[str, Path], options: argparse.Namespace) -> list[str]:
    """Returns what failed."""
    failed = run_jobs(list(reference_jobs(scenes, options)), options.threads, options.jobs)
    for budget in sorted(options.budgets):
        failed += run_jobs(list(contender_jobs(scenes, budget, options)), options.threads, options.jobs)
    return failed


def report(scenes: dict[str, Path], options: argparse.Namespace) -> None:
    summaries, details = [], []
    for budget in sorted(options.budgets):
        scores = {name: row for name, scene in scenes.items() if (row := read_scores(scene, budget))}
        summaries.append(tables.summary(budget, scores))
        details.append(f"At {budget:g} seconds:\n\n{tables.details(scores)}")
        hard = {name: row for name, row in scores.items() if COURSES[name].is_hard}
        if hard:
            write_sheet(options.output / f"equal-time-{budget:g}s.jpg", scenes, budget, hard)
    sources = "References:\n\n"
    for name, scene in scenes.items():
        found = reference.read_reference(scene)
        sources += f"- {name}: " + (f"`{found.options}`, {found.seconds:g} s\n" if found else "none\n")
    (options.output / "results.md").write_text("\n".join([*summaries, tables.LEGEND, *details, sources]))
    print(
        *summaries,
        tables.LEGEND,
        f"results.md, with details, and the sheets are in {options.output}.",
        sep="\n",
    )


def main() -> int:
    options = parse_arguments()
    cache.build_hash()  # Now, in case Argali is built again meanwhile.
    scenes = {
        name: write_scene(name, options.resolution, options.threads, options.output)
        for name in options.scenes
    }
    failed = [] if options.tables else render_missing(scenes, options)
    report(scenes, options)
    for name in failed:
        print(f"Failed: {name}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
