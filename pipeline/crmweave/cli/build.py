"""`crmweave build`."""

import shlex
import sys
import time
from collections import Counter
from typing import Any

import click

import crmweave
from crmweave.cli.options import engine_option, graph_output, infer_option, source_options
from crmweave.cli.process import say
from crmweave.words import counted

_EXAMPLES = 3


@click.command()
@click.argument("source")
@graph_output
@click.option(
    "--strict",
    is_flag=True,
    help="Write nothing if the checks find a violation, which is a problem more serious than a warning. The "
    "exit status is then 1.",
)
@click.option(
    "--validate/--no-validate", default=True, help="Run the checks, which is the default, or skip them to save time."
)
@infer_option
@engine_option
@source_options
def build(source: str, output: str, **options: Any) -> None:
    """Turn SOURCE into a CIDOC CRM graph, and check it.

    SOURCE is the file, folder or web address that holds your records. The graph is written to the file that you
    name with -o. Private items and private fields are left out.

    If the checks find problems, the first few of each kind are shown, and the file is still written. To see all of
    them, run crmweave validate.

    \b
    Examples:
      crmweave build works.csv -o archive.ttl
      crmweave build my-archive -o archive.nt.gz --strict
      crmweave build omeka.sql -o archive.ttl --base https://data.museum.example/
    """
    started = time.monotonic()
    try:
        result = crmweave.build(source, output, **options)
    except crmweave.ValidationError as error:
        _summarise(error.report, source)
        say(f"{error} Nothing was written, because of --strict.")
        raise SystemExit(1) from None
    _summarise(result.report, source)
    counts = [counted(result.items, "item"), counted(result.relationships, "relationship")]
    say(
        f"Wrote {'the graph' if output == '-' else output}: {', '.join(counts)}, "
        f"{counted(result.triples, 'triple')} in {time.monotonic() - started:.1f} s."
    )
    if output == "-" and sys.stdout.isatty():
        say("It went to the screen, and was not saved. To keep it in a file, add -o archive.ttl")
    if options["include_private"]:
        say("It includes private items and fields: do not publish it.")
    elif result.private_items:
        say(f"Left out as private: {counted(result.private_items, 'item')}.")
    if result.many_without_class:
        _advise_on_classes(result, source)
    if options["validate"] or not result.report.conforms:
        from crmweave.validation.results import tally

        if result.report.skipped:
            say(f"Checks that are switched off: {', '.join(result.report.skipped)}.")
        say(tally(result.report.findings))


def _advise_on_classes(result: "crmweave.Build", source: str) -> None:
    from crmweave.sources.location import shown_source

    say(
        f"{result.many_without_class:,} of the {result.items:,} items have no class. The graph does not say whether "
        "they are objects, people, places or events, so few of their fields can be put into CIDOC CRM.\n"
        "Add a column headed Type, or say what they are under [tables] or [classes] in crmweave.toml. "
        f"To see the lines to write, run: crmweave inspect {shlex.quote(shown_source(source))}"
    )


def _summarise(report: "crmweave.Report", source: str) -> None:
    """A few findings of each kind, and how to see the rest."""
    from crmweave.sources.location import shown_source
    from crmweave.validation.report import headed

    seen: Counter[str] = Counter()
    for finding in report.findings:
        seen[finding.kind] += 1
        if seen[finding.kind] <= _EXAMPLES:
            say(f"{headed(finding)}\n")
    if more := sum(max(count - _EXAMPLES, 0) for count in seen.values()):
        say(f"… and {more:,} more like these. To see them all: crmweave validate {shlex.quote(shown_source(source))}\n")
