"""The keywords of rules. Those that name a table's columns go to its reader, and the rest are put on afterwards."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from loadstone import _core
from loadstone._arrays import as_floats, is_missing, is_pandas, warn
from loadstone._fleet import by_label
from loadstone._frames import as_lists, as_needs, as_table, headings_of, is_frame
from loadstone._reading import Purpose, Reading, as_words
from loadstone._unlabelled import as_time

RULE_KEYWORDS = ("max_jobs", "capacity", "must_fit", "apart", "setup_by", "setup_times", "demand", "needs")


class RuleKeywords:
    """Takes the keywords of rules out of `keywords`, and leaves there those that the reader of `table` is to apply.

    `table` is a DataFrame or a list of files; None stands for times that have no other columns.
    """

    def __init__(self, keywords: dict[str, Any], table: Any) -> None:
        given = {name: value for name in RULE_KEYWORDS if (value := keywords.pop(name, None)) is not None}
        if "needs" in given and "setup_by" in given:
            raise ValueError("give needs or setup_by, not both")
        if not hasattr(given.get("demand", {}), "items") or is_pandas(given.get("demand"), "Series"):
            raise ValueError("demand must be a dict from each resource's name to the jobs' amounts")
        self._demand = {str(name): amounts for name, amounts in given.pop("demand", {}).items()}
        for name in ("capacity", "must_fit"):
            if name in given:
                given[name] = self._by_resource(given[name], name)
        self._later = given
        if table is not None:
            keywords.update(self._take_for_reader(table))

    def apply(self, table: _core.Instance) -> _core.Instance:
        given = dict(self._later)
        if not given and not self._demand:
            return table
        if given.get("setup_by", "file") not in ("file", "class"):
            raise ValueError("setup_by names a column, and these times have none; give needs, with a list for each job")
        demands = [(name, _texts(table, amounts, f"demand[{name!r}]")) for name, amounts in self._demand.items()]
        apart = [(name, _texts(table, labels, "apart")) for name, labels in _sets(given.pop("apart", {})).items()]
        needs = None
        if "needs" in given:
            needs = [as_needs(cell) for cell in _for_each_job(table, given.pop("needs"), "needs")]
        options = Reading(_in_words(given, table.type_names()), Purpose()).for_core()
        table, messages = _core.with_columns(table, options, demands, apart, needs)
        for message in messages:
            warn(message)
        return table

    def _by_resource(self, limits: Any, name: str) -> dict[tuple[str, str], Any]:
        """From a machine type, which is empty for all, and a resource."""
        if isinstance(limits, str | list | tuple) and limits and all("=" in word for word in as_words(limits)):
            limits = dict(word.rsplit("=", 1) for word in as_words(limits))
        if not hasattr(limits, "items"):
            if isinstance(limits, list | tuple) and not limits:
                return {}
            if len(self._demand) != 1:
                raise ValueError(f"{name} is {limits!r}, but it must be a dict such as {{'mem': '40G'}}")
            limits = dict.fromkeys(self._demand, limits)
        found: dict[tuple[str, str], Any] = {}
        for key, limit in limits.items():
            if isinstance(limit, Mapping) and str(key) not in self._demand:
                if not limit.keys() <= self._demand.keys():  # A table has columns of both, so either could be meant.
                    raise ValueError(f"{name}: name a type and a column in one key, such as {{'t4:mem': '16G'}}")
                found |= {(str(key), resource): amount for resource, amount in limit.items()}
                continue
            kind, resource = key if isinstance(key, tuple) else str(key).rpartition(":")[::2]
            found[str(kind), str(resource)] = limit
        return found

    def _take_for_reader(self, table: Any) -> dict[str, Any]:
        later = self._later
        now: dict[str, Any] = {
            name: later.pop(name) for name in ("setup_by", "setup_times") if name in later and "needs" not in later
        }
        if "apart" in later and _names_columns(later["apart"], table):
            now["apart"] = later.pop("apart")
        for name in later.keys() & {"capacity", "must_fit"}:
            now[name] = {key: later[name].pop(key) for key in list(later[name]) if key[1] not in self._demand}
        return _in_words(now, None)


def _names_columns(apart: Any, table: Any) -> bool:
    if not isinstance(apart, list | tuple):
        return isinstance(apart, str | int)
    if not all(isinstance(name, str) and name for name in apart):
        return False
    if not is_frame(table):
        return len(set(apart)) == len(apart)
    return len(set(apart)) == len(apart) and not set(apart).isdisjoint(map(str, headings_of(table)))


def _in_words(given: dict[str, Any], types: Sequence[str] | None) -> dict[str, Any]:
    """The keywords as the command would be given them. Setups' times that are in memory become a list of triples."""
    words = dict(given)
    if "max_jobs" in given:
        most = given["max_jobs"]
        is_text = isinstance(most, str | list | tuple) and any(isinstance(one, str) for one in most)
        by_type = {} if is_text else _by_type(most, types, "max_jobs")
        whole = {kind: int(n) if isinstance(n, float) and n.is_integer() else n for kind, n in by_type.items()}
        words["max_jobs"] = (
            most if is_text else [f"{kind}={n}" if kind else n for kind, n in whole.items() if n != math.inf]
        )
    for name in given.keys() & {"capacity", "must_fit"}:
        words[name] = [
            f"{kind or each}:{resource}={limit!s}"
            for (kind, resource), limits in given[name].items()
            for each, limit in _by_type(limits, types, name).items()
        ]
    if "setup_times" in given:
        words["setup_times"] = _setup_times(given["setup_times"], types)
    return words


