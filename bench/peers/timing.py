"""What the Python peers share. Each takes a task's name and its input as JSON, and prints the answer with its time."""

import json
import sys
import time

import numpy as np
import pandas as pd

NUMPY = f"batched NumPy {np.__version__}"


def timed(work, budget=3.0):
    """Seconds per call in the fastest sample of 50 ms or more, as measure.js does it. Long work runs once."""
    samples = []
    end = time.perf_counter() + budget
    while time.perf_counter() < end:
        start, calls = time.perf_counter(), 0
        while time.perf_counter() < start + 0.05:
            answer = work()
            calls += 1
        samples.append((time.perf_counter() - start) / calls)
    return answer, min(samples)


def in_best_batches(work, sizes):
    """Times work(size) at the batch size that suits this machine best."""
    best = min(sizes, key=lambda size: timed(lambda: work(size), 0.3)[1])
    return timed(lambda: work(best))


def frame(series, frequency, code):
    return pd.DataFrame(
        {
            one["name"]: pd.Series(one["values"], pd.period_range(one["start"], periods=len(one["values"]), freq=code), dtype=float)
            for one in series
            if one["frequency"] == frequency
        }
    )


def serve(*tasks):
    print(json.dumps({task.__name__: task for task in tasks}[sys.argv[1]](**json.load(sys.stdin))))
