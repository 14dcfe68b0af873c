"""The exit codes, and the errors that the command line prints as one sentence."""

GOOD = 0
CHECK_FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


class InputError(Exception):
    """Something the user gave cannot be used. The message names it, and the cause."""


class SetupError(InputError):
    """This machine lacks something. The message names it, and how to get it."""
