"""Makes the files of a large site on several cores.

Workers only answer through a pipe: one that outlives its parent can write nothing.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain, islice
from queue import SimpleQueue
from typing import cast

from crmweave.forks import cores_for_forks
from crmweave.querying.catalogue import Catalogue
from crmweave.querying.memory_store import MemoryStore
from crmweave.web.static_site.contents import Contents, Task
from crmweave.web.static_site.folder import Part
from crmweave.web.worker import ForkedWorker, Pipes, Worker, reply

Answers = Iterator[tuple[Task, list[Part]]]
_Idle = tuple[Pipes, object]  # with what it has yet to be told before its first task

_MOST_WORKERS = 4
_COLLECTED_AFTER = 100_000, 50, 100  # a page makes many small objects, and few cycles
_AHEAD = 16  # tasks for each worker, so that none waits while the caller is busy


class Pool:
    """Without workers, it does each task in this process when its answer is wanted."""

    def __init__(self, contents: Contents, earlier: frozenset[str], workers: list[_Idle], threads: Executor) -> None:
        self._contents, self._earlier, self._threads = contents, earlier, threads
        self._most = len(workers) * _AHEAD
        self._waiting: Iterator[Task] = iter(())
        self._busy: dict[Future[object], Task] = {}
        self._idle: SimpleQueue[_Idle] = SimpleQueue()
        for worker in workers:
            self._idle.put(worker)

    def begin(self, tasks: Iterable[Task]) -> None:
        self._waiting = chain(self._waiting, tasks)
        self._hand_out()

    def answers(self, tasks: Iterable[Task]) -> Answers:
        """These tasks and those that were begun, each with its parts, in no set order."""
        self.begin(tasks)
        return self._answers()

    def _answers(self) -> Answers:
        while self._busy:
            for future in wait(self._busy, return_when=FIRST_COMPLETED).done:
                task, parts = self._busy.pop(future), cast(list[Part] | None, future.result())
                self._hand_out()
                # What a worker failed at is done here, where the store can be repaired and an error reaches the caller.
                yield task, self._contents.parts(task, self._earlier) if parts is None else parts
        yield from ((task, self._contents.parts(task, self._earlier)) for task in self._waiting)

    def _hand_out(self) -> None:
        for task in islice(self._waiting, self._most - len(self._busy)):
            self._busy[self._threads.submit(self._ask, task)] = task

    def _ask(self, task: Task) -> object:
        worker, setup = self._idle.get()
        try:
            return worker.exchange((setup, task))
        finally:
            self._idle.put((worker, None))


@contextmanager
def worker_pool(contents: Contents, worthwhile: bool, earlier: frozenset[str]) -> Iterator[Pool]:
    """`earlier` holds the keys of the parts that need not be made."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    with ThreadPoolExecutor(count := min(cores, _MOST_WORKERS)) as threads, ExitStack() as stack:
        workers: list[_Idle] = []
        if worthwhile and count > 1:
            can_fork = isinstance(contents.catalogue.store, MemoryStore) and cores_for_forks() > 1
            start = _forked if can_fork else _started
            with suppress(OSError):  # the system allows no more processes
                while len(workers) < count and (worker := start(contents, earlier, stack)):
                    workers.append(worker)
        yield Pool(contents, earlier, workers, threads)


def _forked(contents: Contents, earlier: frozenset[str], stack: ExitStack) -> _Idle | None:
    def answer(message: tuple[None, Task]) -> list[Part]:
        gc.set_threshold(*_COLLECTED_AFTER)
        return contents.parts(message[1], earlier)

    contents.read_in_bulk()  # once for all of them
    worker = ForkedWorker(answer)
    stack.callback(worker.kill)
    return worker, None


def _started(contents: Contents, earlier: frozenset[str], stack: ExitStack) -> _Idle | None:
    catalogue = contents.catalogue
    if (opener := catalogue.store.opener) is None:
        return None
    worker = Worker(__name__, stderr=subprocess.DEVNULL)
    stack.callback(worker.kill)
    return worker, (opener, catalogue.settings_files, contents.images, contents.frame, contents.whole, earlier)


def _work() -> None:
    gc.set_threshold(*_COLLECTED_AFTER)
    with suppress(EOFError):
        (opener, settings_files, images, frame, whole, earlier), task = pickle.load(sys.stdin.buffer)
        catalogue = Catalogue(opener(), "")
        catalogue.settings_files = settings_files
        contents = Contents(catalogue)
        contents.images, contents.frame, contents.whole = images, frame, whole
        while True:
            reply(contents.parts(task, earlier))
            _, task = pickle.load(sys.stdin.buffer)


if __name__ == "__main__":
    _work()
