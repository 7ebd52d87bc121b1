"""Options that several commands share."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import click

import crmweave
from crmweave.words import quoted

Command = TypeVar("Command", bound=Callable[..., Any])


def set_option(command: Command) -> Command:
    """`--set` goes into the repository's address, where a Python caller writes it too."""

    @wraps(command)
    def run(oai_set: str | None, **arguments: Any) -> Any:
        if oai_set is not None:
            from crmweave.sources.location import is_url
            from crmweave.sources.xml.harvest_address import with_set

            addresses = [name for name in ("source", "old", "new") if is_url(arguments.get(name) or "")]
            if not addresses:
                raise click.UsageError("--set needs the address of an OAI-PMH repository as the source.")
            arguments |= {name: with_set(arguments[name], oai_set) for name in addresses}
        return command(**arguments)

    option = click.option(
        "--set",
        "oai_set",
        metavar="NAME",
        help="Read only this set of records, when the source is the address of an OAI-PMH repository.",
    )
    return cast(Command, option(run))


def source_options(command: Command) -> Command:
    command = set_option(command)
    for option in (
        click.option(
            "--include-private",
            is_flag=True,
            help="Include private items and private fields. Do not publish the result.",
        ),
        click.option(
            "--config",
            metavar="FILE",
            help="Read more settings from this file. They are applied after those in the source's own crmweave.toml.",
        ),
        click.option(
            "--base",
            metavar="IRI",
            help="Start every IRI with this address, such as https://data.museum.example/. An IRI is the web address "
            "that identifies an item in the graph.",
        ),
    ):
        command = option(command)
    return command


def graph_output(command: Command) -> Command:
    for option in (
        click.option(
            "--format",
            metavar="NAME",
            help="Write this format, whatever the file is called. Choose turtle, ntriples, nquads, trig, jsonld or "
            "rdfxml.",
        ),
        click.option(
            "-o",
            "--output",
            metavar="FILE",
            default="-",
            help="Write to this file instead of the screen. Its ending chooses the format: .ttl, .nt, .nq, .trig, "
            ".jsonld or .rdf. Add .gz to compress the file.",
        ),
    ):
        command = option(command)
    return command


def _supply_contexts(ctx: click.Context, _: click.Parameter, pairs: tuple[str, ...]) -> None:
    files = {}
    for pair in pairs:
        address, _equals, file = pair.rpartition("=")  # an address may hold = too
        if not (address and file) or address in files:
            raise click.BadParameter(f"{quoted(pair)}: give each context once, as URL=FILE.")
        files[address] = file
    if files:
        ctx.with_resource(crmweave.json_ld_contexts(files))


context_option = click.option(
    "--context",
    metavar="URL=FILE",
    multiple=True,
    expose_value=False,
    callback=_supply_contexts,
    help="When a JSON-LD source names a context (its list of terms) at URL, read that context from FILE. "
    "crmweave never downloads one. You can repeat this option.",
)

infer_option = click.option(
    "--infer",
    is_flag=True,
    help="Add the statements that follow from the others, such as that each person is also an actor. These are "
    "the broader classes and properties, and each link in the opposite direction.",
)

engine_option = click.option(
    "--engine",
    type=click.Choice(["fast", "pyshacl"]),
    default="fast",
    help="Choose the program that runs the checks. The default is fast. pyshacl is slower, and is useful as a "
    "second opinion.",
)
