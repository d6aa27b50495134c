"""glmnet, in an R process that keeps the data and times only the fit."""
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse

from race import Run, Solver


def path(a, b, family, values, name="glmnet", keep=slice(None), intercept=False, **more):
    """Solves with an l1 penalty of each of the values, and returns the solutions that keep picks. More may hold offset or events."""
    scratch = tempfile.TemporaryDirectory()
    folder = Path(scratch.name)
    arrays = {"labels": b, "penalties": values, "shape": a.shape, **more}
    if sparse.issparse(a):
        columns = a.tocsc()
        arrays.update(values=columns.data, places=columns.indices, starts=columns.indptr)
    else:
        arrays.update(values=a.ravel(order="F"))
    for file, array in arrays.items():
        np.asarray(array, float).tofile(folder / file)
    process = subprocess.Popen(["Rscript", Path(__file__).with_suffix(".R"), folder, family, str(intercept)],
                               stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def run(threshold):
        print(threshold, file=process.stdin, flush=True)
        if not (seconds := process.stdout.readline()):
            raise RuntimeError("R ended without an answer")
        x = np.fromfile(folder / "x").reshape(len(values), -1)[keep]
        return Run(float(seconds), x, np.fromfile(folder / "intercepts")[:, None][keep] if intercept else 0.0)

    def close():
        process.communicate()
        scratch.cleanup()

    return Solver(name, np.logspace(-5, -16, 12), run, close)


def cold(a, b, family, l1):
    return path(a, b, family, [l1], keep=-1)


def warm(a, b, family, l1, largest):
    """Comes down to l1 in ten steps, since glmnet is built for warm starts."""
    return path(a, b, family, np.geomspace(largest, l1, 10), "glmnet by a path", keep=-1)
