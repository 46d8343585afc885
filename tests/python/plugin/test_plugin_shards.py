"""The shards of a run together give the results of a plain run."""

import json
import shutil
from pathlib import Path

import pytest
from conftest import command
from suites import cases, day, next_day, run, shard, together, write

import loadstone

pytestmark = pytest.mark.usefixtures("folder")
XDIST = {"plugins": ["xdist.plugin"]}
CLOCKED = {"plugins": ["clock"]}

MIXED = '''
    """
    >>> 1 + 1
    2
    """
    import unittest, pytest

    @pytest.mark.parametrize("text", ["a" * 5000, "b" * 70000, "# c", "@d", " e ", "f::g;h", "é\\u2028", "i@j", ""])
    def test_text(text): pass
    @pytest.mark.slow
    def test_fails(): assert False
    @pytest.mark.skip
    def test_skipped(): pass
    @pytest.mark.xfail
    def test_expected(): assert False
    class TestOld(unittest.TestCase):
        @classmethod
        def setUpClass(cls): cls.ready = True
        def test_one(self): assert self.ready
        def test_parts(self):
            for part in range(2):
                with self.subTest(part): pass
'''


@pytest.mark.parametrize("options", [["--doctest-modules"], ["-k", "not Old", "-m", "not slow"]], ids=" ".join)
def test_every_kind_of_test_runs_once_two_days_running(options):
    write(test_mixed=MIXED, conftest="print('a stray line')")
    Path("test_guide.txt").write_text(">>> 2\n2\n")
    Path("pytest.ini").write_text(
        "[pytest]\nmarkers = slow\nfilterwarnings = error\n"
        "disable_test_id_escaping_and_forfeit_all_rights_to_community_support = true\n"
    )
    _, plain = run(*options, status=None)
    for _ in range(2):
        shards = day(2, *options, status=None)
        assert together(shards) == sorted(plain)
        assert "The audit passed" in command("audit", "records").stdout
        next_day()
    Path("history/2.json").unlink()
    assert "missing: shard 2 of 2" in command("audit", "history", status=1).stdout


def test_without_a_history_shards_get_about_as_many_tests_in_pytests_order():
    write(test_a=cases(25), test_b=cases(5))
    _, plain = run()
    for number in (1, 2, 3):
        output, lines = shard(number, 3)
        assert 9 <= len(lines) <= 11
        assert lines == [line for line in plain if line in lines]
        assert "warning: there is no history" in output
        assert f"shard {number}/3, {len(lines)} of 30 tests: no planned time, took" in output.splitlines()[-2]


@pytest.mark.parametrize("workers", [[], ["-n", "1"]], ids=["alone", "xdist"])
def test_an_empty_shard_exits_0_and_a_small_quick_file_stays_whole(workers):
    write(test_a="state = []\ndef test_z(): state.append(1)\ndef test_a(): assert state")
    for _ in range(2):
        assert sorted(map(len, day(2, *workers, **XDIST))) == [0, 2]
        assert loadstone.audit("records")
        next_day()


def test_selecting_nothing_fails_as_it_does_without_shards():
    write(test_a=cases(4))
    shard(1, 1, "-k", "nothing", status=5)
    assert "no test was selected" in command("audit", "records", status=1).stdout


FAMILIES = """
    import pytest
    from clock import spend

    @pytest.fixture(scope="session", params=range(4))
    def server(request): spend(10)
    @pytest.mark.parametrize("n", range(4))
    def test_{}(n, server): spend(1)
"""


def test_each_fixture_is_paid_for_once_even_after_its_tests_are_renamed():
    write(test_a=FAMILIES.format("old"))
    run("--loadstone-record=history/all.json", **CLOCKED)
    for name in ("old", "renamed"):
        write(test_a=FAMILIES.format(name))
        for number in (1, 2):
            output, lines = shard(number, 2, **CLOCKED)
            assert len(lines) == 8
            assert "planned 28.00 s, took 28.00 s" in output
    assert "16 of 16 jobs had no time" in output


def test_a_test_that_is_skipped_or_fails_early_keeps_its_time():
    write(test_a="from clock import spend\n" + cases(6, "spend(1); n or (exec(os.environ['DO']), spend(4))"))
    run("--loadstone-record=history/z.json", env={"DO": ""}, **CLOCKED)
    run("--loadstone-record=history/a.json", env={"DO": "pytest.skip()"}, **CLOCKED)
    for _ in range(2):
        assert sorted(map(len, day(2, env={"DO": "1/0"}, status=None, **CLOCKED))) == [1, 5]
        next_day()


@pytest.mark.parametrize("history", [".test_durations", "report.xml"])
def test_the_history_may_be_that_of_another_tool(history):
    write(test_a=cases(7))
    times = {f"test_n[{n}]": 1 if n else 6 for n in range(6)}
    Path(".test_durations").write_text(json.dumps({f"test_a.py::{name}": time for name, time in times.items()}))
    rows = "".join(f'<testcase classname="test_a" name="{name}" time="{time}"/>' for name, time in times.items())
    Path("report.xml").write_text(f'<testsuite name="pytest">{rows}</testsuite>')
    assert sorted(map(len, day(2, history=history))) == [1, 6]


