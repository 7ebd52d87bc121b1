"""A process that answers messages through a pipe: a fresh interpreter, or a copy of this one.

multiprocessing would run the caller's script again, or fork a store that has threads.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, cast

from crmweave.forks import end_fork

_PIPE_BYTES = 1 << 20


class Pipes:
    def __init__(self, to_worker: IO[bytes], from_worker: IO[bytes]) -> None:
        self._input, self._output = to_worker, from_worker

    def exchange(self, message: object) -> object:
        """Blocks until the reply, which is None if the process has ended."""
        try:
            pickle.dump(message, self._input)
            self._input.flush()
            return pickle.load(self._output)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None

    def close(self) -> None:
        for pipe in (self._input, self._output):
            with suppress(OSError):
                pipe.close()


class Worker(Pipes):
    """Runs `module`, which reads pickles from standard input and answers each with `reply`."""

    def __init__(self, module: str, stderr: int | None = None) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent
        )
        super().__init__(cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout))

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        self.close()


class ForkedWorker(Pipes):
    """Has this process's data without being sent it. Start one only where `forks.cores_for_forks` allows."""

    def __init__(self, answer: Callable[[Any], object]) -> None:
        (questions, to_worker), (from_worker, answers) = _pipe(), _pipe()
        super().__init__(to_worker, from_worker)
        with questions, answers:
            self._process = os.fork()
            if self._process == 0:
                try:
                    self.close()  # so that it ends, and does not wait, if the parent is gone
                    gc.freeze()
                    while True:
                        pickle.dump(answer(pickle.load(questions)), answers)
                        answers.flush()
                finally:
                    os._exit(0)  # the parent's files are not this copy's to flush or clear away

    def kill(self) -> None:
        end_fork(self._process)
        self.close()


def _pipe() -> tuple[IO[bytes], IO[bytes]]:
    import fcntl

    reading, writing = os.pipe()
    with suppress(OSError):
        fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    return os.fdopen(reading, "rb"), os.fdopen(writing, "wb")


def reply(message: object) -> None:
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.buffer.flush()
