"""The problems. Each yields itself and then its peers, so that only one peer is alive at a time.

The objectives are written out here, and share nothing with any solver.
"""
import numpy as np
from scipy import sparse
from scipy.special import logsumexp, xlogy
from sklearn.datasets import load_breast_cancer, load_diabetes, load_digits
from sklearn.preprocessing import scale

import datasets
import glmnet
import programs
import scikit
import specialised
import specialists
from race import Problem


def lasso_objective(a, b, l1):
    return lambda x, _: np.mean((x @ a.T - b) ** 2, axis=-1) / 2 + l1 * np.abs(x).sum(axis=-1)


def zeroing_penalty(a, b):
    return np.abs(a.T @ b).max() / len(b)


def lasso(a, b, share):
    largest = zeroing_penalty(a, b)
    l1 = share * largest
    yield Problem("lasso", {"A": a, "b": b}, {"l1": l1}, lasso_objective(a, b, l1))
    yield scikit.lasso(a, b, l1)
    yield glmnet.cold(a, b, "gaussian", l1)
    yield glmnet.warm(a, b, "gaussian", l1, largest)


def tall_lasso():
    """Fashion-MNIST, 10,000 x 784"""
    return lasso(*datasets.fashion_footwear(), 0.01)


def wide_lasso():
    """generated, 200 x 10,000"""
    return lasso(*datasets.correlated_regression(200, 10_000), 0.05)


def lasso_path():
    """generated, 500 x 5,000, 100 values"""
    a, b = datasets.correlated_regression(500, 5_000)
    values = zeroing_penalty(a, b) * np.geomspace(1, 0.01, 100)
    yield Problem("lasso", {"A": a, "b": b}, {}, lasso_objective(a, b, values), path=values)
    yield scikit.lasso_path(a, b, values)
    yield glmnet.path(a, b, "gaussian", values)


def likelihood_path(spec, family, data, loss, slopes, intercept=True, **more):
    """A path of 50 values. Loss is half the mean deviance of each row of scores, and slopes are its gradient at x = 0."""
    a = data["A"]
    values = np.abs(a.T @ slopes).max() / len(a) * np.geomspace(0.99, 0.01, 50)
    yield Problem(spec, data, {}, lambda x, c: loss(x @ a.T + c) + values * np.abs(x).sum(axis=-1), path=values)
    yield glmnet.path(a, data["b"], family, values, intercept=intercept, **more)


def gamma_path():
    """generated, 5,000 x 200, 50 values"""
    a, score, rng = datasets.policies(5_000, 200)
    b = rng.gamma(2, np.exp(score + 5) / 2)
    return likelihood_path("gamma", "gamma", {"A": a, "b": b},
                           lambda z: np.mean(z - np.log(b) + b * np.exp(-z) - 1, axis=-1), 1 - b / b.mean())


def tweedie_path():
    """generated, 5,000 x 200, 50 values"""
    a, score, rng = datasets.policies(5_000, 200)
    b = rng.gamma(rng.poisson(np.exp(score / 2)), np.exp(score / 2))
    return likelihood_path("tweedie", "tweedie", {"A": a, "b": b},
                           lambda z: np.mean(2 * (np.sqrt(b) - np.exp(z / 2)) ** 2 / np.exp(z / 2), axis=-1), (b.mean() - b) / np.sqrt(b.mean()))


def exposure_path():
    """generated, Poisson, 5,000 x 200, 50 values"""
    a, score, rng = datasets.policies(5_000, 200)
    years = rng.uniform(0.1, 3, len(a))
    b = rng.poisson(years * np.exp(score - 1)).astype(float)
    return likelihood_path("exposure", "poisson", {"A": a, "b": b, "minus_log_exposure": -np.log(years)},
                           lambda z: np.mean(years * np.exp(z) - b + xlogy(b, b / years) - b * z, axis=-1),
                           years * b.sum() / years.sum() - b, offset=np.log(years))


def cox_path():
    """generated, tied times, 5,000 x 200, 50 values"""
    a, score, rng = datasets.policies(5_000, 200)
    lives, ends = np.ceil(365 * rng.exponential(np.exp(-score))), np.ceil(rng.uniform(0, 1000, len(a)))
    b, events = np.minimum(lives, ends), (lives <= ends).astype(float)
    _, day = np.unique(b, return_inverse=True)
    days, deaths = sparse.csr_matrix((np.ones(len(b)), (np.arange(len(b)), day))), np.bincount(day, events)

    def at_risk(z):
        return np.cumsum((np.exp(z) @ days)[..., ::-1], axis=-1)[..., ::-1]

    return likelihood_path("cox", "cox", {"A": a, "b": b, "events": events},
                           lambda z: (np.log(at_risk(z)) @ deaths - z @ events - xlogy(deaths, deaths).sum()) / len(b),
                           np.cumsum(deaths / at_risk(0 * b))[day] - events, intercept=False, events=events)


