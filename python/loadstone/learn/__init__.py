"""A predictor learned from past instances. Needs LightGBM: pip install 'loadstone[learn]'.

    predictor = loadstone.learn.fit(past_instances, past_schedules)
    predictor.save("model.json")
    result = loadstone.solve(today, prediction=predictor.predict(today))

docs/predictions.md says when it pays.
"""

from loadstone.learn._fit import fit
from loadstone.learn._predictor import Predictor, load

__all__ = ["Predictor", "fit", "load"]
