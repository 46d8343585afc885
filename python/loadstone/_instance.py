"""Instances, and every way to make one."""

import os
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import numpy.typing as npt

from loadstone import _core
from loadstone._arrays import Floats, as_floats, as_indexes, as_names, computed, is_missing, is_pandas, warn
from loadstone._fleet import Busy, Count, with_fleet
from loadstone._frames import as_table, from_frame, from_series, is_frame
from loadstone._reading import Files, Keywords, Outcome, Purpose, Reading, as_files, call_reader, with_reading_keywords
from loadstone._rules import RULE_KEYWORDS, RuleKeywords
from loadstone._unlabelled import Labels, from_dense, from_durations, from_sparse, is_sparse

if TYPE_CHECKING:
    from typing_extensions import Unpack


class EstimateFit(NamedTuple):
    """How well times were predicted. Of `held_out` measurements that the model was not shown, half were predicted
    within a factor of 1 + `median_error`, and nine in ten within 1 + `p90_error`."""

    measured: int
    held_out: int
    median_error: float
    p90_error: float


class Instance:
    """Jobs, machines, and the time of each job on each machine. Immutable, and picklable.

    `times` is a jobs x machines array in any layout, with `inf` or `nan` where a job cannot run; a SciPy sparse matrix;
    a pandas, polars or Arrow table, wide or long; a dict or Series of one time a job; files, as for `read_instance`; or
    another instance. `count` gives copies of every machine, or of each by name or position; `busy` says from when
    machines are free. The other keywords are those of `read_instance`. A C-ordered float64 array of 64 MB or more is
    not copied, and must not change while the instance or a result from it is in use.
    """

    _core: _core.Instance
    understood: str | None = None
    """How a file or a DataFrame was read: its format, and which columns gave jobs, machines and times."""

    def __init__(
        self,
        times: Any,
        *,
        jobs: Iterable[object] | None = None,
        machines: Iterable[object] | None = None,
        count: Count = None,
        busy: Busy = None,
        **reading: Any,
    ) -> None:
        table, self.understood = _read_with_rules(times, jobs, machines, reading, Purpose(count))
        self._core = with_fleet(table, count, busy)

    @classmethod
    def from_pairs(
        cls,
        job: npt.ArrayLike,
        machine: npt.ArrayLike,
        time: npt.ArrayLike,
        *,
        jobs: Iterable[object] | None = None,
        machines: Iterable[object] | None = None,
    ) -> "Instance":
        """A sparse instance from three lists of equal length, the first two of indexes. Other pairs cannot run."""
        rows, columns, times = as_indexes(job, "job"), as_indexes(machine, "machine"), as_floats(time, "time")
        if not rows.shape == columns.shape == times.shape:
            raise ValueError(f"job, machine and time differ in shape: {rows.shape}, {columns.shape}, {times.shape}")
        job_names, machine_names = as_names(jobs), as_names(machines)
        shape = len(job_names) or int(rows.max(initial=-1)) + 1, len(machine_names) or int(columns.max(initial=-1)) + 1
        return wrap(_core.from_pairs(*shape, rows, columns, times, job_names, machine_names))

    @property
    def num_jobs(self) -> int:
        return self._core.num_jobs

    @property
    def num_machines(self) -> int:
        """Copies included."""
        return self._core.num_machines

    @property
    def jobs(self) -> list[str]:
        """The jobs' names."""
        return [self._core.job_name(job) for job in range(self.num_jobs)]

    @property
    def machines(self) -> list[str]:
        """The machines' names, such as "v100#2" for a copy."""
        return [self._core.machine_name(machine) for machine in range(self.num_machines)]

    @property
    def busy(self) -> Floats:
        """From when each machine is free."""
        return self._core.busy()

    @property
    def counts(self) -> dict[str, int]:
        """The copies of each machine type, in the form that `count` takes."""
        return dict(zip(self._core.type_names(), self._core.copies(), strict=True))

    @property
    def groups(self) -> list[str] | None:
        """Each job's group, if there are groups."""
        return self._core.groups() or None

    @property
    def has_rules(self) -> bool:
        """Whether there are limits, labels to keep apart, or setups."""
        return self._core.has_rules()

    @property
    def has_estimates(self) -> bool:
        """Whether any time is a prediction. Bounds then speak of the estimated times, not the true ones."""
        return self._core.has_estimates()

    @property
    def fit(self) -> EstimateFit | None:
        """With `estimate`, if anything was left to predict."""
        fields = self._core.fit()
        return None if fields is None else EstimateFit(*fields)

    def is_estimated(self, job: int, machine: int) -> bool:
        return self._core.is_estimated(job, machine)

    def time(self, job: int, machine: int) -> float:
        """`inf` if the job cannot run there."""
        return self._core.time(job, machine)

    def to_numpy(self) -> Floats:
        """A new jobs x machines array, with `inf` where a job cannot run."""
        parts = self._core.parts()
        table = np.full(parts["shape"], np.inf)
        if parts["pairs"] is None:
            table[:] = parts["times"].reshape(table.shape)
        else:
            table[parts["pairs"]] = parts["times"]
        return table[:, self._core.types()]

    def to_csv(self) -> str:
        """The times as a wide table."""
        return self._core.to_csv()

    def __repr__(self) -> str:
        return f"<Instance: {self.num_jobs} jobs, {self.num_machines} machines>"

    def __getstate__(self) -> dict[str, Any]:
        return self._core.parts() | {
            "understood": self.understood,
            "groups": self._core.groups(),
            "fit": self._core.fit(),
            "is_listed": _core.is_listed(self._core),
            "rules": _core.rule_fields(self._core) if self.has_rules else None,
        }

    def __setstate__(self, parts: dict[str, Any]) -> None:
        names = parts["jobs"], parts["machines"]
        if parts["pairs"] is None:
            table = _core.from_matrix(parts["times"].reshape(parts["shape"]), *names)
        else:
            (jobs, types), (job, machine) = parts["shape"], parts["pairs"]
            table = _core.from_pairs(jobs, types, job, machine, parts["times"], *names)
        table = table.with_groups(parts.get("groups", [])).with_estimates(parts.get("estimated", []), parts.get("fit"))
        table = _core.as_listed(table) if parts.get("is_listed") else table
        table = _core.with_rule_fields(table, parts["rules"]) if parts.get("rules") else table
        self._core = (
            table.with_copies(parts["copies"]).with_busy(parts["busy"]).with_unit(parts.get("seconds_per_unit", 0))
        )
        self.understood = parts.get("understood")


