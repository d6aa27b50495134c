"""Data that is generated from a fixed seed, or that Debian ships."""
import gzip
from pathlib import Path

import numpy as np
import skimage.data
from scipy import signal, sparse
from sklearn.preprocessing import normalize

FASHION = Path("/usr/share/datasets/fashion-mnist")


def fashion_footwear():
    """The 10,000 test pictures of Fashion-MNIST, and whether each shows a sandal, sneaker or boot; centred."""
    pixels = np.frombuffer(gzip.decompress((FASHION / "t10k-images-idx3-ubyte.gz").read_bytes())[16:], np.uint8)
    kinds = np.frombuffer(gzip.decompress((FASHION / "t10k-labels-idx1-ubyte.gz").read_bytes())[8:], np.uint8)
    a, b = pixels.reshape(len(kinds), -1) / 255.0, np.isin(kinds, (5, 7, 9)).astype(float)
    return a - a.mean(axis=0), b - b.mean()


def correlated_regression(rows, columns):
    """Neighbouring columns have a correlation of 0.6, and 30 columns explain the response."""
    rng = np.random.default_rng(1)
    a = np.ascontiguousarray(signal.lfilter([0.8], [1, -0.6], rng.standard_normal((rows, columns))))
    return a, a[:, rng.choice(columns, 30, replace=False)] @ rng.standard_normal(30) + rng.standard_normal(rows)


def policies(rows, columns):
    """Correlated columns, a score that 20 of them explain, and a generator to draw outcomes from."""
    rng = np.random.default_rng(6)
    a = np.ascontiguousarray(signal.lfilter([0.8], [1, -0.6], rng.standard_normal((rows, columns))))
    return a, a[:, rng.choice(columns, 20, replace=False)] @ rng.normal(0, 0.2, 20), rng


def documents(rows, columns, words):
    """Word counts that follow Zipf's law, in rows of unit length, and labels from a logistic model."""
    rng = np.random.default_rng(2)
    word = (columns ** rng.random(rows * words)).astype(int) - 1
    a = normalize(sparse.csr_matrix((np.ones(len(word)), (np.arange(len(word)) // words, word)), (rows, columns)))
    effect = 10 * rng.standard_normal(columns) * (rng.random(columns) < 0.2)
    score = a @ effect
    return a, np.sign(score - score.mean() + rng.logistic(size=rows))


def noisy_camera():
    return np.random.default_rng(3).normal(skimage.data.camera() / 255.0, 0.08)


def random_walk(length):
    return 0.02 * np.random.default_rng(4).standard_normal(length).cumsum()


def market(assets):
    """The covariance of a model with five factors, and the expected returns."""
    rng = np.random.default_rng(5)
    exposure = rng.normal(0.03, 0.06, (assets, 5))
    return exposure @ exposure.T + np.diag(rng.uniform(0.01, 0.09, assets)), rng.normal(0.07, 0.03, assets)
