"""`build` of a generated network of people, with validation: how its time grows at ten times the size."""

import csv
import random
from itertools import product
from pathlib import Path

from benchmarks.build import timed_builds
from benchmarks.comparison import BenchmarkError, Figure, Row, Session, Skipped

PEOPLE = 100_000
RELATIONSHIPS_EACH = 5
TIMES = 10

_USUAL = (
    "married to", "friend of", "teacher of", "apprentice of", "colleague of", "employer of", "patron of",
    "corresponded with", "influenced by",
)  # fmt: skip
_TRADES = "net rope sail boat oar mast cask salt fish ice coal lime slate wool flax hemp tar iron lamp".split()  # noqa: SIM905
_FORMS = (
    "{} supplier of", "{} buyer of", "has {} agent", "sold {} to", "bought {} from", "traded {} with",
    "{} carrier for", "was paid in {} by", "{}_broker_of", "owed {} to",
)  # fmt: skip
NAMES = (*_USUAL, *(form.format(trade) for trade, form in product(_TRADES, _FORMS)))  # and "child of" makes 200


def compare(session: Session, people: int = PEOPLE) -> list[Row | Skipped]:
    sizes = {f"{size:,} people": size for size in (people // TIMES, people)}
    for name, size in sizes.items():
        write_network(session.scratch / name, size)
    (small, few), (large, many) = timed_builds(session, {name: session.scratch / name for name in sizes})
    if many < few * TIMES * 0.8:
        raise BenchmarkError(f"Ten times the rows gave {many:,} triples against {few:,}, so rows were lost or merged.")
    work = (
        f"`build` with validation of {people:,} people and {people * RELATIONSHIPS_EACH:,} relationships "
        f"({many:,} triples)"
    )
    time = Figure("crmweave", large.seconds, large.peak_bytes)
    tenth = Figure("a tenth of it", small.seconds, small.peak_bytes)
    return [Row(work, "s", time, tenth, ratio=time.value / tenth.value, floor=TIMES + 1, at_most=True)]


def write_network(folder: Path, people: int) -> None:
    """Nodes and edges as Gephi writes them. No two people are related twice, and every other target is a name."""
    chance = random.Random(people)
    folder.mkdir()
    with (folder / "people.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [("Id", "Label", "Type"), *((f"p{n}", f"Person {n}", "Person") for n in range(people))]
        )
    # A parent has a lower number than the child, so nobody is their own ancestor.
    edges = {(child, child // 3): "child of" for child in range(1, people)}
    while len(edges) < people * RELATIONSHIPS_EACH:
        one, other = sorted(chance.sample(range(people), 2), reverse=True)
        edges.setdefault((one, other), chance.choice(NAMES))
    with (folder / "edges.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(("Source", "Target", "Type", "Label"))
        writer.writerows(
            (f"p{one}", f"Person {other}" if other % 2 else f"p{other}", "Directed", name)
            for (one, other), name in edges.items()
        )
