"""One visitor's state, and the loading of their data."""
