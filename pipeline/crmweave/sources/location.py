"""Where a source or a file is, as a caller gives it."""

import re
from os import PathLike
from pathlib import Path

from crmweave.findings import InputError, Place
from crmweave.words import nearest, quoted

Location = str | PathLike[str]


def is_url(source: Location) -> bool:
    return isinstance(source, str) and re.match(r"https?://", source, re.IGNORECASE) is not None


def shown_source(source: Location) -> str:
    """A source as a message may name it: an address loses its key and password."""
    if not is_url(source):
        return str(source)
    from crmweave.http import parse_url, shown

    return shown(parse_url(str(source)))


def missing_file(path: Path) -> InputError:
    near = nearest(path.name, (other.name for other in path.parent.glob("*")))
    advice = f"Did you mean {quoted(str(path.with_name(near[0])), 400)}?" if near else "Check the path."
    return InputError(f"There is no such file or folder. {advice}", Place(str(path)))
