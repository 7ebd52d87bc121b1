"""`rules list`, `rules add`, `rules edit`, `rules test` and `rules remove`."""

from crmweave.editing.rules import add, edit, remove, test
from crmweave.editing.rules import list_rules as list

__all__ = [
    "add",
    "edit",
    "list",
    "remove",
    "test",
]
