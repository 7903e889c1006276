"""What users wrote for release 1.0.0."""

import pickle
import sys

import numpy as np

from support import RELEASE, ROOT, run


def test_the_script_of_its_manual_prints_what_it_did(tmp_path):
    (tmp_path / "cards").symlink_to(ROOT / "cards")
    assert run(sys.executable, "-W", "error::UserWarning", RELEASE / "manual.py.txt", cwd=tmp_path) == (
        "['M2CC_ab', 'M2CC_ab_status', 'M2CC_ab_v1_e', 'M2CC_ab_v1_px']\n148.73 GLOBAL\n[149.]\n"
    )


def test_a_model_that_it_pickled_runs():
    model = pickle.loads((RELEASE / "model.pickle").read_bytes())
    np.testing.assert_allclose(model.run({"a": [1, 7]})["V"], [3, 9], atol=1e-6)
    assert model.collections == {} and "V" in model._repr_html_()
