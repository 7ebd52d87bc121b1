from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def shared():
    """Reference archives and the official CRM files, which are kept beside the checkout, not in it."""
    folder = ROOT.parent / "shared"
    if not (folder / "archives").is_dir():
        pytest.skip("the reference material in ../shared is absent")
    return folder
