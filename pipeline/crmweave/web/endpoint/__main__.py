"""A worker process. It reads an opener and then jobs from standard input, and replies on standard output."""

import faulthandler
import os
import pickle
import sys
from contextlib import suppress
from itertools import count
from queue import SimpleQueue
from threading import Thread
from typing import Any

from crmweave.forks import give_back_free_memory
from crmweave.querying.catalogue import Catalogue
from crmweave.web.endpoint.answers import outcome
from crmweave.web.worker import reply

_GRACE = 10  # seconds
# Queries. Oxigraph keeps the blocks that it has read, and has no setting for how many. Each worker would slowly fill
# that cache with what the system caches anyway, so it opens the store again to empty it.
_REOPENED_AFTER = 100


def _listen(messages: "SimpleQueue[Any]") -> None:
    """Reads jobs. When the server ends in any way, the pipe closes and this process exits, even during a query."""
    try:
        while True:
            messages.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _work() -> None:
    messages: SimpleQueue[Any] = SimpleQueue()
    Thread(target=_listen, args=[messages], daemon=True).start()
    opener = messages.get()
    catalogue = Catalogue(opener(), "The parameter")
    reply("ready")
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for number in count(1):
        job = messages.get()
        # If the server is gone and the engine holds the interpreter's lock, only this timer can end the process.
        faulthandler.dump_traceback_later(job.limits.seconds + _GRACE, file=nowhere, exit=True)
        answer = outcome(job, catalogue)
        faulthandler.cancel_dump_traceback_later()
        reply(answer)
        if number % _REOPENED_AFTER == 0:
            with suppress(OSError, RuntimeError):  # its files were removed, but those that are open can be read
                catalogue = Catalogue(opener(), catalogue.name)
            give_back_free_memory()


if __name__ == "__main__":
    _work()
