"""`build` of tate-full to N-Triples, with its checks and without: triples a second against Morph-KGC, and memory."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from benchmarks import morph, process
from benchmarks.comparison import BenchmarkError, Cost, Figure, Row, Session, Skipped

MAPPING = Path(__file__).with_name("tate.rml.ttl")
LEAST_SHARE = 0.95  # of our triples, which the peer must write


def compare(session: Session) -> list[Row | Skipped]:
    archive = session.archive("tate-full")
    checked_file, plain_file, peer_file = (session.scratch / f"{name}.nt" for name in ("checked", "plain", "morph"))
    peer_command = morph.command(MAPPING, peer_file)

    def run_peer() -> Cost:
        peer_file.unlink(missing_ok=True)
        return process.run(peer_command, archive)

    checked, plain, peer_cost = session.alternate(
        {
            "build": partial(timed_build, archive, checked_file),
            "build --no-validate": partial(timed_build, archive, plain_file, "--no-validate"),
            "Morph-KGC": run_peer,
        }
    ).values()
    triples, peer_triples = triples_in(plain_file), triples_in(peer_file)
    if (of_checked := triples_in(checked_file)) != triples:
        raise BenchmarkError(f"The checked build wrote {of_checked:,} triples, and the unchecked one {triples:,}.")
    if peer_triples < triples * LEAST_SHARE:
        raise BenchmarkError(f"Morph-KGC wrote {peer_triples:,} triples, and we {triples:,}. Extend {MAPPING.name}.")
    if not plain.peak_bytes:
        raise BenchmarkError("The memory of crmweave build could not be read on this system.")
    peer = Figure(f"Morph-KGC {morph.VERSION}", peer_triples / peer_cost.seconds, peer_cost.peak_bytes)

    def row(command: str, cost: Cost, floor: float, aim: float) -> Row:
        work = (
            f"{command} of tate-full ({triples:,} triples in {cost.seconds:.2f} s; "
            f"the peer {peer_triples:,} in {peer_cost.seconds:.2f} s)"
        )
        ours = Figure("crmweave", triples / cost.seconds, cost.peak_bytes)
        return Row(work, "triples/s", ours, peer, ratio=ours.value / peer.value, floor=floor, aim=aim)

    memory = Figure("crmweave", plain.peak_bytes / 1e6, plain.peak_bytes)
    return [
        row("A checked `build`", checked, floor=1.25, aim=2),
        row("`build --no-validate`", plain, floor=2.5, aim=3),
        Row("Memory for `build --no-validate` of tate-full", "MB", memory, floor=1000, aim=300, at_most=True),
    ]


def timed_build(source: Path, graph: Path, *options: str, said: Path | None = None) -> Cost:
    """A build exits 0 even if it finds violations. Its summary of them goes to `said`."""
    graph.unlink(missing_ok=True)  # or later runs would pay for deleting the last one's file
    command: list[str | Path] = [process.installed("crmweave"), "build", *options, source, "-o", graph]
    return process.run(command, graph.parent, stderr=said)


def timed_builds(session: Session, sources: Mapping[str, Path], *options: str) -> list[tuple[Cost, int]]:
    """Builds the sources in turn, and gives each one's cost and its number of triples."""
    graphs = {name: session.scratch / f"{number}.nt" for number, name in enumerate(sources)}
    costs = session.alternate({name: partial(timed_build, sources[name], graphs[name], *options) for name in sources})
    return [(costs[name], triples_in(graphs[name])) for name in sources]


def triples_in(path: Path) -> int:
    """Distinct lines, so that neither side gains by repeating itself. Hashes keep the count's memory small."""
    with path.open("rb") as lines:
        count = len({hash(line) for line in lines if line.startswith((b"<", b"_:"))})
    if not count:
        raise BenchmarkError(f"{path.name} holds no triples.")
    return count
