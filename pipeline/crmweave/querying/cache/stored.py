"""A graph on disk: from the cache if it is there and sound, else built now."""

import tempfile
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import IO, TypeVar

import pyoxigraph

from crmweave.findings import InputError, Place
from crmweave.querying.cache import entries
from crmweave.querying.store import Answer, EmbeddedStore, Opener, Row

T = TypeVar("T")


def open_on_disk(path: str) -> EmbeddedStore:
    return EmbeddedStore(pyoxigraph.Store.read_only(path))


class _NewStore(EmbeddedStore):
    """It is opened when it is first used. That starts threads, after which no fork can share out the mapping."""

    def __init__(self, path: Path) -> None:
        self._path = path

    @cached_property
    def oxigraph(self) -> pyoxigraph.Store:  # type: ignore[override]
        return pyoxigraph.Store(self._path)


class DiskStore:
    """`name` gives the entry's name for the source as it is now, or None for a graph that must not be kept.

    If `fill` loads only a part of the graph, `part` names it. The whole graph is then used where it is in the cache.
    """

    def __init__(self, name: Callable[[], str | None], fill: Callable[[EmbeddedStore], None], part: str = "") -> None:
        self._name, self._fill, self._suffix = name, fill, part and f"-{part}"
        self._open()

    @property
    def opener(self) -> Opener:
        return partial(open_on_disk, str(self._entry / "store"))

    @property
    def folder(self) -> Path:
        """Where what is derived from this graph may be kept. It is removed with the graph."""
        return self._entry

    def query(self, sparql: str) -> Answer:
        return self._store.query(sparql)

    def rows(self, sparql: str) -> list[Row]:
        return self.read_with_repair(lambda: self._store.rows(sparql))

    def read_with_repair(self, read: Callable[[], T]) -> T:
        """Guards the whole of `read`, because a damaged part of a file fails its checksum only when it is read."""
        try:
            return read()
        except (OSError, RuntimeError) as error:
            if isinstance(error, RuntimeError) and "corrupt" not in str(error).lower():
                raise
            entries.remove(self._entry, even_if_held=True)
            self._open()
            return read()

    def _open(self) -> None:
        folder, name = entries.cache_folder(), self._name()
        if folder and name:
            if self._take(folder / name) or (self._suffix and self._take(folder / (name + self._suffix))):
                return
            with suppress(OSError):  # a full or read-only cache must not stop the question
                self._build(folder, name)
                return
        scratch = tempfile.TemporaryDirectory(prefix="crmweave-", ignore_cleanup_errors=True)
        weakref.finalize(self, scratch.cleanup)
        try:
            self._build(Path(scratch.name), None)
        except OSError as error:
            message = f"The graph cannot be stored here: {error}. Set TMPDIR to a folder with room."
            raise InputError(message, Place(tempfile.gettempdir())) from None

    def _take(self, entry: Path) -> bool:
        if lock := entries.hold(entry):
            try:
                self._entry, self._store = entry, open_on_disk(str(entry / "store"))
            except (OSError, RuntimeError):
                lock.close()
            else:
                weakref.finalize(self, lock.close)
                return True
        return False

    def _build(self, folder: Path, name: str | None) -> None:
        entry, lock = entries.build(folder, self._write)
        # A source that changed while it was read gives a graph that belongs under neither name.
        if name and self._name() == name:
            name += self._suffix
            if self._take(folder / name):  # another process was quicker
                lock.close()
                entries.remove(entry)
                return
            entries.remove(folder / name, even_if_held=True)
            with suppress(OSError):
                entry = entry.rename(folder / name)
            entries.tidy(folder, entry)
        weakref.finalize(self, _release, lock, folder, entry, entry.name == name)
        self._entry, self._store = entry, open_on_disk(str(entry / "store"))

    def _write(self, path: Path) -> None:
        store = _NewStore(path)
        self._fill(store)
        store.oxigraph.flush()
        store.oxigraph.optimize()


def _release(lock: IO[bytes], folder: Path, entry: Path, kept: bool) -> None:
    lock.close()
    if kept:
        entries.tidy(folder, entry)  # it may be too large to keep, and could not be removed while in use
    else:
        entries.remove(entry)
