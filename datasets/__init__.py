"""Data sets: bundled, read from files or downloaded, and prepared for a fit."""
