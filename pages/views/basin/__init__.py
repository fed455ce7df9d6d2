"""The parts of the Basin page."""
