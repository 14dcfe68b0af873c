"""The exit codes and errors of the command line, which set-up and `doctor` share."""

from lsf_ldws_common.errors import (
    BAD_INPUT,
    CHECK_FAILED,
    GOOD,
    INTERRUPTED,
    InputError,
    SetupError,
)

__all__ = ["BAD_INPUT", "CHECK_FAILED", "GOOD", "INTERRUPTED", "InputError", "SetupError"]
