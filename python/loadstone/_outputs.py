"""The files that a solve writes."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from loadstone import _core
from loadstone._arrays import FilePath, as_paths, warn
from loadstone._reading import as_files
from loadstone._result import Result


class Outputs(NamedTuple):
    results: list[FilePath]
    proof: FilePath | None

    def write(self, result: Result) -> None:
        for path in self.results:
            result.write(path)
        if self.proof is not None and result.proof is not None:
            result.write_proof(self.proof)
        elif self.proof is not None:
            warn(f"{os.fspath(self.proof)}: not written: the solve made no certificate")


def checked_outputs(arguments: Mapping[str, Any]) -> Outputs:
    """From the arguments of `solve`. Refuses a path that is bound to fail, or that would overwrite an input."""
    outputs = Outputs(as_paths(arguments.get("output", ())), _path_or_none(arguments.get("proof")))
    if not outputs.results and outputs.proof is None:
        return outputs
    files = as_files(arguments["times"])
    inputs: list[tuple[FilePath, str]] = [(path, "times") for path in (_core.list_files(files) if files else [])]
    if (pins := _path_or_none(arguments.get("pin"))) is not None:
        inputs.append((pins, "pins"))
    if (job_list := _path_or_none(arguments.get("job_list"))) is not None:
        inputs.append((job_list, "job list"))
    if (setups := _path_or_none(arguments.get("setup_times"))) is not None:
        inputs.append((setups, "setup times"))
    for path in outputs.results:
        _core.check_output_path(path)
        for given, what in inputs:
            _core.check_not_overwritten(given, what, path)
    if outputs.proof is not None:
        _core.check_proof_path(outputs.proof, outputs.results)
        # Only here: a new schedule may well replace the prediction that it started from.
        if (prediction := _path_or_none(arguments.get("prediction"))) is not None:
            inputs.append((prediction, "prediction"))
        for given, what in inputs:
            _core.check_not_overwritten(given, what, outputs.proof)
    return outputs


def _path_or_none(value: Any) -> FilePath | None:
    return value if isinstance(value, str | os.PathLike) else None
