"""What a run of records shows about their source as a whole."""

from collections import Counter
from dataclasses import dataclass, field

from crmweave.archive.model import UnclaimedPath
from crmweave.archive.settings import FieldChoice

CrosswalkPath = tuple[str, str]  # a crosswalk's name, and a path in it


@dataclass(slots=True)
class Notes:
    """No record's values may depend on these, since another core may have read the records before it."""

    choices: dict[str, FieldChoice] = field(default_factory=dict)  # of each field; the first that is given counts
    own_choices: dict[str, FieldChoice] = field(default_factory=dict)  # by the user's lines, which count before those
    first_unclaimed: dict[CrosswalkPath, UnclaimedPath] = field(default_factory=dict)
    unclaimed: Counter[CrosswalkPath] = field(default_factory=Counter)
    met: set[CrosswalkPath] = field(default_factory=set)  # the user's paths that a record has

    def absorb(self, later: "Notes") -> None:
        for name, choice in later.choices.items():
            self.choices.setdefault(name, choice)
        for path, first in later.first_unclaimed.items():
            self.first_unclaimed.setdefault(path, first)
        self.own_choices |= later.own_choices
        self.unclaimed.update(later.unclaimed)
        self.met |= later.met

    def unclaimed_paths(self, crosswalk: str) -> list[UnclaimedPath]:
        counts = self.unclaimed.items()
        return [self.first_unclaimed[path]._replace(elements=count) for path, count in counts if path[0] == crosswalk]
