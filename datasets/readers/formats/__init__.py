"""File formats with rules of their own."""
