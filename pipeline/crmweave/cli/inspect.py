"""`crmweave inspect`."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import groupby
from textwrap import indent
from typing import TYPE_CHECKING, Any

import click

import crmweave
from crmweave.cli.columns import columns, wrapped
from crmweave.cli.options import source_options
from crmweave.cli.process import one_line, printable
from crmweave.words import counted, listed, quoted

if TYPE_CHECKING:
    from crmweave.mapping.inspection.results import ColumnReading, PathReading, TableReading

_MOST_FINDINGS = 6  # of each kind
_MOST_CLASSES = 30
_MOST_LINES = 3  # of what a sample became
_LONGEST_SAMPLE = 64
_KINDS = {
    "links": "links between items",
    "values": "further values for items",
    "mixed": "items of several kinds",
    "unknown": "items of no known kind",
}


@click.command()
@click.argument("source")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON, for another program to read.")
@source_options
def inspect(source: str, as_json: bool, **options: Any) -> None:
    """Show how crmweave understands SOURCE.

    SOURCE is the file, folder or web address that holds your records. Run this command before you build. It changes
    nothing.

    The report says what each table holds and what each column means, with the reason and a sample value. It ends
    with the columns that crmweave could not put into CIDOC CRM. For each of those, it offers a line for the
    settings file, crmweave.toml.

    \b
    Examples:
      crmweave inspect works.csv
      crmweave inspect my-archive --json
    """
    found = crmweave.inspect(source, **options)
    if as_json:
        facts = asdict(replace(found, findings=())) | {"findings": [f.as_dict() for f in found.findings]}
        click.echo(json.dumps(facts, ensure_ascii=False, indent=2))
    else:
        click.echo(printable("\n\n".join(_sections(found))))


def _sections(found: "crmweave.Inspection") -> Iterator[str]:
    yield (
        f"{counted(found.items, 'item')} ({found.private_items:,} private), "
        f"{counted(found.relationships, 'relationship')} ({found.private_relationships:,} private), "
        f"{counted(found.collections, 'collection')}, {counted(found.rules, 'rule')}"
    )
    yield from _tables(found.tables)
    kinds = {column.kind for column in found.columns} - {"links", "values"}
    for kind, group in groupby(found.columns, lambda column: column.kind):
        if kind in kinds:  # the columns of links stand under their tables
            heading = f"Columns of {'other items' if kind == 'unknown' else kind}" if len(kinds) > 1 else "Columns"
            yield "\n".join([heading, "-" * len(heading), *map(_column, group)])
    yield from _private(found)
    yield from _classes(found)
    if found.relationship_types:
        yield columns(
            ("Relationship type", "Relationships", "Pattern"),
            (
                (use.name, use.relationships, "direct triple only" if use.pattern == "none" else use.pattern)
                for use in found.relationship_types
            ),
        )
    yield from _findings(found.findings)
    yield from _gaps(found)
    yield from _unclaimed(found.unclaimed)
    if found.columns:
        yield from _reach(found.columns)
    elif found.private_items:
        yield "No column is shown, because every item is private. To see them, add --include-private."


def _tables(tables: "tuple[TableReading, ...]") -> Iterator[str]:
    for table in tables:
        taken = "not read" if table.kind == "ignored" else f"{counted(table.rows, 'row')}, taken for "
        taken += "" if table.kind == "ignored" else _KINDS.get(table.kind, table.kind)
        link = ":" if table.kind in ("unknown", "mixed", "ignored") else ", going by"
        lines = [f"Its key is {quoted(table.key)}. That column identifies each row."] if table.key else []
        lines += [f"{quoted(column)} {use}." for column, use in table.joins]
        first = wrapped(f"Table {quoted(table.name)}: {taken}{link} {table.reason}.", "", "  ")
        yield "\n".join([first, *(wrapped(line, "  ", "    ") for line in lines)])
    if tables:
        advice = (
            "If a table was misunderstood, copy its line into crmweave.toml and change the kind. The kinds are "
            "works, actors (people and groups), places, events, mixed (each row's Type decides), links, values and "
            "ignored."
        )
        yield _with_lines(advice, "\n".join(["[tables]", *(table.setting for table in tables)]))


def _column(column: "ColumnReading") -> str:
    meaning = column.meaning + " (kept as plain text)" * (column.pattern == "none" and not column.reaches_crm)
    lines = [wrapped(f"{column.name} ({counted(column.items, 'item')}): {meaning}", "", "      ")]
    if column.reason:
        lines.append(wrapped(column.reason, "    why:    "))
    lines.append(wrapped(quoted(column.sample, _LONGEST_SAMPLE), "    sample: "))
    became = list(column.became[:_MOST_LINES])
    if len(column.became) > _MOST_LINES:
        became[-1] += f" (and {len(column.became) - _MOST_LINES:,} more)"
    if column.values_tried and not column.reaches_crm:
        became = [f"nothing, in {counted(column.values_tried, 'value')} tried"]
    elif 0 < column.values_mapped < column.values_tried:
        became.append(f"({column.values_tried - column.values_mapped} of {column.values_tried} values added nothing)")
    lines += [wrapped(line, " " * 12 if n else "    became: ", " " * 14) for n, line in enumerate(became)]
    return "\n".join(lines)


def _private(found: "crmweave.Inspection") -> Iterator[str]:
    if private := [f"{one_line(field.name)} (private)" for field in found.fields if field.private]:
        yield wrapped(f"Kept out of the public graph and the site: {listed(private)}.")
    else:
        yield _with_lines(
            "No field is private. To keep some out of the graph and the site, such as the names of donors, "
            "name them in crmweave.toml, above any [heading]:",
            'private_fields = ["Its name"]',
        )


def _classes(found: "crmweave.Inspection") -> Iterator[str]:
    largest = set(sorted(found.classes, key=lambda use: -use.items)[:_MOST_CLASSES])
    rows = [(use.type or "(none)", use.subject, use.items, use.crm_class) for use in found.classes if use in largest]
    more = len(found.classes) - len(largest)
    yield columns(("Type", "Subject", "Items", "Class"), rows) + f"\n… and {more:,} more, which --json lists." * (
        more > 0
    )
    unclassed = any(use.crm_class.startswith("E1_") for use in found.classes)
    if unclassed and not any(field.pattern in ("type", "actor-kind") for field in found.fields):
        yield _with_lines(
            "No field was recognised as the Type, which says whether an item is a person, a place or an object. "
            "If one of your columns says that, rename it to Type, or name it in crmweave.toml:",
            '[fields]\n"Its name" = "type"',
        )


def _findings(findings: "tuple[crmweave.Finding, ...]") -> Iterator[str]:
    """A few of each kind, so that one common fault does not hide the others."""
    from crmweave.validation.report import headed

    seen: Counter[str] = Counter()
    for finding in findings:
        seen[finding.kind] += 1
        if seen[finding.kind] <= _MOST_FINDINGS:
            yield headed(finding)
    if more := sum(max(count - _MOST_FINDINGS, 0) for count in seen.values()):
        yield f"… and {more:,} more like these, which crmweave validate lists."


def _gaps(found: "crmweave.Inspection") -> Iterator[str]:
    """Those of columns are left for the end."""
    of_columns = {f"[fields]\n{column.setting}" for column in found.columns}
    if gaps := [gap for gap in found.not_understood if gap.setting not in of_columns]:
        yield wrapped(
            "Not understood. To explain each of these, copy the lines below it into crmweave.toml. "
            "Write each [heading] only once. If a line starts with #, check or complete it, and then remove the #."
        )
        yield from (_with_lines(gap.problem, gap.setting) for gap in gaps)


def _unclaimed(paths: "tuple[PathReading, ...]") -> Iterator[str]:
    if not paths:
        return
    yield columns(("Elements", "Format", "Unclaimed path"), ((each.elements, each.format, each.path) for each in paths))
    lines = []
    for name, group in groupby((each for each in paths if each.setting), lambda each: each.format):
        lines += [f"[xml.{name}]", *(each.setting for each in group)]
    if lines:
        advice = (
            "The text at these paths is kept as typed, but has no meaning in CIDOC CRM yet. "
            "To give it a general meaning, copy these lines into crmweave.toml. "
            "Change a field's name or pattern if you know a better one. To hide the text, write { private = true }."
        )
        yield _with_lines(advice, "\n".join(lines))


def _reach(readings: "tuple[ColumnReading, ...]") -> Iterator[str]:
    left = [column for column in readings if not column.reaches_crm]
    count = f"Columns with a meaning in CIDOC CRM: {len(readings) - len(left):,} of {len(readings):,}."
    if not left:
        yield count
        return
    lines = dict.fromkeys(column.setting for column in left)
    advice = (
        f"{count} The rest stay on the record only: their text is kept as typed, but crmweave draws no conclusions "
        "from it. You may leave them so. To give them a general meaning, copy these lines into crmweave.toml. "
        'A pattern is a kind of meaning. If you know a more exact one than "statement", write a line such as '
        '"Its name" = "medium" instead. The manual lists them under Patterns.'
    )
    if any(line.startswith("#") for line in lines):
        advice += (
            " A line that starts with # is switched off, because it would override your settings, the reading of an "
            "XML format, or the column's meaning for other items. Remove the # to use it."
        )
    yield _with_lines(advice, "\n".join(["[fields]", *lines]))


def _with_lines(text: str, settings: str) -> str:
    """Lines of settings are never wrapped, so that they can be pasted."""
    return f"{wrapped(text)}\n{indent(settings, '    ')}"
