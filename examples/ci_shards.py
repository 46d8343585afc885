"""Tests sharded over CI runners, from a durations file such as pytest-split writes.

The same from a shell: loadstone solve examples/durations.json --count 4 -o shards.csv
"""

import json
from pathlib import Path

import loadstone

durations = json.loads(Path(__file__).with_name("durations.json").read_text(encoding="utf-8"))
# The first runner also builds the docs, which takes it 40 seconds.
suite = loadstone.Instance(
    list(durations.values()), jobs=durations, machines=["runner"], count=4, busy={"runner#1": 40}
)
result = loadstone.solve(suite)

print(f"The suite takes {result.makespan:g} s, and no sharding takes less than {result.lower_bound:g} s.")
for index, runner in enumerate(suite.machines):
    tests = [test for test, machine in zip(suite.jobs, result.assignment, strict=True) if machine == index]
    print(f"{runner}: pytest {' '.join(tests)}")
