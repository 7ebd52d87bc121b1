"""Work on other cores, in copies of this process, which have its data without being sent it."""

import os
import pickle
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from crmweave.findings import InputError

T = TypeVar("T")
_FAILED, _OUT_OF_MEMORY, _TERMINATED = 1, 2, 3


def cores_for_forks() -> int:
    """One where a fork is unsafe: with other threads about, and on macOS, whose libraries start their own."""
    with suppress(OSError):
        if sys.platform == "linux" and len(list(Path("/proc/self/task").iterdir())) == 1:
            return len(os.sched_getaffinity(0))
    return 1


@contextmanager
def forked(work: Callable[[], T]) -> Iterator[Callable[[], T | None]]:
    """Starts the work, and gives a function that waits for its result.

    The result is None if the work could not start or raised an error, which the caller meets by doing the work itself.
    If the fork is killed or runs out of memory, the function raises InputError, since the caller would fare no better.
    """
    give_back_free_memory()
    with ExitStack() as stack:
        try:
            # Not a pipe, which would keep the fork and its memory until the result is asked for.
            answer = stack.enter_context(tempfile.TemporaryFile())
            child = os.fork()
        except OSError:
            child = None
        if child == 0:
            status = _FAILED
            try:
                pickle.dump(work(), answer)
                answer.flush()
                status = 0
            except MemoryError:
                status = _OUT_OF_MEMORY
            except SystemExit:  # how the command takes SIGTERM
                status = _TERMINATED
            finally:
                os._exit(status)  # the parent's files are not this copy's to flush or clear away

        def result() -> T | None:
            if child is None or not _succeeded(child):
                return None
            answer.seek(0)
            try:
                return pickle.load(answer)  # type: ignore[no-any-return]
            except (EOFError, pickle.UnpicklingError):
                return None

        if child:
            stack.callback(end_fork, child)
        yield result


@contextmanager
def meanwhile(work: Callable[[], T], worthwhile: bool) -> Iterator[Callable[[], T]]:
    """Gives a function for the work's result. The work is done on another core if it can be, else on that call."""
    if not worthwhile or cores_for_forks() < 2:
        yield work
        return
    with forked(work) as result:
        yield lambda: work() if (done := result()) is None else done


def give_back_free_memory() -> None:
    """glibc keeps free pages for later. Before a fork, that would give each process its own copy of them."""
    with suppress(ImportError, AttributeError, OSError):
        import ctypes

        ctypes.CDLL(None).malloc_trim(0)


def _succeeded(child: int) -> bool:
    try:
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except ChildProcessError:  # a program may reap all its children itself; the result then shows whether it is whole
        return True
    if status in (0, _FAILED):
        return status == 0
    cause = "ran out of memory" if status == _OUT_OF_MEMORY else "was killed, perhaps because memory ran out"
    raise InputError(
        f"A worker process {cause}, so the work was not finished. Close other programs and run the command again. "
        "It needs less memory on one core: put taskset -c 0 before the command."
    )


def end_fork(child: int) -> None:
    """Kills it if it is still running."""
    with suppress(ChildProcessError):  # a program may reap all its children itself
        if os.waitpid(child, os.WNOHANG) == (0, 0):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
