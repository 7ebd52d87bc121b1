"""Morph-KGC, in an environment of its own because it pins an older pyoxigraph than ours."""

import sys
from pathlib import Path

from platformdirs import user_cache_path

from benchmarks import process

VERSION = "2.10.0"


def command(mapping: Path, output: Path) -> list[str | Path]:
    """The command that writes N-Triples, to be run in the folder of the mapping's CSV files.

    Every setting is Morph-KGC's default, which partitions the mapping and works on all cores.
    """
    settings = output.with_suffix(".ini")
    settings.write_text(f"[CONFIGURATION]\noutput_file={output}\n[archive]\nmappings={mapping}\n", encoding="utf-8")
    return [_python(), "-m", "morph_kgc", settings]


def _python() -> Path:
    home = user_cache_path("crmweave-benchmarks", ensure_exists=True) / f"morph-kgc-{VERSION}"
    python = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    complete = home / "complete"  # written last, so that an interrupted installation is made again
    if not (complete.exists() and python.exists()):
        print(f"Installing Morph-KGC {VERSION} in {home}", file=sys.stderr)
        process.run([sys.executable, "-m", "venv", "--clear", home], home.parent)
        process.run([python, "-m", "pip", "install", "--quiet", f"morph-kgc=={VERSION}"], home)
        complete.touch()
    return python
