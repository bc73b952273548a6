"""Section 5: the surface decomposition of a plane graph."""
