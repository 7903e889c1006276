"""The C++ functions in ROOT itself. Each script runs in a process of its own, in the activated environment."""

import json
import shutil
import textwrap

import awkward as ak
import numpy as np
import pytest
import uproot

import optimass
from builds import HERE, STRICT
from foreign import run_in_c
from samples import write_nanoaod
from support import (
    DELPHES, EVENTS, FIT_EVENTS, REFERENCE, activated, assert_best_known, assert_dilepton_reference, assert_fit_reference, blocks,
    read_expected, run)

PRELUDE = """
import json, ROOT, optimass.root

def show(frame, *names):
    print(json.dumps({name: values.tolist() for name, values in frame.AsNumpy(list(names)).items()}))
"""

# ROOT gives a small file to one thread. With several files, the first thread waits for a second, so that they overlap.
COPIES = 8
MEETING = """
std::atomic<int> arrived{0};
int threads() { return arrived; }
bool meet()
{
    static std::mutex adding;
    static std::set<std::thread::id> seen;
    if (arrived < 2) {
        const std::lock_guard<std::mutex> lock(adding);
        seen.insert(std::this_thread::get_id());
        arrived = seen.size();
    }
    static const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    while (arrived < 2 && std::chrono::steady_clock::now() < deadline)
        std::this_thread::yield();
    return true;
}"""

DELPHES_ARGUMENTS = """
    {Electron.PT, Electron.Eta, Electron.Phi, 0, Electron.Charge}, {Muon.PT, Muon.Eta, Muon.Phi, 0, Muon.Charge},
    {Jet.PT, Jet.Eta, Jet.Phi, Jet.Mass, Jet.BTag}, optimass::pt_phi(MissingET.MET, MissingET.Phi)"""


@pytest.fixture(scope="module")
def pyroot(folder):
    """Runs a script, and returns what it prints as JSON."""
    shutil.copy(DELPHES, folder / "delphes.root")
    write_nanoaod(folder / "nano.root")

    def run_script(*parts):
        (folder / "script.py").write_text(PRELUDE + "\n".join(map(textwrap.dedent, parts)))
        return [json.loads(line) for line in run(*activated("analysis"), "python", "script.py", cwd=folder).splitlines()]

    return run_script


@pytest.fixture(scope="module")
def manual(pyroot):
    """What the manual's two examples give. The first builds the library."""
    nano, delphes = blocks("docs/cpp.md", "python")
    return pyroot(nano, "show(frame, 'M2CC')", delphes, "show(frame, 'M2CC')")


def test_the_manuals_examples_give_what_python_does(manual):
    expected = optimass.load("dilepton").run(DELPHES)["M2CC"]
    assert np.isfinite(expected).sum() > 100
    for found in manual:
        np.testing.assert_allclose(found["M2CC"], expected, rtol=0, atol=1e-4)


def test_implicit_threads_and_a_cached_library(pyroot, manual, cache):
    [library] = cache.glob("native-*/libtop.so")
    built = library.stat().st_mtime_ns
    example = blocks("docs/cpp.md", "python")[0].replace('"nano.root"', f'["nano.root"] * {COPIES}')
    found, threads, said = pyroot("ROOT.EnableImplicitMT(4)", example, f"ROOT.gInterpreter.Declare({MEETING!r})", """
        show(frame.Filter("meet()"), "M2CC")
        print(ROOT.threads())
        try:
            optimass.root.load("ttbar", "top")
        except optimass.InputError as fault:
            print(json.dumps(str(fault)))
    """)
    np.testing.assert_array_equal(np.sort(found["M2CC"]), np.sort(manual[0]["M2CC"] * COPIES))
    assert threads > 1 and library.stat().st_mtime_ns == built and "Another card" in said


