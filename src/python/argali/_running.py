"""Runs a C function that reports progress, while the calling thread shows that and listens for Ctrl-C."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from . import _arguments as check
from . import _shutdown
from ._errors import Notes, warn
from ._job import Job
from ._progress import Bar, Progress, is_watched, progress_from
from ._structs import ag_progress_callback

T = TypeVar("T")

ShowProgress: TypeAlias = bool | Callable[[Progress], bool | None] | None


class Run:
    """`hidden_file` is a temporary one, which the notes do not name."""

    def __init__(
        self,
        progress: ShowProgress,
        notes: Notes,
        on_pause: Callable[[], None] | None = None,
        hidden_file: str = "",
    ) -> None:
        self._bar = Bar()
        self._show: Callable[[Progress], object] | None = None
        if callable(progress):
            self._show = progress
        elif is_watched() if progress is None else check.flag("progress", progress):
            self._show = self._bar.draw
        self._notes, self._on_pause, self._hidden_file = notes, on_pause, hidden_file
        self._latest: Progress | None = None
        self._shown: Progress | None = None
        self._is_cancelled = False

    def _on_report(self, _user: object, report: Any) -> bool:
        """On the job's thread, where no signal handler runs."""
        self._latest = progress_from(report.contents)
        if report.contents.paused and self._on_pause:
            self._on_pause()
        return not self._is_cancelled and not _shutdown.stops_this_thread()

    def _meanwhile(self) -> None:
        for line in self._notes:
            self._bar.erase()
            warn(line.removeprefix(f"{self._hidden_file}: "))
        latest = self._latest
        if self._show and latest and latest is not self._shown:
            self._shown = latest
            answer = self._show(latest)
            self._is_cancelled |= answer is not None and not answer

    def __call__(self, work: Callable[[object], T]) -> T:
        """`work` gets the ag_progress_callback. It has ended even if an exception comes out of here."""
        job = Job(lambda: work(ag_progress_callback(self._on_report)))
        try:
            return job.run(self._meanwhile)
        finally:
            self._is_cancelled = True
            job.withdraw()
            self._bar.erase()
