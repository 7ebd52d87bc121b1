import os
import subprocess
import sys
import zipfile

import crmweave
from archives import EXAMPLE, ROOT, run


def test_the_wheel_builds_the_example_away_from_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    away = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(tmp_path / "site")}}
    where = "from crmweave.shipped import shipped; print(shipped('ontology'))"
    assert str(tmp_path) in subprocess.check_output([sys.executable, "-c", where], text=True, **away)
    assert run("build", EXAMPLE, **away).stdout == run("build", EXAMPLE).stdout != ""


def test_every_command_has_a_python_function_of_its_name():
    from crmweave.cli import main

    assert set(main.commands) <= set(crmweave.__all__)
    assert all(getattr(crmweave, name) for name in crmweave.__all__)
