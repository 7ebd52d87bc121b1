"""`crmweave item`."""

from typing import Any

import click

import crmweave
from crmweave.cli.editing import edit_options, folder_argument, make, text_options
from crmweave.cli.process import say

_identifier = click.argument("identifier", metavar="ID")
_new_field = click.option(
    "--new-field", "new_fields", is_flag=True, help="Add a field whose name is close to another's."
)


@click.group()
def item() -> None:
    """Edit an archive folder's items.

    Saving an item checks all its relationships. Only what an edit newly breaks refuses it.

    \b
    Examples:
      crmweave item add my-archive 500 --title "Ada Clark" --type Reference --subject People
      crmweave item set my-archive 500 "Birth Date" 1890
    """


@item.command()
@folder_argument
@_identifier
@text_options(title="Its Title.", type="Its Type.", subject="Its Subject.")
@click.option("--field", "others", nargs=2, multiple=True, metavar="FIELD VALUE", help="Any other field.")
@click.option("--public/--private", default=True, help="Whether it is published. Default: public.")
@_new_field
@edit_options
def add(
    title: str | None, type: str | None, subject: str | None, others: tuple[tuple[str, str], ...], **options: Any
) -> None:
    """Add an item."""
    fields = {name: value for name, value in (("Title", title), ("Type", type), ("Subject", subject)) if value}
    for name, value in others:
        fields[name] = f"{fields[name]} ^^ {value}" if name in fields else value
    make(crmweave.item.add, fields=fields, **options)


@item.command("set")
@folder_argument
@_identifier
@click.argument("field")
@click.argument("values", metavar="VALUE...", nargs=-1, required=True)
@_new_field
@edit_options
def set_(values: tuple[str, ...], **options: Any) -> None:
    """Set a field, or Public. An empty VALUE clears the field; put -- before one that starts with a minus."""
    make(crmweave.item.set, value=values[0] if len(values) == 1 else values, **options)
    if len(values) > 1:
        say(f"Note: These are {len(values)} separate values. For one value with spaces, put it in quotation marks.")


@item.command()
@folder_argument
@_identifier
@click.option("--with-relationships", is_flag=True, help="Remove its relationships too.")
@edit_options
def remove(**options: Any) -> None:
    """Remove an item."""
    make(crmweave.item.remove, **options)
