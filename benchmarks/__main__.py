"""The command: run the chosen comparisons and print one table."""

import compileall
import tempfile
from collections.abc import Callable
from pathlib import Path

import click

import crmweave
from benchmarks import (
    build,
    earlier,
    edit,
    finding_aid,
    network,
    publish,
    questions,
    related,
    scale,
    serve,
    table,
    tables,
    validate,
    validate_file,
)
from benchmarks.comparison import BenchmarkError, Row, Session, Skipped

# A new comparison is a module with a `compare` function, and a line here.
COMPARISONS: dict[str, Callable[[Session], list[Row | Skipped]]] = {
    "build": build.compare,
    "validate": validate.compare,
    "validate-file": validate_file.compare,
    "validate-growth": validate_file.growth,
    "related": related.compare,
    "questions": questions.compare,
    "scale": scale.compare,
    "tables": tables.compare,
    "network": network.compare,
    "xml": finding_aid.compare,
    "serve": serve.compare,
    "publish": publish.compare,
    "edit": edit.compare,
    "earlier": earlier.compare,
}
ARCHIVES = Path(__file__).resolve().parents[2] / "shared" / "archives"


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("names", nargs=-1, type=click.Choice(list(COMPARISONS)))
@click.option(
    "--archives",
    type=click.Path(path_type=Path, resolve_path=True),
    default=ARCHIVES,
    metavar="DIR",
    help="The folder that holds harbor, royals, tate and tate-full. Default: ../shared/archives.",
)
@click.option("--runs", type=click.IntRange(min=1), default=3, show_default=True, metavar="N", help="Runs a side.")
@click.option("--against", default="", metavar="COMMIT", help="The commit that `earlier` compares this checkout with.")
def main(names: tuple[str, ...], archives: Path, runs: int, against: str) -> None:
    """Run crmweave and its peers in turn, and print a Markdown table. With no name, run every comparison.

    Exits 1 if a floor is missed, and 2 if a comparison cannot be made.
    """
    # pip has compiled the peers, but leaves an editable install to its first run, which may be told not to save it.
    compileall.compile_dir(Path(crmweave.__file__).parent, quiet=2)
    rows: list[Row | Skipped] = []
    failed = False
    for name in dict.fromkeys(names or COMPARISONS):
        with tempfile.TemporaryDirectory(prefix="crmweave-benchmark-") as scratch:
            try:
                rows += COMPARISONS[name](Session(archives, runs, Path(scratch), against))
            except BenchmarkError as error:
                # Carry on: the other comparisons' figures take minutes to get.
                click.echo(f"Error in {name}: {error}", err=True)
                failed = True
    if rows:
        click.echo(table.markdown(rows, runs))
    if failed:
        raise SystemExit(2)
    if any(isinstance(row, Row) and row.holds is False for row in rows):
        raise SystemExit(1)


if __name__ == "__main__":
    main()
