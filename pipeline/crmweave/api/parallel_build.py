"""Maps an archive into an output, a graph to check, or both. A large archive is mapped on several cores."""

import shutil
import tempfile
from bisect import bisect
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate, pairwise
from math import ceil
from typing import IO, NamedTuple

from crmweave import progress
from crmweave.api.fork_queue import ForkQueue
from crmweave.archive.model import Archive
from crmweave.export.formats import Format
from crmweave.export.output import write_text
from crmweave.forks import cores_for_forks, forked
from crmweave.mapping.mapper import Mapper
from crmweave.mapping.shared_nodes import SharedNodes
from crmweave.rdf.inference import with_inferences
from crmweave.rdf.terms import Block
from crmweave.validation.graph_index import GraphIndex

_SMALLEST_SHARE = 3000  # items; below this a fork saves nothing
_MOST_CORES = 4  # reading takes one core however many there are, and each fork takes memory


class Output(NamedTuple):
    file: IO[bytes]
    format: Format


class _Share(NamedTuple):
    """What another core hands back, besides the text."""

    triples: int
    shared: SharedNodes
    checked: GraphIndex | None


@dataclass
class ParallelBuild:
    """The result is the same, byte for byte, on any number of cores."""

    archive: Archive
    output: Output | None = None
    checked: GraphIndex | None = None
    infer: bool = False  # for the output alone
    triples: int = 0
    _shared: SharedNodes | None = None  # the forks'; kept apart, or each later fork would hand them back again

    def run(self, includes_private: bool = False, label: str = "Mapping") -> int:
        """Returns the number of triples."""
        mapper = Mapper(self.archive)

        def blocks() -> Generator[Block, None, None]:
            first, *others = shares = self._shares(mapper.batch_size)
            if others:
                mapper.prepare_for_forks()
            each = len(self.archive.items) // max(1, len(others))
            with ForkQueue((partial(self._start, mapper, share) for share in others), self._cores) as queue:
                yield from self._noted(mapper.opening(includes_private))
                # The bar counts this process's items if all shares are mapped at once, and otherwise the forks.
                at_once = len(shares) <= self._cores
                items: Iterable[Block] = mapper.items(first)
                if at_once:
                    items = progress.tracked(items, label, len(first), each=len(shares))
                yield from self._noted(items)
                for finish in queue if at_once else progress.tracked(queue, label, len(others), each=each):
                    yield from finish()
            if self._shared:
                mapper.shared.absorb(self._shared)
            yield from self._noted(mapper.closing())

        with closing(blocks()) as made:
            self._drain(with_inferences(made) if self.infer else made)
        return self.triples

    @cached_property
    def _cores(self) -> int:
        can_be_joined = not self.infer and (not self.output or self.output.format.middle)
        return min(cores_for_forks(), _MOST_CORES) if can_be_joined else 1

    def _shares(self, most: int) -> list[Sequence[str]]:
        """Runs of identifiers, of about `most` at the longest."""
        items = self.archive.items
        identifiers = sorted(items)
        total, cores = len(items), min(self._cores, len(items) // _SMALLEST_SHARE)
        if cores < 2:
            return [identifiers]
        # Each share costs a fork, and a relationship between two shares may be mapped for both.
        if total < 6 * cores * _SMALLEST_SHARE or len(self.archive.relationships) > 3 * total:
            loads = list(accumulate(len(items[identifier].fields) + 1 for identifier in identifiers))
            count = cores * ceil(total / most / cores)
            cuts = [bisect(loads, loads[-1] * number // count) for number in range(count + 1)]
        else:
            cuts = _narrowing_cuts(total, cores, most)
        return [identifiers[start:end] for start, end in pairwise(cuts)]

    def _start(self, mapper: Mapper, share: Sequence[str], stack: ExitStack) -> Callable[[], Iterator[Block]]:
        try:
            text = stack.enter_context(tempfile.TemporaryFile(buffering=1 << 20))  # noqa: SIM115
        except OSError:
            return lambda: iter(self._noted(mapper.items(share)))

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
                yield from self._noted(mapper.items(share))
                return
            self.triples += done.triples
            if self._shared:
                self._shared.absorb(done.shared)
            else:
                self._shared = done.shared
            if self.checked and done.checked:
                self.checked.absorb(done.checked)
            if self.output:
                text.seek(0)
                shutil.copyfileobj(text, self.output.file, 1 << 20)

        return finish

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


def _narrowing_cuts(total: int, cores: int, most: int) -> list[int]:
    """The shares grow shorter, so that the cores end together however the work is spread."""
    least = max(_SMALLEST_SHARE, min(most, total // (8 * cores)))
    # The parent takes the first, a short one: no further fork starts until it is done.
    cuts = [0, min(most, total // (2 * cores))]
    while (left := total - cuts[-1]) >= 2 * least:
        cuts.append(cuts[-1] + max(least, min(most, left // (cores + 1))))
    return [*cuts, total]
