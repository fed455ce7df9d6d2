"""Sparse PCA by tighten after relax (Wang, Lu and Liu, 2014)."""

from .doubts import ConvergenceWarning, PenaltyWarning, SearchWarning
from .evidence.suggestion import suggest
from .interface import fit, fit_covariance
from .result import Fit
from .themes import Theme

__version__ = "0.2.0"
__all__ = [
    "ConvergenceWarning",
    "Fit",
    "PenaltyWarning",
    "SearchWarning",
    "Theme",
    "fit",
    "fit_covariance",
    "suggest",
]
