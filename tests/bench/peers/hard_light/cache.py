"""The runs, kept beside their scene. They are kept as pictures, so a better reference scores them anew."""

import functools
import hashlib
import json
from pathlib import Path
from urllib.parse import quote

from support.command import ARGALI
from support.images import read_pfm, write_pfm
from support.mufflon import Json

from .contenders import Run, is_ours


@functools.cache
def build_hash() -> str:
    return hashlib.sha256(ARGALI.read_bytes()).hexdigest()


def run_path(scene: Path, contender: str, budget: float, seed: int) -> Path:
    return scene.parent / "runs" / f"{quote(contender, safe='=')}_{budget:g}s_{seed}.json"


def write_run(scene: Path, contender: str, budget: float, seed: int, run: Run) -> None:
    path = run_path(scene, contender, budget, seed)
    path.parent.mkdir(exist_ok=True)
    write_pfm(path.with_suffix(".pfm"), run.image)
    record = {"contender": contender, "budget": budget, "seconds": run.seconds, "samples": run.samples}
    path.write_text(json.dumps(record | {"build": build_hash()}))


def records(scene: Path) -> dict[Path, Json]:
    return {path: json.loads(path.read_text()) for path in sorted(scene.parent.glob("runs/*.json"))}


def budgets(scene: Path) -> set[float]:
    return {record["budget"] for record in records(scene).values()}


def read_runs(scene: Path, budget: float) -> dict[str, list[Run]]:
    """By contender."""
    found: dict[str, list[Run]] = {}
    for path, record in records(scene).items():
        if record["budget"] == budget:
            is_stale = is_ours(record["contender"]) and record["build"] != build_hash()
            run = Run(read_pfm(path.with_suffix(".pfm")), record["seconds"], record["samples"], is_stale)
            found.setdefault(record["contender"], []).append(run)
    return found