@with_reading_keywords
def read_instance(path: Files, **reading: "Unpack[Keywords]") -> Instance:
    """Reads any format that the command does; the keywords are its options. What it warns of, this warns of.

    An option that can be repeated takes a list, and one of the form NAME=VALUE a dict. `job_list` may be the names
    themselves, and `group_by` the groups, as a dict or one for each job.

    A limit may differ by machine type: `capacity={"mem": "40G", "t4:mem": "16G"}`, or `max_jobs={"t4": 2}`. In
    place of columns, `demand={"mem": amounts}`, `apart=labels` and `needs=lists` have an entry for each job, in order
    or by name. `setup_times` may be a DataFrame, or a dict from each setup to a time or to a dict of times by type.

    Args:
        path: A file, a folder, a list of those, or a dict from a machine's name to the files of its times. The text
            "NAME=PATH" says the same as that dict.
    """
    path = listed(path)
    if as_files(path) is None:
        raise ValueError(f"path must be a path, or a list or a dict of at least one, not {reprlib.repr(path)}")
    return Instance(path, **reading)


def generate(
    family: Literal["uniform", "job-correlated", "machine-correlated"],
    *,
    jobs: int,
    machines: int,
    seed: int = 0,
    min: int = 1,
    max: int = 100,
) -> Instance:
    """A random instance of a standard family, the same as `loadstone generate` gives. `min` and `max` are uniform's."""
    if jobs < 0 or machines < 0 or seed < 0:
        raise ValueError(f"jobs, machines and seed must be 0 or more, not {jobs}, {machines} and {seed}")
    return wrap(_core.generate(family, jobs, machines, seed, min, max))


