"""Maps relationships: the direct triple, the CRM pattern, and the record of what the row said."""

from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby
from operator import attrgetter

from crmweave.archive.known_names import Meaning, meaning_of
from crmweave.archive.model import NO_PARTICULARS, Archive, InverseRow, Particulars, Relationship, RelationshipType
from crmweave.archive.settings import DateOrder
from crmweave.dates import Span, column_order
from crmweave.mapping.both_ends import SameRelationship, said_more_than_once, with_synonyms
from crmweave.mapping.cohorts import Cohorts, Things
from crmweave.mapping.contexts import RelationshipContext
from crmweave.mapping.iris import Iris, segment
from crmweave.mapping.plain_rows import first_pattern
from crmweave.mapping.relationship_rows import RowsOfType
from crmweave.mapping.shared_nodes import SharedNodes
from crmweave.mapping.time_spans import duration, moment, moments, time_span
from crmweave.rdf.terms import TRUE, TYPE, Node, Triple, below, cw, dcterms, literal
from crmweave.words import digest

AS_TYPED = (cw.begin, cw.beginQualifier, cw.end, cw.endQualifier, cw.sourceRole, cw.targetRole, cw.id)


def relationship_date_order(archive: Archive) -> DateOrder | None:
    rows = {row for row in map(attrgetter("particulars"), archive.relationships) if row is not NO_PARTICULARS}
    return archive.settings.date_order or column_order(text for row in rows for text in (row.begin, row.end))


