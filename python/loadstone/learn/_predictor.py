"""A trained predictor, and its file."""

import json
import os
import tempfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from loadstone._arrays import FilePath, Floats, Indexes
from loadstone._instance import as_instance
from loadstone.learn._features import FEATURES, History, Pairs, pairs_of

try:
    import lightgbm
except ImportError as error:
    raise ImportError("learning needs LightGBM: pip install 'loadstone[learn]'") from error

_FORMAT = "loadstone-predictor/1"


@dataclass(frozen=True)
class Predictor:
    """Made by `fit` or `load`."""

    threshold: float
    """The confidence below which it abstains."""
    _trees: str = field(repr=False)
    """In LightGBM's text format."""
    _history: History = field(repr=False)

    def predict(self, times: Any, **reading: Any) -> Indexes:
        """A machine index for each job, or -1 where unsure. The keywords are those of `read_instance`."""
        instance = as_instance(times, **reading)
        machines, confidence = likeliest(self._trees, pairs_of(instance, self._history), instance.num_jobs)
        return above(self.threshold, machines, confidence)

    def save(self, path: FilePath) -> None:
        """Writes a JSON file, whole or not at all."""
        checksum = zlib.crc32(self._trees.encode())
        content = {
            "format": _FORMAT,
            "threshold": self.threshold,
            "trees": self._trees,
            "trees_crc32": checksum,
            "history": self._history,
        }
        write_whole(path, json.dumps(content))


def load(path: FilePath) -> Predictor:
    """Reads what `Predictor.save` wrote. Raises ValueError for anything else."""
    try:
        content = json.loads(Path(path).read_bytes())
        if content["format"] != _FORMAT:
            raise ValueError(f"its format is {content['format']!r}, and this Loadstone reads {_FORMAT!r}")
        # LightGBM's own parser may crash on damaged text.
        if zlib.crc32(content["trees"].encode()) != content["trees_crc32"]:
            raise ValueError("its trees are damaged")
        history = {str(job): [str(machine) for machine in past] for job, past in content["history"].items()}
        return Predictor(float(content["threshold"]), content["trees"], history)
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"{path}: not a readable Loadstone predictor: {error}") from None


def write_whole(path: FilePath, text: str) -> None:
    target = Path(path).resolve()
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        draft = Path(folder, target.name)
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)


def train(values: Any, labels: Any, weights: Any, seed: int) -> str:
    # Small trees: the labels are noisy, since an instance has many equally good schedules.
    settings = {"objective": "binary", "num_leaves": 15, "min_data_in_leaf": 30, "learning_rate": 0.1, "seed": seed}
    repeatable = {"deterministic": True, "force_row_wise": True, "num_threads": 1, "verbose": -1}
    data = lightgbm.Dataset(values, labels, weight=weights, feature_name=list(FEATURES))
    return str(lightgbm.train(settings | repeatable, data, num_boost_round=80).model_to_string())


def likeliest(trees: str, pairs: Pairs, jobs: int) -> tuple[Indexes, Floats]:
    """Each job's likeliest machine, and how likely it is."""
    machines, confidence = np.full(jobs, -1, dtype=np.int32), np.zeros(jobs)
    if len(pairs.job):
        model = lightgbm.Booster(model_str=trees)
        scores = model.predict(pairs.columns(model.feature_name()), num_threads=1)
        order = np.lexsort((-scores, pairs.job))
        best = order[np.unique(pairs.job[order], return_index=True)[1]]
        machines[pairs.job[best]], confidence[pairs.job[best]] = pairs.machine[best], scores[best]
    return machines, confidence


def above(threshold: float, machines: Indexes, confidence: Floats) -> Indexes:
    return np.where(confidence >= threshold, machines, -1).astype(np.int32)
