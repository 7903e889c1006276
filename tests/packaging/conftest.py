import os
from pathlib import Path

import pytest

from support import run


@pytest.fixture(scope="session")
def wheel():
    """Finds a wheel by the end of its tag."""
    def find(tag):
        [path] = Path(os.environ["OPTIMASS_WHEELS"]).glob(f"optimass-*-{tag}.whl")
        return path

    return find


@pytest.fixture
def unpacked(wheel, tmp_path):
    def unpack(tag):
        run("unzip", "-q", wheel(tag), "-d", tmp_path / "site")
        return tmp_path / "site"

    return unpack
