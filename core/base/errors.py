"""The errors that a user can mend, as opposed to faults of ours."""


class InputError(ValueError):
    """An argument or data that cannot be used. The message names the cause and the remedy."""
