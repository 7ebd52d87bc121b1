"""Turns observations into findings: adds the item and row that each is about, and leaves out private text."""

from collections.abc import Iterator, Sequence
from urllib.parse import unquote

from crmweave.archive.model import Archive
from crmweave.archive.privacy import public_view
from crmweave.findings import Finding, Place
from crmweave.mapping.mapper import Mapper
from crmweave.rdf.terms import LABEL, Node, short, split_literal
from crmweave.validation.graph_index import GraphIndex
from crmweave.validation.locator import Locator
from crmweave.validation.observations import Observation
from crmweave.validation.results import ShapeFinding
from crmweave.validation.titles import Titles
from crmweave.words import listed, quoted

_MOST_NAMED = 6


def findings_from(
    seen: Sequence[Observation], graph: GraphIndex, archive: Archive | None, locator: Locator | None, reveal: bool
) -> Iterator[Finding]:
    """`archive` is None for a graph from elsewhere; `locator` for a source that is not RDF."""
    if not seen:
        return
    redactor = _Redactor(seen, graph, archive, reveal)
    for observation in seen:
        place = locator.place_of(observation) if locator else redactor.place_of(observation.focus)
        yield redactor.finding(observation, place)


def details_of(seen: Observation) -> dict[str, str]:
    value = seen.value or ""
    details = {
        "cause": seen.cause,
        "focus": _plain(seen.focus),
        "value": _plain(value),
        "value_term": value,
        "path": _plain(seen.path) if seen.path.count("<") == 1 and seen.path[0] + seen.path[-1] == "<>" else seen.path,
        "shape": _plain(seen.shape),
        "component": seen.component,
    }
    return {name: text for name, text in details.items() if text}


def _plain(term: Node) -> str:
    return split_literal(term)[0] if term.startswith('"') else term[1:-1] if term.startswith("<") else term


class _Redactor:
    def __init__(self, seen: Sequence[Observation], graph: GraphIndex, archive: Archive | None, reveal: bool) -> None:
        self._archive = archive
        self._base = f"<{archive.settings.base}" if archive else None
        self._rows = {r.pair(): r for r in reversed(archive.relationships)} if archive else {}
        nodes = {node for observation in seen for node in (observation.focus, *observation.named[:_MOST_NAMED])}
        labels = graph.values(LABEL, {node for node in nodes if not self._owner(node)})
        self._labels = {node: min(own) for node, own in labels.items()}
        self._shown = archive if reveal or archive is None else public_view(archive)
        self._titles = Titles(archive.settings, reveal) if archive else None
        self._public: set[tuple[object, Node | None]] | None = None
        if self._shown and self._shown is not archive:
            self._public = self._public_statements(self._shown, seen)

    def _owner(self, node: Node) -> tuple[str, ...]:
        """The item's identifier, or the relationship's type and ends, for a node that lies under one."""
        if not (self._base and node.startswith(self._base)):
            return ()
        folder, *segments = map(unquote, node[len(self._base) : -1].split("/"))
        return tuple(segments[: {"item": 1, "relationship": 3}.get(folder, 0)])

    def _public_statements(self, public: Archive, seen: Sequence[Observation]) -> set[tuple[object, Node | None]]:
        """The statements of the observations that the public graph also holds. Any other statement is withheld."""
        wanted = {statement for observation in seen for statement in self._statements(observation)}
        values, subjects = {value for _, value in wanted}, {observation.focus for observation in seen}
        found: set[tuple[object, Node | None]] = set()
        for block in Mapper(public).blocks(label="Explaining"):
            for subject, _, value in block:
                if subject in subjects:
                    found.add((subject, None))
                if value in values:
                    found.add((self._owner(subject) or subject, value))
        return found

    def _statements(self, seen: Observation) -> Iterator[tuple[object, Node | None]]:
        yield seen.focus, None
        for subject, value in (*seen.quoted, (seen.focus, seen.value)):
            if value and value != subject:
                yield self._owner(subject) or subject, value

    def place_of(self, node: Node) -> Place | None:
        owner = self._owner(node)
        found = self._archive.items.get(owner[0]) if self._archive and len(owner) == 1 else self._rows.get(owner)  # type: ignore[arg-type]
        return found.place if found else None

    def finding(self, seen: Observation, place: Place | None) -> Finding:
        owner = self._owner(seen.focus)
        may_show = self._public is None or self._public.issuperset(self._statements(seen))
        heading, text = self._called(seen.focus, may_show), seen.text
        if not may_show:
            text = f"{seen.cause}. The values are not shown without --include-private."
            item_value = seen.value if seen.value in seen.named and self._owner(seen.value or "") else None
            seen = seen._replace(focus=self._owner_node(seen.focus), value=item_value)
        if seen.named:
            more = [f"{len(seen.named) - _MOST_NAMED:,} more"] if len(seen.named) > _MOST_NAMED else []
            text += f"\nSee {listed([*(self._called(node, may_show) for node in seen.named[:_MOST_NAMED]), *more])}."
        details = details_of(seen) | ({"identifier": owner[0]} if len(owner) == 1 else {})
        if shacl := seen.shacl:
            shacl = shacl if may_show else shacl._replace(focus=seen.focus, value=None, messages=())
            return ShapeFinding(seen.kind, seen.severity, f"{heading}\n{text}", place, details, shacl)
        return Finding(seen.kind, seen.severity, f"{heading}\n{text}", place, details)

    def _owner_node(self, node: Node) -> Node:
        """The IRI of the item or relationship that a node belongs to.

        The rest of the node's IRI is left out, because it may be made from private words.
        """
        if not (self._base and (owner := self._owner(node))):
            return ""
        return f"{self._base}{'/'.join(node[len(self._base) : -1].split('/')[: len(owner) + 1])}>"

    def _called(self, node: Node, may_show: bool) -> str:
        owner = self._owner(node)
        if row := self._rows.get(owner):  # type: ignore[arg-type]
            return f"{self._item(row.source, may_show)} {row.type.source_name} {self._item(row.target, may_show)}"
        if len(owner) == 1:
            return self._item(owner[0], may_show)
        if not may_show:
            return "Something that comes only from private data"
        name = "a blank node" if node.startswith("_") else short(node)
        return f"{quoted(_plain(self._labels[node]))} ({name})" if node in self._labels else name

    def _item(self, identifier: str, may_show: bool) -> str:
        item = self._shown.items.get(identifier) if self._shown and may_show else None
        return self._titles.called(item) if self._titles and item else identifier
