"""Tools' reports in JSON. Those in fixtures/tools are the tools' own output; the rest follow their manuals."""

import json
import re
import shlex
from pathlib import Path

import pytest
from conftest import FIXTURES, command
from test_tool_formats import read


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def text_of(content):
    return content if isinstance(content, str) else json.dumps(content)


def span(start, end, keys=("started_at", "finished_at")):
    stamps = [None if at is None else f"2024-03-01T10:{at // 60:02}:{at % 60:02}Z" for at in (start, end)]
    return dict(zip(keys, stamps, strict=True))


def spec(title, **browsers):
    tests = [
        {"timeout": 900, "projectName": name, "results": [{"duration": t, "retry": n} for n, t in enumerate(times)]}
        for name, times in browsers.items()
    ]
    return {"title": title, "file": "a.spec.ts", "line": 3, "tests": tests}


def steps(*times):
    return [{"name": "a step", "line": 4, "result": {"status": "passed", "duration": time}} for time in times]


def benchmark(name, time, unit, **more):
    return {"name": name, "iterations": 9, "real_time": time, "cpu_time": 1, "time_unit": unit, **more}


GITHUB = ("startedAt", "completedAt")
SUITES = {
    "config": {"projects": [{"name": "webkit", "timeout": 900}]},
    "suites": [
        {
            "title": "a.spec.ts",
            "file": "a.spec.ts",
            "specs": [spec("top", webkit=[1], firefox=[9, 2])],
            "suites": [{"title": "in", "suites": [{"title": "most", "specs": [spec("deep", webkit=[4])]}]}],
        }
    ],
}
# The content, and the times.
READ = {
    "suites in suites, browsers and retries": (
        SUITES,
        {"a.spec.ts::top": 3, "a.spec.ts::in \u203a most \u203a deep": 4},
    ),
    "a file's own time": (
        {
            "testResults": [
                {
                    "name": "/app/a.test.ts",
                    "startTime": 1700000000000,
                    "endTime": 1700000002500.5,
                    "assertionResults": [{"fullName": "a adds", "duration": 3, "status": "passed"}],
                }
            ]
        },
        {"/app/a.test.ts": 2.5005},
    ),
    "namesakes in two files": (
        {"results": {"tests": [{"name": "t", "status": "passed", "duration": 2, "filePath": f} for f in ("a", "b")]}},
        {"a::t": 2, "b::t": 2},
    ),
    "steps and hooks, and an outline's examples": (
        [
            {
                "uri": "a.feature",
                "name": "Cart",
                "elements": [
                    {"name": "adds", "before": [{"result": {"duration": 1}}], "steps": steps(2, 3)},
                    {"name": "drops", "steps": steps(4)},
                    {"name": "drops", "steps": steps(5)},
                ],
            }
        ],
        {"a.feature::Cart \u203a adds": 6, "a.feature::Cart \u203a drops": 9},
    ),
    "jobs, not their steps": (
        {
            "jobs": [
                {
                    "id": 71,
                    "name": "a",
                    "runner_name": "r1",
                    **span(0, 90, GITHUB),
                    "steps": [{"name": "s", **span(0, 5)}],
                },
                {"id": 75, "name": "b", "runner_name": "r2", **span(5, 15, GITHUB), "steps": []},
            ]
        },
        {"a": 90, "b": 10},
    ),
    "not the pipeline's time, nor the queue's": (
        [
            {"id": n, "name": f"j{n}", "status": "success", "queued_duration": 7, "duration": n, "user": {"name": "u"}}
            | {"pipeline": {"id": 3, "duration": 99}, "runner": {"name": f"r{n}"}, "artifacts": [{"size": 5}]}
            for n in (1, 2)
        ],
        {"j1": 1, "j2": 2},
    ),
    "builds, newest first": (
        [
            {"id": "y", **span(100, 200), "jobs": [{"name": "a", **span(100, 130)}, {"type": "waiter", "id": "w"}]},
            {"id": "x", **span(0, 90), "jobs": [{"name": "a", **span(0, 20)}, {"name": "b", **span(0, 5)}]},
        ],
        {"a": 30, "b": 5},
    ),
    "mapped tasks, on whatever host": (
        {
            "task_instances": [
                {
                    "task_id": "t",
                    "dag_id": "d",
                    "map_index": n,
                    "duration": n + 1,
                    "state": "success",
                    "hostname": f"h{n}",
                }
                for n in (0, 1)
            ]
        },
        {"d::t[0]": 1, "d::t[1]": 2},
    ),
    "events": (
        lines(
            {"type": "suite", "event": "started", "test_count": 1},
            {"type": "test", "event": "started", "name": "m::a"},
            {"type": "test", "event": "ok", "name": "m::a", "exec_time": 0.5},
            {"type": "suite", "event": "ok", "passed": 1, "exec_time": 0.6},
        ),
        {"m::a": 0.5},
    ),
    "units, and statistics": (
        {
            "context": {"caches": [{"type": "Data", "size": 9}]},
            "benchmarks": [
                benchmark("a", 2, "ms"),
                benchmark("a_stddev", 1, "ms", aggregate_name="stddev"),
                benchmark("b", 3, "s"),
            ],
        },
        {"a": 0.002, "b": 3},
    ),
    "a rerun that failed early": (
        [{"name": "a", "attempt": n, "status": s, "duration": t} for n, s, t in ((1, "passed", 9), (2, "failed", 1))],
        {"a": 9},
    ),
    "a suite's time that leaves out its suites": (
        {"results": [{"file": "a.js", "duration": 0, "suites": [{"tests": [{"fullTitle": "S a", "duration": 4}]}]}]},
        {"a.js::S a": 4},
    ),
    "a background": (
        [{"name": "F", "elements": [{"name": "", "steps": steps(2)}, {"name": "S", "steps": steps(3)}]}],
        {"F \u203a S": 5},
    ),
    "a file for one job": ({"name": "a", **span(0, 9), "steps": [{"name": "s", **span(0, 1)}]}, {"a": 9}),
    "named runs": (
        {"runs": [{"name": day, "tests": [{"name": "a", "duration": t}]} for day, t in (("mon", 1), ("tue", 4))]},
        {"a": 4},
    ),
    "seconds and nanoseconds": ([{"name": "a", "duration": {"secs": 1, "nanos": 500_000_000}}], {"a": 1.5}),
    "tests by name": ({"config": {"n": 4}, "tests": {"a": {"duration": 1}, "b": {"duration": 2}}}, {"a": 1, "b": 2}),
    "tests by file": ({f: [{"name": "t", "duration": 1}] for f in ("a.js", "b.js")}, {"a.js::t": 1, "b.js::t": 1}),
    "times beside a config": ({"config": {"workers": 4}, "durations": {"a": 1, "b": 2}}, {"a": 1, "b": 2}),
    "times in a wrapper": ({"data": {"durations": {"a": 1, "b": 2}}}, {"a": 1, "b": 2}),
    "one key a line": (lines({"a": 5}, {"b": 3}), {"a": 5, "b": 3}),
    "one record a line, by name": (lines({"a": {"time": 5}}, {"b": {"time": 3}}), {"a": 5, "b": 3}),
    "hyperfine 2": (
        {
            "schema_version": 2,
            "results": [
                {
                    "command": name,
                    "measurements": [{"time_wall_clock": {"value": 7, "unit": "second"}, "exit_code": 0}],
                    "summary": {"time_wall_clock": {"unit": "second", "mean": time}, "time_user": {"mean": 9}},
                }
                for name, time in (("a", 1), ("b", 2))
            ],
        },
        {"a": 1, "b": 2},
    ),
}


