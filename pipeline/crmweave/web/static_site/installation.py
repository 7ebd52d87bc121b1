"""The program that makes a site's files, as one digest."""

import sys
import zlib
from functools import cache
from importlib.metadata import version

from crmweave.querying.cache.fingerprint import digest, installed_files

# Those whose work or files are in a site.
_LIBRARIES = (
    "jinja2",
    "markupsafe",
    "pagefind_bin",
    "pyoxigraph",
    "XStatic-Leaflet",
    "XStatic-Leaflet-MarkerCluster",
)


def installation() -> str:
    return digest(version("crmweave"), _files_and_libraries())


@cache
def _files_and_libraries() -> str:
    return digest(installed_files(), sys.version_info[:2], zlib.ZLIB_RUNTIME_VERSION, list(map(version, _LIBRARIES)))
