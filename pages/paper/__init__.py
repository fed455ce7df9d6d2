"""The paper's experiments on real data."""
