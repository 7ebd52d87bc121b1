import pytest
from hypothesis import HealthCheck, settings

import crmweave
from archives import BASE, ROOT, write_archive

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Tests leave the user's cache alone."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CRMWEAVE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    """Reference archives and the official CRM files, which are kept beside the checkout, not in it."""
    folder = ROOT.parent / "shared"
    if not (folder / "archives").is_dir():
        pytest.skip("the reference material in ../shared is absent")
    return folder


@pytest.fixture
def archive(tmp_path):
    """Writes an archive folder; see `write_archive`."""
    return lambda *tables, **named: write_archive(tmp_path / "archive", *tables, **named)


@pytest.fixture
def graph(archive):
    """Writes an archive folder and returns its graph."""
    return lambda *tables, **named: crmweave.build(archive(*tables, **named), base=BASE, validate=False).graph
