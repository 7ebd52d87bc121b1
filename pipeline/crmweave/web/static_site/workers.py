"""Makes the files of a large site on several cores.

multiprocessing would run the caller's script again, or fork a store that has threads, so each worker is a fresh
interpreter. Workers only answer through a pipe: one that outlives its parent can write nothing.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress

from crmweave.querying.catalogue import Catalogue
from crmweave.web.static_site.contents import Contents, Task
from crmweave.web.static_site.folder import File

_MOST_WORKERS = 4
_FEWEST_TASKS = 10  # with fewer, starting the workers costs more than they save


def made(contents: Contents, tasks: Sequence[Task]) -> Generator[list[File], None, None]:
    """The files of each task, in no set order."""
    opener = contents.catalogue.store.opener
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    count = min(cores, _MOST_WORKERS)
    if opener is None or count == 1 or len(tasks) < _FEWEST_TASKS:
        yield from map(contents.files, tasks)
        return
    with ThreadPoolExecutor(count) as threads, ExitStack() as stack:
        idle, waiting = [_Worker(stack, opener) for _ in range(count)], deque(tasks)
        busy: dict[Future[list[File] | None], tuple[_Worker, Task]] = {}
        answers: list[tuple[list[File] | None, Task]] = []
        while waiting or busy or answers:
            while idle and waiting:
                worker, task = idle.pop(), waiting.popleft()
                busy[threads.submit(worker.ask, task)] = worker, task
            # What a worker failed at is done here, where the store can be mended and an error reaches the caller.
            yield from (contents.files(task) if files is None else files for files, task in answers)
            answers = []
            for future in wait(busy, return_when=FIRST_COMPLETED).done:
                worker, task = busy.pop(future)
                idle.append(worker)
                answers.append((future.result(), task))


class _Worker:
    def __init__(self, stack: ExitStack, opener: object) -> None:
        self._opener = opener
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        stack.callback(self._end)

    def ask(self, task: Task) -> list[File] | None:
        """None if the worker has died."""
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump((self._opener, task), self._process.stdin)
            self._process.stdin.flush()
            files: list[File] = pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None
        return files

    def _end(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:  # closes its pipes, and waits for it
            pass


def _work() -> None:
    gc.set_threshold(100_000, 50, 100)
    contents = None
    with suppress(EOFError):
        while True:
            opener, task = pickle.load(sys.stdin.buffer)
            contents = contents or Contents(Catalogue(opener(), ""))
            pickle.dump(contents.files(task), sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _work()
