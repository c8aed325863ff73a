"""What the tests share: the stored files, the commands that made them, and the shapes of reports.

Everything in frozen/ was written by version 1.0.0, or is what it read. It shows that later versions stay
compatible, and is no truth about light transport. record.py wrote it.
"""

from __future__ import annotations

import hashlib
import json
import platform
import re
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from support.command import ARGALI, run
from support.image_writers import exr, layer
from support.images import _exr_channel_types, _exr_header

FROZEN = Path(__file__).resolve().parent / "frozen"
RECORD = FROZEN / "record.json"
STORED_SAMPLES = 16

# Between them, the scenes set every field that the hashes cover.
CHECKPOINTS = {
    "path": "@stage.json -r 4x3 --aov variance",
    "bdpt": "@stage.json -r 4x3 --aov variance -i bdpt --batches 8",
    "layers": "@stage.json -r 10x6 --crop 1,0,9,2 --scenario polar -i bdpt --alpha"
    " --aov albedo,normal,depth,samples,strategies --strategy-length 2",
    "light": "@stage.json -i light --frame 1 --filter gaussian --max-depth 4",
    "cube": "@stage.json --scenario cube --seed 1099511627776 --filter blackman-harris --clamp 1.5",
    "sky": "@stage.json --scenario sky",
    "table": "@stage.json --scenario table",
    "adaptive": "@furnace.json -r 9x2 --adaptive --batches 4",
    "s72": "@tiles.s72 -r 9x5 --time 0.5",
    "s72-shadows": "@tiles.s72 -r 6x4 --camera square --shadows spec -i bdpt",
    "s72-v1": "@painted.s72 -r 6x4",
    "nff": "@shapes.nff",
    "nff-whitted": "@shapes.nff -i whitted",
    "replaced": "@shapes.nff --material f0=@uniform.ssdd",
    "ssdd": "@brushed.ssdd -r 6x4",
}
UNEVEN = "@stage.json -r 17x2 --adaptive --batches 2 -s 64"  # Its tiles hold different numbers of samples.
RECORDING = "@stage.json -s 2 -i bdpt --paths-per-pixel 2"

# In this order: some read what an earlier one wrote.
REPORTS = {
    "stats": "render @stage.json -s 1 -o plain.exr -o a.png -o a.jpg -o a.pfm -o a.hdr --stats -",
    "stats with batches": "render @stage.json -s 2 -o layers.exr --stats - --alpha"
    " --aov albedo,normal,depth,variance,samples,strategies",
    "stats of a sequence": "render @stage.json -s 1 --frames 0:1 -o frame-##.pfm --stats -",
    "stats of a merge": "merge %checkpoints/bdpt.ckpt -o merged.exr --stats -",
    **{
        f"info {scenario}": f"info --json @stage.json --scenario {scenario}"
        for scenario in ("lamps", "polar", "cube", "sky")
    },
    **{f"info {name}": f"info --json @{name}" for name in ("tiles.s72", "painted.s72", "shapes.nff")},
    "info table": "info --json @sheet.ssdd",
    "info checkpoint": "info --json %checkpoints/layers.ckpt",
    "info uneven checkpoint": "info --json %uneven.ckpt",
    "info recording": "info --json %stage.aspaths",
    **{
        f"info {name}": f"info --json {name}"
        for name in ("layers.exr", "holed.exr", "a.png", "a.jpg", "a.pfm", "a.hdr")
    },
    "diff identical": "diff --json one.exr one.exr",
    "diff close": "diff --json noisy.exr one.exr --ignore-variance --tolerance 0.1",
    "diff different": "diff --json holed.exr one.exr",
    "diff noise": "diff --json noisy.exr one.exr",
    "diff bias": "diff --json spotted.exr one.exr",
    "paths": "paths --json %stage.aspaths",
}
EXR_FILES = ("plain.exr", "layers.exr", "merged.exr")
NAMING_KEYS = ("format", "type", "verdict")  # Scripts compare their values with fixed words.


