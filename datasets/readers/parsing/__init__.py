"""From bytes to a table of cells, numbers and dates."""
