"""The scores of one time budget as Markdown. `scores` holds each contender's by scene."""

import math
from collections.abc import Iterable

from ..report import table
from .contenders import FIXED, NAMES, is_ours, peers_among
from .scenes import COURSES
from .score import Score, best

Scores = dict[str, dict[str, Score]]

MOST_UNCERTAINTY, MOST_SYSTEMATIC, BRIGHTNESS_TOLERANCE = 0.25, 0.2, 0.05
LEGEND = f"""Costs are relative MSE times seconds. Figures in brackets leave out the worst 0.1 % of pixels.

- `~` The standard error is over {MOST_UNCERTAINTY:.0%}: a few pixels rule it, or the reference is noisy.
- `!` A peer's mean is off by over {BRIGHTNESS_TOLERANCE:.0%}, or over {MOST_SYSTEMATIC:.0%} of its error
  is systematic. It missed light, or renders another scene.
- `*` Measured with another build of Argali.
"""


def marks(contender: str, score: Score) -> str:
    differs = abs(score.brightness - 1) > BRIGHTNESS_TOLERANCE or score.systematic > MOST_SYSTEMATIC
    is_unsure = not score.uncertainty <= MOST_UNCERTAINTY
    return "~" * is_unsure + "!" * (differs and not is_ours(contender)) + "*" * score.is_stale


def in_order(contenders: Iterable[str]) -> list[str]:
    return sorted(set(contenders), key=lambda contender: (NAMES.index(contender.split()[0]), contender))


def figure(value: float) -> str:
    return "?" if math.isnan(value) else f"{float(f'{value:.3g}'):g}"


def percent(share: float) -> str:
    return "?" if math.isnan(share) else f"{100 * share:.0f} %"


def details(scores: Scores) -> str:
    header = [
        "scene, contender",
        "cost",
        "±",
        "relative MSE",
        "reference's noise",
        "seconds",
        "spp",
        "mean / reference's",
        "systematic",
    ]
    rows = (
        [
            f"{scene}, {name}",
            f"{figure(score.cost)} ({figure(score.trimmed_cost)}){marks(name, score)}",
            percent(score.uncertainty),
            figure(score.error),
            percent(score.reference_noise),
            f"{score.seconds:.1f}",
            f"{score.samples:.0f}",
            f"{score.brightness:.3f}",
            percent(score.systematic),
        ]
        for scene, row in scores.items()
        for name, score in ((name, row[name]) for name in in_order(row))
    )
    return table(header, rows)


def ratio(row: dict[str, Score], above: list[str], below: list[str]) -> str:
    """Of the least cost in each list. It names the winner of a list that has several."""
    winners = [best(row, names) for names in (above, below)]
    if None in winners:
        return "-"
    plain, trimmed = (
        getattr(row[best(row, above, key)], key) / getattr(row[best(row, below, key)], key)
        for key in ("cost", "trimmed_cost")
    )
    flags = "".join(sorted({mark for name in winners for mark in marks(name, row[name])}))
    named = "".join(f" {name}" for name, names in zip(winners, (above, below)) if len(names) > 1)
    return f"{figure(plain)} ({figure(trimmed)}){flags}{named}"


def ratios(scores: Scores) -> str:
    header = [
        "scene",
        "path / guiding",
        "path or bdpt / vcm",
        "auto / best fixed",
        "auto / path",
        "best peer / auto",
    ]
    rows = (
        [
            scene if COURSES[scene].is_hard else f"{scene} (easy)",
            ratio(row, ["path"], ["guiding"]),
            ratio(row, ["path", "bdpt"], ["vcm"]),
            ratio(row, ["auto"], list(FIXED)),
            ratio(row, ["auto"], ["path"]),
            ratio(row, peers_among([*NAMES, *row]), ["auto"]),
        ]
        for scene, row in scores.items()
    )
    return table(header, rows)


def costs(scores: Scores) -> str:
    names = in_order(name for row in scores.values() for name in row)
    rows = (
        [scene, *(figure(row[name].cost) + marks(name, row[name]) if name in row else "-" for name in names)]
        for scene, row in scores.items()
    )
    return table(["scene", *names], rows)


def summary(budget: float, scores: Scores) -> str:
    return f"Costs at {budget:g} seconds:\n\n{costs(scores)}\nTheir ratios:\n\n{ratios(scores)}"
