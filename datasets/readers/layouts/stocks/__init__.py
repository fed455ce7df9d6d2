"""Histories of stocks, as vendors write them."""
