"""The generated reference pages are current and complete, and their examples work."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import click
import pytest

import crmweave
from archives import EXAMPLE, ROOT, run, write_archive
from copies import dump
from crmweave.cli import main

GROUPS = tomllib.loads((ROOT / "mappings" / "settings.toml").read_text(encoding="utf-8"))["group"]
SETTINGS = {setting["name"]: setting for group in GROUPS for setting in group["setting"]}


def commands(command=main, name="crmweave"):
    yield name, command
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


COMMANDS = dict(commands())


def examples(name):
    return re.findall(r"^ +(crmweave .*)", COMMANDS[name].help.partition("\b")[2], re.M)


@pytest.mark.parametrize(
    ("tool", "page"), [("command_reference.py", "commands.md"), ("settings_reference.py", "settings.md")]
)
def test_the_page_is_current(tool, page):
    written = subprocess.run([sys.executable, ROOT / "tools" / tool], capture_output=True, check=True).stdout.decode()
    assert written == (ROOT / "docs" / "reference" / page).read_text(encoding="utf-8"), "run: python tools/reference.py"


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_an_example_and_a_sentence_for_each_option(name):
    command = COMMANDS[name]
    assert any(example.startswith(f"{name} ") for example in examples(name))
    assert not command.get_short_help_str(62).endswith("..."), "the list of commands would cut the first sentence"
    options = [option for option in command.params if isinstance(option, click.Option)]
    assert [option.name for option in options if not re.fullmatch(r"[A-Z].* .*\.", option.help or "")] == []


@pytest.fixture(scope="module")
def named_files(tmp_path_factory):
    """The files that the examples name."""
    folder = tmp_path_factory.mktemp("examples")
    shutil.copytree(EXAMPLE, folder / "my-archive")
    crmweave.build(EXAMPLE, folder / "archive.ttl", validate=False)
    dump(folder / "omeka.sql", ["Title"], [(1, [(0, "The mill")]), (1, [(0, "The quay")])])
    (folder / "works.csv").write_text("Identifier,Title,Type\n1,The mill,Photograph\n")
    (folder / "last-week.csv").write_text("Identifier,Title,Type\n1,A mill,Photograph\n")
    (folder / "ours.ttl").write_text(
        "@prefix sh: <http://www.w3.org/ns/shacl#> . "
        "[] a sh:NodeShape ; sh:targetClass <http://www.cidoc-crm.org/cidoc-crm/E21_Person> ; sh:nodeKind sh:IRI ."
    )
    return folder


@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "crmweave serve"])
def test_the_examples_of_a_command_run(name, named_files, tmp_path):
    shutil.copytree(named_files, tmp_path, dirs_exist_ok=True)
    for example in examples(name):
        done = run(*shlex.split(example.partition(" > ")[0])[1:], cwd=tmp_path)
        assert done.returncode == 0, f"{example}\n{done.stdout}{done.stderr}"
        assert not re.search(r"^0 (items|rows)", done.stderr, re.M), example


def test_the_examples_of_serve_are_well_formed():
    """They are not run, since they would take a fixed port."""
    for example in examples("crmweave serve"):
        assert COMMANDS["crmweave serve"].make_context("serve", shlex.split(example)[2:]).params["source"]


def accepted_names(archive, settings):
    """A name that is far from every real one is answered with the list of them."""
    with pytest.raises(crmweave.InputError) as refused:
        crmweave.inspect(archive(settings=settings))
    return set(re.split(", | and ", re.search(r"(?:settings are|takes) (.*)\.", str(refused.value))[1]))


def test_every_setting_is_described(archive):
    spellings = {setting["also"] for setting in SETTINGS.values() if "also" in setting}
    assert accepted_names(archive, "qqqq = 1") == SETTINGS.keys() | spellings


@pytest.mark.parametrize("name", [name for name, setting in SETTINGS.items() if "keys" in setting])
def test_every_key_of_a_setting_is_described(archive, name):
    unknown = {
        "visibility_field": "visibility_field = { qqqq = 1 }",
        "institution": "[institution]\nqqqq = 1",
        "xml": "[xml.ead]\nodd = { qqqq = 1 }",
    }
    assert accepted_names(archive, unknown.get(name, f"[{name}]\na = {{ qqqq = 1 }}")) == SETTINGS[name]["keys"].keys()


@pytest.mark.parametrize("name", SETTINGS)
def test_the_example_of_a_setting_is_accepted(name, tmp_path):
    example = SETTINGS[name]["example"]
    assert tomllib.loads(example).keys() == {name}
    if name == "xml":
        (tmp_path / "crmweave.toml").write_text(example)
        (tmp_path / "papers.xml").write_text(
            "<ead><eadheader><eadid>p</eadid></eadheader><archdesc><did><unittitle>Papers</unittitle>"
            "<physloc>B2</physloc></did><odd type='inscription'>To Ann</odd><processinfo>Sorted</processinfo>"
            "</archdesc></ead>"
        )
    elif name == "tables":
        tables = {"register": "Stock No,Title\nq1,A quilt", "notes": "Number,Note\nq1,Torn", "export 2019": "a,b\n1,2"}
        write_archive(tmp_path, None, settings=example, **tables)
    else:
        items = """
            Identifier,Stock No,Title,Type,Subject,Creator,Donor,Storage Location,Stage,Caption,Weaver,Born,Restored,Drop,Find Spot
            1,q1,A quilt,Quilt,Boats,Ann,Bob,B2,Approved,Stars,Cy,1850,1950,90,Kent
        """  # noqa: E501
        write_archive(tmp_path, items, settings=example)
    built = crmweave.build(tmp_path, strict=True)
    assert built.items == 1
