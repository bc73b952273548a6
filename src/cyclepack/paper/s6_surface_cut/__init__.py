"""Section 6: the map sparsifier, and the surface cut decomposition."""
