"""`link add`, `link update`, `link remove` and `link options`."""

from crmweave.editing.links import add, candidates, options, remove, update

__all__ = [
    "add",
    "candidates",
    "options",
    "remove",
    "update",
]
