"""The first example of stores.md, against a real Oxigraph. Only the port differs."""

import shlex

from archives import ROOT, guide_blocks, run

SHOWN = "http://127.0.0.1:7878"


def test_the_commands_print_what_the_page_shows(oxigraph):
    commands, outputs = guide_blocks("stores.md", "sh")[:2], guide_blocks("stores.md", "text")
    oxigraph.clear()
    try:
        for command, output in zip(commands, outputs, strict=True):
            done = run(*shlex.split(command.replace(SHOWN, oxigraph.root))[1:], cwd=ROOT)
            assert done.returncode == 0, done.stderr
            for piece in output.replace(SHOWN, oxigraph.root).replace("…", "\n").splitlines():
                assert piece.strip() in done.stdout + done.stderr, done.stderr
    finally:
        oxigraph.clear()
