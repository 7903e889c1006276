import shutil
import sys

import awkward

from samples import write_nanoaod
from support import DELPHES, EVENTS, ROOT, blocks, run


def run_pages(folder, *pages):
    """Runs the pages' Python blocks as one script, beside the files that they name."""
    shutil.copy(EVENTS, folder / "events.csv")
    shutil.copy(DELPHES, folder / "delphes.root")
    write_nanoaod(folder / "nano.root")
    (folder / "cards").symlink_to(ROOT / "cards")
    (folder / "page.py").write_text("\n".join(block for page in pages for block in blocks(page, "python")))
    return run(sys.executable, "page.py", cwd=folder)


def test_the_python_manual_prints_what_it_shows(tmp_path):
    assert run_pages(tmp_path, "docs/python.md") == "".join(blocks("docs/python.md", "text"))


def test_the_readme_runs_and_the_farms_manual_computes_every_event(tmp_path, nano):
    run_pages(tmp_path, "README.md", "docs/farms.md")
    assert len(awkward.from_parquet(tmp_path / "results")) == len(nano["MET_pt"])
