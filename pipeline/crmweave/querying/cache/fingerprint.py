"""Everything that a source's graph depends on, as one digest."""

import hashlib
import os
import re
from collections.abc import Iterable
from datetime import date
from pathlib import Path

import pyoxigraph

from crmweave.shipped import shipped

_MOST_SEARCHED_BYTES = 256 << 20
_TEXT_TABLE = re.compile(r"(?i)\.(?:csv|tsv|tab|txt)$")
_TABLE = re.compile(r"(?i)\.(?:csv|tsv|tab|txt|xls[xm]?|ods)(?:\.(?:gz|bz2|xz|zip))?$")
_NOT_PLAIN = re.compile(rb"PK\x03\x04|\x1f\x8b|BZh|[^\0]{0,255}\0")  # packed, a workbook, or UTF-16


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="backslashreplace")).hexdigest()[:24]


def fingerprint(files: Iterable[Path], source: Path) -> str:
    """By content, not by time: a file can change within a clock's tick, or be given back its old date."""
    today = date.today()
    contents = sorted((_name(file, source), _state(file, today)) for file in set(files))
    # The year counts because a family tree's people are private until they would be 110.
    return digest(contents, pyoxigraph.__version__, installed_files(), today.year)


def _name(file: Path, source: Path) -> str:
    """The same however the source's own path is written."""
    return str(file.relative_to(source)) if file.is_relative_to(source) else file.name


def _state(file: Path, today: date) -> tuple[object, ...]:
    """A table may hold an embargo, so its graph can change when one of its dates passes."""
    if not _TABLE.search(file.name) or file.stat().st_size > _MOST_SEARCHED_BYTES:
        return _content(file), today if _TABLE.search(file.name) else None
    data = file.read_bytes()
    content = hashlib.sha256(data).hexdigest()
    if not _TEXT_TABLE.search(file.name) or _NOT_PLAIN.match(data):
        return content, today  # its dates cannot be seen from here
    days = re.findall(rb"-(?<=%d-)\d\d-\d\d" % today.year, data)
    return content, sum(day < today.strftime("-%m-%d").encode() for day in set(days))


def _content(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def installed_files() -> str:
    """A digest of crmweave's code and data. By content, since the version stays the same while a checkout is edited."""
    checksum = hashlib.sha256()
    for top in map(str, (Path(__file__).parents[2], shipped("mappings"), shipped("ontology"), shipped("shapes"))):
        for folder, below, names in os.walk(top):  # much quicker than with a Path for each, and every command waits
            below[:] = sorted(name for name in below if name != "__pycache__")
            for name in sorted(name for name in names if not name.startswith(".") and not name.endswith(".pyc")):
                with open(f"{folder}/{name}", "rb", buffering=0) as file:  # noqa: PTH123
                    content = file.readall()
                checksum.update(f"{folder[len(top) :].replace(os.sep, '/')}/{name} {len(content)}\n".encode())
                checksum.update(content)
    return checksum.hexdigest()
