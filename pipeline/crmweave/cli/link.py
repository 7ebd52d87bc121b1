"""`crmweave link`."""

import json
from typing import Any

import click

import crmweave
from crmweave.cli.editing import (
    edit_options,
    folder_argument,
    json_option,
    make,
    print_items,
    private_option,
    text_options,
)
from crmweave.cli.options import Command
from crmweave.cli.process import one_line, say
from crmweave.words import quoted

_particulars = text_options(
    begin="When it began.",
    begin_qualifier='How sure that is, such as "about".',
    end="When it ended.",
    end_qualifier="How sure that is.",
    source_role="The role of SOURCE.",
    target_role="The role of TARGET.",
)
_which = text_options(which='If it is recorded more than once: its Begin or Id, or "row 12".')


def _statement(command: Command) -> Command:
    for name in ("target", "name", "source"):
        command = click.argument(name)(command)
    return folder_argument(command)


@click.group()
def link() -> None:
    """Edit an archive folder's relationships.

    NAME is either name of a relationship type. An edit that would break a rule is refused, and exits 1.

    \b
    Examples:
      crmweave link add my-archive 104 "married to" 113 --begin 1912
      crmweave link options my-archive 104
    """


@link.command()
@_statement
@_particulars
@edit_options
def add(**options: Any) -> None:
    """Record that SOURCE NAME TARGET."""
    make(crmweave.link.add, **options)


@link.command()
@_statement
@_which
@text_options(new_source="Another source.", new_name="Another relationship.", new_target="Another target.")
@_particulars
@edit_options
def update(**options: Any) -> None:
    """Change a relationship. An empty TEXT clears a date or a role."""
    make(crmweave.link.update, **options)


@link.command()
@_statement
@_which
@edit_options
def remove(**options: Any) -> None:
    """Remove a relationship."""
    make(crmweave.link.remove, **options)


@link.command()
@folder_argument
@click.argument("identifier", metavar="ID")
@click.argument("name", required=False)
@json_option
@private_option
def options(folder: str, identifier: str, name: str | None, as_json: bool, include_private: bool) -> None:
    """List the names that an item may use; with NAME, the items that it may use that name with."""
    if name:
        found = crmweave.link.candidates(folder, identifier, name, include_private=include_private)
        print_items(found, as_json)
        if not found:
            say(f"The rules allow {identifier} no item for {quoted(name)}. Leave that out to see the names it may use.")
        return
    for each in crmweave.link.options(folder, identifier):
        click.echo(json.dumps({"name": each}, ensure_ascii=False) if as_json else one_line(each))
