"""Data that needs no file: bundled, downloaded, or from Yahoo."""
