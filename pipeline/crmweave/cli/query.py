"""`crmweave query`."""

import sys
from typing import Any

import click

import crmweave
from crmweave.cli.columns import columns
from crmweave.cli.options import infer_option, source_options
from crmweave.cli.process import printable, say
from crmweave.words import counted, quoted


def _list(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from crmweave.querying.named_queries import description, named_queries, parameters_of

        rows = (
            (name, " ".join(f"{p}={kind.upper()}" for p, kind in parameters_of(text).items()), description(text))
            for name, text in named_queries().items()
        )
        click.echo(columns(("Name", "Parameters", "Answers"), rows))
        ctx.exit()


def _parameters(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    parameters = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals or name in parameters:
            raise click.BadParameter(f"{quoted(pair)}: give each parameter once, as NAME=VALUE.")
        parameters[name] = value
    return parameters


@click.command()
@click.argument("source")
@click.argument("sparql", required=False)
@click.option("--file", metavar="FILE", help="Read a SPARQL query from this file.")
@click.option("--name", metavar="NAME", help="Run the ready-made query that has this name.")
@click.option(
    "--param",
    "parameters",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_parameters,
    help="Give a value that the query needs, such as year=1850. You can repeat this option.",
)
@click.option(
    "--format",
    metavar="NAME",
    help="Print the answer as table (the default), csv, tsv, json or xml. A CONSTRUCT or DESCRIBE query returns "
    "a graph. For that, choose turtle (the default), another RDF format, table or csv.",
)
@click.option(
    "--list",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_list,
    help="List the ready-made queries, with the values that each one needs.",
)
@infer_option
@source_options
def query(source: str, sparql: str | None, format: str | None, **options: Any) -> None:
    """Run a ready-made query, or your own in SPARQL.

    SOURCE is an archive, an RDF file, or the address of a SPARQL endpoint (a graph database on the web). To run a
    ready-made query, give its name with --name. To see the names, use --list.

    SPARQL is the standard query language for graphs. Type your own query in quotation marks after SOURCE, or give
    its file with --file. Common prefixes, such as crm: and rdfs:, are already declared.

    \b
    Examples:
      crmweave query --list
      crmweave query my-archive --name all-relationships
      crmweave query my-archive --name network --format csv > edges.csv
      crmweave query my-archive --name in-force --param year=1850
      crmweave query my-archive "SELECT ?name { ?who a crm:E21_Person ; rdfs:label ?name }"
    """
    from crmweave.querying.named_queries import named_queries
    from crmweave.querying.results import is_graph, readable_rows

    if sparql in named_queries():
        raise click.UsageError(f"To run the query of that name, give --name {sparql}")
    result = crmweave.query(source, sparql, **options)
    format = (format or ("turtle" if is_graph(result) else "table")).lower()
    if format != "table":
        text = result.serialize(format)
        # As bytes, so that no system changes the line ends.
        click.echo(printable(text.replace("\r\n", "\n")) if sys.stdout.isatty() else text.encode(), nl=False)
    elif result.boolean is not None:
        click.echo(str(result.boolean).lower())
    else:
        if rows := readable_rows(result):
            click.echo(columns(result.variables, rows))
        say(f"{counted(len(rows), 'row')}.")
    if result.note:
        say(result.note)
