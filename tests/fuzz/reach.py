"""usage: reach.py FUZZ TARGET...

Prints the lines of each target's parser that its seeds reach, and those that the seeds and the corpus
reach together. The others are listed in FUZZ/missed.txt. FUZZ/coverage holds a build with gcc --coverage.
"""

import os
import resource
import subprocess
import sys
from pathlib import Path

from fuzz.parsers import sources
from line_coverage import read_lines

MEMORY_BYTES = 1 << 29  # Large allocations fail, as they do under the fuzzer.
BATCH = 500


def replay(fuzz: Path, target: str, inputs: list[Path]) -> None:
    mode = "full" if target == "nff" else "load"  # The fastest that runs all of the parser.
    for first in range(0, len(inputs), BATCH):
        subprocess.run(
            [fuzz / "coverage/tests/fuzz-replay", *inputs[first : first + BATCH]],
            cwd=fuzz / "scratch",
            env=os.environ | {"FUZZ_TARGET": target, "FUZZ_MODE": mode},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES)),
            stdout=subprocess.DEVNULL,
            check=True,
        )


def reached(fuzz: Path, files: list[Path]) -> dict[str, bool]:
    """Whether each FILE:LINE has run."""
    lines = read_lines(fuzz / "coverage/obj" / path.with_suffix(".gcno") for path in files)
    own = {name: lines[name] for name in map(str, files) if name in lines}  # Without the headers.
    return {f"{name}:{number}": ran for name in own for number, ran in sorted(own[name].items())}


def main(fuzz: Path, *targets: str) -> None:
    missed = []
    print("| target | lines | reached by the seeds | after fuzzing |\n|---|--:|--:|--:|")
    for target in targets:
        for counts in (fuzz / "coverage").rglob("*.gcda"):
            counts.unlink()
        cells = []
        for folder in "seeds", "corpus":
            replay(fuzz, target, sorted((fuzz / folder / target).glob("*")))
            lines = reached(fuzz, sources()[target])
            cells.append(f"{sum(lines.values()):,} ({sum(lines.values()) / len(lines):.1%})")
        print(f"| `{target}` | {len(lines):,} | {' | '.join(cells)} |", flush=True)
        missed += [f"{line}\n" for line, ran in lines.items() if not ran]
    (fuzz / "missed.txt").write_text("".join(missed))
    print(f"The lines that were not reached are in {fuzz / 'missed.txt'}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), *sys.argv[2:])
