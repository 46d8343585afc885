"""A predictor learned from twenty past days, given to the paper's algorithm on a new one."""

import loadstone
import loadstone.learn

past = [loadstone.generate("machine-correlated", jobs=60, machines=6, seed=seed) for seed in range(20)]
predictor = loadstone.learn.fit(past, time_limit=0.2)  # Days without a schedule are solved first.

today = loadstone.generate("machine-correlated", jobs=80, machines=8, seed=99)
prediction = predictor.predict(today)
print(f"It names a machine for {(prediction >= 0).sum()} of {today.num_jobs} jobs.")
print("best:", loadstone.solve(today).makespan)
print("lst:", loadstone.solve(today, algorithm="lst").makespan)
print("guided, learned:", loadstone.solve(today, algorithm="guided", prediction=prediction).makespan)
