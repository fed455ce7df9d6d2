"""Sparse PCA by tighten after relax (Wang, Lu and Liu, 2014)."""

from .evidence.suggestion import suggest
from .interface import fit, fit_covariance
from .result import Fit

__all__ = ["Fit", "fit", "fit_covariance", "suggest"]
