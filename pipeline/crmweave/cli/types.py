"""`crmweave types`."""

from typing import Any

import click

import crmweave
from crmweave.cli.columns import columns
from crmweave.cli.editing import (
    edit_options,
    folder_argument,
    force_option,
    json_option,
    make,
    print_json,
    text_options,
)

_details = text_options(
    source_label="Set the heading above these related items on the source's page. Give the plural and then "
    'the singular, such as "Parents,Parent".',
    target_label="Set the heading above these related items on the target's page.",
    source_rule="Require the source to pass the rule that has this id.",
    target_rule="Require the target to pass the rule that has this id.",
    directives="Also show the items that are related to each target. Give the ids of the types to follow, "
    'such as "1, -14". 1 shows the items that point to the target by type 1, and -14 shows '
    "those that the target points to by type 14.",
    ancestry="Show this type as a family tree or another hierarchy. Give the headings for siblings, "
    'ancestors and descendants, such as "Siblings,Sibling; Parents,Parent:Great *; '
    'Children,Child:Great *". * repeats the heading before it.',
    like='Give this type the same meaning in CIDOC CRM as a name that crmweave knows, such as "owned".',
    pattern='Choose the way in which this type is written in CIDOC CRM, such as "ownership". With '
    '"none", only the plain link between the two items is written.',
    kind='Name the relationship with a noun, such as "Marriage", for use in the graph.',
    source_role="Set the source's role, such as Teacher, for relationships that give none.",
    target_role="Set the target's role, such as Pupil, for relationships that give none.",
)


@click.group()
def types() -> None:
    """List or edit the relationship types of an archive folder.

    A relationship type is a kind of relationship, such as "child of". It has a second name for the opposite
    direction, such as "parent of". In "A child of B", A is called the source and B the target.

    \b
    Examples:
      crmweave types list my-archive
      crmweave types add my-archive taught "taught by"
    """


@types.command("list")
@folder_argument
@json_option
def list_(folder: str, as_json: bool) -> None:
    """List the relationship types.

    DIR is the archive folder. The list shows each type's two names, the ids of the rules for its source and target,
    and how many relationships use it. "Pattern" is the way in which the type is written in CIDOC CRM. "Leads on"
    shows its directives and ancestry, which crmweave types add --help explains.

    \b
    Example:
      crmweave types list my-archive
    """
    found = crmweave.types.list(folder)
    if as_json:
        print_json(found)
        return
    header = ("Id", "Name", "Inverse", "Rules", "Pattern", "Used", "Leads on")
    rows = (
        (
            t.id,
            t.name,
            t.inverse,
            f"{t.source_rule or '-'}, {t.target_rule or '-'}",
            t.pattern,
            t.relationships,
            " ".join([t.directives, "ancestry" * bool(t.ancestry)]).strip(),
        )
        for t in found
    )
    click.echo(columns(header, rows))


@types.command()
@folder_argument
@click.argument("name")
@click.argument("inverse", required=False)
@_details
@edit_options
def add(**options: Any) -> None:
    """Add a relationship type.

    DIR is the archive folder. NAME reads from the first item (the source) to the second (the target), such as
    "taught". INVERSE reads the other way, such as "taught by". Leave INVERSE out if the name is the same both ways,
    as "married to" is.

    \b
    Examples:
      crmweave types add my-archive taught "taught by" --source-rule 2 --target-rule 2
      crmweave types add my-archive "neighbour of"
    """
    make(crmweave.types.add, **options)


@types.command()
@folder_argument
@click.argument("name")
@click.option(
    "--new-name",
    metavar="TEXT",
    help="Rename the type. Its relationships are updated, and their addresses in the graph stay the same.",
)
@text_options(inverse="Change the name for the opposite direction.")
@_details
@force_option
@edit_options
def edit(**options: Any) -> None:
    """Change a relationship type.

    DIR is the archive folder. NAME is either name of the relationship type, or its id. The source is the first item
    of a relationship, and the target is the second.

    Only what you give as an option is changed. To clear something, give "" as its text. If existing relationships
    would then break a rule, they are shown and nothing is saved.

    \b
    Example:
      crmweave types edit my-archive "married to" --new-name "wed to"
    """
    make(crmweave.types.edit, **options)


@types.command()
@folder_argument
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@edit_options
def order(folder: str, names: tuple[str, ...], **options: Any) -> None:
    """Change the order of the relationship types.

    DIR is the archive folder. The types that you name come first, in the order given. The others follow in their
    present order. Related items are shown in this order.

    \b
    Example:
      crmweave types order my-archive "married to" "child of"
    """
    make(crmweave.types.order, folder, *names, **options)


@types.command()
@folder_argument
@click.argument("name")
@edit_options
def remove(**options: Any) -> None:
    """Remove a relationship type that is not in use.

    DIR is the archive folder. NAME is either name of the relationship type, or its id. The removal is refused while
    a relationship has this type, or while another type's directives name it.

    \b
    Examples:
      crmweave types add my-archive taught "taught by"
      crmweave types remove my-archive taught
    """
    make(crmweave.types.remove, **options)
