"""What a release offered, or stored, keeps working. Add to released/, and never change what is there.

Before a release, add the new names: python tests/test_promises.py > tests/released/surface.txt
"""

import gzip
import inspect
from pathlib import Path

import click
import pytest
import rdflib

import crmweave
from crmweave.cli import main

RELEASED = Path(__file__).with_name("released")
BASE = "https://archive.test/"
each_format = pytest.mark.parametrize("stored", sorted(RELEASED.glob("format-*")), ids=lambda path: path.name)


def commands(command, name):
    yield name
    arguments = [parameter for parameter in command.params if isinstance(parameter, click.Argument)]
    yield from (f"{name} {position}:{argument.name}" for position, argument in enumerate(arguments))
    options = (parameter for parameter in command.params if parameter not in arguments)
    yield from (f"{name} {flag}" for option in options for flag in (*option.opts, *option.secondary_opts))
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


def python_names(thing, name):
    yield name
    if inspect.ismodule(thing):
        for word in thing.__all__:
            yield from python_names(getattr(thing, word), f"{name}.{word}")
    elif inspect.isfunction(thing):
        for position, parameter in enumerate(inspect.signature(thing).parameters.values()):
            if parameter.kind != parameter.VAR_KEYWORD:
                yield f"{name}({'' if parameter.kind == parameter.KEYWORD_ONLY else f'{position}:'}{parameter.name})"
    else:
        yield from (f"{name}.{word}" for word in {*vars(thing), *inspect.get_annotations(thing)} if word[0] != "_")


def surface():
    return sorted([*commands(main, "$ crmweave"), *python_names(crmweave, "crmweave")])


def test_every_released_command_flag_and_python_name_is_still_there():
    released = (RELEASED / "surface.txt").read_text(encoding="utf-8").splitlines()
    assert "$ crmweave build --strict" in released
    assert sorted(set(released) - set(surface())) == []


@each_format
def test_a_released_folder_opens_whole_and_keeps_its_iris(stored):
    then = rdflib.Graph().parse(data=gzip.decompress((stored / "export.ttl.gz").read_bytes()), format="turtle")
    now = crmweave.build(stored / "archive", base=BASE, strict=True).graph
    assert len(then) > 1000
    assert set(then.subjects()) - set(now.subjects()) == set()
    assert crmweave.diff(stored / "export.ttl.gz", stored / "archive", base=BASE) == []


@each_format
def test_a_released_export_validates_and_gives_its_sources_answers(stored):
    export, source = crmweave.load(stored / "export.ttl.gz"), crmweave.load(stored / "archive", base=BASE)
    identifiers = [item.identifier for item in crmweave.search(source)]
    answers = [[each.as_dict() for each in crmweave.related(dataset, *identifiers)] for dataset in (export, source)]
    assert answers[0] == answers[1] != []
    assert crmweave.validate(stored / "export.ttl.gz").conforms


if __name__ == "__main__":
    print("\n".join(surface()))
