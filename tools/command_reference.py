"""Makes docs/reference/commands.md from the commands' own --help. tools/reference.py writes the page."""

import inspect
import re
import sys
from collections.abc import Iterator

import click

from crmweave.cli import main

OPENING = """# Commands

Use this page to look up a command or an option. `--help` shows the same text in your terminal:

```console
$ crmweave build --help
Usage: … build [OPTIONS] SOURCE
```

In the examples, `my-archive` is a copy of [the example archive](../../data). Words in capitals, such as `SOURCE`, are
for you to replace. Anything in square brackets is optional. The [glossary](../glossary.md) explains the terms.

<!-- Generated from pipeline/crmweave/cli/ by `python tools/reference.py`. Do not edit this page. -->
"""
# What a reader would type: a command, an option, a file's name or ending, or a sign that Markdown would act on.
_TYPED = re.compile(
    r'"[^"]*\*[^"]*"|(?<![\w-])--?[a-z][a-z-]*|crmweave\.toml|CRMWEAVE_\w+|https://\S+/|Type:\^\w+'
    rf"|crmweave (?:(?:types|rules) (?:add --help|add|edit|list)|{'|'.join(main.commands)})\b"
    r"|(?<= )(?:\.[a-z]+|[*+~-]|--)(?=[ ,.)])"
)


def page() -> str:
    return "\n".join([OPENING, *_sections(click.Context(main, info_name="crmweave"), 2)])


def _sections(ctx: click.Context, level: int) -> Iterator[str]:
    command = ctx.command
    text, _, examples = inspect.cleandoc(command.help or "").partition("\b\n")
    yield f"{'#' * level} {ctx.command_path}\n"
    yield f"```text\n{' '.join([ctx.command_path, *command.collect_usage_pieces(ctx)])}\n```\n"
    yield from (f"{_marked(paragraph)}\n" for paragraph in text.strip().split("\n\n"))
    yield "```sh\n" + "".join(f"{line.strip()}\n" for line in examples.splitlines()[1:]) + "```\n"
    if options := [each.get_help_record(ctx) for each in command.params if isinstance(each, click.Option)]:
        yield _table("Option", [(f"`{name}`", text) for name, text in filter(None, options)])
    if isinstance(command, click.Group):
        inner = [click.Context(command.commands[name], ctx, name) for name in command.list_commands(ctx)]
        yield _table("Command", [(_link(each), each.command.get_short_help_str(100)) for each in inner])
        for each in inner:
            yield from _sections(each, 3 if ctx.parent else 2)


def _link(ctx: click.Context) -> str:
    return f"[`{ctx.info_name}`](#{ctx.command_path.replace(' ', '-')})"


def _table(heading: str, rows: list[tuple[str, str]]) -> str:
    cells = ([cell.replace("|", "\\|") for cell in (name, _marked(text))] for name, text in rows)
    return f"| {heading} | What it does |\n|---|---|\n" + "".join(f"| {name} | {text} |\n" for name, text in cells)


def _marked(text: str) -> str:
    return _TYPED.sub(r"`\g<0>`", " ".join(text.split()))


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
