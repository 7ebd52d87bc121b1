"""Output that appears whole or not at all."""

import gzip
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from crmweave.export.temporary_files import part_file
from crmweave.findings import InputError, Place

STANDARD_OUTPUT = "-"
_SOURCE_ENDINGS = {".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods", ".sql", ".zip", ".ged", ".toml"}
_BUFFER = 1 << 20


def spare_sources(output: str, *sources: str | os.PathLike[str] | None) -> None:
    """Refuses an output that would take the place of a source, or of any table, dump or settings."""
    path = Path(output)
    if path.is_file() and (
        Path(re.sub(r"\.(?:gz|bz2|xz)$", "", path.name.lower())).suffix in _SOURCE_ENDINGS
        or any(source and Path(source).exists() and path.samefile(source) for source in sources)
    ):
        raise InputError("This is a source, and writing here would destroy it. Write to another file.", Place(output))


@contextmanager
def whole_file(output: str) -> Iterator[IO[bytes]]:
    """A file that takes the place of `output` only if the block ends well. A name in .gz is compressed."""
    path = Path(output)
    try:
        if path.is_dir():
            raise InputError(f"This is a folder. Name a file, such as {path / 'archive.ttl'}.", Place(output))
        streamed = output == STANDARD_OUTPUT or (path.exists() and not path.is_file())
        with _spooled(output) if streamed else _replacing(path.resolve()) as file:
            if output.lower().endswith(".gz"):
                # No name and no time in the header: the same records give the same bytes.
                with gzip.GzipFile("", "wb", 4, file, mtime=0) as packed:
                    yield packed  # type: ignore[misc]
            else:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        advice = "Create its folder first." if isinstance(error, FileNotFoundError) else "Nothing was changed."
        raise InputError(f"This cannot be written: {error.strerror}. {advice}", Place(output)) from None


def write_text(file: IO[bytes], pieces: Iterable[str]) -> None:
    file.writelines(map(str.encode, pieces))


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    with part_file(path) as draft:
        with draft.open("wb", _BUFFER) as file:
            with suppress(FileNotFoundError):
                shutil.copymode(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)


@contextmanager
def _spooled(output: str) -> Iterator[IO[bytes]]:
    """Collects the output in a temporary file, and copies it at the end: a pipe or a device cannot be replaced."""
    with tempfile.TemporaryFile(buffering=_BUFFER) as file:
        yield file
        file.seek(0)
        if output == STANDARD_OUTPUT:
            sys.stdout.flush()
            shutil.copyfileobj(file, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        else:
            with Path(output).open("wb") as device:
                shutil.copyfileobj(file, device)
