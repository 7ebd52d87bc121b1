"""`query`."""

from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Mapping
from os import fspath
from pathlib import Path

from crmweave.api.loading import Dataset, catalogue_of
from crmweave.findings import InputError, Place
from crmweave.querying.cache.stored import Part
from crmweave.querying.named_queries import (
    check_parameters,
    for_graph,
    has_no_roles,
    lists_roles,
    named_query,
    no_rows_note,
    with_parameters,
)
from crmweave.querying.results import QueryResult
from crmweave.querying.user_query import prepared
from crmweave.sources.location import Location


def query(
    source: Location | Dataset,
    sparql: str | None = None,
    *,
    file: Location | None = None,
    name: str | None = None,
    parameters: Mapping[str, str | int] | None = None,
    infer: bool = False,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
) -> QueryResult:
    """Run a SPARQL query, which is given as text, as a `file` or by the `name` of a named query."""
    text = _text(sparql, file, name)
    check_parameters(text, parameters or {})
    part = Part(suffices=has_no_roles) if lists_roles(text) else None
    catalogue = catalogue_of(source, base, config, include_private, infer, part)
    place = Place("The query" if file is None else fspath(file))
    own = catalogue.store.read_with_repair(lambda: for_graph(text, catalogue.store))
    runnable = with_parameters(prepared(own, catalogue.base, place.file), parameters or {}, catalogue)
    try:
        result = catalogue.store.read_with_repair(lambda: QueryResult(catalogue.store.query(runnable), catalogue.base))
    except RuntimeError as error:
        raise InputError(f"{error}.", place) from None
    if name is not None and not result:
        result.note = no_rows_note(text, catalogue)
    return result


def _text(sparql: str | None, file: Location | None, name: str | None) -> str:
    if [sparql, file, name].count(None) != 2:
        raise InputError(
            "Give one query: as SPARQL text, with --file or with --name. To see the names, run crmweave query --list."
        )
    if file is not None:
        return _read(Path(file))
    return named_query(name) if name is not None else sparql or ""


def _read(path: Path) -> str:
    try:
        data = path.read_bytes()
        return data.decode("utf-16" if data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "utf-8-sig")
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.", Place(str(path))) from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError("This is not UTF-8 text. Save the query as UTF-8.", Place(str(path), line=line)) from None