def test_a_macro_takes_any_mix_of_vectors(pyroot):
    vector = "{0}_px, {0}_py, {0}_pz, {0}_e".format
    macro = f"""
        ROOT::EnableImplicitMT(2);
        auto frame = ROOT::RDF::FromCSV("{EVENTS}")
            .Define("b1", "TLorentzVector({vector("b1")})")
            .Define("b2", "ROOT::Math::PtEtaPhiEVector(ROOT::Math::PxPyPzEVector({vector("b2")}))")
            .Define("l1", "ROOT::Math::LorentzVector<ROOT::Math::PtEtaPhiM4D<float>>(ROOT::Math::XYZTVector({vector("l1")}))")
            .Define("l2", "ROOT::Math::PxPyPzEVector({vector("l2")})")
            .Define("met", "TVector2(met_px, met_py)");
        {blocks("docs/cpp.md", "c++")[0]}
        return masses;"""
    found, direct = pyroot(f"ROOT.gInterpreter.Declare({'ROOT::RDF::RNode macro() {' + macro + '}'!r})", """
        show(ROOT.macro().Define("entry", "rdfentry_"), "M2CC", "entry")
        b1, b2 = ROOT.TLorentzVector(-16.8006, 26.1288, -85.1885, 90.7683), ROOT.Math.PtEtaPhiMVector(35.56, 0.447, -2.202, 5.3)
        l1, l2 = ROOT.Math.PxPyPzMVector(16.5565, 22.0401, 15.0170, 0), ROOT.Math.XYZTVector(-12.9417, 69.4262, -66.83, 97.2303)
        print(ROOT.toppair.M2CC_ab(b1, b2, l1, l2, ROOT.Math.Polar2DVector(85.79, -0.39)).value)
    """)
    assert_best_known(np.array(found["M2CC"])[np.argsort(found["entry"])])
    assert abs(direct - 148.73) < 0.1


@pytest.fixture(scope="module")
def reference_results(pyroot, manual):
    return pyroot(f"""
        optimass.root.load("dilepton", "top")
        frame = ROOT.RDataFrame("Delphes", "delphes.root")
        jets = "ROOT::VecOps::Construct<ROOT::Math::LorentzVector<ROOT::Math::PtEtaPhiM4D<float>>>"
        arguments = {DELPHES_ARGUMENTS!r}.replace("{{Jet.PT", "{{" + jets + "(Jet.PT").replace("Jet.Mass", "Jet.Mass)")
        for column, call in dict(ht="outputs(%s).ht", MT2="MT2(%s).value", found="M2CC(%s)").items():
            frame = frame.Define(column, "top::" + call % arguments)
        frame = frame.Define("M2CC", "found.value").Define("M2CC_status", "found.status").Define("b1", "found.b1_index")
        show(frame, "ht", "MT2", "M2CC", "M2CC_status", "b1")
    """)[0]


def test_a_collection_of_vectors_gives_the_reference(reference_results):
    assert_dilepton_reference(reference_results)
    expected = read_expected("dilepton")
    clear, unsolved = expected["margin"] > 0.02, expected["fate"] != "solved"
    index = np.array(reference_results["b1"])
    assert np.array_equal(index[clear], expected["M2CC_b1_index"][clear]) and np.all(index[unsolved] == -1)


def test_collections_from_c(manual, cache, folder):
    [library] = cache.glob("native-*/libtop.so")
    places = [f"-I{library.parent}", f"-Wl,-rpath,{library.parent}"]
    run("gcc", "-std=c99", *STRICT, *places, HERE / "collections.c", library, "-lm", "-o", "collections", cwd=folder)
    assert run(folder / "collections") == ""


@pytest.fixture(scope="module")
def fitted(pyroot, manual):
    return pyroot(f"""
        optimass.root.load("dilepton", "top")
        optimass.root.load({str(REFERENCE / "semileptonic.card")!r})
        frame = ROOT.RDataFrame("Delphes", {str(REFERENCE / "semileptonic.root")!r}).Range({FIT_EVENTS})
        without_charges = {DELPHES_ARGUMENTS!r}.replace(", Electron.Charge", "").replace(", Muon.Charge", "")
        frame = frame.Define("fit", "semileptonictop::Fit(%s)" % without_charges)
        frame = frame.Define("Fit", "fit.value").Define("Fit_m_top", "fit.m_top")
        show(frame.Define("M2CC", "top::M2CC(%s).value" % {DELPHES_ARGUMENTS!r}), "Fit", "Fit_m_top", "M2CC")
    """)[0]


def test_a_fit_beside_another_card(fitted):
    assert_fit_reference(fitted)


def test_a_fit_of_many_events_from_c(fitted, cache):
    with uproot.open(REFERENCE / "semileptonic.root") as file:
        def read(name):
            return file["Delphes"][name].array(entry_stop=FIT_EVENTS)

        def collection(name, *parts):
            columns = [read(f"{name}.{part}") for part in ("PT", "Eta", "Phi", *parts)]
            return ak.num(columns[0]), *map(ak.flatten, columns if parts else [*columns, 0 * columns[0]])

        collections = [collection("Electron"), collection("Muon"), collection("Jet", "Mass", "BTag")]
        size, phi = (ak.to_numpy(read(f"MissingET.{part}")[:, 0]).astype(float) for part in ("MET", "Phi"))

    [library] = cache.glob("native-*/libsemileptonictop.so")
    assert_fit_reference(run_in_c(library, {"met_px": size * np.cos(phi), "met_py": size * np.sin(phi)}, collections, threads=2))
