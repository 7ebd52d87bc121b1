"""`crmweave validate` and `crmweave shapes`."""

from typing import Any

import click

import crmweave
from crmweave.cli.options import engine_option, graph_output, source_options
from crmweave.cli.process import printable


@click.command()
@click.argument("source")
@click.option("--format", type=click.Choice(["text", "json"]), default="text", help="The form of the report.")
@engine_option
@source_options
def validate(source: str, format: str, **options: Any) -> None:
    """Check SOURCE against its relationship rules.

    Exits 1 if there is a violation. Private items are checked too, and named by identifier alone.

    \b
    Examples:
      crmweave validate my-archive
      crmweave validate omeka.sql --format json > report.json
    """
    report = crmweave.validate(source, **options)
    text = report.render(format)
    click.echo(printable(text) if format == "text" else text, nl=False)
    raise SystemExit(0 if report.conforms else 1)


@click.command()
@click.argument("source")
@graph_output
@source_options
def shapes(source: str, output: str, **options: Any) -> None:
    """Write the SHACL shapes that validate uses, for any engine.

    \b
    Example:
      crmweave shapes my-archive -o shapes.ttl
    """
    crmweave.shapes(source, output, **options)
