"""`crmweave init`."""

import shlex

import click

import crmweave
from crmweave.cli.editing import folder_argument
from crmweave.cli.options import set_option
from crmweave.cli.process import printable, say


@click.command()
@folder_argument
@click.option(
    "--from",
    "source",
    metavar="SOURCE",
    help="Copy the records from this file, folder or web address. Private items and fields are copied too, and "
    "stay marked as private.",
)
@click.option(
    "--base",
    metavar="IRI",
    help="Save this address as the base in the folder's settings. Every IRI (the web address that identifies an "
    "item in the graph) will start with it.",
)
@click.option(
    "--config", metavar="FILE", help="Read more settings from this file. They become part of the folder's settings."
)
@set_option
def init(folder: str, source: str | None, base: str | None, config: str | None) -> None:
    """Make an archive folder that you can edit.

    An archive folder holds your items and relationships as CSV tables, with a settings file. DIR is the folder to
    make. It starts with no items, and with common relationship types and rules.

    With --from, the folder is filled from your existing records instead. It then builds exactly the same graph as
    they do.

    \b
    Examples:
      crmweave init new-archive
      crmweave init copied-archive --from omeka.sql
    """
    from crmweave.validation.report import headed

    done = crmweave.init(folder, source, base=base, config=config)
    for finding in done.findings:  # all of them, since no later command knows what stayed in the source
        say(headed(finding))
    click.echo(printable(done.summary))
    name = shlex.quote(folder)
    if source:
        say("The folder contains everything that is private in the source. Share the graph, not the folder.")
    else:
        say(f'Add an item: crmweave item add {name} 1 --title "Ada Clark" --type Reference --subject People')
    say(
        f"Next, edit its tables in a spreadsheet, or in the browser: crmweave serve {name} --edit\n"
        f"  Check it: crmweave validate {name}\n"
        f"  Build it: crmweave build {name} -o archive.ttl\n"
        "  Before you publish, set base in crmweave.toml to your own web address."
    )
