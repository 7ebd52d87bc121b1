"""What the commands that edit share."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

import crmweave
from crmweave.cli.columns import columns
from crmweave.cli.options import Command
from crmweave.cli.process import printable, say
from crmweave.words import counted

if TYPE_CHECKING:
    from crmweave.editing.listing import ListedItem

_MOST_SHOWN = 25

folder_argument = click.argument("folder", metavar="DIR")
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one line of JSON for each result, for another program to read."
)
private_option = click.option(
    "--include-private",
    is_flag=True,
    help="Show the titles and values of private items, and the values of private fields.",
)
force_option = click.option(
    "--force", is_flag=True, help="Save the change even if existing relationships would then break a rule."
)


def edit_options(command: Command) -> Command:
    return click.option("--dry-run", is_flag=True, help="Show what would happen, but save nothing.")(
        private_option(command)
    )


def text_options(**helps: str) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for name, text in reversed(helps.items()):
            command = click.option(f"--{name.replace('_', '-')}", metavar="TEXT", help=text)(command)
        return command

    return decorate


def make(edit: Callable[..., "crmweave.Edit"], *arguments: Any, **options: Any) -> None:
    """Runs an edit with the options that were given, and tells how it ended."""
    try:
        done = edit(*arguments, **{name: value for name, value in options.items() if value is not None})
    except crmweave.EditRefused as refused:
        # A cycle is only a warning to `validate`, but here it is the reason.
        _print_findings([replace(finding, severity="violation") for finding in refused.findings])
        forcible = "force" in options and all(finding.kind == "rule" for finding in refused.findings)
        say("Refused. Nothing was changed." + " To save it all the same, give --force." * forcible)
        raise SystemExit(1) from None
    _print_findings(done.findings)
    click.echo(printable(done.summary if done.saved else f"This would be accepted, but was not saved. {done.summary}"))


def _print_findings(findings: Sequence["crmweave.Finding"]) -> None:
    from crmweave.validation.report import headed

    for finding in findings[:_MOST_SHOWN]:
        say(headed(finding))
    if len(findings) > _MOST_SHOWN:
        say(f"… and {len(findings) - _MOST_SHOWN:,} more.")


def print_json(rows: Sequence[Any]) -> None:
    click.echo("".join(json.dumps(row._asdict(), ensure_ascii=False) + "\n" for row in rows), nl=False)


def print_items(items: Sequence["ListedItem"], as_json: bool) -> None:
    if as_json:
        print_json(items)
    elif items:
        rows = ((item.identifier, item.title + ("" if item.public else " (private)")) for item in items)
        click.echo(columns(("Identifier", "Title"), rows))
    say(f"{counted(len(items), 'item')}.")