def _by_type(values: Any, types: Sequence[str] | None, name: str) -> dict[str, Any]:
    """One value for all is under the empty name. None is no value."""
    values = by_label(values)
    if isinstance(values, Mapping):
        return {str(kind): value for kind, value in values.items() if value is not None}
    if np.ndim(values) == 0:
        return {} if values is None else {"": values}
    if types is None:
        raise ValueError(f"{name}: with a table, give the machine types by name, in a dict")
    if len(values) != len(types):
        raise ValueError(f"{name} has {len(values)} entries, but there are {len(types)} machine types")
    return _by_type(dict(zip(types, values, strict=True)), types, name)


def _setup_times(times: Any, types: Sequence[str] | None) -> str | list[tuple[str, float, str]]:
    if isinstance(times, os.PathLike):
        return os.path.join(os.curdir, times)  # So that a file named "5" is no time.
    if isinstance(times, str):
        return times
    if is_frame(times):
        times = _rows_of(as_table(times))
    elif not hasattr(times, "items"):
        if not isinstance(times, Iterable):
            return str(as_time(times))
        times = dict(enumerate(times))
    return [
        (str(setup), math.inf if is_missing(time) else as_floats([as_time(time)], "setup_times").item(), kind)
        for setup, row in times.items()
        for kind, time in _by_type(row, types, "setup_times").items()
    ]


def _rows_of(frame: Any) -> dict[object, Any]:
    """The setups are named by the column "setup", or else by pandas' index, or else by the first column."""
    is_indexed = is_pandas(frame, "DataFrame")
    columns = {str(name): list(cells.array) for name, cells in frame.items()} if is_indexed else as_lists(frame)
    first = "setup" if "setup" in columns else next(iter(columns))
    has_names = first == "setup" or not is_indexed or any(isinstance(cell, str) for cell in columns[first][:1])
    names = columns.pop(first) if has_names else list(frame.index)
    if len(set(names)) < len(names):
        raise ValueError("setup_times must have one row for each setup, and a column for each machine type")
    return {
        name: {
            kind if len(columns) > 1 else "": math.inf if cells[at] is None else cells[at]
            for kind, cells in columns.items()
        }
        for at, name in enumerate(names)
    }


def _sets(apart: Any) -> Mapping[str, Any]:
    """Several lists of labels come in a dict, by name."""
    if isinstance(apart, str | int):
        raise ValueError("apart names a column, and these times have none; give a label for each job")
    if isinstance(apart, Mapping) and all(isinstance(one, Mapping) or np.ndim(one) > 0 for one in apart.values()):
        return {str(name): labels for name, labels in apart.items()}
    return {"apart": apart}


def _for_each_job(table: _core.Instance, values: Any, name: str) -> list[Any]:
    """From a list in the jobs' order, or a dict by their names. A Series goes by its labels if they are the jobs'."""
    jobs = [table.job_name(job) for job in range(table.num_jobs)]
    if is_pandas(values, "Series"):
        is_labelled = values.index.dtype.kind not in "iu" and not set(map(str, values.index)).isdisjoint(jobs)
        is_labelled = is_labelled or set(map(str, values.index)) == set(jobs)
        values = dict(zip(values.index, values.array, strict=True)) if is_labelled else values.array
    if isinstance(values, Mapping):
        by_job = {str(job): value for job, value in values.items()}
        found = [by_job.pop(job, None) for job in jobs]
        if by_job:
            warn(f"{name} names {len(by_job)} unknown jobs, such as {next(iter(by_job))!r}")
        return found
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"{name} must have an entry for each job, but it is {values!r}")
    found = values.to_pylist() if hasattr(values, "to_pylist") else list(values)
    if len(found) != len(jobs):
        raise ValueError(f"{name} has {len(found)} entries, but there are {len(jobs)} jobs")
    return found


def _texts(table: _core.Instance, values: Any, name: str) -> list[str]:
    is_array = type(values) is np.ndarray and values.shape == (table.num_jobs,)
    if is_array and (values.dtype.kind in "iu" or (values.dtype == np.float64 and not np.isnan(values).any())):
        return list(map(str, values.tolist()))  # The same texts, several times sooner.
    return ["" if is_missing(value) else str(value) for value in _for_each_job(table, values, name)]