def words(line: str) -> list[str]:
    """A command's arguments. @ stands for the folder of the frozen scenes, and % for the frozen folder."""
    folders = {"@": f"{FROZEN}/scenes/", "%": f"{FROZEN}/"}
    return [re.sub("[@%]", lambda mark: folders[mark[0]], word) for word in line.split()]


def checkpoint_file(name: str) -> Path:
    return FROZEN / "checkpoints" / f"{name}.ckpt"


def checkpoint_arguments(name: str) -> list[str]:
    return [*words(CHECKPOINTS[name]), "--lanes", "4"]


@cache
def recorded() -> dict[str, Any]:
    return json.loads(RECORD.read_text(encoding="utf-8"))


def digest() -> str:
    """Of all that is frozen but the record, which holds it."""
    files = sorted(path for path in FROZEN.rglob("*") if path.is_file() and path != RECORD)
    contents = (f"{path.relative_to(FROZEN)}\0".encode() + path.read_bytes() for path in files)
    return hashlib.sha256(b"".join(contents)).hexdigest()


@cache
def arithmetic() -> dict[str, str]:
    """What decides the rounding, even at --lanes 4: Embree and libm choose their code by the CPU, and its
    approximate reciprocals differ from maker to maker."""
    cpu = Path("/proc/cpuinfo").read_text()
    libraries = subprocess.run(["ldd", ARGALI], capture_output=True, text=True, check=True).stdout
    return {
        "machine": platform.machine(),
        "cpu": " ".join(sorted(set(re.findall(r"\b(GenuineIntel|AuthenticAMD|avx2|avx512vl)\b", cpu)))),
        "libc": " ".join(platform.libc_ver()),
        "embree": " ".join(Path(path).resolve().name for path in re.findall(r"/\S*libembree\S*", libraries)),
    }


def write_comparable_images(folder: Path) -> None:
    one = np.ones((32, 32, 3))
    variance = layer(one * 1e-4, "variance")
    noisy = one + 0.01 * (-1.0) ** np.indices(one.shape).sum(axis=0)
    spotted, holed = one.copy(), one.copy()
    spotted[:16, 16:, 1], spotted[16:, :16, 2], holed[3, 5] = 1.5, 1.25, np.nan
    images = {
        "one": layer(one),
        "noisy": layer(noisy) | variance,
        "spotted": layer(spotted) | variance,
        "holed": layer(holed),
    }
    for name, channels in images.items():
        (folder / f"{name}.exr").write_bytes(exr(channels))


def _json_facts(value: object, path: str = "") -> Iterator[str]:
    kinds = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}
    yield f"{path}: {kinds.get(type(value), 'null')}"
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _json_facts(member, f"{path}.{key}")
            if key in NAMING_KEYS:
                yield f"{path}.{key} = {member}"
    elif isinstance(value, list):
        for item in value:
            yield from _json_facts(item, f"{path}[]")


def _exr_facts(path: Path) -> Iterator[str]:
    header, _ = _exr_header(path.read_bytes())
    yield from (f"attribute {name}: {kind}" for name, (kind, _) in header.items())
    yield from (f"channel {name}: {kind}" for name, kind in _exr_channel_types(header["channels"][1]).items())


def shapes(folder: Path) -> dict[str, list[str]]:
    """For each report and EXR file, a line for each key with its type."""
    write_comparable_images(folder)
    facts = {}
    for name, line in REPORTS.items():
        status = 1 if name in ("diff different", "diff bias") else 0
        facts[name] = _json_facts(json.loads(run(*words(line), cwd=folder, status=status).stdout))
    facts |= {name: _exr_facts(folder / name) for name in EXR_FILES}
    return {name: sorted(set(lines)) for name, lines in facts.items()}


def listed_options() -> dict[str, list[str]]:
    """What --help lists for each command, short and long."""
    commands = re.findall(r"^  ([a-z]+) ", run("--help").stdout, re.MULTILINE)
    pattern = re.compile(r"^ {2,6}(?:(-\w), )?(--[a-z-]+)", re.MULTILINE)
    return {
        command: sorted(
            name for pair in pattern.findall(run(command, "--help").stdout) for name in pair if name
        )
        for command in commands
    }
