"""The cache folder: one finished store to a subfolder, each put in place whole and never changed."""

import json
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

if sys.platform != "win32":
    import fcntl

DEFAULT_MEGABYTES = 4096
_MANIFEST = "manifest.json"
_DRAFT = "draft-"


def cache_folder() -> Path | None:
    """None if the cache is turned off, or cannot be made its owner's alone."""
    chosen = os.environ.get("CRMWEAVE_CACHE", "")
    if chosen.lower() == "off":
        return None
    try:
        if chosen:
            folder = Path(chosen, "stores")
        else:
            from platformdirs import user_cache_path

            folder = user_cache_path("crmweave", appauthor=False) / "stores"
        folder.parent.mkdir(0o700, parents=True, exist_ok=True)
        folder.mkdir(0o700, exist_ok=True)
        if sys.platform != "win32" and folder.stat().st_uid != os.getuid():
            return None
        folder.chmod(0o700)
    except (OSError, RuntimeError):
        return None
    return folder


def _locked(entry: Path, exclusive: bool) -> IO[bytes] | None:
    """Readers share an entry's lock; only an entry that nobody holds is removed. Windows guards open files itself."""
    try:
        lock = (entry / _MANIFEST).open("rb")
    except OSError:
        return None
    if sys.platform != "win32":
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB if exclusive else fcntl.LOCK_SH)
        except OSError:
            lock.close()
            return None
    return lock


def _listing(entry: Path) -> dict[str, list[int]]:
    files = (file for file in (entry / "store").iterdir() if not file.name.startswith(("LOG", "LOCK")))
    return {file.name: [(status := file.stat()).st_size, status.st_mtime_ns] for file in files}


def hold(entry: Path) -> IO[bytes] | None:
    """A lock that keeps the entry in place until it is closed; None if the entry is absent or was tampered with."""
    lock = _locked(entry, exclusive=False)
    if lock:
        with suppress(OSError, ValueError):
            if json.load(lock) == _listing(entry):
                os.utime(entry)  # the least recently used go first
                return lock
        lock.close()
    return None


def build(folder: Path, fill: Callable[[Path], None]) -> tuple[Path, IO[bytes]]:
    """A new entry under a name of its own, and the lock on it. `fill` writes a store at the path that it is given."""
    draft = Path(tempfile.mkdtemp(prefix=_DRAFT, dir=folder))
    try:
        (draft / _MANIFEST).touch(0o600)
        lock = _locked(draft, exclusive=False)
        if lock is None:
            raise OSError(f"{draft} cannot be locked")
        fill(draft / "store")
        for path in (draft / "store", *(draft / "store").iterdir()):
            path.chmod(0o700 if path.is_dir() else 0o600)
        (draft / _MANIFEST).write_text(json.dumps(_listing(draft)))
    except BaseException:
        shutil.rmtree(draft, ignore_errors=True)
        raise
    return draft, lock


def remove(entry: Path, even_if_held: bool = False) -> bool:
    lock = _locked(entry, exclusive=True)
    if not (lock or even_if_held or not (entry / _MANIFEST).exists()):
        return False
    # Renamed first, so that nobody finds half of it.
    doomed = entry.with_name(f"{_DRAFT}{os.urandom(6).hex()}")
    with suppress(OSError):
        if lock and sys.platform == "win32":
            lock.close()
        entry.rename(doomed)
        shutil.rmtree(doomed, ignore_errors=True)
    if lock:
        lock.close()
    return not entry.exists()


def tidy(folder: Path, kept: Path) -> None:
    """Removes other graphs of the same source, what killed processes left, and the least used beyond the bound.

    A part of a graph never takes the place of its whole, whose name begins its own.
    """
    source = kept.name.partition("-")[0]
    megabytes = os.environ.get("CRMWEAVE_CACHE_MB", "")
    room = (int(megabytes) if megabytes.isdecimal() else DEFAULT_MEGABYTES) * 1_000_000
    with suppress(OSError):  # another process is tidying too
        for entry in sorted(folder.iterdir(), key=lambda entry: (entry != kept, -entry.stat().st_mtime)):
            if entry.name.startswith(_DRAFT):
                if time.time() - entry.stat().st_mtime > 5:  # long enough for its maker to have locked it
                    remove(entry)
            elif kept.name.startswith(entry.name) or not (entry.name.startswith(source) and remove(entry)):
                room -= (size := sum(file.stat().st_size for file in entry.rglob("*")))
                if room < 0 and remove(entry):
                    room += size
