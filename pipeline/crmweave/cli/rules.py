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
    """List, test or edit the rules of an archive folder.

    A rule says which items may be at one end of a relationship. For example, "married to" can have a rule that
    accepts only people. Add the rule here, and then attach it to a relationship type with crmweave types edit.

    \b
    Examples:
      crmweave rules list my-archive
      crmweave rules test my-archive "Subject:^People"
    """


@rules.command("list")
@folder_argument
@json_option
def list_(folder: str, as_json: bool) -> None:
    """List the rules, and the relationship types that use them.

    DIR is the archive folder. Each rule is shown with its id, which the other commands need.

    \b
    Example:
      crmweave rules list my-archive
    """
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
    """Add a rule.

    DIR is the archive folder. DESCRIPTION says in words what the rule accepts. It is shown when a relationship
    breaks the rule.

    RULE is one or more conditions with ";" between them. A condition is a field's name, a colon and a regular
    expression (a notation for matching text). For example, Type:^Image accepts an item whose Type begins with
    "Image". An item must meet all the conditions.

    \b
    Example:
      crmweave rules add my-archive "Image of a ship" "Type:^Image;Subject:^Vessels"
    """
    make(crmweave.rules.add, **options)


@rules.command()
@folder_argument
@click.argument("id")
@text_options(
    description="Replace the words that describe the rule.",
    rule="Replace the conditions of the rule. Write them as for crmweave rules add.",
)
@force_option
@edit_options
def edit(**options: Any) -> None:
    """Change a rule.

    DIR is the archive folder. ID is the rule's id, as crmweave rules list shows it. If existing relationships would
    break the changed rule, they are shown and nothing is saved.

    \b
    Example:
      crmweave rules edit my-archive 9 --description "Map or chart" --rule "Type:^(Map|Chart)"
    """
    make(crmweave.rules.edit, **options)


@rules.command()
@folder_argument
@click.argument("rule", metavar="ID|RULE")
@json_option
@private_option
def test(folder: str, rule: str, as_json: bool, include_private: bool) -> None:
    """Show the items that a rule accepts.

    DIR is the archive folder. Give the id of an existing rule, or the conditions of a rule that you want to try.
    Nothing is changed.

    \b
    Examples:
      crmweave rules test my-archive 6
      crmweave rules test my-archive "Subject:^People"
    """
    try:
        print_items(crmweave.rules.test(folder, rule, include_private=include_private), as_json)
    except crmweave.EditRefused as malformed:
        raise InputError(str(malformed)) from None


@rules.command()
@folder_argument
@click.argument("id")
@edit_options
def remove(**options: Any) -> None:
    """Remove a rule that no relationship type uses.

    DIR is the archive folder. ID is the rule's id, as crmweave rules list shows it. The example first takes rule 9
    away from the type that uses it.

    \b
    Examples:
      crmweave types edit my-archive "shows location" --source-rule ""
      crmweave rules remove my-archive 9
    """
    make(crmweave.rules.remove, **options)
