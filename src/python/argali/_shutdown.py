"""Keeps threads out of the library while the interpreter exits.

Daemon threads run on while exit() destroys the globals of Embree, TBB and OpenEXR. So an exit handler cancels
their renders and waits for their calls to return, and their next call ends them.
"""

import atexit
import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import get_ident

_callers: list[int] = []  # A thread for each call under way. A lock could deadlock with a finalizer.
_exiting_thread: int | None = None


def has_begun() -> bool:
    return _exiting_thread is not None


def stops_this_thread() -> bool:
    return _exiting_thread not in (None, get_ident())


@contextmanager
def postponed() -> Iterator[None]:
    """The interpreter does not exit during the block."""
    thread = get_ident()
    _callers.append(thread)
    try:
        if stops_this_thread() and _callers.count(thread) == 1:
            raise SystemExit
        yield
    finally:
        _callers.remove(thread)


def _wait_for_callers() -> None:
    global _exiting_thread
    _exiting_thread = get_ident()
    try:
        while set(_callers) - {_exiting_thread}:
            time.sleep(0.005)
    except KeyboardInterrupt:  # The signal's own action runs no destructor.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)


def _forget_other_threads() -> None:
    _callers[:] = [thread for thread in _callers if thread == get_ident()]


atexit.register(_wait_for_callers)
os.register_at_fork(after_in_child=_forget_other_threads)
