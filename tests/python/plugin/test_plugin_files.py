"""A shard imports only the files that it needs, and no record, however stale, makes it lose a test."""

import json
import shutil
from pathlib import Path
from random import Random

import pytest
from conftest import command
from suites import cases, day, next_day, run, shard, together, write

import loadstone

pytestmark = pytest.mark.usefixtures("folder")
CLOCKED = {"plugins": ["clock", "xdist.plugin"]}


def suite_file(seconds=0, tests="range(2)", each=1):
    return f"""
        import os, pytest
        from clock import spend
        print(__name__, file=open("imported", "a"))
        spend({seconds})
        @pytest.mark.parametrize("n", {tests})
        def test_n(n): spend({each})
    """


def imported():
    names = sorted(Path("imported").read_text().split())
    Path("imported").unlink()
    return names


def learn(*arguments, **options):
    run("--loadstone-record=history/all.json", *arguments, **CLOCKED, **options)
    imported()


def check_day(shards, *arguments, **options):
    """The files that the shards imported between them."""
    _, plain = run(*arguments, **CLOCKED, **options)
    imported()
    assert together(day(shards, *arguments, **CLOCKED, **options)) == sorted(plain)
    found = loadstone.audit("records")
    assert found
    assert found.jobs == len(plain)
    return imported()


@pytest.mark.parametrize("workers", [[], ["-n", "1"]], ids=["alone", "xdist"])
def test_a_whole_file_is_imported_once_and_its_import_is_planned_for(workers):
    write(test_a=suite_file(10), **{f"test_{name}": suite_file(2) for name in "bcd"})
    learn()
    for _ in range(2):
        outputs = [shard(number, 2, *workers, **CLOCKED)[0] for number in (1, 2)]
        assert all("of about 8 tests: planned 12.00 s" in output for output in outputs)
        assert imported() == ["test_a", "test_b", "test_c", "test_d"]
        assert loadstone.audit("records").jobs == 8
        next_day()


def test_a_library_that_any_first_file_would_load_is_not_that_files_time():
    write(library="from clock import spend\nspend(50)\n" + "".join(f"import part{n}\n" for n in range(20)))
    write(**{f"part{n}": "" for n in range(20)})
    write(**{f"test_{name}": suite_file().replace("os, pytest", "library, pytest") for name in "abcd"})
    learn()
    assert all("planned 54.00 s, took 54.00 s" in shard(number, 2, **CLOCKED)[0] for number in (1, 2))


def test_new_changed_and_heavy_files_are_imported_by_all_and_even_the_shards_out():
    write(**{f"test_{name}": suite_file() for name in ("a", "b", "changed", "gone")})
    write(test_heavy=suite_file(tests="range(20)"))
    learn()
    Path("test_gone.py").unlink()
    write(test_changed=suite_file(tests="range(10)"), test_new=suite_file(tests="range(6)"))
    assert check_day(2) == ["test_a", "test_b", *sorted(["test_changed", "test_heavy", "test_new"] * 2)]
    assert [len(json.loads(Path(f"records/{k}.json").read_text())["tests"]) for k in (1, 2)] == [20, 20]


def test_an_unchanged_file_may_hold_other_tests_today():
    write(**{f"test_{name}": suite_file(tests="os.environ['CASES']") for name in "abcd"})
    learn(env={"CASES": "xy"})
    assert len(check_day(2, env={"CASES": "yzw"})) == 4


@pytest.mark.parametrize(
    "arguments", [["-k", "test_a or test_b"], ["test_a.py", "test_b.py"], ["--pyargs", "test_a::test_n", "test_b"]]
)
def test_another_choice_of_tests_is_split_evenly(arguments):
    write(**{f"test_{name}": suite_file() for name in "abcdefgh"})
    learn()
    for _ in range(2):
        assert list(map(len, day(2, *arguments, **CLOCKED))) == [2, 2]
        assert loadstone.audit("records")
        next_day()


def test_a_group_stays_together_across_files():
    grouped = suite_file() + "    pytestmark = pytest.mark.xdist_group('one')"
    write(test_a=grouped, test_b=grouped, test_c=suite_file(), test_d=suite_file())
    learn()
    write(test_e=grouped)
    assert sorted(map(len, day(2, **CLOCKED))) == [4, 6]


