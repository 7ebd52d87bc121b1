"""Loads N-Triples while they are written: Oxigraph needs no Python lock, so one batch goes in as the next is made."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from io import RawIOBase
from typing import IO, cast

from pyoxigraph import RdfFormat, Store

_LOADERS = 2  # batches at once; this and their size bound the memory that loading takes


@contextmanager
def batch_loader(store: Callable[[], Store], batch_bytes: int) -> Iterator[IO[bytes]]:
    """No thread starts, and `store` is not called, until the first batch is full."""
    loading: deque[Future[None]] = deque()
    with ThreadPoolExecutor(_LOADERS) as loaders:

        def load(text: bytes) -> None:
            if len(loading) == _LOADERS:
                loading.popleft().result()
            loading.append(loaders.submit(store().bulk_load, text, RdfFormat.N_TRIPLES, lenient=True))

        file = _Batches(load, batch_bytes)
        yield cast(IO[bytes], file)
        if file.pending:
            load(bytes(file.pending))
    for batch in loading:
        batch.result()


class _Batches(RawIOBase):
    """Hands on whole lines, wherever the writes end."""

    def __init__(self, load: Callable[[bytes], None], size: int) -> None:
        self._load, self._size, self.pending = load, size, bytearray()

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.pending += data
        if len(self.pending) >= self._size and (end := self.pending.rfind(b"\n") + 1):
            batch, self.pending = bytes(memoryview(self.pending)[:end]), self.pending[end:]
            self._load(batch)
        return len(data)
