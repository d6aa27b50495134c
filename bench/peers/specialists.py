"""Solvers of one problem each: LIBLINEAR, R's glasso and quantreg, and scikit-learn's isotonic regression."""
import liblinearutil
import numpy as np
from scipy import sparse
from sklearn.isotonic import isotonic_regression

import rsession
from race import Run, Solver, clock

SETTINGS = [10 ** (-k / 2) for k in range(21)]


def liblinear(a: sparse.csr_matrix, b: np.ndarray, kind: int, weight: float) -> Solver:
    """Kind is its option -s, and weight that of the penalty beside a mean loss. The rows are converted before the clock starts."""
    # Debian's binding takes arrays through names that SciPy no longer has, so it is given lists.
    entries = [dict(zip((a.indices[lo:hi] + 1).tolist(), a.data[lo:hi].tolist())) for lo, hi in zip(a.indptr, a.indptr[1:])]
    rows = liblinearutil.problem(b.tolist(), entries)

    def run(tolerance: float) -> Run:
        options = liblinearutil.parameter(f"-s {kind} -c {1 / (weight * len(b))!r} -e {tolerance} -q")
        seconds, model = clock(lambda: liblinearutil.train(rows, options))
        x = np.zeros(a.shape[1])  # its model ends at the last column that is used
        x[:model.nr_feature] = model.get_labels()[0] * np.ctypeslib.as_array(model.w, (model.nr_feature,))
        return Run(seconds, x)

    return Solver(f"LIBLINEAR -s {kind}", SETTINGS, run)


def glasso(covariance: np.ndarray, l1: float) -> Solver:
    arrays = {"covariance": covariance, "size": len(covariance), "l1": l1}
    return rsession.solver("glasso", ["glasso.R"], arrays, SETTINGS[2:], lambda saved: (saved("x").reshape(covariance.shape),))


def quantreg(a: np.ndarray, b: np.ndarray, level: float, method: str) -> Solver:
    """It refuses a tolerance beyond the level or its complement."""
    arrays = {"values": a.ravel(order="F"), "labels": b, "level": level}
    settings = [s for s in SETTINGS if s < min(level, 1 - level)]
    return rsession.solver(f"quantreg {method}", ["quantreg.R", method], arrays, settings, lambda saved: (saved("x"), saved("intercept")))


def isotonic(y: np.ndarray, weights: np.ndarray) -> Solver:
    return Solver("scikit-learn isotonic_regression", [0], lambda _: Run(*clock(lambda: isotonic_regression(y, sample_weight=weights))))
