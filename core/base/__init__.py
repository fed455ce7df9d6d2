"""Subspace algebra, errors, checks, caches, progress and threads."""
