"""One whole fit at k = 3 and ŝ = 36, against scikit-learn, abess and dense PCA."""

from functools import partial

import numpy as np
from abess.decomposition import SparsePCA as AbessPCA
from measure import print_table, seconds
from quality import values_of
from scipy import linalg
from sklearn.decomposition import PCA, SparsePCA

import tighten

K, SPARSITY = 3, 36


def scikit_learn(x, alpha):
    return SparsePCA(K, alpha=alpha, random_state=0).fit(x).components_.T


def matching_alpha(x):
    """scikit-learn has no count of variables, so bisect. This search is not timed."""
    low, high, tried = 0.0, np.linalg.norm(x, axis=0).max(), {}
    for _ in range(14):
        alpha = (low + high) / 2
        tried[alpha] = kept = np.count_nonzero(scikit_learn(x, alpha).any(axis=1))
        if kept == SPARSITY:
            break
        low, high = (alpha, high) if kept > SPARSITY else (low, alpha)
    return min(tried, key=lambda alpha: abs(tried[alpha] - SPARSITY))


def abess(x):
    """It counts variables per component: a third of ŝ each."""
    sizes = np.zeros((x.shape[1], K), int)
    sizes[SPARSITY // K - 1] = 1
    return AbessPCA(support_size=sizes).fit(x, is_normal=False, number=K).coef_


def variances(x, loadings):
    """Variables used, the share of variance in the loadings' span, and that of PCA on those variables."""
    used, total = loadings.any(axis=1), np.sum(x**2)
    in_span, refitted = np.sum((x @ linalg.orth(loadings)) ** 2), np.sum(linalg.svdvals(x[:, used])[:K] ** 2)
    return used.sum(), f"{100 * in_span / total:.2f} %", f"{100 * refitted / total:.2f} %"


def main():
    for data, scale in (("sp500", False), ("all_leukemia", False), ("all_leukemia", True)):
        x, name = values_of(data), f"{data}, standardised" if scale else data
        x = (x - x.mean(axis=0)) / (x.std(axis=0) if scale else 1)
        methods = {
            "Tighten": lambda x: tighten.fit(x, K, SPARSITY).basis,
            "scikit-learn SparsePCA": partial(scikit_learn, alpha=matching_alpha(x)),
            "abess": abess,
            "Dense PCA (scikit-learn)": lambda x: PCA(K, random_state=0).fit(x).components_.T,
        }
        if len(x) < x.shape[1]:
            del methods["abess"]  # it returns all ones when n < d
        answers = {method: variances(x, run(x)) for method, run in methods.items()}
        times = {method: seconds(partial(run, x), 7) for method, run in methods.items()}
        ours, *_, dense = times.values()
        print_table(
            [name, "Variables", "Variance", "Refitted", "Seconds", "× Tighten", "× dense PCA"],
            [
                [method, *answers[method], f"{time:.3f}", f"{time / ours:.2f}", f"{time / dense:.1f}"]
                for method, time in times.items()
            ],
        )
