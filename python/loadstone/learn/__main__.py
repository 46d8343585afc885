"""Learns from past instances where jobs go, and writes predictions for `loadstone solve --prediction`."""

import argparse
import csv
import io
import re
import sys
from pathlib import Path

from loadstone import Instance, _core, read_instance
from loadstone._reading import KEYWORDS
from loadstone.learn import fit, load
from loadstone.learn._predictor import write_whole


def _parser() -> argparse.ArgumentParser:
    reading = argparse.ArgumentParser(add_help=False)
    for name, (kind, value_name, text) in _core.reading_options.items():
        flag, text = "--" + name.replace("_", "-"), text.replace("%", "%%")
        if kind == "switch":
            reading.add_argument(flag, action="store_true", help=text)
        else:
            action = "append" if kind in ("list", "pairs") else "store"
            reading.add_argument(flag, action=action, metavar=value_name, help=text)

    parser = argparse.ArgumentParser(prog="python -m loadstone.learn", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    fitting = commands.add_parser("fit", parents=[reading], help="train a model")
    fitting.add_argument("times", nargs="+", type=Path, metavar="TIMES", help="past instances, oldest first")
    fitting.add_argument("--schedules", nargs="+", metavar="FILE", help="one an instance; 'none' has it solved")
    fitting.add_argument("-o", "--output", type=Path, required=True, metavar="MODEL", help="the model file to write")
    fitting.add_argument("--time-limit", type=float, default=1, metavar="SECONDS", help="for each solve [1]")
    fitting.add_argument("--seed", type=int, default=0)
    fitting.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to solve on")
    predicting = commands.add_parser("predict", parents=[reading], help="write a prediction")
    predicting.add_argument("model", type=Path, metavar="MODEL")
    predicting.add_argument("times", nargs=1, type=Path, metavar="TIMES")
    predicting.add_argument("-o", "--output", type=Path, metavar="FILE", help="a CSV file [standard output]")
    return parser


def _read(path: Path, arguments: argparse.Namespace) -> Instance:
    counts = {name: int(count) for name, _, count in (text.rpartition("=") for text in arguments.count or [])}
    busy = {name: time for name, _, time in (text.rpartition("=") for text in arguments.busy or [])}
    options = {name: getattr(arguments, name) for name in KEYWORDS if name in arguments}
    if arguments.speed:
        options["speed"] = {name: float(speed) for name, _, speed in (text.rpartition("=") for text in arguments.speed)}
    if arguments.shape:
        options["shape"] = tuple(int(size) for size in arguments.shape.lower().split("x"))
    table = read_instance(path, count=counts.get(""), **options)
    every = counts.pop("", 1)
    return Instance(table, count=dict.fromkeys(table._core.type_names(), every) | counts, busy=busy)


def _check_output(arguments: argparse.Namespace) -> None:
    if not arguments.output.resolve().parent.is_dir():
        raise ValueError(f"{arguments.output}: the folder does not exist")
    if arguments.command == "predict" and arguments.output.suffix.lower() != ".csv":
        raise ValueError(f"{arguments.output}: a prediction is written as CSV, so its name must end in .csv")
    inputs = [
        *_core.list_files(arguments.times),
        *((arguments.schedules or []) if arguments.command == "fit" else [arguments.model]),
    ]
    if arguments.output.resolve() in [Path(path).resolve() for path in inputs]:
        raise ValueError(f"{arguments.output}: the output would overwrite an input; choose another name")


def _as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running the name as a formula."""
    return "'" + name if re.match(r"'*[-=+@\t\r]", name) else name


def _run(arguments: argparse.Namespace) -> None:
    if arguments.output:
        _check_output(arguments)
    instances = [_read(path, arguments) for path in arguments.times]
    if arguments.command == "fit":
        schedules = arguments.schedules and [None if path == "none" else path for path in arguments.schedules]
        predictor = fit(
            instances, schedules, time_limit=arguments.time_limit, seed=arguments.seed, executor=arguments.scheduler
        )
        predictor.save(arguments.output)
        print(f"Learned from {len(instances)} instances; it abstains below a confidence of {predictor.threshold:g}")
        return
    (instance,) = instances
    names = [*instance.machines, ""]
    rows = zip(instance.jobs, load(arguments.model).predict(instance), strict=True)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [("job", "machine"), *((_as_text(job), _as_text(names[at])) for job, at in rows)]
    )
    if arguments.output:
        write_whole(arguments.output, text.getvalue())
    else:
        sys.stdout.write(text.getvalue())


def main() -> None:
    _core.name_flags()
    try:
        _run(_parser().parse_args())
    except (ValueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, ValueError) else 3)


if __name__ == "__main__":
    main()
