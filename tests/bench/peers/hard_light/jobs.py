"""Runs renders side by side, each on cores of its own."""

import os
import queue
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass


@dataclass
class Job:
    name: str
    seconds: float
    work: Callable[[], None]


def attempt(job: Job) -> bool:
    """A render that fails must not cost the others their turn."""
    print(f"{job.name}, {job.seconds:g} s\n", end="", file=sys.stderr)
    try:
        job.work()
    except Exception as error:
        print(f"{job.name} FAILED: {error}\n", end="", file=sys.stderr)
        return False
    return True


def run_jobs(jobs: list[Job], threads: int, at_once: int) -> list[str]:
    """Returns the names of those that failed."""
    cores, shares = sorted(os.sched_getaffinity(0)), queue.SimpleQueue()
    for index in range(at_once):
        shares.put(cores[index * threads : (index + 1) * threads])
    if jobs:
        minutes = sum(job.seconds for job in jobs) / at_once / 60
        print(f"{len(jobs)} renders, about {minutes:.1f} minutes:", file=sys.stderr)

    # A process inherits the cores of the thread that starts it, so no peer's helper threads get more.
    with ThreadPoolExecutor(at_once, initializer=lambda: os.sched_setaffinity(0, shares.get())) as pool:
        return [job.name for job, is_done in zip(jobs, pool.map(attempt, jobs)) if not is_done]
