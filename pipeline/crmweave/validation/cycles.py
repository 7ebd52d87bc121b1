"""Finds the circles in a hierarchy, in linear time and with no recursion."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

Links = Mapping[str, Collection[str]]


def cycles(links: Links) -> Iterator[set[str]]:
    """Each set of nodes that all lead to one another (Kosaraju's method)."""
    backward: dict[str, list[str]] = defaultdict(list)
    for node, targets in links.items():
        for target in targets:
            backward[target].append(node)
    finished = list(_depth_first(links, links, set()))
    seen: set[str] = set()
    for node in reversed(finished):
        component = set(_depth_first([node], backward, seen))
        if len(component) > 1 or (component and node in links.get(node, ())):
            yield component


def _depth_first(starts: Iterable[str], links: Links, seen: set[str]) -> Iterator[str]:
    """Each node not yet seen, after all that it leads to."""
    stack = [("", iter(starts))]
    while stack:
        further = next((node for node in stack[-1][1] if node not in seen), None)
        if further is not None:
            seen.add(further)
            stack.append((further, iter(links.get(further, ()))))
        elif (node := stack.pop()[0]) and stack:
            yield node
