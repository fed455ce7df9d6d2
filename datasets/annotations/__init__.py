"""What is known about samples and features, and what a list says about it."""
