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
    source_label='The heading that the source sees: "Parents,Parent".',
    target_label="The heading that the target sees.",
    source_rule="The id of the rule for the source.",
    target_rule="The id of the rule for the target.",
    directives='The ids of the types that lead to indirect items: "1, -14".',
    ancestry='Labels for a hierarchy: "Siblings,Sibling; Parents,Parent:Great *; Children,Child:Great *".',
    like='A known name whose CRM pattern it takes, such as "owned".',
    pattern='A CRM pattern, such as "chin" or "none".',
    kind='The relationship as a noun, such as "Marriage".',
    source_role="The source's usual role.",
    target_role="The target's usual role.",
)


@click.group()
def types() -> None:
    """Edit an archive folder's relationship types.

    NAME is either name of a type, or its id.

    \b
    Examples:
      crmweave types add my-archive taught "taught by" --source-rule people --target-rule people
      crmweave types edit my-archive "married to" --new-name "wed to"
    """


@types.command("list")
@folder_argument
@json_option
def list_(folder: str, as_json: bool) -> None:
    """List the types, in their order."""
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
    """Add a type. With no INVERSE name it reads the same both ways."""
    make(crmweave.types.add, **options)


@types.command()
@folder_argument
@click.argument("name")
@click.option("--new-name", metavar="TEXT", help="A new forward name. Its rows follow, and no IRI changes.")
@text_options(inverse="A new inverse name.")
@_details
@force_option
@edit_options
def edit(**options: Any) -> None:
    """Change a type. The relationships that this would break are shown first."""
    make(crmweave.types.edit, **options)


@types.command()
@folder_argument
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@edit_options
def order(folder: str, names: tuple[str, ...], **options: Any) -> None:
    """Put these types first, in this order."""
    make(crmweave.types.order, folder, *names, **options)


@types.command()
@folder_argument
@click.argument("name")
@edit_options
def remove(**options: Any) -> None:
    """Remove a type that no relationship or directive uses."""
    make(crmweave.types.remove, **options)
