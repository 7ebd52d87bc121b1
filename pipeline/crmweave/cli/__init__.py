"""The `crmweave` command. It parses arguments and prints; the work is done by the Python API."""

import click

from crmweave.cli.build import build
from crmweave.cli.diff import diff
from crmweave.cli.init import init
from crmweave.cli.inspect import inspect
from crmweave.cli.item import item
from crmweave.cli.link import link
from crmweave.cli.options import context_option
from crmweave.cli.process import Program
from crmweave.cli.publish import publish
from crmweave.cli.query import query
from crmweave.cli.related import related
from crmweave.cli.rules import rules
from crmweave.cli.search import path, search
from crmweave.cli.serve import serve
from crmweave.cli.types import types
from crmweave.cli.validate import shapes, validate


@click.group(cls=Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="crmweave", message="crmweave %(version)s")
def main() -> None:
    """Turn an archive's records into CIDOC CRM linked data.

    CIDOC CRM is the standard model for describing cultural heritage. crmweave writes your records in that model as
    a graph, which is a set of simple statements that other programs can read.

    Most commands read a SOURCE, which is where your records are. It can be a spreadsheet, a folder of tables, a
    database dump of Omeka Classic, the address of an Omeka site, a GEDCOM family tree, or XML records (EAD,
    EAC-CPF, LIDO, MODS or Dublin Core). crmweave works out which kind it is.

    A command ends with exit status 0 if all went well, and with 1 if a check failed or an edit was refused. It ends
    with 2 if the input could not be used or the command was typed wrongly.

    To read about one command, put --help after its name.

    \b
    Examples:
      crmweave inspect works.csv
      crmweave build works.csv -o archive.ttl
      crmweave build --help
    """


for command in (validate, shapes, diff, related, search, path, query, serve, publish):
    context_option(command)
for command in (build, inspect, validate, shapes, diff, related, search, path, query, serve, publish):
    main.add_command(command)
for command in (init, types, rules, link, item):
    main.add_command(command)