def sparse_logistic():
    """generated text, 30,000 x 20,000"""
    a, b = datasets.documents(30_000, 20_000, 50)
    l1 = 1e-4
    yield Problem("sparse_logistic", {"A": a, "b": b}, {"l1": l1},
                  lambda x, _: np.logaddexp(0, -b * (a @ x)).mean() + l1 * np.abs(x).sum())
    yield scikit.logistic(a, b, "liblinear", penalty="l1", C=1 / (l1 * len(b)), fit_intercept=False)
    yield specialists.liblinear(a, b, 6, l1)
    yield glmnet.cold(a, b, "binomial", l1)
    yield glmnet.warm(a, b, "binomial", l1, zeroing_penalty(a, b / 2))


def ridge_logistic():
    """breast cancer, unscaled, 569 x 30"""
    a, benign = load_breast_cancer(return_X_y=True)
    b, l2 = 2.0 * benign - 1, 1.0
    yield Problem("ridge_logistic", {"A": a, "b": b}, {"l2": l2},
                  lambda x, c: np.logaddexp(0, -b * (a @ x + c)).sum() + l2 * (x @ x) / 2)
    for algorithm in ("newton-cholesky", "newton-cg"):
        yield scikit.logistic(a, b, algorithm, C=1 / l2)


def multinomial():
    """digits, 1,797 x 64, 10 classes"""
    pixels, digit = load_digits(return_X_y=True)
    a, l2 = pixels / 16, 1e-3

    def objective(x, c):
        scores = a @ x + c
        return np.mean(logsumexp(scores, axis=1) - scores[np.arange(len(a)), digit]) + l2 * np.sum(x * x) / 2

    yield Problem("multinomial", {"A": a, "b": digit}, {"l2": l2}, objective)
    for algorithm in ("lbfgs", "newton-cg"):
        yield scikit.logistic(a, digit, algorithm, C=1 / (l2 * len(a)))


def denoise():
    """camera, 512 x 512, to 1e-4"""
    y, tv = datasets.noisy_camera(), 0.08

    def objective(x, _):
        down, across = np.diff(x, axis=0, append=x[-1:]), np.diff(x, axis=1, append=x[:, -1:])
        return np.sum((x - y) ** 2) / 2 + tv * np.hypot(down, across).sum()

    yield Problem("denoise", {"y": y}, {"tv": tv}, objective, accuracy=1e-4)
    yield scikit.denoise(y, tv)


def trend_filter():
    """generated, 5,000 points"""
    y, kinks = datasets.random_walk(5_000), 30.0
    yield Problem("trend_filter", {"y": y}, {"kinks": kinks},
                  lambda x, _: np.sum((x - y) ** 2) / 2 + kinks * np.abs(np.diff(x, 2)).sum())
    yield programs.trend_filter(y, kinks)


def quantile():
    """diabetes, unscaled, 442 x 10"""
    a, b = load_diabetes(return_X_y=True, scaled=False)
    level, l1 = 0.75, 0.01

    def objective(x, c):
        excess = b - a @ x - c
        return np.mean(excess * (level - (excess < 0))) + l1 * np.abs(x).sum()

    yield Problem("quantile", {"A": a, "b": b}, {"l1": l1}, objective)
    yield scikit.quantile(a, b, level, l1)
    yield programs.quantile(a, b, level, l1)


def svm():
    """breast cancer, standardised, 569 x 30"""
    measurements, benign = load_breast_cancer(return_X_y=True)
    a, b, l2 = scale(measurements), 2.0 * benign - 1, 1e-3
    yield Problem("svm", {"A": a, "b": b}, {"l2": l2}, lambda x, c: np.maximum(1 - b * (a @ x + c), 0).mean() + l2 * (x @ x) / 2)
    yield scikit.svm(a, b, l2)
    yield programs.svm(a, b, l2)


def portfolio():
    """generated, 100 assets"""
    covariance, returns = datasets.market(100)
    risk, cap = 5.0, 0.1

    def objective(x, _):
        violation = max(abs(x.sum() - 1), -x.min(), x.max() - cap)
        return risk * (x @ covariance @ x) / 2 - returns @ x if violation <= 1e-7 else np.inf

    yield Problem("portfolio", {"covariance": covariance, "cost": -returns}, {"risk": risk, "cap": cap}, objective)
    yield programs.portfolio(risk * covariance, -returns, cap)


ALL = {problem.__name__: problem for problem in (
    tall_lasso, wide_lasso, lasso_path, sparse_logistic, ridge_logistic, multinomial,
    gamma_path, tweedie_path, exposure_path, cox_path, denoise, trend_filter, quantile, svm, portfolio, *specialised.ALL)}
