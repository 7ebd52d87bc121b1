"""Maps an archive into an output, a graph to check, or both. A large archive is mapped on several cores."""

import shutil
import tempfile
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise
from typing import IO, NamedTuple

from crmweave import progress
from crmweave.archive.model import Archive
from crmweave.export.formats import Format
from crmweave.export.output import write_text
from crmweave.forks import cores_for_forks, forked
from crmweave.mapping.mapper import Mapper
from crmweave.mapping.shared_nodes import SharedNodes
from crmweave.rdf.inference import with_inferences
from crmweave.rdf.terms import Block
from crmweave.validation.graph_file import GraphFile

_SMALLEST_SHARE = 3000  # items; below this a fork saves nothing
_MOST_SHARES = 4  # reading takes one core however many there are, and each share takes memory


class Output(NamedTuple):
    file: IO[bytes]
    format: Format


class _Share(NamedTuple):
    """What another core hands back, besides the text."""

    triples: int
    shared: SharedNodes
    checked: GraphFile | None


@dataclass
class ParallelBuild:
    """The result is the same, byte for byte, on any number of cores."""

    archive: Archive
    output: Output | None = None
    checked: GraphFile | None = None
    infer: bool = False  # for the output alone
    triples: int = 0

    def run(self, includes_private: bool = False, label: str = "Mapping") -> int:
        """Returns the number of triples."""
        first, *others = self._shares()
        with ExitStack() as stack:
            mapper = Mapper(self.archive)
            finishers = [self._start(mapper, share, stack) for share in others]

            def blocks() -> Iterator[Block]:
                items = progress.tracked(mapper.items(first), label, len(first), each=len(others) + 1)
                yield from self._noted(chain(mapper.opening(includes_private), items))
                for finish in finishers:
                    yield from finish()
                yield from self._noted(mapper.closing())

            self._drain(with_inferences(blocks()) if self.infer else blocks())
        return self.triples

    def _shares(self) -> list[Sequence[str]]:
        """Runs of identifiers that hold about as many fields each."""
        items = self.archive.items
        identifiers = sorted(items)
        count = min(cores_for_forks(), _MOST_SHARES, len(items) // _SMALLEST_SHARE)
        if count < 2 or self.infer or (self.output and not self.output.format.middle):
            return [identifiers]
        loads = list(accumulate(len(items[identifier].fields) + 1 for identifier in identifiers))
        cuts = [bisect(loads, loads[-1] * number // count) for number in range(count + 1)]
        return [identifiers[start:end] for start, end in pairwise(cuts)]

    def _start(self, mapper: Mapper, share: Sequence[str], stack: ExitStack) -> Callable[[], Iterator[Block]]:
        try:
            text = stack.enter_context(tempfile.TemporaryFile(buffering=1 << 20))  # noqa: SIM115
        except OSError:
            return lambda: self._do_here(mapper, share)

        def work() -> _Share:
            part = ParallelBuild(self.archive)
            if self.output and (middle := self.output.format.middle):
                part.output = Output(text, self.output.format._replace(write=middle))
            part.checked = self.checked and self.checked.part()
            part._drain(part._noted(mapper.items(share)))
            text.flush()
            return _Share(part.triples, mapper.shared, part.checked)

        result = stack.enter_context(forked(work))

        def finish() -> Iterator[Block]:
            if (done := result()) is None:
                # The error that stopped the fork is either got round here, or reported.
                text.truncate(0)
                yield from self._do_here(mapper, share)
                return
            self.triples += done.triples
            mapper.shared.absorb(done.shared)
            if self.checked and done.checked:
                self.checked.absorb(done.checked)
            if self.output:
                text.seek(0)
                shutil.copyfileobj(text, self.output.file, 1 << 20)

        return finish

    def _do_here(self, mapper: Mapper, share: Sequence[str]) -> Iterator[Block]:
        afresh = Mapper(self.archive)
        yield from self._noted(afresh.items(share))
        mapper.shared.absorb(afresh.shared)

    def _noted(self, blocks: Iterable[Block]) -> Iterable[Block]:
        return self.checked.recording(blocks) if self.checked else blocks

    def _drain(self, blocks: Iterable[Block]) -> None:
        def counted() -> Iterator[Block]:
            for block in blocks:
                self.triples += len(block)
                yield block

        if self.output:
            write_text(self.output.file, self.output.format.write(counted(), self.archive.settings.base))
        else:
            for _ in counted():
                pass