def test_packages_and_doctests_lose_nothing():
    Path("pack/inner").mkdir(parents=True)
    documented = '"""\n>>> 1\n1\n"""\n'
    write(**{"pack/__init__": documented, "pack/inner/__init__": documented})
    write(**{f"pack/{name}": suite_file() for name in ("test_a", "test_b", "inner/test_c", "inner/test_d")})
    learn("--doctest-modules")
    assert len(check_day(3, "--doctest-modules")) < 12


def test_the_audit_fails_if_runners_disagree_on_who_owns_a_file():
    write(**{f"test_{name}": suite_file() for name in "abcd"})
    learn()
    shard(1, 2, **CLOCKED)
    write(test_a=suite_file(1))
    shard(2, 2, **CLOCKED)
    assert "saw different tests" in command("audit", "records", status=1).stdout


def test_a_crashed_shards_old_record_does_not_pass_for_changed_code():
    write(**{f"test_{name}": suite_file() for name in "abcd"})
    for number in (1, 2, 2):
        shard(number, 2, records="history", **CLOCKED)
    crashing = json.loads(Path("history/2.json").read_text())["files"][0]["name"]
    write(**{crashing.removesuffix(".py"): suite_file(each="os._exit(0)")})
    day(2, records="history", **CLOCKED)
    assert not loadstone.audit("history")


def test_a_file_that_has_lost_tests_is_named_and_leaves_no_room_the_day_after():
    write(**{f"test_{name}": suite_file() for name in "abcd"})
    write(test_slow=suite_file("0 if os.environ['ON'] else pytest.importorskip('none_such')", "[1]", 50))
    learn(env={"ON": "x"})
    outputs = "".join(shard(number, 2, env={"ON": ""}, records="later", **CLOCKED)[0] for number in (1, 2))
    assert outputs.count("test_slow.py is unchanged, but has 0 of its 1 recorded tests") == 1
    shutil.copytree("later", "history", dirs_exist_ok=True)
    assert list(map(len, day(2, env={"ON": ""}, **CLOCKED))) == [4, 4]


def test_files_that_rely_on_each_other_can_all_be_imported():
    write(registry="CASES = []", test_a="import registry\nregistry.CASES += [1, 2]\n" + cases(2))
    write(test_b=suite_file(tests="__import__('registry').CASES"))
    Path("pytest.ini").write_text("[pytest]\nloadstone_import_all = true")
    learn()
    assert check_day(2) == ["test_b"] * 2


NESTING = """
    import pytest
    class Block(pytest.Module):
        def collect(self): return [pytest.Function.from_parent(self, name="inner", callobj=lambda: None)]
        def _getobj(self): return self.parent.obj
    def pytest_pycollect_makeitem(collector, name):
        if name == "spend" and not isinstance(collector, Block):
            return Block.from_parent(collector, path=collector.path, nodeid=f"{collector.nodeid}::block")
"""
RENAMING = """
    def pytest_itemcollected(item):
        if item.name == "test_n[0]": item._nodeid = "the first case"
"""


@pytest.mark.parametrize("conftest", [NESTING, RENAMING], ids=["nesting", "renaming"])
def test_plugins_may_nest_modules_and_rename_tests(conftest):
    write(conftest=conftest, **{f"test_{name}": suite_file() for name in "abcd"})
    learn()
    check_day(2)


def test_a_late_shard_follows_the_owners_of_the_first():
    write(**{f"test_{name}": suite_file(each=f"int(os.environ['SLOW'] == '{name}') * 9 + 1") for name in "abcdef"})
    plain = sorted(run(env={"SLOW": ""}, **CLOCKED)[1])
    for slow in "abc":
        imported()
        assert together(day(3, records="history", env={"SLOW": slow}, **CLOCKED)) == plain
        assert loadstone.audit("history")
    assert len(imported()) < 12


@pytest.mark.parametrize("seed", range(2))
def test_no_test_is_lost_as_a_suite_and_its_history_change_at_random(seed):
    random = Random(seed)

    def change(names):
        for name in names:
            write(**{f"test_{name}": suite_file(random.randrange(3), f"range({random.choice([1, 2, 3, 12])})")})

    change("abcdefg")
    learn()
    for _ in range(3):
        change(random.sample("abcdefghi", 2))
        Path(f"test_{random.choice('abcdefg')}.py").unlink(missing_ok=True)
        shutil.rmtree("__pycache__", ignore_errors=True)
        check_day(random.choice([2, 3]))
        random.choice(sorted(Path("records").iterdir())).unlink()
        for record in Path("records").iterdir():
            record.rename(f"history/{random.randrange(4)}.json")
