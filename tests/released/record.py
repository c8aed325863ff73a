"""usage: ARGALI=COMMAND PYTHONPATH=tests python3 -m released.record

Writes the checkpoints, the recording and record.json in frozen/, and the checkpoints in corrected/. It takes
the command of version 1.0.0: files from a later one would pin nothing. Files that exist are kept, so that a
case can be added.
"""

import json
import tempfile
from pathlib import Path

from support.command import run

from . import corrections, release


def store(path: Path, option: str, *arguments: object) -> None:
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory() as folder:
            run("render", *arguments, option, path, cwd=folder)


def main() -> None:
    assert run("--version").stdout.startswith("argali 1.0.0 ")
    for name in release.CHECKPOINTS:
        arguments = release.checkpoint_arguments(name)
        store(release.checkpoint_file(name), "--checkpoint", *arguments, "--spp", release.STORED_SAMPLES)
    for name in corrections.CASES:
        with tempfile.TemporaryDirectory() as folder:
            arguments = corrections.arguments(name, Path(folder))
            store(corrections.checkpoint_file(name), "--checkpoint", *arguments, "--spp", corrections.STORED)
    store(release.FROZEN / "uneven.ckpt", "--checkpoint", *release.words(release.UNEVEN), "--lanes", 4)
    store(release.FROZEN / "stage.aspaths", "--paths", *release.words(release.RECORDING), "--lanes", 4)
    with tempfile.TemporaryDirectory() as folder:
        record = {
            "digest": release.digest(),
            "arithmetic": release.arithmetic(),
            "options": release.listed_options(),
            "shapes": release.shapes(Path(folder)),
        }
    release.RECORD.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
