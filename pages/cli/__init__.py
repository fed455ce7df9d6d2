"""The `tighten` command."""
