"""Who runs unless the user says: everyone at the shortest budget, and then only those who decide a ratio."""

from dataclasses import replace
from pathlib import Path

from . import cache
from .contenders import FIXED, OURS, peers_among
from .scenes import Course
from .score import Score, best, read_scores


def forecast(score: Score, times_longer: float) -> Score:
    """Noise costs the same at any budget, but the cost of a bias grows with the time."""
    return replace(score, cost=score.cost * (1 + min(score.systematic, 1) * (times_longer - 1)))


def entries(course: Course, scene: Path, budget: float) -> list[str]:
    if not course.is_hard:
        return ["path", "auto"]
    everyone = [*OURS, *course.peers]
    shorter = min(cache.budgets(scene), default=budget)
    if shorter >= budget:
        return everyone
    scores = {name: forecast(score, budget / shorter) for name, score in read_scores(scene, shorter).items()}
    finalists = {"auto", *course.rivals, best(scores, FIXED), best(scores, peers_among(everyone))}
    return [name for name in everyone if name in finalists or name not in scores]
