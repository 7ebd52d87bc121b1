"""`crmweave diff`."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import crmweave
from crmweave.cli.options import source_options
from crmweave.cli.process import one_line, say
from crmweave.words import counted, listed

if TYPE_CHECKING:
    from crmweave.archive.changes import FieldChange

_SIGNS = {"added": "+", "removed": "-"}


@click.command()
@click.argument("old")
@click.argument("new")
@click.option("--json", "as_json", is_flag=True, help="Print the changes as JSON, for another program to read.")
@click.option("--exit-code", is_flag=True, help="End with exit status 1 if anything changed.")
@source_options
def diff(old: str, new: str, as_json: bool, exit_code: bool, **options: Any) -> None:
    """Show what changed between two versions of an archive.

    OLD and NEW are the two versions. Each can be a source of records, or a graph that crmweave built. The command
    compares their items, relationships, relationship types and rules.

    In the result, + marks what was added, - what was removed, and ~ what was changed. For a private item, only the
    identifier is shown.

    \b
    Examples:
      crmweave diff last-week.csv works.csv
      crmweave diff archive.ttl my-archive --exit-code
    """
    changes = crmweave.diff(old, new, **options)
    if as_json:
        click.echo(json.dumps({"changes": [change.as_dict() for change in changes]}, ensure_ascii=False, indent=2))
    else:
        click.echo("".join(f"{one_line(line)}\n" for change in changes for line in _lines(change)), nl=False)
        counts = Counter((change.kind, change.change) for change in changes)
        say(f"{listed(f'{counted(n, kind)} {how}' for (kind, how), n in counts.items()) or 'No changes'}.")
    raise SystemExit(1 if exit_code and changes else 0)


def _lines(change: "crmweave.Change") -> Iterator[str]:
    names = [_in_quotes(text) if name == "title" else text for name, text in change.names.items()]
    if change.kind == "relationship" and "relationship" not in change.names:
        names.insert(1, "…")
    note = f": {change.change}" if change.change.startswith("made") else " (private)" if change.private else ""
    yield " ".join([_SIGNS.get(change.change, "~"), change.kind, *names]) + note
    if change.change not in _SIGNS or change.kind == "relationship":
        yield from (f"    {field.field}: {_described(field)}" for field in change.fields)


def _described(field: "FieldChange") -> str:
    if field.change.startswith("made"):
        return field.change
    if field.old is None or field.new is None:
        return f"{field.change} (private)"
    old, new = ("; ".join(map(_in_quotes, values)) or "nothing" for values in (field.old, field.new))
    return f"{old} → {new}"


def _in_quotes(text: str) -> str:
    """In full, since the difference may be in the last word."""
    return json.dumps(text, ensure_ascii=False)
