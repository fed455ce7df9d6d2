"""PathSPCA, the approximate greedy search of d'Aspremont, Bach and El Ghaoui (2008)."""

import numpy as np

MAX_STEPS = 50
TOLERANCE = 1e-7


def pathspca(matrix: np.ndarray, cardinality: int) -> np.ndarray:
    """From the variable of greatest variance, add the one that covaries most with the component so far."""
    order = np.empty(cardinality, int)
    rows, block = np.empty((cardinality, len(matrix))), np.empty((cardinality, cardinality))
    vector, scores = np.ones(0), matrix.diagonal().copy()
    for last in range(cardinality):
        scores[order[:last]] = -np.inf
        order[last] = scores.argmax()
        size = last + 1
        rows[last] = matrix[order[last]]
        block[last, :size] = block[:size, last] = rows[last, order[:size]]
        vector = _leading_vector(block[:size, :size], np.append(vector, 0.0 if last else 1.0))
        scores = np.abs(vector @ rows[:size])
    return np.sort(order)


def _leading_vector(block: np.ndarray, vector: np.ndarray) -> np.ndarray:
    """By power iteration: one more variable moves it so little that a few steps do."""
    previous = 0.0
    for _ in range(MAX_STEPS):
        product = block @ vector
        length = float(product @ product) ** 0.5
        vector = product / length
        if length - previous <= TOLERANCE * length:
            break
        previous = length
    return vector
