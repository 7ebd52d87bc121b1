"""`crmweave search` and `crmweave path`."""

import json
from typing import Any

import click

import crmweave
from crmweave.cli.columns import columns
from crmweave.cli.options import source_options
from crmweave.cli.process import one_line, say
from crmweave.cli.usage_errors import require_source_first
from crmweave.words import counted


@click.command()
@click.argument("source")
@click.option(
    "--has",
    metavar="NAME",
    multiple=True,
    help='Find items that have this relationship, such as "parent of" or "child of". You can repeat this option.',
)
@click.option(
    "--has-not",
    metavar="NAME",
    multiple=True,
    help="Find items that do not have this relationship. You can repeat this option.",
)
@click.option("--any", is_flag=True, help="Find items that have at least one relationship.")
@click.option("--none", is_flag=True, help="Find items that have no relationships.")
@click.option(
    "--type",
    metavar="TYPE",
    help='Find items of this Type. Narrower terms count too, so Image also finds "Image, Photograph".',
)
@click.option(
    "--subject",
    metavar="SUBJECT",
    help='Find items with this Subject. Narrower terms count too, so People also finds "People, Physicians".',
)
@click.option("--title", metavar="WORDS", help="Find items whose title contains all these words.")
@click.option(
    "--json", "as_json", is_flag=True, help="Print one line of JSON for each item, for another program to read."
)
@source_options
def search(source: str, as_json: bool, **options: Any) -> None:
    """Find items by title, type, subject or relationship.

    SOURCE is an archive, an RDF file, or the address of a SPARQL endpoint (a graph database on the web). An item
    must meet all the conditions that you give. With no conditions, every item is listed.

    \b
    Examples:
      crmweave search my-archive --title "charles darwin"
      crmweave search my-archive --has "parent of" --has-not "married to"
      crmweave search my-archive --none --subject People
    """
    found = crmweave.search(source, **options)
    if as_json:
        click.echo("".join(json.dumps(item._asdict(), ensure_ascii=False) + "\n" for item in found), nl=False)
    elif found:
        click.echo(columns(("Identifier", "Title"), ((item.identifier, item.title) for item in found)))
    narrowed = not found and (options["type"] or options["subject"])
    advice = " --type and --subject match whole terms. crmweave inspect lists the Types in use."
    say(f"{counted(len(found), 'item')}.{advice if narrowed else ''}")


@click.command()
@click.argument("source")
@click.argument("start", metavar="A")
@click.argument("goal", metavar="B")
@click.option(
    "--json",
    "as_json",
    is_flag=True,
    help='Print the chain as JSON, for another program to read. If there is no chain, "steps" is null.',
)
@source_options
def path(source: str, start: str, goal: str, as_json: bool, **options: Any) -> None:
    """Show how two items are connected.

    The answer is a shortest chain of relationships from item A to item B. A and B are the identifiers of the items.
    SOURCE is an archive, an RDF file, or the address of a SPARQL endpoint (a graph database on the web).

    If A and B are relatives by birth, the last line says what A is to B, such as a granddaughter.

    \b
    Example:
      crmweave path my-archive gwen-raverat charles-darwin
    """
    require_source_first(source, start, goal)
    steps = crmweave.path(source, start, goal, **options)
    if as_json:
        described = [{"source": a._asdict(), "relationship": name, "target": b._asdict()} for a, name, b in steps or ()]
        kinship = {"kinship": steps.kinship} if steps and steps.kinship else {}
        click.echo(json.dumps({"steps": None if steps is None else described, **kinship}, ensure_ascii=False))
    elif not steps:
        said = "These are the same item." if steps == [] else f"No chain of relationships joins {start} and {goal}."
        click.echo(one_line(said))
    else:
        for a, name, b in steps:
            click.echo(one_line(f"{a.title} ({a.identifier}) {name} {b.title} ({b.identifier})"))
        if steps.kinship:
            click.echo(one_line(f"{steps[0].source.title} is {steps[-1].target.title}'s {steps.kinship}."))
