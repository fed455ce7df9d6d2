"""The basin of attraction, measured and mapped."""
