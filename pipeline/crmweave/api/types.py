"""`types list`, `types add`, `types edit`, `types order` and `types remove`."""

from crmweave.editing.types import add, edit, order, remove
from crmweave.editing.types import list_types as list

__all__ = [
    "add",
    "edit",
    "list",
    "order",
    "remove",
]
