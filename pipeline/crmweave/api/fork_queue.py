"""Keeps the cores busy with a series of forks, and hands them over in their order."""

import os
import select
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import Generic, NamedTuple, Self, TypeVar

T = TypeVar("T")


class _Job(NamedTuple, Generic[T]):
    started: T
    pipe: int  # only its fork has the other end, so it becomes readable when the fork ends
    stack: ExitStack


class ForkQueue(Generic[T]):
    """Each of `starters` starts a fork, and leaves its clearing away to the stack that it is given.

    Entering starts them on all cores but the caller's. Iterating uses all cores, and gives what each starter returned
    once its fork has ended. A fork's copy of every page that it touched ends with it, so short forks are small.
    """

    def __init__(self, starters: Iterable[Callable[[ExitStack], T]], cores: int) -> None:
        self._waiting, self._cores = deque(starters), cores
        self._jobs: deque[_Job[T]] = deque()
        self._running: set[int] = set()
        self._ends = select.poll() if self._waiting else None  # not every system has it
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        with self._stack:
            self._fill(self._cores - 1)
            self._stack = self._stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def __iter__(self) -> Iterator[T]:
        while self._ends and (self._jobs or self._waiting):
            is_ready = bool(self._jobs) and self._jobs[0].pipe not in self._running
            for pipe, _ in self._ends.poll(0 if is_ready or self._has_room(self._cores) else None):
                self._ends.unregister(pipe)
                self._running.remove(pipe)
            self._fill(self._cores)
            if is_ready:
                with (job := self._jobs.popleft()).stack:
                    yield job.started

    def _has_room(self, cores: int) -> bool:
        return bool(self._waiting) and len(self._running) < cores

    def _fill(self, cores: int) -> None:
        while self._ends and self._has_room(cores):
            stack = self._stack.enter_context(ExitStack())
            reading, writing = os.pipe()
            stack.callback(os.close, reading)
            try:
                self._jobs.append(_Job(self._waiting.popleft()(stack), reading, stack))
            finally:
                os.close(writing)
            self._ends.register(reading, select.POLLIN)
            self._running.add(reading)
