"""`crmweave rules`."""

from typing import Any

import click

import crmweave
from crmweave.cli.editing import (
    edit_options,
    folder_argument,
    force_option,
    json_option,
    make,
    print_items,
    print_json,
    private_option,
    text_options,
)
from crmweave.cli.process import one_line, say
from crmweave.findings import InputError


@click.group()
def rules() -> None:
    """Edit an archive folder's rules.

    \b
    Examples:
      crmweave rules add my-archive "Reference with subject Events" "Type:^Reference;Subject:^Events"
      crmweave rules test my-archive people
    """


@rules.command("list")
@folder_argument
@json_option
def list_(folder: str, as_json: bool) -> None:
    """List the rules by description, with where each is used."""
    found = crmweave.rules.list(folder)
    if as_json:
        print_json(found)
        return
    if not found:
        say(
            "There are no rules, so any two items can be related. Write one with crmweave rules add, "
            "and give it to a type with crmweave types edit."
        )
    for rule in found:
        use = f"Used for the {', '.join(rule.used_by)}" if rule.used_by else "Not used"
        click.echo("\n    ".join(map(one_line, (f"{rule.description} (id {rule.id})", rule.rule, use))))


@rules.command()
@folder_argument
@click.argument("description")
@click.argument("rule")
@edit_options
def add(**options: Any) -> None:
    """Add a rule: Field:pattern pairs joined by ";"."""
    make(crmweave.rules.add, **options)


@rules.command()
@folder_argument
@click.argument("id")
@text_options(description="What it asks for, in words.", rule='Field:pattern pairs joined by ";".')
@force_option
@edit_options
def edit(**options: Any) -> None:
    """Change a rule. The relationships that this would break are shown first."""
    make(crmweave.rules.edit, **options)


@rules.command()
@folder_argument
@click.argument("rule", metavar="ID|RULE")
@json_option
@private_option
def test(folder: str, rule: str, as_json: bool, include_private: bool) -> None:
    """Show the items that a rule accepts."""
    try:
        print_items(crmweave.rules.test(folder, rule, include_private=include_private), as_json)
    except crmweave.EditRefused as malformed:
        raise InputError(str(malformed)) from None


@rules.command()
@folder_argument
@click.argument("id")
@edit_options
def remove(**options: Any) -> None:
    """Remove a rule that no type uses."""
    make(crmweave.rules.remove, **options)
