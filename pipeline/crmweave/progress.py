"""A progress bar for long work. It stays off unless the command line turns it on for a terminal."""

import time
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

shown: ContextVar[bool] = ContextVar("progress_shown", default=False)
_QUIET_SECONDS = 0.4


def tracked(
    steps: Iterable[T], label: str, total: int | None = None, unit: str = "items", each: int = 1
) -> Iterable[T]:
    """The same steps; a bar appears if they take long. A step counts as `each` units."""
    return _with_bar(iter(steps), label, total, unit, each) if shown.get() else steps


def _with_bar(steps: Iterator[T], label: str, total: int | None, unit: str, each: int) -> Iterator[T]:
    deadline = time.monotonic() + _QUIET_SECONDS
    for done, step in enumerate(steps, 1):
        yield step
        if time.monotonic() > deadline:
            from tqdm import tqdm

            tqdm.monitor_interval = 0  # its thread would rule out forks
            with tqdm(
                desc=label,
                total=total and total * each,
                leave=False,
                initial=done * each,
                unit=f" {unit}",
                unit_scale=True,
            ) as bar:
                for step in steps:
                    yield step
                    bar.update(each)
            return
