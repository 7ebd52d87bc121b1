"""A graph on disk: from the cache if it is there and sound, else built now."""

import tempfile
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import IO, NamedTuple, TypeVar

import pyoxigraph

from crmweave.findings import InputError, Place
from crmweave.querying.cache import entries
from crmweave.querying.store import Answer, EmbeddedStore, Opener, Row, Store

T = TypeVar("T")

_PART = "-part"


class Part(NamedTuple):
    """How a question may do with the part of an archive's graph that `related` reads, where the whole is not cached."""

    suffices: Callable[[Store], bool] = lambda _: True  # is given the part that is in the cache
    is_built: bool = False  # whether the part is loaded if there is none; else the whole is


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
    """`name` gives the entry's name for the source as it is now, or None for a graph that must not be kept."""

    def __init__(
        self, name: Callable[[], str | None], fill: Callable[[EmbeddedStore], None], part: Part | None = None
    ) -> None:
        self._name, self._fill, self._part = name, fill, part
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
            if self._take(folder / name) or (self._part and self._take(folder / (name + _PART), self._part.suffices)):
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

    def _take(self, entry: Path, suffices: Callable[[Store], bool] = lambda _: True) -> bool:
        if lock := entries.hold(entry):
            with suppress(OSError, RuntimeError):
                if suffices(store := open_on_disk(str(entry / "store"))):
                    self._entry, self._store = entry, store
                    weakref.finalize(self, lock.close)
                    return True
            lock.close()
        return False

    def _build(self, folder: Path, name: str | None) -> None:
        entry, lock = entries.build(folder, self._write)
        # A source that changed while it was read gives a graph that belongs under neither name.
        if name and self._name() == name:
            name += _PART if self._part and self._part.is_built else ""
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
