import pickle

import numpy as np
import pytest

import optimass
from optimass import Status
from support import (
    EVENT_COUNT, EVENTS, REFERENCE, ROOT, STATUS_NAMES, assert_best_known, assert_same, attempt, read_table, run)

# The least value is floor + a, at x = a.
PARABOLA = """
param floor = 2
input a
variable V {
    unknown x = 0
    minimize (x - a)^2 + floor + a
    output at = x
}
"""


def test_every_variable_has_its_best_known_value(model, events):
    out = model.run(events)
    assert list(out) == [name + suffix for name in model.variables for suffix in ("", "_status")]
    for name in model.variables:
        assert_best_known(out[name], name)
        assert out[name + "_status"].dtype == np.int8
        assert np.array_equal(out[name + "_status"] <= Status.LOCAL, np.isfinite(out[name]))


def test_results_and_names_are_those_of_the_command_line(model, events):
    out = model.run(events, variables=["M2CC_b", "M2CC_ab"], params={"m_nu": 5}, momenta=True)
    printed = run("optimass", "run", "ttbar", EVENTS, "--variables", "M2CC_b,M2CC_ab", "--set", "m_nu=5", "--momenta")
    table = read_table(printed.splitlines())
    assert ["event", *out] == list(table)
    for name, values in out.items():
        if name.endswith("_status"):
            assert np.array_equal(STATUS_NAMES[values], table[name])
        else:
            np.testing.assert_allclose(values, table[name], rtol=1e-9)


def test_a_model_describes_itself(model):
    assert (model.name, model.params) == ("TopPair", {"m_nu": 0, "m_w": 80.4})
    assert model.variables[:4] == ["M2XX_ab", "M2CX_ab", "M2XC_ab", "M2CC_ab"]
    assert model.columns[:5] + model.columns[-2:] == ["b1_e", "b1_px", "b1_py", "b1_pz", "b2_e", "met_px", "met_py"]
    assert "TopPair" in repr(model)


def test_parameters_change_from_call_to_call():
    parabola = optimass.loads(PARABOLA)
    for floor in [*range(40), *range(40)]:  # more than the engine keeps plans for
        out = parabola.run({"a": [1, 7]}, params={"floor": floor})
        np.testing.assert_allclose(out["V"], [floor + 1, floor + 7], atol=1e-6)
    np.testing.assert_allclose(parabola.run({"a": [1, 7]})["V"], [3, 9], atol=1e-6)


def test_another_method_has_its_own_columns():
    out = optimass.loads(PARABOLA).run({"a": [4]}, method="bfgs")
    assert list(out) == ["V", "V_status", "V_at", "V_distance"]
    np.testing.assert_allclose([out["V"], out["V_at"]], [[6], [4]], atol=1e-2)


def test_a_card_without_events_gives_one_row():
    np.testing.assert_allclose(optimass.load(REFERENCE / "circle.card").run()["Smooth"], [-np.sqrt(2)], atol=1e-6)


@pytest.mark.parametrize("threads", [1, 3, 64])
def test_a_long_input_keeps_its_order_across_blocks(model, events, m2cc, threads):
    order = np.random.default_rng(1).integers(EVENT_COUNT, size=220_001)
    out = model.run({name: values[order] for name, values in events.items()}, variables="M2CC_ab", threads=threads)
    assert_same(out, {name: values[order] for name, values in m2cc.items()})


def test_a_relative_path_follows_the_working_folder(model, tmp_path, monkeypatch):
    (tmp_path / "süß 1.card").write_text(PARABOLA.replace("V", "ν"), encoding="utf-16")
    monkeypatch.chdir(tmp_path)
    assert list(optimass.load("süß 1.card").run({"a": 1})) == ["ν", "ν_status", "ν_at"]


def test_a_pickled_model_needs_no_file(tmp_path):
    card = tmp_path / "parabola.card"
    card.write_text(PARABOLA)
    stored = pickle.dumps(optimass.load(card))
    card.unlink()
    copy = pickle.loads(stored)
    assert copy.name == "parabola"
    np.testing.assert_allclose(copy.run({"a": 1})["V"], [3], atol=1e-6)


def test_a_faulty_card_raises_what_check_prints(tmp_path):
    card = tmp_path / "bad.card"
    card.write_text((ROOT / "cards/ttbar.card").read_text().replace("parents t1 t2", "parents t1 tt2", 1))
    with pytest.raises(optimass.CardError, match="parents t1 tt2") as caught:
        optimass.load(card)
    checked = attempt("optimass", "check", card)
    assert str(caught.value).strip() in checked.stdout + checked.stderr
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_missing_card_is_named():
    with pytest.raises(optimass.CardError, match="absent.card"):
        optimass.load("absent.card")


def test_a_cards_warnings_are_warnings():
    with pytest.warns(UserWarning, match="spare"):
        optimass.loads(PARABOLA + "param spare = 1\n")


@pytest.mark.parametrize("options, message", [
    ({"variables": ["M2"]}, "no variable 'M2'.*M2CC_ab"),
    ({"variables": []}, "variables is empty"),
    ({"params": {"mnu": 1}}, "no parameter 'mnu'.*m_nu"),
    ({"params": {"m_nu": np.nan}}, "'m_nu'.*finite"),
    ({"params": {"m_nu": "1"}}, "'m_nu'.*finite"),
    ({"params": {"m_nu": np.zeros(200)}}, "declare an 'input'"),
    ({"method": "minuit"}, "no method 'minuit'"),
    ({"unit": "keV"}, "GeV or MeV"),
    ({"met": "puppi"}, "balance"),
    ({"map": {"b3": "jet"}}, "b3"),
    ({"threads": 0}, "1 or more"),
])
def test_a_wrong_option_is_explained_and_harms_nothing(model, events, m2cc, options, message):
    with pytest.raises(optimass.InputError, match=message):
        model.run(events, **options)
    assert_same(model.run(events, variables=["M2CC_ab"]), m2cc)


def test_prove_closes_what_is_local_and_gives_bounds():
    known_w, events = optimass.load(REFERENCE / "known_w.card"), read_table(REFERENCE / "known_w.events.csv")
    plain, proved = (known_w.run(events, variables="M2CW", entries=(0, 40), prove=prove) for prove in (False, True))
    local = plain["M2CW_status"] == Status.LOCAL
    assert "M2CW_bound" not in plain and local.any() and np.all(proved["M2CW_status"][local] == Status.GLOBAL)
    np.testing.assert_allclose(proved["M2CW_bound"][local], proved["M2CW"][local], atol=1e-2)