@pytest.mark.parametrize("spared", [True, False])
@pytest.mark.parametrize(
    "damage",
    [lambda text: text[:-90], lambda text: "\0\1" + text, lambda text: text.replace('"time": ', '"time": -1')],
    ids=["cut", "garbage", "negative"],
)
def test_a_damaged_record_gets_a_warning_and_loses_no_test(damage, spared):
    write(test_a=cases(8))
    plain = together(day(2))
    next_day()
    Path("history/1.json").write_text(damage(Path("history/1.json").read_text()))
    assert not loadstone.audit(["history/1.json", "history/2.json"])
    if not spared:
        Path("history/2.json").unlink()
    outputs, shards = zip(shard(1, 2), shard(2, 2), strict=True)
    assert all("1.json" in output and "loadstone: warning" in output for output in outputs)
    assert all(("no planned time" in output) != spared for output in outputs)
    assert together(shards) == plain
    assert loadstone.audit("records")


def test_runners_agree_whatever_their_order_and_hash_seed_and_folder():
    write(
        conftest="import random\ndef pytest_collection_modifyitems(items): random.shuffle(items)",
        test_a="""
            import pytest, random
            from clock import spend
            @pytest.fixture(scope="module", params={"ab", "cd", "efg", "h"})
            def word(request): spend(len(request.param))
            @pytest.fixture(scope="module", params=[random.random(), random.random()], ids="xy")
            def port(): spend(1)
            @pytest.mark.parametrize("n", range(3))
            def test_n(n, word, port): spend(n)
        """,
    )
    _, plain = run("--loadstone-record=history/all.json", **CLOCKED)
    shards = []
    for number in (1, 2, 3):
        shutil.copytree("history", f"copy{number}")
        shards.append(shard(number, 3, history=f"copy{number}", env={"PYTHONHASHSEED": str(number)}, **CLOCKED)[1])
    assert together(shards) == sorted(plain)
    assert loadstone.audit("records")


def test_cases_whose_ids_change_with_each_run_still_run_once():
    write(
        test_a="""
            import pytest, random, time, uuid
            CASES = random.sample(range(6), 6)
            @pytest.mark.parametrize("n", CASES, ids=lambda n: f"{uuid.uuid4()}-{object()}-{time.time()}")
            def test_n(n): open("seen", "a").write(str(n))
        """,
        test_b=cases(6),
    )
    assert list(map(len, day(2))) == [6, 6]
    assert sorted(Path("seen").read_text()) == list("012345")
    assert loadstone.audit("records")


def test_a_test_that_is_given_twice_runs_twice():
    write(test_a=cases(4))
    twice = "--keep-duplicates", "test_a.py", "test_a.py"
    assert together(day(2, *twice)) == sorted(run(*twice)[1])
    assert loadstone.audit("records")


def test_xdist_groups_stay_together():
    marks = "[pytest.param(n, marks=pytest.mark.xdist_group(str(n % 2))) for n in range(8)]"
    write(test_a=cases(8).replace("range(8)", marks))
    shards = day(2, "-n", "2", "--dist", "loadgroup", **XDIST)
    assert sorted(sorted(int(line.split("[")[1][0]) for line in lines) for lines in shards) == [
        [0, 2, 4, 6],
        [1, 3, 5, 7],
    ]
    assert loadstone.audit("records").jobs == 8
    assert sorted(path.name for path in Path("records").iterdir()) == ["1.json", "2.json"]
    next_day()
    assert "had no time" not in shard(1, 2, **XDIST)[0]


def let_a_night_pass():
    for path in Path("history").iterdir():
        record = json.loads(path.read_text())
        path.write_text(json.dumps(record | {key: record[key] - 50000 for key in ("started", "finished")}))


@pytest.mark.parametrize(
    ("given_up", "order", "nights"),
    [([], [1, 2, 3], False), ([3], [1, 2, 3], True), ([], [3, 1, 2], True), ([], [3, 1, 2], False)],
)
def test_shards_may_write_into_the_history_that_later_ones_read(given_up, order, nights):
    write(test_a="from clock import spend\n" + cases(9, "spend(6 if n < 3 else 1)"))
    for number in given_up:
        shard(number, 3, records="history", **CLOCKED)
    plain = sorted(run(**CLOCKED)[1])
    for _ in range(2):
        outputs, shards = zip(*(shard(number, 3, records="history", **CLOCKED) for number in order), strict=True)
        assert together(shards) == plain
        assert loadstone.audit("history")
        if nights:
            let_a_night_pass()
    # With neither order nor a pause to show where a run ends, the first plan is kept.
    assert all("took 8.00 s" in output for output in outputs) or not (nights or order == [1, 2, 3])
    assert len(list(Path("history").iterdir())) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(([f"--loadstone-shard={text}"], "must be like 2/4") for text in ("0/2", "3/2", "1", "")),
        (["--loadstone-shard=1/2", "--lf"], "cannot go with --lf"),
        (["--loadstone-shard=1/2", "--sw"], "cannot go with --sw"),
        (["--loadstone-record=."], "is a folder"),
        (["--loadstone-record=times.csv/1.json"], "cannot be written"),
    ],
)
def test_bad_options_are_refused_before_any_test_runs(arguments, message):
    write(test_a=cases(4))
    output, lines = run(*arguments, status=4)
    assert message in output
    assert not lines


def test_the_plugin_is_found_by_itself_and_imports_little():
    write(
        test_a="""
            import os, sys
            def test_modules():
                ours = {name for name in sys.modules if "loadstone" in name}
                assert ours == {"_loadstone_pytest"} or os.environ["USED"]
                assert "numpy" not in sys.modules
                import loadstone
                assert loadstone.solve([[1, 2]]).makespan == 1
        """
    )
    run(env={"USED": ""})
    shard(1, 1, env={"USED": "1"})
    assert "--loadstone-shard" in run("-h", env={"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "", "PYTEST_PLUGINS": ""})[0]
