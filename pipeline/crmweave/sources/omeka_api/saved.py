"""API pages in a file, or in a folder of files."""

import json
import re
from pathlib import Path

from crmweave.findings import Finding, InputError, Place
from crmweave.sources.omeka_api.pages import MOST_BYTES, parse_page
from crmweave.sources.omeka_api.record import Record
from crmweave.sources.unpacking import unpacked

_SUFFIXES = (".json", ".jsonld")
_SIGNS = re.compile(r'"o:id"\s*:|"element_texts"\s*:|"url"\s*:\s*"[^"]{0,2000}?/api\\?/\w+\\?/\d+"')


def is_api_pages(path: Path) -> bool:
    """Goes by content. A folder with a table of items is an archive folder, whatever else lies in it."""
    if not path.is_dir():
        return path.is_file() and _is_page(path)
    from crmweave.sources.tables import is_table

    files = _files(path)
    if any(file.stem.lower() == "items" and is_table(file) and not _is_page(file) for file in files):
        return False
    return any(map(_is_page, files))


def saved_records(path: Path, encoding: str | None, findings: list[Finding]) -> list[Record]:
    records: list[Record] = []
    problems: list[Finding] = []
    for file in _files(path) if path.is_dir() else [path]:
        place = Place(str(file))
        if file.name.lower().removesuffix(".gz").endswith(_SUFFIXES) or _is_page(file):
            try:
                with unpacked(file, _SUFFIXES) as stream:
                    records += parse_page(stream.read(MOST_BYTES + 1), place, encoding)
            except InputError as error:
                problems += error.findings
        elif file.suffix.lower() in (".csv", ".tsv", ".xlsx", ".ods"):
            message = "This table is not read, since the folder holds API pages and no table named items."
            findings.append(Finding("not-read", "warning", message, place))
    if problems:
        raise InputError(problems)
    return records


def _files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.iterdir() if file.is_file() and not file.name.startswith("."))


def _is_page(file: Path) -> bool:
    try:
        with unpacked(file, _SUFFIXES) as stream:
            start = stream.read(1 << 16)
    except InputError:
        return False
    text = start.decode(json.detect_encoding(start), "replace").lstrip()
    return text.startswith(("[", "{")) and _SIGNS.search(text) is not None
