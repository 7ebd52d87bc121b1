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
    begin='Record when the relationship began, such as 1912 or "29 January 1839".',
    begin_qualifier='Add a word that qualifies the begin date, such as "about".',
    end="Record when the relationship ended.",
    end_qualifier='Add a word that qualifies the end date, such as "about".',
    source_role="Say what SOURCE is in this relationship, such as Husband.",
    target_role="Say what TARGET is in this relationship, such as Wife.",
)
_which = text_options(
    which="Choose one row, if the relationship is recorded more than once. Give its Begin, its Id, or "
    'its row as "row 12".'
)


def _statement(command: Command) -> Command:
    for name in ("target", "name", "source"):
        command = click.argument(name)(command)
    return folder_argument(command)


@click.group()
def link() -> None:
    """Add, change or remove relationships between items.

    A relationship joins two items of an archive folder, as in "Charles married to Emma". The first item is called
    its source, and the second its target. An edit that would break a rule is refused, with exit status 1.

    \b
    Examples:
      crmweave link options my-archive annie-darwin
      crmweave link add my-archive annie-darwin "resided at" down-house --begin 1842
    """


@link.command()
@_statement
@_particulars
@edit_options
def add(**options: Any) -> None:
    """Add a relationship between two items.

    DIR is the archive folder. SOURCE and TARGET are the identifiers of the two items. NAME is the name of the
    relationship, such as "married to". You can state a relationship from either end: A "parent of" B is the same as
    B "child of" A.

    \b
    Example:
      crmweave link add my-archive annie-darwin "resided at" down-house --begin 1842
    """
    make(crmweave.link.add, **options)


@link.command()
@_statement
@_which
@text_options(
    new_source="Replace SOURCE with the item that has this identifier.",
    new_name="Replace NAME with this relationship name.",
    new_target="Replace TARGET with the item that has this identifier.",
)
@_particulars
@edit_options
def update(**options: Any) -> None:
    """Change a relationship.

    DIR is the archive folder. SOURCE and TARGET are the identifiers of the two items. NAME is the name of the
    relationship, such as "married to". Only what you give as an option is changed. To clear a date or a role, give
    "" as its text.

    \b
    Example:
      crmweave link update my-archive robert-darwin "married to" susannah-darwin --source-role Husband
    """
    make(crmweave.link.update, **options)


@link.command()
@_statement
@_which
@edit_options
def remove(**options: Any) -> None:
    """Remove a relationship.

    DIR is the archive folder. SOURCE and TARGET are the identifiers of the two items. NAME is the name of the
    relationship, such as "married to". The two items stay in the archive.

    \b
    Example:
      crmweave link remove my-archive robert-darwin "married to" susannah-darwin
    """
    make(crmweave.link.remove, **options)


@link.command()
@folder_argument
@click.argument("identifier", metavar="ID")
@click.argument("name", required=False)
@json_option
@private_option
def options(folder: str, identifier: str, name: str | None, as_json: bool, include_private: bool) -> None:
    """List the relationships that the rules allow for an item.

    DIR is the archive folder. ID is the item's identifier. The command lists the names of the relationships that
    this item may have.

    If you add one of those names as NAME, it lists the items that may be at the other end.

    \b
    Examples:
      crmweave link options my-archive annie-darwin
      crmweave link options my-archive annie-darwin "resided at"
    """
    if name:
        found = crmweave.link.candidates(folder, identifier, name, include_private=include_private)
        print_items(found, as_json)
        if not found:
            say(f"The rules allow {identifier} no item for {quoted(name)}. Leave that out to see the names it may use.")
        return
    for each in crmweave.link.options(folder, identifier):
        click.echo(json.dumps({"name": each}, ensure_ascii=False) if as_json else one_line(each))
