"""Brings a folder up to date, and touches only what an earlier publish wrote.

Changed files wait as drafts until all are made. The manifest then names both the old files and the new before the
first is moved, so that the next publish knows every file of one that was cut short.
"""

import os
import shutil
import stat
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path, PurePosixPath
from typing import NamedTuple, Protocol

from crmweave.findings import InputError, Place, unusable
from crmweave.forks import meanwhile
from crmweave.web.static_site.manifest import Manifest, Parts, manifest_bytes, read_manifest
from crmweave.words import counted

File = tuple[str, bytes]  # the path within the site, and the content

CHECKSUMS = "SHA256SUMS"
_OWN = ".crmweave"
_MANIFEST = f"{_OWN}/manifest.json"
_DRAFTS = f"{_OWN}/drafts"
_MOST_NAMED = 10
_FEWEST_FILES = 1000  # that are worth checking on another core
_BINARY = getattr(os, "O_BINARY", 0)

_locks: set[int] = set()


class Changes(NamedTuple):
    written: int
    unchanged: int
    removed: int
    strays: list[Path]


class Part(NamedTuple):
    """Files that are made together. `key` is a digest of all that they depend on; without one they are never kept."""

    key: str
    files: list[File] | None  # None keeps those of the earlier publish


class Earlier(Protocol):
    """The site that is in the folder."""

    @property
    def keys(self) -> Collection[str]: ...

    @property
    def intact(self) -> frozenset[str]:
        """The keys of the parts that have every byte as it was written. Only those may be kept."""


class _Survey(NamedTuple):
    intact: frozenset[str]
    item_pages: list[str]  # whoever wrote them


class _Way(NamedTuple):
    """The first folder on the way to a file that is really a link or a file, or else the first that is missing."""

    detour: str = ""
    missing: str = ""


def update_folder(folder: Path, parts: Callable[[Earlier], Iterable[Part]]) -> Changes:
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError("This is a file. Name a folder for the site.", Place(str(folder)))
        folder.mkdir(parents=True, exist_ok=True)
        with _alone_in(folder):
            return _Update(folder).run(parts)
    except OSError as error:
        raise InputError(
            f"The site cannot be written: {error.strerror}. "
            "Correct that, and publish again before you upload the site.",
            Place(str(error.filename2 or error.filename or folder)),
        ) from None


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """The system lifts the lock when the process ends, however it ends."""
    busy = InputError("Another publish is writing here. Publish again when it has finished.", Place(str(folder)))
    if sys.platform == "win32":
        try:
            lock = os.open(folder / f"{_OWN}-lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except FileExistsError:
            raise busy from None
    else:
        import fcntl

        lock = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(lock)
            raise busy from None
    _locks.add(lock)
    try:
        yield
    finally:
        _locks.discard(lock)
        os.close(lock)


def _close_locks() -> None:
    """In a fork, which would otherwise keep the next publish out if it outlived this process."""
    while _locks:
        os.close(_locks.pop())


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_close_locks)


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()


