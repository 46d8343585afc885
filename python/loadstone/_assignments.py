"""Predictions, pins and schedules, from arrays, dicts, DataFrames, paths and results."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from loadstone import _core
from loadstone._arrays import Indexes, as_indexes, computed, is_missing, is_pandas, warn
from loadstone._frames import as_lists, as_table, is_frame
from loadstone._instance import Instance
from loadstone._result import Result


def as_prediction(instance: Instance, value: Any) -> _core.Partial:
    given = _entries_or_indexes(instance, value, "prediction")
    return (
        _core.to_prediction(instance._core, given, warn) if isinstance(given, _core.Entries) else _core.Partial(given)
    )


def as_pins(instance: Instance, value: Any) -> _core.Partial:
    given = _entries_or_indexes(instance, {} if value is None else value, "pin")
    return _core.to_pins(instance._core, given) if isinstance(given, _core.Entries) else _core.Partial(given)


def as_schedule(instance: Instance, value: Any, name: str) -> Indexes:
    given = _entries_or_indexes(instance, value, name)
    return _core.to_schedule(instance._core, given) if isinstance(given, _core.Entries) else given


def as_entries(instance: Instance, value: Any, name: str) -> _core.Entries:
    given = _entries_or_indexes(instance, value, name)
    if isinstance(given, _core.Entries):
        return given
    machines = dict(enumerate(instance.machines)) | {-1: ""}
    return _core.Entries(name, instance.jobs, [machines.get(index, f"index {index}") for index in given.tolist()])


def _entries_or_indexes(instance: Instance, value: Any, name: str) -> _core.Entries | Indexes:
    if isinstance(value, _core.Entries):
        return value
    if isinstance(value, str | os.PathLike):
        return _core.read_entries(value, warn)
    if isinstance(value, Result):
        machines = value.instance.machines
        return _core.Entries(name, value.instance.jobs, [machines[machine] for machine in value.assignment])
    value = computed(value)
    if is_frame(value):
        value = as_table(value)
        given = dict(value.items()) if is_pandas(value, "DataFrame") else as_lists(value)
        columns = {str(heading).strip().lower(): cells for heading, cells in given.items()}
        if "machine" not in columns:
            raise ValueError(f"{name} needs the columns 'job' and 'machine', but has {list(given)}")
        jobs = columns.get("job", value.index if is_pandas(value, "DataFrame") else range(len(columns["machine"])))
        return _entries_of(instance, list(zip(jobs, columns["machine"], strict=True)), name)
    if isinstance(value, Mapping) or is_pandas(value, "Series"):
        if len(value) == 0:
            return np.full(instance.num_jobs, -1, dtype=np.int32)
        return _entries_of(instance, list(value.items()), name)
    has_names = isinstance(value, list | tuple) and any(isinstance(machine, str) for machine in value)
    listed = value if has_names else as_indexes(value, name)
    if len(listed) != instance.num_jobs:
        raise ValueError(f"{name} has {len(listed)} entries, but there are {instance.num_jobs} jobs")
    return _entries_of(instance, list(zip(instance.jobs, listed, strict=True)), name) if has_names else listed


def _entries_of(instance: Instance, pairs: list[tuple[Any, Any]], name: str) -> _core.Entries:
    jobs = _labels([job for job, _ in pairs], instance.jobs, [])
    machines = _labels([machine for _, machine in pairs], instance.machines, instance._core.type_names())
    return _core.Entries(name, jobs, machines)


def _labels(values: list[Any], names: list[str], other_names: list[str]) -> list[str]:
    """A whole number is an index, unless the instance's own names are numbers."""
    numbers_are_names = any(name.isdigit() for name in (*names, *other_names))

    def label(value: Any) -> str:
        if is_missing(value) or (not isinstance(value, str) and value == -1):
            return ""
        if not isinstance(value, int | float | np.number) or not float(value).is_integer():
            return str(value)
        index = int(value)
        return names[index] if not numbers_are_names and 0 <= index < len(names) else str(index)

    return [label(value) for value in values]
