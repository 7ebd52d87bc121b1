"""Where a source or a file is, as a caller gives it."""

from os import PathLike
from pathlib import Path

from crmweave.findings import InputError, Place
from crmweave.words import nearest, quoted

Location = str | PathLike[str]


def missing_file(path: Path) -> InputError:
    near = nearest(path.name, (other.name for other in path.parent.glob("*")))
    advice = f"Did you mean {quoted(str(path.with_name(near[0])), 400)}?" if near else "Check the path."
    return InputError(f"There is no such file or folder. {advice}", Place(str(path)))
