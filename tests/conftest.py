import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

import gevazp_compat as gevazp

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch, threadpool_limits(1):
        for name in ("GEVAZP_NOISE", "GEVAZP_EMULATE", "GEVAZP_DEBUG", "GEVAZP_LANG"):
            patch.delenv(name, raising=False)
        # Parallel workers have sibling folders, and share one cache as parallel runs do.
        base = tmp_path_factory.getbasetemp()
        shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
        patch.setenv("GEVAZP_CACHE_DIR", str(shared / "cache"))
        patch.setenv("SOURCE_DATE_EPOCH", "1772323200")
        yield


@pytest.fixture
def example(tmp_path):
    """Writes an example deck of some kind in a new folder."""

    def make(kind="decomp", name=None):
        folder = tmp_path / (name or kind)
        gevazp.write_example(folder, kind)
        return folder

    return make


@pytest.fixture
def deck(example):
    return example()


@pytest.fixture(scope="session")
def official():
    folder = os.environ.get("GEVAZP_OFFICIAL_DATA")
    if not folder:
        pytest.skip("GEVAZP_OFFICIAL_DATA does not name the folder of official decks")
    if not Path(folder, "pmo").is_dir():
        pytest.fail(f"GEVAZP_OFFICIAL_DATA names {folder}, which has no pmo folder")
    return Path(folder).resolve()


@pytest.fixture
def real_deck(official, tmp_path):
    """Makes a writable copy of an official run's inputs."""

    def copy(run="202509-rv0"):
        folder = tmp_path / run
        folder.mkdir()
        for path in (official / "pmo" / run / "input").iterdir():
            shutil.copyfile(path, folder / path.name)
        return folder

    return copy
