"""`crmweave validate` and `crmweave shapes`."""

from typing import Any

import click

import crmweave
from crmweave.cli.options import engine_option, graph_output, source_options
from crmweave.cli.process import printable, say

_BY_ENDING = {"json": "json", "xml": "junit", "html": "html", "htm": "html", "ttl": "shacl"}


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@click.option(
    "--format",
    type=click.Choice(["text", "json", "junit", "github", "html", "shacl"]),
    help="Write the report in this format. By default, the ending of the file after -o chooses it (.json, .xml "
    "for junit, .html or .ttl for shacl), and any other report is text.",
)
@click.option("-o", "--output", metavar="FILE", help="Write the report to this file instead of the screen.")
@click.option(
    "--all",
    "everything",
    is_flag=True,
    help="Show every finding. Without this option, a text report shows only the first few of a long group.",
)
@click.option(
    "--shapes",
    metavar="PATH",
    multiple=True,
    help="Also run your own checks from this file or folder. They must be shapes, which are checks written in "
    "the SHACL language. You can repeat this option.",
)
@click.option(
    "--shapes-only", is_flag=True, help="Run only the checks that you give with --shapes, and none of crmweave's own."
)
@click.option(
    "--fail-on",
    type=click.Choice(["violation", "warning", "info"]),
    default="violation",
    help="End with exit status 1 if any finding is at least this serious. The default is violation. With info, "
    "even a note fails.",
)
@click.option(
    "--skip", metavar="CHECK", multiple=True, help="Switch off one check, such as no-role. You can repeat this option."
)
@click.option(
    "--baseline",
    metavar="FILE",
    help="Accept the findings that this file lists, and report only new ones. Make the file with --write-baseline.",
)
@click.option(
    "--write-baseline",
    metavar="FILE",
    help="Save today's findings in this file, so that later runs with --baseline accept them.",
)
@engine_option
@source_options
def validate(
    sources: tuple[str, ...], format: str | None, output: str | None, everything: bool, **options: Any
) -> None:
    """Check an archive, or any CIDOC CRM graph, for mistakes.

    SOURCE is the file, folder or web address that holds your records. It can also be one or more RDF files, or
    folders of them. These are checked together as one graph.

    Each problem in the report is called a finding. A finding is a violation, a warning or a note. The exit status
    is 1 if there is a violation.

    Private items are checked too. The report shows only their identifiers, unless you add --include-private.

    \b
    Examples:
      crmweave validate my-archive
      crmweave validate archive.ttl --shapes ours.ttl --format junit -o report.xml
      crmweave validate my-archive --write-baseline accepted.json
      crmweave validate my-archive --baseline accepted.json
    """
    from crmweave.export.output import spare_sources, whole_file

    spare_sources(output or "-", *sources, *options["shapes"], options["baseline"])
    report = crmweave.validate(*sources, **options)
    format = format or _BY_ENDING.get((output or "").rpartition(".")[2].lower(), "text")
    text = report.render(format, everything=everything)
    if output and output != "-":
        from crmweave.validation.reports.outline import outcome

        with whole_file(output) as file:
            file.write(text.encode())
        say(f"Wrote {output}. {' '.join(outcome(report))}")
    else:
        click.echo(printable(text) if format == "text" else text, nl=False)
    raise SystemExit(0 if report.passes else 1)


@click.command()
@click.argument("source")
@graph_output
@source_options
def shapes(source: str, output: str, **options: Any) -> None:
    """Write the checks of SOURCE as a SHACL file.

    SHACL is the standard language for checking a graph, and each check in it is called a shape. The file holds the
    shapes for CIDOC CRM and for the rules of SOURCE, as crmweave validate uses them. Any SHACL program can run
    them.

    \b
    Example:
      crmweave shapes my-archive -o shapes.ttl
    """
    crmweave.shapes(source, output, **options)