def as_instance(
    times: Any,
    purpose: Purpose | None = None,
    /,
    *,
    count: Count = None,
    busy: Busy = None,
    threads: int | None = None,
    **reading: Any,
) -> Instance:
    purpose = (purpose or Purpose())._replace(count=count, threads=threads)
    table, understood = _read_with_rules(times, None, None, reading, purpose)
    return wrap(with_fleet(table, count, busy), understood)


def listed(times: Any) -> Any:
    """What `Path.glob` gives can be gone through only once, and comes in no fixed order."""
    times = computed(times)
    if not isinstance(times, Iterator) or is_frame(times):
        return times
    items = list(times)
    return sorted(items, key=os.fspath) if all(isinstance(item, os.PathLike) for item in items) else items


def wrap(table: _core.Instance, understood: str | None = None) -> Instance:
    instance = Instance.__new__(Instance)
    instance._core, instance.understood = table, understood
    return instance


def _read_with_rules(times: Any, jobs: Labels, machines: Labels, given: dict[str, Any], purpose: Purpose) -> Outcome:
    keywords, table = dict(given), None
    if any(given.get(name) is not None for name in RULE_KEYWORDS) and not is_sparse(times):
        times = listed(times)
        times = as_table(times) if is_frame(times) else times
        table = times if is_frame(times) else as_files(times)
    rules = RuleKeywords(keywords, table)
    instance, understood = _read_grouped(times, jobs, machines, keywords, purpose)
    return rules.apply(instance), understood


def _read_grouped(times: Any, jobs: Labels, machines: Labels, keywords: dict[str, Any], purpose: Purpose) -> Outcome:
    """The reader knows groups by a column's name. Groups that are given outright are put on afterwards."""
    groups = keywords.get("group_by")
    if groups is None or isinstance(groups, str | int):
        return _read(times, jobs, machines, Reading(keywords, purpose))
    others = {key: value for key, value in keywords.items() if key != "group_by"}
    table, understood = _read(times, jobs, machines, Reading(others, purpose))
    if hasattr(groups, "items"):
        by_job = {str(job): group for job, group in groups.items()}
        groups = [by_job.pop(table.job_name(job), None) for job in range(table.num_jobs)]
        if by_job:
            warn(f"group_by names {len(by_job)} unknown jobs, such as {next(iter(by_job))!r}")
    return table.with_groups(["" if is_missing(group) else str(group) for group in groups]), understood


def _read(times: Any, jobs: Labels, machines: Labels, reading: Reading) -> Outcome:
    if is_sparse(times):  # First, since one kind is a dict.
        return from_sparse(times, jobs, machines, reading), None
    times = listed(times)
    files = [] if times is None and reading.job_list is not None else as_files(times)
    is_named = files is not None or isinstance(times, Instance | Mapping) or is_frame(times)
    if is_named and (jobs is not None or machines is not None):
        raise ValueError("jobs and machines name the rows and columns of an array; these times have names already")
    if files is not None:
        return call_reader(lambda options: _core.read_files(files, options), reading)
    if isinstance(times, Instance):
        if reading.transpose:
            raise ValueError("an Instance cannot be transposed")
        reading.allow_only()
        return times._core, times.understood
    if is_frame(times):
        return from_frame(times, reading)
    if isinstance(times, Mapping):
        return from_durations(times, reading), None
    if is_pandas(times, "Series") and times.index.nlevels > 1:
        return from_frame(times.to_frame("time"), reading)
    if is_pandas(times, "Series"):
        return from_series(times, as_names(machines), reading)
    return from_dense(times, jobs, machines, reading), None
