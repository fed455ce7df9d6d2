"""From a table to a Dataset, whichever way it is laid out."""
