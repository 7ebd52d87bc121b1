"""The templates, and the filters that they may use."""

import re
from collections.abc import Callable, Hashable, Mapping, MutableMapping
from functools import cache, partial
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from jinja2 import (
    BaseLoader,
    ChoiceLoader,
    Environment,
    FileSystemLoader,
    FunctionLoader,
    PrefixLoader,
    StrictUndefined,
)
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from crmweave.querying.generations import shortened
from crmweave.querying.indirect import size_of
from crmweave.rdf.terms import is_web_address
from crmweave.web.images import image_url
from crmweave.web.links import Links, group_anchor
from crmweave.web.pages.facets import paged
from crmweave.web.pages.groups import first_few
from crmweave.words import counted, listed

_OURS = FileSystemLoader(Path(__file__).parent.with_name("templates"))
_MOST_REUSED = 20_000

_fragments: WeakKeyDictionary[Links, dict[Hashable, Markup]] = WeakKeyDictionary()


def script(json_text: str) -> Markup:
    """JSON that no title can break out of."""
    return Markup(json_text.replace("<", "\\u003c").replace(">", "\\u003e").replace("&", "\\u0026"))


def _reused(links: Links, *key: Hashable, caller: Callable[[], Markup]) -> Markup:
    """For a call block that many pages of a static site share. `key` is all that varies in it besides `links`."""
    if not links.static:
        return caller()
    if (made := _fragments.get(links)) is None or len(made) == _MOST_REUSED:
        made = _fragments[links] = {}
    if (text := made.get(key)) is None:
        text = made[key] = caller()
    return text


class _Environment(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Jinja's ChainMap lets them change later, but is slow to copy for each page and each import."""
        return {**self.globals, **(d or {})}


@cache
def templates() -> Environment:
    environment = _environment(_Environment, _OURS)
    environment.globals["reused"] = _reused
    return environment


def overridden(folder: Path, sources: Mapping[str, str]) -> Environment:
    """An institution's templates before ours, which they can name as crmweave/NAME.

    They run in Jinja's sandbox, because they come with an archive's folder, and that may be someone else's.
    """
    theirs = FunctionLoader(lambda name: (sources[name], str(folder / name), None) if name in sources else None)
    return _environment(SandboxedEnvironment, ChoiceLoader([theirs, _OURS, PrefixLoader({"crmweave": _OURS})]))


def _environment(kind: type[Environment], loader: BaseLoader) -> Environment:
    environment = kind(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {
        "bare": partial(re.compile(r"^https?://(www\.)?|/$").sub, ""),
        "breakable": lambda address: Markup(str(escape(address)).replace("/", "/<wbr>")),
        "counted": counted,
        "first_few": first_few,
        "group_anchor": group_anchor,
        "listed": listed,
        "number": "{:,}".format,
        "paged": paged,
        "paragraphs": lambda text: re.split(r"\n\s*\n", text) if text else [],
        "shortened": shortened,
        "size_of": size_of,
        "stopped": lambda text: text if text.endswith((".", "?", "!", "…")) else f"{text}.",
    }
    environment.tests["long"] = lambda text: len(text) > 80
    environment.tests["web_address"] = is_web_address
    environment.globals["image_url"] = image_url
    # An institution's copy of a template may show more than its key says.
    environment.globals["reused"] = lambda *_, caller: caller()
    environment.globals["views"] = ()  # for the editor, whose pages have the same frame
    return environment
