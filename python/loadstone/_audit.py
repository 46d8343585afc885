"""Whether every test of a sharded run ran, and only once."""

import os
from typing import NamedTuple

from loadstone import _core
from loadstone._arrays import warn
from loadstone._reading import ColumnChoice, Files, JobList, Purpose, Reading, as_files


class Audit(NamedTuple):
    """A sentence for each fault, the jobs to blame, and how many jobs and reports there were. True if it passed."""

    faults: list[str]
    missing: list[str]
    doubled: list[str]
    jobs: int
    reports: int

    @property
    def passed(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.passed


def audit(
    reports: Files,
    *,
    job_list: JobList = None,
    format: str | None = None,
    job_column: ColumnChoice = None,
    time_column: ColumnChoice = None,
    encoding: str | None = None,
) -> Audit:
    """Checks that each listed job is in exactly one of the reports, by its exact name.

    Args:
        reports: A file or a folder of them, or several.
        job_list: The path, or the names, that the shards were made from. An empty list fails. The pytest plugin's
            records need none: they must be those of all shards of one run.
        format, job_column, time_column, encoding: As for `read_instance`.
    """
    given = reports if isinstance(reports, str | os.PathLike | dict) else list(reports)
    paths = as_files(given) if given else []
    if paths is None:
        raise ValueError("reports must be a path, or several")
    keywords = {"job_list": job_list, "format": format, "job_column": job_column, "time_column": time_column}
    options = Reading(keywords | {"encoding": encoding}, Purpose()).for_core()
    faults, missing, doubled, jobs, files, messages = _core.audit(paths, options)
    for message in messages:
        warn(message)
    return Audit(faults, missing, doubled, jobs, files)
