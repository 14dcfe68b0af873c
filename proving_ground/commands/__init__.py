"""One module a command, each with `HELP`, `EXAMPLES`, `add_arguments(parser)` and `run(arguments)`.

A module imports what is slow, and all of ROS, inside `run`.
"""

NAMES = ("demo", "conformance", "stress", "replay", "evaluate", "reflector", "doctor", "exec")
