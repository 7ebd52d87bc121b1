"""`item add`, `item set` and `item remove`."""

from crmweave.editing.items import add, remove, update
from crmweave.editing.items import set_field as set

__all__ = [
    "add",
    "remove",
    "set",
    "update",
]
