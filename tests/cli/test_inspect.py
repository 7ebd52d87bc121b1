import json
import os
import pty
import subprocess
import sys
import termios

import crmweave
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


def test_one_type_that_became_several_classes_is_offered_one_line(archive):
    [gap] = crmweave.inspect(archive("Identifier,Birth Date,Date\n1,1900,\n2,,1900\n3,,1901")).not_understood
    assert "3 items with no Type: taken as E21_Person (1) and E22_Human-Made_Object (2)" in gap.problem


def test_the_lines_that_inspect_offers_settle_what_was_not_understood(archive):
    folder = archive(ITEMS + "    5,Untyped,,,1", "1,mentored,2\n3,evokes,1")
    gaps = crmweave.inspect(folder).not_understood
    assert len(gaps) == 5
    assert gaps[1].problem == '1 item with the Type "Quilt": taken as E1_CRM_Entity.'
    lines = dict.fromkeys(line for gap in gaps for line in gap.setting.split("\n"))
    (folder / "crmweave.toml").write_text("\n".join(lines))
    assert crmweave.inspect(folder).not_understood == ()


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


def test_a_field_whose_name_suggests_a_pattern_gets_a_line(archive):
    [gap] = crmweave.inspect(archive("Identifier,Title,Type,Date Painted,Shelf\n1,a,Image,1900,B")).not_understood
    assert gap.setting == '[fields]\n"Date Painted" = "date"'
