"""Runs the application on uvicorn."""

import errno
import gc
import logging
import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread

import uvicorn
from starlette.types import ASGIApp

from crmweave.findings import InputError
from crmweave.words import quoted

_GRACE = 3  # seconds that the requests under way get, once the server is told to stop


def listening(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)[0]
        return socket.create_server((address[0], port), family=family, backlog=2048)
    except (OSError, OverflowError, UnicodeError) as error:
        number = getattr(error, "errno", None)
        if number == errno.EADDRINUSE:
            problem = (
                f"Port {port} is in use. Stop what is using it, or choose another with --port; 0 picks a free one."
            )
        elif number == errno.EACCES or isinstance(error, OverflowError):
            problem = f"Port {port} is not open to you. Choose one from 1024 to 65535 with --port."
        else:
            problem = f"{quoted(host)} is not an address of this computer. Leave out --host, or give 0.0.0.0 for all."
        raise InputError(problem) from None


def run(app: ASGIApp, listener: socket.socket, ready: Callable[[str], object] | None) -> None:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://{f'[{host}]' if ':' in host else host}:{port}/"

    log = logging.getLogger("uvicorn.error")
    level = log.level

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            log.setLevel(logging.CRITICAL)  # each request that is cut short would be logged with a traceback
            await super().shutdown(sockets)

        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            if ready and self.started:
                ready(url)

    # Connections inherit this. Without it, a small answer waits 40 ms behind its own headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    config = uvicorn.Config(
        app, log_config=None, access_log=False, server_header=False, ws="none", timeout_graceful_shutdown=_GRACE
    )
    try:
        with _long_running():
            Server(config).run([listener])
    finally:
        log.setLevel(level)


@contextmanager
def _long_running() -> Iterator[None]:
    # Once it has shut down, uvicorn raises the signal that stopped it again. For a server that is the normal end.
    stops = (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ()
    handlers = {number: signal.signal(number, lambda *_: None) for number in stops}
    # Commands all but switch off the search for cycles, which requests do leave behind.
    thresholds = gc.get_threshold()
    gc.set_threshold(min(thresholds[0], 10_000), 10, 10)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        for number, handler in handlers.items():
            signal.signal(number, handler)
