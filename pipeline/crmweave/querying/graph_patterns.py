"""The ways in which CRM graphs state roles and relationships, and SPARQL that finds them in one graph.

A pattern of mappings/graph-patterns/ binds the variables of what it `gives`. Those in brackets may stay unbound.

    roles          ?activity ?who ?roleType ?dated [?group ?joining]
    relationships  ?relationship ?one ?two ?dated [?kind ?oneRole ?twoRole ?bothOrders]
    memberships    the same, with the member as ?one and the group as ?two, and ?ended

?dated has the time-span, and ?ended the one that gives the end; either may be rdf:nil. A kind or a role may be a
literal. ?bothOrders is bound where each pair is found twice, once from each side.
"""

import re
from functools import cache
from textwrap import indent
from typing import NamedTuple

from crmweave.querying.graph_terms import PREFIXES, GraphTerms, iri_of, is_class, terms_of
from crmweave.querying.store import Store
from crmweave.shipped import shipped, shipped_toml

AROUND = "urn:crmweave:around:"  # before a term, in a FROM that remote/extract.py answers

# Marks a pattern or a line that is not for what crmweave built. With a node, it holds for each node on its own.
_FOREIGN = re.compile(r"\$foreign(?:\((\?\w+)\))?")
# It matches nothing, but shows the planner that the variables have values. Otherwise each OPTIONAL reads the graph.
_NOTHING = "{ ?dated rdf:nil ?activity, ?who, ?roleType, ?relationship, ?one, ?two, ?ended }"
_CALL = re.compile(r"(^ *)?\$(?!foreign)([a-z_]+)\(([^()]*)\)", re.MULTILINE)
_TERM = r"\b(?:(?:crm|bioc|skos):[\w-]+(?:\.\d\w+)?|rdfs:label|rdf:value)"
_USE = re.compile(rf"(?P<node>\?\w+) a (?P<class>{_TERM}) \.|IN \((?P<list>{_TERM}(?:, {_TERM})*)\)|{_TERM}")
_WHOLE_LINE = re.compile(r" *(?:OPTIONAL|FILTER NOT EXISTS) \{.*\}")


class GraphPattern(NamedTuple):
    name: str
    title: str
    gives: str
    needs: list[str]  # terms without which it cannot match, the rarest first; "a|b" is either
    where: str
    example: str  # Turtle
    row: str  # what the example gives

    @property
    def is_foreign(self) -> bool:
        """Whether it is sought only in what crmweave did not build."""
        return self.where.startswith("$foreign")


@cache
def graph_patterns() -> tuple[GraphPattern, ...]:
    files = sorted(shipped("mappings/graph-patterns").glob("*.toml"))
    return tuple(GraphPattern(file.stem, **shipped_toml(f"mappings/graph-patterns/{file.name}")) for file in files)


def possible_patterns(store: Store | None, gives: str) -> list[GraphPattern]:
    """Those whose terms the graph uses. This matches no pattern, so it is quick."""
    terms = terms_of(store)
    return [
        pattern
        for pattern in graph_patterns()
        if pattern.gives == gives
        and (terms.has_others or not pattern.is_foreign)
        and all(any(map(terms.steps, needed.split("|"))) for needed in pattern.needs)
    ]


def any_pattern_occurs(store: Store, gives: str) -> bool:
    return bool(store.query(fitted(f"$prefixes ASK\nWHERE {{ $patterns({gives}) }}", store)))


def fitted(template: str, store: Store | None) -> str:
    """Plain SPARQL for one graph, or with no store for any graph in the CRM's own namespace.

    A template names each property in one direction, and states a class as `?x a crm:… .` or within `IN (…)`. It may
    hold `$prefixes`, `$patterns(roles)` and the like, and the fragments of mappings/graph-terms.toml.
    """
    terms = terms_of(store)
    lines = [line for line in _expanded(template, store).splitlines() if not _is_idle(line, terms)]
    text = _FOREIGN.sub(lambda mark: _condition(mark[1], terms), "\n".join(lines) + "\n")
    text = _USE.sub(lambda use: _spelt(use, terms), _expanded(text, store))
    if store is not None and getattr(store, "needs_extracts", False):
        sources = "".join(f"\nFROM <{AROUND}{start}>" for start in _starts(template, store))
        text = text.replace("\nWHERE {", f"{sources}\nWHERE {{", 1)
    declared = (f"PREFIX {name}: <{iri}>" for name, iri in PREFIXES.items() if f"{name}:" in text)
    return text.replace("$prefixes", "\n".join(declared))


def _condition(node: str | None, terms: GraphTerms) -> str:
    return f"$outside_archive({node})" if node and terms.has_ours else ""


def _starts(template: str, store: Store) -> list[str]:
    """For each pattern that may match, the spellings of a term that every match holds."""
    sought = re.findall(r"\$patterns\((\w+)\)", template)
    needed = [pattern.needs[0] for gives in sought for pattern in possible_patterns(store, gives)]
    needed += re.findall(r"# Starts from (\S+)", template)
    steps = (step for each in needed for term in each.split("|") for step in terms_of(store).steps(term))
    return sorted({iri_of(step.removeprefix("^")) for step in steps}) or [iri_of("rdf:nil")] * bool(sought)


def _expanded(template: str, store: Store | None) -> str:
    def replacement(call: re.Match[str]) -> str:
        margin, name, arguments = call[1] or "", call[2], call[3].split(", ")
        if name == "patterns":
            found = possible_patterns(store, arguments[0])
            groups = (f"{{\n  # {pattern.title}\n{indent(pattern.where, '  ')}}}" for pattern in found)
            text = " UNION ".join(groups) or _NOTHING
        else:
            fragment = shipped_toml("mappings/graph-terms.toml")["fragments"][name].strip()
            text = re.sub(r"\?([ab])(?![a-z])", lambda variable: arguments["ab".index(variable[1])], fragment)
        return indent(_expanded(text, store), margin)

    return _CALL.sub(replacement, template)


def _is_idle(line: str, terms: GraphTerms) -> bool:
    """Whether the line is an OPTIONAL or a NOT EXISTS that can match nothing in this graph."""
    if not _WHOLE_LINE.fullmatch(line):
        return False
    if "$foreign" in line and not terms.has_others:
        return True
    words = line[line.index("{") :].partition("FILTER")[0].split()
    choices = (re.findall(_TERM, word) for word in words)
    return not all(any(map(terms.steps, choice)) for choice in choices if choice)


def _spelt(use: re.Match[str], terms: GraphTerms) -> str:
    if use["list"]:
        listed = (each for term in use["list"].split(", ") for each in terms.spellings(term) or [term])
        return f"IN ({', '.join(listed)})"
    if use["class"]:
        triples = [f"{use['node']} a {each} ." for each in terms.spellings(use["class"]) or [use["class"]]]
        return triples[0] if len(triples) == 1 else " UNION ".join(f"{{ {triple} }}" for triple in triples)
    steps = terms.steps(use[0]) or [use[0]]
    return steps[0] if is_class(iri_of(use[0])) or (len(steps) == 1 and steps[0][0] != "^") else f"({'|'.join(steps)})"
