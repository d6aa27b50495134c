"""The problems for which Debian has a solver of that problem alone. They have the form of those in problems.py."""
from typing import Callable, Iterator

import numpy as np

import datasets
import specialists
from race import Problem, Solver

Entries = Iterator[Problem | Solver]


def text_classifier(spec: str, power: int, kinds: list[int]) -> Entries:
    a, b = datasets.documents(30_000, 20_000, 50)
    l2 = 1 / len(b)  # LIBLINEAR's default
    yield Problem(spec, {"A": a, "b": b}, {"l2": l2}, lambda x, _: np.mean(np.maximum(1 - b * (a @ x), 0) ** power) + l2 * (x @ x) / 2)
    for kind in kinds:
        yield specialists.liblinear(a, b, kind, l2)


def text_svm() -> Entries:
    """generated text, 30,000 x 20,000"""
    return text_classifier("text_svm", 1, [3])


def squared_hinge() -> Entries:
    """generated text, 30,000 x 20,000"""
    return text_classifier("squared_hinge", 2, [1, 2])


def tall_quantile() -> Entries:
    """generated, 100,000 x 30"""
    a, score, rng = datasets.policies(100_000, 30)
    b, level = score + np.exp(a[:, 0] / 4) * rng.standard_t(4, len(a)), 0.75

    def objective(x: np.ndarray, intercept: np.ndarray) -> float:
        excess = b - a @ x - intercept
        return np.mean(np.maximum(level * excess, (level - 1) * excess))

    yield Problem("plain_quantile", {"A": a, "b": b}, {}, objective)
    for method in ("fn", "pfn"):
        yield specialists.quantreg(a, b, level, method)


def graphical_lasso() -> Entries:
    """Fashion-MNIST, correlations of 392 pixels"""
    correlation, l1 = np.corrcoef(datasets.fashion_footwear()[0][:, 1::2].T), 0.3

    def objective(x: np.ndarray, _: np.ndarray) -> float:
        values = np.linalg.eigvalsh(x)
        return np.sum(correlation * x) - np.log(values).sum() + l1 * (np.abs(x).sum() - np.trace(x)) if values[0] > 0 else np.inf

    yield Problem("graphical_lasso", {"S": correlation}, {"l1": l1}, objective)
    yield specialists.glasso(correlation, l1)


def isotonic() -> Entries:
    """generated, weighted, 1,000,000 points"""
    rng, n = np.random.default_rng(7), 1_000_000
    weights = rng.integers(1, 10, n).astype(float)
    y = np.sqrt(np.linspace(0, 9, n)) + rng.standard_normal(n) / np.sqrt(weights)
    yield Problem("isotonic", {"y": y, "w": weights}, {}, lambda x, _: weights @ (x - y) ** 2 / 2 if np.diff(x).min() > -1e-9 else np.inf)
    yield specialists.isotonic(y, weights)


ALL: list[Callable[[], Entries]] = [text_svm, squared_hinge, tall_quantile, graphical_lasso, isotonic]