class _Update:
    def __init__(self, folder: Path) -> None:
        self._folder, self._drafts = folder, folder / _DRAFTS
        self._digests: dict[str, str] = {}
        self._waiting: dict[str, None] = {}  # the paths that have a draft, at the same path among the drafts
        self._draft_folders = {""}
        self._way = cache(self._find_way)
        self._before: Manifest = {}
        self._earlier_parts: Parts = {}
        self._parts: Parts = {}
        self._root = f"{folder}/"  # text, because a Path for each file costs more than reading it
        self._surveyed: Callable[[], _Survey] = self._take_survey

    @property
    def keys(self) -> Collection[str]:
        return self._earlier_parts.keys()

    @property
    def intact(self) -> frozenset[str]:
        return self._survey.intact

    @cached_property
    def _survey(self) -> _Survey:
        return self._surveyed()

    def _take_survey(self) -> _Survey:
        items = (f"item/{name}" for name in self._names_in("item") if not name.startswith("."))
        pages = [f"{item}/{name}" for item in items for name in self._names_in(item) if name.startswith("index.")]
        return _Survey(frozenset(filter(self._is_intact, self._earlier_parts)), pages)

    def _is_intact(self, key: str) -> bool:
        return all(
            (content := self._content(path)) is not None and [_digest(content)] == self._before[path]
            for path in self._earlier_parts[key]
        )

    def run(self, parts: Callable[[Earlier], Iterable[Part]]) -> Changes:
        self._refuse([self._obstacle(path) for path in (_MANIFEST, f"{_DRAFTS}/manifest")])
        self._before, self._earlier_parts = read_manifest(self._folder / _MANIFEST)
        shutil.rmtree(self._drafts, ignore_errors=True)
        self._drafts.mkdir(parents=True)
        try:
            with meanwhile(self._take_survey, len(self._before) >= _FEWEST_FILES) as self._surveyed:
                for part in parts(self):
                    self._add(part)
                item_pages = self._survey.item_pages
            sums = "".join(f"{digest}  {path}\n" for path, digest in sorted(self._digests.items()))
            self._draft(CHECKSUMS, sums.encode())
            return self._commit(self._before, item_pages)
        finally:
            shutil.rmtree(self._drafts, ignore_errors=True)
            with suppress(OSError):
                self._drafts.parent.rmdir()  # empty if the first publish was refused

    def _add(self, part: Part) -> None:
        if part.files is None:
            self._parts[part.key] = self._earlier_parts[part.key]
            self._digests |= {path: self._before[path][0] for path in self._parts[part.key]}
            return
        for path, content in part.files:
            self._draft(path, content)
        if part.key:
            self._parts[part.key] = sorted(path for path, _ in part.files)

    def _draft(self, path: str, content: bytes) -> None:
        self._digests[path] = _digest(content)
        if self._content(path) != content:
            self._waiting[path] = None
            self._make_draft_folder(path.rpartition("/")[0])
            file = os.open(f"{self._root}{_DRAFTS}/{path}", os.O_WRONLY | os.O_CREAT | os.O_TRUNC | _BINARY, 0o666)
            try:
                while content:
                    content = content[os.write(file, content) :]
            finally:
                os.close(file)

    def _make_draft_folder(self, folder: str) -> None:
        if folder not in self._draft_folders:
            self._make_draft_folder(folder.rpartition("/")[0])
            with suppress(FileExistsError):
                os.mkdir(f"{self._root}{_DRAFTS}/{folder}")  # noqa: PTH102
            self._draft_folders.add(folder)

    def _commit(self, before: Manifest, item_pages: list[str]) -> Changes:
        self._way.cache_clear()  # making the drafts took a while
        stale = [path for path in before if path not in self._digests and not self._obstacle(path)]
        known = {digest for digests in before.values() for digest in digests}
        self._refuse(self._obstacle(path) or self._foreign(path, before, known) for path in (*self._waiting, *stale))
        after = {path: [digest] for path, digest in self._digests.items()}
        if self._waiting or stale:
            changed = (path for path, digests in after.items() if before.get(path) != digests)
            self._record(before | {path: sorted({*before.get(path, ()), *after[path]}) for path in changed}, {})
        # First, because these are the pages of what has become private.
        for path in stale:
            self._remove(path)
        self._move_drafts()
        self._record(after, self._parts)
        # If the manifest was lost, these may be the pages of items that have since become private.
        unlisted = (self._folder / page for page in item_pages if page not in after)
        strays = sorted(filter(os.path.lexists, unlisted))
        return Changes(len(self._waiting), len(after) - len(self._waiting), len(stale), strays)

    def _move_drafts(self) -> None:
        """A folder that the site lacks is moved whole."""
        self._way.cache_clear()  # folders that became empty were removed
        moves: dict[str, list[str]] = {}
        for path in self._waiting:
            moves.setdefault(self._way(path.rpartition("/")[0]).missing or path, []).append(path)
        for whole, paths in moves.items():
            try:
                (self._drafts / whole).replace(self._folder / whole)
            except OSError:  # Windows moves no folder in which a virus scanner has a file open
                for path in paths:
                    (self._folder / path).parent.mkdir(parents=True, exist_ok=True)
                    (self._drafts / path).replace(self._folder / path)

    def _find_way(self, parent: str) -> _Way:
        if not parent:
            return _Way()
        if any(above := self._way(parent.rpartition("/")[0])):
            return above
        try:
            status = os.lstat(self._root + parent)
        except FileNotFoundError:
            return _Way(missing=parent)
        is_junction = sys.platform == "win32" and status.st_reparse_tag == stat.IO_REPARSE_TAG_MOUNT_POINT
        return _Way() if stat.S_ISDIR(status.st_mode) and not is_junction else _Way(detour=parent)

    def _obstacle(self, path: str) -> tuple[str, str] | None:
        if any(way := self._way(path.rpartition("/")[0])):
            return None if way.missing else (way.detour, "The site needs a plain folder here, not a link or a file.")
        with suppress(FileNotFoundError):
            if not stat.S_ISREG(os.lstat(self._root + path).st_mode):
                return path, "The site needs a plain file here, not a link or a folder."
        return None

    def _content(self, path: str) -> bytes | None:
        """None unless it is a plain file. Every file of the site is read, so this makes few system calls."""
        if any(self._way(path.rpartition("/")[0])):
            return None
        try:
            if not stat.S_ISREG((status := os.lstat(self._root + path)).st_mode):
                return None
            file = os.open(self._root + path, os.O_RDONLY | _BINARY)
        except FileNotFoundError:
            return None
        try:
            content = os.read(file, status.st_size + 1)
            while len(content) != status.st_size and (more := os.read(file, status.st_size + 1)):
                content += more
            return content
        finally:
            os.close(file)

    def _foreign(self, path: str, before: Manifest, known: set[str]) -> tuple[str, str] | None:
        content = self._content(path)
        if content is None or (path in before and not content):  # a power cut leaves new files empty
            return None
        if {_digest(content), _digest(content.replace(b"\r\n", b"\n"))} & known:  # git may change line ends
            return None
        if path in before and path in self._waiting and (self._drafts / path).read_bytes().startswith(content):
            return None  # a copy was cut short, so nobody's words are lost
        if path not in before:
            return path, "crmweave did not write this file, and the site needs its name."
        fate = "replaced" if path in self._digests else "removed"
        return path, f"This file was changed after it was published, and would now be {fate}."

    def _refuse(self, problems: Iterable[tuple[str, str] | None]) -> None:
        if found := sorted(set(filter(None, problems))):
            findings = [
                unusable(f"{reason} Move it away, or publish into another folder.", Place(str(self._folder / path)))
                for path, reason in found[:_MOST_NAMED]
            ]
            in_the_way = f"Nothing was published, because of {counted(len(found), 'file')} in the way."
            raise InputError([*findings, unusable(in_the_way)])

    def _record(self, manifest: Manifest, parts: Parts) -> None:
        if self._content(_MANIFEST) != (content := manifest_bytes(manifest, parts)):
            draft = self._drafts / "manifest"
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._folder / _MANIFEST)

    def _remove(self, path: str) -> None:
        (self._folder / path).unlink(missing_ok=True)
        for parent in PurePosixPath(path).parents[:-1]:
            with suppress(OSError):  # it still holds something
                (self._folder / parent).rmdir()

    def _names_in(self, path: str) -> list[str]:
        try:
            return os.listdir(self._root + path)  # noqa: PTH208
        except OSError:
            return []
