"""How long it takes to build `big_m` and load it into HiGHS, and how that grows with the cells.

Run it as `python experiments/model_building.py`. Pyomo's own interface to HiGHS is timed beside ours.
"""

import gc
import time

import numpy as np
from pyomo.contrib.solver.solvers.highs import Highs

import mssm_mp
from mssm_mp.backends import highs
from mssm_mp.backends.flatten import flatten
from mssm_mp.backends.scaling import scale

REPEATS = 3


def ours(weights):
    model = mssm_mp.models.big_m(weights)
    return model, highs.load(scale(flatten(model)[0]).program)


def through_pyomo(weights):
    model, solver = mssm_mp.models.big_m(weights), Highs()
    solver.set_instance(model)
    return model, solver


def seconds(load, weights):
    gc.collect()
    started = time.perf_counter()
    loaded = load(weights)
    elapsed = time.perf_counter() - started
    del loaded
    return elapsed


def mean_seconds(load, weights, times):
    return np.mean([seconds(load, weights) for _ in range(times)])


def main():
    small = mssm_mp.data.load("bc_030").values
    large = np.tile(small, (10, 1))
    ours(small[:9])
    # They take turns of about the same length, so that other work on the machine slows them alike.
    cases = [(ours, small, 10), (ours, large, 1), (through_pyomo, small, 3)]
    times = np.median([[mean_seconds(*case) for case in cases] for _ in range(REPEATS)], axis=0)
    for (load, weights, _), median in zip(cases, times, strict=True):
        shape = "{:,} × {}".format(*weights.shape)
        print(f"{load.__name__:14}{shape:>12}{median:8.2f} s{median / times[0]:6.1f} ×")


if __name__ == "__main__":
    main()
