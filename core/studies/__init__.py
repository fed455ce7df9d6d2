"""Seeded simulations: the lesson on the basin, and the experiments of the paper."""
