"""What the commands know of their process."""

INTERRUPTED = 130
TERMINATED = 143

started: float | None = None
"""When it began, if it is the command's own."""
