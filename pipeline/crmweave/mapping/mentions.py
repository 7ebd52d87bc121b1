"""Who or what a name in a field stands for: the one item of that title, else a node made from the words."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Annotated

from crmweave.archive.model import Archive
from crmweave.mapping.cohorts import Cohorts
from crmweave.mapping.iris import Iris
from crmweave.mapping.layouts import Layouts
from crmweave.mapping.shared_nodes import SharedNodes
from crmweave.mapping.things import Thing
from crmweave.mapping.whole_values import is_whole
from crmweave.rdf.ontology import crm
from crmweave.rdf.terms import Node, split_literal
from crmweave.shipped import shipped_toml
from crmweave.words import key

if TYPE_CHECKING:
    from crmweave.mapping.mentioned_actors import MentionedActors


class Mentions:
    """A pattern uses a public method by its bare name."""

    def __init__(self, cohorts: Cohorts, archive: Archive, layouts: Layouts, iris: Iris, shared: SharedNodes) -> None:
        self._iris, self._shared, self._collections = iris, shared, archive.collections
        self._cohorts, self._archive, self._layouts = cohorts, archive, layouts
        self._nobody = set(map(key, shipped_toml("mappings/nobody.toml")["nobody"]))
        self._titled: dict[Node, dict[str, Node | None]] = {}
        self._known_actors: dict[str, Node] = {}

    @cached_property
    def _actors(self) -> dict[str, Node | None]:
        things = self._cohorts.things(lambda kind: crm.E39_Actor in kind.classes or bool(kind.others))
        return _by_title((thing, thing.actor()) for thing in things)

    @cached_property
    def makers(self) -> "MentionedActors":
        from crmweave.mapping.mentioned_actors import MentionedActors  # here, since many archives name no makers

        titles = {title: node for title, node in self._actors.items() if title not in self._nobody}
        return MentionedActors(self._archive, self._layouts, self._cohorts, titles, self._iris, self._shared)

    def is_nobody(self, name: str) -> bool:
        return name not in self._known_actors and _bare_key(name) in self._nobody

    def actor(self, name: str) -> Annotated[Node, "E39"]:
        if name not in self._known_actors and is_whole(name):
            self._known_actors[name] = self.makers.node(self.makers.mention(name))
        elif name not in self._known_actors:
            self._known_actors[name] = self._actors.get(key(name)) or self._shared.named("actor", name, crm.E39_Actor)
        return self._known_actors[name]

    def place(self, name: str) -> Annotated[Node, "E53"]:
        return self.titled(crm.E53_Place, name) or self._shared.named("place", name, crm.E53_Place)

    def titled(self, crm_class: Node, name: str) -> Annotated[Node | None, "E1"]:
        """The one item of this class that has this title."""
        if crm_class not in self._titled:
            things = self._cohorts.things(lambda kind: crm_class in kind.classes)
            self._titled[crm_class] = _by_title((thing, thing) for thing in things)
        return self._titled[crm_class].get(key(name))

    def collection(self, identifier: str) -> Annotated[Node, "E78"]:
        if identifier in self._collections:
            return self._iris.collection(identifier)
        return self._shared.named("collection/named", identifier, crm.E78_Curated_Holding)


@lru_cache(maxsize=1 << 12)
def _bare_key(name: str) -> str:
    return key(name.strip("[]()") or name)


def _by_title(candidates: Iterable[tuple[Thing, Thing | None]]) -> dict[str, Node | None]:
    """A title that two items share stands for neither."""
    nodes: dict[str, Node | None] = {}
    for thing, found in candidates:
        if found and thing.named:
            title = key(split_literal(thing.label)[0])
            nodes[title] = None if title in nodes else found.node
    return nodes
