"""The readers behind :func:`cyclepack.read`: one module per format, and the parts they share."""
