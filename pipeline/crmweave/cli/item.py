"""`crmweave item`."""

from typing import Any

import click

import crmweave
from crmweave.cli.editing import edit_options, folder_argument, make, text_options
from crmweave.cli.process import say

_identifier = click.argument("identifier", metavar="ID")
_new_field = click.option(
    "--new-field",
    "new_fields",
    is_flag=True,
    help="Allow a new field whose name is almost that of an existing field. Without this option, such a name is "
    "refused as a likely typing mistake.",
)


@click.group()
def item() -> None:
    """Add, change or remove the items of an archive folder.

    An item is one thing that the archive describes, such as a photograph or a person. An edit is refused if it
    would make one of the item's relationships break a rule. Mistakes that were there before do not stop an edit.

    \b
    Examples:
      crmweave item add my-archive 104 --title "Ada Clark" --type Reference --subject People
      crmweave item set my-archive 104 "Birth Date" 1890
    """


@item.command()
@folder_argument
@_identifier
@text_options(
    title="Give the item this title.",
    type="Give the item this Type, such as Image or Person.",
    subject="Give the item this Subject, such as People.",
)
@click.option(
    "--field",
    "others",
    nargs=2,
    multiple=True,
    metavar="FIELD VALUE",
    help="Give any other field a value. You can repeat this option.",
)
@click.option(
    "--public/--private", default=True, help="Make the item public, which is the default, or keep it private."
)
@_new_field
@edit_options
def add(
    title: str | None, type: str | None, subject: str | None, others: tuple[tuple[str, str], ...], **options: Any
) -> None:
    """Add an item.

    DIR is the archive folder. ID is the identifier for the new item. No other item may have it.

    \b
    Examples:
      crmweave item add my-archive 104 --title "Ada Clark" --type Reference --subject People
      crmweave item add my-archive 1902.1 --title "The mill" --type Image --field Date 1902
    """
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
    """Change one field of an item.

    DIR is the archive folder. ID is the item's identifier, and FIELD is the name of the field. The new VALUE
    replaces what the field held. You can give several values, so put quotation marks around one that contains
    spaces.

    To clear the field, give "" as the value. To make the item private, set the field Public to no. If a value
    starts with a minus sign, put -- before it.

    \b
    Examples:
      crmweave item set my-archive down-house Title "Down House, Kent"
      crmweave item set my-archive down-house Description ""
      crmweave item set my-archive down-house Public no
    """
    make(crmweave.item.set, value=values[0] if len(values) == 1 else values, **options)
    if len(values) > 1:
        say(f"Note: These are {len(values)} separate values. For one value with spaces, put it in quotation marks.")


@item.command()
@folder_argument
@_identifier
@click.option("--with-relationships", is_flag=True, help="Remove the item's relationships too.")
@edit_options
def remove(**options: Any) -> None:
    """Remove an item.

    DIR is the archive folder. ID is the item's identifier. If the item has relationships, the removal is refused
    unless you add --with-relationships.

    \b
    Example:
      crmweave item remove my-archive syms-covington --with-relationships
    """
    make(crmweave.item.remove, **options)
