"""Section 9: the dynamic program."""
