import pytest

import optimass
from samples import as_nanoaod, read_delphes
from support import DELPHES, DILEPTON_CARD, EVENTS, read_table


@pytest.fixture(scope="session")
def model():
    return optimass.load("ttbar")


@pytest.fixture
def events():
    return read_table(EVENTS)


@pytest.fixture(scope="session")
def m2cc(model):
    """What every other route to M2CC_ab must give. test_model.py checks it against the reference."""
    return model.run(read_table(EVENTS), variables=["M2CC_ab"])


@pytest.fixture(scope="session")
def dilepton():
    return optimass.load(DILEPTON_CARD)


@pytest.fixture(scope="session")
def from_file(dilepton):
    """What every other route to the Delphes events must give. test_files.py checks it against the reference."""
    return dilepton.run(DELPHES)


@pytest.fixture(scope="session")
def delphes():
    return read_delphes()


@pytest.fixture(scope="session")
def nano(delphes):
    return as_nanoaod(delphes)


@pytest.fixture(scope="session")
def records(nano):
    """The same events, as an awkward array with a list of records for each collection."""
    import awkward

    def zipped(prefix):
        return awkward.zip({name[len(prefix) + 1:]: values for name, values in nano.items() if name.startswith(prefix)})

    return awkward.zip({prefix: zipped(prefix) for prefix in ("Electron", "Muon", "Jet", "MET")}, depth_limit=1)
