"""The queries in named/, and the parameters that a query's header declares."""

import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from pathlib import Path

from pyoxigraph import Literal, NamedNode

from crmweave.findings import InputError
from crmweave.querying.catalogue import Catalogue
from crmweave.querying.graph_patterns import any_pattern_occurs, fitted, possible_patterns
from crmweave.querying.query_text import Query
from crmweave.querying.scans import with_scans
from crmweave.querying.store import Store
from crmweave.rdf.terms import is_iri, literal
from crmweave.shipped import shipped_toml
from crmweave.words import key, listed, quoted, suggestion

FOLDER = Path(__file__).with_name("named")

_PARAMETER = re.compile(r"^[ \t]*# *Parameter: *[?$](\w+) *\((\w+)\)", re.MULTILINE)
_NAMED = """$prefixes SELECT DISTINCT ?node (STR(?label) AS ?text) {
  ?node rdfs:label|skos:prefLabel|crm:P1_is_identified_by/crm:P190_has_symbolic_content ?label FILTER (isIRI(?node))"""
_NO_ROLES = (
    "This archive gives nobody a role. Roles come from relationships between people or groups, and from makers "
    "whose role a column or a setting names. To list relationships of every kind, give --name all-relationships."
)
_YEAR = re.compile(r"(-?\d{1,12})|0*([1-9]\d{0,11}) *(?:(BCE?)|CE|AD)", re.IGNORECASE | re.ASCII)


@cache
def named_queries() -> dict[str, str]:
    """The text of each, by its name."""
    files = sorted(FOLDER.glob("*.rq"))
    return {file.stem: file.read_text(encoding="utf-8") for file in files}


def named_query(name: str) -> str:
    queries = named_queries()
    if key(name) not in queries:
        advice = suggestion(name, queries) or f" The names are {listed(queries)}."
        raise InputError(f"No query is named {quoted(name)}.{advice}")
    return queries[key(name)]


def for_graph(sparql: str, store: Store) -> str:
    """A named query in the graph's own terms, less the patterns that it does not use. Any other query as it is."""
    name, template = _name(sparql), _template(sparql)
    return with_scans(name, fitted(template, store) if template else sparql, store)


def lists_roles(sparql: str) -> bool:
    return _name(sparql) == "roles"


def has_no_roles(store: Store) -> bool:
    """In an archive's graph, this asks only for the properties that `related_properties` keeps."""
    return not possible_patterns(store, "roles")


def no_rows_note(sparql: str, catalogue: Catalogue) -> str:
    """Why a named query may have no rows."""
    name, store = _name(sparql), catalogue.store
    if catalogue.base:
        return _NO_ROLES if name == "roles" and has_no_roles(store) else " ".join(_reasons(name, "any", "archive"))
    sought = re.findall(r"\$patterns\((\w+)\)", _template(sparql))
    if not sought or any(any_pattern_occurs(store, gives) for gives in sought):
        return " ".join(_reasons(name, "any", "foreign"))
    return (
        f"No known pattern for {listed(sought, 'or')} occurs in this graph. "
        "The patterns are shown in docs/reference/modelling-patterns.md."
    )


def _reasons(name: str, *graphs: str) -> list[str]:
    reasons = shipped_toml("mappings/no-rows.toml")["reason"]
    return [each[graph] for each in reasons if name in each["queries"] for graph in graphs if graph in each]


def _name(sparql: str) -> str:
    """Empty unless it is the text of a named query."""
    return next((name for name, text in named_queries().items() if text == sparql), "")


@lru_cache(maxsize=16)
def _template(sparql: str) -> str:
    file = FOLDER / "templates" / f"{_name(sparql)}.rq"
    return file.read_text(encoding="utf-8") if file.exists() else ""


def description(sparql: str) -> str:
    return sparql.partition("\n")[0].removeprefix("# ")


def parameters_of(sparql: str) -> dict[str, str]:
    """The kind of each parameter, by its name."""
    return dict(_PARAMETER.findall(sparql))


def check_parameters(sparql: str, given: Mapping[str, object]) -> None:
    kinds = parameters_of(sparql)
    for name in given:
        if name not in kinds:
            advice = f"It takes {listed(kinds)}." if kinds else "A query declares one so: # Parameter: ?person (item)"
            raise InputError(f"The query has no parameter {quoted(name)}. {advice}")
    for name, kind in kinds.items():
        if kind not in _KINDS:
            raise InputError(f"The parameter {name} has the kind {quoted(kind)}. Choose {listed(_KINDS, 'or')}.")
    if missing := [f"--param {name}={kind.upper()}" for name, kind in kinds.items() if name not in given]:
        raise InputError(f"The query needs {listed(missing)}.")


def with_parameters(sparql: str, given: Mapping[str, str | int], catalogue: Catalogue) -> str:
    """A prepared query, with a term for each parameter. `check_parameters` comes first, before a source is loaded."""
    bindings = {}
    for name, kind in parameters_of(sparql).items():
        if re.search("[\ud800-\udfff]", text := str(given[name])):
            raise InputError(f"The value of {name} is not UTF-8 text.")
        bindings[name] = _KINDS[kind](text, catalogue)
    return str(Query.parse(sparql).bound(bindings)) if bindings else sparql


def _item(text: str, catalogue: Catalogue) -> NamedNode:
    if catalogue.base:
        return NamedNode(catalogue.items_named([text])[0].iri)
    address = text.removeprefix("<").removesuffix(">")
    if is_iri(address) and catalogue.store.query(f"ASK {{ {{ <{address}> ?p ?o }} UNION {{ ?s ?p <{address}> }} }}"):
        return NamedNode(address)
    labelled = fitted(_NAMED, catalogue.store)
    found = sorted(row[0] for row in catalogue.store.rows(f"{labelled} FILTER (STR(?label) = {literal(text)}) }}"))
    if len(found) > 1:
        raise InputError(
            f"Several things have the label {quoted(text)}. Give an IRI, such as {listed(found[:5], 'or')}."
        )
    if found and is_iri(found[0]):
        return NamedNode(found[0])
    labels = sorted({label for _, label in catalogue.store.rows(labelled + "}")})
    holding = [label for label in labels if text.casefold() in label.casefold()][:3]
    advice = f" Did you mean {listed(map(quoted, holding), 'or')}?" if holding else suggestion(text, labels, most=3)
    raise InputError(f"Nothing in the graph has the IRI or label {quoted(text, 200)}.{advice}")


def _year(text: str, _: Catalogue) -> Literal:
    if not (match := _YEAR.fullmatch(text.strip())):
        raise InputError(f'{quoted(text)} is not a year. Write it as 1850 or as "44 BCE".')
    year = int(match[1] or match[2])
    return Literal(1 - year if match[3] else year)  # XSD 1.1 has a year 0


_KINDS: dict[str, Callable[[str, Catalogue], NamedNode | Literal]] = {
    "item": _item,
    "year": _year,
    "text": lambda text, _: Literal(text),
}