@pytest.mark.parametrize("case", READ)
def test_is_read(case, folder):
    content, times = READ[case]
    assert read(text_of(content))[0] == times


REAL = {
    "gtest.json": {"Cart::Opens": 0.02, "Door::Opens": 0.03, "Door::DISABLED_Locks": 0},
    "mocha.json": {"/app/cart.test.js::cart " + name: t for name, t in (("adds", 32), ("later", 0), ("full adds", 21))},
    "rspec.json": {"./spec/cart_spec.rb[1:1]": 0.024655798, "./spec/cart_spec.rb[1:2]": 0.015858542},
    "pytest-json-report.json": {"test_shop.py::test_adds": 0.0746666, "test_shop.py::test_later": 0.001682801},
    "pytest-reportlog.jsonl": {"test_shop.py::test_adds": 0.0746666, "test_shop.py::test_later": 0.001682801},
}


@pytest.mark.parametrize("name", REAL)
def test_real_output_is_read(name, folder):
    assert read(FIXTURES / "tools" / name)[0] == REAL[name]


def test_a_named_path_reaches_suites_at_any_depth(folder):
    options = [
        "--job-column",
        "specs.title",
        "--time-column",
        "suites.specs.tests.results.duration",
        "--repeats",
        "sum",
    ]
    assert read(json.dumps(SUITES), *options)[0] == {"top": 12, "deep": 4}


