"""Sparse PCA by tighten after relax."""
