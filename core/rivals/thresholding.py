"""Plain PCA, with its small loadings set to zero."""

from weakref import WeakKeyDictionary

import numpy as np

from ..base.subspace import embed
from ..covariance.forms import Covariance
from ..stages.soap import truncate

# Every point of every curve starts from dense PCA, which takes seconds on large data.
_bases: WeakKeyDictionary[Covariance, np.ndarray] = WeakKeyDictionary()


def dense_basis(covariance: Covariance, k: int) -> np.ndarray:
    basis = _bases.get(covariance)
    if basis is None or basis.shape[1] != k:
        basis = _bases[covariance] = covariance.leading(k, tolerance=1e-4)[1]
    return basis


def thresholded(covariance: Covariance, k: int, cardinality: float) -> np.ndarray:
    """Keep the `cardinality` heaviest rows of the k leading eigenvectors."""
    support, loadings = truncate(dense_basis(covariance, k), max(k, round(cardinality)))
    return embed(loadings, support, covariance.size)
