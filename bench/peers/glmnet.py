"""glmnet, in an R process that keeps the data and times only the fit."""
import numpy as np
from scipy import sparse

import rsession


def path(a, b, family, values, name="glmnet", keep=slice(None), intercept=False, **more):
    """Solves with an l1 penalty of each of the values, and returns the solutions that keep picks. More may hold offset or events."""
    arrays = {"labels": b, "penalties": values, "shape": a.shape, **more}
    if sparse.issparse(a):
        columns = a.tocsc()
        arrays.update(values=columns.data, places=columns.indices, starts=columns.indptr)
    else:
        arrays.update(values=a.ravel(order="F"))

    def answer(saved):
        return saved("x").reshape(len(values), -1)[keep], saved("intercepts")[:, None][keep] if intercept else 0.0

    return rsession.solver(name, ["glmnet.R", family, str(intercept)], arrays, np.logspace(-5, -16, 12), answer)


def cold(a, b, family, l1):
    return path(a, b, family, [l1], keep=-1)


def warm(a, b, family, l1, largest):
    """Comes down to l1 in ten steps, since glmnet is built for warm starts."""
    return path(a, b, family, np.geomspace(largest, l1, 10), "glmnet by a path", keep=-1)
