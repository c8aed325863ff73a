"""Long C calls run on a thread of their own, so that the caller's can take Ctrl-C and raise warnings."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from . import _shutdown
from ._errors import Notes

T = TypeVar("T")

_POLL_SECONDS = 0.05


class Job(Generic[T]):
    """`work` must refer to all that it uses, since an interrupted caller may leave it to finish alone."""

    def __init__(self, work: Callable[[], T]) -> None:
        self._work = work
        self._results: list[T] = []
        self._failures: list[BaseException] = []
        self._has_begun = self._has_ended = self._is_withdrawn = False
        self._ended = threading.Lock()  # Unlike an Event, it has no state that an interrupt could tear.
        self._ended.acquire()

    def _perform(self) -> None:
        self._has_begun = True
        try:
            if not self._is_withdrawn:
                with _shutdown.postponed():
                    self._results.append(self._work())
        except BaseException as failure:
            self._failures.append(failure)
        finally:
            del self._work
            self._has_ended = True
            self._ended.release()

    def _start(self) -> None:
        try:
            if not _shutdown.has_begun():
                return threading.Thread(target=self._perform, name="argali", daemon=True).start()
        except RuntimeError:  # Python starts no thread in an exit handler.
            pass
        return self._perform()

    def run(self, meanwhile: Callable[[], None]) -> T:
        """Calls `meanwhile` now and then, and once after the work."""
        self._start()
        while not self._ended.acquire(timeout=_POLL_SECONDS):
            meanwhile()
        meanwhile()
        if self._failures:
            raise self._failures.pop()
        return self._results.pop()

    def withdraw(self) -> None:
        """After `run` was interrupted: waits for the work if it has begun, and otherwise prevents it."""
        self._is_withdrawn = True
        while self._has_begun and not self._has_ended:
            self._ended.acquire(timeout=_POLL_SECONDS)


def call_with_notes(work: Callable[[Notes], T], known: Notes | None = None) -> T:
    """Ctrl-C returns at once, and drops the result. `known` are notes that C already holds."""
    notes = known or Notes()
    return Job(lambda: work(notes)).run(notes.warn)
