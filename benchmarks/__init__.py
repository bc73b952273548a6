"""Benchmarks on generated inputs. Run them all with ``python -m benchmarks.run``."""
