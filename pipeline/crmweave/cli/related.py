"""`crmweave related`."""

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

import crmweave
from crmweave.cli.options import source_options
from crmweave.cli.process import one_line
from crmweave.cli.usage_errors import require_source_first

if TYPE_CHECKING:
    from crmweave.querying.related_items import Group, RelatedItem


@click.command()
@click.argument("source")
@click.argument("identifiers", metavar="ID...", nargs=-1, required=True)
@click.option(
    "--format",
    "form",
    type=click.Choice(["tree", "json", "svg"]),
    help="Choose how the answer is shown. The default, tree, is an indented list. json prints one line for each "
    "ID, and svg draws a diagram of one item.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON. This is the same as --format json.")
@click.option(
    "--generations",
    type=click.IntRange(min=1),
    metavar="N",
    help="Show at most N generations of ancestors and descendants, or N levels of another hierarchy. By "
    "default, all are shown.",
)
@click.option("--sparql", is_flag=True, help="Print the SPARQL queries that found the answer, instead of the tree.")
@source_options
def related(
    source: str, identifiers: tuple[str, ...], form: str | None, as_json: bool, sparql: bool, **options: Any
) -> None:
    """Show the items that are related to an item.

    SOURCE is an archive, an RDF file, or the address of a SPARQL endpoint (a graph database on the web). ID is the
    item's identifier, or its IRI (the web address that identifies it in the graph). You can give several IDs.

    In a graph that crmweave did not build, ID must be an IRI. To find an ID, use crmweave search.

    \b
    Examples:
      crmweave related my-archive charles-darwin
      crmweave related archive.ttl gwen-raverat kent --json --generations 2
      crmweave related my-archive charles-darwin --format svg > darwin.svg
    """
    require_source_first(source, *identifiers)
    if as_json and form not in (None, "json"):
        raise click.UsageError(f"--json and --format {form} ask for different things. Give one of them.")
    if form == "svg" and len(identifiers) > 1:
        raise click.UsageError("A diagram shows one item. Give only one ID with --format svg.")
    if form == "svg" and sparql:
        raise click.UsageError("A diagram cannot show the queries. Leave out either --sparql or --format svg.")
    for number, answer in enumerate(crmweave.related(source, *identifiers, **options)):
        if form == "svg":
            from crmweave.web.diagram import svg

            # Bytes, because XML is UTF-8 whatever the terminal's encoding.
            click.echo(svg(answer, _web_address, standalone=True).encode())
            continue
        if as_json or form == "json":
            queries = {"sparql": answer.queries} if sparql else {}
            click.echo(json.dumps(answer.as_dict() | queries, ensure_ascii=False))
            continue
        if number:
            click.echo()
        if sparql:
            click.echo("\n".join(answer.queries), nl=False)
        else:
            heading = click.style(one_line(answer.title), bold=True) + _dim(f" ({answer.identifier})")
            if answer.trail:
                wholes = (one_line(whole.title) + _dim(f" ({whole.identifier})") for whole in answer.trail)
                heading += f"\n{click.style('Within', fg='cyan')} {' > '.join(wholes)}"
            click.echo("\n".join([heading, *(_tree(answer.groups, "") if answer.groups else ["  No related items."])]))


def _web_address(item: "RelatedItem") -> str | None:
    return item.iri if item.iri.startswith(("http://", "https://")) else None


def _tree(groups: Sequence["Group"], margin: str) -> Iterator[str]:
    from crmweave.querying.generations import shortened

    for group, branch, inner in _branches(groups, margin):
        yield branch + click.style(one_line(shortened(group.label)), fg="cyan")
        for item, twig, deeper in _branches(group.items, inner):
            known = item.known()
            yield (
                twig + one_line(item.title) + _dim(f" ({item.identifier})") + (f": {one_line(known)}" if known else "")
            )
            yield from _tree(item.groups, deeper)


def _branches(parts: Sequence[Any], margin: str) -> Iterator[tuple[Any, str, str]]:
    for number, part in enumerate(parts, 1):
        last = number == len(parts)
        yield part, margin + ("└─ " if last else "├─ "), margin + ("   " if last else "│  ")


def _dim(text: str) -> str:
    return click.style(one_line(text), dim=True)
