"""Warnings about what an archive leaves unsaid, or says in a way that cannot be read."""

from collections.abc import Iterator

from crmweave.archive.known_names import meaning_of
from crmweave.archive.model import Archive
from crmweave.archive.settings import DateOrder
from crmweave.findings import Finding
from crmweave.mapping.both_ends import said_more_than_once
from crmweave.mapping.labels import name_from_parts, object_names
from crmweave.mapping.layouts import Layouts
from crmweave.mapping.relationships import relationship_date_order
from crmweave.validation.image_findings import image_findings
from crmweave.validation.private_mentions import private_mentions
from crmweave.validation.unreadable_values import UnreadableValues, date_advice
from crmweave.words import counted, listed, quoted

_IN_ITS_ROW = "Give it a source rule and a target rule in the relationship types."
_WITH_NO_ROW = "To limit it, use crmweave rules add and crmweave types edit on an archive folder."


def archive_findings(archive: Archive, reveal: bool) -> Iterator[Finding]:
    yield from _types_without_rules(archive)
    yield from _items(archive, reveal)
    yield from private_mentions(archive)
    order = relationship_date_order(archive)
    yield from _differing_dates(archive, order)
    for source, type_, target, row, place in archive.relationships:
        for name, text in (("Begin", row.begin), ("End", row.end)):
            if text and (advice := date_advice(text, order)):
                shown = reveal or (archive.items[source].public and archive.items[target].public)
                called = f"The {name} of {source} {type_.source_name} {target}"
                details = {
                    "source": source,
                    "relationship": type_.source_name,
                    "target": target,
                    "field": name,
                }
                value = f", {quoted(text)}," if shown else ""
                yield Finding("date", "warning", f"{called}{value} {advice}", place, details)


def _differing_dates(archive: Archive, order: DateOrder | None) -> Iterator[Finding]:
    if not any(each.particulars.begin or each.particulars.end for each in archive.relationships):
        return
    meanings = {type_: meaning_of(type_, archive.settings.relationships) for type_ in archive.types.values()}
    for same in said_more_than_once(archive.relationships, meanings, order):
        if rows := same.differing_dates():
            other, (source, type_, target, _, place) = rows
            message = (
                f"{source} {type_.source_name} {target} is also recorded at {other.place}, with dates that overlap "
                "but differ. The two are taken for one relationship. Give both rows the same dates."
            )
            details = {"source": source, "relationship": type_.source_name, "target": target}
            yield Finding("dates-differ", "warning", message, place, details)


def _types_without_rules(archive: Archive) -> Iterator[Finding]:
    if archive.from_crosswalks:
        return
    # The reader names what it makes from a role, a key or a parent. Only a table of relationships has a user's names.
    derived = {(use.place.file, use.place.part) for use in archive.tables if use.kind != "links" or use.columns}
    used = {each.type for each in archive.relationships if (each.place.file, each.place.part) not in derived}
    for type_ in archive.types.values():
        if not (type_.source_rule or type_.target_rule) and (type_.place or type_ in used):
            advice = _IN_ITS_ROW if type_.place else _WITH_NO_ROW
            message = f"The type {quoted(type_.source_name)} has no rules, so it can join any two items. {advice}"
            yield Finding("no-rules", "warning", message, type_.place, {"relationship": type_.source_name})


def _items(archive: Archive, reveal: bool) -> Iterator[Finding]:
    layouts, unreadable, untitled = Layouts(archive), UnreadableValues(reveal), []
    for item in archive.items.values():
        layout = layouts.of(item)
        if not (layout.titles or name_from_parts(item, layout) or object_names(item, layout)):
            untitled.append(item)
        yield from unreadable.check(item, layout)
    yield from unreadable.findings()
    yield from image_findings(archive, layouts, reveal)
    if untitled:
        message = (
            f"The identifier is shown in place of a title for {counted(len(untitled), 'item')} with no title, such "
            f"as {listed(i.identifier for i in untitled[:3])}. Fill in the Title column. "
            'If another column holds the titles, name it under [fields] in crmweave.toml: Caption = "title"'
        )
        yield Finding("no-title", "warning", message, untitled[0].place)
