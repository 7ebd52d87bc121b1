"""A fresh interpreter that answers messages through a pipe.

multiprocessing would run the caller's script again, or fork a store that has threads.
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import IO, cast


class Worker:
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
        self._input, self._output = cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout)

    def exchange(self, message: object) -> object:
        """Blocks until the reply, which is None if the process has ended."""
        try:
            pickle.dump(message, self._input)
            self._input.flush()
            return pickle.load(self._output)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self._input, self._output):
            with suppress(OSError):
                pipe.close()


def reply(message: object) -> None:
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.buffer.flush()
