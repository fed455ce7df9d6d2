"""How many to keep, whether the list is real, and what it means."""
