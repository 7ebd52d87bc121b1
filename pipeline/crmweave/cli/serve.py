"""`crmweave serve`."""

from typing import Any

import click

import crmweave
from crmweave.cli.options import source_options
from crmweave.cli.process import say


@click.command()
@click.argument("source")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="N",
    help="Use this port, which is the number at the end of the address. The default is 8000. With 0, crmweave "
    "picks a free port.",
)
@click.option(
    "--host",
    default="127.0.0.1",
    metavar="ADDRESS",
    help="Listen on this network address. The default, 127.0.0.1, lets only this computer see the site. With "
    "0.0.0.0, other computers can see it too.",
)
@click.option(
    "--edit",
    is_flag=True,
    help="Add pages for editing. SOURCE must be an archive folder, and only this computer can open the site.",
)
@source_options
def serve(source: str, **options: Any) -> None:
    """Browse or edit an archive in your web browser.

    This command starts a web site on your computer and prints its address. The site has a page for each item, its
    linked data, and a SPARQL endpoint for queries. Press Ctrl-C to stop it.

    SOURCE is the file, folder or web address that holds your records. It can also be any CIDOC CRM graph.

    \b
    Examples:
      crmweave serve my-archive
      crmweave serve my-archive --edit
      crmweave serve archive.ttl --host 0.0.0.0 --port 8080
    """

    def ready(url: str) -> None:
        click.echo(f"Serving at {url}")
        if options["edit"]:
            say("Keep this address to yourself: its token lets anyone on this computer edit the archive.")
        say("Press Ctrl-C to stop.")

    crmweave.serve(source, ready=ready, **options)
