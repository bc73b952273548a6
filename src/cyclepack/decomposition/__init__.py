"""Decomposition trees, and the ways to find them."""
