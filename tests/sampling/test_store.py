import hashlib
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cozeb.errors import InputError
from cozeb.models.energyplus.engine import Engine
from cozeb.models.energyplus.run import Job, Simulation, SimulationError
from cozeb.models.loads import SERIES, Loads
from cozeb.sampling import entry
from cozeb.sampling.store import Store, default_cache_folder, job_key

ENGINE = Engine(Path("energyplus"), "25.2.0-cf7368216c")
JOB = Job("{}", "weather", {"a.csv": b"1"})
KEY, OTHER_KEY = "a" * 64, "b" * 64
HOURLY = dict.fromkeys(SERIES, np.zeros(8760)) | {"cooling": np.arange(8760) / 7}
RESULT = Simulation(Loads(HOURLY, {"ppd": np.array(1 / 3)}), 2.5)


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "cache é")


def assert_is_result(found):
    assert found.seconds == 2.5
    assert found.loads.comfort == {"ppd": 1 / 3}
    assert list(found.loads.hourly) == list(SERIES)
    for name, values in HOURLY.items():
        assert np.array_equal(found.loads.hourly[name], values.astype(np.float32))


def test_a_result_is_the_same_fresh_and_cached(store):
    assert store.load(KEY) is None
    assert_is_result(store.save(KEY, RESULT))
    assert_is_result(Store(store.folder).load(KEY))


def test_the_specimen_of_format_1_opens():
    specimen = Store(Path(__file__).parents[1] / "specimens" / "cache-1")
    assert_is_result(specimen.load(KEY))
    assert specimen.load(OTHER_KEY).message == "Fatal: a specimen"


def test_the_key_follows_all_that_decides_a_result(monkeypatch):
    changes = [{}, {"model": "{ }"}, {"weather": "other"}]
    changes += [{"side_files": files} for files in ({}, {"a.csv": b"2"}, {"b.csv": b"1"})]
    keys = [job_key(replace(JOB, **change), ENGINE) for change in changes]
    assert job_key(JOB, replace(ENGINE, executable=Path("elsewhere"))) == keys[0]
    keys.append(job_key(JOB, replace(ENGINE, version="25.2.0-other")))
    monkeypatch.setattr("cozeb.sampling.store.READING_VERSION", -1)
    keys.append(job_key(JOB, ENGINE))
    assert len(set(keys)) == len(keys)


@given(st.one_of(st.integers(0, 300), st.integers(0, 35_000)), st.integers(0, 7))
def test_any_flipped_bit_or_cut_is_noticed(place, bit):
    data = bytearray(entry.encode(KEY, RESULT))
    assert entry.decode(KEY, bytes(data[:place])) is None
    data[place] ^= 1 << bit
    assert entry.decode(KEY, bytes(data)) is None


@pytest.mark.parametrize("body", [b"", b"[]\n", b'{"format_version": "x"}\n', b"[" * 10_000])
def test_an_entry_that_is_whole_but_senseless_is_damaged(body):
    assert entry.decode(KEY, hashlib.sha256(body).hexdigest().encode() + b"\n" + body) is None


def test_an_entry_under_another_name_is_not_used():
    assert entry.decode(OTHER_KEY, entry.encode(KEY, RESULT)) is None


def test_a_newer_format_is_refused(store, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(entry, "FORMAT_VERSION", 2)
        patch.setattr("cozeb.sampling.store.FORMAT_VERSION", 2)
        store.prepare()
        store.save(KEY, RESULT)
    for use in (lambda: store.load(KEY), lambda: Store(store.folder)):
        with pytest.raises(InputError, match=r"format version 2.*Upgrade"):
            use()


@pytest.mark.parametrize("fatal", [True, False])
def test_a_failure_is_kept_but_only_a_fatal_one_is_remembered(store, fatal):
    failure = store.save_failure(KEY, JOB, SimulationError("why", "the log", fatal=fatal))
    kept = {path.name: path.read_bytes() for path in failure.folder.iterdir()}
    assert (JOB.files() | {"eplusout.err": b"the log"}).items() <= kept.items()
    assert store.load(KEY) == (failure if fatal else None)
    shutil.rmtree(failure.folder)
    assert store.load(KEY) is None


def test_a_success_removes_the_earlier_failure(store):
    store.save_failure(KEY, JOB, SimulationError("too slow"))
    store.save(KEY, RESULT)
    assert (store.summary().entries, store.summary().failures) == (1, 0)


def test_clearing_removes_only_what_cozeb_wrote(store):
    store.prepare()
    store.save(KEY, RESULT)
    store.save_failure(OTHER_KEY, JOB, SimulationError("why", fatal=True))
    (store.folder / "surrogates").mkdir()
    (store.folder / "surrogates" / f"{KEY}.npz").write_bytes(bytes(1000))
    size = sum(path.stat().st_size for path in store.folder.glob("*/**/*") if path.is_file())
    theirs = {"study.yaml", "simulations/run 1.sim", "surrogates/mine.npz"}
    for name in theirs:
        (store.folder / name).write_bytes(b"theirs")

    summary = store.summary()
    assert (summary.place, summary.entries, summary.failures) == (store.folder, 1, 1)
    assert summary.bytes == size
    store.clear()
    left = {path.relative_to(store.folder).as_posix() for path in store.folder.rglob("*")}
    assert left == theirs | {"simulations", "surrogates"}


def test_looking_at_a_cache_does_not_make_one(store):
    store.clear()
    assert store.summary().bytes == 0
    assert not store.folder.exists()


def test_a_file_cannot_be_the_cache(store):
    store.folder.touch()
    with pytest.raises(InputError, match=r"not a folder.*--cache"):
        Store(store.folder).prepare()


def test_a_claim_excludes_others_until_it_ends(store):
    with store.claim(KEY) as held:
        assert held
        assert Store(store.folder).is_claimed(KEY)
        assert not store.is_claimed(OTHER_KEY)
    assert not store.is_claimed(KEY)
    assert not list((store.folder / "claims").iterdir())


def test_the_default_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("COZEB_CACHE", str(tmp_path))
    assert default_cache_folder() == tmp_path
    monkeypatch.delenv("COZEB_CACHE")
    assert "cozeb" in default_cache_folder().parts
