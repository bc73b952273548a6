"""A bounded, seeded fuzz run against cyclepack's own parsers: ``python -m fuzz.run``."""
