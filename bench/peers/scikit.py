"""scikit-learn and scikit-image. Data is put in the layout that each prefers before the clock starts."""
import numpy as np
from skimage.restoration import denoise_tv_chambolle
from sklearn import linear_model
from sklearn.svm import SVC

from race import Run, Solver, clock

TOLERANCES = np.logspace(-1, -12, 23)


def estimator(name, make, a, b, settings=TOLERANCES):
    def run(setting):
        seconds, model = clock(lambda: make(setting).fit(a, b))
        return Run(seconds, np.squeeze(model.coef_).T, model.intercept_)

    return Solver(f"scikit-learn {name}", settings, run)


def lasso(a, b, l1):
    tall = a.shape[0] > a.shape[1]
    return estimator("Lasso", lambda tol: linear_model.Lasso(
        l1, fit_intercept=False, precompute=tall, copy_X=False, tol=tol, max_iter=100_000), np.asfortranarray(a), b)


def lasso_path(a, b, values):
    columns = np.asfortranarray(a)

    def run(tol):
        seconds, (_, x, _) = clock(lambda: linear_model.lasso_path(columns, b, alphas=values, copy_X=False, tol=tol, max_iter=100_000))
        return Run(seconds, x.T)

    return Solver("scikit-learn lasso_path", TOLERANCES[4:], run)


def logistic(a, b, algorithm, **model):
    return estimator(algorithm, lambda tol: linear_model.LogisticRegression(
        solver=algorithm, tol=tol, max_iter=10_000, random_state=1, **model), a, b)


def svm(a, b, l2):
    return estimator("SVC", lambda tol: SVC(C=1 / (l2 * len(b)), kernel="linear", tol=tol), a, b, TOLERANCES[:15])


def quantile(a, b, level, l1):
    return estimator("HiGHS", lambda _: linear_model.QuantileRegressor(quantile=level, alpha=l1, solver="highs"), a, b, [0])


def denoise(y, weight):
    """Its own stopping rule says little of the error, so the setting is the number of iterations."""
    def run(iterations):
        return Run(*clock(lambda: denoise_tv_chambolle(y, weight=weight, eps=0, max_num_iter=int(iterations))))

    return Solver("scikit-image", 300 * 1.25 ** np.arange(16), run)
