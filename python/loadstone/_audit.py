"""Whether every test of a sharded run ran, and only once."""

import os
from typing import NamedTuple

from loadstone import _core
from loadstone._arrays import warn
from loadstone._reading import ColumnChoice, Files, JobList, as_files, as_words, in_keywords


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
        job_list: The path, or the names, that the shards were made from. An empty list fails.
        format, job_column, time_column, encoding: As for `read_instance`.
    """
    given = reports if isinstance(reports, str | os.PathLike | dict) else list(reports)
    paths = as_files(given) if given else []
    if paths is None:
        raise ValueError("reports must be a path, or several")
    path = job_list if isinstance(job_list, str | os.PathLike) else None
    names = None if job_list is None or path is not None else as_words(job_list)
    try:
        faults, missing, doubled, jobs, files, messages = _core.audit(
            paths, path, names, format or "", as_words(job_column), as_words(time_column), encoding or ""
        )
    except ValueError as error:
        raise ValueError(in_keywords(str(error))) from None
    for message in messages:
        warn(in_keywords(message))
    return Audit(
        [in_keywords(one) if one.startswith("unreadable") else one for one in faults], missing, doubled, jobs, files
    )
