"""Tables with a row per gene or protein: which of their rows and columns are data."""
