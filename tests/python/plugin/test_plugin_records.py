"""What a record holds, and what the audit makes of runs that went wrong."""

import shutil
from pathlib import Path

import pytest
from conftest import command
from suites import cases, day, next_day, record, run, shard, write

import loadstone

pytestmark = pytest.mark.usefixtures("folder")

FIXTURES = """
    import unittest, pytest
    from clock import spend
    spend(0.5)

    @pytest.fixture(scope="session")
    def inner():
        spend(1000)
        yield
        spend(2000)
    @pytest.fixture(scope="module")
    def outer(request):
        spend(100)
        request.getfixturevalue("inner")
        yield
        spend(200)
    @pytest.fixture(scope="module", params=[10, 20])
    def size(request):
        spend(request.param)
        return request.param
    @pytest.fixture(scope="module")
    def table(size): spend(size * 3)
    @pytest.fixture
    def own():
        spend(1)
        yield
        spend(2)

    def test_nested(outer, own): spend(4)
    def test_late(request): request.getfixturevalue("inner")
    @pytest.mark.parametrize("x, y", [(1, 2)])
    def test_table(table, x, y): spend(5)
    @pytest.mark.skip
    def test_skipped(outer): pass
    class TestOld(unittest.TestCase):
        @classmethod
        def setUpClass(cls): spend(7)
        @classmethod
        def tearDownClass(cls): spend(1)
        def test_old(self): spend(6)
"""


@pytest.mark.parametrize("workers", [[], ["-n", "1"]], ids=["alone", "xdist"])
def test_every_second_is_one_tests_or_one_setups(workers):
    write(test_a=FIXTURES)
    run("--loadstone-record=made/for/it.json", *workers, plugins=["clock", "xdist.plugin"])
    tests, setups = record("made/for/it.json")
    found = {name: (test["time"], sorted(setups[need] for need in test["needs"])) for name, test in tests.items()}
    assert found == {
        "test_nested": (7, [300, 3000]),
        "test_late": (0, [3000]),
        "test_table[10-1-2]": (5, [10, 30]),
        "test_table[20-1-2]": (5, [20, 60]),
        "test_skipped": (0, []),
        "TestOld::test_old": (6, [8]),
    }
    assert setups["test_a.py::table [20]"] == 60
    assert tests["test_skipped"]["outcome"] == "skipped"
    with pytest.warns(UserWarning, match="1 job skipped"):
        assert loadstone.solve("made", count=1).makespan == 3451.5


def test_a_fixture_is_one_setup_in_each_scope_and_for_each_definition():
    fixture = "import pytest\nfrom clock import spend\n@pytest.fixture(scope='{}')\ndef {}: spend({})\n"
    write(
        conftest=fixture.format("module", "db()", 1) + fixture.format("class", "page()", 4),
        test_a="def test_a(db, page): pass\nclass TestA:\n    def test_c(self, page): pass",
        test_b=fixture.format("module", "db(db)", 2) + "def test_b(db): pass",
    )
    shard(1, 1, plugins=["clock"])
    tests, setups = record()
    assert setups == {"db in test_a.py": 1, "db in test_b.py": 1, "test_b.py::db": 2, "page in test_a.py::TestA": 4}
    assert tests["test_b"]["needs"] == {"db in test_b.py", "test_b.py::db"}
    assert tests["test_a"]["time"] == 4


def test_a_rerun_counts_once():
    write(
        test_a="""
            import pytest
            from clock import spend
            tries = []
            @pytest.fixture(scope="session")
            def server(): spend(9)
            def test_flaky(server):
                spend(2)
                tries.append(1)
                assert len(tries) == 3
            def test_next(): pass
        """
    )
    shard(1, 1, "--reruns", "2", plugins=["clock", "pytest_rerunfailures"])
    tests, setups = record()
    assert (tests["test_flaky"]["time"], tests["test_flaky"]["outcome"]) == (2, "passed")
    assert setups == {"test_a.py::server": 9}
    assert loadstone.audit("records")


@pytest.mark.parametrize(
    ("mishap", "options", "fault"),
    [
        ("assert False", ["-x"], "missing: test_a.py::test_n[2]"),
        ("raise KeyboardInterrupt", [], "missing: test_a.py::test_n[1]"),
        ("pytest.exit('enough', 0)", [], "missing: test_a.py::test_n[1]"),
        ("os._exit(0)", [], "there is no record"),
        ("os._exit(0)", ["-n", "1"], "missing: test_a.py::test_n[1]"),
    ],
)
def test_a_run_that_stops_early_fails_the_audit_though_an_older_one_passed(mishap, options, fault):
    write(test_a=cases(4))
    shard(1, 1)
    write(test_a=cases(4, f"if n == 1: {mishap}"))
    shard(1, 1, *options, status=None, plugins=["xdist.plugin"])
    assert fault in command("audit", "records", status=1).stdout


@pytest.mark.parametrize("options", [[], ["--continue-on-collection-errors"], ["-n", "1"]], ids=" ".join)
def test_a_file_that_cannot_be_collected_fails_the_run_and_the_audit(options):
    write(test_a=cases(1), test_b="import nothing_of_this_name")
    output, _ = shard(2, 2, *options, status=None, plugins=["xdist.plugin"])
    assert "1 error" in output
    assert "has 1 error in collecting" in command("audit", "records", status=1).stdout


def test_the_audit_fails_if_shards_saw_different_things():
    write(test_a=cases(8))
    day(2)
    shutil.copytree("records", "other")
    shard(2, 2, history="other")
    assert "saw different histories" in command("audit", "records", status=1).stdout
    shard(2, 2, "-k", "not 7")
    assert "saw different tests, 8 and 7" in command("audit", "records", status=1).stdout


def test_a_dry_run_shows_the_shard_and_leaves_the_record_alone():
    write(test_a=cases(8, "os.chdir('..')"))
    day(2)
    before = Path("records/1.json").read_bytes()
    assert shard(1, 2, "--collect-only", "-q")[0].count("::test_n[") == 4
    assert Path("records/1.json").read_bytes() == before


def test_a_record_forgets_tests_that_are_gone():
    write(test_a=cases(8))
    shard(1, 1)
    next_day()
    write(test_a=cases(2))
    shard(1, 1)
    assert set(record()[0]) == {"test_n[0]", "test_n[1]"}
