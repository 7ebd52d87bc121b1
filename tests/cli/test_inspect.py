import json
import os
import pty
import subprocess
import sys
import termios
import tomllib

import pytest

from archives import run

ITEMS = """
    Identifier,Title,Type,Subject,Public
    1,Ann,Reference,"People, Weavers",1
    2,Bob,Reference,People,0
    3,Star,"Quilt, Patchwork",,1
    4,Tune,Reference,Music,1
"""


def test_inspect_tells_counts_classes_and_patterns(archive):
    found = json.loads(run("inspect", archive(ITEMS, "1,married to,2\n1,married to,3"), "--json").stdout)
    assert (found["items"], found["private_items"], found["relationships"]) == (4, 1, 2)
    assert {"type": "Reference", "subject": "People", "crm_class": "E21_Person", "items": 1} in found["classes"]
    assert found["relationship_types"] == [
        {"name": "married to", "pattern": "chin", "relationships": 1},
        {"name": "married to", "pattern": "none", "relationships": 1},
    ]


def test_long_work_shows_a_progress_bar_on_a_terminal(archive, tmp_path):
    # Standing still for a moment makes the work long on any machine.
    script = (
        "import time; from crmweave import cli; from crmweave.mapping.mapper import Mapper\n"
        "items = Mapper.items; Mapper.items = lambda *a: (time.sleep(0.05) or block for block in items(*a))\n"
        "cli.main()"
    )
    terminal, device = pty.openpty()
    termios.tcsetwinsize(device, (24, 80))
    subprocess.run([sys.executable, "-c", script, "build", archive(), "-o", tmp_path / "a.ttl"], stderr=device)
    assert "Mapping:" in os.read(terminal, 1 << 16).decode()


def test_help_imports_no_heavy_library():
    loaded = run("--help", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "click" in loaded
    assert not any(name in loaded for name in ("rdflib", "pyoxigraph", "shacl", "tqdm"))


@pytest.mark.parametrize("width", [80, 120])
def test_a_wide_table_fits_the_terminal_and_its_text_is_harmless(archive, width):
    headers = ",".join(f"Remark {n} of the registrar" for n in range(48))
    folder = archive(
        f"Identifier,Title,Type,{headers}\n1,\x1b[2J{'long words ' * 40},Painting" + ",\x1b[1m" + "x" * 300 + ",y" * 47
    )
    shown = run("inspect", folder, env={**os.environ, "COLUMNS": str(width)}).stdout
    prose = [line for line in shown.splitlines() if " = " not in line and not line.startswith("Warning")]
    assert max(map(len, prose)) <= width
    assert "\x1b" not in shown
    assert "Remark 47 of the registrar (1 item)" in shown


def test_the_output_ends_with_the_count_and_a_line_for_each_column_left(archive):
    shown = run("inspect", archive("Identifier,Title,Type,Xq\n1,Star,Painting,7")).stdout
    *_, ending = shown.strip().split("\n\n")
    assert ending.startswith("Columns with a meaning in CIDOC CRM: 3 of 4. The rest stay on the record only:")
    assert "Xq (1 item): on the record only (kept as plain text)" in shown
    assert list(tomllib.loads(ending[ending.index("[fields]") :])["fields"]) == ["Xq"]


@pytest.mark.parametrize(
    ("items", "without", "says"), [(3, 3, True), (30, 2, False), (1200, 300, True), (1200, 9, False)]
)
def test_build_says_when_many_items_have_no_class(archive, tmp_path, items, without, says):
    rows = "\n".join(f"{n},Item {n},{'Xyzzy' if n < without else 'Person'}" for n in range(items))
    said = run("build", archive(f"Identifier,Title,Type\n{rows}"), "--no-validate", "-o", tmp_path / "a.nt").stderr
    assert ("have no class" in said, f"{without} of the {items:,} items have no class" in said) == (says, says)


def test_an_archive_with_no_public_item_says_why_it_shows_no_column(archive):
    shown = run("inspect", archive("Identifier,Title,Type,Public\n1,SECRET,Painting,0")).stdout
    assert shown.strip().endswith("every item is private. To see them, add --include-private.")
    assert "SECRET" not in shown
