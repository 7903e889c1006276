import shutil

import pytest

from builds import HERE, LINK, STRICT
from support import EVENTS, ROOT, blocks, run


@pytest.fixture(scope="session", autouse=True)
def cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OPTIMASS_CACHE", str(folder := tmp_path_factory.mktemp("cache")))
        yield folder


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    """Two libraries: ttbar as docs/cpp.md builds it, for the default processors, and an awkward card for x86-64-v3."""
    folder = tmp_path_factory.mktemp("native")
    (folder / "examples").symlink_to(ROOT / "examples")
    shutil.copy(EVENTS, folder / "events.csv")
    run("bash", "-e", "-c", blocks("docs/cpp.md", "sh")[0], cwd=folder)
    run("optimass", "compile", HERE / "awkward.card", "--native", "--cpu", "x86-64-v3", "-o", "libawk-ward.so", cwd=folder)
    run("gcc", "-std=c99", *STRICT, HERE / "calls.c", *LINK, "-lawk-ward", "-pthread", "-lm", "-o", "calls", cwd=folder)
    return folder
