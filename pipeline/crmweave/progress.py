"""A progress bar for long work. It stays off unless the command line turns it on for a terminal."""

import time
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

shown: ContextVar[bool] = ContextVar("progress_shown", default=False)
_QUIET_SECONDS = 0.4


def tracked(steps: Iterable[T], label: str, total: int | None = None, unit: str = "items") -> Iterable[T]:
    """The same steps; a bar appears if they take long."""
    return _with_bar(iter(steps), label, total, unit) if shown.get() else steps


def _with_bar(steps: Iterator[T], label: str, total: int | None, unit: str) -> Iterator[T]:
    deadline = time.monotonic() + _QUIET_SECONDS
    for done, step in enumerate(steps, 1):
        yield step
        if time.monotonic() > deadline:
            from tqdm import tqdm

            yield from tqdm(steps, label, total, leave=False, initial=done, unit=f" {unit}", unit_scale=True)
            return