class RelationshipMapper:
    def __init__(self, archive: Archive, cohorts: Cohorts, iris: Iris, shared: SharedNodes) -> None:
        self._cohorts, self._iris, self._shared = cohorts, iris, shared
        self._date_order = relationship_date_order(archive)
        self._properties = {type_: iris.relation(type_.id) for type_ in archive.types.values()}
        self._meanings = {type_: meaning_of(type_, archive.settings.relationships) for type_ in self._properties}
        by_type: dict[RelationshipType, list[Relationship]] = defaultdict(list)
        for relationship in archive.relationships:
            by_type[relationship.type].append(relationship)
        synonymous = with_synonyms({type_: self._meanings[type_] for type_ in by_type})
        self._rows = {
            type_: RowsOfType(by_type[type_], self._meanings[type_], type_ in synonymous, cohorts.by_identifier)
            for type_ in sorted(by_type, key=lambda type_: type_.id)
        }
        self._things = Things(cohorts)
        self.patterns_used: Counter[tuple[str, str]] = Counter()

    def map_those_of(self, items: Collection[str]) -> Things:
        """Adds each triple to the thing at the end that it speaks of, so that a thing is written in one piece."""
        self._things = Things(self._cohorts)
        bounds = min(items, default=""), max(items, default="")
        by_type = {type_: rows.bearing_on(items, *bounds) for type_, rows in self._rows.items()}
        doubtful = [row for type_, rows in by_type.items() if self._rows[type_].may_repeat for row in rows]
        repeated = list(said_more_than_once(doubtful, self._meanings, self._date_order))
        nodes = {id(each.relationship): "" for same in repeated for each in same.statements}
        merged = {each.relationship.type for same in repeated for each in same.statements}
        for type_, theirs in by_type.items():
            if type_ not in merged and self._rows[type_].are_plain(theirs):
                self._map_plain(type_, theirs, items)
                continue
            for pair, group in groupby(theirs, Relationship.pair):
                node, rows = self._iris.relationship(*pair), list(group)
                for relationship, own_node in self._repeats(rows, node) if len(rows) > 1 else ((rows[0], node),):
                    if id(relationship) in nodes:
                        nodes[id(relationship)] = own_node
                    else:
                        self._map(relationship, own_node, items)
        for same in sorted(repeated, key=lambda same: nodes[id(same.statements[0].relationship)]):
            self._map_as_one(same, nodes, items)
        return self._things

    def _map_plain(self, type_: RelationshipType, rows: Iterable[Relationship], items: Container[str]) -> None:
        """Gives what `_map` would, but most rows need not go through the patterns."""
        things, cohorts, node_of = self._things, self._cohorts.by_identifier, cache(self._iris.item)
        relation, outcomes = self._properties[type_], self._rows[type_].outcomes
        patterns = []
        for row in rows:
            source, target = row.source, row.target
            links, describes_target = outcomes[cohorts[source], cohorts[target]]
            if not (describes_target or source in items):
                continue
            if links is None or source == target:
                self._map(row, self._iris.relationship(*row.pair()), items)
                continue
            pattern, forward, backward = links
            if source in items:
                thing, other = things[source], node_of(target)
                for link in forward:
                    thing.triples.append((thing.node, link, other))
                thing.triples.append((thing.node, relation, other))
                patterns.append(pattern)
            if backward and target in items:
                thing, other = things[target], node_of(source)
                for link in backward:
                    thing.triples.append((thing.node, link, other))
        self.patterns_used.update({(type_.id, name): count for name, count in Counter(patterns).items()})

    def _repeats(self, rows: Sequence[Relationship], node: Node) -> Iterator[tuple[Relationship, Node]]:
        """The earliest row with no Id keeps the pair's IRI, so a later row, or one with an Id, moves none."""

        def seniority(relationship: Relationship) -> tuple[object, ...]:
            row = relationship.particulars
            begin, inverse = moment(row.begin, "", self._date_order), isinstance(relationship, InverseRow)
            return bool(row.id), (begin and begin.begin) or (), row, relationship.source, inverse

        first, *rest = sorted(rows, key=seniority)
        yield first, node
        taken = set()
        for relationship in rest:
            row = relationship.particulars
            path = f"id/{segment(row.id)}" if row.id else f"from/{segment(row.begin)}" if row.begin else ""
            if not path or path in taken:
                path = f"other/{digest(relationship.source, *row)}"
            taken.add(path)
            yield relationship, below(node, path)

    def _map(self, relationship: Relationship, node: Node, items: Container[str]) -> None:
        row = relationship.particulars
        dates = moments(row, self._date_order) if row.begin or row.end else (None, None)
        name, _ = self._add_pattern(relationship, node, row, self._meanings[relationship.type], dates, items)
        self._add_row(
            relationship, name, items, self._record(relationship, node, node) if row != NO_PARTICULARS else ()
        )

    def _map_as_one(self, same: SameRelationship, nodes: Mapping[int, Node], items: Container[str]) -> None:
        """One pattern has the roles and dates of all the rows. Its IRI is the shortest of the first row's type."""
        first, *_ = rows = [each.relationship for each in same.statements]
        node = min((nodes[id(each)] for each in rows if each.pair() == first.pair()), key=len)
        meaning, dates, ends = self._meanings[first.type], same.dates(), (first.source, first.target)
        source_role, target_role = map(same.role_of, reversed(ends) if meaning.reverse else ends)
        meaning = meaning._replace(source_role=source_role, target_role=target_role)
        source_role, target_role = (same.role_of(end) if same.has_typed_role(end) else "" for end in ends)
        begin, end = (date.text if date else "" for date in dates)
        row = Particulars(begin, "", end, "", source_role, target_role)
        name, triples = self._add_pattern(first, node, row, meaning, dates, items)
        has_node = any(subject == node for subject, _, _ in triples)
        for relationship in rows:
            own_node = nodes[id(relationship)]
            record = list(self._record(relationship, own_node, node))
            if has_node and own_node != node:
                record.append((own_node, dcterms.isReplacedBy, node))
            if relationship is not first:
                record.append((below(own_node, "record"), cw.repeats, below(nodes[id(first)], "record")))
            if relationship.type.declared and relationship.type.place:
                record.append((below(own_node, "record"), cw.keepsHeading, TRUE))
            self._add_row(relationship, name, items, record)

    def _add_pattern(
        self,
        relationship: Relationship,
        node: Node,
        row: Particulars,
        meaning: Meaning,
        dates: tuple[Span | None, Span | None],
        items: Container[str],
    ) -> tuple[str, list[Triple]]:
        """Adds the first of the patterns that fits, and the time-span. Returns the pattern's name and triples."""
        source_id, target_id = relationship.source, relationship.target
        source, target = self._things[source_id], self._things[target_id]
        # What is said of an item that another core writes is not kept here.
        of_source = source.triples if source_id in items else []
        of_target = target.triples if target_id in items else []
        if meaning.reverse:
            ends, row = (target, source, target_id, source_id), row.swapped()
        else:
            ends = source, target, source_id, target_id
        context = RelationshipContext(self._shared, *ends, node, row, meaning, dates)
        name, triples = first_pattern(context) if source is not target else ("", [])
        below_target = f"{target.node[:-1]}/"
        for triple in triples:
            (of_target if triple[0] == target.node or triple[0].startswith(below_target) else of_source).append(triple)
        if any(dates):
            of_source += time_span(node, duration(*dates))[1:]
        return name, triples

    def _add_row(self, relationship: Relationship, name: str, items: Container[str], record: Iterable[Triple]) -> None:
        source_id, type_, target_id = relationship[:3]
        self.patterns_used[type_.id, name] += 1
        if source_id in items:
            source = self._things[source_id]
            source.triples.append((source.node, self._properties[type_], self._things[target_id].node))
            source.triples.extend(record)

    def _record(self, relationship: Relationship, node: Node, dated: Node) -> Iterator[Triple]:
        """Many patterns have no room for dates or roles, so the row is kept as typed, whatever the pattern."""
        record = below(node, "record")
        yield record, TYPE, cw.RelationshipRecord
        yield record, cw.source, self._things[relationship.source].node
        yield record, cw.relationshipType, self._properties[relationship.type]
        yield record, cw.target, self._things[relationship.target].node
        for predicate, text in zip(AS_TYPED, relationship.particulars, strict=True):
            if text:
                yield record, predicate, literal(text)
        if any(moments(relationship.particulars, self._date_order)):
            yield record, cw.timeSpan, below(dated, "time-span")
