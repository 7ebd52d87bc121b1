"""Questions as whole processes, with the cache empty and filled, against an unchecked `build` of the same archive."""

import os
import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import crmweave
from benchmarks import process
from benchmarks.build import timed_build
from benchmarks.comparison import BenchmarkError, Cost, Figure, Row, Session, Skipped
from benchmarks.network import write_network

REPEATS = 10  # of a second `related` call for each run, since it is over in a moment
PEOPLE = 12_500  # a network of this size has 100,000 roles

_ROLES = "--name", "roles", "--format", "csv"


def compare(session: Session) -> list[Row | Skipped]:
    with patch.dict(os.environ, CRMWEAVE_CACHE=str(session.scratch / "cache")):
        return [*_on_tate(session), _many_roles(session)]


def _on_tate(session: Session) -> list[Row]:
    archive, harbor = session.archive("tate-full"), session.archive("harbor")
    _ask(session, "query", archive, *_ROLES)  # which puts the whole graph in the cache
    item = _related_item(archive)
    emptied = session.scratch / "emptied"

    def apart(*arguments: str | Path, empty: bool = True) -> Cost:
        if empty:
            shutil.rmtree(emptied, ignore_errors=True)
        return _ask(session, *arguments, cache=emptied)

    costs = session.alternate(
        {
            "build": partial(timed_build, archive, session.scratch / "graph.nt", "--no-validate"),
            "first query": partial(apart, "query", archive, *_ROLES),
            "first related": partial(apart, "related", archive, item),
            "roles": partial(_ask, session, "query", archive, *_ROLES),
            "all-relationships": partial(_ask, session, "query", archive, "--name", "all-relationships"),
        }
    )
    large, small = (
        replace(session, runs=session.runs * REPEATS)
        .alternate(
            {
                "second related": partial(apart, "related", archive, item, empty=False),
                "related on harbor": partial(_ask, session, "related", harbor, _related_item(harbor)),
            }
        )
        .values()
    )
    row = partial(_in_builds, costs["build"])
    second = f"A second `related` call on tate-full, whole process, median of {session.runs * REPEATS}"
    sides = Figure("tate-full", large.seconds), Figure("harbor", small.seconds)
    return [
        row("The first `related` on tate-full, with an empty cache", costs["first related"], floor=2.5, aim=1.5),
        Row(second, "s", *sides, large.seconds / small.seconds, floor=2, aim=1, at_most=True),
        row("The first `query` on tate-full, with an empty cache", costs["first query"]),
        row("`query --name roles` on tate-full, cached (it states no roles)", costs["roles"], floor=1, aim=0.3),
        row("`query --name all-relationships` on tate-full, cached", costs["all-relationships"]),
    ]


def _many_roles(session: Session) -> Row:
    write_network(network := session.scratch / "network", PEOPLE)
    _ask(session, "query", network, *_ROLES)
    roles = len((session.scratch / "answer").read_bytes().splitlines()) - 1
    if roles < PEOPLE:
        raise BenchmarkError(f"A network of {PEOPLE:,} people gave only {roles:,} roles.")
    build, listing = session.alternate(
        {
            "build of the network": partial(timed_build, network, session.scratch / "graph.nt", "--no-validate"),
            "its roles": partial(_ask, session, "query", network, *_ROLES),
        }
    ).values()
    return _in_builds(build, f"`query --name roles` on a network with {roles:,} roles, cached", listing)


def _related_item(archive: Path) -> str:
    related = crmweave.search(archive, any=True)
    return related[len(related) // 2].identifier


def _ask(session: Session, *arguments: str | Path, cache: Path | None = None) -> Cost:
    variables = {"CRMWEAVE_CACHE": str(cache)} if cache else None
    command = [process.installed("crmweave"), *arguments]
    return process.run(command, session.scratch, stdout=session.scratch / "answer", variables=variables)


def _in_builds(build: Cost, work: str, cost: Cost, floor: float | None = None, aim: float | None = None) -> Row:
    ours = Figure("crmweave", cost.seconds, cost.peak_bytes)
    peer = Figure("`build --no-validate`", build.seconds, build.peak_bytes)
    return Row(work, "s", ours, peer, cost.seconds / build.seconds, floor, aim, at_most=True)
