"""CVXOPT, on linear and quadratic programs that keep their sparsity. Stating them is not timed."""
import cvxopt
import numpy as np
from scipy import sparse

from race import Run, Solver, clock


def converted(a):
    if not sparse.issparse(a):
        return cvxopt.matrix(np.asarray(a, float))
    a = a.tocoo()
    return cvxopt.spmatrix(a.data.tolist(), a.row.tolist(), a.col.tolist(), a.shape)


def program(method, arrays, answer):
    """answer takes the program's unknowns to x and the intercept."""
    arrays = [converted(a) for a in arrays]

    def run(tol):
        options = {"show_progress": False, "reltol": tol, "abstol": 1e-3 * tol, "feastol": max(tol, 1e-9)}
        seconds, solution = clock(lambda: method(*arrays, options=options))
        return Run(seconds, *answer(np.ravel(solution["x"])))

    return Solver("CVXOPT", np.logspace(-3, -11, 9), run)


def trend_filter(y, kinks):
    """The dual: a banded quadratic over a box."""
    inner = len(y) - 2
    second = sparse.diags([1.0, -2.0, 1.0], [0, 1, 2], (inner, len(y)))
    box = sparse.vstack([sparse.eye(inner), -sparse.eye(inner)])
    return program(cvxopt.solvers.qp, [second @ second.T, -(second @ y), box, np.full(2 * inner, kinks)],
                   lambda dual: [y - second.T @ dual])


def quantile(a, b, level, l1):
    """The unknowns are x, the intercept, a bound on each row's loss, and one on each |x|."""
    n, d = a.shape
    fit, x = sparse.csr_matrix(np.c_[a, np.ones(n)]), sparse.eye(d, d + 1)
    rows = sparse.bmat([[-level * fit, -sparse.eye(n), None], [(1 - level) * fit, -sparse.eye(n), None],
                        [x, None, -sparse.eye(d)], [-x, None, -sparse.eye(d)]])
    cost = np.r_[np.zeros(d + 1), np.full(n, 1 / n), np.full(d, l1)]
    return program(cvxopt.solvers.lp, [cost, rows, np.r_[-level * b, (1 - level) * b, np.zeros(2 * d)]], lambda u: (u[:d], u[d]))


def svm(a, b, l2):
    """The unknowns are x, the intercept, and a bound on each row's loss."""
    n, d = a.shape
    margins = sparse.csr_matrix(b[:, None] * np.c_[a, np.ones(n)])
    rows = sparse.bmat([[-margins, -sparse.eye(n)], [None, -sparse.eye(n)]])
    ridge = sparse.diags(np.r_[np.full(d, l2), np.zeros(1 + n)])
    return program(cvxopt.solvers.qp, [ridge, np.r_[np.zeros(d + 1), np.full(n, 1 / n)], rows, np.repeat([-1, 0], n)], lambda u: (u[:d], u[d]))


def portfolio(hessian, cost, cap):
    n = len(cost)
    box = sparse.vstack([sparse.eye(n), -sparse.eye(n)])
    return program(cvxopt.solvers.qp, [hessian, cost, box, np.repeat([cap, 0], n), np.ones((1, n)), [1]], lambda x: [x])
