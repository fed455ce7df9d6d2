"""The parts of the Cardinality page."""
