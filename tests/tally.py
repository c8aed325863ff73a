"""Counts the tests in the cmocka logs and pytest reports under some folders.

A test that ran in several builds, or on several instruction sets, counts once, by its worst outcome.
Exits with 1 if one failed or none ran.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

SKIPPED, PASSED, FAILED = range(3)
CMOCKA_OUTCOMES = {"OK": PASSED, "SKIPPED": SKIPPED, "FAILED": FAILED, "ERROR": FAILED}


def cmocka_outcomes(log: Path) -> Iterator[tuple[str, int]]:
    text = log.read_text(errors="replace")
    started = set(re.findall(r"^\[ RUN +\] (.+)$", text, re.MULTILINE))
    ended = re.findall(r"\[ +(OK|SKIPPED|FAILED|ERROR) +\] (.+)$", text, re.MULTILINE)
    outcomes = {name: CMOCKA_OUTCOMES[word] for word, name in ended if name in started}
    if "[  EXITED  ]" in text and FAILED not in outcomes.values():
        outcomes["exit status"] = FAILED  # A crash, a time-out or a sanitizer's report.
    for name, outcome in outcomes.items():
        yield f"{log.stem}: {name}", outcome


def pytest_outcomes(report: Path) -> Iterator[tuple[str, int]]:
    for case in ElementTree.parse(report).iter("testcase"):
        tags = {child.tag for child in case}
        outcome = FAILED if tags & {"failure", "error"} else SKIPPED if "skipped" in tags else PASSED
        yield f"{case.get('classname')}: {case.get('name')}", outcome


def main(folders: list[str]) -> int:
    worst: dict[str, int] = {}
    for pattern, read in (("*.log", cmocka_outcomes), ("*.xml", pytest_outcomes)):
        for path in (path for folder in folders for path in sorted(Path(folder).rglob(pattern))):
            for name, outcome in read(path):
                worst[name] = max(outcome, worst.get(name, SKIPPED))
                if outcome == FAILED:
                    print(f"failed: {name} ({path})")
    counts = Counter(worst.values())
    if counts[SKIPPED]:
        print(f"Skipped: {counts[SKIPPED]}")
    print(f"{counts[PASSED]} passed, {counts[FAILED]} failed")
    return 0 if counts[PASSED] and not counts[FAILED] else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
