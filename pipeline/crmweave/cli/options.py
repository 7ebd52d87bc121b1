"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def source_options(command: Command) -> Command:
    for option in (
        click.option("--include-private", is_flag=True, help="Include private items, fields and their values."),
        click.option("--config", metavar="FILE", help="Settings to lay over the source's own crmweave.toml."),
        click.option("--base", metavar="IRI", help="The address that all IRIs start with."),
    ):
        command = option(command)
    return command


def graph_output(command: Command) -> Command:
    for option in (
        click.option(
            "--format",
            metavar="NAME",
            help="turtle, ntriples, nquads, trig, jsonld or rdfxml, if the file's name does not say.",
        ),
        click.option(
            "-o",
            "--output",
            metavar="FILE",
            default="-",
            help="A .ttl, .nt, .nq, .trig, .jsonld or .rdf file, perhaps with .gz. Default: standard output.",
        ),
    ):
        command = option(command)
    return command


infer_option = click.option(
    "--infer", is_flag=True, help="Add superclasses, superproperties, inverses, and both ways of symmetric types."
)

engine_option = click.option(
    "--engine",
    type=click.Choice(["fast", "pyshacl"]),
    default="fast",
    help="The SHACL engine. pyshacl is the slower reference.",
)
