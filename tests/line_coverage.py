"""usage: line_coverage.py BUILD

Prints the share of the lines of src/ that ran in a build made with gcc --coverage, and lists the others in
BUILD/missed.txt. A line of a header or of lane code counts once, and ran if any of its copies did.
"""

import json
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

Lines = dict[int, bool]  # By number: whether it ran.


def read_lines(all_notes: Iterable[Path]) -> dict[str, Lines]:
    files: dict[str, Lines] = defaultdict(dict)
    for notes in all_notes:
        report = subprocess.run(["gcov", "--json-format", "--stdout", notes], capture_output=True, check=True)
        for file in json.loads(report.stdout)["files"]:
            lines = files[file["file"]]
            for line in file["lines"]:
                lines[line["line_number"]] = lines.get(line["line_number"], False) or line["count"] != 0
    return {name: lines for name, lines in sorted(files.items()) if name.startswith("src/")}


def main(build: Path) -> None:
    files = read_lines(build.glob("obj*/**/*.gcno"))
    folders: dict[str, list[bool]] = defaultdict(list)
    for name, lines in files.items():
        folders["/".join(name.split("/")[:2])] += lines.values()
    folders["all"] = [ran for lines in files.values() for ran in lines.values()]
    print("| folder | lines | ran |\n|---|--:|--:|")
    for folder, ran in folders.items():
        print(f"| {folder} | {len(ran):,} | {sum(ran) / len(ran):.1%} |")
    missed = (
        f"{name}:{number}\n" for name in files for number, ran in sorted(files[name].items()) if not ran
    )
    (build / "missed.txt").write_text("".join(missed))
    print(f"The lines that did not run are in {build / 'missed.txt'}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
