from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """Real files that belong to others. They are read in place and never copied here."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the folder of real input files, ../shared/data, is absent")
    return folder


@pytest.fixture(scope="session")
def cache(tmp_path_factory):
    """One cache for all tests, so that a design is simulated once."""
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(scope="session", autouse=True)
def _never_the_users_cache(cache):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COZEB_CACHE", str(cache))
        yield
