"""Relax, tighten and polish, each a generator of iterates."""
