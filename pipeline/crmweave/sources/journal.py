"""Changes several files of an archive folder as one, and keeps readers from seeing half of that.

New files are written to a journal folder. Its plan is written last, and from then on the change counts as
made: whoever next opens the archive, even just to read it, moves the remaining files into place.
"""

import hashlib
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from crmweave.findings import InputError, Place

JOURNAL = ".crmweave-edit"
_PLAN = "plan"


class ChangedMeanwhileError(Exception):
    """Another program saved one of the files after it was read. Nothing was written."""


def unfinished_edit(folder: Path) -> list[Path]:
    """The plan of an edit that counts as made but is not yet in place, if there is one."""
    plan = folder / JOURNAL / _PLAN
    return [plan] if plan.exists() else []


def content_of(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None


def _digest(content: bytes | None) -> str | None:
    return None if content is None else hashlib.sha256(content).hexdigest()


@contextmanager
def _lock(folder: Path, exclusive: bool) -> Iterator[None]:
    """On the folder itself, so that no lock file is left in it, and a killed process holds nothing."""
    if sys.platform == "win32":
        from filelock import FileLock

        with FileLock(Path(tempfile.gettempdir(), f"crmweave-{_digest(bytes(folder.resolve()))}.lock")):
            yield
    else:
        import fcntl

        descriptor = os.open(folder, os.O_RDONLY)
        try:
            with suppress(OSError):  # some network drives have no locks; `commit` still checks the contents
                fcntl.flock(descriptor, fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH)
            yield
        finally:
            os.close(descriptor)


@contextmanager
def read_lock(source: Path) -> Iterator[None]:
    """While this is held, no edit is under way or half made."""
    if not (source.is_dir() and os.access(source, os.R_OK)):
        yield
        return
    with _lock(source, exclusive=False):
        if not (source / JOURNAL / _PLAN).exists():
            yield
            return
    with alone_in(source):
        yield


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """While this is held, nobody else reads or edits the folder."""
    with _lock(folder, exclusive=True):
        try:
            _finish(folder)
        except OSError as error:
            message = (
                f"An interrupted edit cannot be finished: {error.strerror}. "
                "Run the command again as a user who may write to this folder."
            )
            raise InputError(message, Place(str(folder / JOURNAL))) from None
        yield


def commit(folder: Path, changed: Mapping[str, bytes], read: Mapping[str, bytes | None]) -> None:
    """Writes `changed`, provided that every file in `read` is still as it was. Hold `alone_in`."""
    journal = folder / JOURNAL
    try:
        journal.mkdir(0o700)
        for name, content in changed.items():
            _write(journal / name, content, like=folder / name)
        _write(journal / f"{_PLAN}.new", json.dumps({name: _digest(read.get(name)) for name in changed}).encode())
        if any(content_of(folder / name) != read.get(name) for name in {*read, *changed}):
            raise ChangedMeanwhileError
        (journal / f"{_PLAN}.new").replace(journal / _PLAN)
    except BaseException as error:
        shutil.rmtree(journal, ignore_errors=True)
        if isinstance(error, OSError):
            message = f"The edit cannot be saved: {error.strerror}. Nothing was changed."
            raise InputError(message, Place(str(folder))) from None
        raise
    try:
        _flush(journal)
        _finish(folder)
    except OSError as error:
        message = f"The edit is saved, but not yet in place: {error.strerror}. The next command will finish it."
        raise InputError(message, Place(str(journal))) from None


def _write(path: Path, content: bytes, like: Path | None = None) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if like and like.exists():
        if not os.access(like, os.W_OK):
            raise PermissionError(0, f"{like.name} is read-only")
        shutil.copymode(like, path)


def _flush(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _finish(folder: Path) -> None:
    journal, set_aside = folder / JOURNAL, []
    if not journal.exists():
        return
    try:
        plan = json.loads(content_of(journal / _PLAN) or b"{}")
    except ValueError:
        raise InputError(
            "This record of an interrupted edit is damaged. Look at its files, then delete it.", Place(str(journal))
        ) from None
    for staged in sorted(journal.iterdir()):
        if staged.name in plan:
            target = folder / staged.name
            if _digest(content_of(target)) != plan[staged.name]:
                set_aside.append(target := folder / f"{staged.name}.{os.urandom(3).hex()}.unsaved")
            # A table may be a link to a file elsewhere, which is then the one to replace.
            shutil.move(staged, target.resolve()) if target.is_symlink() else staged.replace(target)
    _flush(folder)
    shutil.rmtree(journal)
    if set_aside:
        raise InputError(
            "An edit was interrupted, and the file was saved by another program before the edit could be finished. "
            "Both versions are kept: this one holds the edit. "
            "Copy what you need from it into the other version, and then delete it.",
            Place(", ".join(map(str, set_aside))),
        )
