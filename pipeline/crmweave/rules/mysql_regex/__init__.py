"""A rule's MySQL regular expression as an `sh:pattern`."""

import re
from functools import lru_cache
from typing import NamedTuple

from crmweave.archive.notation import NotationError


class Translation(NamedTuple):
    pattern: str
    flags: str
    needs_backtracking: bool


@lru_cache(maxsize=1024)
def translate(mysql_pattern: str) -> Translation:
    """Accepts only the syntax that MySQL and the SHACL engines share."""
    if odd := re.search(r"\\\w|\(\?|\[[:\[\]]|[{}]", mysql_pattern):
        raise NotationError(f"Character {odd.start() + 1} cannot be translated. Write it more simply.")
    try:
        re.compile(mysql_pattern)
    except re.error as error:
        raise NotationError(f"The pattern is malformed: {error}.") from None
    return Translation(mysql_pattern, "i", False)
