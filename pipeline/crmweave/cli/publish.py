"""`crmweave publish`."""

from typing import Any

import click

import crmweave
from crmweave.cli.options import source_options
from crmweave.cli.process import say
from crmweave.words import counted, quoted


@click.command()
@click.argument("source")
@click.option(
    "--to",
    metavar="DIR|URL",
    required=True,
    help="Write the site to this folder, or load the graph into the store at this address.",
)
@source_options
def publish(source: str, to: str, **options: Any) -> None:
    """Make a web site from SOURCE, ready to upload.

    SOURCE is the file, folder or web address that holds your records. The site is a folder of plain files that any
    web host can serve. It has a page for each item, and the graph to download. Give the address that the site will
    have with --base, or as base in crmweave.toml.

    To update the site, run the same command again. Files that you added to the folder are left alone. Nothing
    private is ever published, so this command refuses --include-private.

    If --to is the address of a store (a graph database), the graph is loaded there instead. It replaces this
    archive's earlier graph, and no other. If the store needs a login, set the environment variables
    CRMWEAVE_STORE_USER and CRMWEAVE_STORE_PASSWORD, or set CRMWEAVE_STORE_TOKEN.

    \b
    Example:
      crmweave publish my-archive --to site --base https://data.museum.example/
    """
    result = crmweave.publish(source, to, **options)
    if result.graph:
        say(f"Published {counted(result.items, 'item')} as the graph {result.graph}: {result.triples:,} triples.")
        if dates := result.altered_dates:
            say(
                f"Warning: the store altered {counted(len(dates), 'date')}, such as {dates[0]}, because it cannot "
                "hold dates that early."
            )
        return
    say(
        f"Published {counted(result.items, 'item')} to {to}: {counted(result.written, 'file')} written, "
        f"{result.unchanged:,} unchanged, {result.removed:,} removed."
    )
    say(f"Upload it so that its address is {result.base}")
    for finding in result.findings:
        say(f"Warning: {finding}")
    if result.renamed:
        identifier, folder = next(iter(result.renamed.items()))
        say(
            f"{counted(len(result.renamed), 'identifier')} cannot be the name of a folder, so another name was used. "
            f"For example, {quoted(identifier)} is at {folder}. The page 404.html sends browsers to the right place. "
            "To redirect other programs too, give your web host the list in redirects.txt."
        )
    if result.strays:
        say(
            f"Warning: publish has no record of {counted(len(result.strays), 'file')} among the items, such as "
            f"{result.strays[0]}, and left them alone. Delete any that show an item which is no longer public."
        )
