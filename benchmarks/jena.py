"""Find and run Apache Jena's SHACL command. It needs nothing else from the benchmarks, so tests can use it."""

import atexit
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from shutil import rmtree, which
from tempfile import mkdtemp
from zipfile import ZipFile

DEBIAN_JARS = Path("/usr/share/java")
# Named one by one: the folder holds every Java library of the system, rival loggers among them.
DEBIAN_LIBRARIES = (
    "jena-*[0-9]",
    "commons-cli",
    "commons-codec",
    "commons-compress",
    "commons-csv",
    "commons-io",
    "commons-lang3",
    "dexx.collection",
    "gson",
    "guava",
    "httpclient",
    "httpclient-cache",
    "httpcore",
    "jackson-annotations",
    "jackson-core",
    "jackson-databind",
    "jakarta.json-api",
    "jsonld-java",
    "protobuf",
    "slf4j-api",
    "slf4j-nop",
    "thrift",
    "titanium-json-ld",
)


class JenaUnavailable(Exception):
    """Jena cannot be run here. The message gives the reason in one line."""


@dataclass(frozen=True)
class Jena:
    launcher: tuple[str, ...]
    version: str

    def command(self, data: Path, shapes: Path) -> list[str]:
        """The command that prints the validation report as Turtle."""
        return [*self.launcher, "--shapes", str(shapes), "--data", str(data)]

    def validate(self, data: Path, shapes: Path) -> str:
        """The validation report, as Turtle."""
        return subprocess.run(self.command(data, shapes), stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def find() -> Jena:
    """Apache's distribution at JENA_HOME, else Debian's package. It is started once, to see that it works."""
    java = which("java")
    if java is None:
        raise JenaUnavailable("Jena needs Java, which is not installed.")
    class_path = _class_path()
    launcher = (java, "-cp", os.pathsep.join(map(str, class_path)), "shacl.shacl", "validate")
    trial = subprocess.run([*launcher, "--version"], capture_output=True, text=True, check=False)
    if trial.returncode:
        reason = trial.stderr.strip().partition("\n")[0]
        raise JenaUnavailable(f"Jena is installed but does not start ({reason}). Set JENA_HOME to one that does.")
    # Debian's build does not know its own version, but its jars are named for it.
    version = re.search(r"\d+\.\d+\.\d+", " ".join(jar.name for jar in class_path[0].parent.glob("jena-shacl-*")))
    return Jena(launcher, version[0] if version else "(version unknown)")


def _class_path() -> list[Path]:
    if home := os.environ.get("JENA_HOME"):
        jars = sorted(Path(home).resolve().glob("lib/*.jar"))
    else:
        jars = [jar for name in DEBIAN_LIBRARIES for jar in sorted(DEBIAN_JARS.glob(f"{name}.jar"))]
    if not any(jar.name.startswith("jena-shacl") for jar in jars):
        raise JenaUnavailable(f"Jena is not in {home or DEBIAN_JARS}. Set JENA_HOME to the folder that holds it.")
    return jars if home else [*jars, _xerces_messages()]


def _xerces_messages() -> Path:
    """Debian's Jena asks for these bundles under xerces/, while its jar has them under org/apache/jena/ext/xerces/."""
    folder = Path(mkdtemp(prefix="crmweave-jena-"))
    atexit.register(rmtree, folder, ignore_errors=True)
    with ZipFile(DEBIAN_JARS / "jena-core.jar") as jar:
        jar.extractall(folder, [name for name in jar.namelist() if re.search(r"/ext/xerces/.*\.properties$", name)])
    return folder / "org/apache/jena/ext"
