"""Runs the command that the ARGALI environment variable names, or else build/argali.

image, stats = render(scene, "--spp", 16)
assert "no such file" in failure("render", "missing.json").lower()
"""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from .images import Exr, read_exr, read_pfm

ROOT = Path(__file__).resolve().parents[2]
ARGALI = Path(os.environ.get("ARGALI", ROOT / "build" / "argali")).resolve()
TIMEOUT = 300  # Seconds. It only turns a hang into a failure.

Stats = dict[str, Any]


class Render(NamedTuple):
    image: NDArray  # Height x width x RGB, top row first.
    stats: Stats


def command_line(*arguments: object) -> list[str]:
    return [str(ARGALI), *map(str, arguments)]


def run(*arguments: object, status: int | None = 0, **options: Any) -> subprocess.CompletedProcess[str]:
    """Demands the exit status, unless that is None. The options are those of subprocess.run."""
    options = {"capture_output": True, "encoding": "utf-8", "errors": "replace", "timeout": TIMEOUT} | options
    result = subprocess.run(command_line(*arguments), check=False, **options)
    assert status in (None, result.returncode), f"{result.args} gave {result.returncode}:\n{result.stderr}"
    return result


def failure(*arguments: object, status: int = 1, **options: Any) -> str:
    """The one line of a command that must fail."""
    lines = run(*arguments, status=status, **options).stderr.splitlines()
    assert len(lines) == 1, f"expected one line, got {lines}"
    return lines[0]


def info(path: Path, *flags: object) -> dict[str, Any]:
    return json.loads(run("info", path, "--json", *flags).stdout)


def diff(image: Path, reference: Path, *flags: object) -> dict[str, Any]:
    result = run("diff", image, reference, "--json", *flags, status=None)
    assert result.returncode in (0, 1), result.stderr
    report = json.loads(result.stdout)
    assert report["agree"] == (result.returncode == 0)
    return report


def render_to(output: Path, scene: Path, *flags: object, **options: Any) -> Stats:
    """Demands success and no non-finite sample. The key "stderr" is added, for tests of warnings."""
    with tempfile.TemporaryDirectory() as folder:
        stats_file = Path(folder) / "stats.json"
        result = run("render", scene, "-o", output, "--stats", stats_file, *flags, **options)
        stats = json.loads(stats_file.read_text(encoding="utf-8"))
    assert stats["non_finite_samples"] == 0, result.stderr
    return stats | {"stderr": result.stderr}


def render(scene: Path, *flags: object, **options: Any) -> Render:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "image.pfm"
        stats = render_to(output, scene, *flags, **options)
        return Render(read_pfm(output), stats)


def render_exr(scene: Path, *flags: object, **options: Any) -> tuple[Exr, Stats]:
    """For --aov and --alpha."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "image.exr"
        stats = render_to(output, scene, *flags, **options)
        return read_exr(output), stats
