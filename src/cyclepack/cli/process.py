"""What the commands know of their process."""

SIGNALLED = 128
"""The exit status after a signal is this plus its number."""
INTERRUPTED = 130

started: float | None = None
"""When it began, if it is the command's own."""
