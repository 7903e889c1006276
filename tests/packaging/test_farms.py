"""The job scripts, with this test in the scheduler's place."""

import re
import shlex
import shutil

import pytest

from support import DELPHES, ROOT, attempt, conda_environment, run

FARMS = ROOT / "examples/farms"

# The file has more events than ten such steps, so the last job must take the rest.
STEP = "150"


@pytest.fixture
def shell(unpacked, tmp_path):
    """The environment of a user who has optimass on the PATH, and no virtual environment."""
    shutil.copy(DELPHES, tmp_path / "events.root")
    path = f"{unpacked('manylinux*_x86_64') / 'optimass/engine'}:/usr/bin:/bin"
    return {"PATH": path, "HOME": str(tmp_path)}


def copy_with_small_step(name, folder):
    (folder / name).write_text((FARMS / name).read_text().replace("100000", STEP))
    return folder / name


def run_slurm(folder, shell):
    script = copy_with_small_step("slurm.sh", folder)
    for task in range(int(re.search(r"#SBATCH --array=0-(\d+)", script.read_text())[1]) + 1):
        run("bash", script, cwd=folder, env={**shell, "SLURM_ARRAY_TASK_ID": str(task), "SLURM_CPUS_PER_TASK": "1"})


def run_condor(folder, shell):
    """condor_submit expands the file, and each job is run as its description says."""
    submit = [conda_environment("oldest") / "bin/condor_submit", "-dry-run", "jobs", copy_with_small_step("condor.sub", folder)]
    run(*submit, cwd=folder, env={**shell, "CONDOR_CONFIG": "ONLY_ENV"})
    job = {}
    for description in (folder / "jobs").read_text().strip().split("\n\n"):
        job.update(re.findall(r'^(\w+) ?= ?"(.*)"$', description, re.MULTILINE))
        variables = dict(word.split("=", 1) for word in shlex.split(job["Environment"]))
        run(job["Cmd"], *shlex.split(job["Args"]), cwd=folder, env={**variables, "HOME": shell["HOME"]})


@pytest.mark.parametrize("submit", [run_slurm, run_condor])
def test_the_joined_parts_are_a_single_run(tmp_path, shell, submit):
    single = run("optimass", "run", "dilepton", DELPHES, env=shell)
    assert single.count("\n") > 10 * int(STEP) + 1
    submit(tmp_path, shell)
    assert run(FARMS / "join.sh", 10, cwd=tmp_path) == single

    (tmp_path / "part.3.csv").unlink()
    joined = attempt(FARMS / "join.sh", 10, cwd=tmp_path)
    assert (joined.returncode, joined.stdout, joined.stderr) == (1, "", "part.3.csv is missing. Run job 3 again.\n")


@pytest.mark.parametrize("name", ["slurm.sh", "condor.sub"])
def test_the_manual_shows_the_scripts_as_they_are(name):
    assert (FARMS / name).read_text() in (ROOT / "docs/farms.md").read_text()
