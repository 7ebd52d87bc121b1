"""Finds the XML documents of a file, a folder or a zip, and says what else lies there."""

import os
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePath
from typing import NoReturn

from crmweave.findings import Finding, InputError, Place, unusable
from crmweave.sources.unpacking import open_zip, unpacked, zip_member
from crmweave.sources.xml import limits
from crmweave.sources.xml.decoding import Document
from crmweave.sources.xml.recognition import Content, content_of
from crmweave.words import counted, listed, quoted

__all__ = ["Document", "documents", "holds_other_xml", "is_xml_source", "unread_beside_tables", "xml_files"]

_PACKED = (".gz", ".bz2", ".xz")
_TABLES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
_RIVALS = (*_TABLES, ".sql", ".ged")  # another reader would take a folder or a zip for the sake of these
_DATA = (*_RIVALS, *_PACKED, ".zip", ".json", ".jsonld", ".ttl", ".nt", ".nq", ".trig", ".mrc", ".tar", ".tgz", ".7z")
_OFFICE_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype", "META-INF/manifest.xml"}
_NOT_XML = Content()
_NO_CONTENT = ("__MACOSX", "Thumbs.db", "crmweave.toml")
_BACKUPS = ("~", ".bak", ".orig", ".old")


def is_xml_source(path: Path) -> bool:
    """Beside tables or a dump, XML is the source only if its files outnumber those and there is no table of items.

    A file that is named as XML and cannot be opened counts where nothing else does, so that its fault is reported.
    """
    files = [path]
    if path.is_dir():
        files = [file for file in sorted(path.iterdir()) if not _is_hidden(file.name) and file.is_file()]
        rivals = [file.name for file in files if _is_table(file.name)]
    else:
        rivals = [each.name for each in _in_file(path) if each.name != str(path) and _suffix(each.name) in _RIVALS]
    if any(map(_is_items, rivals)):
        return False
    given = (each for file in (_walk(path) if path.is_dir() and not rivals else files) for each in _in_file(file))
    contents = (_content(each, Content(not rivals and _suffix(each.name) == ".xml")) for each in given)
    return any(count > len(rivals) for count, _ in enumerate((each for each in contents if each.has_records), 1))


def holds_other_xml(path: Path) -> bool:
    """Whether a folder with no table, or a zip, has XML files. Reading those says what they are."""
    if path.is_dir() and any(_is_table(file.name) for file in path.iterdir()):
        return False
    names = (document.name for file in xml_files(path) for document in _in_file(file))
    return any(_suffix(name) == ".xml" and name != str(path) for name in names)


def xml_files(path: Path) -> list[Path]:
    """Every file that may be opened."""
    return list(_walk(path)) if path.is_dir() else [path]


def documents(path: Path, findings: list[Finding]) -> Iterator[Document]:
    """A file that is named as XML but is none is given too, so that the parser says what is wrong with it."""
    others, any_given = [], False
    for document in (document for file in xml_files(path) for document in _in_file(file)):
        suffix = _suffix(document.name)
        content = _content(document, Content(has_records=suffix in (".zip", "")))
        if document.name.endswith(_BACKUPS) and document.name != str(path):
            others.append(document.name)
        elif content.has_records or (suffix == ".xml" and not content.other):
            any_given = True
            yield document
        elif content.other:
            findings.append(
                _not_read(f"It is {content.other}, and holds no records in a format that crmweave reads.", document)
            )
        elif suffix in _DATA or document.name.lower().endswith(_DATA):
            findings.append(_not_read("Only XML is read from this source. Give it as a source of its own.", document))
        else:
            others.append(document.name)
    if not any_given:
        message = "No file here holds records in EAD, EAC-CPF, LIDO, MODS or Dublin Core. Export one of those."
        examples = [unusable(each.message, each.place) for each in findings[:3]]
        raise InputError([*examples, unusable(message, Place(str(path)))])
    if others:
        names = [quoted(PurePath(name).name) for name in others[:3]] + ["others"] * (len(others) > 3)
        message = (
            f"Skipped {counted(len(others), 'file')} that crmweave took for backups or for something other than XML: "
            f"{listed(names)}."
        )
        findings.append(Finding("xml", "info", message, Place(str(path))))


def unread_beside_tables(folder: Path) -> list[Finding]:
    """For a folder that is read as tables. Its subfolders, which may hold many scans, are looked at one level down."""
    files = (file for pattern in ("*.[xX][mM][lL]", "[!.]*/*.[xX][mM][lL]") for file in sorted(folder.glob(pattern)))
    given = (document for file in files if not _is_hidden(file.name) for document in _in_file(file))
    first = next((document for document in given if _content(document).has_records), None)
    reason = "The folder is read as tables, without its XML records. Give those as a source of their own."
    return [_not_read(reason, first)] if first else []


def _not_read(reason: str, document: Document) -> Finding:
    return Finding("xml", "warning", f"This was not read. {reason}", Place(document.name))


def _content(document: Document, if_unreadable: Content = _NOT_XML) -> Content:
    with suppress(InputError, OSError), document.open() as stream:
        return content_of(stream)
    return if_unreadable


def _in_file(file: Path) -> list[Document]:
    """The file itself, or the files in it if it is a zip and no office document. Past a limit, none is opened."""
    name = str(file)
    try:
        with file.open("rb") as stream:
            archive = open_zip(file) if stream.read(4) == b"PK\x03\x04" else None
        if archive and not _OFFICE_PARTS.intersection(archive.namelist()):
            return _in_zip(archive, file)
        if _suffix(name) == ".xml":
            limits.check_size(file.stat().st_size, name)
    except InputError as error:
        return [Document(name, partial(_refuse, error))]
    except OSError:
        pass  # opening it will say why
    return [Document(name, partial(unpacked, file, (".xml",)))]


def _in_zip(archive: zipfile.ZipFile, file: Path) -> list[Document]:
    entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
    entries = [entry for entry in entries if not (entry.is_dir() or any(map(_is_hidden, entry.filename.split("/"))))]
    if error := limits.zip_error(entries, file):
        return [Document(f"{file}/{entry.filename}", partial(_refuse, error)) for entry in entries]
    return [Document(f"{file}/{entry.filename}", partial(zip_member, archive, entry, file)) for entry in entries]


def _refuse(error: InputError) -> NoReturn:
    raise error


def _walk(folder: Path) -> Iterator[Path]:
    """Follows links to folders, but enters none twice."""

    def fail(error: OSError) -> None:
        raise error

    seen = {folder.resolve()}
    for above, folders, names in os.walk(folder, onerror=fail, followlinks=True):
        fresh = {Path(above, name).resolve(): name for name in sorted(folders) if not _is_hidden(name)}
        folders[:] = [name for real, name in fresh.items() if real not in seen]
        seen.update(fresh)
        files = (Path(above, name) for name in sorted(names) if not _is_hidden(name))
        yield from (file for file in files if file.is_file() or not file.exists())  # never a pipe


def _is_hidden(name: str) -> bool:
    return name not in (".", "..") and (name.startswith((".", "~$")) or name in _NO_CONTENT)


def _suffix(name: str) -> str:
    path = PurePath(name.lower())
    return (path.with_suffix("") if path.suffix in _PACKED else path).suffix


def _is_table(name: str) -> bool:
    return _suffix(name.lower().removesuffix(".zip")) in _TABLES or _is_items(name)


def _is_items(name: str) -> bool:
    name = PurePath(name.lower().removesuffix(".zip")).name
    return name.startswith("items.") and _suffix(name) in (*_TABLES, ".txt")