# The content, the hint to follow, and the times that it must give.
HINTS = {
    "two lists": (
        {"a": [{"job": "x", "time": 1}], "b": [{"job": "x", "time": 2}]},
        "as in (--time-column .*)",
        {"x": 1},
    ),
    "two nested lists": (
        {"groups": [{"name": "g", "old": [{"name": "x", "time": 1}], "new": [{"name": "x", "time": 2}]}]},
        " or (--job-column .*)",
        {"g::x": 2},
    ),
    "parts or runs": (
        [{"name": "a", "runs": [{"duration": 1}, {"duration": 3}]}],
        "give (.*), with .*(--repeats mean)",
        {"a": 2},
    ),
    "jobs or parts": (
        {"flows": [{"name": "f", "duration": 9, "calls": [{"name": "c", "duration": 2}]}]},
        "give (--job-column .*)",
        {"f::c": 2},
    ),
    "machines": (
        [{"machine": m, "jobs": [{"name": "a", "time": time}]} for m, time in (("big", 1), ("small", 4))],
        "give (--job-column .*)",
        {"a": 1},
    ),
    "machines round jobs": (
        {"machines": [{"name": m, "jobs": [{"name": "a", "time": time}]} for m, time in (("big", 1), ("small", 4))]},
        "give (--job-column .*)",
        {"a": 1},
    ),
    "machines within jobs": (
        {"jobs": [{"name": "a", "times": [{"machine": "big", "time": 1}, {"machine": "small", "time": 3}]}]},
        "give (--job-column .*)",
        {"a": 1},
    ),
    "reruns, newest first": (
        [{"name": "a", "status": "success", **span(60, 70)}, {"name": "a", "status": "success", **span(0, 30)}],
        "(--repeats latest)",
        {"a": 10},
    ),
    "a new key on every line": (
        lines(*({"job": f"j{n}", "time": 1, f"note{n}": "x"} for n in range(1000))),
        "give (--time-column .*)",
        {f"j{n}": 1 for n in range(1000)},
    ),
}


@pytest.mark.parametrize("case", HINTS)
def test_a_hint_works(case, folder):
    content, hint, times = HINTS[case]
    Path("input").write_text(text_of(content))
    message = command("solve", "input", "--count", 1, status=0 if case == "jobs or parts" else 2).stderr
    assert read(Path("input"), *shlex.split(" ".join(re.search(hint, message).groups())))[0] == times


def test_what_is_missing_is_warned_of(folder):
    phases = [{"nodeid": "a", "when": when, "duration": time} for when, time in (("setup", None), ("call", 2))]
    assert "may be short" in read(lines(*phases))[1]
    assert "no name" in read(lines({"name": "a", **span(0, 1)}, span(0, 5)))[1]


def test_a_new_machine_on_every_line(folder):
    Path("input").write_text(lines(*({"job": f"j{n}", f"m{n}": n + 1} for n in range(1000))))
    assert json.loads(command("solve", "input", "--json").stdout)["makespan"] == 1000


def test_listed_files_get_their_tests_times(folder):
    Path("list").write_text("tests/a.spec.ts\n")
    assert read(json.dumps(SUITES), "--job-list", "list")[0] == {"tests/a.spec.ts": 7}


@pytest.mark.parametrize("content", ['{"a": "\x1b[2J"}', '{"a": \x9b2J}'])
def test_an_error_holds_no_control_characters(content, folder):
    Path("input").write_bytes(content.encode())
    assert not re.search("[\x1b\x80-\x9f]", command("solve", "input", status=2).stderr)


def test_depth_has_a_limit(folder):
    def nested(depth):
        return '{"suites": [' * depth + '{"tests": [{"name": "a", "duration": 2}]}' + "]}" * depth

    assert read(nested(30))[0] == {"a": 2}
    Path("input").write_text(nested(31))
    assert "64 levels" in command("solve", "input", status=2).stderr
