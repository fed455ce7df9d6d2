"""From data as it was read to the matrix that is analysed."""
