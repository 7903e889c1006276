"""Files that ROOT, uproot and Delphes write now give the values that uproot reads from them."""
import shutil
from pathlib import Path

import awkward as ak
import pandas as pd
import pytest
import uproot

import compare
import delphes
import nanoaod
from programs import CARD, CHECKOUT, DELPHES, PROBE, optimass, results, root

ALGORITHMS = [uproot.ZLIB(1), uproot.LZMA(1), uproot.LZ4(1), uproot.ZSTD(1), uproot.ZLIB(0)]

# uproot misreads a TString in a split TClonesArray, and representations of different widths. dotnet test knows their values.
MISREAD = {"Track.Label", "alternating"}


def equal_columns(*paths: Path) -> set[str]:
    equal = set()
    for path, reading in compare.read_ours(PROBE, list(map(str, paths))).items():
        verdicts = compare.compare(path, reading)
        assert not reading.errors and set(verdicts["different"]) <= MISREAD, path
        equal.update(verdicts["equal"], verdicts["equal to ROOT's"])
    return equal


@pytest.fixture(scope="module")
def events() -> dict[str, ak.Array]:
    return nanoaod.from_delphes(DELPHES)


@pytest.fixture(scope="module")
def expected(events: dict[str, ak.Array], tmp_path_factory: pytest.TempPathFactory) -> pd.DataFrame:
    """The results for the same events where uproot read them, and not we."""
    path = tmp_path_factory.mktemp("parquet") / "events.parquet"
    ak.to_parquet(ak.Array(events), path, extensionarray=False)
    table = results(path)
    assert table.M2CC.notna().sum() > 20
    return table


@pytest.mark.parametrize("macro, columns", [
    ("trees.C", {"u64", "f16_range", "d32_bits", "pairs", "no_offsets", "values", "counted"}),
    ("objects.C+g", {"floats", "rvec", "names", "p4.fE", "p4s.fP.fX", "polars.fCoordinates.fPt", "Track.PT", "hits.momentum.x"}),
    ("ntuples.C", {"u64", "f16", "truncated", "quantized", "nested", "hits.momentum.x", "hit_x", "late", "name", "maybe"}),
    ("large.C", {"x"})])
def test_what_root_writes(macro: str, columns: set[str], tmp_path: Path) -> None:
    for source in (macro.partition("+")[0], "values.h"):
        shutil.copy(CHECKOUT / "tests/root" / source, tmp_path)
    root(tmp_path, "root", "-l", "-b", "-q", macro)
    assert columns <= equal_columns(*(path for path in tmp_path.glob("*.root") if path.name != "unclosed.root"))


def test_what_delphes_writes(tmp_path: Path) -> None:
    delphes.simulate("dilepton", 10, tmp_path / "delphes.root")
    assert {"Particle.PID", "Jet.PT", "Jet.Tau", "Tower.Edges", "MissingET.MET"} <= equal_columns(tmp_path / "delphes.root")
    jets = uproot.open(tmp_path / "delphes.root")["Delphes/Jet_size"].array(library="np")
    assert list(results(tmp_path / "delphes.root", "--keep", "Jet_size").Jet_size) == list(jets)


@pytest.mark.parametrize("write", [nanoaod.write_tree, nanoaod.write_ntuple])
def test_what_uproot_writes(write, events: dict[str, ak.Array], expected: pd.DataFrame, tmp_path: Path) -> None:
    paths = [tmp_path / f"{i}.root" for i in range(len(ALGORITHMS))]
    for path, algorithm in zip(paths, ALGORITHMS):
        write(path, events, algorithm)
    assert all(len(equal_columns(path)) >= 18 for path in paths)
    pd.testing.assert_frame_equal(results(paths[0]), expected)


def test_padding_with_none_is_no_object(events: dict[str, ak.Array], expected: pd.DataFrame, tmp_path: Path) -> None:
    with uproot.recreate(tmp_path / "padded.root") as file:
        file["Events"] = {**{name: array for name, array in events.items() if name != "Jet"},
                          **{f"Jet_{name}": ak.pad_none(events["Jet"][name], 6) for name in events["Jet"].fields}}
    pd.testing.assert_frame_equal(results(tmp_path / "padded.root"), expected)


def test_a_delphes_file_gives_the_same_results(expected: pd.DataFrame) -> None:
    pd.testing.assert_frame_equal(results(DELPHES), expected)


def test_a_cut_file_names_its_last_good_event(events: dict[str, ak.Array], expected: pd.DataFrame, tmp_path: Path) -> None:
    path = tmp_path / "cut.root"
    nanoaod.write_tree(path, events, uproot.ZLIB(1), basket=128)
    third_basket = int(uproot.open(path)["Events/Jet_pt"].member("fBasketSeek")[2])
    path.write_bytes(path.read_bytes()[:third_basket + 100])
    done = optimass("run", CARD, path, "-o", tmp_path / "out.root", succeeds=False)
    assert "cut short" in done.stderr and "The last good event is 255." in done.stderr
    assert not (tmp_path / "out.root").exists()
    partial, = tmp_path.glob("out.root.*.partial")
    assert list(uproot.open(partial)["results/ht"].array()) == list(expected.ht[:256])
