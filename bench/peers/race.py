"""Times solvers at equal true accuracy."""
import time
from dataclasses import dataclass
from typing import Callable, Optional, Sequence

import numpy as np

REPEATS = 3
PATIENCE = 6.0  # seconds; a run this long is not followed by a tighter one


@dataclass
class Run:
    seconds: float
    x: np.ndarray
    intercept: np.ndarray = 0.0


@dataclass
class Solver:
    name: str
    settings: Sequence[float]  # from loose to tight
    run: Callable[[float], Run]
    close: Callable[[], None] = lambda: None


@dataclass
class Problem:
    spec: str  # in bench/specs
    data: dict
    params: dict
    objective: Callable  # of x and the intercept, in NumPy; infinite outside the constraints
    accuracy: float = 1e-6
    path: Optional[np.ndarray] = None  # values of l1; x then has a row, and the objective a value, for each


@dataclass
class Timing:
    name: str
    seconds: float
    error: float
    accurate: bool  # if not, seconds is that of its tightest run


def clock(work):
    """Returns the seconds that work took, and its value."""
    began = time.perf_counter()
    value = work()
    return time.perf_counter() - began, value


def error_of(problem, run, optimum):
    """The relative error of the objective; along a path, the worst."""
    errors = (problem.objective(run.x, run.intercept) - optimum) / np.abs(optimum)
    if np.min(errors) < -problem.accuracy / 10:
        raise RuntimeError(f"an answer is {-np.min(errors):.0e} below the reference, so that is not the optimum")
    return float(np.max(errors))


def measure(problem, solver, optimum):
    """Finds the loosest setting that is accurate enough, and the best time of that setting."""
    try:
        for setting in solver.settings:
            run = solver.run(setting)
            error = error_of(problem, run, optimum)
            if error <= problem.accuracy or run.seconds > PATIENCE:
                break
        if not error <= problem.accuracy:
            return Timing(solver.name, run.seconds, error, False)
        time.sleep(0.2)  # BLAS threads spin for a while after the objective
        runs = [solver.run(setting) for _ in range(REPEATS)]
        best = min(runs, key=lambda r: r.seconds)
        error = error_of(problem, best, optimum)
        return Timing(solver.name, best.seconds, error, error <= problem.accuracy)
    finally:
        solver.close()
