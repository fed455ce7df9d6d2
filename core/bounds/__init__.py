"""Proved ceilings on what any selection can explain."""
