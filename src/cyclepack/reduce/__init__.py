"""Rules that shrink a graph, and lift its packings back."""
