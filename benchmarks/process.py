"""Run a command as a whole process, and measure its time and memory."""

import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from pathlib import Path
from shutil import which

import psutil

from benchmarks.comparison import BenchmarkError, Cost, sampling_memory

SAMPLE_SECONDS = 0.1  # any more often, and the sampling takes a noticeable share of a core


def installed(name: str) -> str:
    """A command of the environment that runs the benchmark, so that the versions in the table are its own."""
    command = which(name, path=Path(sys.executable).parent)
    if command is None:
        raise BenchmarkError(f'{name} is not installed beside {sys.executable}. Run: pip install -e ".[bench]"')
    return command


def run(
    command: Sequence[str | Path],
    cwd: Path,
    stdout: Path | None = None,
    statuses: Collection[int] = (0,),
    variables: Mapping[str, str] | None = None,
    stderr: Path | None = None,
) -> Cost:
    """Run to the end. Any exit status but `statuses` is an error that quotes the command's last words."""
    ended, environment = threading.Event(), {**os.environ, **(variables or {})}
    with (
        stderr.open("w+b") if stderr else tempfile.TemporaryFile() as log,
        stdout.open("wb") if stdout else nullcontext(log) as output,
        ThreadPoolExecutor(1) as sampler,
    ):
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=cwd, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=log
        )
        try:
            peak = sampler.submit(_peak_bytes, psutil.Process(process.pid), ended) if sampling_memory.get() else None
            status = process.wait()
            seconds = time.perf_counter() - start
        finally:
            ended.set()
        if status not in statuses:
            log.seek(0)
            said = log.read().decode(errors="replace")[-2000:]
            raise BenchmarkError(f"{shlex.join(map(str, command))} ended with status {status}:\n{said}")
        return Cost(seconds, peak.result() if peak else None)


def _peak_bytes(root: psutil.Process, ended: threading.Event) -> int:
    peak = 0
    while not ended.is_set():
        with suppress(psutil.Error):  # a process may end between being listed and being read
            tree = [root, *root.children(recursive=True)]
            held = sum(process.memory_info().rss for process in tree)
            if held > peak and len(tree) > 1 and sys.platform == "linux":
                # Forked workers share pages. PSS counts each page once, but is slow to read.
                held = sum(process.memory_full_info().pss for process in tree)
            peak = max(peak, held)
        ended.wait(SAMPLE_SECONDS)
    return peak
