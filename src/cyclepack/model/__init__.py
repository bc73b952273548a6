"""Plain data, and the limits of a run. Everything else builds on these."""
