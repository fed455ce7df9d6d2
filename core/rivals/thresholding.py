"""Plain PCA, with its small loadings set to zero."""

import numpy as np

from ..base.subspace import embed
from ..covariance.facts import Facts
from ..stages.soap import truncate


def thresholded(facts: Facts, k: int, cardinality: float) -> np.ndarray:
    """Keep the `cardinality` heaviest rows of the k leading eigenvectors."""
    support, loadings = truncate(facts.dense_basis(k), max(k, round(cardinality)))
    return embed(loadings, support, facts.covariance.size)
