"""The most that an XML source may hold. docs/reference/xml-files.md lists these with those of libxml2."""

from collections.abc import Collection
from pathlib import Path
from zipfile import ZipInfo

from crmweave.findings import InputError, Place
from crmweave.sources.unpacking import most_unpacked

FILE_BYTES = 1 << 30
ZIP_FILES = 200_000
TAGS_AT_ONCE = 2_000_000  # between one record's tag and the next, since those are all held in memory
PROLOG_CHARACTERS = 1 << 20  # before the first element
ENTITY_NAMES = 10_000


def check_size(size: int, name: str) -> None:
    if size > FILE_BYTES:
        message = f"The file is larger than {FILE_BYTES >> 30} GB, the limit for XML. Export it in several files."
        raise InputError(message, Place(name))


def zip_error(entries: Collection[ZipInfo], file: Path) -> InputError | None:
    """The sizes that a zip declares can be trusted here, since `zipfile` gives no more than those."""
    most = most_unpacked(file.stat().st_size)
    if len(entries) > ZIP_FILES:
        problem = f"holds more than {ZIP_FILES:,} files, which is the limit"
    elif sum(entry.file_size for entry in entries) > most:
        problem = f"unpacks to more than {most >> 20:,} MB, the limit for one of its size"
    else:
        return None
    return InputError(f"The zip file {problem}. If you trust it, unpack it and give the folder.", Place(str(file)))
