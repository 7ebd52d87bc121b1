"""The index of a static site: Pagefind's files, in shards, so that a changed item costs only its own shard.

Pagefind is given terms, not prose, so that it finds what the served site finds. Three letters that no term has mark
them. END closes each term: where a shard lacks a word, Pagefind would otherwise offer any word with which it begins.
TITLE and WHOLE open the terms that rank first, since the scores of different shards cannot be compared.
"""

import json
import os
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from crmweave.findings import InputError
from crmweave.web.pages.cards import Card
from crmweave.web.pages.prepared import Prepared
from crmweave.web.search.terms import LETTERS, LONGEST, UNSPACED, terms, whole
from crmweave.words import digest

Files = dict[str, bytes]
_File = tuple[str, bytes]
_Members = dict[str, tuple[Card, list[str]]]  # items with their texts, by a digest of the identifier

END, TITLE, WHOLE = "ß", "ø", "ł"
_IN_A_SHARD, _MOST_SHARDS = 2000, 16  # a search fetches a file from each shard for each word
_IN_A_FILE = 100  # items, at most, on average
_STAMP = "stamp.txt"
_USED = ("pagefind-entry.json", "*.pf_meta", "index/*", "fragment/*")
_PROGRAM = ("pagefind.js", "pagefind-worker.js", "wasm.unknown.pagefind")  # in the first shard only


def search_files(
    cards: Iterable[Card], texts: Callable[[Card], list[str]], html: Callable[[Card], str], site: Path
) -> Iterator[tuple[str, Prepared[list[_File]]]]:
    """The files of search/, but for its page, in named sets. `site` may hold those that were last published."""
    keyed = {digest(card.identifier): card for card in cards}
    shard_count = min(_parts(len(keyed), _IN_A_SHARD), _MOST_SHARDS)
    group_count = _parts(len(keyed), _IN_A_FILE)
    shards: dict[int, _Members] = defaultdict(dict)
    groups: dict[int, _Members] = defaultdict(dict)
    for key, card in sorted(keyed.items()):
        groups[int(key, 16) % group_count][key] = member = card, texts(card)
        if terms(card.identifier) or _words(*member):
            shards[int(key, 16) % shard_count][key] = member

    def group(number: int) -> list[_File]:
        content = {key: (html(card), its_texts) for key, (card, its_texts) in groups[number].items()}
        return [(f"search/cards/{number}.json", _json(content))]

    def shard(number: int, first: bool) -> list[_File]:
        pages, folder = {key: _words(*member) for key, member in shards[number].items()}, f"search/words/{number}"
        return [(f"{folder}/{path}", content) for path, content in _shard(number, pages, first, site / folder).items()]

    for number, members in groups.items():
        shown = [its_texts for _, its_texts in members.values()]
        yield f"cards/{number}", Prepared(shown, [card.iri for card, _ in members.values()], partial(group, number))
    for place, number in enumerate(sorted(shards)):
        words = [(card.identifier, card.title, its_texts) for card, its_texts in shards[number].values()]
        yield f"words/{number}", Prepared((place == 0, words), [], partial(shard, number, place == 0))
    notation = {
        "letters": LETTERS,
        "unspaced": UNSPACED,
        "longest": LONGEST,
        "end": END,
        "title": TITLE,
        "whole": WHOLE,
    }
    entry = _json({"shards": sorted(shards), "groups": group_count, **notation})
    yield "words", Prepared(entry, [], lambda: [("search/words.json", entry)])


def _parts(count: int, most: int) -> int:
    """A power of two, so that it seldom changes as an archive grows."""
    return 1 << (max(count - 1, 0) // most).bit_length()


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode()


def _words(card: Card, texts: list[str]) -> str:
    marked = [WHOLE + term for term in map(whole, (card.identifier, card.title)) if term]
    marked += [TITLE + term for term in terms(card.title)]
    return " ".join(term + END for term in dict.fromkeys([*marked, *terms(" ".join(texts))]))


def _shard(number: int, pages: Mapping[str, str], first: bool, earlier: Path) -> Files:
    """The earlier files are kept if their stamp shows that they were made from these pages, and are as they were."""
    patterns = (*_USED, *_PROGRAM * first)
    # No language, so no stemming. The ids of results begin with this tag, and so differ from shard to shard.
    options = ["--force-language", f"und-x-{number}", "--max-fragments", str(_parts(len(pages), _IN_A_FILE))]
    source = _json([version("pagefind_bin"), options, patterns, pages])

    def stamp(files: Files) -> bytes:
        digests = sorted((path, sha256(content).hexdigest()) for path, content in files.items())
        return f"{sha256(source + _json(digests)).hexdigest()}\n".encode()

    with suppress(OSError):
        if (kept := _read(earlier, (*patterns, _STAMP))).pop(_STAMP, None) == (made := stamp(kept)):
            return kept | {_STAMP: made}
    files = _indexed(pages, options, patterns)
    return files | {_STAMP: stamp(files)}


def _read(folder: Path, patterns: Iterable[str]) -> Files:
    paths = (path for pattern in patterns for path in sorted(folder.glob(pattern)) if not path.name.startswith("."))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths if path.is_file()}


def _indexed(pages: Mapping[str, str], options: list[str], patterns: Iterable[str]) -> Files:
    """Pagefind runs in an empty folder and without its variables, since it would take settings from both."""
    from pagefind_bin import get_executable  # type: ignore[import-untyped]

    options = ["--site", "pages", "--output-path", "index", "--silent", *options]
    variables = {name: value for name, value in os.environ.items() if not name.upper().startswith("PAGEFIND_")}
    try:
        with tempfile.TemporaryDirectory(prefix="crmweave-") as scratch:
            (site := Path(scratch, "pages")).mkdir()
            for key, words in pages.items():
                (site / f"{key}.html").write_bytes(f"<html><body>{words}</body></html>".encode())
            subprocess.run([get_executable(), *options], cwd=scratch, env=variables, capture_output=True, check=True)
            return _read(Path(scratch, "index"), patterns)
    except subprocess.CalledProcessError as error:
        reason = error.stderr.decode(errors="replace").strip()[-300:] or f"it ended with {error.returncode}"
    except OSError as error:
        reason = str(error)
    raise InputError(
        f"Pagefind could not make the search index: {reason}. See that {tempfile.gettempdir()} has room, "
        "and that pip install 'pagefind[bin]' succeeds. The site was not changed."
    )
