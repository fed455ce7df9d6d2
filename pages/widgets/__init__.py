"""Shell, controls, session state and caches."""
