"""Paths of event files. These tests need NumPy alone."""

import pickle
import shutil

import numpy as np
import pytest

import optimass
from optimass import InputError, Status
from support import (
    DELPHES, DILEPTON_CARD, EVENT_COUNT, EVENTS, FIT_EVENTS, REFERENCE, assert_dilepton_reference, assert_fit_reference,
    assert_proved, assert_same, attempt, read_expected)


def test_a_delphes_file_gives_the_reference(from_file):
    assert_dilepton_reference(from_file)
    assert {values.dtype.name for values in from_file.values()} == {"float64", "int8"}
    assert np.array_equal(np.isnan(from_file["M2CC_b1_index"]), from_file["M2CC_status"] > Status.LOCAL)


def test_the_cut_flow_is_that_of_the_command_line_and_ends_with_the_reference(from_file):
    fates = read_expected("dilepton")["fate"]
    flow = from_file.cut_flow
    assert [cut.select for cut in flow][:3] == ["all events", "count(leptons) == 2", "count(jets) >= 2"]
    assert (flow[0].events, flow[-1].events) == (len(fates), np.sum(fates != "rejected"))
    summary = attempt("optimass", "run", DILEPTON_CARD, DELPHES).stderr.splitlines()
    for select, events in flow[1:]:
        assert [line for line in summary if select in line and str(events) in line.split()]
    assert "jets[:4]" in flow._repr_html_() and "&gt;" in flow._repr_html_()
    assert pickle.loads(pickle.dumps(from_file)).cut_flow == flow


def test_a_fit_gives_the_reference():
    model = optimass.load(REFERENCE / "semileptonic.card")
    assert_fit_reference(model.run(REFERENCE / "semileptonic.root", entries=(0, FIT_EVENTS)))


def test_proofs_from_a_file_and_from_columns(model, events):
    for source in (EVENTS, events):
        assert_proved(model.run(source, variables="M2CC_a", prove=True))


def test_several_paths_wildcards_and_entries_count_through(model, m2cc, tmp_path, monkeypatch):
    for name in ("a.csv", "b.csv"):
        shutil.copy(EVENTS, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    twice = {name: np.tile(values, 2) for name, values in m2cc.items()}
    assert_same(model.run(["a.csv", tmp_path / "b.csv"], variables="M2CC_ab", threads=2), twice)
    assert_same(model.run("*.csv", variables="M2CC_ab", entries=(990, 1020)), {k: v[990:1020] for k, v in twice.items()})
    past_the_end = model.run("a.csv", variables="M2CC_ab", entries=(5000, None))
    assert [(len(values), values.dtype.name) for values in past_the_end.values()] == [(0, "float64"), (0, "int8")]


def test_kept_columns_have_their_own_types(model, tmp_path):
    header, *rows = EVENTS.read_text().splitlines()[:4]
    lines = [f"{header},number,sample", *(f"{row},{2**62 + i},tt{i}" for i, row in enumerate(rows))]
    (tmp_path / "events.csv").write_text("\n".join(lines) + "\n")
    out = model.run(tmp_path / "events.csv", variables="M2CC_ab", keep=["number", "sample"])
    assert out["number"].tolist() == [2**62, 2**62 + 1, 2**62 + 2] and out["sample"].tolist() == ["tt0", "tt1", "tt2"]


@pytest.mark.parametrize("bad", [7, EVENT_COUNT])
def test_invalid_events_of_a_file_give_one_warning(model, tmp_path, bad):
    header, *rows = EVENTS.read_text().splitlines()
    rows[-bad:] = ["nan," + row.partition(",")[2] for row in rows[-bad:]]
    (tmp_path / "events.csv").write_text("\n".join([header, *rows]) + "\n")
    with pytest.warns(optimass.InvalidEventWarning) as caught:
        out = model.run(tmp_path / "events.csv", variables="M2CC_ab")
    [warning] = caught
    assert f"{bad} of 1000 events are invalid. The first is event {EVENT_COUNT - bad}. " in str(warning.message)
    assert np.sum(out["M2CC_ab_status"] == Status.INVALID) == bad


@pytest.mark.parametrize("events, options, message", [
    ("absent.root", {}, "absent.root"),
    ([], {}, "list of files is empty"),
    (EVENTS, {}, "Electron"),
    (DELPHES, {"tree": "Events"}, "no tree 'Events'.*Delphes"),
    (DELPHES, {"map": {"Jets": "Jet"}}, "^map names 'Jets'"),
    (DELPHES, {"entries": (5, 2)}, "entries is"),
    ({}, {"keep": "weight"}, "apply to the paths of files"),
])
def test_a_wrong_call_is_explained_in_python_and_harms_nothing(dilepton, from_file, events, options, message):
    with pytest.raises(InputError, match=message) as caught:
        dilepton.run(events, **options)
    assert " --" not in str(caught.value)
    assert_same(dilepton.run(DELPHES, entries=(0, 50)), {name: values[:50] for name, values in from_file.items()})
