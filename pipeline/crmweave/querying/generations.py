"""Numbers the generations of an ancestry, from the links within reach."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, count

from crmweave.archive.notation import Label

Links = Mapping[str, Sequence[str]]  # from each item to those one generation further on
_REPEATED = re.compile(r"\b(\w{2,20}[ -])\1{3,}+")


def generations(start: str, links: Links) -> Iterator[set[str]]:
    """Someone reached by paths of two lengths is in both generations.

    It follows sets of items, since the number of paths can grow exponentially.
    """
    onward = _without_cycles(start, links)
    generation = {start}
    while generation := set(chain.from_iterable(filter(None, map(onward.get, generation)))):
        yield generation


def _without_cycles(start: str, links: Links) -> Links:
    """Drops each link that leads back into the line that it was reached by. Depth first, with no recursion."""
    kept: dict[str, list[str]] = {start: []}
    line = {start}
    stack = [(start, iter(sorted(links.get(start, ()))))]
    while stack:
        item, remaining = stack[-1]
        for further in remaining:
            if further in line:
                continue
            kept[item].append(further)
            if further in links and further not in kept:
                kept[further] = []
                line.add(further)
                stack.append((further, iter(sorted(links[further]))))
                break
        else:
            line.remove(stack.pop()[0])
    return kept


def generation_labels(levels: Sequence[Label]) -> Iterator[Label]:
    """Without end: the last level repeats, and `*` in it stands for the label before."""
    label = levels[0]
    for number in count():
        yield (label := _after(label, levels[number] if number < len(levels) else levels[-1]))


@lru_cache(maxsize=512)
def _after(label: Label, level: Label) -> Label:
    return Label(level.plural.replace("*", label.plural), level.singular.replace("*", label.singular))


def shortened(label: str) -> str:
    """For display: `Great Great Great Great Grandparent` becomes `Great ×4 Grandparent`."""
    return _REPEATED.sub(lambda match: f"{match[1].strip()} ×{len(match[0]) // len(match[1])} ", label)
